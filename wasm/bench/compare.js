// Compares the module's verdict on each signature with that of Node's OpenSSL. Half of the signatures
// are changed. The argument is the number of exports, each with 100,000 receipts and a key of its own.

import assert from "node:assert/strict";
import { verify as opensslVerify, randomInt } from "node:crypto";

import { Keys, rksv, verify } from "tillseal";

import { OPENING, SampleTill } from "../tools/sample-till.js";

const RECEIPTS = 100_000;
/** Of P-256 (FIPS 186-4, D.1.2.3). */
const ORDER = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;

/** Changes r or s. Of all the changes, only the opposite of s is still good. @param {Buffer} signature */
function change(signature) {
  const start = 32 * randomInt(2);
  const value = BigInt(`0x${signature.toString("hex", start, start + 32)}`);
  const flipped = value ^ (1n << BigInt(randomInt(256)));
  const changed = [0n, ORDER][randomInt(40)] ?? (randomInt(4) === 0 ? ORDER - value : flipped);
  signature.write(changed.toString(16).padStart(64, "0"), start, "hex");
}

const counts = { good: 0, bad: 0 };
for (let left = Number(process.argv[2] ?? 10); left > 0; left -= 1) {
  const till = new SampleTill(rksv.generateTrialKey(OPENING)).sellUntil(RECEIPTS);
  const key = { key: till.certificate.publicKey, dsaEncoding: /** @type {const} */ ("ieee-p1363") };
  /** @type {("good" | "bad")[]} */
  const expected = [];
  const receipts = till.receipts.map((jws) => {
    const signed = jws.slice(0, jws.lastIndexOf("."));
    const signature = Buffer.from(jws.slice(signed.length + 1), "base64url");
    if (randomInt(2) === 0) change(signature);
    expected.push(opensslVerify("sha256", Buffer.from(signed), key, signature) ? "good" : "bad");
    return `${signed}.${signature.toString("base64url")}`;
  });
  /** @type {string[]} */
  const found = [];
  await verify(till.exportJson(receipts), {
    keys: new Keys().addContainer(till.containerJson()),
    onRow: (row) => void found.push(row.signature),
  });
  expected.forEach((verdict, index) => {
    assert.equal(found[index], verdict, `${receipts[index]} under ${till.certificate.toString()}`);
    counts[verdict] += 1;
  });
  console.log(`The verdicts agree on ${counts.good} good and ${counts.bad} bad signatures.`);
}
