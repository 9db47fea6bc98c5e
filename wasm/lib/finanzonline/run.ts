/** One login: the guard round it, and the posting of its requests. */

import { limit } from "../deadline.js";
import { TillsealError } from "../error.js";
import type * as bridge from "../generated/bridge.js";
import type { PinGuard, PinRecord } from "../rksv/signers.js";
import { wasm } from "../wasm.js";

/** FinanzOnline keeps what it is told in test mode apart, and that meets no duty. */
export type Mode = "test" | "production";

/** Who logs in, and how FinanzOnline is reached. */
export interface Service {
  /** The participant (Teilnehmer-Identifikation). */
  tid: string;
  /** A web service user (Benutzer-Identifikation). The personal login does not work. */
  benid: string;
  password: string;
  /** The VAT id of whoever makes the till's software. */
  maker: string;
  mode: Mode;
  /** It is locked for the whole run, and keeps a refused password from being sent again. */
  guard: PinGuard;
  /** What stands before `/fonws/`. `http://` is accepted for loopback only. */
  url?: string;
  /** By default the global one. It must not repeat a request, and must keep the body out of logs. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** Milliseconds to wait for each answer. By default 20,000. */
  timeout?: number;
}

/** @internal */
export interface Message {
  path: string;
  headers: [string, string][];
  body: string;
}

type Delivery = { status: number; body: ArrayBuffer } | { lost: string };

/** @internal It posts a message, and gives what `read` makes of the answer. */
export type Post = <T>(message: Message, read: (delivery: Delivery) => T) => Promise<T>;

const TIMEOUT = 20_000;

/** @internal */
export async function withLogin<T>(
  service: Service,
  options: object,
  work: (run: bridge.ReportingRun, post: Post) => Promise<T>,
): Promise<T> {
  const run = new (wasm().ReportingRun)(service, options);
  try {
    const base = baseOf(service.url ?? wasm().finanzonline_address());
    const [guard, deliver, name] = [guardOf(service), deliverer(service, base), `finanzonline ${base} ${run.mark()}`];
    const store = async (record: unknown): Promise<void> => {
      if (record) await guard.store(name, record as PinRecord);
    };
    const post: Post = async (message, read) => {
      try {
        return read(await deliver(message));
      } finally {
        // The refusal matters more to the user than a failure to mark it.
        await store(run.refusal()).catch(() => undefined);
      }
    };
    const record = await guard.lock(name);
    try {
      await store(run.heed_guard(record));
      return await work(run, post);
    } finally {
      const logout = run.logout() as Message | null;
      if (logout) await deliver(logout);
      await guard.unlock(name);
    }
  } finally {
    run.free();
  }
}

function guardOf({ guard }: Partial<Service>): PinGuard {
  if (guard && "lock" in guard && "store" in guard && "unlock" in guard) return guard;
  throw new TillsealError("argument.value", "service.guard must have lock, store and unlock.");
}

function baseOf(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : null;
  const isBare = url && url.href === url.origin + url.pathname;
  wasm().check_finanzonline_address(isBare ? url.protocol.slice(0, -1) : "", url?.hostname ?? "");
  return String(url).replace(/\/+$/, "");
}

function deliverer(
  { fetch: send = fetch, timeout = TIMEOUT }: Service,
  base: string,
): (it: Message) => Promise<Delivery> {
  const inTime = limit("service.timeout", timeout);
  return ({ path, headers, body }) =>
    inTime(async (signal) => {
      // A redirect would take the password or the AES key elsewhere.
      const response = await send(base + path, { method: "POST", headers, body, redirect: "manual", signal });
      return { status: response.status, body: await response.arrayBuffer() };
    }).catch((error: unknown) => ({ lost: reasonOf(error) }));
}

/** @internal Node's `fetch` gives the real reason as the cause. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.cause instanceof Error ? `${error.message}: ${error.cause.message}` : error.message;
}
