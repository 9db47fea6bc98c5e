// The vectors and each job of the page, in the browser that TILLSEAL_BROWSER names: firefox or webkit.
// Playwright drives only its own builds of these, so the tests speak WebDriver. With TILLSEAL_SCREENSHOTS
// naming a folder, each job leaves a picture there.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { strFromU8, unzipSync, zipSync } from "fflate";

import { launch } from "../../tools/chromium.js";
import { serve } from "../../tools/server.js";
import { cafe, cafePath, root } from "../files.js";
import { photo } from "../page/pictures.js";
import { eventually } from "./eventually.js";

const name = process.env.TILLSEAL_BROWSER;
const folder = mkdtempSync(join(tmpdir(), "tillseal-browser-"));
const [printed] = cafe("printed.txt").split("\n");
const ENTER = "\ue007";
let browser, server;

before(async () => {
  server = await serve(join(root, "wasm"));
  browser = await (await import(`./${name}.js`)).start(folder);
  console.log(`${name} has version ${browser.version}`);
});
after(async () => {
  server.close();
  await browser?.stop();
  rmSync(folder, { recursive: true, maxRetries: 10 });
});

/** Calls a function in the page, where it is the page's own code. */
const inPage = (call, ...args) => browser.execute(`return (${call})(...arguments)`, args);
const textOf = (selector) => inPage((s) => document.querySelector(s).innerText.replace(/\s+/g, " "), selector);

async function type(selector, text) {
  const element = await eventually(async () => Object.values(await inPage((s) => document.querySelector(s), selector)));
  await browser.type(element[0], text);
}
const choose = (...paths) => type(".input input[multiple]", paths.join("\n"));

const press = (label) =>
  eventually(() =>
    inPage((l) => [...document.querySelectorAll("button")].find((b) => b.innerText.trim() === l).click(), label),
  );

/** Waits for this verdict on the whole, and gives the result's text. */
async function expectVerdict(tone) {
  await eventually(async () => {
    const found = await inPage(() => document.querySelector(".verdict").className);
    assert.equal(found, `verdict ${tone}`, await textOf(".result"));
  });
  return textOf(".result");
}

/** What the page hands to the browser as a download. WebDriver cannot answer the dialog that follows. */
async function saved(label) {
  await inPage(() => {
    const { createObjectURL } = URL;
    URL.createObjectURL = (blob) => createObjectURL((window.offered = blob));
    HTMLAnchorElement.prototype.click = function () {
      const reader = new FileReader();
      reader.onload = () => (window.saved = [this.download, reader.result.split(";base64,")[1]]);
      reader.readAsDataURL(window.offered);
    };
    window.saved = null;
  });
  await press(label);
  const [file, content] = await eventually(async () => [...(await inPage(() => window.saved))]);
  return { file, bytes: Buffer.from(content, "base64") };
}

function job(title, steps) {
  test(title, async () => {
    await browser.open(`${server.url}site/`);
    await steps();
    const pictures = process.env.TILLSEAL_SCREENSHOTS;
    if (pictures) writeFileSync(join(pictures, `${name} ${title}.png`), await browser.screenshot(), "base64");
  });
}

function written(file, content) {
  writeFileSync(join(folder, file), content);
  return join(folder, file);
}

test("the vectors pass", async () => {
  const suites = ["rksv", "insika", "sicct"].flatMap((standard) => {
    const vectors = join(root, "conformance-vectors", standard);
    return readdirSync(vectors).map((file) => readFileSync(join(vectors, file), "utf8"));
  });
  await browser.open(`${server.url}tools/blank.html`);
  const { count, failures } = await inPage(
    (texts) =>
      new Promise((resolve, reject) => {
        Object.assign(window, { texts, resolve, onerror: reject });
        const text = `import { runSuites } from "/test/conformance/cases.js"; resolve(runSuites(texts));`;
        document.head.append(Object.assign(document.createElement("script"), { type: "module", text }));
      }),
    suites,
  );
  assert.deepEqual(failures, []);
  console.log(`conformance: ${name} ${count}`);
});

job("a scanned receipt is checked once its certificate comes", async () => {
  await type("textarea", printed + ENTER);
  assert.match(await expectVerdict("incomplete"), /CAFE-01 .*2024-11-09 15:54:04 .*18\.00\s€/);
  await type(".keys input[type=file]", cafePath("certificate.pem"));
  await expectVerdict("valid");
});

job("a tilted, blurred photo is read", async () => {
  const chromium = await launch();
  await choose(written("photo.jpg", await photo(chromium, printed).finally(() => chromium.close())));
  assert.match(await expectVerdict("incomplete"), /CAFE-01 .*18\.00\s€/);
});

job("an export in an archive is valid", async () => {
  await choose(written("a.zip", zipSync({ "dep.json": Buffer.from(cafe("dep-export.json")) })), cafePath("keys.json"));
  assert.match(await expectVerdict("valid"), /8,674\.10/);
});

job("a tampered export is invalid, and its report is saved", async () => {
  await choose(cafePath("dep-export-tampered.json"), cafePath("keys.json"));
  assert.match(await expectVerdict("invalid"), /chain\.broken.*signature\.invalid/);
  assert.match(String((await saved("Save report")).bytes), /^<!DOCTYPE html>.*chain\.broken.*signature\.invalid/s);
});

job("a client is audited, and its workbook is saved", async () => {
  const delivery = join(root, "examples/bakery/delivery");
  const entries = readdirSync(delivery, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  await choose(join(delivery, "../issuer.pem"), ...entries.map((entry) => join(entry.parentPath, entry.name)));
  assert.match(await expectVerdict("duties"), /0012.*BAHNHOF.*HAUPTPLATZ.*MARKT/);
  const { file, bytes } = await saved("Save workbook");
  assert.equal(file, "audit.xlsx");
  assert.match(strFromU8(unzipSync(bytes)["xl/workbook.xml"]), /name="Receipts"/);
});

job("after one visit the page works with its server gone", async () => {
  await inPage(() => navigator.serviceWorker.ready.then(() => null));
  server.close();
  await browser.open(`${server.url}site/index.html`);
  await press("Tampered export");
  await expectVerdict("invalid");
});
