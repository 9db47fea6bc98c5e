// A value of every type that the module returns, as TypeScript, so that tsc compares it with its declared type.

import { Keys, finanzonline, insika, layout, readCertificates, rksv, verify } from "tillseal";

import { cafe } from "../files.js";
import { account, memoryGuard, openShop } from "./shop.js";

function literal(value) {
  if (typeof value === "bigint") return `${value}n`;
  if (value instanceof Uint8Array) return "new Uint8Array()";
  if (value instanceof Date) return "new Date()";
  if (Array.isArray(value)) return `[${value.slice(0, 6).map(literal).join(", ")}]`;
  if (value === null || typeof value !== "object") return String(JSON.stringify(value));
  return `{ ${Object.entries(value)
    .map(([name, member]) => `${name}: ${literal(member)}`)
    .join(", ")} }`;
}

async function audits(source, keys) {
  const rows = [];
  const audited = await verify(source, { keys, onRow: (row) => rows.push(row) });
  return [
    ["tillseal.Report", audited.report],
    ["tillseal.Outline", audited.outline()],
    ["tillseal.Row[]", rows],
  ];
}

async function registerSamples() {
  const [aesKey, signer] = [rksv.generateAesKey(), rksv.softwareSigner(rksv.generateTrialKey())];
  const start = await rksv.book({ state: rksv.newState("K", aesKey), aesKey, signers: [signer] }, { type: "start" });
  const signers = [{ device: signer.device, sign: () => Promise.reject(new Error("down")) }];
  const sale = await rksv.book({ state: start.state, aesKey, signers }, { type: "sale", amounts: { zero: 1 } });
  const store = {
    state: () => start.state,
    isUsed: () => false,
    find: () => [],
    commit: (...all) => !!(rows = all[2]),
  };
  let rows;
  const booked = await new rksv.Till({ store, aesKey, signers }).book({ type: "sale", amounts: { zero: 1 } });
  const { jws } = start.requested.receipt;
  return [
    ["rksv.Booking[]", [start, sale]],
    ["rksv.Booked", booked],
    ["rksv.StoredReceipt[]", rows],
    ["rksv.OpenDevice", signer.device],
    ["rksv.RegisterStatus", rksv.status(sale.state)],
    ["rksv.Paper", rksv.paper(start.requested)],
    ["rksv.QrCode", rksv.qrCode(jws)],
    ["ReturnType<typeof rksv.readReceipt>", rksv.readReceipt(jws)],
    ["ReturnType<typeof rksv.exportFromJson>", rksv.exportFromJson(cafe("dep-export.json"))],
    ["ReturnType<typeof rksv.handoverFromJson>", rksv.handoverFromJson(rksv.handoverToJson({ receipt: jws }))],
    ["rksv.ContainerEntry", rksv.containerEntry(signer.device)],
    ["rksv.Inspection", rksv.inspect(sale.requested.receipt.qr.replace("0,01", "0.01"))],
  ];
}

async function finanzOnlineSamples() {
  const service = { ...account, mode: "test", guard: memoryGuard(), fetch: new finanzonline.Emulator().fetch };
  const [shop, keyless] = [await openShop(), { ...(await openShop({}, "KASSE-2")), aesKey: undefined }];
  const queries = [{ register: "KASSE-1" }, { register: "KASSE-9" }, { receipt: shop.start.receipt.qr }];
  const samples = [
    ["rksv.RegisterStatus", rksv.status(shop.state)],
    ["finanzonline.Planned[]", finanzonline.plan(shop.state, "test")],
    ["finanzonline.Outcome[]", await finanzonline.report(service, [shop, keyless])],
    ["finanzonline.Proof[]", shop.proofs],
  ];
  for (const query of queries) samples.push(["finanzonline.Answer", await finanzonline.ask(service, query)]);
  return samples;
}

async function timSamples() {
  const client = new insika.Client(insika.EmulatedTim.create({ date: "2025-03-01", lifeCycle: "activated" }));
  const [state, writer, records] = [await client.connect(), new insika.ExportWriter(), []];
  const sale = {
    operator: "A",
    items: [{ name: "B", thirdParty: true, prices: [{ cents: 5, class: "standard", rate: 1900 }] }],
  };
  for (const order of [{ type: "sale", sale }, { type: "sale", sale }, { type: "sale", sale }, { type: "report" }]) {
    state.prepare(order, "2025-03-03T09:30");
    records.push(await client.sign(state));
  }
  const xml = [
    writer.beginCard(state),
    ...records.toSpliced(1, 1).map((record) => writer.add(record)),
    writer.finish(),
  ].join("");
  return [
    ["insika.SignedRecord[]", records],
    ["insika.CardStatus", await client.status()],
    ["insika.StateInfo", state.info()],
    ["layout.Field[]", layout.decode("insika.objects", records[3].response)],
    ...(await audits(xml, new Keys().addCertificates(await client.certificate()))),
  ];
}

export async function samplesAsTypeScript() {
  const samples = [
    ...(await audits(cafe("dep-export-tampered.json"), new Keys().addContainer(cafe("keys.json")))),
    ["rksv.KeyContainer", rksv.keyContainerFromJson(cafe("keys.json"))],
    ["tillseal.KeyFile", new Keys().add(cafe("keys.json"))],
    ["tillseal.Certificate[]", readCertificates(cafe("certificate.pem"))],
    ...(await registerSamples()),
    ...(await finanzOnlineSamples()),
    ...(await timSamples()),
  ];
  const lines = samples.map(([type, value], index) => `export const sample${index}: ${type} = ${literal(value)};`);
  return [
    'import type * as tillseal from "tillseal";',
    'import type { finanzonline, insika, layout, rksv } from "tillseal";',
    ...lines,
  ].join("\n");
}
