import { type Card, converse } from "../card.js";
import type * as bridge from "../generated/bridge.js";
import type { FileContent, Moment, TimId } from "../values.js";
import { wasm } from "../wasm.js";
import type { DailyReport, LifeCycle, SignedRecord } from "./record.js";
import type { Mode, Sale } from "./sale.js";

/** Something to be signed. A deactivation is final. */
export type Order =
  | { type: "sale"; sale: Sale }
  | { type: "data" | "tax-payer" | "time-stamp"; data: Uint8Array }
  | { type: "report"; items?: Uint8Array | null; profile?: string | null }
  | { type: "activate"; pin: string }
  | { type: "deactivate" };

export interface CardStatus {
  lifeCycle: LifeCycle;
  /** Such as `V.2.1.0`. A `T` in front marks a test card. */
  version: string;
  tim: TimId;
  serial: Uint8Array;
  currency: number;
  country: number | null;
  /** The last month in which it books, such as `2036-12`. */
  lastMonth: string;
  lastTransaction: number;
  lastReport: number;
  personalised: string | null;
  activated: string | null;
  deactivated: string | null;
  /** 0 by command, 1 a memory fault, 2 wrong PINs, 3 an internal fault. */
  deactivationCause: number | null;
}

export interface StateInfo {
  tim: TimId;
  version: string;
  certificate: Uint8Array;
  currency: number;
  mode: Mode;
  lastTransaction: number;
  lastReport: number;
  /** Whether an order is on its way, so that {@link Client.recover} must run before the next one. */
  isPending: boolean;
}

/** Ties a till to one TIM. Store it after {@link prepare}, and again with each record. It holds no secret. */
export class State {
  /** @internal */
  readonly handle: bridge.TimState;

  private constructor(json: FileContent) {
    this.handle = new (wasm().TimState)(json);
  }

  /** An order in a stored state can only be recovered, never sent. */
  static fromJson(json: FileContent): State {
    return new State(json);
  }

  toJson(): string {
    return this.handle.json();
  }

  info(): StateInfo {
    return this.handle.info();
  }

  /** Works an order out for the till's time, and notes it. This needs no card. */
  prepare(order: Order, time: Moment): void {
    this.handle.prepare(order, time);
  }
}

/** Talks to a TIM. Calls that overlap take turns. */
export class Client {
  readonly #card: Card;

  constructor(card: Card) {
    this.#card = card;
  }

  status(): Promise<CardStatus> {
    return converse(this.#card, () => wasm().tim_status());
  }

  /** In DER. */
  certificate(): Promise<Uint8Array> {
    return converse(this.#card, () => wasm().tim_certificate());
  }

  /** The unsigned sums, perhaps from one month to another. They replace the answer that {@link recover} may need. */
  sums(time: Moment, span?: { from: string; to: string }): Promise<DailyReport> {
    return converse(this.#card, () => wasm().tim_sums(time, span));
  }

  /** The state of a till that begins with this card, wherever its numbers stand. */
  async connect(): Promise<State> {
    return State.fromJson(await converse<string>(this.#card, () => wasm().tim_connect()));
  }

  /**
   * Has the card sign the order that was just prepared, exactly once, and checks the signature. After
   * an error, the state's `isPending` says whether the card may have signed.
   */
  sign(state: State): Promise<SignedRecord> {
    return converse(this.#card, () => state.handle.sign());
  }

  /** After a crash or an error: the pending order's record if the card signed it. It sends nothing new. */
  recover(state: State): Promise<SignedRecord | null> {
    return converse(this.#card, () => state.handle.recover());
  }

  /** Gives up the numbers that the till has not seen, and any pending order. An audit will report the gap. */
  acceptGap(state: State): Promise<void> {
    return converse(this.#card, () => state.handle.accept_gap());
  }
}
