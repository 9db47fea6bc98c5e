// The programs in the documentation.

import { readFileSync } from "node:fs";
import { join } from "node:path";

import { transformSync } from "esbuild";

import { root } from "../files.js";

export const blocks = (file) =>
  [...readFileSync(join(root, file), "utf8").matchAll(/^```ts\n(.*?)^```/gms)].map((match) => match[1]);

/** The module that other programs of the guide import. */
export const storeSource = blocks("docs/javascript.md").find((code) => code.startsWith("// store.ts"));

const { code } = transformSync(storeSource, { loader: "ts" });
export const { sqliteStore } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
