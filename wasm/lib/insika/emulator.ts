import type { Card } from "../card.js";
import type * as bridge from "../generated/bridge.js";
import type { FileContent, TimId } from "../values.js";
import { wasm } from "../wasm.js";
import type { LifeCycle } from "./record.js";
import type { Mode } from "./sale.js";

/** What an issuer enters in a new card. By default it is a German one on P-256, for euros and ten years. */
export interface Personalisation {
  /** Such as `2026-12-01`. Its month is the first in which the card books. */
  date: string;
  mode?: Mode;
  tim?: TimId;
  currency?: number;
  country?: number | null;
  /** The transport PIN. The default is `123456`. */
  pin?: string;
  months?: number;
  /** The default is `personalised`, which waits for the PIN. */
  lifeCycle?: LifeCycle;
}

/** A TIM for tests, with real signatures. Its certificate says that it is a test card. */
export class EmulatedTim implements Card {
  readonly #handle: bridge.EmulatedTim;

  private constructor(handle: bridge.EmulatedTim) {
    this.#handle = handle;
  }

  static create(personalisation: Personalisation): EmulatedTim {
    return new EmulatedTim(wasm().EmulatedTim.create(personalisation, crypto.getRandomValues(new Uint8Array(32))));
  }

  static fromJson(json: FileContent): EmulatedTim {
    return new EmulatedTim(wasm().EmulatedTim.restore(json));
  }

  /** Its lasting state, with the key and the PIN unencrypted. */
  toJson(): string {
    return this.#handle.json();
  }

  /** Makes its next transaction or report go wrong. */
  inject(fault: "lose-command" | "lose-answer" | "lose-answer-for-good"): void {
    this.#handle.inject(fault);
  }

  begin(): Uint8Array {
    return this.#handle.begin();
  }

  transmit(command: Uint8Array): Uint8Array {
    return this.#handle.transmit(command);
  }

  end(): void {
    this.#handle.end();
  }
}
