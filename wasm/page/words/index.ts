/** The page's language, and how it writes values. */

import { createContext } from "preact";
import { useContext } from "preact/hooks";

import { type Both, type PageLanguage, attempt } from "../problem.js";
import { type Words, english } from "./english.js";
import { german } from "./german.js";

const STORAGE_KEY = "tillseal.language";

export const WORDS: Both<Words> = { en: english, de: german };
export const WordsContext = createContext(english);
export const useWords = (): Words => useContext(WordsContext);

export function preferredLanguage(): PageLanguage {
  const wishes = [attempt(() => localStorage.getItem(STORAGE_KEY)) ?? "", ...navigator.languages];
  return wishes
    .find((wish) => /^(de|en)\b/i.test(wish))
    ?.toLowerCase()
    .startsWith("de")
    ? "de"
    : "en";
}

export function storeLanguage(language: PageLanguage): void {
  attempt(() => localStorage.setItem(STORAGE_KEY, language));
}

export function wholeEuros(cents: bigint, { language }: Words): string {
  return `${cents < 0n ? "−" : ""}${((cents < 0n ? -cents : cents) / 100n).toLocaleString(language)}`;
}

export function money(cents: bigint, words: Words): string {
  const fraction = String((cents < 0n ? -cents : cents) % 100n).padStart(2, "0");
  return `${wholeEuros(cents, words)}${words.language === "de" ? "," : "."}${fraction}\u00a0€`;
}

export function clock(time: string, { language }: Words): string {
  return language === "de" ? time.replace(/^(\d+)-(\d+)-(\d+)T/, "$3.$2.$1, ") : time.replace("T", " ");
}

/** Shows the characters that are invisible or turn the text round. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (hidden) => `\\u{${hidden.codePointAt(0)?.toString(16)}}`);
}
