import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { rksv } from "tillseal";

import { OPENING, SampleTill } from "../../tools/sample-till.js";
import { cafe, referenceData } from "../files.js";
import { addKeys, choose, expectVerdict, file, hand, paste, press, textOf, usePage, verdictOf } from "./rig.js";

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

test("a start receipt is called one, and one with a wrong chain value does not look like it", async (t) => {
  const [page, till] = [await rig.open(t), newTill()];
  const chainOf = (text) => createHash("sha256").update(text).digest().subarray(0, 8).toString("base64");
  await addKeys(page, file("keys.json", till.containerJson()));
  await paste(page, till.receipts[0]);
  const good = await expectVerdict(page, "valid", "Signature valid");
  assert.match(good, /chain value fits the register id.* Start receipt /);
  assert.ok(good.includes(`Chain value ${chainOf("KASSE-1")}`));

  till.add([100]);
  await paste(page, till.add([]));
  assert.match(await expectVerdict(page, "valid", "Signature valid"), /not a start receipt.* Null receipt /);

  till.receipts = [];
  await paste(page, till.add([], { chain: chainOf("something else") }));
  const wrong = await expectVerdict(page, "incomplete", "Not a correct start receipt");
  assert.match(wrong, /does not fit the register id/);
});

test("another register's AES key does not turn a start receipt red, and shows no counter", async (t) => {
  const [page, till] = [await rig.open(t), newTill()];
  await addKeys(page, file("certificate.der", till.certificate.raw));
  await addKeys(page, file("other.txt", newTill().aesKey.toString("base64")));
  for (const text of [till.receipts[0], till.add([700], { counterBytes: 5 })]) {
    await page.locator("textarea").fill(text);
    await press(page, "Check text");
    assert.notEqual(await verdictOf(page), "invalid");
    assert.match(await textOf(page.locator(".slip")), /Turnover counter not read/);
  }
});

test("a certificate with another serial is said to be that", async (t) => {
  const [page, till] = [await rig.open(t), newTill()];
  await paste(page, till.add([100]));
  await addKeys(page, certificate);
  await page.getByText("What you added is for another serial number: 47a5bfca").waitFor();
  assert.ok((await expectVerdict(page, "incomplete", "Signature not checked")).includes(till.serial));
});

test("a pasted receipt is held against a revocation list, whose signature is checked", async (t) => {
  const [page, till] = [await rig.open(t), newTill()];
  await addKeys(page, file("keys.json", till.containerJson()));
  await paste(page, till.add([100]));
  await expectVerdict(page, "valid", "Signature valid");
  const list = till.revocationList("240101000000Z");
  await addKeys(page, file("genuine.crl", list));
  assert.match(await expectVerdict(page, "invalid", "Receipt invalid"), /certificate\.revoked/);
  await press(page, "Remove genuine.crl");
  list[list.length - 1] ^= 1;
  await addKeys(page, file("forged.crl", list));
  assert.doesNotMatch(await expectVerdict(page, "incomplete", "Not fully checked"), /certificate\.revoked/);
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
