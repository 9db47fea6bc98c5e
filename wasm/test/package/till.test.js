// A register on SQLite, with the store that the guide shows.

import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { after, test } from "node:test";
import { setImmediate as pause } from "node:timers/promises";

import Database from "better-sqlite3";
import { Keys, finanzonline, rksv, verify } from "tillseal";

import { sqliteStore } from "./guide.js";
import { account, memoryGuard } from "./shop.js";

const folder = mkdtempSync(join(tmpdir(), "tillseal-till-"));
after(() => rmSync(folder, { recursive: true }));

const JANUARY = new Date("2025-01-15T12:00Z");
const [aesKey, key] = [rksv.generateAesKey(), rksv.generateTrialKey(JANUARY)];
const signer = rksv.softwareSigner(key);
const sale = (normal) => ({ type: "sale", amounts: { normal } });
let files = 0;

function open(file = join(folder, `${files++}.db`), setup = {}) {
  const db = new Database(file);
  const store = sqliteStore(db);
  const till = new rksv.Till({ store, aesKey, signers: [signer], ...setup });
  const receipts = () => db.prepare("SELECT jws FROM receipts ORDER BY position").pluck().all();
  const audit = async () =>
    verify(await text(till.export(receipts())), { keys: new Keys().addContainer(till.keyContainer()) });
  const turnover = async () => {
    const { report } = await audit();
    assert.equal(report.verdict, "valid", report.findings[0]?.message);
    return report.turnoverCents;
  };
  return { file, db, store, till, receipts, audit, turnover };
}

async function started(options) {
  const shop = open();
  await shop.till.start("KASSE-1", options);
  return shop;
}

test("a register starts once, and sells only after that", async () => {
  const { till, receipts } = open();
  await assert.rejects(till.book(sale(1)), { code: "register.missing", kind: "register", mayBeStored: false });
  assert.deepEqual((await till.start("KASSE-1")).requested.purposes, ["start"]);
  await assert.rejects(till.start("KASSE-1"), { code: "register.exists" });
  assert.equal(receipts().length, 1);
});

test("a repeated request gets its receipts again, also after a restart, and another sale is refused", async () => {
  const { file, till } = await started({ now: JANUARY });
  await till.book(sale(5), { now: JANUARY });
  const options = { requestId: "b", now: new Date("2025-02-03T12:00Z") };
  assert.equal(await till.lookUp("b"), null);
  const first = await till.book(sale(1250), options);
  assert.deepEqual([first.repeated, first.preceding[0].purposes], [false, ["monthly"]]);
  const restarted = open(file);
  assert.deepEqual(await restarted.till.book(sale(1250), options), { ...first, repeated: true });
  assert.deepEqual((await restarted.till.lookUp("b")).requested, first.requested);
  await assert.rejects(till.book(sale(1251), options), { code: "register.request_conflict" });
  await assert.rejects(till.book({ ...sale(1), receiptId: "2" }, { now: options.now }), {
    code: "register.number_used",
  });
  assert.equal(await restarted.turnover(), 1255n);
});

test("a commit that fails halfway stores nothing, and the repeated request is booked once", async () => {
  const { db, till, receipts, turnover } = await started();
  db.exec("CREATE TRIGGER full BEFORE INSERT ON register BEGIN SELECT RAISE(FAIL, 'disk is full'); END");
  const error = await till.book(sale(100), { requestId: "a" }).catch((thrown) => thrown);
  assert.deepEqual([error.code, error.kind, error.mayBeStored], ["register.maybe_stored", "register", true]);
  assert.ok(error.cause instanceof Database.SqliteError);
  assert.match(error.message, /disk is full/);
  assert.match(error.wording("de").advice, /mit derselben Anfrage-ID/);
  assert.equal(receipts().length, 1);
  db.exec("DROP TRIGGER full");
  assert.equal((await till.book(sale(100), { requestId: "a" })).repeated, false);
  assert.equal(await turnover(), 100n);
});

test("a commit whose answer is lost is found by the repeated request", async () => {
  const { store, till, turnover } = await started();
  const { commit } = store;
  const mishaps = [() => Promise.reject(new Error("connection lost")), () => undefined];
  for (const [index, answer] of mishaps.entries()) {
    store.commit = (...all) => (commit(...all), answer());
    await assert.rejects(till.book(sale(100), { requestId: `${index}` }), { mayBeStored: true });
    assert.equal((await till.book(sale(100), { requestId: `${index}` })).repeated, true);
  }
  assert.equal(await turnover(), 200n);
});

test("a store that lacks a function or forgets its answer gets nothing signed", async () => {
  const { store } = await started();
  const signers = [{ device: signer.device, sign: assert.fail }];
  const till = (changes) => new rksv.Till({ store: { ...store, ...changes }, aesKey, signers });
  assert.throws(() => till({ commit: undefined }), { message: "setup.store.commit must be a function." });
  for (const [name, code] of [
    ["find", "register.store"],
    ["isUsed", "register.lookup"],
    ["state", "register.missing"],
  ]) {
    await assert.rejects(till({ [name]() {} }).book(sale(1), { requestId: "a" }), { code, mayBeStored: false });
  }
});

