/** Any INSIKA or SICCT message as a tree of named, typed fields. */

import { wasm } from "./wasm.js";

/** A flag, a number, a text, bytes, or further fields. */
export type Value<Member = Field> = true | bigint | string | Uint8Array | Member[];

export interface Field {
  /** The stable name, in snake case. */
  name: string;
  value: Value;
  /** Its tag, if it is a TLV object. */
  tag: number | null;
  /** The value as people read it, in English. May be empty. */
  meaning: string;
  /** Whether the value may be a PIN, a password or a key. Keep it out of logs. */
  secret: boolean;
}

/** A field to encode. Only one named `unknown` needs its tag. */
export interface FieldInput {
  name: string;
  value: Value<FieldInput> | number;
  tag?: number | null;
}

/** Such as `insika.command` and `sicct.frame`. */
export function names(): string[] {
  return wasm().layout_names();
}

export function decode(layout: string, bytes: Uint8Array): Field[] {
  return wasm().layout_decode(layout, bytes);
}

export function encode(layout: string, fields: readonly FieldInput[]): Uint8Array {
  return wasm().layout_encode(layout, fields);
}
