// What the guide's examples declare as given.

import { terminal, withTim } from "./terminal.js";

const pair = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, false, ["sign"]);
const { near, socket } = await terminal(withTim());
// An example that does not use the terminal must still end.
for (const end of [near, socket]) end.unref();

Object.assign(globalThis, {
  privateKey: pair.privateKey,
  publicKey: new Uint8Array(await crypto.subtle.exportKey("spki", pair.publicKey)),
  socket: near,
});
