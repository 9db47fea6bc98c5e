import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { rksv } from "tillseal";

import { OPENING, SampleTill } from "../../tools/sample-till.js";
import { cafe, referenceData } from "../files.js";
import { addKeys, choose, expectVerdict, file, hand, paste, press, usePage } from "./rig.js";

const rig = usePage();
const [printed] = cafe("printed.txt").split("\n");
const [certificate, container] = ["certificate.pem", "keys.json"].map((name) => file(name, cafe(name)));
const newTill = (id) => new SampleTill(rksv.generateTrialKey(OPENING), id);

test("a receipt is not checked until its certificate comes, and the counter needs the AES key", async (t) => {
  const page = await rig.open(t);
  await paste(page, `${printed}\r\n`);
  const text = await expectVerdict(page, "incomplete", "Signature not checked");
  assert.match(text, /Provider AT100 Serial number 47a5bfca/);
  assert.match(
    text,
    /Register CAFE-01 Receipt no\. 21 Time 2024-11-09 15:54:04 20 % VAT 5\.20 € 10 % VAT 12\.80 € Total 18\.00 €/,
  );
  assert.doesNotMatch(text, /--/);

  await hand(page, "drop", certificate);
  assert.match(await expectVerdict(page, "valid", "Signature valid"), /Turnover counter not read/);
  await press(page, "Remove certificate.pem");
  await expectVerdict(page, "incomplete", "Signature not checked");
  await hand(page, "drop", container);
  assert.match(await expectVerdict(page, "valid", "Signature valid"), /Turnover counter \d+\.\d\d €/);
  await press(page, "Deutsch");
  assert.match(await expectVerdict(page, "valid", "Signatur gültig"), /09\.11\.2024, 15:54:04 20 % USt\. 5,20 €/);
});

test("each kind of receipt has its verdict and its stamp", async (t) => {
  const [page, till] = [await rig.open(t), newTill()];
  await addKeys(page, file("keys.json", till.containerJson()));
  const sale = till.add([1250]);
  const cases = [
    [rksv.readReceipt(sale).receipt.ocr, "valid", "Signature valid", /Total 12\.50 €/],
    [sale.replace("12,50", "1,50"), "invalid", "Signature invalid", /signature\.invalid/],
    [till.add([-1250], { marker: "STO" }), "valid", "Signature valid", /Cancellation .*Total −12\.50 €/],
    [
      till.add([0, 0, 0, 0, 99], { outage: true }),
      "incomplete",
      "Not signed",
      /Signing device down .*19 % or 4\.9 % VAT 0\.99/,
    ],
    [
      till.add([0, 0, 123456789], { marker: "TRA" }),
      "valid",
      "Signature valid",
      /Training, not a sale .*13 % VAT 1,234,567\.89 €/,
    ],
    [sale.slice(0, 60), "invalid", "Receipt invalid", /format\./],
    ["hello", "neutral", "Nothing was checked", /hello/],
    [`${sale}\n${till.add([1])}`, "valid", "Valid", /Each receipt has a good signature/],
  ];
  for (const [text, tone, title, shown] of cases) {
    await paste(page, text);
    assert.match(await expectVerdict(page, tone, title), shown);
  }
});

test("a verdict goes when its text is edited, and Enter checks again", async (t) => {
  const page = await rig.open(t);
  await addKeys(page, certificate);
  await choose(page, file("code.txt", printed));
  await expectVerdict(page, "valid", "Signature valid");
  await page.locator("textarea").fill(printed.replace("5,20", "6,20"));
  assert.equal(await page.locator(".verdict").count(), 0);
  await page.keyboard.press("Enter");
  await expectVerdict(page, "invalid", "Signature invalid");
  assert.ok(await page.locator(".verdict").evaluate((verdict) => verdict === document.activeElement));
});

test("a hand-held scanner's next code replaces the last verdict", async (t) => {
  const page = await rig.open(t);
  await addKeys(page, certificate);
  await paste(page, printed);
  await expectVerdict(page, "valid", "Signature valid");
  const forged = printed.replace("5,20", "6,20");
  await page.keyboard.type(`${forged}\n`);
  await expectVerdict(page, "invalid", "Signature invalid");
  assert.equal(await page.locator("textarea").inputValue(), forged);
});

