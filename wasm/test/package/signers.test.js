// What the app's own signer means by what it returns or throws.

import assert from "node:assert/strict";
import { sign } from "node:crypto";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { connect } from "node:net";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { TillsealError, rksv } from "tillseal";

const [aesKey, key] = [rksv.generateAesKey(), rksv.generateTrialKey()];
const { device, ...own } = rksv.softwareSigner(key);
const book = (state, sign, request, options) =>
  rksv.book({ state, aesKey, signers: [{ device, sign }] }, request, options);
const { state } = await book(rksv.newState("K", aesKey), own.sign, { type: "start" });
const sell = (sign, options) => book(state, sign, { type: "sale", amounts: { normal: 100 } }, options);

async function assertOutage(sign, code, isFault) {
  const { requested, failures } = await sell(sign);
  assert.deepEqual(requested.receipt.printWords, ["Sicherheitseinrichtung ausgefallen"], String(sign));
  assert.deepEqual([failures.length, failures[0].code, failures[0].isFault], [1, code, isFault], String(sign));
}

test("a signature in DER is accepted", async () => {
  const { requested, failures } = await sell(({ signingInput }) => sign("sha256", signingInput, key));
  assert.deepEqual(failures, []);
  assert.ok(rksv.isSignedBy(requested.receipt.qr, device.certificate));
});

test("a failed connection, an abort and a time-out are an outage that may pass", async (t) => {
  const server = createServer((request, response) => {
    if (request.url === "/hang-up") request.socket.destroy();
    if (request.url === "/cut") response.writeHead(200, { "content-length": 64 }).write("x", () => response.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  const signers = [
    () => fetch(`${url}/hang-up`),
    async () => (await fetch(`${url}/cut`)).arrayBuffer(),
    () => fetch(`${url}/silent`, { signal: AbortSignal.timeout(10) }),
    () => fetch(`${url}/hang-up`).catch((cause) => Promise.reject(new Error("no HSM", { cause }))),
    () => sleep(1000, null, { signal: AbortSignal.abort() }),
    () => once(connect(`${import.meta.dirname}/no-such-socket`), "connect"),
    () => readFile(import.meta.dirname),
    () => Promise.reject(new TillsealError("signer.unreachable", "HTTP 503")),
    ...["Failed to fetch", "NetworkError when attempting to fetch resource.", "Load failed"].map(
      (words) => () => Promise.reject(new TypeError(words)),
    ),
  ];
  for (const signer of signers) await assertOutage(signer, "signer.unreachable", false);
});

test("a bug makes an outage receipt too, and is a fault that names it", async () => {
  const circular = new Error("again");
  circular.cause = circular;
  const signers = [
    (payload) => payload.missing.length,
    () => sign("sha256", 7, key),
    () => fetch("not an address"),
    () => Promise.reject(new Error("offline")),
    () => Promise.reject(circular),
    () => Promise.reject("text"),
    () => Promise.reject(),
    () => undefined,
    () => "MEUCIQ==",
    () => new Uint8Array(71),
  ];
  for (const signer of signers) await assertOutage(signer, "signer.misconfigured", true);
  const { failures } = await sell(signers[0], { language: "de" });
  assert.match(failures[0].message, /Cannot read properties of undefined/);
});
