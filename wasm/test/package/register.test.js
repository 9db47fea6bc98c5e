import assert from "node:assert/strict";
import { test } from "node:test";

import { Keys, TillsealError, rksv, verify } from "tillseal";

/** A closed system whose key is in WebCrypto, and which a test can make fail. */
async function openShop() {
  const pair = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, false, ["sign"]);
  const device = { keyId: "U:ATU12345678-K1", publicKey: await crypto.subtle.exportKey("spki", pair.publicKey) };
  const aesKey = rksv.generateAesKey();
  const shop = { aesKey, state: rksv.newState("KASSE-1", aesKey, 12), receipts: [], fault: null };
  const sign = ({ signingInput }) =>
    crypto.subtle.sign({ name: "ECDSA", hash: "SHA-256" }, pair.privateKey, signingInput);
  shop.signers = [{ device, sign: (payload) => (shop.fault ?? sign)(payload) }];
  shop.book = async (request, options) => {
    const booking = await rksv.book(shop, request, options);
    shop.receipts.push(...[...booking.preceding, booking.requested].map((issued) => issued.receipt.jws));
    shop.state = booking.state;
    return booking;
  };
  shop.audit = () => {
    const writer = new rksv.ExportWriter();
    const text = [...shop.receipts.map((jws) => writer.add(jws)), writer.finish()].join("");
    return verify(text, {
      keys: new Keys().addContainer(rksv.keyContainerToJson({ aesKey, entries: [rksv.containerEntry(device)] })),
    });
  };
  await shop.book({ type: "start" });
  return shop;
}

const sale = (normal) => ({ type: "sale", amounts: { normal } });

test("a signer that fails for a while makes an outage, and the export is valid", async () => {
  const shop = await openShop();
  const faults = [
    [() => Promise.reject(new TypeError("fetch failed")), "signer.unreachable", false],
    [() => assert.fail("at once"), "signer.misconfigured", true],
    [() => Promise.reject(new TillsealError("signer.wrong_pin", "", { triesLeft: 2 })), "signer.wrong_pin", true],
    [() => new Uint8Array(71), "signer.misconfigured", true],
    [() => new Uint8Array(64).fill(1), "signer.wrong_certificate", true],
  ];
  for (const [fault, code, isFault] of faults) {
    shop.fault = fault;
    const { requested, failures } = await shop.book(sale(100));
    assert.deepEqual(requested.receipt.printWords, ["Sicherheitseinrichtung ausgefallen"]);
    assert.deepEqual(
      failures.map((failure) => [failure.code, failure.isFault]),
      [[code, isFault]],
    );
  }
  shop.fault = null;
  assert.deepEqual(
    (await shop.book(sale(1n))).preceding.map((issued) => issued.purposes),
    [["collective"]],
  );
  const { report } = await shop.audit();
  assert.deepEqual([report.verdict, report.turnoverCents, report.summary.counts.unsigned], ["valid", 501n, 5]);
});

test("the second signer takes over from the first", async () => {
  const [first, second] = [1, 2].map(() => rksv.softwareSigner(rksv.generateTrialKey()));
  const aesKey = rksv.generateAesKey();
  const signers = [{ device: first.device, sign: () => Promise.reject("down") }, second];
  const { requested } = await rksv.book({ state: rksv.newState("K", aesKey), aesKey, signers }, { type: "start" });
  assert.ok(rksv.isSignedBy(requested.receipt.qr, second.device.certificate));
});

test("amounts beyond 2^53 stay exact", async () => {
  const shop = await openShop();
  await shop.book(sale(2n ** 63n - 1n));
  const { fields } = (await shop.book(sale(2n ** 53n + 1n))).requested.receipt;
  assert.equal(fields.amounts.normal, 9007199254740993n);
  assert.equal(rksv.decryptCounter(shop.aesKey, fields), 2n ** 63n + 2n ** 53n);
  assert.equal(rksv.status(shop.state).totalCents, 2n ** 63n + 2n ** 53n);
});

test("an amount that is misspelt, fractional, rounded or too large is never signed", async () => {
  const shop = await openShop();
  const cases = [
    [{ type: "sale", amounts: { reduced_1: 100 } }, /request\.amounts has no member "reduced_1"/],
    [{ type: "sale", amounts: [100] }, /request\.amounts has no member "0"/],
    [{ type: "sale", amounts: new Map([["normal", 100]]) }, /request\.amounts must be a plain object/],
    [{ type: "sale" }, /request\.amounts must be a plain object/],
    [{ type: "null", amounts: { normal: 1 } }, /amounts must be left out/],
    ...[12.5, 2 ** 53, 2n ** 63n, 2n ** 128n + 5n, NaN, "1250", null].map((cents) => [
      sale(cents),
      /request\.amounts\.normal must be/,
    ]),
    [sale(undefined), /request\.amounts\.normal must be/],
  ];
  for (const [request, message] of cases) await assert.rejects(shop.book(request), { code: "argument.value", message });
  assert.equal(shop.receipts.length, 1);
});

