// Bundles page/ into site/. Every file but index.html and offline.js has its hash in its name.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { parse, resolve } from "node:path";

import { build } from "esbuild";

import { POLICY } from "./policy.js";

const files = ["./"];

/** @param {string | Uint8Array} content */
const hash = (content) => createHash("sha256").update(content).digest("hex").slice(0, 10);

/** @param {string} file @param {string | Uint8Array} content */
function emit(file, content) {
  const { name, ext } = parse(file);
  const hashed = `${name}-${hash(content)}${ext}`;
  writeFileSync(`site/${hashed}`, content);
  files.push(hashed);
  return hashed;
}

/** @param {string} path */
const copy = (path, name = path) => emit(name, readFileSync(path));

/**
 * @param {string} entry
 * @param {{ glue?: string, values?: Record<string, unknown> }} options `glue` belongs to the module that it will load.
 */
async function bundle(entry, { glue = "lib/generated/bridge.js", values = {} } = {}) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    format: "iife",
    charset: "utf8",
    target: ["chrome111", "firefox115", "safari16.4"],
    define: Object.fromEntries(Object.entries(values).map(([name, value]) => [name, JSON.stringify(value)])),
    // The small module lacks exports that the page never calls.
    logOverride: { "import-is-undefined": "silent", "empty-import-meta": "silent" },
    plugins: [
      {
        name: "glue",
        setup: (plugin) => plugin.onResolve({ filter: /generated\/bridge\.js$/ }, () => ({ path: resolve(glue) })),
      },
    ],
  });
  return outputFiles[0]?.text ?? "";
}

function licences() {
  const own = [
    ["tillseal", "../LICENSE-MIT"],
    ["ZXing-C++", "../LICENSE-APACHE"],
  ];
  const packages = ["preact", "zxing-wasm"].map((name) => [name, `node_modules/${name}/LICENSE`]);
  return [...own, ...packages].map(([name, path = ""]) => `==== ${name}\n\n${readFileSync(path, "utf8")}`).join("\n\n");
}

rmSync("site", { recursive: true, force: true });
mkdirSync("site");
const cafe = "../examples/cafe";
const ASSETS = {
  icon: copy("page/icon.svg"),
  receiptModule: copy("page/generated/bridge_bg.wasm", "receipt.wasm"),
  auditModule: copy("lib/generated/bridge_bg.wasm", "audit.wasm"),
  auditWorker: emit("audit.js", await bundle("page/workers/audit.ts")),
  pictureModule: copy("node_modules/zxing-wasm/dist/reader/zxing_reader.wasm", "picture.wasm"),
  pictureWorker: emit("picture.js", await bundle("page/workers/picture.ts")),
  exampleExport: copy(`${cafe}/dep-export.json`),
  exampleTampered: copy(`${cafe}/dep-export-tampered.json`),
  licences: emit("licences.txt", licences()),
};
const CAFE = {
  keys: readFileSync(`${cafe}/keys.json`, "utf8"),
  receipt: readFileSync(`${cafe}/printed.txt`, "utf8").split(/\r?\n/)[0],
};
/** @type {Record<string, string>} */
const blanks = {
  policy: POLICY,
  version: /"version": "(.*)"/.exec(readFileSync("package.json", "utf8"))?.[1] ?? "",
  icon: ASSETS.icon,
  style: emit("page.css", await bundle("page/styles/index.css")),
  script: emit(
    "page.js",
    await bundle("page/main.tsx", { glue: "page/generated/bridge.js", values: { ASSETS, CAFE } }),
  ),
};
const html = readFileSync("page/index.html", "utf8").replace(/\{\{(\w+)\}\}/g, (_, name) => blanks[name] ?? "");
writeFileSync("site/index.html", html);
writeFileSync(
  "site/offline.js",
  await bundle("page/workers/offline.ts", { values: { RELEASE: { version: hash(html), files } } }),
);
