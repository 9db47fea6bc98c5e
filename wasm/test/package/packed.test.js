// The packed package, in a strict TypeScript project outside the checkout.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { buildSync } from "esbuild";

import { launch } from "../../tools/chromium.js";
import { serve } from "../../tools/server.js";
import { cafePath, root } from "../files.js";
import { blocks, storeSource } from "./guide.js";
import { samplesAsTypeScript } from "./samples.js";

const project = mkdtempSync(join(tmpdir(), "tillseal-npm-"));
const write = (name, text) => writeFileSync(join(project, name), text);
const guide = [...blocks("docs/javascript.md"), ...blocks("wasm/README.md")].filter((code) => code !== storeSource);
const released = blocks("api/javascript.md");
const examples = [...guide, ...released];

function run(command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd: project, encoding: "utf8" });
  assert.equal(status, 0, `${command} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

before(async () => {
  write("package.json", '{"private": true, "type": "module"}');
  const packed = run("npm", "pack", "--silent", join(root, "wasm")).trim();
  run("npm", "install", "--offline", "--no-audit", "--no-fund", `./${packed}`);
  mkdirSync(join(project, "node_modules/@types"));
  for (const name of ["better-sqlite3", "@types/better-sqlite3"]) {
    symlinkSync(join(root, "wasm/node_modules", name), join(project, "node_modules", name));
  }
  write("store.ts", storeSource);
  cpSync(cafePath(""), project, { recursive: true });
  examples.forEach((code, index) => write(`example-${index}.ts`, code));
  write("samples.ts", await samplesAsTypeScript());
  write(
    "misuse.ts",
    `import { rksv, verify } from "tillseal";
    export async function misuse(register: rksv.Register) {
      // @ts-expect-error: cents are no number
      const cents: number | null = (await verify("")).report.turnoverCents;
      // @ts-expect-error: there is no such rate
      return [cents, rksv.book(register, { type: "sale", amounts: { reduced_1: 1 } })];
    }`,
  );
  const typeRoots = [join(root, "wasm/node_modules/@types")];
  const compilerOptions = {
    strict: true,
    exactOptionalPropertyTypes: true,
    target: "es2022",
    module: "nodenext",
    types: ["node"],
    typeRoots,
  };
  write("tsconfig.json", JSON.stringify({ compilerOptions }));
});
after(() => rmSync(project, { recursive: true }));

test("the programs of the guide and of the release type-check, and print what their comments say", () => {
  run(process.execPath, join(root, "wasm/node_modules/typescript/bin/tsc"));
  assert.ok(guide.length >= 10 && released.length === 7);
  const surroundings = import.meta.resolve("./surroundings.js");
  examples.forEach((code, index) => {
    const expected = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)$/gm)].map((match) => `${match[1]}\n`).join("");
    const options = code.includes("declare ") ? ["--import", surroundings] : [];
    assert.notEqual(expected, "");
    // One that leaves files must also work on its second run.
    for (let runs = code.includes("writeFile") ? 2 : 1; runs > 0; runs--) {
      assert.equal(run(process.execPath, ...options, `example-${index}.js`).replace(/\x1b\[\d+m/g, ""), expected);
    }
  });
});

test("a bundle of it verifies an export in Chromium", async (t) => {
  write(
    "app.js",
    `import { Keys, init, verify } from "tillseal";
    import module from "tillseal/tillseal.wasm";
    let early;
    try { new Keys(); } catch (error) { early = error.code; }
    await init(module);
    const keys = new Keys().addContainer(await (await fetch("keys.json")).text());
    const { report } = await verify((await fetch("dep-export.json")).body, { keys });
    document.title = [early, report.verdict, report.turnoverCents].join(" ");`,
  );
  write("index.html", '<!DOCTYPE html><script type="module" src="bundle.js"></script>');
  buildSync({
    absWorkingDir: project,
    entryPoints: ["app.js"],
    outfile: "bundle.js",
    bundle: true,
    format: "esm",
    loader: { ".wasm": "file" },
  });
  const [server, browser] = await Promise.all([serve(project), launch()]);
  t.after(() => Promise.all([server.close(), browser.close()]));
  const page = await browser.newPage();
  await page.goto(server.url);
  await page.waitForFunction(() => document.title);
  assert.equal(await page.title(), "input.module valid 867410");
});
