/** What a register and its owner have to do. */

import type { Language } from "../error.js";
import type { LocalTime } from "../values.js";
import { wasm } from "../wasm.js";
import type { RegisterState } from "./register.js";

export interface Duty {
  /** Its kind, such as `check-yearly-receipt`. */
  code: string;
  /** The code, and what tells it from others of its kind, as in `check-yearly-receipt/2026`. */
  name: string;
  /** What is to be done, and by when. */
  message: string;
  /** The last second in which it can be met in time. */
  deadline: LocalTime | null;
  isLate: boolean;
  /** Whether the owner must act. Otherwise a receipt of the register meets it. */
  isOwners: boolean;
  /** The return code with which FinanzOnline has last refused it. */
  refusal: string | null;
}

export interface RegisterStatus {
  registerId: string;
  aesKeyChecksum: string;
  receipts: number;
  /** The turnover counter. */
  totalCents: bigint;
  lastTime: LocalTime | null;
  outageSince: LocalTime | null;
  /** Whether it has made its closing receipt. */
  isClosed: boolean;
  /** It began with a test certificate, and so cannot be registered. */
  isTrial: boolean;
  /** What the register or its owner must do. */
  due: Duty[];
  /** The next quarterly copy to another medium, even if that is not due yet. */
  nextCopy: Duty | null;
}

export function status(state: RegisterState, options: { now?: Date; language?: Language } = {}): RegisterStatus {
  return wasm().register_status(state, options);
}

/** The state after the owner has met the duty with this name by hand. */
export function settle(state: RegisterState, name: string, now?: Date): RegisterState {
  return wasm().settle(state, name, now);
}

/** As `settle`, for a yearly check or an outage that is the owner's only duty. It fails if there are others. */
export function acknowledge(state: RegisterState, now?: Date): RegisterState {
  return wasm().acknowledge(state, now);
}

/** The state after a certificate was replaced, so that it never signs again. */
export function retire(state: RegisterState, serial: string, now?: Date): RegisterState {
  return wasm().retire(state, serial, now);
}

/** Gives a state one of its own receipts, in any form, which FinanzOnline needs and the state lacks. */
export function recall(state: RegisterState, receipt: string, now?: Date): RegisterState {
  return wasm().recall(state, receipt, now);
}
