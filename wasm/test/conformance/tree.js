// The kinds that begin with `tree.`.

import { layout } from "tillseal";

import { fromHex, toHex } from "./bytes.js";

function spell({ name, tag, value }) {
  const field = { name, tag: tag ?? undefined };
  if (value === true) return { ...field, flag: true };
  if (typeof value === "bigint") return { ...field, integer: String(value) };
  if (typeof value === "string") return { ...field, text: value };
  return Array.isArray(value) ? { ...field, group: value.map(spell) } : { ...field, bytes: toHex(value) };
}

function read({ name, tag, flag, integer, text, bytes, group }) {
  const value = flag ?? text ?? group?.map(read) ?? (integer === undefined ? fromHex(bytes) : BigInt(integer));
  return { name, tag, value };
}

export const treeKinds = {
  "tree.round_trip"(input) {
    const fields = layout.decode(input.layout, fromHex(input.bytes)).map(spell);
    let again;
    try {
      again = toHex(layout.encode(input.layout, fields.map(read)));
    } catch (error) {
      again = error.message;
    }
    if (again !== input.bytes) throw new Error(`encoding gives ${again}`);
    return { fields };
  },
  "tree.encode": (input) => ({ bytes: toHex(layout.encode(input.layout, input.fields.map(read))) }),
};
