// The built page in Chromium. The server sends no policy, so the page's own must do.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before } from "node:test";

import { launch } from "../../tools/chromium.js";
import { serve } from "../../tools/server.js";
import { root } from "../files.js";

export const site = join(root, "wasm/site");

/** Starts a browser and a server for the tests of one file. */
export function usePage(args = []) {
  const rig = {};
  before(async () => {
    [rig.browser, rig.server] = await Promise.all([launch(args), serve(site)]);
  });
  after(() => Promise.all([rig.browser.close(), rig.server.close()]));

  /** A first visit. The test fails if the page throws, breaks its policy, or asks for anything but its own files. */
  rig.open = async (t, { url = rig.server.url, path = "", ...options } = {}) => {
    const context = await rig.browser.newContext({ locale: "en", serviceWorkers: "block", ...options });
    context.setDefaultTimeout(120_000);
    const page = await context.newPage();
    const faults = [];
    context.on("request", (request) => {
      const isOwn =
        request
          .url()
          .replace(/^blob:/, "")
          .startsWith(url) && !request.url().includes("?");
      if (!isOwn || request.method() !== "GET") faults.push(`${request.method()} ${request.url()}`);
    });
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
    page.on("console", (message) => message.text().includes("Content Security Policy") && faults.push(message.text()));
    t.after(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });
    await page.goto(url + path);
    return Object.assign(page, { faults });
  };
  return rig;
}

export const file = (name, content, mimeType = "") => ({ name, mimeType, buffer: Buffer.from(content) });
export const choose = (page, ...files) => page.locator(".input input[multiple]").setInputFiles(files);
export const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();

export async function addKeys(page, keyFile) {
  await page.locator(".keys input[type=file]").setInputFiles(keyFile);
  await page.locator(".keys").getByText(keyFile.name).waitFor();
}

export function paste(page, text) {
  return page.locator("textarea").evaluate((field, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", pasted);
    field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

/** Drops or pastes files. */
export function hand(page, how, ...files) {
  const plain = files.map(({ name, mimeType, buffer }) => ({ name, mimeType, bytes: buffer.toString("latin1") }));
  return page.locator("h1").evaluate(
    (target, [type, given]) => {
      const data = new DataTransfer();
      for (const { name, mimeType, bytes } of given) {
        data.items.add(new File([Uint8Array.from(bytes, (letter) => letter.charCodeAt(0))], name, { type: mimeType }));
      }
      const init = { dataTransfer: data, clipboardData: data, bubbles: true, cancelable: true };
      target.dispatchEvent(type === "drop" ? new DragEvent(type, init) : new ClipboardEvent(type, init));
    },
    [how, plain],
  );
}

/** Drops files and folders from the disk, as a file manager does. */
export async function dropPaths(page, ...files) {
  const session = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", {
      type,
      x: 50,
      y: 100,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
}

export const textOf = async (locator) => (await locator.innerText()).replace(/\s+/g, " ");

/** Waits for the verdict on the whole, whatever it is. */
export async function verdictOf(page) {
  return (await page.locator(".verdict").first().getAttribute("class")).replace("verdict ", "");
}

export async function saved(page, label) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, label)]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

export const savedReport = async (page, label = "Save report") => String((await saved(page, label)).bytes);

/** Waits for this verdict, and checks that the page has green only for a valid one. Gives the result's text. */
export async function expectVerdict(page, tone, title) {
  await page.locator(`.verdict.${tone}`).getByRole("heading", { name: title, exact: true }).first().waitFor();
  const hasGreen = await page.evaluate(() =>
    [...document.querySelectorAll("body *")].some((element) => {
      const style = getComputedStyle(element);
      return [style.color, style.backgroundColor].some((colour) => {
        const [red, green, blue] = colour.match(/[\d.]+/g).map(Number);
        return green > red + 20 && green > blue + 20;
      });
    }),
  );
  assert.equal(hasGreen, tone === "valid");
  return textOf(page.locator(".result"));
}
