import assert from "node:assert/strict";
import { createPrivateKey } from "node:crypto";
import { test } from "node:test";
import { inspect } from "node:util";

import * as tillseal from "tillseal";

import { cafe } from "../files.js";
import { account, memoryGuard } from "./shop.js";

const { Audit, Keys, finanzonline, insika, rksv, sicct, verify } = tillseal;
const aesKey = JSON.parse(cafe("keys.json")).base64AESKey;
const privateKey = rksv.generateTrialKey();
const [pin, password] = ["739184", "Quokka7Zebra"];

/** A secret in each way that a log could spell it, without the blanks and commas of a list of bytes. */
function spellings(bytes) {
  const start = bytes.subarray(0, 6);
  return [start.toString("latin1"), start.toString("hex"), start.toString("base64"), start.join("")];
}

const secrets = [
  Buffer.from(aesKey, "base64"),
  Buffer.from(createPrivateKey(privateKey).export({ format: "jwk" }).d, "base64url"),
  Buffer.from(privateKey.split("\n")[1].slice(50)),
  Buffer.from(pin),
  Buffer.from(password),
].flatMap(spellings);

function assertHidden(value, name) {
  const json = JSON.stringify(value, (_, member) => (typeof member === "bigint" ? String(member) : member));
  const shown = inspect(value, { depth: null, showHidden: true, maxArrayLength: null, maxStringLength: null });
  for (const text of [String(value), json, shown]) {
    const plain = text.replace(/"\d+":|[\s,]/g, "");
    for (const secret of secrets) assert.ok(!plain.includes(secret), `${name} shows a secret`);
  }
}

const thrownBy = (call) =>
  Promise.resolve()
    .then(call)
    .then(assert.fail, (error) => error);

test("no class and no result shows a key, a PIN or a password when it is logged", async () => {
  const keys = new Keys().addContainer(cafe("keys.json"));
  const signer = rksv.softwareSigner(privateKey);
  const register = { state: rksv.newState("K", aesKey), aesKey, signers: [signer] };
  const tim = insika.EmulatedTim.create({ date: "2025-03-01", pin });
  const client = new insika.Client(tim);
  const state = await client.connect();
  state.prepare({ type: "activate", pin }, "2025-03-03T09:30");
  const terminal = new sicct.Client({ readable: new ReadableStream(), writable: new WritableStream() });
  const login = thrownBy(() => terminal.run({ type: "init-session", user: "user", password }));
  assertHidden(terminal, "a terminal's client during the login");
  assertHidden(state.toJson(), "a TIM's state with a pending activation");
  await terminal.close();
  const office = new finanzonline.Emulator({ password });
  const service = { ...account, password, mode: "test", guard: memoryGuard(), fetch: office.fetch };
  const updates = [await rksv.book(register, { type: "start" })];
  const update = (change) => void updates.push(change(updates.at(-1).state));
  const outcomes = await finanzonline.report(service, [{ aesKey, devices: [signer.device], update }]);
  assert.equal(outcomes[0].standing, "complete");
  const values = {
    office,
    updates,
    outcomes,
    keys,
    signer,
    tim,
    client,
    state,
    terminal,
    container: rksv.keyContainerFromJson(cafe("keys.json")),
    audit: new Audit({ keys }),
    audited: await verify(cafe("dep-export.json"), { keys }),
    inspection: rksv.inspect(cafe("printed.txt").split("\n")[0], { aesKey }),
    booking: await rksv.book(register, { type: "start" }),
    status: rksv.status(register.state),
    till: new rksv.Till({ store: { state() {}, isUsed() {}, find() {}, commit() {} }, aesKey, signers: [signer] }),
    cardSigner: rksv.cardSigner(tim, signer.device, () => pin, {}),
    writers: [new rksv.ExportWriter(), new insika.ExportWriter()],
    activation: await client.sign(state),
    errors: [
      await login,
      await thrownBy(() => finanzonline.ask({ ...service, password: `${password}!` }, { register: "K" })),
      await thrownBy(() => rksv.newState("K", `${aesKey}!`)),
      await thrownBy(() => rksv.softwareSigner(privateKey.replace("\n", "\n!"))),
      await thrownBy(() => new Keys().addCertificates(aesKey)),
      await thrownBy(() => state.prepare({ type: "activate", pin: `${pin}x`.repeat(9) }, "2025-03-03T09:30")),
    ],
  };
  for (const [name, value] of Object.entries(values)) assertHidden(value, name);

  const exported = [tillseal, finanzonline, rksv, insika, sicct].flatMap(Object.values);
  for (const type of exported.filter((it) => typeof it === "function" && String(it).startsWith("class"))) {
    const isCovered = Object.values(values).some((value) => [value].flat().some((it) => it instanceof type));
    assert.ok(isCovered, `${type.name} is not tested here`);
  }
  assert.throws(() => assertHidden({ key: Buffer.from(aesKey, "base64") }, "a leak"), /shows a secret/);
});

test("a container that hides its AES key still gives it to a copy", () => {
  const container = rksv.keyContainerFromJson(cafe("keys.json"));
  assert.equal(JSON.parse(rksv.keyContainerToJson({ ...container })).base64AESKey, aesKey);
  container.aesKey = null;
  assert.doesNotMatch(rksv.keyContainerToJson(container), /base64AESKey": *"/);
});
