// The audit of a whole client. What was planted in the bakery's registers is listed in examples/README.md.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { strFromU8, unzipSync, zipSync } from "fflate";
import { rksv } from "tillseal";

import { OPENING, SampleTill } from "../../tools/sample-till.js";
import { cafe, root } from "../files.js";
import { photo } from "./pictures.js";
import { addKeys, choose, dropPaths, expectVerdict, file, press, saved, textOf, usePage } from "./rig.js";

const rig = usePage();
const bakery = (name) => join(root, "examples/bakery", name);
const newTill = (id, count) => new SampleTill(rksv.generateTrialKey(OPENING), id).sellUntil(count);
const row = (page, name) => page.locator(".registers > details").filter({ has: page.getByText(name, { exact: true }) });

async function add(page, label, files) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, label)]);
  await chooser.setFiles(files);
}

/** The codes of a register's indicators. */
async function indicators(page, name) {
  await row(page, name).locator("> summary").click();
  await row(page, name).locator(".register").waitFor();
  return row(page, name).locator(".indicator > small").allInnerTexts();
}
const families = (codes) => [...new Set(codes.map((code) => code.split(".")[0]))].sort();

test("the bakery's folder leads to each planted manipulation, and is saved as a report and a workbook", async (t) => {
  const page = await rig.open(t);
  await dropPaths(page, bakery("issuer.pem"), bakery("delivery"));
  await page.locator(".verdict.duties").getByText("Duties may have been missed").waitFor();
  await add(page, "Add books", bakery("books.csv"));
  await page.locator(".inputs").getByText("books.csv").waitFor();

  assert.deepEqual(await page.locator("summary.row strong").allInnerTexts(), [
    "0012",
    "BAHNHOF",
    "HAUPTPLATZ",
    "MARKT",
  ]);
  assert.deepEqual(await page.locator("summary.row .weight").allInnerTexts(), Array(4).fill("Valid"));
  assert.match(await textOf(row(page, "BAHNHOF").locator(".weight.duties").locator("..")), /missing or late: 1/);
  assert.equal(await row(page, "HAUPTPLATZ").locator(".pointer").count(), 0);
  assert.deepEqual(await indicators(page, "HAUPTPLATZ"), []);
  assert.deepEqual(families(await indicators(page, "BAHNHOF")), ["cancellations"]);
  assert.deepEqual(families(await indicators(page, "MARKT")), ["days", "training"]);
  assert.deepEqual(families(await indicators(page, "0012")), ["books", "numbers"]);
  await row(page, "BAHNHOF").getByText("Receipts to look at").first().click();
  await row(page, "BAHNHOF").locator(".indicator td").first().waitFor();

  const digest = createHash("sha256")
    .update(readFileSync(bakery("delivery/Filialen.zip")))
    .digest("hex");
  assert.match(await textOf(page.locator(".inputs")), new RegExp(` Filialen\\.zip .*?SHA-256 ${digest}`));
  const report = await saved(page, "Save report");
  assert.equal(report.name, "report.html");
  assert.match(String(report.bytes), new RegExp(`^<!DOCTYPE html>.*BAHNHOF.*data:image/png.*${digest}`, "s"));

  await press(page, "Deutsch");
  const workbook = await saved(page, "Arbeitsmappe speichern");
  assert.equal(workbook.name, "audit.xlsx");
  const members = unzipSync(workbook.bytes);
  assert.match(strFromU8(members["xl/workbook.xml"]), /name="Übersicht".*name="Belege"/s);
  const sheets = Object.entries(members).filter(([name]) => /worksheets\/sheet\d+\.xml$/.test(name));
  const rows = Math.max(...sheets.map(([, xml]) => strFromU8(xml).split("<row ").length - 1));
  const receipts = await textOf(page.locator(".row.total .figures span").first());
  assert.equal(`${(rows - 1).toLocaleString("de")} Belege`, receipts, "a row for each receipt, below the header");
});

test("a chosen folder's certificates count once vouched for, and customers' receipts show a register", async (t) => {
  const page = await rig.open(t);
  await page.locator("input[webkitdirectory]").setInputFiles(bakery("delivery"));
  await expectVerdict(page, "incomplete", "Incomplete");
  await page.getByRole("button", { name: "trust them" }).click();
  await page.locator(".verdict.duties").waitFor();
  await add(page, "Add customers’ receipts", bakery("customers.txt"));
  await page.locator(".verdict.incomplete").waitFor();
  const text = await textOf(page.locator(".result"));
  assert.match(text, /1 of 3 are in an export.*Registers not shown.*sequence\.unknown_register/);
  assert.doesNotMatch(text, /--[a-z]/);
});

