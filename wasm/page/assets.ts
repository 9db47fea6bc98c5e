import { PageError } from "./problem.js";

/** The page's other files, whose names tools/build-page.js fills in. */
declare const ASSETS: Record<
  | "icon"
  | "receiptModule"
  | "auditModule"
  | "auditWorker"
  | "pictureModule"
  | "pictureWorker"
  | "exampleExport"
  | "exampleTampered"
  | "licences",
  string
>;

export const assets = ASSETS;

export async function fetchAsset(name: keyof typeof assets): Promise<Blob> {
  try {
    const response = await fetch(assets[name]);
    if (response.ok) return await response.blob();
  } catch {
    // It is the same to the user.
  }
  throw new PageError("notLoaded");
}

/** Keeps the first result that is no failure. */
export function once<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () =>
    (loading ??= load().catch((error: unknown) => {
      loading = undefined;
      throw error;
    }));
}

/**
 * The address of a worker's script. A worker from a blob is under the page's content security policy
 * on any host; one from a file would need a header.
 */
export async function workerAddress(name: "auditWorker" | "pictureWorker"): Promise<string> {
  return URL.createObjectURL(new Blob([await fetchAsset(name)], { type: "text/javascript" }));
}
