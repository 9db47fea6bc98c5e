/**
 * The certificates that the page remembers. Several tabs share them, so each change starts from what
 * is stored at that moment, and never from what this tab has seen.
 */

import { attempt } from "./problem.js";

/** The public part of a key file. `docs/page.md` describes the stored form. */
export interface Remembered {
  name: string;
  kind: "container" | "certificates";
  content: string;
}

const STORAGE_KEY = "tillseal.certificates";
const STORAGE_VERSION = 1;

/** Null unless the user has asked the page to remember. */
export function recall(): Remembered[] | null {
  const files = attempt(() => {
    const stored = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "") as { version: number; files: Remembered[] };
    return stored.version === STORAGE_VERSION ? stored.files.filter((file) => typeof file.content === "string") : null;
  });
  return files ?? null;
}

/** With null it forgets all. Tells whether the browser allowed it. */
export function store(files: readonly Remembered[] | null): boolean {
  const isStored = attempt(() => {
    if (files === null) localStorage.removeItem(STORAGE_KEY);
    else localStorage.setItem(STORAGE_KEY, JSON.stringify({ version: STORAGE_VERSION, files }));
    return true;
  });
  return isStored ?? false;
}

/** A page that comes back from the browser's history has missed the events of its time away. */
export function onChangeElsewhere(listener: () => void): void {
  addEventListener("storage", ({ key }) => void ((key ?? STORAGE_KEY) === STORAGE_KEY && listener()));
  addEventListener("pageshow", ({ persisted }) => void (persisted && listener()));
}