test("several registers' files are one client, loose or in one archive, and a photo is looked for", async (t) => {
  const [page, one, other] = [await rig.open(t), newTill("<b>1</b>", 10), newTill("KASSE-2", 3)];
  const late = one.add([700]);
  const [first, second] = [one.receipts.slice(0, 5), one.receipts.slice(5)].map((part) => one.exportJson(part));
  const files = [file("2.json", second), file("b.json", other.exportJson()), file("1.json", first)];
  await choose(page, ...files, file("k1.json", one.containerJson()), file("k2.json", other.containerJson()));
  // Both exports end in January 2024, and so lack that year's yearly receipt.
  await expectVerdict(page, "duties", "Valid");
  const euros = (cents) => `${cents / 100n}.${String(cents % 100n).padStart(2, "0")} EUR`;
  assert.equal(
    await textOf(row(page, "<b>1</b>")),
    `Valid <b>1</b> 11 receipts ${euros(one.totalCents)} Null receipts missing or late: 1`,
  );
  assert.equal(
    await textOf(page.locator(".row.total")),
    `All registers 14 receipts ${euros(one.totalCents + other.totalCents)}`,
  );

  const picture = await photo(rig.browser, late, { tilt: 0, blur: 0 });
  const members = Object.fromEntries(files.map(({ name, buffer }) => [name, buffer]));
  await choose(page, file("all.zip", zipSync({ ...members, "photo.jpg": picture })));
  await page.getByText("1 of 1 are in an export").waitFor();
  await expectVerdict(page, "duties", "Valid");

  await choose(page, ...files.slice(0, 2), file("1.json", one.exportJson(one.receipts.slice(0, 5).toSpliced(2, 1))));
  await page.locator(".verdict.invalid").waitFor();
  assert.deepEqual(await page.locator("summary.row .weight").allInnerTexts(), ["Invalid", "Valid"]);
});

test("one export is audited on request, for a period, and a slip in the settings costs nothing", async (t) => {
  const page = await rig.open(t);
  await addKeys(page, file("certificate.pem", cafe("certificate.pem")));
  await choose(page, file("dep.json", cafe("dep-export.json")));
  await press(page, "Audit this register");
  await page.locator(".client .verdict.incomplete").waitFor();
  await add(
    page,
    "Add key list",
    file("keys.csv", `Kasse;AES\r\nCAFE-01;${JSON.parse(cafe("keys.json")).base64AESKey}\r\n`),
  );
  await page.locator(".client .verdict.duties").waitFor();
  assert.match(await textOf(page.locator(".register")), /Yearly receipt 2025 not in the export/);
  assert.match(await textOf(page.locator("summary.row")), /378 receipts 8,674\.10 EUR/);

  await page.getByLabel("Client’s name").fill("Café Müller");
  await page.getByLabel("From", { exact: true }).fill("2025-01-01");
  await page.getByLabel("To", { exact: true }).fill("2024-01-31");
  await press(page, "Apply");
  assert.match(await expectVerdict(page, "neutral", "Nothing was checked"), /period begins on/);
  await press(page, "Back to the last result");
  await page.getByLabel("Client’s name").fill("Café Müller");
  await page.getByLabel("From", { exact: true }).fill("2025-01-01");
  await page.getByLabel("To", { exact: true }).fill("2025-01-31");
  await press(page, "Apply");
  await page.locator(".client header").getByText("Café Müller").waitFor();
  const groups = JSON.parse(cafe("dep-export.json"))["Belege-Gruppe"];
  const january = groups
    .flatMap((group) => group["Belege-kompakt"])
    .filter((jws) => Buffer.from(jws.split(".")[1], "base64url").includes("_2025-01-"));
  assert.match(await textOf(page.locator("summary.row")), new RegExp(` ${january.length} receipts `));

  await add(page, "Add books", file("letter.txt", "Dear adviser"));
  assert.match(await expectVerdict(page, "neutral", "Nothing was checked"), /letter\.txt/);
  await press(page, "Back to the last result");
  await page.locator(".client header").getByText("Café Müller").waitFor();
});

test("a valid export without its monthly receipt is not green", async (t) => {
  const [page, till] = [await rig.open(t), newTill("KASSE-1", 3)];
  till.time += 62 * 86_400_000;
  till.add([100]);
  await choose(page, file("dep.json", till.exportJson()), file("keys.json", till.containerJson()));
  assert.match(await expectVerdict(page, "duties", "Valid"), /Duties may have been missed.*period\./);
});
