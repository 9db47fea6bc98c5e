import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { zipSync } from "fflate";
import { rksv } from "tillseal";

import { OPENING, SampleTill } from "../../tools/sample-till.js";
import { cafe, referenceData } from "../files.js";
import { addKeys, choose, expectVerdict, file, hand, paste, press, usePage } from "./rig.js";

const rig = usePage();
const [container, genuine, tampered] = ["keys.json", "dep-export.json", "dep-export-tampered.json"].map((name) =>
  file(name, cafe(name)),
);

test("an export is incomplete without keys, and its own certificate counts only when vouched for", async (t) => {
  const page = await rig.open(t);
  await hand(page, "drop", genuine);
  const text = await expectVerdict(page, "incomplete", "Incomplete");
  assert.match(text, /key\.unvouched/);
  assert.doesNotMatch(text, / --/);
  assert.equal(await page.locator(".keys li").count(), 0);
  await page.getByRole("button", { name: "trust them" }).click();
  await page.getByText("You vouch for").waitFor();
  assert.doesNotMatch(await expectVerdict(page, "incomplete", "Incomplete"), /key\.unvouched/);
  await addKeys(page, file("aes.txt", JSON.parse(cafe("keys.json")).base64AESKey));
  assert.match(await expectVerdict(page, "valid", "Valid"), /8,674\.10/);
  await hand(page, "drop", genuine);
  await expectVerdict(page, "incomplete", "Incomplete");
  await hand(page, "drop", genuine, tampered);
  await page.locator(".tally").waitFor();
  assert.equal(await page.getByText("trust them").count(), 0, "one click would vouch for both files");
});

test("a tampered export has its findings, a chart, and a report to save and to print", async (t) => {
  const page = await rig.open(t);
  await hand(page, "drop", tampered, container);
  assert.match(await expectVerdict(page, "invalid", "Invalid"), /Error position 117.*Error position 330/);
  assert.equal(await page.locator(".plot > div").count(), 6);
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Save report")]);
  assert.match(readFileSync(await download.path(), "utf8"), /^<!DOCTYPE html>.*Invalid.*position 330/s);
  await page.emulateMedia({ media: "print" });
  assert.deepEqual([await page.locator(".input").isVisible(), await page.locator(".chart").isVisible()], [false, true]);
});

test("another register's AES key, added later, spoils neither an export nor a receipt", async (t) => {
  const page = await rig.open(t);
  await addKeys(page, container);
  await addKeys(page, file("other.key", Buffer.alloc(32, 7).toString("base64")));
  await choose(page, genuine);
  await expectVerdict(page, "valid", "Valid");
  await paste(page, cafe("printed.txt").split("\n")[0]);
  assert.match(await expectVerdict(page, "valid", "Signature valid"), /Turnover counter \d+\.\d\d €/);
  await choose(page, tampered);
  assert.doesNotMatch(await expectVerdict(page, "invalid", "Invalid"), /counter\.wrong_key/);
  await addKeys(page, file("certificate.pem", cafe("certificate.pem")));
  await press(page, "Remove keys.json");
  await page.getByText("counter.wrong_key").waitFor();
});

test("the files of an archive that are not checked are named", async (t) => {
  const page = await rig.open(t);
  await addKeys(page, container);
  const entries = { "1.json": genuine.buffer, "2.json.gz": gzipSync(tampered.buffer), "3.json": new Uint8Array() };
  await choose(page, file("a.zip", zipSync(entries)));
  assert.match(await expectVerdict(page, "valid", "Valid"), /not used\..*: a\.zip\/2\.json\.gz, a\.zip\/3\.json Valid/);
});

test("an archive with two files of one name gets no verdict", async (t) => {
  const page = await rig.open(t);
  await addKeys(page, container);
  const packed = Buffer.from(zipSync({ "dep-1.json": tampered.buffer, "dep-2.json": genuine.buffer }));
  const twins = Buffer.from(packed.toString("latin1").replaceAll("dep-2.json", "dep-1.json"), "latin1");
  await choose(page, file("a.zip", twins));
  assert.match(await expectVerdict(page, "neutral", "Nothing was checked"), /two files of the same name/);
});

test("an archive that is damaged, locked or past a limit gets no verdict", async (t) => {
  const page = await rig.open(t);
  await addKeys(page, container);
  const packed = (level, change) => {
    const bytes = Buffer.from(zipSync({ "dep.json": genuine.buffer }, { level }));
    // The fields from the flags on are alike in the file's header and in the directory (APPNOTE 4.3.7, 4.3.12).
    for (const flags of [6, bytes.lastIndexOf("PK\x01\x02") + 8]) change?.(bytes.subarray(flags));
    return bytes;
  };
  const stored = packed(0);
  stored[stored.lastIndexOf("eyJhbGci") + 60] ^= 1;
  const crowd = Object.fromEntries(Array.from({ length: 999 }, (_, number) => [`${number}.txt`, new Uint8Array()]));
  const full = { "..\\dep.json": genuine.buffer, ...crowd };
  const cases = [
    ["bit.zip", stored, /may be damaged/],
    ["checksum.zip", packed(6, (fields) => (fields[8] ^= 1)), /may be damaged/],
    ["understated.zip", packed(6, (fields) => fields.writeUInt32LE(9000, 16)), /may be damaged/],
    ["cut.zip", packed(6).subarray(0, 9000), /may be damaged/],
    ["locked.zip", packed(6, (fields) => (fields[0] |= 1)), /has a password/],
    ["deflate64.zip", packed(6, (fields) => (fields[2] = 9)), /compressed in a way/],
    ["bzip2.zip", packed(6, (fields) => (fields[2] = 12)), /compressed in a way/],
    ["large.zip", packed(6, (fields) => fields.writeUInt32LE(2 ** 30 + 1, 16)), /more than 1 GB/],
    ["crowded.zip", zipSync({ ...full, more: new Uint8Array() }), /more than 1,000 files/],
  ];
  for (const [name, bytes, reason] of cases) {
    await choose(page, file(name, bytes));
    await page.getByText(name).first().waitFor();
    assert.match(await expectVerdict(page, "neutral", "Nothing was checked"), reason, name);
  }
  await choose(page, file("full.zip", zipSync(full)));
  await expectVerdict(page, "valid", "Valid");
});

