import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { once } from "node:events";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { serve } from "../../tools/server.js";
import { cafe } from "../files.js";
import { photo } from "./pictures.js";
import { addKeys, choose, expectVerdict, file, paste, press, site, usePage } from "./rig.js";

const rig = usePage();
const [printed] = cafe("printed.txt").split("\n");

test("checking a pasted receipt loads at most 500 KB, compressed with gzip", async (t) => {
  const page = await rig.open(t);
  await addKeys(page, file("keys.json", cafe("keys.json")));
  await paste(page, printed);
  await expectVerdict(page, "valid", "Signature valid");
  const loaded = await page.evaluate(() =>
    performance.getEntriesByType("resource").map((entry) => new URL(entry.name).pathname),
  );
  const bytes = ["index.html", "offline.js", ...new Set(loaded)].reduce(
    (sum, name) => sum + gzipSync(readFileSync(join(site, name))).length,
    0,
  );
  t.diagnostic(`${bytes} bytes`);
  assert.ok(loaded.some((name) => name.endsWith(".wasm")));
  assert.ok(bytes <= 500_000, `${bytes} bytes`);
});

test("after one visit all works with the server gone, in a folder of a site too", async (t) => {
  const server = await serve(join(site, ".."));
  t.after(server.close);
  const page = await rig.open(t, { url: server.url, path: "site/", serviceWorkers: "allow" });
  await page.evaluate(() => navigator.serviceWorker.ready.then(() => null));
  server.close();
  await page.context().setOffline(true);
  await page.goto(`${server.url}site/index.html`);
  await choose(page, file("photo.jpg", await photo(rig.browser, printed, { tilt: 0, blur: 0 })));
  await expectVerdict(page, "incomplete", "Signature not checked");
  await press(page, "Tampered export");
  await expectVerdict(page, "invalid", "Invalid");
});

test("the policy keeps the page and its workers from any other origin", async (t) => {
  const requests = [];
  const other = createServer((request, response) => response.end(String(requests.push(request.url)))).listen(
    0,
    "127.0.0.1",
  );
  t.after(() => other.close());
  await once(other, "listening");
  const page = await rig.open(t, { permissions: [] });
  const outcomes = await page.evaluate(async (url) => {
    const send = (address) =>
      fetch(address, { mode: "no-cors" }).then(
        () => "sent",
        () => "refused",
      );
    const worker = new Worker(URL.createObjectURL(new Blob([`(${send})("${url}").then(postMessage)`])));
    const picture = Object.assign(new Image(), { src: url });
    const fromWorker = await new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
    return [await send(url), fromWorker, await picture.decode().catch(() => "refused")];
  }, `http://127.0.0.1:${other.address().port}/`);
  assert.deepEqual([outcomes, requests], [["refused", "refused", "refused"], []]);
  assert.ok(page.faults.splice(0).length > 0, "the other tests would have noticed");
});
