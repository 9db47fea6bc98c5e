import assert from "node:assert/strict";
import { test } from "node:test";

import { rksv } from "tillseal";

import { OPENING, SampleTill } from "../../tools/sample-till.js";
import { cafe } from "../files.js";
import { addKeys, choose, expectVerdict, file, paste, press, usePage } from "./rig.js";

const rig = usePage();
const [printed] = cafe("printed.txt").split("\n");
const [certificate, container] = ["certificate.pem", "keys.json"].map((name) => file(name, cafe(name)));
const aesKey = JSON.parse(cafe("keys.json")).base64AESKey;
const newCertificate = (name) => file(name, new SampleTill(rksv.generateTrialKey(OPENING)).certificate.raw);
const listed = (page) => page.locator(".keys li strong").allInnerTexts();
const storedNames = (page) =>
  page.evaluate(() => JSON.parse(localStorage.getItem("tillseal.certificates"))?.files.map(({ name }) => name));

test("certificates are remembered only if asked, and no secret ever is", async (t) => {
  const page = await rig.open(t);
  const stored = () =>
    page.evaluate(() => JSON.stringify([{ ...localStorage }, { ...sessionStorage }, document.cookie]));
  await addKeys(page, container);
  await addKeys(page, file("aes.txt", aesKey));
  assert.equal(await stored(), '[{},{},""]');

  await page.getByLabel("Remember certificates").check();
  assert.ok(!(await stored()).includes(aesKey.slice(0, 8)));
  await page.reload();
  await paste(page, printed);
  assert.match(await expectVerdict(page, "valid", "Signature valid"), /Turnover counter not read/);
  await page.getByLabel("Remember certificates").uncheck();
  assert.equal(await stored(), '[{},{},""]');
});

test("a bare AES key that begins like a document is a key", async (t) => {
  const page = await rig.open(t);
  await choose(page, file("key.bin", Buffer.alloc(32, 0x90).fill("{", 0, 1)));
  await page.getByText("AES key with check value").waitFor();
});

test("what version 1 stored is read, and what it stored twice is listed once", async (t) => {
  const other = JSON.parse(new SampleTill(rksv.generateTrialKey(OPENING)).containerJson());
  const old = { name: "old.pem", kind: "certificates", content: cafe("certificate.pem") };
  const content = JSON.stringify({ certificateOrPublicKeyMap: other.certificateOrPublicKeyMap });
  const value = JSON.stringify({ version: 1, files: [old, old, { name: "old.json", kind: "container", content }] });
  const origins = [{ origin: rig.server.url.slice(0, -1), localStorage: [{ name: "tillseal.certificates", value }] }];
  const page = await rig.open(t, { storageState: { cookies: [], origins } });
  await paste(page, printed);
  await expectVerdict(page, "valid", "Signature valid");
  assert.deepEqual(await listed(page), ["old.pem", "old.json"]);
});

test("two tabs add to each other's certificates, and neither brings back a forgotten one", async (t) => {
  const first = await rig.open(t);
  const second = await first.context().newPage();
  await second.goto(rig.server.url);
  await first.getByLabel("Remember certificates").check();
  await addKeys(first, certificate);
  await second.getByText("certificate.pem").waitFor();
  await addKeys(second, newCertificate("b.der"));
  await first.getByText("b.der").waitFor();
  assert.deepEqual(await storedNames(first), ["certificate.pem", "b.der"]);

  await paste(first, printed);
  await expectVerdict(first, "valid", "Signature valid");
  await press(second, "Remove certificate.pem");
  await expectVerdict(first, "incomplete", "Signature not checked");
  await addKeys(first, newCertificate("c.der"));
  await second.getByText("c.der").waitFor();
  assert.deepEqual(await storedNames(second), ["b.der", "c.der"]);

  await second.getByLabel("Remember certificates").uncheck();
  await first.getByText("b.der").waitFor({ state: "detached" });
  await addKeys(first, newCertificate("d.der"));
  assert.equal(await storedNames(first), undefined);
});

test("a file that is added twice is listed and stored once, also after a reload", async (t) => {
  const page = await rig.open(t);
  await page.getByLabel("Remember certificates").check();
  for (const name of ["a.json", "b.json", "c.json"]) {
    await addKeys(page, { ...container, name });
    assert.deepEqual([await listed(page), await storedNames(page)], [[name], [name]]);
    if (name === "b.json") await page.reload();
  }
});

test("a damaged AES key is called that, wherever it is entered, and the result stays", async (t) => {
  const page = await rig.open(t);
  await addKeys(page, certificate);
  await paste(page, printed);
  await expectVerdict(page, "valid", "Signature valid");
  const [field, damaged] = [page.getByLabel("Or type the AES key"), aesKey.slice(3)];
  const ways = [
    () => page.locator(".keys input[type=file]").setInputFiles(file("key.txt", damaged)),
    () => paste(page, damaged),
    () => field.fill(damaged).then(() => field.press("Enter")),
  ];
  for (const [index, enter] of ways.entries()) {
    await enter();
    const message = await page.getByRole("alert").innerText();
    assert.match(message, /AES key/);
    assert.doesNotMatch(message, /X\.509|certificate/);
    await addKeys(page, { ...certificate, name: `${index}.pem` });
    await expectVerdict(page, "valid", "Signature valid");
  }
  assert.equal(await field.inputValue(), damaged);
  await field.fill(aesKey);
  await field.press("Enter");
  await page.locator(".slip").getByText("not read").waitFor({ state: "detached" });
  assert.match(await expectVerdict(page, "valid", "Signature valid"), /Turnover counter \d+\.\d\d €/);
  assert.equal(await field.inputValue(), "");
});
