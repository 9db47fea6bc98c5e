/** Hands a client's files to the core's audit, under the names that the command would give them. */

import type * as bridge from "../../lib/generated/bridge.js";
import type { Outline, OutlineTable, Verdict } from "../../lib/verifying.js";
import { wasm } from "../../lib/wasm.js";
import type { Given } from "../dropped.js";
import { english } from "../words/english.js";
import { german } from "../words/german.js";
import type { Job } from "./audit.js";
import { type Pictures, slicer } from "./reading.js";

/** What the user may set, as typed. */
export type ClientSettings = Partial<Record<"name" | "from" | "to" | "specialRate", string>>;

/** The client, or one of its registers. */
export interface Section {
  name: string;
  verdict: Verdict;
  outline: Outline;
  receipts: string;
  turnover: string;
  /** What needs a look, each in a few words. */
  pointers: string[];
  indicators: {
    code: string;
    title: string;
    period: string;
    observation: string;
    explanation: string;
    examples: OutlineTable | null;
  }[];
}

export interface ClientOutline {
  whole: Section;
  registers: { section: Section; details: Pick<Outline, "facts" | "tables" | "limits"> }[];
}

/** `onFile` hears of each file before it is read. */
export function deliveryOf(job: Job, pictures: Pictures, onFile: (name: string) => void): bridge.Delivery {
  const delivered = job.files.filter(({ role }) => !role).sort(byPath);
  const [top, ...others] = new Set(delivered.map(({ name }) => name.split("/")[0]));
  const isOneFolder = others.length === 0 && delivered.every(({ isInFolder }) => isInFolder);
  const deliveryName = others.length > 0 || !top ? "" : isOneFolder ? top : top.replace(/\.\w+$/, "");
  const { trustExportCertificates } = job;
  const delivery = new (wasm().Delivery)({ ...job.client, deliveryName, trustExportCertificates }, pictures.read);
  const add = (name: string, role: string, file: Blob | null): void => {
    onFile(name);
    if (file) delivery.add(name, role, file.size, slicer(file));
    else delivery.add_unreadable(name, english.problems.unreadable, german.problems.unreadable);
  };
  for (const { name, file } of delivered) {
    add(isOneFolder ? name.slice(deliveryName.length + 1) : name, "delivered", file);
  }
  const addAll = (role: Given["role"] & string): void => {
    for (const given of job.files) if (given.role === role) add(given.name, role, given.file);
  };
  addAll("printed");
  addAll("keys");
  for (const { name, content, original = content } of job.keyFiles) add(name, "keys", new Blob([original.slice()]));
  addAll("books");
  onFile("");
  return delivery;
}

/** Folder by folder, since a browser lists them in any order. */
function byPath(one: Given, other: Given): number {
  const [a, b] = [one.name.replaceAll("/", "\0"), other.name.replaceAll("/", "\0")];
  return a < b ? -1 : Number(a > b);
}
