// The kinds that begin with `insika.`.

import { insika } from "tillseal";

import { audit } from "./audit.js";
import { fromBase64, fromHex, toBase64, toHex } from "./bytes.js";
import { play } from "./script.js";

function readItem({ third_party, prices, objects, ...rest }) {
  const inCents = prices.map((price) => ({ ...price, cents: BigInt(price.cents) }));
  return { ...rest, thirdParty: third_party, prices: inCents, objects: fromHex(objects) };
}

function readSale({ delivery_note, items, ...rest }) {
  return { ...rest, deliveryNote: delivery_note, items: items.map(readItem) };
}

function readOrder({ type, sale, data, pin }) {
  if (type === "sale") return { type, sale: readSale(sale) };
  if (type === "report") return { type, items: fromHex(data ?? null) };
  if (type === "activate") return { type, pin };
  return type === "deactivate" ? { type } : { type: type.replace("_", "-"), data: fromHex(data) };
}

async function signOrders(card, orders) {
  const client = new insika.Client(card);
  const state = await client.connect();
  const records = [];
  for (const order of orders) {
    state.prepare(readOrder(order), order.time);
    const { request, response } = await client.sign(state);
    records.push({ request: toHex(request), response: toHex(response) });
  }
  return { certificate: toBase64(state.info().certificate), records };
}

export const insikaKinds = {
  "insika.sale"(input) {
    const { items, apdu } = insika.encodeSale(readSale(input.sale), input.time, input);
    return { items: toHex(items), command: toHex(apdu) };
  },
  "insika.record"({ type, request, response, items, certificate }) {
    const record = insika.readRecord({
      type,
      request: fromHex(request),
      response: fromHex(response),
      items: fromHex(items),
    });
    const sums = record.booking?.turnovers ?? record.report?.classes ?? [];
    return {
      sequence: record.sequence,
      turnovers: sums.map((sum) => ({ class: sum.class, cents: sum.turnover })),
      signed: toHex(record.signedBytes),
      valid: insika.isSignedBy(record, fromBase64(certificate)),
    };
  },
  /** A response that fits its expected pattern is given as that pattern. */
  "insika.emulator"(input, expect) {
    const { taxpayer, number, life_cycle, ...rest } = input.card;
    const card = insika.EmulatedTim.create({ ...rest, tim: { taxpayer, number }, lifeCycle: life_cycle });
    card.begin();
    const responses = input.commands.map((command, index) => {
      const [found, pattern] = [toHex(card.transmit(fromHex(command))), expect.responses?.[index] ?? ""];
      return new RegExp(`^${pattern.replace("*", ".*")}$`).test(found) ? pattern : found;
    });
    return { responses };
  },
  "insika.audit": audit,
  "insika.client": (input) => play(input.script, (card) => signOrders(card, input.orders)),
};
