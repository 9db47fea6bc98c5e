// A till with its database in memory, as FinanzOnline's client needs it.

import assert from "node:assert/strict";

import { rksv } from "tillseal";

export const account = { tid: "123456789", benid: "webuser", password: "Quokka7Zebra", maker: "ATU87654321" };
const keys = new Map();

export function memoryGuard() {
  const [records, locked] = [new Map(), new Set()];
  return {
    locked,
    lock: (name) => (assert.ok(!locked.has(name)), locked.add(name), records.get(name) ?? null),
    store: (name, record) => void records.set(name, record),
    unlock: (name) => void locked.delete(name),
  };
}

/** A closed system after its start receipt. It books at `clock.now`. */
export async function openShop(clock = {}, id = "KASSE-1", keyName = "K1") {
  if (!keys.has(keyName)) keys.set(keyName, rksv.generateTrialKey());
  const [aesKey, signer] = [rksv.generateAesKey(), rksv.softwareSigner(keys.get(keyName), `U:ATU12345678-${keyName}`)];
  const shop = { aesKey, signers: [signer], devices: [signer.device], state: rksv.newState(id, aesKey), proofs: [] };
  shop.book = async (request) => {
    const booking = await rksv.book(shop, request, { now: clock.now });
    shop.state = booking.state;
    return booking;
  };
  shop.update = async (change) => {
    const { state, proofs } = change(shop.state);
    shop.state = state;
    shop.proofs.push(...proofs);
  };
  shop.start = (await shop.book({ type: "start" })).requested;
  return shop;
}
