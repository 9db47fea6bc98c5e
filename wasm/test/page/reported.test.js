// What advisers hand over by mistake, and what makers have reported. Each folder's README gives the right results.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { referenceData } from "../files.js";
import { choose, file, textOf, usePage, verdictOf } from "./rig.js";

const rig = usePage();

/**
 * The files that are chosen together, the verdict, what the result must say, and what it must not.
 * `duties` is valid, but not green, since a duty may have been missed.
 */
const SLIPS = [
  ["2025.json 2024.json keys.json", "valid", /Total 8 27\.00/],
  ["2024.json 2025-01.json 2025.json keys.json", "valid", /Note .*sequence\.overlap.*Total 8 27\.00/],
  ["two-years.zip keys.json", "valid", /Total 8 27\.00/],
  ["second-file-ignored.zip keys.json", "valid", /Total 8 27\.00.*Checked \S+2024\.json.*Checked \S+2025\.json/],
  ["second-file-empty.zip keys.json", "incomplete", /Checked \S+2024\.json.*Not read \S+2025\.json/],
  ["list-with-gap.txt keys.json", "invalid", /13\.00 EUR .*chain\.broken/],
  ["whole.json key-row.txt", "incomplete", /Counter 27\.00/],
  ["whole.json key-label.txt", "incomplete", /Counter 27\.00/],
  ["whole.json training-receipt.txt keys.json", "valid", /booked as training/],
  ["backdated.json keys.json", "invalid", /into the closed year 2024/, /period\.yearly/],
  ["no-final-yearly.json keys.json", "duties", /yearly receipt for 2025 is not in/],
  ["yearly-in-march.json keys.json", "duties", /yearly receipt for 2024 is late/],
  ["idle-two-years.json keys.json", "duties", /yearly receipt for 2023.*2024/],
];
const REPORTED = {
  "issuer-name-string-type": ["dep.json ca.pem aes.txt", "valid", /Every check ran/],
  "certificates-in-later-groups": ["dep.json aes.txt", "valid", /Every check ran/],
  "counter-negative-32-bit": ["dep.json keys.json", "invalid", /unsigned 32-bit/, /Error .*Error |no\. "6"/],
  "chain-frozen-in-outage": ["dep.json keys.json", "invalid", /chain\.frozen/, /backup/],
  "payload-is-a-hash": ["dep.json keys.json", "invalid", /32 bytes/, /umlaut/],
  "keyfile-line-breaks": ["dep.json keys.json", "valid", /line break/],
  "printed-time-differs": ["dep.json keys.json qr.txt", "incomplete", /has the signature .*The time differs/],
  "ocr-text-in-qr-code": ["qr.png keys.json", "valid", /It holds the OCR text/],
  "jws-in-qr-code": ["qr.png keys.json", "valid", /It holds the JWS/],
  "qr-signature-is-plain-jws": ["qr.txt keys.json", "invalid", /holds a whole JWS/, /in the register id/],
  "qr-trailing-slash": ["qr.txt keys.json", "invalid", /stray text/],
  "ocr-wrapped": ["ocr.txt keys.json", "valid", /^Signature valid/],
  // The steps of the decryption are for makers, and `rksv.inspect` gives them. The page shows their result.
  "inspect-counter-steps": ["qr.txt aes.txt", "incomplete", /Turnover counter \d+\.\d\d €/],
};

const cases = [
  ...SLIPS.map((one) => ["slips", ...one]),
  ...Object.entries(REPORTED).map(([name, one]) => [`reported/${name}`, ...one]),
];
for (const [folder, names, verdict, said, unsaid = /--[a-z]/] of cases) {
  test(`${folder}: ${names}`, async (t) => {
    const path = referenceData(t, `rksv/${folder}`);
    if (!path) return;
    const page = await rig.open(t);
    await choose(page, ...names.split(" ").map((name) => file(name, readFileSync(join(path, name)))));
    if (folder.endsWith("later-groups")) {
      await page.getByRole("button", { name: "trust them" }).click();
      await page.getByText("You vouch for").waitFor();
    }
    const [found, text] = [await verdictOf(page), await textOf(page.locator(".result"))];
    assert.equal(found, verdict, text);
    assert.match(text, said);
    assert.doesNotMatch(text, unsaid);
    assert.equal(await page.getByRole("alert").count(), 0, "every key file was taken");
  });
}
