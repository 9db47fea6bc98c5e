import type { Field } from "../layout.js";

/** How a command deals with the person at the terminal. It ignores the switches that it does not have. */
export interface Dialog {
  /** They replace the command's standard texts, in their order. */
  texts?: readonly string[];
  /** Seconds to wait: for the card or the first key, then for each further key. */
  waits?: readonly number[];
  silent?: boolean;
  beep?: boolean;
  light?: boolean;
  /** Asks for the confirmation key even after an entry of fixed length. */
  confirm?: boolean;
}

/** A card's command, into which the terminal puts the PIN from its keypad. */
export interface PinTemplate {
  format: "bcd" | "ascii" | "format2";
  apdu: Uint8Array;
  /** The PIN's length. The default is any. */
  digits?: number;
  /** Whether `digits` is only the least length of a new PIN. */
  atLeast?: boolean;
  /** Where in the APDU the PIN goes, from 1. The default is the start of the data. */
  position?: number;
  newPosition?: number;
}

/** A command to the terminal. Slots count from 1, and a unit is its two-byte number. */
export type Command =
  | { type: "init-session"; user?: string; password?: string }
  | { type: "reset-terminal" }
  | { type: "get-status"; object: "manufacturer" | "terminal" | "slots" | "units" | "name"; unit?: number }
  | { type: "request-card"; slot: number; dialog?: Dialog }
  | { type: "reset-card"; slot: number; warm?: boolean }
  | { type: "eject-card"; slot: number; keep?: boolean; dialog?: Dialog }
  | { type: "output"; dialog?: Dialog; idle?: boolean; unit?: number }
  | { type: "input"; echo: "nothing" | "characters" | "asterisks"; length?: number; dialog?: Dialog; unit?: number }
  | { type: "perform-verification" | "modify-verification-data"; slot: number; template: PinTemplate; dialog?: Dialog };

/** The response to one command, whatever its status. */
export interface Answer {
  /** What comes before the status. It may be keypad input. */
  data: Uint8Array;
  status: number;
  /** Whether the command did its work, or found it done. */
  isSuccess: boolean;
  /** What the status means for the command, in English. */
  meaning: string;
  /** All that it holds. Null if that cannot be read. */
  fields: Field[] | null;
  /** After a card's activation. */
  atr: Uint8Array | null;
  /** After a question about the slots or the terminal. */
  slots: { hasCard: boolean; isPowered: boolean; meaning: string }[] | null;
}

/** What a terminal tells unasked. */
export interface TerminalEvent {
  type:
    | "keep_alive"
    | "sign_off"
    | "unit_added"
    | "unit_removed"
    | "card_inserted"
    | "card_removed"
    | "protocol_error"
    | "key"
    | "unknown";
  unit: number | null;
  /** The event in a few English words. */
  text: string;
}
