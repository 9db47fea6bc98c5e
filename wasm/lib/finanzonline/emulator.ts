import type * as bridge from "../generated/bridge.js";
import type { FileContent } from "../values.js";
import { wasm } from "../wasm.js";

/** Something that goes wrong with one request. After `lose-answer` and `bad-gateway` it has taken effect. */
export type Mishap = "lose-request" | "lose-answer" | "bad-gateway" | "maintenance" | "end-sessions";

export interface EmulatorOptions {
  /** Without it any password is taken. The third wrong one locks the user. */
  password?: string;
  /** Those of the devices. Without one, the check of a receipt leaves out its signature. */
  certificates?: readonly FileContent[];
  /** In production mode its answers settle a state's real duties, so it refuses that mode by default. */
  allowProduction?: boolean;
  /** Its clock. */
  now?: () => Date;
}

/** A stand-in for FinanzOnline, in memory. It is no proof of what the real service does. */
export class Emulator {
  readonly #handle: bridge.EmulatedFinanzOnline;
  readonly #now: EmulatorOptions["now"];

  constructor(options: EmulatorOptions = {}) {
    this.#handle = new (wasm().EmulatedFinanzOnline)(options);
    this.#now = options.now;
  }

  /** Each of the next requests meets the next of these, where null is no mishap. */
  arm(mishaps: readonly (Mishap | null)[]): void {
    this.#handle.arm(mishaps);
  }

  /** Takes the place of `fetch` in a `Service`, and opens no connection. */
  readonly fetch = async (url: string, init: RequestInit): Promise<Response> => {
    const [path, body] = [new URL(url).pathname, new Uint8Array(await new Response(init.body).arrayBuffer())];
    const answer = this.#handle.answer(path, body, this.#now?.()) as { status: number; body: BodyInit } | null;
    if (!answer) throw new TypeError("the emulator lost the request or its answer");
    return new Response(answer.body, { status: answer.status });
  };
}
