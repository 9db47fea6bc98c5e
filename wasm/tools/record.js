// Prints the package's public API for api/javascript.txt: its entry points, and its types without comments.

import { readFileSync } from "node:fs";
import { posix } from "node:path";

import ts from "typescript";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
console.log(`// package.json\n${JSON.stringify({ engines: manifest.engines, exports: manifest.exports }, null, 4)}`);

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
const paths = new Set([posix.normalize(manifest.types)]);
for (const path of paths) {
  const file = ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest);
  console.log(`\n// ${path}`);
  for (const statement of file.statements) {
    const isImport = ts.isImportDeclaration(statement);
    const from = isImport || ts.isExportDeclaration(statement) ? statement.moduleSpecifier : undefined;
    if (from && ts.isStringLiteral(from)) paths.add(posix.join(posix.dirname(path), from.text.replace(/js$/, "d.ts")));
    if (!isImport) console.log(printer.printNode(ts.EmitHint.Unspecified, statement, file));
  }
}
