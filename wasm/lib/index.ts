/**
 * Signs and verifies cash-register receipts under RKSV and INSIKA, and reaches SICCT card terminals.
 *
 * Money is integer cents: every amount comes as a `bigint`, and is taken as a `bigint` or a safe integer.
 */

import { setDefaultSource } from "./wasm.js";

export * from "./verifying.js";
export type { Card } from "./card.js";
export * as finanzonline from "./finanzonline/index.js";
export * as insika from "./insika/index.js";
export * as layout from "./layout.js";
export * as rksv from "./rksv/index.js";
export * as sicct from "./sicct/index.js";

// Bundlers recognise this form, and copy the file.
setDefaultSource(() => new URL("./generated/bridge_bg.wasm", import.meta.url));
