// Runs every case in conformance-vectors/, or in the folder that TILLSEAL_VECTORS names, through the
// package's public API: first in Node, then in Chromium.

import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { withBlankPage } from "../../tools/chromium.js";
import { runSuites } from "./cases.js";

const folder = process.env.TILLSEAL_VECTORS || fileURLToPath(new URL("../../../conformance-vectors", import.meta.url));
const suites = ["rksv", "insika", "sicct"].flatMap((standard) => {
  const files = readdirSync(join(folder, standard)).map((name) => readFileSync(join(folder, standard, name), "utf8"));
  if (!files.some((text) => JSON.parse(text).cases.length > 0)) throw new Error(`${standard} has no cases`);
  return files;
});

const inChromium = () =>
  withBlankPage((page) =>
    page.evaluate(async (texts) => (await import("/test/conformance/cases.js")).runSuites(texts), suites),
  );

for (const [name, run] of [
  ["node", () => runSuites(suites)],
  ["chromium", inChromium],
]) {
  const { count, skipped, failures } = await run();
  if (failures.length > 0) {
    console.error(`${failures.join("\n")}\n${failures.length} of ${count} cases failed in ${name}`);
    process.exitCode = 1;
  } else {
    console.log(`conformance: ${name} ${count}${skipped > 0 ? `, ${skipped} do not apply` : ""}`);
  }
}
