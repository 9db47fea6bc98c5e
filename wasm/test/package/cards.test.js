import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setImmediate as pause } from "node:timers/promises";

import { Keys, insika, rksv, verify } from "tillseal";

import { fromBase64, toHex } from "../conformance/bytes.js";
import { play } from "../conformance/script.js";
import { root } from "../files.js";

const TIME = "2025-03-03T09:30";
const tea = {
  type: "sale",
  sale: { operator: "Anna", items: [{ name: "Tea", prices: [{ cents: 472, class: "reduced_1", rate: 700 }] }] },
};

/** An emulated TIM that answers late, and notes every call. */
function slowTim(mode = "p256") {
  const tim = insika.EmulatedTim.create({ date: "2025-03-01", lifeCycle: "activated", mode });
  const calls = [];
  const late = (name) => async (command) => {
    calls.push(name);
    await pause();
    if (card.isUnplugged) throw new Error("unplugged");
    const answer = tim[name](command);
    card.isUnplugged = card.unplugsAfter?.(command) ?? false;
    return answer;
  };
  const card = { begin: late("begin"), transmit: late("transmit"), end: late("end") };
  return { tim, card, calls, client: new insika.Client(card) };
}

for (const mode of ["p192", "p256"]) {
  test(`each sale is signed once whatever is lost, and the export is valid, on ${mode}`, async () => {
    const { tim, client } = slowTim(mode);
    const state = await client.connect();
    const writer = new insika.ExportWriter();
    let xml = writer.beginCard(state);
    for (const [order, fault] of [
      [tea],
      [tea, "lose-answer"],
      [tea, "lose-command"],
      [{ type: "report" }, "lose-answer"],
    ]) {
      if (fault) tim.inject(fault);
      state.prepare(order, TIME);
      xml += writer.add(await client.sign(state));
    }
    assert.equal((await client.status()).lastTransaction, 3);
    assert.equal((await client.sums(TIME)).classes[0].turnover, 1416n);
    const rows = [];
    const keys = new Keys().addCertificates(await client.certificate());
    const { report } = await verify(xml + writer.finish(), { keys, onRow: (row) => rows.push(row) });
    assert.equal(report.verdict, "valid");
    assert.deepEqual(
      rows.map((row) => row.reduced1Cents),
      [472n, 472n, 472n, null],
    );
    const [{ standard, reduced1Rate, standardCents, standardRate }, { summary }] = [rows[0], report];
    assert.deepEqual([standard, reduced1Rate, standardCents, standardRate], ["insika", 700, 0n, null]);
    assert.deepEqual(
      [summary.months[0].year, summary.months[0].month, summary.months[0].cents.reduced1],
      [2025, 3, 1416n],
    );
    assert.deepEqual([summary.cards[0].transactions, "outages" in summary], [[1, 3], false]);
  });
}

test("a sale whose answer was lost with the reader is recovered from the stored state", async () => {
  const { card, client } = slowTim();
  const state = await client.connect();
  state.prepare(tea, TIME);
  const stored = state.toJson();
  const { apdu } = insika.encodeSale(tea.sale, TIME, state.info());
  card.unplugsAfter = (sent) => {
    card.isUnplugged = toHex(sent) === toHex(apdu);
    if (card.isUnplugged) throw new Error("unplugged");
  };
  await assert.rejects(client.sign(state), { code: "tim.undecided" });
  assert.ok(state.info().isPending);
  Object.assign(card, { unplugsAfter: null, isUnplugged: false });
  const restarted = insika.State.fromJson(stored);
  assert.equal((await client.recover(restarted)).sequence, 1);
  assert.deepEqual([restarted.info().isPending, (await client.status()).lastTransaction], [false, 1]);
});

test("a till goes on past a booking that it has not seen only after it accepts the gap", async () => {
  const { client } = slowTim();
  const [state, other] = [await client.connect(), await client.connect()];
  for (let count = 0; count < 2; count++) {
    other.prepare(tea, TIME);
    await client.sign(other);
  }
  state.prepare(tea, TIME);
  await assert.rejects(client.sign(state), { kind: "tim" });
  await client.acceptGap(state);
  state.prepare(tea, TIME);
  assert.equal((await client.sign(state)).sequence, (await client.status()).lastTransaction);
  assert.ok(state.info().lastTransaction > 2);
});

test("calls that overlap take turns, and one order is not signed twice", async () => {
  const { calls, client } = slowTim();
  const state = await client.connect();
  state.prepare(tea, TIME);
  const [first, second, status] = await Promise.allSettled([client.sign(state), client.sign(state), client.status()]);
  assert.deepEqual([first.value.sequence, second.reason.code, status.value.lastTransaction], [1, "tim.order", 1]);
  assert.match(calls.join(" "), /^(begin (transmit )+end ?)+$/);
});

test("a signature card gets no PIN unless its record is readable, clear and stored", async () => {
  const { input, expect } = JSON.parse(readFileSync(join(root, "conformance-vectors/rksv/card.json"))).cases.find(
    (it) => it.expect,
  );
  const guards = [
    [{ lock: () => ({ version: 1, state: "refused", triesLeft: 2 }) }, "signer.pin_withheld"],
    [{ lock: () => ({ version: 2, state: "clear" }) }, "signer.misconfigured"],
    [{ lock: () => Promise.reject(new Error("busy")) }, "signer.misconfigured"],
    [{ store: () => Promise.reject(new Error("full")) }, "signer.misconfigured"],
  ];
  const carriesPin = ({ command }) => command.startsWith("0020") && command.length > 10;
  const before = input.script.steps.slice(0, input.script.steps.findIndex(carriesPin));
  const script = { ...input.script, steps: [], answers: [...input.script.answers, ...before] };
  for (const [changes, code] of guards) {
    const guard = { lock: () => null, store() {}, unlock() {}, ...changes };
    const signer = (card) =>
      rksv.cardSigner(card, { certificate: fromBase64(expect.certificate) }, () => input.pin, guard);
    await assert.rejects(
      play(script, (card) => signer(card).sign({ text: input.payload })),
      { code },
    );
  }
});

test("a VAT rate in percent is refused where hundredths are meant", async () => {
  const state = await new insika.Client(
    insika.EmulatedTim.create({ date: "2025-03-01", lifeCycle: "activated" }),
  ).connect();
  const items = [{ name: "Tea", prices: [{ cents: 472, class: "reduced_1", rate: 7 }] }];
  assert.throws(() => state.prepare({ type: "sale", sale: { operator: "Anna", items } }, TIME), { code: "tim.sale" });
  assert.equal(state.info().isPending, false);
});
