// Nothing that is typed or pasted throws away the input or the result.

import assert from "node:assert/strict";
import { test } from "node:test";

import { cafe } from "../files.js";
import { addKeys, choose, expectVerdict, file, paste, press, usePage } from "./rig.js";

const rig = usePage();
const [printed, next] = cafe("printed.txt").split("\n");
const [certificate, genuine] = ["certificate.pem", "dep-export.json"].map((name) => file(name, cafe(name)));
const aesKey = JSON.parse(cafe("keys.json")).base64AESKey;

async function withReceipt(t, text = printed) {
  const page = await rig.open(t, { permissions: ["clipboard-read", "clipboard-write"] });
  await addKeys(page, certificate);
  await paste(page, text);
  await page.locator(".verdict").waitFor();
  return [page, page.locator("textarea")];
}

async function pasteAt(page, text, start, end = start) {
  await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
  await page.locator("textarea").focus();
  await page.locator("textarea").evaluate((field, range) => field.setSelectionRange(...range), [start, end]);
  await page.keyboard.press("ControlOrMeta+V");
}

test("an AES key that is typed into the text field is used for the receipt or export before it", async (t) => {
  const [page, field] = await withReceipt(t);
  await field.clear();
  await page.keyboard.type(`${aesKey}\n`);
  assert.match(await expectVerdict(page, "valid", "Signature valid"), /Turnover counter \d+\.\d\d €/);
  assert.equal(await field.inputValue(), printed);

  await press(page, "Remove Pasted");
  await choose(page, genuine);
  await expectVerdict(page, "incomplete", "Incomplete");
  await field.pressSequentially(aesKey);
  assert.match(await expectVerdict(page, "incomplete", "Incomplete"), /This is the result for the files/);
  await page.keyboard.press("Enter");
  await expectVerdict(page, "valid", "Valid");
  assert.equal(await field.inputValue(), "");
});

test("a stray _ changes nothing", async (t) => {
  const [page, field] = await withReceipt(t);
  await page.keyboard.type("_x_");
  await expectVerdict(page, "valid", "Signature valid");
  assert.equal(await field.inputValue(), printed);
});

test("a pasted correction goes into the text, and a pasted receipt replaces it", async (t) => {
  const [page, field] = await withReceipt(t, printed.replace("5,20", "6,20").replace("CAFE-01", "CA-01"));
  const at = printed.indexOf("5,20") - 2;
  await pasteAt(page, "5,20", at, at + 4);
  await page.keyboard.press("Enter");
  await expectVerdict(page, "invalid", "Signature invalid");
  await pasteAt(page, "FE", printed.indexOf("FE-01"));
  assert.equal(await field.inputValue(), printed);
  await page.keyboard.press("Enter");
  await expectVerdict(page, "valid", "Signature valid");
  await pasteAt(page, next, 20);
  await page.locator(".verdict:focus").waitFor();
  assert.equal(await field.inputValue(), next);
});

test("after a paste by mistake, the last result is one click away", async (t) => {
  const [page, field] = await withReceipt(t);
  await paste(page, "see you at noon");
  await expectVerdict(page, "neutral", "Nothing was checked");
  await press(page, "Back to the last result");
  await expectVerdict(page, "valid", "Signature valid");
  assert.equal(await field.inputValue(), printed);
});
