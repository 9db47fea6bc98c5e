// No figure is cut off and no word is broken, on the page and in the saved report.

import assert from "node:assert/strict";
import { test } from "node:test";

import { rksv } from "tillseal";

import { OPENING, SampleTill } from "../../tools/sample-till.js";
import { choose, file, paste, savedReport, usePage } from "./rig.js";

const rig = usePage();
const till = new SampleTill(rksv.generateTrialKey(OPENING));
const sale = till.add([123456789, 23456789, 3456789, 456789, 987654321]);
till.add([100], { outage: true });
// A second month gives the table a row of totals.
till.time += 31 * 86_400_000;
till.add([]);

/** Runs in the browser. */
function flaws() {
  const found = [];
  for (const cell of document.querySelectorAll("td")) {
    const edge = Math.min(innerWidth, cell.closest("table").parentElement.getBoundingClientRect().right);
    if (cell.getBoundingClientRect().right > edge + 1) found.push(`cut off: ${cell.textContent}`);
  }
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let node; (node = texts.nextNode());) {
    for (const word of node.data.matchAll(/(?<![\w+/])\p{Lu}\p{Ll}{4,}(?![\w+/])/gu)) {
      const range = new Range();
      range.setStart(node, word.index);
      range.setEnd(node, word.index + word[0].length);
      if (new Set([...range.getClientRects()].map(({ top }) => top)).size > 1) found.push(`broken: ${word[0]}`);
    }
  }
  return found;
}

for (const width of [320, 700, 920, 1280, 1920]) {
  test(`five rates and German labels fit a screen of ${width} pixels`, async (t) => {
    const page = await rig.open(t, { locale: "de-AT", viewport: { width, height: 800 } });
    await paste(page, sale);
    await page.locator(".slip").waitFor();
    assert.deepEqual(await page.evaluate(flaws), []);
    await choose(page, file("dep.json", till.exportJson()), file("keys.json", till.containerJson()));
    // The hand sum of the five amounts and the outage's euro.
    await page.locator("tfoot").getByText("11.384.815,77").waitFor();
    assert.equal(await page.locator(".turnover tfoot td:visible").count(), 8);
    assert.deepEqual(await page.evaluate(flaws), []);

    const saved = await page.context().newPage();
    await saved.setContent(await savedReport(page, "Bericht speichern"));
    assert.deepEqual(await saved.evaluate(flaws), []);
  });
}
