import assert from "node:assert/strict";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { Duplex } from "node:stream";
import { test } from "node:test";

import { insika, sicct } from "tillseal";

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const [INIT_SESSION, CLOSE_SESSION, REQUEST_ICC] = [0x28, 0x29, 0x12];

/** An envelope of SICCT 6.1.4.2: type, address, sequence number, a reserved byte and the length. */
function frame(type, addressAndSequence, body) {
  const length = Buffer.alloc(5);
  length.writeUInt32BE(body.length, 1);
  return Buffer.concat([Buffer.of(type), addressAndSequence, length, body]);
}

/** A client, and a terminal on loopback whose `answer` gets each command's address and APDU. */
async function connected(t, answer, options) {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const client = new sicct.Client(Duplex.toWeb(connect(server.address().port, "127.0.0.1")), options);
  const [socket] = await once(server, "connection");
  let waiting = Buffer.alloc(0);
  socket
    .on("error", () => {})
    .on("data", (bytes) => {
      waiting = Buffer.concat([waiting, bytes]);
      for (
        let end;
        waiting.length >= 10 && waiting.length >= (end = 10 + waiting.readUInt32BE(6));
        waiting = waiting.subarray(end)
      ) {
        const response = answer(waiting.readUInt16BE(1), waiting.subarray(10, end), socket);
        if (response) socket.write(frame(0x83, waiting.subarray(1, 5), response));
      }
    });
  t.after(async () => {
    socket.destroy();
    server.close();
    await client.close();
  });
  return { client, socket };
}

test("a TIM in a slot signs, within a session", async (t) => {
  const tim = insika.EmulatedTim.create({ date: "2025-03-01", lifeCycle: "activated" });
  const instructions = [];
  const { client } = await connected(t, (address, apdu) => {
    if (address === 1) return tim.transmit(apdu);
    instructions.push(apdu[1]);
    if (apdu[1] === INIT_SESSION) return hex("69 0b 13 04 75736572 13 00 13 01 41 9000");
    if (apdu[1] !== REQUEST_ICC) return hex("9000");
    const atr = tim.begin();
    return Buffer.concat([hex("5f41"), Buffer.of(atr.length), atr, hex("9001")]);
  });
  assert.ok((await client.send({ type: "init-session", user: "user", password: "user" })).success);
  const card = new insika.Client(client.card(1));
  const state = await card.connect();
  state.prepare({ type: "report" }, "2025-03-03T20:00");
  assert.ok(insika.isSignedBy(await card.sign(state), state.describe().certificate));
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
  const { slots } = await client.send({ type: "get-status", object: "slots" });
  assert.deepEqual(
    slots.map((slot) => slot.hasCard),
    [false, true],
  );
  for (const attempt of [1, 2])
    await assert.rejects(client.card(1).begin(), { code: "card.not_sent" }, `attempt ${attempt}`);
  socket.write(frame(0x50, hex("0000 fd00"), hex("84 02 0001")));
  const { type, unit } = await event;
  assert.deepEqual([type, unit], ["card_inserted", 1]);
});

test("a command without an answer has an unknown outcome", async (t) => {
  const silent = await connected(t, () => null, { timeout: 30 });
  await assert.rejects(silent.client.sendApdu(1, hex("00a40000")), { code: "card.outcome_unknown" });
  const cut = await connected(t, (_address, _apdu, socket) => void socket.destroy());
  await assert.rejects(cut.client.sendApdu(1, hex("00a40000")), { code: "card.outcome_unknown" });
  await assert.rejects(cut.client.sendApdu(1, hex("00a40000")), { name: "TillsealError" });
});
