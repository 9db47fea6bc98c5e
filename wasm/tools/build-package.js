// Compiles lib/ into dist/. scripts/build-web has put the module into lib/generated.

import { execFileSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";

import { writeRecordTypes } from "./record-types.js";

writeRecordTypes();
rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.package.json"], {
  stdio: "inherit",
});
for (const name of ["bridge.js", "bridge_bg.wasm"]) cpSync(`lib/generated/${name}`, `dist/generated/${name}`);
for (const name of ["LICENSE-APACHE", "LICENSE-MIT"]) cpSync(`../${name}`, name);
