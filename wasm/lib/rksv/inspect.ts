import type { Language } from "../error.js";
import type { Finding } from "../generated/records.js";
import type { Form } from "../values.js";
import { wasm } from "../wasm.js";

export interface InspectedField {
  /** The stable name, such as `register_id`. */
  name: string;
  label: string;
  /** As the payload spells it. */
  value: string;
  /** May be empty. */
  meaning: string;
}

export interface Inspection {
  form: Form;
  /** What it is, in a few words. */
  title: string;
  /** Its fields, as far as they can be told apart. */
  fields: InspectedField[];
  /** The receipt in each form, its link hash, and the chain value after it. */
  forms: InspectedField[];
  /** With an AES key: the IV, the key stream and the plain bytes of its counter, for a maker to compare. */
  counterSteps: InspectedField[];
  /** Its faults of format. */
  findings: Finding[];
}

/** Explains an RKSV receipt in any form, however faulty. It does not check the signature. */
export function inspect(text: string, options: { aesKey?: string; language?: Language } = {}): Inspection {
  return wasm().inspect(text, options);
}
