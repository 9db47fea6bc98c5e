import { type Call, type Card, converse } from "../card.js";
import type { FileContent } from "../values.js";
import { wasm } from "../wasm.js";

/** Where a device keeps its key, which FinanzOnline is told. It counts as given with the device's first booking. */
export type DeviceKind = "card" | "own-hsm" | "service" | "software";

/** A device of an open system. Without `provider`, such as `R1-AT1`, the issuer's name must show it. */
export interface OpenDevice {
  certificate: FileContent;
  issuers?: readonly FileContent[];
  provider?: string | null;
  /** By default `card`. */
  kind?: DeviceKind;
}

/** A device of a closed system. */
export interface ClosedDevice {
  /** Such as `U:ATU12345678-K1`. */
  keyId: string;
  /** A SubjectPublicKeyInfo in DER. */
  publicKey: FileContent;
  /** By default `software`. */
  kind?: DeviceKind;
}

/** What receipts say about a signing device. The register needs this even while the device is down. */
export type Device = OpenDevice | ClosedDevice;

/** What is to be signed. */
export interface Payload {
  text: string;
  /** For a signer that hashes by itself, as WebCrypto does. */
  signingInput: Uint8Array;
  /** Its SHA-256 digest. */
  digest: Uint8Array;
}

export interface Signer<D extends Device = Device> {
  readonly device: D;
  /**
   * ECDSA on P-256: r and s of 32 bytes each, or DER. A failed `fetch`, an abort, a time-out, a system
   * error of Node and the code `signer.unreachable` are a passing outage. Whatever else it throws is a
   * fault that someone must mend. The message reaches the shop, so keep secrets out of it.
   * The signal tells it that its time is up, after which its answer is ignored.
   */
  sign(payload: Payload, signal?: AbortSignal): Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>;
}

/**
 * A key in memory: PKCS#8 or SEC1, and in PEM perhaps with its certificates. The law allows that only
 * in a closed system, for which `keyId` names the key. Elsewhere it is for trials.
 */
export function softwareSigner(file: FileContent): Signer<OpenDevice>;
export function softwareSigner(file: FileContent, keyId: string): Signer<ClosedDevice>;
export function softwareSigner(file: FileContent, keyId?: string): Signer {
  const handle = new (wasm().SoftwareSigner)(file);
  return { device: handle.device(keyId), sign: (payload) => handle.sign(payload) };
}

/** A new private key in PEM, with a self-signed certificate that says TEST. */
export function generateTrialKey(now?: Date): string {
  return wasm().trial_key(crypto.getRandomValues(new Uint8Array(32)), now) ?? generateTrialKey(now);
}

/** What became of the last PIN that was sent to a card. It holds nothing about the PIN itself. */
export interface PinRecord {
  version: 1;
  state: "clear" | "unanswered" | "refused";
  triesLeft: number | null;
}

/**
 * Durable storage for a record of each card or user of FinanzOnline, so that no restart tries a wrong
 * PIN or password until it is blocked. Delete the record once the user has corrected the PIN.
 */
export interface PinGuard {
  /** Keeps all others from the record until `unlock`, and gives it. Null if there is none. */
  lock(device: string): PinRecord | null | Promise<PinRecord | null>;
  /** Returns only once the record would survive a power cut. */
  store(device: string, record: PinRecord): void | Promise<void>;
  unlock(device: string): void | Promise<void>;
}

/** The device in an A-Trust signature card. It needs no PIN. Store it, for days when the card is down. */
export function identifyCard(
  card: Card,
): Promise<{ certificate: Uint8Array; issuers: Uint8Array[]; provider: string }> {
  return converse(card, () => wasm().identify_card());
}

/** Signs with an A-Trust card. `pin` is asked for each signature, and goes to no card but `device`. */
export function cardSigner<D extends Device>(
  card: Card,
  device: D,
  pin: () => string | Promise<string>,
  guard: PinGuard,
): { readonly device: D; sign(payload: Pick<Payload, "text">): Promise<Uint8Array> } {
  const make = (step: Call): unknown => {
    if (step.call === "lock") return guard.lock(step.device);
    if (step.call === "store") return guard.store(step.device, step.record as PinRecord);
    return step.call === "unlock" ? guard.unlock(step.device) : pin();
  };
  return { device, sign: (payload) => converse(card, () => wasm().sign_with_card(device, payload), make) };
}
