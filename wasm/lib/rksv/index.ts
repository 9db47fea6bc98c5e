/** Austria's RKSV: receipts and their files, the register, and its signers. */

export * from "./files.js";
export * from "./receipt.js";
export * from "./register.js";
export * from "./signers.js";
