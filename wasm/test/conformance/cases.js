// What Node and Chromium both run.

import { TillsealError, init } from "tillseal";

import { insikaKinds } from "./insika.js";
import { rksvKinds } from "./rksv.js";
import { treeKinds } from "./tree.js";

const kinds = new Map(Object.entries({ ...rksvKinds, ...insikaKinds, ...treeKinds }));
/** The package has no journal. */
const NOT_APPLICABLE = ["rksv.journal", "insika.journal"];

export async function runSuites(texts) {
  await init();
  const failures = [];
  let [count, skipped] = [0, 0];
  for (const suite of texts.map((text) => JSON.parse(text))) {
    if (suite.version !== 1) throw new Error(`unknown version ${suite.version}`);
    for (const test of suite.cases) {
      if (NOT_APPLICABLE.includes(test.kind)) {
        skipped += 1;
        continue;
      }
      const [found, expected] = [canonical(await outcome(test)), canonical(test.expect ?? test.error)];
      if (found !== expected) failures.push(`${test.id}\n  found    ${found}\n  expected ${expected}`);
      count += 1;
    }
  }
  return { count, skipped, failures };
}

async function outcome({ kind, input, expect }) {
  try {
    if (!kinds.has(kind)) throw new Error(`unknown kind ${kind}`);
    return await kinds.get(kind)(input, expect ?? {});
  } catch (error) {
    return error instanceof TillsealError ? error.code : `not a TillsealError: ${error}`;
  }
}

/** JSON with sorted members, and cents as decimal strings. */
function canonical(whole) {
  return JSON.stringify(whole, (_, value) => {
    if (typeof value === "bigint") return String(value);
    const isObject = value !== null && typeof value === "object" && !Array.isArray(value);
    return isObject ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  });
}
