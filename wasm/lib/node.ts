/** The entry point for Node, which loads the module at once. */

import { readFileSync } from "node:fs";

import { initSync } from "./wasm.js";

export * from "./index.js";

initSync(readFileSync(new URL("./generated/bridge_bg.wasm", import.meta.url)));
