import type { Audited } from "../audit.js";
import { signerDeadline } from "../deadline.js";
import type { Language } from "../error.js";
import { wasm } from "../wasm.js";
import type { ContainerEntry } from "./container.js";
import type { AmountsInput, Receipt } from "./receipt.js";
import type { Device, Signer } from "./signers.js";

/** A register between two bookings: a kilobyte or two of versioned JSON, without any secret. */
export type RegisterState = string;

export interface Register {
  /** What the last booking gave. */
  state: RegisterState;
  /** In base64. */
  aesKey: string;
  /** They are tried in this order. */
  signers: readonly Signer[];
}

/** A receipt to be made. A cancellation's amounts are added as they are, so those that take back a sale are negative. */
export type Request = (
  | { type: "sale" | "cancellation" | "training"; amounts: AmountsInput }
  | { type: "start" | "null" | "monthly" | "yearly" | "closing" }
) & {
  /** The till's own number. Without one the register numbers the receipt. */
  receiptId?: string;
  /** The serial or key id of the device to try first. */
  device?: string;
  /** The register has changed all its devices. Without this, signers that it has never booked with are refused. */
  newDevice?: boolean;
  /** The cancellation takes back a payout. Without this, one that raises the turnover is refused. */
  cancelsPayout?: boolean;
  /** After how many days without a receipt the clock counts as having jumped. By default 45. */
  clockLimitDays?: number;
  /** After a jump of the clock: refuse (the default), believe it, or keep the last receipt's time. */
  clock?: "check" | "confirm" | "hold";
  /** Issue a null receipt even if no device signs it. The ministry's verifier fails that. */
  allowUnsignedNull?: boolean;
};

export interface BookOptions {
  /** The default is the clock's time. */
  now?: Date;
  /** Whether the register has a receipt with this number. A request that brings its own is refused without it. */
  isUsed?: (receiptId: string) => boolean | Promise<boolean>;
  /** Milliseconds that a signer may take before it counts as down. By default 10,000. */
  timeout?: number;
  /** Of the failures' messages. */
  language?: Language;
}

export interface Issued {
  receipt: Receipt;
  /** The duties that it meets. */
  purposes: ("start" | "collective" | "monthly" | "yearly" | "closing")[];
  /** The clock was behind or wrong, so it has the time of the receipt before. */
  timeHeld: boolean;
}

export interface Booking {
  /** Null receipts that had to come first. */
  preceding: Issued[];
  requested: Issued;
  /** The devices that did not sign, even if another did. With `isFault`, someone must act. */
  failures: { device: string; code: string; isFault: boolean; message: string }[];
  /** For the next booking. */
  state: RegisterState;
}

/** A register before its start receipt. Its counter has 5 to 16 bytes, by default 8. */
export function newState(registerId: string, aesKey: string, counterBytes?: number): RegisterState {
  return wasm().new_state(registerId, aesKey, counterBytes);
}

/**
 * Makes a receipt. If no signer signs a sale, it is an outage receipt.
 *
 * Store the receipts and the state in one transaction before you print, and book one at a time, each
 * from the state that the last one stored. A `Till` does that for you.
 */
export async function book(register: Register, request: Request, options: BookOptions = {}): Promise<Booking> {
  return wasm().book(register, request, options, signerDeadline("options.timeout", options.timeout))();
}

/** Moves a restored state past the next receipt of its chain, in any form, which one of the signers made. */
export function replay(register: Register, receipt: string): { issued: Issued; state: RegisterState } {
  return wasm().replay(register, receipt);
}

/** The state from which to go on after other software's export, which was audited with `aesKey`. */
export function takeOver(
  audited: Audited,
  aesKey: string,
  options: { counterBytes?: number; acceptFaults?: boolean; now?: Date } = {},
): RegisterState {
  return wasm().take_over(audited.handle, aesKey, options);
}

/** What a key container holds for a device. */
export function containerEntry(device: Device): ContainerEntry {
  return wasm().container_entry(device);
}
