/** Austria's RKSV: receipts and their files, the register, and its signers. */

export * from "./container.js";
export * from "./duties.js";
export * from "./files.js";
export * from "./inspect.js";
export * from "./paper.js";
export * from "./receipt.js";
export * from "./register.js";
export * from "./signers.js";
export * from "./till.js";
