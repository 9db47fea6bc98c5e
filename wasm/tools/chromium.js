// Starts the system's Chromium, or the program that CHROMIUM names.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

import { serve } from "./server.js";

/** @param {string[]} args */
export function launch(args = []) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const paths = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? paths.find((path) => existsSync(path));
  if (!executablePath) throw new Error("Chromium is not on the PATH. Install it, or set CHROMIUM.");
  // No name is looked up, so nothing can leave the machine.
  const confined = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server", "--disable-quic"];
  return chromium.launch({ executablePath, args: ["--disable-gpu", ...confined, ...args] });
}

/**
 * Runs `work` with an empty page that can import any file of this folder.
 * @template T
 * @param {(page: import("playwright-core").Page) => Promise<T>} work
 */
export async function withBlankPage(work) {
  const browser = await launch();
  const server = await serve(fileURLToPath(new URL("..", import.meta.url)));
  try {
    const page = await browser.newPage();
    await page.goto(`${server.url}tools/blank.html`);
    return await work(page);
  } finally {
    server.close();
    await browser.close();
  }
}
