import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, test } from "node:test";

import { rksv } from "tillseal";

import { OPENING, SampleTill } from "../../tools/sample-till.js";
import { cafe } from "../files.js";
import { film, photo, sheet } from "./pictures.js";
import { addKeys, choose, expectVerdict, file, hand, press, textOf, usePage, verdictOf } from "./rig.js";

const [printed] = cafe("printed.txt").split("\n");
const filmPath = join(mkdtempSync(join(tmpdir(), "tillseal-film-")), "receipt.y4m");
writeFileSync(filmPath, film(printed));
after(() => rmSync(dirname(filmPath), { recursive: true }));
const rig = usePage(["--use-fake-device-for-media-stream", `--use-file-for-fake-video-capture=${filmPath}`]);

test("the camera reads a receipt without BarcodeDetector, and is then switched off", async (t) => {
  const page = await rig.open(t, { permissions: ["camera"] });
  await page.evaluate(() => {
    delete window.BarcodeDetector;
    const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async (wishes) => (window.stream = await open(wishes));
  });
  await addKeys(page, file("certificate.pem", cafe("certificate.pem")));
  await press(page, "Scan QR code");
  await expectVerdict(page, "valid", "Signature valid");
  assert.equal(await page.locator("textarea").inputValue(), printed);
  while (await page.evaluate(() => window.stream.active)) await page.waitForTimeout(50);
});

test("a refused camera is explained", async (t) => {
  const page = await rig.open(t, { permissions: [] });
  await press(page, "Scan QR code");
  assert.match(await expectVerdict(page, "neutral", "Nothing was checked"), /camera/);
});

test("a tilted, blurred, low-contrast photo is read, chosen or pasted", async (t) => {
  const [page, till] = [await rig.open(t), new SampleTill(rksv.generateTrialKey(OPENING), "Bäckerei")];
  const poor = await photo(rig.browser, printed, { tilt: 38, turn: 44, blur: 2.2, ink: 155 });
  await choose(page, file("photo.jpg", poor, "image/jpeg"));
  assert.match(await expectVerdict(page, "incomplete", "Signature not checked"), /Total 18\.00 €/);
  await addKeys(page, file("keys.json", till.containerJson()));
  await hand(page, "paste", file("image", await photo(rig.browser, till.add([340]), { tilt: -20, turn: 200 })));
  assert.match(await expectVerdict(page, "valid", "Signature valid"), /Register Bäckerei/);
});

test("a picture without a readable code, and one that is damaged, say so", async (t) => {
  const page = await rig.open(t);
  await choose(
    page,
    file("fog.jpg", await page.screenshot({ type: "jpeg", clip: { x: 0, y: 0, width: 200, height: 80 } })),
  );
  assert.match(await expectVerdict(page, "neutral", "Nothing was checked"), /fog\.jpg: .*No QR code/);
  await choose(page, file("cut.png", Buffer.from("\x89PNG\r\n", "latin1"), "image/png"));
  await page.getByText(/cut\.png: /).waitFor();
  assert.match(await expectVerdict(page, "neutral", "Nothing was checked"), /the browser cannot open it/);
});

/** The verdict, the receipt's number and its total, for each slip. */
const slips = (page) =>
  page.locator(".receipts > li").evaluateAll((items) =>
    items.map((item) => {
      const values = [...item.querySelectorAll(".slip dd")].map((value) => value.textContent);
      return [item.querySelector(".verdict").classList[1], values[1], item.querySelector(".total dd").textContent];
    }),
  );
const sales = (till, count) => Array.from({ length: count }, (_, index) => till.add([100 * (index + 1)]));
const slipOf = (index, tone = "valid") => [tone, String(index + 2), `${index + 1}.00\u00a0€`];

test("each of 8 codes in a column and of 30 on a sheet gets its own slip and verdict", async (t) => {
  const [page, till] = [await rig.open(t), new SampleTill(rksv.generateTrialKey(OPENING))];
  const texts = sales(till, 30);
  await addKeys(page, file("keys.json", till.containerJson()));
  await choose(page, file("column.jpg", await sheet(rig.browser, texts.slice(0, 8), { columns: 1 })));
  await expectVerdict(page, "valid", "Valid");
  assert.doesNotMatch(await textOf(page.locator(".report > .card")), /36\.00/, "they have no sum");
  assert.deepEqual(
    await slips(page),
    texts.slice(0, 8).map((_, index) => slipOf(index)),
  );

  const forged = texts.with(11, texts[11].replace(/T08:00:00/, "T08:00:01"));
  await choose(page, file("sheet.jpg", await sheet(rig.browser, forged, { columns: 5, turn: 2, blur: 1.2 })));
  await page.getByText("Receipt 30 of 30").waitFor();
  assert.equal(await verdictOf(page), "invalid");
  assert.deepEqual(
    await slips(page),
    texts.map((_, index) => slipOf(index, index === 11 ? "invalid" : "valid")),
  );
});

test("a code that is blotted or torn is reported as seen but not read", async (t) => {
  const [page, till] = [await rig.open(t), new SampleTill(rksv.generateTrialKey(OPENING))];
  const texts = sales(till, 3);
  await addKeys(page, file("keys.json", till.containerJson()));
  for (const [name, inset] of Object.entries({ "blotted.jpg": "28%", "torn.jpg": "45% 0 0 0" })) {
    const flaws = { 1: `inset: ${inset}; background: #eee` };
    await choose(page, file(name, await sheet(rig.browser, texts, { columns: 3, flaws })));
    await page.getByText(`Receipt 2 of 2 · ${name}`).waitFor();
    assert.equal(await verdictOf(page), "incomplete");
    assert.deepEqual(await slips(page), [slipOf(0), slipOf(2)]);
    assert.match(await textOf(page.locator(".report > .card")), /seen.*not.* read/);
  }
});

test("one unreadable photo is named, and the others of the batch keep their verdicts", async (t) => {
  const [page, till] = [await rig.open(t), new SampleTill(rksv.generateTrialKey(OPENING))];
  const photos = await Promise.all(sales(till, 2).map((text) => photo(rig.browser, text, { tilt: 0, blur: 0 })));
  await choose(page, file("a.jpg", photos[0]), file("b.jpg", photos[0].subarray(0, 100)), file("c.jpg", photos[1]));
  await page.getByText("Receipt 2 of 2 · c.jpg").waitFor();
  await addKeys(page, file("keys.json", till.containerJson()));
  await page.locator(".receipts .verdict.valid").first().waitFor();
  assert.deepEqual([await verdictOf(page), await slips(page)], ["incomplete", [slipOf(0), slipOf(1)]]);
  assert.match(await textOf(page.locator(".inputs")), /Not read b\.jpg/);
});
