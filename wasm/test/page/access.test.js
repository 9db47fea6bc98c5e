import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";

import axe from "axe-core";

import { cafe, root } from "../files.js";
import { choose, dropPaths, file, paste, press, usePage } from "./rig.js";

const rig = usePage(["--use-fake-device-for-media-stream"]);
const [container, genuine, tampered] = ["keys.json", "dep-export.json", "dep-export-tampered.json"].map((name) =>
  file(name, cafe(name)),
);

const STATES = [
  [".start", () => {}],
  [".camera", (page) => page.locator(".button.primary").click()],
  [".verdict.neutral", (page) => paste(page, "hello")],
  [".verdict.incomplete", (page) => paste(page, cafe("printed.txt").split("\n")[0])],
  [".verdict.valid", (page) => choose(page, container)],
  [".receipts", (page) => paste(page, cafe("printed.txt"))],
  [".chart", (page) => choose(page, genuine, tampered, file("broken.pem", "-----BEGIN CERTIFICATE-----"))],
  [".tally", (page) => page.locator(".notice .button").first().click()],
  [".edited", (page) => page.locator("textarea").fill("abc")],
  [".client .pointer", (page) => dropPaths(page, join(root, "examples/bakery/delivery"))],
  [".indicator", (page) => page.locator("summary.row").first().click()],
];
const SETTINGS = {
  "a desktop, light, in English": { viewport: { width: 1280, height: 800 } },
  "a small phone, dark, in German": {
    viewport: { width: 320, height: 640 },
    isMobile: true,
    hasTouch: true,
    colorScheme: "dark",
    locale: "de-AT",
  },
};

for (const [name, settings] of Object.entries(SETTINGS)) {
  test(`axe-core finds no problem, and nothing overflows, on ${name}`, async (t) => {
    const page = await rig.open(t, { permissions: ["camera"], ...settings });
    await page.evaluate(axe.source);
    assert.equal(await page.locator("html").getAttribute("lang"), settings.locale?.slice(0, 2) ?? "en");
    for (const [selector, enter] of STATES) {
      await enter(page);
      await page.locator(selector).first().waitFor();
      const { violations } = await page.evaluate(() => window.axe.run({ preload: false, resultTypes: ["violations"] }));
      assert.deepEqual(
        violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        [],
        selector,
      );
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), settings.viewport.width, selector);
    }
  });
}

test("the keyboard alone reaches an example and its report", async (t) => {
  const page = await rig.open(t);
  const tabTo = async (label) => {
    for (
      let presses = 0;
      (await page.evaluate(() => document.activeElement.textContent.trim())) !== label;
      presses += 1
    ) {
      assert.ok(presses < 20, label);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo("Tampered export");
  await page.keyboard.press("Enter");
  await page.locator(".verdict:focus").waitFor();
  await tabTo("Save report");
  await press(page, "Deutsch");
  await page.reload();
  await page.getByRole("heading", { name: "Kassenbeleg prüfen" }).waitFor();
});
