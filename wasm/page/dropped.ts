/** The files of a drop, with those inside its folders. */

import { PageError } from "./problem.js";

export interface Given {
  /** With the folders that it lies in. */
  name: string;
  /** Null if the browser cannot open it. */
  file: File | null;
  isInFolder: boolean;
  /** What the user has added it to a client's audit as. Otherwise it is from the client, with any content. */
  role?: "keys" | "printed" | "books";
}

/** So that a whole disk, dropped by mistake, is refused at once. */
const MOST_ENTRIES = 10_000;

export function chosen(files: Iterable<File>): Given[] {
  return [...files].map((file) => ({ name: file.name, file, isInFolder: false }));
}

/** The files of a folder that was chosen in the browser's dialogue. */
export function chosenFolder(files: readonly File[]): Promise<Given[]> {
  if (files.length > MOST_ENTRIES) return Promise.reject(new PageError("crowdedFolder"));
  return Promise.resolve(files.map((file) => ({ name: file.webkitRelativePath, file, isInFolder: true })));
}

/** Null if no folder is among them. It must be called during the event, after which the browser withdraws the items. */
export function withFolders(data: DataTransfer): Promise<Given[]> | null {
  const entries = [...data.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  return entries.some((entry) => entry.isDirectory) ? walk(entries) : null;
}

async function walk(top: readonly FileSystemEntry[]): Promise<Given[]> {
  const given: Given[] = [];
  const entries = [...top];
  for (const entry of entries) {
    const place = { name: entry.fullPath.slice(1), isInFolder: !top.includes(entry) };
    try {
      if (entry.isFile) {
        const file = await new Promise<File>((...done) => (entry as FileSystemFileEntry).file(...done));
        given.push({ ...place, file });
        continue;
      }
      const reader = (entry as FileSystemDirectoryEntry).createReader();
      // Each call gives only the next hundred.
      const next = (): Promise<FileSystemEntry[]> => new Promise((...done) => reader.readEntries(...done));
      for (let more = await next(); more.length > 0 && entries.push(...more) <= MOST_ENTRIES; more = await next());
    } catch {
      given.push({ ...place, file: null });
    }
    if (entries.length > MOST_ENTRIES) throw new PageError("crowdedFolder");
  }
  if (!given.some(({ isInFolder, file }) => isInFolder || !file)) throw new PageError("emptyFolder");
  return given;
}
