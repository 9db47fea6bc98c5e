/** `de`, `de-AT` and the like give German. Every other locale gives English. */
export type Language = "en" | "de" | (string & {});

/** What is wrong, and what to do about it. */
export interface Wording {
  readonly message: string;
  /** May be empty. */
  readonly advice: string;
}

const KINDS = ["argument", "input", "card", "signer", "register", "tim", "terminal", "finanzonline"] as const;

/** What has failed. */
export type ErrorKind = (typeof KINDS)[number] | "file" | "journal" | "system";

/** Where an error lies, as far as that is known. A byte counts from 0, and all else from 1. */
export type ErrorPosition = { file: string | null } & Record<"line" | "column" | "byte" | "entry", number | null>;

type Details = Partial<Pick<TillsealError, "kind" | "advice" | "position" | "mayBeStored" | "triesLeft">>;

/** Every error of this package. Cards and signers of your own may throw it too. */
export class TillsealError extends Error {
  override readonly name = "TillsealError";
  /** The stable code, `family.detail`. */
  readonly code: string;
  readonly kind: ErrorKind;
  /** What to do about it. May be empty. */
  readonly advice: string;
  readonly position: ErrorPosition;
  /** The receipt may exist all the same. Repeat the request with the same request id, and do not book it anew. */
  readonly mayBeStored: boolean;
  /** After a wrong PIN: how many more block the device, if it says so. */
  readonly triesLeft: number | null;
  readonly #german: Wording;

  constructor(code: string, message: string, options: Details & { german?: Wording; cause?: unknown } = {}) {
    super(message, "cause" in options ? { cause: options.cause } : {});
    this.code = code;
    this.kind = options.kind ?? KINDS.find((kind) => code.startsWith(`${kind}.`)) ?? "system";
    this.advice = options.advice ?? "";
    this.position = options.position ?? { file: null, line: null, column: null, byte: null, entry: null };
    this.mayBeStored = options.mayBeStored ?? false;
    this.triesLeft = options.triesLeft ?? null;
    this.#german = options.german ?? { message, advice: this.advice };
  }

  /** The message and the advice in a language. */
  wording(language: Language): Wording {
    return /^de($|[-_.@])/i.test(language) ? this.#german : { message: this.message, advice: this.advice };
  }
}