test("a packed or re-encoded export is read, and keys beside it in an archive are not", async (t) => {
  const page = await rig.open(t);
  await choose(page, file("audit.zip", zipSync({ "a/keys.json": container.buffer, "a/dep.json": genuine.buffer })));
  assert.match(await expectVerdict(page, "incomplete", "Incomplete"), /audit\.zip\/a\/dep\.json/);
  await addKeys(page, file("keys.json", Buffer.from(`\ufeff${cafe("keys.json")}`, "utf16le")));
  await expectVerdict(page, "valid", "Valid");
  const packed = gzipSync(genuine.buffer);
  const cases = [
    [file("cut.json.gz", packed.subarray(0, 9000)), "neutral", "Nothing was checked"],
    [file("dep.json.gz", packed), "valid", "Valid"],
    [file("cut.json", genuine.buffer.subarray(0, 9000)), "invalid", "Invalid"],
    [file("empty.json", ""), "neutral", "Nothing was checked"],
    [file("wide.json", Buffer.from(`\ufeff${cafe("dep-export.json")}`, "utf16le")), "valid", "Valid"],
    [file("letter.pdf", "%PDF-1.7\n"), "neutral", "Nothing was checked"],
  ];
  for (const [given, tone, title] of cases) {
    await choose(page, given);
    assert.ok((await expectVerdict(page, tone, title)).includes(given.name));
  }
  await choose(page, file("broken.pem", "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n"));
  assert.match(await page.getByRole("alert").innerText(), /^broken\.pem: /);
});

test("several files are judged alone, or as a series in the order of their names", async (t) => {
  const [page, till] = [await rig.open(t), new SampleTill(rksv.generateTrialKey(OPENING)).sellUntil(10)];
  const parts = [
    file("part-10.json", till.exportJson(till.receipts.slice(5))),
    file("part-9.json", till.exportJson(till.receipts.slice(0, 5))),
  ];
  await choose(page, ...parts, file("keys.json", till.containerJson()));
  assert.match(
    (await page.locator(".tally").innerText()).replace(/\s+/g, ""),
    /^Validpart-9\.jsonIncompletepart-10\.json$/,
  );
  await press(page, "Check as parts of one export");
  await page.getByText("were checked as parts").waitFor();
  assert.match(await expectVerdict(page, "valid", "Valid"), /Receipts 10 /);
});

test("a real INSIKA message is valid with its card's certificate", async (t) => {
  const folder = referenceData(t, "insika/real");
  if (!folder) return;
  const [page, read] = [await rig.open(t), (name) => file(name, readFileSync(join(folder, name)))];
  await choose(page, read("DE811240952-19-trips-1.xml"));
  await expectVerdict(page, "incomplete", "Incomplete");
  await choose(page, read("DE811240952-19.der"));
  assert.match(await expectVerdict(page, "valid", "Valid"), /INSIKA verification report/);
});

test("100,000 receipts are checked while the page responds, and can be cancelled", async (t) => {
  const [page, till] = [await rig.open(t), new SampleTill(rksv.generateTrialKey(OPENING)).sellUntil(100_000)];
  await addKeys(page, file("keys.json", till.containerJson()));
  const path = join(mkdtempSync(join(tmpdir(), "tillseal-page-")), "large.json");
  t.after(() => rmSync(dirname(path), { recursive: true }));
  writeFileSync(path, till.exportJson());
  // The page acts by itself, since a quick machine would be done before a click arrives from outside.
  const pressDuringAudit = (label) =>
    page.evaluate((name) => {
      window.seen = [];
      window.watch?.disconnect();
      window.watch = new MutationObserver(() => {
        const percent = document.querySelector("progress")?.value ?? 0;
        if (percent === 0) return;
        if (window.seen.push([percent, document.documentElement.lang]) > 1) return;
        setTimeout(() =>
          [...document.querySelectorAll("button")].find((button) => button.textContent === name).click(),
        );
      });
      window.watch.observe(document.body, { subtree: true, attributes: true });
    }, label);

  await pressDuringAudit("Cancel");
  await choose(page, path);
  await expectVerdict(page, "neutral", "Cancelled");
  while (page.workers().length > 0) await page.waitForTimeout(50);

  await pressDuringAudit("Deutsch");
  await choose(page, path);
  const total = `${(till.totalCents / 100n).toLocaleString("de")},${String(till.totalCents % 100n).padStart(2, "0")}`;
  assert.match(
    await expectVerdict(page, "valid", "Gültig"),
    new RegExp(`Belege 100\\.000 .*Umsatzzähler \\D*${total}`),
  );
  const answered = (await page.evaluate(() => window.seen)).filter(
    ([percent, language]) => percent < 100 && language === "de",
  );
  assert.ok(
    new Set(answered.map(([percent]) => percent)).size >= 20,
    "the page showed progress after it had obeyed a click",
  );
});
