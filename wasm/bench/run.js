// The whole audit of an export in Chromium, beside WebCrypto's bare verification of its signatures.
// The argument is the number of receipts.

import { rksv } from "tillseal";

import { withBlankPage } from "../tools/chromium.js";
import { OPENING, SampleTill } from "../tools/sample-till.js";

const count = Number(process.argv[2] ?? 100_000);
const till = new SampleTill(rksv.generateTrialKey(OPENING)).sellUntil(count);
const input = {
  exportJson: till.exportJson(),
  containerJson: till.containerJson(),
  publicKey: [...till.certificate.publicKey.export({ type: "spki", format: "der" })],
};

const { version, audit, inTurn, atOnce } = await withBlankPage(async (page) => {
  /** @type {Awaited<ReturnType<typeof import("./measure.js").measure>>} */
  const rates = await page.evaluate(async ({ input, path }) => (await import(path)).measure(input), {
    input,
    path: "/bench/measure.js",
  });
  return { ...rates, version: page.context().browser()?.version() };
});

/** @param {string} name @param {number} rate */
const row = (name, rate) => `${name.padEnd(44)}${Math.round(rate).toLocaleString("en").padStart(8)} a second`;
console.log(`Chromium ${version}, ${count.toLocaleString("en")} receipts, the best of 3 rounds`);
console.log(row("tillseal, whole audit on one thread", audit));
console.log(`${row("WebCrypto, one signature after the other", inTurn)}   ratio ${(audit / inTurn).toFixed(2)}`);
console.log(`${row("WebCrypto, 1,000 signatures at once", atOnce)}   ratio ${(audit / atOnce).toFixed(2)}`);
if (audit < Math.max(inTurn, atOnce)) process.exitCode = 1;
