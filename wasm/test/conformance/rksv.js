// The kinds that begin with `rksv.`.

import { TillsealError, rksv } from "tillseal";

import { audit } from "./audit.js";
import { fromBase64, fromHex, toBase64, toHex } from "./bytes.js";
import { play } from "./script.js";

const RATES = ["normal", "reduced1", "reduced2", "zero", "special"];

const ids = (input) => ({ registerId: input.register_id, receiptId: input.receipt_id });
const readAmounts = (input) => Object.fromEntries(RATES.map((rate, index) => [rate, BigInt(input.amounts[index])]));

function readFields(input) {
  const { algorithm, time, counter, serial, chain } = input;
  return { ...ids(input), algorithm, time, amounts: readAmounts(input), counter, serial, chain };
}

function spellFields({ registerId, receiptId, amounts, ...rest }) {
  return { ...rest, register_id: registerId, receipt_id: receiptId, amounts: RATES.map((rate) => amounts[rate]) };
}

const certificates = (convert, { certificate, issuers }) => ({
  certificate: convert(certificate),
  issuers: issuers.map(convert),
});
const json = (text) => ({ json: JSON.parse(text) });

async function signWithCard(card, input) {
  let record = null;
  const guard = { lock: () => record, store: (_, next) => void (record = next), unlock() {} };
  const device = await rksv.identifyCard(card);
  const signature = await rksv.cardSigner(card, device, () => input.pin, guard).sign({ text: input.payload });
  return { certificate: toBase64(device.certificate), signature: toHex(signature) };
}

async function runRegister({ steps }) {
  const [aesKey, signer] = [rksv.generateAesKey(), rksv.softwareSigner(rksv.generateTrialKey(), "U:ATU12345678-K1")];
  const down = { device: signer.device, sign: () => Promise.reject(new TillsealError("signer.unreachable", "down")) };
  const [used, results] = [new Set(), []];
  let state = rksv.newState("KASSE-1", aesKey, 8);
  for (const step of steps) {
    const request = {
      type: step.request,
      ...(["sale", "cancellation", "training"].includes(step.request) && { amounts: readAmounts(step) }),
      receiptId: step.receipt_id ?? undefined,
      cancelsPayout: step.cancels_payout,
      clock: step.clock,
      clockLimitDays: step.clock_limit_days ?? undefined,
    };
    const options = { now: new Date(1000 * step.now), isUsed: async (number) => used.has(number) };
    try {
      const booking = await rksv.book({ state, aesKey, signers: [step.signs ? signer : down] }, request, options);
      const receipts = [...booking.preceding, booking.requested].map(({ receipt: { fields, signature } }) => ({
        number: fields.receiptId,
        time: fields.time,
        signed: signature !== null,
      }));
      for (const { number } of receipts) used.add(number);
      results.push(receipts);
      state = booking.state;
    } catch (error) {
      if (!(error instanceof TillsealError)) throw error;
      results.push(error.code);
    }
  }
  return { results, total_cents: rksv.status(state).totalCents };
}

export const rksvKinds = {
  "rksv.algorithm_id": (input) => {
    const { country, provider, isClosed } = rksv.parseAlgorithmId(input.text);
    return { country, provider, closed: isClosed };
  },
  "rksv.payload.encode": (input) => ({ payload: rksv.encodePayload(readFields(input)) }),
  "rksv.payload.decode": (input) => spellFields(rksv.parsePayload(input.payload)),
  "rksv.receipt_json.encode": (input) => json(rksv.fieldsToJson(readFields(input))),
  "rksv.receipt_json.decode": (input) => spellFields(rksv.fieldsFromJson(input.algorithm, input.json)),
  "rksv.receipt.encode"(input) {
    const { jws, qr, ocr } = rksv.makeReceipt(input.payload, fromHex(input.signature));
    return { jws, qr, ocr };
  },
  "rksv.receipt.decode"(input) {
    const { receipt, form } = rksv.readReceipt(input.text);
    return { form, payload: receipt.payload, signature: toHex(receipt.signature), kind: receipt.kind };
  },
  "rksv.signature": (input) => ({ valid: rksv.isSignedBy(input.text, fromBase64(input.public_key)) }),
  "rksv.chain_value": (input) => ({
    chain:
      typeof input.previous === "string"
        ? rksv.nextChainValue(input.previous)
        : rksv.startChainValue(input.register_id),
  }),
  "rksv.counter.encrypt": (input) => ({
    counter: rksv.encryptCounter(input.key, ids(input), BigInt(input.cents), input.bytes),
  }),
  "rksv.counter.decrypt": (input) => ({
    cents: rksv.decryptCounter(input.key, { ...ids(input), counter: input.counter }),
  }),
  "rksv.aes_key_checksum": (input) => ({ checksum: rksv.aesKeyChecksum(input.key) }),
  "rksv.link_hash": (input) => ({ hash: rksv.readReceipt(input.qr).receipt.linkHash }),
  "rksv.handover.encode": (input) =>
    json(rksv.handoverToJson({ receipt: input.jws, ...certificates(fromBase64, input) })),
  "rksv.handover.decode"(input) {
    const handover = rksv.handoverFromJson(input.json);
    return { jws: handover.receipt, ...certificates(toBase64, handover) };
  },
  "rksv.export.encode": (input) =>
    json(rksv.exportToJson(input.groups.map((group) => ({ ...group, ...certificates(fromBase64, group) })))),
  "rksv.export.decode": (input) => ({
    groups: rksv.exportFromJson(input.json).map((group) => ({ ...group, ...certificates(toBase64, group) })),
  }),
  "rksv.key_container.encode"(input) {
    const entries = input.entries.map(({ id, type, der }) => ({
      id,
      isCertificate: type === "certificate",
      der: fromBase64(der),
    }));
    return json(rksv.keyContainerToJson({ aesKey: input.aes_key, entries }));
  },
  "rksv.key_container.decode"(input) {
    const { aesKey, entries } = rksv.keyContainerFromJson(input.json);
    return {
      aes_key: aesKey,
      entries: entries.map(({ id, isCertificate, der }) => ({
        id,
        type: isCertificate ? "certificate" : "public_key",
        der: toBase64(der),
      })),
    };
  },
  "rksv.audit": audit,
  "rksv.register": runRegister,
  "rksv.card": (input) => play(input.script, (card) => signWithCard(card, input)),
};
