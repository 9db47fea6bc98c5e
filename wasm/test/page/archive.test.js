// Archives that are damaged, locked or past a limit.

import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { zipSync } from "fflate";

import { cafe } from "../files.js";
import { addKeys, choose, expectVerdict, file, usePage } from "./rig.js";

const rig = usePage();
const genuine = Buffer.from(cafe("dep-export.json"));

function packed(level, change) {
  const bytes = Buffer.from(zipSync({ "dep.json": genuine }, { level }));
  // The fields from the flags on are alike in the file's header and in the directory (APPNOTE 4.3.7, 4.3.12).
  for (const flags of [6, bytes.lastIndexOf("PK\x01\x02") + 8]) change?.(bytes.subarray(flags));
  return bytes;
}

async function expectEach(t, tone, title, cases) {
  const page = await rig.open(t);
  await addKeys(page, file("keys.json", cafe("keys.json")));
  for (const [name, bytes, reason] of cases) {
    await choose(page, file(name, bytes));
    await page.locator(".result").getByText(name).first().waitFor();
    assert.match(await expectVerdict(page, tone, title), reason, name);
  }
  return page;
}

test("an export from a damaged archive is never valid, and the archive is named as the cause", async (t) => {
  const stored = packed(0);
  stored[stored.lastIndexOf("eyJhbGci") + 60] ^= 1;
  await expectEach(t, "neutral", "Nothing was checked", [
    ["bit.zip", stored, /The archive cannot be used/],
    ["checksum.zip", packed(6, (fields) => (fields[8] ^= 1)), /The archive cannot be used/],
  ]);
  const cases = [
    ["cut.zip", packed(6).subarray(0, 9000)],
    ["cut.json.gz", gzipSync(genuine).subarray(0, 9000)],
  ].map((one) => [...one, /The archive round it is damaged/]);
  await expectEach(t, "invalid", "Invalid", cases);
});

test("an archive that is locked or packed in an unknown way gets no verdict", async (t) => {
  await expectEach(t, "neutral", "Nothing was checked", [
    ["locked.zip", packed(6, (fields) => (fields[0] |= 1)), /Password required.*locked\.zip\/dep\.json/],
    ["bzip2.zip", packed(6, (fields) => (fields[2] = 12)), /compression method not supported/],
  ]);
});

test("an archive past a limit gets no verdict, and one at the limit does", async (t) => {
  const crowd = Array.from({ length: 999 }, (_, number) => [`${number}.pdf`, Buffer.from("%PDF-1.7\n")]);
  const full = { "..\\dep.json": genuine, ...Object.fromEntries(crowd) };
  const threeLayers = gzipSync(gzipSync(gzipSync(genuine)));
  const swollen = `{"Belege-Gruppe": [${'{"Belege-kompakt": []},'.repeat(3_000_000)}`;
  const page = await expectEach(t, "neutral", "Nothing was checked", [
    ["crowded.zip", zipSync({ ...full, "more.pdf": Buffer.from("%PDF-1.7\n") }), /1,?000 entries/],
    ["layers.gz", gzipSync(threeLayers), /3 archives one inside the other/],
    ["swollen.gz", gzipSync(swollen), /200 times the archive's size/],
  ]);
  for (const given of [file("full.zip", zipSync(full)), file("three.gz", threeLayers)]) {
    await choose(page, given);
    await page.locator(".report header").getByText(given.name).waitFor();
    await expectVerdict(page, "valid", "Valid");
  }
});
