/** Keeps a signer that hangs from holding up the till. */

import { TillsealError } from "../error.js";
import type { Payload, Signer } from "./signers.js";

/** For how many time-outs sales pass over a signer that missed one, unless it signs in the meantime. */
const PAUSE = 3;

/** Until when, by `performance.now()`. */
const hanging = new WeakMap<Signer, number>();

/** @internal With `mayPassOver`, a signer that is known to hang fails at once. */
export function signInTime(
  signer: Signer,
  payload: Payload,
  timeout: number,
  mayPassOver: boolean,
): Promise<Uint8Array | ArrayBuffer> {
  const late = (): Error => new TillsealError("signer.unreachable", `no answer within ${timeout} ms`);
  if (mayPassOver && performance.now() < (hanging.get(signer) ?? 0)) return Promise.reject(late());
  const overdue = new AbortController();
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      hanging.set(signer, performance.now() + PAUSE * timeout);
      reject(late());
      overdue.abort(late());
    }, timeout);
    const signing = async (): Promise<void> => {
      const signature = await signer.sign(payload, overdue.signal);
      hanging.delete(signer);
      resolve(signature);
    };
    void signing()
      .catch(reject)
      .finally(() => clearTimeout(timer));
  });
}
