/** `de`, `de-AT` and the like give German. Every other locale gives English. */
export type Language = "en" | "de" | (string & {});

/** What is wrong, and what to do about it. */
export interface Wording {
  readonly message: string;
  /** May be empty, or be part of the message. */
  readonly advice: string;
}

/** Every error of this package. Cards and signers of your own may throw it too. */
export class TillsealError extends Error {
  override readonly name = "TillsealError";
  /** The stable code, `family.detail`. */
  readonly code: string;
  /** What to do about it. May be empty. */
  readonly advice: string;
  /** After a wrong PIN: how many more block the device, if it says so. */
  readonly triesLeft: number | null;
  readonly #german: Wording;

  constructor(
    code: string,
    message: string,
    options: { advice?: string; triesLeft?: number | null; german?: Wording; cause?: unknown } = {},
  ) {
    super(message, "cause" in options ? { cause: options.cause } : {});
    this.code = code;
    this.advice = options.advice ?? "";
    this.triesLeft = options.triesLeft ?? null;
    this.#german = options.german ?? { message, advice: this.advice };
  }

  /** The message and the advice in a language. */
  wording(language: Language): Wording {
    return /^de($|[-_.@])/i.test(language) ? this.#german : { message: this.message, advice: this.advice };
  }
}
