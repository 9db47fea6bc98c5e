// Duties, and their way to the emulated FinanzOnline through the real `fetch` on loopback.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { test } from "node:test";

import { finanzonline, rksv } from "tillseal";

import { account, memoryGuard, openShop } from "./shop.js";

const START = new Date("2026-03-02T09:00:00Z");
const FIRST_DUTIES = ["register-device/U:ATU12345678-K1", "register-register", "check-start-receipt"];
const due = (shop, now = START) => rksv.status(shop.state, { now }).due.map(({ name }) => name);
const results = ({ items }) => items.map(({ result }) => result);

async function listen(t, handle) {
  const server = createServer(handle).listen(0, "127.0.0.1");
  t.after(() => (server.close(), server.closeAllConnections()));
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

/** The service's settings, and each body that has reached it. */
async function serve(t, clock = { now: START }) {
  const emulator = new finanzonline.Emulator({
    password: account.password,
    allowProduction: true,
    now: () => clock.now,
  });
  const bodies = [];
  const url = await listen(t, async (request, response) => {
    const body = await buffer(request);
    bodies.push(String(body));
    assert.match(request.headers.soapaction, /^"(login|rkdb|logout)"$/);
    const answer = await emulator.fetch(url + request.url, { body }).catch(() => null);
    if (answer) response.writeHead(answer.status).end(await answer.text());
    else response.destroy();
  });
  const count = (text) => bodies.filter((body) => body.includes(text)).length;
  const service = { ...account, mode: "production", url, guard: memoryGuard() };
  const report = (shops, options = {}, changes = {}) =>
    finanzonline.report({ ...service, ...changes }, shops, { now: clock.now, ...options });
  return { service, emulator, bodies, count, report };
}

test("each duty has its name and deadline, and is settled by that name alone", async () => {
  const shop = await openShop({ now: START });
  const [duty] = rksv.status(shop.state, { now: new Date("2026-03-10T09:00:00Z"), language: "de" }).due;
  // RKSV § 6 Abs. 4: one week.
  assert.deepEqual([duty.deadline, duty.isLate, duty.isOwners], ["2026-03-09T23:59:59", true, true]);
  assert.match(duty.message, /^Registrieren Sie/);
  assert.deepEqual(due(shop), FIRST_DUTIES);
  shop.state = rksv.settle(shop.state, "register-register", START);
  assert.deepEqual(due(shop), FIRST_DUTIES.toSpliced(1, 1));
  assert.throws(() => rksv.settle(shop.state, "register-register", START), { code: "register.duty" });
  assert.equal(rksv.status(shop.state).nextCopy.deadline, "2026-06-02T23:59:59");
});

test("a register goes from its start to its yearly receipt and its closing", async (t) => {
  const clock = { now: START };
  const [shop, { service, report, count }] = [await openShop(clock), await serve(t, clock)];
  const planned = finanzonline.plan(shop.state, "production", clock);
  assert.deepEqual(
    planned.map(({ duty }) => duty),
    FIRST_DUTIES,
  );
  assert.match(planned[1].record, /KASSE-1/);

  const [first] = await report([shop]);
  assert.deepEqual([first.standing, results(first), due(shop)], ["complete", Array(3).fill("accepted"), []]);
  assert.deepEqual([count("<loginRequest"), count("<logoutRequest"), count(shop.aesKey)], [1, 1, 1]);
  assert.ok(
    FIRST_DUTIES.every((name) => shop.proofs.some(({ duty, returnCode }) => duty === name && returnCode === "0")),
  );
  const kept = JSON.stringify([planned, first, shop.proofs, shop.state]);
  assert.ok(!kept.includes(shop.aesKey) && !kept.includes(account.password));
  assert.deepEqual([(await report([shop]))[0].items, count("<loginRequest")], [[], 1], "nothing is left to send");

  const { status } = await finanzonline.ask(service, { register: "KASSE-1" }, clock);
  assert.deepEqual([status.state, status.registered], ["in_service", START]);
  const sale = await shop.book({ type: "sale", amounts: { normal: 100 } });
  const { qr } = sale.requested.receipt;
  assert.equal((await finanzonline.ask(service, { receipt: qr }, clock)).isSuccess, true);
  const forged = await finanzonline.ask(service, { receipt: qr.replace("_1,00_", "_2,00_") }, clock);
  assert.deepEqual([forged.isSuccess, forged.checks.some(({ state }) => state === "fail")], [false, true]);

  clock.now = new Date("2027-01-04T09:00:00Z");
  await shop.book({ type: "yearly", clock: "confirm" });
  assert.ok(due(shop, clock.now).includes("check-yearly-receipt/2026"));
  await shop.book({ type: "closing" });
  assert.deepEqual(
    (await report([shop]))[0].items.map(({ duty, result }) => `${duty} ${result}`),
    ["check-yearly-receipt/2026 accepted", "report-closing accepted"],
  );
  assert.deepEqual(due(shop, clock.now), ["save-copy"]);
});

test("whichever request is lost or meets maintenance, the register is registered once", async (t) => {
  for (const mishap of ["lose-request", "lose-answer", "bad-gateway", "maintenance", "end-sessions"]) {
    for (let at = 0; at < 7; at++) {
      const [shop, { emulator, report }] = [await openShop({ now: START }), await serve(t)];
      emulator.arm([...Array(at).fill(null), mishap]);
      const outcomes = [...(await report([shop])), ...(await report([shop]))];
      const place = `${mishap} at request ${at}`;
      assert.deepEqual([outcomes[1].standing, due(shop)], ["complete", []], place);
      // B1 is "already registered".
      assert.ok(
        shop.proofs.every(({ returnCode }) => returnCode !== "B1"),
        place,
      );
    }
  }
});

test("nothing goes out that was not stored, and the run goes on past that register", async (t) => {
  const ids = ["FULL", "TWICE", "NEVER", "DAMAGED", "GOOD"];
  const [full, twice, never, damaged, good] = await Promise.all(
    ids.map((id, n) => openShop({ now: START }, id, `K${n}`)),
  );
  const [{ report, count }, update] = [await serve(t), full.update];
  let room = 3;
  full.update = (change) =>
    room-- > 0 ? update(change) : (change(full.state), Promise.reject(new Error("disk full")));
  twice.update = (change) => void [change(twice.state), change(twice.state)];
  never.update = () => {};
  damaged.state = "{}";
  const outcomes = await report([full, twice, never, damaged, good]);
  assert.deepEqual(
    outcomes.map(({ standing }) => standing),
    [...Array(4).fill("unfinished"), "complete"],
  );
  assert.deepEqual(outcomes[0].problem, { code: "finanzonline.store", returnCode: null, message: "disk full" });
  assert.deepEqual([outcomes[1].problem.code, outcomes[2].problem.code], ["argument.value", "argument.value"]);
  assert.deepEqual([count("<loginRequest"), count("<registrierung")], [1, 2], "only the good one's two records");
  full.update = update;
  assert.deepEqual(results((await report([full]))[0]), Array(3).fill("accepted"));
});

test("a sale during a run is kept", async (t) => {
  const [shop, { report }] = [await openShop({ now: START }), await serve(t)];
  let sales = 0;
  const selling = async (...request) => {
    await shop.book({ type: "sale", amounts: { normal: 100 } });
    sales += 1;
    return fetch(...request);
  };
  assert.equal((await report([shop], {}, { fetch: selling }))[0].standing, "complete");
  assert.deepEqual([rksv.status(shop.state).receipts, due(shop)], [1 + sales, []]);
});

test("a refused password is not sent again, for any register or question, until a person asks", async (t) => {
  const [one, other] = [await openShop({ now: START }), await openShop({ now: START }, "KASSE-2")];
  const [{ service, report, count }, wrong] = [await serve(t), { password: "mistyped" }];
  assert.equal((await report([one], {}, wrong))[0].items[0].problem.code, "finanzonline.login");
  assert.equal((await report([other], {}, wrong))[0].items[0].problem.code, "finanzonline.password_withheld");
  await assert.rejects(finanzonline.ask({ ...service, ...wrong }, { register: "K" }), {
    code: "finanzonline.password_withheld",
  });
  assert.equal(count("mistyped"), 1);
  await report([one], { resetPassword: true }, wrong);
  assert.equal(count("mistyped"), 2);
  assert.equal((await report([one]))[0].standing, "complete");
  assert.equal(service.guard.locked.size, 0);
});

test("a trial stays out of production, and a device's kind reaches its registration", async (t) => {
  const [aesKey, key] = [rksv.generateAesKey(), rksv.softwareSigner(rksv.generateTrialKey())];
  const signer = { device: { ...key.device, kind: "service" }, sign: key.sign };
  const { state } = await rksv.book(
    { state: rksv.newState("K", aesKey), aesKey, signers: [signer] },
    { type: "start" },
  );
  assert.equal(rksv.status(state).isTrial, true);
  assert.match(finanzonline.plan(state, "test")[0].record, /HSM_DIENSTLEISTER/);
  const { report, bodies } = await serve(t);
  const [outcome] = await report([{ aesKey, devices: [signer.device], update: (change) => void change(state) }]);
  assert.deepEqual([outcome.problem.code, bodies], ["finanzonline.trial", []]);
});

test("the password goes to no plain address and follows no redirect, and silence has an end", async (t) => {
  const [shop, { report, service, bodies }] = [await openShop({ now: START }), await serve(t)];
  const unsent = () => assert.fail("nothing may be sent");
  for (const url of [
    "http://example.test",
    "http://127.0.0.1.example.test",
    "https://u:p@example.test",
    "ftp://x",
    "",
  ]) {
    await assert.rejects(report([shop], {}, { url, fetch: unsent }), { code: "finanzonline.setting" }, url);
  }
  for (const changes of [{ guard: undefined }, { timeout: 0 }, { mode: "live" }, { pin: "x" }]) {
    await assert.rejects(report([shop], {}, changes), { code: "argument.value" });
  }
  const moved = await listen(t, (request, response) =>
    response.writeHead(307, { location: service.url + request.url }).end(),
  );
  const silent = await listen(t, () => {});
  for (const changes of [{ url: moved }, { url: silent, timeout: 50 }]) {
    const [{ standing, items }] = await report([shop], {}, changes);
    assert.deepEqual([standing, items[0].problem.code], ["unfinished", "finanzonline.no_answer"]);
  }
  assert.deepEqual([bodies, due(shop)], [[], FIRST_DUTIES]);
});

test("the paper has the fields of § 11 RKSV, and a null receipt's caption", async () => {
  const shop = await openShop({ now: START }, "Bäckerei");
  assert.deepEqual(
    [rksv.paper(shop.start).captions, rksv.paper(shop.start.receipt.qr).captions],
    [["Startbeleg"], ["Nullbeleg"]],
  );
  const { requested } = await shop.book({ type: "training", amounts: { normal: 1250, reduced1: 380 } });
  const { lines, words, text, escpos } = rksv.paper(requested);
  assert.deepEqual(
    lines.map(({ value }) => value),
    ["Bäckerei", "2", "02.03.2026", "10:00:00", "12,50", "3,80", "0,00", "0,00", "0,00", "16,30"],
  );
  assert.ok(words.length === 1 && text.includes(words[0]));
  for (const part of [Buffer.from("Bäckerei", "latin1"), "16,30"]) assert.ok(Buffer.from(escpos).includes(part));
});
