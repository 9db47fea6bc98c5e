/** Keeps a signer or a service that hangs from holding up the till. */

import { TillsealError } from "./error.js";
import type { Payload, Signer } from "./rksv/signers.js";

const SIGNER_TIMEOUT = 10_000;
/** For how many time-outs sales pass over a signer that missed one, unless it signs in the meantime. */
const PAUSE = 3;

/** Until when, by `performance.now()`. */
const hanging = new WeakMap<Signer, number>();

const late = (timeout: number): Error => new DOMException(`no answer within ${timeout} ms`, "TimeoutError");

/** @internal Gives a function that rejects, and aborts its work's signal, once the time is up. */
export function limit(name: string, timeout: number): <T>(work: (signal: AbortSignal) => Promise<T>) => Promise<T> {
  if (!(typeof timeout === "number" && timeout > 0 && timeout < 2 ** 31)) {
    throw new TillsealError("argument.value", `${name} must be a number of milliseconds above 0.`);
  }
  return (work) =>
    new Promise((resolve, reject) => {
      const overdue = new AbortController();
      const timer = setTimeout(() => {
        reject(late(timeout));
        overdue.abort(late(timeout));
      }, timeout);
      void work(overdue.signal)
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
}

/** @internal What the module calls in order to reach a signer. */
export function signerDeadline(name: string, timeout = SIGNER_TIMEOUT): object {
  const inTime = limit(name, timeout);
  const sign = (signer: Signer, payload: Payload, isSale: boolean): Promise<unknown> =>
    inTime(async (signal) => {
      if (isSale && performance.now() < (hanging.get(signer) ?? 0)) throw late(timeout);
      signal.addEventListener("abort", () => hanging.set(signer, performance.now() + PAUSE * timeout));
      const signature = await signer.sign(payload, signal);
      hanging.delete(signer);
      return signature;
    });
  return { sign };
}
