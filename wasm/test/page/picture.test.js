import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, test } from "node:test";

import { rksv } from "tillseal";

import { OPENING, SampleTill } from "../../tools/sample-till.js";
import { cafe } from "../files.js";
import { film, photo } from "./pictures.js";
import { addKeys, choose, expectVerdict, file, hand, press, usePage } from "./rig.js";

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
  assert.match(await expectVerdict(page, "neutral", "Nothing was checked"), /fog\.jpg: No QR code/);
  await choose(page, file("cut.png", "\x89PNG", "image/png"));
  await page.getByText("cut.png: This browser cannot open").waitFor();
});
