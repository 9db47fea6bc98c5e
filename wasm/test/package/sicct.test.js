import assert from "node:assert/strict";
import { Duplex } from "node:stream";
import { test } from "node:test";

import { insika, sicct } from "tillseal";

import { CLOSE_SESSION, INIT_SESSION, REQUEST_ICC, frame, hex, terminal, withTim } from "./terminal.js";

async function connected(t, answer, options) {
  const { near, socket } = await terminal(answer);
  const client = new sicct.Client(Duplex.toWeb(near), options);
  t.after(async () => {
    socket.destroy();
    await client.close();
  });
  return { client, socket };
}

test("a TIM in a slot signs, within a session", async (t) => {
  const instructions = [];
  const { client } = await connected(t, withTim(instructions));
  assert.ok((await client.run({ type: "init-session", user: "user", password: "user" })).isSuccess);
  const card = new insika.Client(client.slot(1));
  const state = await card.connect();
  state.prepare({ type: "report" }, "2025-03-03T20:00");
  assert.ok(insika.isSignedBy(await card.sign(state), state.info().certificate));
  await client.close();
  assert.deepEqual(instructions, [INIT_SESSION, REQUEST_ICC, 0x15, REQUEST_ICC, 0x15, CLOSE_SESSION]);
});

test("slots and events are read, and an empty slot is no card", async (t) => {
  let onEvent;
  const event = new Promise((resolve) => (onEvent = resolve));
  const { client, socket } = await connected(
    t,
    (_, apdu) => hex(apdu[1] === REQUEST_ICC ? "6200" : "80 02 00 15 9000"),
    { onEvent },
  );
  const { slots } = await client.run({ type: "get-status", object: "slots" });
  assert.deepEqual(
    slots.map((slot) => slot.hasCard),
    [false, true],
  );
  for (const attempt of [1, 2])
    await assert.rejects(client.slot(1).begin(), { code: "card.not_sent" }, `attempt ${attempt}`);
  socket.write(frame(0x50, hex("0000 fd00"), hex("84 02 0001")));
  const { type, unit } = await event;
  assert.deepEqual([type, unit], ["card_inserted", 1]);
});

test("a command without an answer has an unknown outcome", async (t) => {
  const silent = await connected(t, () => null, { timeout: 30 });
  await assert.rejects(silent.client.send(1, hex("00a40000")), { code: "card.outcome_unknown" });
  const cut = await connected(t, (_address, _apdu, socket) => void socket.destroy());
  await assert.rejects(cut.client.send(1, hex("00a40000")), { code: "card.outcome_unknown" });
  await assert.rejects(cut.client.send(1, hex("00a40000")), { name: "TillsealError" });
});
