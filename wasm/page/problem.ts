import { TillsealError, type Wording } from "../lib/verifying.js";
import type { Words } from "./words/english.js";

export type PageLanguage = "en" | "de";

/** The same in both languages, so that switching needs no second check. */
export type Both<T> = Record<PageLanguage, T>;

export function inBoth<T>(make: (language: PageLanguage) => T): Both<T> {
  return { en: make("en"), de: make("de") };
}

/** Why something could not be checked: in the library's words, or by the name of the page's own. */
export type Problem = { file?: string } & ({ code: string; wording: Both<Wording> } | { own: keyof Words["problems"] });

export class PageError extends Error {
  constructor(readonly own: keyof Words["problems"]) {
    super(own);
  }
}

export function problemOf(error: unknown, file?: string): Problem {
  const place = file ? { file } : {};
  if (error instanceof PageError) return { ...place, own: error.own };
  if (!(error instanceof TillsealError)) return { ...place, own: "unreadable" };
  if (error.code === "input.module") return { own: "notLoaded" };
  return { ...place, code: error.code, wording: inBoth((language) => error.wording(language)) };
}

/** Undefined if the work throws. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
