/** SICCT: the network protocol of card terminals. `layout` reads and writes each of its messages. */

export * from "./client.js";
export type * from "./messages.js";
