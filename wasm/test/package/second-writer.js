// Another program on the same database. It books the given request ids, and answers with their receipts.

import { once } from "node:events";

import Database from "better-sqlite3";
import { rksv } from "tillseal";

import { sqliteStore } from "./guide.js";

const [{ file, aesKey, key, ids }] = await once(process, "message");
const till = new rksv.Till({ store: sqliteStore(new Database(file)), aesKey, signers: [rksv.softwareSigner(key)] });
process.send("ready");
await once(process, "message");
const receipts = {};
for (const requestId of ids) {
  const { requested } = await till.book({ type: "sale", amounts: { normal: 100 } }, { requestId });
  receipts[requestId] = requested.receipt.jws;
}
process.send(receipts, () => process.disconnect());
