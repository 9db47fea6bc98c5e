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
    [() => Promise.reject(new Error("offline")), "signer.unreachable", false],
    [() => assert.fail("at once"), "signer.unreachable", false],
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
    [{ type: "null", amounts: { normal: 1 } }, /request\.amounts must be left out/],
    ...[12.5, 2 ** 53, 2n ** 63n, 2n ** 128n + 5n, NaN, "1250", null].map((cents) => [
      sale(cents),
      /request\.amounts\.normal must be/,
    ]),
    [sale(undefined), /request\.amounts\.normal must be/],
  ];
  for (const [request, message] of cases) await assert.rejects(shop.book(request), { code: "argument.value", message });
  assert.equal(shop.receipts.length, 1);
});

test("a number of the till's own needs a lookup that answers at once", async () => {
  const shop = await openShop();
  const request = { ...sale(5), receiptId: "A-1" };
  await assert.rejects(shop.book(request, { isUsed: (id) => id === "A-1" }), /A-1/);
  await assert.rejects(shop.book(request, { isUsed: async () => true }), { code: "argument.value" });
  await assert.rejects(shop.book(request, { isUsed: () => assert.fail("locked") }), /locked/);
  assert.equal((await shop.book(request, { isUsed: () => false })).requested.receipt.fields.receiptId, "A-1");
});

test("a register goes on from an audited export", async () => {
  const shop = await openShop();
  await shop.book(sale(700));
  shop.state = rksv.takeOver(await shop.audit(), shop.aesKey);
  await shop.book({ type: "cancellation", amounts: { normal: -200 } });
  const { report } = await shop.audit();
  assert.deepEqual([report.verdict, report.turnoverCents], ["valid", 500n]);
});