test("a number of the till's own needs a lookup, which may answer by promise", async () => {
  const shop = await openShop();
  const request = { ...sale(5), receiptId: "A-1" };
  await assert.rejects(shop.book(request), { code: "argument.value", message: /its own receipt number/ });
  await assert.rejects(shop.book(request, { isUsed: (id) => id === "A-1" }), /A-1/);
  await assert.rejects(shop.book(request, { isUsed: async (id) => id === "A-1" }), /A-1/);
  await assert.rejects(shop.book(request, { isUsed: async () => {} }), /must be true or false/);
  await assert.rejects(shop.book(request, { isUsed: () => assert.fail("locked") }), /locked/);
  await assert.rejects(shop.book(request, { isUsed: () => Promise.reject(new Error("gone")) }), /gone/);
  assert.equal(shop.receipts.length, 1);
  assert.equal((await shop.book(request, { isUsed: async () => false })).requested.receipt.fields.receiptId, "A-1");
});

test("the register's own numbers pass over those that a lookup by promise knows", async () => {
  const shop = await openShop();
  const { requested } = await shop.book(sale(5), { isUsed: async (id) => ["2", "3"].includes(id) });
  assert.equal(requested.receipt.fields.receiptId, "4");
  await assert.rejects(shop.book(sale(5), { isUsed: () => true }), /numbers in a row/);
});

test("a signer that hangs makes an outage after its time, and the next sales do not wait for it", async (t) => {
  const shop = await openShop();
  const signals = [];
  const [signer] = shop.signers;
  const hangs = (_, signal) => new Promise(() => signals.push(signal));
  shop.signers = [{ ...signer, sign: hangs }];
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const first = shop.book(sale(100));
  while (signals.length === 0) await null;
  t.mock.timers.tick(9_999);
  assert.equal(signals[0].aborted, false);
  t.mock.timers.tick(1);
  for (const { requested, failures } of [await first, await shop.book(sale(100))]) {
    assert.deepEqual([requested.receipt.signature, failures[0].code], [null, "signer.unreachable"]);
  }
  assert.deepEqual([signals.length, signals[0].aborted], [1, true]);

  shop.signers[0].sign = signer.sign;
  await shop.book({ type: "null" });
  assert.notEqual((await shop.book(sale(100))).requested.receipt.signature, null);
  await assert.rejects(shop.book(sale(1), { timeout: "5" }), /options\.timeout/);
});

test("another register's signer is refused, unless the request says that the device is new", async () => {
  const [own, other] = [1, 2].map(() => rksv.softwareSigner(rksv.generateTrialKey()));
  const aesKey = rksv.generateAesKey();
  const { state } = await rksv.book({ state: rksv.newState("K", aesKey), aesKey, signers: [own] }, { type: "start" });
  const register = { state, aesKey, signers: [other] };
  await assert.rejects(rksv.book(register, sale(100)), { code: "register.other_device" });
  const { requested } = await rksv.book(register, { ...sale(100), newDevice: true });
  assert.ok(rksv.isSignedBy(requested.receipt.qr, other.device.certificate));
});

test("a cancellation that raises the turnover must say that it cancels a payout", async () => {
  const shop = await openShop();
  const request = { type: "cancellation", amounts: { normal: 500 } };
  await assert.rejects(shop.book(request), { code: "register.cancellation" });
  await shop.book({ ...request, cancelsPayout: true });
  assert.equal(rksv.status(shop.state).totalCents, 500n);
});

test("the limit for a jump of the clock can be set", async () => {
  const shop = await openShop();
  const later = { now: new Date(Date.now() + 3 * 86_400_000) };
  await assert.rejects(shop.book({ ...sale(1), clockLimitDays: 2 }, later), { code: /^register\.clock/ });
  assert.equal((await shop.book({ ...sale(1), clockLimitDays: 4 }, later)).requested.timeHeld, false);
});

test("a register goes on from an audited export", async () => {
  const shop = await openShop();
  await shop.book(sale(700));
  shop.state = rksv.takeOver(await shop.audit(), shop.aesKey);
  await shop.book({ type: "cancellation", amounts: { normal: -200 } });
  const { report } = await shop.audit();
  assert.deepEqual([report.verdict, report.turnoverCents], ["valid", 500n]);
});
