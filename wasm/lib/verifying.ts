/** The part of the package that only verifies. The page is built on it. */

export { Audit, Audited, verify } from "./audit.js";
export type { AuditOptions, VerifyOptions } from "./audit.js";
export { TillsealError } from "./error.js";
export type { ErrorKind, ErrorPosition, Language, Wording } from "./error.js";
export type { Affected, Finding, InputFile, Part, ReceiptPlace } from "./generated/records.js";
export type { KeyBasis, Rules, Severity, SignatureStatus, StartCheck, UsedAs, Verdict } from "./generated/records.js";
export { Keys, readCertificates } from "./keys.js";
export type { Certificate, KeyFile } from "./keys.js";
export type * from "./outline.js";
export type * from "./report.js";
export type { NamedSource, Source } from "./source.js";
export type * from "./values.js";
export { init } from "./wasm.js";
export type { ModuleSource } from "./wasm.js";
