import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { zipSync } from "fflate";
import { rksv } from "tillseal";

import { OPENING, SampleTill } from "../../tools/sample-till.js";
import { cafe, referenceData } from "../files.js";
import {
  addKeys,
  choose,
  dropPaths,
  expectVerdict,
  file,
  hand,
  paste,
  press,
  savedReport,
  textOf,
  usePage,
  verdictOf,
} from "./rig.js";

const rig = usePage();
const [container, genuine, tampered] = ["keys.json", "dep-export.json", "dep-export-tampered.json"].map((name) =>
  file(name, cafe(name)),
);

test("an export is incomplete without keys, and its own certificate counts only when vouched for", async (t) => {
  const page = await rig.open(t);
  await hand(page, "drop", genuine);
  const text = await expectVerdict(page, "incomplete", "Incomplete");
  assert.match(text, /key\.unvouched/);
  assert.doesNotMatch(text + (await savedReport(page)).replace(/<style>.*<\/style>| style="[^"]*"/gs, ""), /--[a-z]/);
  assert.equal(await page.locator(".keys li").count(), 0);
  await page.getByRole("button", { name: "trust them" }).click();
  await page.getByText("You vouch for").waitFor();
  assert.doesNotMatch(await expectVerdict(page, "incomplete", "Incomplete"), /key\.unvouched/);
  await addKeys(page, file("aes.txt", JSON.parse(cafe("keys.json")).base64AESKey));
  assert.match(await expectVerdict(page, "valid", "Valid"), /8,674\.10/);
  assert.match(await savedReport(page), /trusted by hand/, "the saved report says what was trusted by hand");
  await hand(page, "drop", genuine);
  await expectVerdict(page, "incomplete", "Incomplete");
  await hand(page, "drop", genuine, tampered);
  await press(page, "Check each file on its own");
  await page.locator(".tally").waitFor();
  assert.equal(await page.getByText("trust them").count(), 0, "one click would vouch for both files");
});

test("a tampered export has its findings, a chart, and a report to save and to print", async (t) => {
  const page = await rig.open(t);
  await hand(page, "drop", tampered, container);
  assert.match(
    await expectVerdict(page, "invalid", "Invalid"),
    /Error Receipt no\. .* of 20\d\d-.*chain\.broken Error Receipt no\./,
  );
  assert.equal(await page.locator(".plot > div").count(), 6);
  assert.match(await savedReport(page), /^<!DOCTYPE html>.*Invalid.*chain\.broken.*signature\.invalid/s);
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
  await choose(page, genuine);
  assert.match(await expectVerdict(page, "incomplete", "Incomplete"), /counter\.wrong_key/);
});

test("every member of an archive is listed with its digest, and an unread one leaves it incomplete", async (t) => {
  const page = await rig.open(t);
  await addKeys(page, container);
  await choose(
    page,
    file(
      "a.zip",
      zipSync({ "1.json": genuine.buffer, "2.json": new Uint8Array(), "3.pdf": Buffer.from("%PDF-1.7\n") }),
    ),
  );
  await expectVerdict(page, "incomplete", "Incomplete");
  const digest = createHash("sha256").update(genuine.buffer).digest("hex");
  assert.match(
    await textOf(page.locator(".inputs")),
    new RegExp(`Checked a.zip/1.json SHA-256 ${digest} Not read a.zip/2.json`),
  );
  const saved = await savedReport(page);
  for (const text of ["keys.json", "1.json", digest, "2.json", "3.pdf"]) assert.ok(saved.includes(text), text);
});

test("a good export does not hide a tampered one of the same name", async (t) => {
  const page = await rig.open(t);
  await addKeys(page, container);
  const packed = Buffer.from(zipSync({ "dep-1.json": tampered.buffer, "dep-2.json": genuine.buffer }));
  const twins = Buffer.from(packed.toString("latin1").replaceAll("dep-2.json", "dep-1.json"), "latin1");
  await choose(page, file("a.zip", twins));
  assert.notEqual(await verdictOf(page), "valid");
});

test("a dropped folder replaces the last verdict, and the certificates in it do not count", async (t) => {
  const [page, till] = [await rig.open(t), new SampleTill(rksv.generateTrialKey(OPENING)).sellUntil(120)];
  const folder = mkdtempSync(join(tmpdir(), "tillseal-page-"));
  t.after(() => rmSync(folder, { recursive: true }));
  for (const name of ["empty", "client/days", "loose"]) mkdirSync(join(folder, name), { recursive: true });
  writeFileSync(join(folder, "client/keys.json"), till.containerJson());
  till.receipts.forEach((jws, day) => writeFileSync(join(folder, `client/days/${day}.json`), till.exportJson([jws])));
  writeFileSync(join(folder, "loose/receipts.txt"), cafe("printed.txt"));
  await choose(page, genuine, container);
  await expectVerdict(page, "valid", "Valid");
  await dropPaths(page, join(folder, "empty"));
  assert.match(await expectVerdict(page, "neutral", "Nothing was checked"), /folder holds no file/);
  await dropPaths(page, join(folder, "client"));
  assert.match(await expectVerdict(page, "incomplete", "Incomplete"), /120 receipts .*key\.delivered.* keys\.json/);
  await dropPaths(page, join(folder, "client/keys.json"));
  await expectVerdict(page, "duties", "Valid");
  await dropPaths(page, join(folder, "loose"));
  await page.getByText("Receipt 3 of 3 · loose/receipts.txt").waitFor();
});

test("a packed or re-encoded export is read, and keys beside it in an archive are not", async (t) => {
  const page = await rig.open(t);
  await choose(page, file("audit.zip", zipSync({ "a/keys.json": container.buffer, "a/dep.json": genuine.buffer })));
  assert.match(await expectVerdict(page, "incomplete", "Incomplete"), /audit\.zip\/a\/dep\.json/);
  await addKeys(page, file("keys.json", Buffer.from(`\ufeff${cafe("keys.json")}`, "utf16le")));
  await expectVerdict(page, "valid", "Valid");
  const packed = gzipSync(genuine.buffer);
  const cases = [
    [file("dep.json.gz", packed), "valid", "Valid"],
    [file("cut.json", genuine.buffer.subarray(0, 9000)), "invalid", "Invalid"],
    [file("empty.json", ""), "neutral", "Nothing was checked"],
    [file("wide.json", Buffer.from(`\ufeff${cafe("dep-export.json")}`, "utf16le")), "valid", "Valid"],
    [file("letter.pdf", "%PDF-1.7\n"), "neutral", "Nothing was checked"],
  ];
  for (const [given, tone, title] of cases) {
    await choose(page, given);
    await page.locator(".result").getByText(given.name).first().waitFor();
    assert.ok((await expectVerdict(page, tone, title)).includes(given.name));
  }
  await choose(page, file("broken.pem", "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n"));
  assert.match(await page.getByRole("alert").innerText(), /^broken\.pem: /);
});

test("the parts of an export are put in order by their chain, or on request judged alone", async (t) => {
  const [page, till] = [await rig.open(t), new SampleTill(rksv.generateTrialKey(OPENING)).sellUntil(10)];
  const parts = [
    file("a.json", till.exportJson(till.receipts.slice(5))),
    file("b.json", till.exportJson(till.receipts.slice(0, 7))),
  ];
  await choose(page, ...parts, file("keys.json", till.containerJson()));
  assert.match(await expectVerdict(page, "valid", "Valid"), /2 files were checked together.* Receipts 10 /);
  await press(page, "Check each file on its own");
  assert.equal(await textOf(page.locator(".tally")), "Incomplete a.json Valid b.json");
  await press(page, "Check them together");
  await expectVerdict(page, "valid", "Valid");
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
  const [page, till] = [await rig.open(t), new SampleTill(rksv.generateTrialKey(OPENING)).sellUntil(99_999)];
  // It ends in December, and would not be green without the yearly receipt.
  till.add([]);
  await addKeys(page, file("keys.json", till.containerJson()));
  // The key of another register, added last, must not cost a second run.
  await addKeys(page, file("other.txt", Buffer.alloc(32, 7).toString("base64")));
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
  const percents = (await page.evaluate(() => window.seen)).map(([percent]) => percent);
  assert.deepEqual(
    percents,
    percents.toSorted((a, b) => a - b),
  );
});
