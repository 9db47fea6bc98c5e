// The audits of both standards.

import { Keys, verify } from "tillseal";

import { fromBase64 } from "./bytes.js";

/** Gives the members that `expect` asks about. */
export async function audit(input, expect) {
  const keys = new Keys();
  if (typeof input.keys === "string") keys.addContainer(input.keys);
  input.certificates.forEach((der) => keys.addCertificates(fromBase64(der)));
  const parts = input.parts.map((text, index) => new File([text], `part ${index}`));
  const { report } = await verify(parts, { keys, rules: input.rules ?? "law" });
  const of = (severity) => report.findings.filter((finding) => finding.severity === severity);
  const isGiven = (wanted) =>
    of("warning").some(
      ({ family, receipt }) => family === wanted.family && [undefined, receipt].includes(wanted.receipt),
    );
  return {
    verdict: report.verdict,
    receipts: report.receipts,
    errors: of("error").map(({ family, receipt }) => ({ family, receipt })),
    turnover_cents: "turnover_cents" in expect ? report.turnoverCents : undefined,
    warnings: expect.warnings?.filter(isGiven),
  };
}