test("a writer that is overtaken while it signs books again from the new state", async () => {
  const { file, till, turnover } = await started();
  const rivals = [{ requestId: "other" }, { requestId: "same" }];
  const sign = async (payload) => (await till.book(sale(100), rivals.shift()), signer.sign(payload));
  const slow = open(file, { signers: [{ device: signer.device, sign }] });
  const booked = await slow.till.book(sale(100), { requestId: "same" });
  assert.deepEqual([rivals, booked.repeated, booked.requested.receipt.fields.receiptId], [[], true, "3"]);
  assert.equal(await turnover(), 200n);
});

test("two programs on one file store each sale once", async (t) => {
  const { file, turnover, receipts } = await started();
  const writers = ["left", "right"].map((name) => {
    const child = fork(new URL("./second-writer.js", import.meta.url));
    t.after(() => child.kill());
    const ids = Array.from({ length: 20 }, (_, index) => (index % 2 ? `${name} ${index}` : `both ${index}`));
    child.send({ file, aesKey, key, ids });
    return child;
  });
  const answer = (child) =>
    Promise.race([once(child, "message"), once(child, "close").then(() => assert.fail("a writer has died"))]);
  await Promise.all(writers.map(answer));
  const [[left], [right]] = await Promise.all(writers.map((child) => (child.send("go"), answer(child))));
  assert.deepEqual({ ...left, ...right }, { ...right, ...left });
  assert.deepEqual(Object.values({ ...left, ...right }).sort(), receipts().slice(1).sort());
  assert.equal(await turnover(), 3000n);
});

test("calls that overlap are signed once each, with the amounts that they were made with", async () => {
  const { store, turnover } = await started();
  const late =
    (call) =>
    async (...all) => (await pause(), call(...all));
  let signatures = 0;
  const till = new rksv.Till({
    store: Object.fromEntries(Object.entries(store).map(([name, call]) => [name, late(call)])),
    aesKey,
    signers: [{ device: signer.device, sign: late((payload) => (signatures++, signer.sign(payload))) }],
  });
  const request = sale(0);
  const all = await Promise.all([1, 2, 3].map((cents) => ((request.amounts.normal = cents), till.book(request))));
  assert.deepEqual([signatures, ...all.map((it) => it.requested.receipt.totalCents)], [3, 1n, 2n, 3n]);
  assert.equal(await turnover(), 6n);
});

test("a restored backup catches up from printed receipts, or not at all", async () => {
  const { file, till } = await started();
  copyFileSync(file, `${file}.backup`);
  const printed = [];
  for (const cents of [100, 20]) printed.push((await till.book(sale(cents))).requested.receipt.qr);
  const restored = open(`${file}.backup`);
  await assert.rejects(restored.till.replay([printed[0], printed[0]]), { code: "register.replay" });
  assert.equal(restored.receipts().length, 1);

  const bare = rksv.replay({ state: await restored.till.state(), aesKey, signers: [signer] }, printed[0]);
  assert.deepEqual([bare.issued.receipt.qr, rksv.status(bare.state).totalCents], [printed[0], 100n]);
  await assert.rejects(
    restored.till.update(() => bare.state),
    /at the same receipt/,
  );

  await restored.till.replay(printed);
  await restored.till.book(sale(3));
  assert.equal(await restored.turnover(), 123n);
});

test("nothing is booked inside a transaction that could be rolled back", async () => {
  const { db, till, receipts } = await started();
  db.exec("BEGIN");
  await assert.rejects(till.book(sale(100)), { code: "register.store" });
  db.exec("ROLLBACK");
  assert.equal(receipts().length, 1);
});

test("the export of a register that has changed its device has both certificates", async () => {
  const { file } = await started();
  const { till, turnover } = open(file, {
    signers: [rksv.softwareSigner(rksv.generateTrialKey(JANUARY))],
    retired: [signer.device],
  });
  await till.book({ ...sale(7), newDevice: true });
  assert.equal(await turnover(), 7n);
});

test("a register goes on from another program's export", async () => {
  const before = await started();
  await before.till.book(sale(700));
  const [state, { till, receipts }] = [rksv.takeOver(await before.audit(), aesKey), open()];
  await till.adopt(state);
  await assert.rejects(till.adopt(state), { code: "register.exists" });
  await till.book(sale(1));
  const whole = await text(till.export([...before.receipts(), ...receipts()]));
  const { report } = await verify(whole, { keys: new Keys().addContainer(till.keyContainer()) });
  assert.deepEqual([report.verdict, report.turnoverCents], ["valid", 701n]);
});

test("duties are settled by hand and by FinanzOnline, in the till's own database", async () => {
  const closed = rksv.softwareSigner(key, "U:ATU12345678-K1");
  const { till } = open(undefined, { signers: [closed] });
  const [{ name }, ...others] = (await till.start("KASSE-1")).due;
  await till.update((state) => rksv.settle(state, name));
  assert.equal((await till.book(sale(1))).due.length, others.length);
  await assert.rejects(
    till.update(() => assert.fail("mine")),
    /mine/,
  );

  const other = open(undefined, { signers: [closed] });
  await other.till.start("KASSE-1");
  const stored = other.db.prepare("SELECT state FROM register").pluck();
  const change = (make) => other.db.prepare("UPDATE register SET state = ?").run(make(stored.get()).state);
  const register = { aesKey, devices: [closed.device], update: other.db.transaction(change).immediate };
  const { fetch } = new finanzonline.Emulator({ allowProduction: true });
  await finanzonline.report({ ...account, mode: "production", guard: memoryGuard(), fetch }, [register]);
  assert.deepEqual((await other.till.book(sale(1))).due, []);
});
