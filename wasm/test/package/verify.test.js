import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { createReadStream, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { zipSync } from "fflate";
import { Audit, Keys, TillsealError, rksv, verify } from "tillseal";

import { OPENING, SampleTill } from "../../tools/sample-till.js";
import { cafe, cafePath, referenceData } from "../files.js";

const keys = new Keys().addContainer(cafe("keys.json"));
const text = cafe("dep-export.json");

test("every kind of source gives the café's counter", async () => {
  const bytes = new TextEncoder().encode(text);
  const sources = [
    text,
    bytes,
    bytes.buffer,
    Buffer.from(`xx${text}`).subarray(2),
    Buffer.from(`\ufeff${text}`, "utf16le"),
    new File([text], "dep.json"),
    new Blob([text]).stream(),
    createReadStream(cafePath("dep-export.json"), { highWaterMark: 333 }),
    { name: "dep.json", content: text },
    new Blob([gzipSync(text)]).stream(),
    zipSync({ "dep.json": bytes }),
  ];
  for (const source of sources) {
    const { report } = await verify(source, { keys });
    assert.deepEqual([report.verdict, report.receipts, report.turnoverCents], ["valid", 378, 867410n]);
  }
});

test("the tampered export has its two errors, in either language", async () => {
  const audited = await verify(new File([cafe("dep-export-tampered.json")], "<b>.json"), { keys, language: "de-AT" });
  const errors = audited.report.findings.filter((finding) => finding.severity === "error");
  assert.deepEqual(
    errors.map(({ family, receipt }) => [family, receipt]),
    [
      ["chain", 117],
      ["signature", 330],
    ],
  );
  assert.equal(audited.outline().verdict, "Ungültig");
  assert.match(audited.text("en"), /The proof does not hold/);
  assert.match(audited.html(), /&lt;b&gt;\.json/);
  assert.equal(JSON.parse(audited.json()).file, "<b>.json");
});

test("rows come in order and add up to the counter", async () => {
  const rows = [];
  await verify(text, { keys, onRow: (row) => rows.push(row) });
  assert.deepEqual(
    rows.map((row) => row.position),
    Array.from({ length: 378 }, (_, index) => index + 1),
  );
  assert.equal(
    rows.filter((row) => row.kind !== "training").reduce((sum, row) => sum + row.totalCents, 0n),
    867410n,
  );
});

test("a saved state carries an audit into the next part", async () => {
  const till = new SampleTill(rksv.generateTrialKey(OPENING)).sellUntil(20);
  const own = { keys: new Keys().addContainer(till.containerJson()) };
  const [first, second] = [till.receipts.slice(0, 9), till.receipts.slice(9)].map((part) => till.exportJson(part));
  assert.equal((await verify(second, own)).report.verdict, "incomplete");
  const { report } = await verify(second, { ...own, state: (await verify(first, own)).state() });
  assert.deepEqual([report.verdict, report.turnoverCents], ["valid", till.totalCents]);
});

test("parts come in any order and packing, and the report accounts for every file", async () => {
  const till = new SampleTill(rksv.generateTrialKey(OPENING)).sellUntil(30);
  const part = (start, end) => Buffer.from(till.exportJson(till.receipts.slice(start, end)));
  const own = { keys: new Keys().addContainer(till.containerJson(), "keys.json") };
  const files = [
    { name: "a.gz", content: new Blob([gzipSync(part(20))]).stream() },
    new File([zipSync({ "x.json": part(8, 22), "y.json": part(0, 10) })], "b.zip"),
  ];
  const rows = [];
  const { report } = await verify(files, { ...own, onRow: (row) => rows.push(row) });
  assert.deepEqual([report.verdict, report.receipts, report.turnoverCents], ["valid", 30, till.totalCents]);
  assert.deepEqual(
    rows.map((row) => row.jws),
    till.receipts,
  );
  assert.deepEqual([rows[0].file, rows[0].start, rows[29].file], ["b.zip/y.json", "fits", "a.gz"]);
  const listed = (path) => report.inputs.find((input) => input.path === path);
  assert.deepEqual([listed("keys.json").usedAs, listed("b.zip/y.json").usedAs], ["keys", "export"]);
  assert.equal(listed("b.zip/y.json").sha256, createHash("sha256").update(part(0, 10)).digest("hex"));

  const lacking = (await verify([part(0, 10), { name: "2025.json", content: "" }], own)).report;
  assert.equal(lacking.verdict, "incomplete");
  assert.equal(lacking.inputs.find((input) => input.path === "2025.json").usedAs, "unreadable");
});

test("one archive may hold several parts, packed again, beside other files", async () => {
  const till = new SampleTill(rksv.generateTrialKey(OPENING)).sellUntil(30);
  const part = (start, end) => Buffer.from(till.exportJson(till.receipts.slice(start, end)));
  const content = zipSync({
    "c.json.gz": gzipSync(part(20)),
    "b.zip": zipSync({ "dep.json": part(10, 20) }),
    "a.json": part(0, 10),
    "letter.txt": Buffer.from("Dear adviser"),
  });
  const { report } = await verify(
    { name: "all.zip", content },
    { keys: new Keys().addContainer(till.containerJson()) },
  );
  assert.deepEqual([report.verdict, report.receipts, report.turnoverCents], ["valid", 30, till.totalCents]);
  assert.deepEqual(
    report.summary.parts.map(({ name }) => name),
    ["all.zip/a.json", "all.zip/b.zip/dep.json", "all.zip/c.json.gz"],
  );
  assert.equal(report.inputs.find(({ path }) => path === "all.zip/letter.txt").usedAs, "other");
});

test("an RKSV report has the shape of its own standard", async () => {
  const { findings, summary } = (await verify(cafe("dep-export-tampered.json"), { keys })).report;
  assert.deepEqual(findings.find(({ code }) => code === "chain.broken").positions, [[117, 117]]);
  const first = rksv.readReceipt(JSON.parse(text)["Belege-Gruppe"][0]["Belege-kompakt"][0]).receipt.fields;
  const { year, month, cents, ...rest } = summary.months[0];
  assert.deepEqual([year, month], first.time.split("-", 2).map(Number));
  assert.deepEqual(Object.keys(cents), ["normal", "reduced1", "reduced2", "zero", "special"]);
  assert.deepEqual([Object.keys(rest), summary.keys[0].serial], [["receipts"], first.serial]);
  assert.deepEqual(["outages" in summary, "cards" in summary, "bookings" in summary.counts], [true, false, false]);
});

test("of several AES keys the one that fits is used, and another alone leaves it incomplete", async () => {
  const [right, other] = [JSON.parse(cafe("keys.json")).base64AESKey, rksv.generateAesKey()];
  const several = new Keys().addAesKey(right).addAesKey(other);
  assert.equal(several.add(cafe("certificate.pem")).kind, "certificate");
  assert.equal((await verify(text, { keys: several })).report.turnoverCents, 867410n);
  const { report } = await verify(text, { keys: several.setAesKey(other) });
  assert.deepEqual([report.verdict, report.turnoverCents], ["incomplete", null]);
});

test("a signal ends the audit and cancels the stream", async () => {
  const controller = new AbortController();
  let cancelled = false;
  const endless = new ReadableStream({
    pull: (it) => it.enqueue(new Uint8Array(1000).fill(32)),
    cancel: () => void (cancelled = true),
  });
  const onProgress = (bytes) => bytes >= 5000 && controller.abort();
  await assert.rejects(verify(endless, { signal: controller.signal, onProgress }), { name: "AbortError" });
  assert.ok(cancelled);
});

test("a callback that throws ends that audit and harms no other", async () => {
  await assert.rejects(verify(text, { onRow: () => assert.fail("mine") }), /mine/);
  assert.equal((await verify(text, { keys })).report.verdict, "valid");
});

test("an error has a code, a kind, a position, and advice in both languages", async () => {
  const error = await verify({ name: "a.pdf", content: "%PDF-1.7" }).catch((thrown) => thrown);
  assert.ok(error instanceof TillsealError && error instanceof Error);
  assert.deepEqual([error.code, error.kind, error.mayBeStored], ["input.unrecognised", "input", false]);
  assert.deepEqual(error.position, { file: "a.pdf", line: null, column: null, byte: null, entry: null });
  assert.notEqual(error.wording("de").message, error.message);
  assert.match(error.wording("de").advice, /^Ein Export ist/);
  assert.throws(
    () => rksv.exportFromJson('{"Belege-Gruppe":\n  ?'),
    ({ position }) => position.line === 2 && position.column === 3,
  );
  assert.equal(new TillsealError("card.not_sent", "mine").kind, "card");
});

test("a wrong argument is refused, with its place", async () => {
  const audit = new Audit();
  audit.push(text);
  audit.finish();
  const cases = [
    [() => verify(42), /^source must be/],
    [() => verify(null), /^source must be/],
    [() => verify([]), /^source must/],
    [() => verify(createReadStream(cafePath("keys.json"), "utf8")), /without an encoding/],
    [() => verify(text, { key: keys }), /options has no member "key"/],
    [() => verify(text, { keys: cafe("keys.json") }), /options\.keys/],
    [() => verify(text, { rules: "BMF" }), /`options\.rules` must be one of law, bmf/],
    [() => verify(text, { printed: ["a", 7] }), /options\.printed\[1\] must be a string/],
    [() => verify(text, { now: new Date(NaN) }), /options\.now/],
    [() => new Keys().addCertificates(undefined), /^file must be/],
    [() => rksv.inspect({}), /^text must be/],
  ];
  for (const [call, message] of cases) await assert.rejects(async () => call(), { code: "argument.value", message });
  assert.throws(() => audit.push("x"), { code: "argument.finished" });
});

test("real INSIKA messages are valid with their card's certificate", async (t) => {
  const folder = referenceData(t, "insika/real");
  if (!folder) return;
  const entries = JSON.parse(readFileSync(join(folder, "manifest.json")));
  assert.ok(entries.length >= 20);
  for (const { file, certificate, valid } of entries) {
    const own = new Keys().addCertificates(readFileSync(join(folder, certificate)));
    const { report } = await verify(createReadStream(join(folder, file)), { keys: own });
    assert.equal(report.verdict, valid ? "valid" : "invalid", file);
  }
});
