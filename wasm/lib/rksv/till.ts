import { inTurn } from "../card.js";
import { signerDeadline } from "../deadline.js";
import type * as bridge from "../generated/bridge.js";
import { wasm } from "../wasm.js";
import type { Duty } from "./duties.js";
import type { BookOptions, Booking, Register, RegisterState, Request } from "./register.js";
import type { Device } from "./signers.js";

/** One row of your table of receipts. */
export interface StoredReceipt {
  /** Its place in the chain, from 1. */
  position: number;
  receiptId: string;
  jws: string;
  /** The duties that it meets, with blanks between them. */
  purposes: string;
  /** A null receipt that had to come first has the request's id too. */
  requestId: string | null;
}

/** Your database, which holds one register's state and its receipts. It must not call the till. */
export interface Store {
  /** The state that was committed last. Null before the first commit. */
  state(): RegisterState | null | Promise<RegisterState | null>;
  /** Whether a receipt has this number. */
  isUsed(receiptId: string): boolean | Promise<boolean>;
  /** The receipts with this request id, in any order. */
  find(requestId: string): readonly StoredReceipt[] | Promise<readonly StoredReceipt[]>;
  /**
   * Adds the receipts and replaces the state in one transaction that survives a power cut, if the
   * state is still `previous`. Otherwise it changes nothing, and answers false.
   */
  commit(previous: RegisterState | null, next: RegisterState, receipts: StoredReceipt[]): boolean | Promise<boolean>;
}

export interface TillSetup extends Omit<Register, "state">, Pick<BookOptions, "timeout"> {
  store: Store;
  /** Devices that signed earlier, whose keys an export and a replay need. */
  retired?: readonly Device[];
}

export type TillOptions = Pick<BookOptions, "now" | "language">;

/** Receipts that are stored, and may be printed. */
export interface Booked extends Omit<Booking, "state"> {
  /** What the register or its owner must do now. */
  due: Omit<Duty, "refusal">[];
  /** It was made by an earlier call with this request id. */
  repeated: boolean;
}

/** A register on your database. Calls that overlap take turns, and other programs may share the database. */
export class Till {
  readonly #handle: bridge.Till;
  readonly #store: Store;

  constructor(setup: TillSetup) {
    this.#handle = new (wasm().Till)(setup, signerDeadline("setup.timeout", Object(setup).timeout));
    this.#store = setup.store;
  }

  /** Makes and stores the start receipt. It refuses a database that holds a register. */
  async start(registerId: string, options: TillOptions & { counterBytes?: number } = {}): Promise<Booked> {
    return inTurn(this.#store, this.#handle.start(registerId, options));
  }

  /** In place of {@link start}: stores the state of a running register, such as that of `takeOver`. */
  async adopt(state: RegisterState): Promise<void> {
    return inTurn(this.#store, this.#handle.adopt(state));
  }

  /** Makes a receipt and stores it. With a `requestId` that is stored, it gives the earlier receipt. */
  async book(request: Request, options: TillOptions & { requestId?: string } = {}): Promise<Booked> {
    return inTurn(this.#store, this.#handle.book(request, options));
  }

  /** What was stored for a request id. It books nothing. */
  async lookUp(requestId: string, options: TillOptions = {}): Promise<Booked | null> {
    return inTurn(this.#store, this.#handle.look_up(requestId, options));
  }

  /** The stored state, for `status`. */
  state(): Promise<RegisterState> {
    return inTurn(this.#store, this.#handle.state());
  }

  /** Stores what `change` makes of the state, as with `settle`. It is called again if another program was faster. */
  async update(change: (state: RegisterState) => RegisterState): Promise<void> {
    return inTurn(this.#store, this.#handle.update(change));
  }

  /** After a restore: stores the receipts that were made since, in order, and begins a new series of numbers. */
  async replay(receipts: readonly string[]): Promise<void> {
    return inTurn(this.#store, this.#handle.replay(receipts));
  }

  /** The pieces of the export (DEP), from the `jws` of every stored receipt in the order of `position`. */
  async *export(receipts: Iterable<string> | AsyncIterable<string>): AsyncGenerator<string> {
    const exporter = this.#handle.exporter();
    for await (const jws of receipts) yield exporter.add(jws);
    yield exporter.finish();
  }

  /** The key container that goes with the export, as JSON. It holds the AES key. */
  keyContainer(): string {
    return this.#handle.key_container();
  }
}
