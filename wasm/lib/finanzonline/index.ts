/** The tax office's web service for RKSV registers. It has not been tried on the live service. */

export * from "./client.js";
export * from "./emulator.js";
export type * from "./results.js";
export type { Mode, Service } from "./run.js";
