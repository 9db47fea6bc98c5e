import type { Cents, Moment } from "../values.js";
import { wasm } from "../wasm.js";

export type VatClass = "standard" | "reduced_1" | "reduced_2" | "exempt" | "special_1" | "special_2";

/** A card's curve, and with it its hash function. */
export type Mode = "p192" | "p256";

export interface Price {
  /** For the whole quantity. A return or a discount is negative. */
  cents: Cents;
  class: VatClass;
  /** In hundredths of a percent, so 700 for 7 %. A rate from 1 to 99 is refused. */
  rate: number;
}

/** One line of a sale, or one taxi trip. What is left out is not hashed. */
export interface Item {
  /** A decimal number, such as `0.08`. */
  quantity?: string | null;
  unit?: string | null;
  /** As printed. */
  name?: string | null;
  /** Whether it is a discount or a surcharge. */
  discount?: boolean;
  /** Whether it is sold for a third party. */
  thirdParty?: boolean;
  /** A trip's distance with a passenger. */
  distance?: number | null;
  /** When a trip began. */
  start?: Moment | null;
  /** Usually one. */
  prices: readonly Price[];
  /** For another profile: TLV objects, which are hashed in place of all the above. */
  objects?: Uint8Array | null;
}

export interface Sale {
  operator: string;
  items: readonly Item[];
  /** Whether the prices are without VAT. */
  net?: boolean;
  training?: boolean;
  deliveryNote?: boolean;
  /** The name under which an export lists the items. */
  profile?: string | null;
}

/** What a booking holds in one VAT class, in cents. A signature covers neither `negative` nor `vat`. */
export interface Turnover {
  class: VatClass;
  rate: number;
  turnover: bigint;
  negative: bigint;
  vat: bigint;
  thirdParty: bigint;
}

/** A sale as the card gets it. */
export interface Booking {
  time: Moment;
  operator: string;
  itemHash: Uint8Array;
  currency: number | null;
  net: boolean;
  training: boolean;
  deliveryNote: boolean;
  turnovers: Turnover[];
}

/** Works a sale out for a card: the items that are hashed, the booking, and the TRANSACTION command. */
export function encodeSale(
  sale: Sale,
  time: Moment,
  card: { mode: Mode; currency: number },
): { items: Uint8Array; booking: Booking; apdu: Uint8Array } {
  return wasm().encode_sale(sale, time, card);
}