test("the examples have their verdicts, and their public keys count for nothing else", async (t) => {
  const page = await rig.open(t);
  const examples = [
    ["Genuine receipt", "valid", "Signature valid"],
    ["Tampered receipt", "invalid", "Signature invalid"],
    ["Genuine export", "valid", "Valid"],
    ["Tampered export", "invalid", "Invalid"],
  ];
  for (const [name, tone, title] of examples) {
    await press(page, name);
    await expectVerdict(page, tone, title);
  }
  await paste(page, printed);
  await expectVerdict(page, "incomplete", "Signature not checked");
});

test("a register id of markup stays text, on a receipt and in a report", async (t) => {
  const id = "<img src=x onerror=alert(1)>";
  const [page, till] = [await rig.open(t), newTill(id)];
  await addKeys(page, file(id, till.containerJson()));
  await paste(page, till.add([100]));
  assert.ok((await expectVerdict(page, "valid", "Signature valid")).includes(`Register ${id}`));
  assert.equal(await page.locator("main img").count(), 0);
  await choose(page, file("export.json", till.exportJson()));
  assert.ok((await expectVerdict(page, "valid", "Valid")).includes(id));
  assert.equal(await page.locator("main img").count(), 0);
  await paste(page, newTill("abc\u202edef").add([100]));
  assert.ok((await expectVerdict(page, "incomplete", "Signature not checked")).includes("abc\\u{202e}def"));
});

test("certificates are remembered only if asked, and no secret ever is", async (t) => {
  const page = await rig.open(t);
  const stored = () =>
    page.evaluate(() => JSON.stringify([{ ...localStorage }, { ...sessionStorage }, document.cookie]));
  const aesKey = JSON.parse(cafe("keys.json")).base64AESKey;
  await addKeys(page, container);
  await addKeys(page, file("aes.txt", aesKey));
  assert.equal(await stored(), '[{},{},""]');

  await page.getByLabel("Remember certificates").check();
  assert.ok(!(await stored()).includes(aesKey.slice(0, 8)));
  await page.reload();
  await paste(page, printed);
  assert.match(await expectVerdict(page, "valid", "Signature valid"), /Turnover counter not read/);
  await page.getByLabel("Remember certificates").uncheck();
  assert.equal(await stored(), '[{},{},""]');
});

test("a bare AES key that begins like a document is a key", async (t) => {
  const page = await rig.open(t);
  await choose(page, file("key.bin", Buffer.alloc(32, 0x90).fill("{", 0, 1)));
  await page.getByText("AES key with check value").waitFor();
});

test("certificates that version 1 stored are read", async (t) => {
  const value = JSON.stringify({
    version: 1,
    files: [{ name: "old.pem", kind: "certificates", content: cafe("certificate.pem") }],
  });
  const origins = [{ origin: rig.server.url.slice(0, -1), localStorage: [{ name: "tillseal.certificates", value }] }];
  const page = await rig.open(t, { storageState: { cookies: [], origins } });
  await paste(page, printed);
  await expectVerdict(page, "valid", "Signature valid");
});

test("the published receipts that have a certificate are valid, and no others", async (t) => {
  const folder = referenceData(t, "rksv/receipts");
  if (!folder) return;
  const entries = JSON.parse(readFileSync(join(folder, "receipts.json")));
  const page = await rig.open(t);
  const names = new Set(entries.map((entry) => entry.certificate).filter(Boolean));
  assert.ok(names.size >= 2);
  for (const name of names) await addKeys(page, file(name.replace("/", "-"), readFileSync(join(folder, name))));
  for (const entry of entries) {
    await page.locator("textarea").fill(entry.code);
    await press(page, "Check text");
    const expected = entry.certificate ? "valid" : entry.parses ? "incomplete" : "invalid";
    assert.equal(await page.locator(".verdict").getAttribute("class"), `verdict ${expected}`, entry.code);
  }
});
