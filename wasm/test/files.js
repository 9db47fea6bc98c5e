// Where the tests' inputs are.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const cafePath = (name) => join(root, "examples/cafe", name);
export const cafe = (name) => readFileSync(cafePath(name), "utf8");

/** A folder of third-party data. Without it the test is skipped, which in CI is a failure. */
export function referenceData(test, folder) {
  if (process.env.TILLSEAL_REFERENCE_DATA) return join(process.env.TILLSEAL_REFERENCE_DATA, folder);
  if (process.env.CI === "true") throw new Error("skipped: TILLSEAL_REFERENCE_DATA is not set");
  test.skip("skipped: TILLSEAL_REFERENCE_DATA is not set");
  return null;
}
