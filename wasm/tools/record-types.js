// Writes lib/generated/records.ts from the declarations that src/report.rs leaves in bridge.d.ts. Those
// are spelled as in Rust. A type that is not known here keeps its name, so that tsc refuses it.

import { readFileSync, writeFileSync } from "node:fs";

/** @type {Record<string, string>} */
const TYPES = {
  bool: "boolean",
  i64: "number",
  String: "string",
  Text: "string",
  Time: "string",
  Total: "bigint",
  Month: "{ year: number; month: number }",
  Span: "[first: number, last: number]",
};

/** @param {string} rust @returns {string} */
function type(rust) {
  const [, outer, inner = ""] = /^(Option|Vec)<(.*)>$/.exec(rust) ?? [];
  if (outer === "Option") return `${type(inner)} | null`;
  return outer === "Vec" ? `Array<${type(inner)}>` : (TYPES[rust] ?? rust);
}

/** @param {string} name */
const camelCase = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
/** @param {string} name */
const kebabCase = (name) => name.replace(/\B[A-Z]/g, "-$&").toLowerCase();

export function writeRecordTypes() {
  const sections = readFileSync("lib/generated/bridge.d.ts", "utf8").matchAll(/namespace rust \{\n(.*?)\} \/\/ rust/gs);
  const declarations = [...sections].map(([, text = ""]) =>
    text
      .replace(/^ *(\w+): (.*);$/gm, (_, name, rust) => `  ${camelCase(name)}: ${type(rust.replaceAll(" ", ""))};`)
      .replace(/\| '(\w+)'/g, (_, variant) => `| "${kebabCase(variant)}"`),
  );
  const head = 'import type { Amounts } from "../values.js";\n';
  writeFileSync("lib/generated/records.ts", [head, ...declarations.sort()].join("\n"));
}
