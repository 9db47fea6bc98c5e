// A stand-in for a SICCT terminal, on loopback.

import { once } from "node:events";
import { connect, createServer } from "node:net";

import { insika } from "tillseal";

export const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
export const [INIT_SESSION, CLOSE_SESSION, REQUEST_ICC] = [0x28, 0x29, 0x12];

/** An envelope of SICCT 6.1.4.2: type, address, sequence number, a reserved byte and the length. */
export function frame(type, addressAndSequence, body) {
  const length = Buffer.alloc(5);
  length.writeUInt32BE(body.length, 1);
  return Buffer.concat([Buffer.of(type), addressAndSequence, length, body]);
}

/** Both ends of a connection to a terminal whose `answer` gets each command's address and APDU. */
export async function terminal(answer) {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const near = connect(server.address().port, "127.0.0.1");
  const [socket] = await once(server, "connection");
  server.close();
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
  return { near, socket };
}

/** The answers of a terminal with a TIM in slot 1. It notes the instructions that the terminal itself gets. */
export function withTim(instructions = []) {
  const tim = insika.EmulatedTim.create({ date: "2025-03-01", lifeCycle: "activated" });
  return (address, apdu) => {
    if (address === 1) return tim.transmit(apdu);
    instructions.push(apdu[1]);
    if (apdu[1] === INIT_SESSION) return hex("69 0b 13 04 75736572 13 00 13 01 41 9000");
    if (apdu[1] !== REQUEST_ICC) return hex("9000");
    const atr = tim.begin();
    return Buffer.concat([hex("5f41"), Buffer.of(atr.length), atr, hex("9001")]);
  };
}
