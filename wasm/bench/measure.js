// What the benchmark runs in the browser. Each rate is in receipts a second.

import { Keys, init, verify } from "tillseal";

const ROUNDS = 3;
/** WebCrypto has nothing to warm up, so a sample of the signatures is enough. */
const SAMPLE = 10_000;
const BATCH = 1000;

/** @param {number} count @param {() => Promise<boolean>} work Tells whether all was valid. */
async function rate(count, work) {
  const start = performance.now();
  if (!(await work())) throw new Error("The export is not valid.");
  return (1000 * count) / (performance.now() - start);
}

/** @param {{ exportJson: string, containerJson: string, publicKey: number[] }} input */
export async function measure({ exportJson, containerJson, publicKey }) {
  await init();
  const file = new File([exportJson], "export.json");
  /** @type {string[]} */
  const receipts = JSON.parse(exportJson)["Belege-Gruppe"][0]["Belege-kompakt"];
  const key = await crypto.subtle.importKey(
    "spki",
    new Uint8Array(publicKey),
    { name: "ECDSA", namedCurve: "P-256" },
    false,
    ["verify"],
  );
  const checks = receipts.slice(0, SAMPLE).map((jws) => {
    const dot = jws.lastIndexOf(".");
    const binary = atob(
      jws
        .slice(dot + 1)
        .replaceAll("-", "+")
        .replaceAll("_", "/"),
    );
    const signature = Uint8Array.from(binary, (letter) => letter.charCodeAt(0));
    const signed = new TextEncoder().encode(jws.slice(0, dot));
    return () => crypto.subtle.verify({ name: "ECDSA", hash: "SHA-256" }, key, signature, signed);
  });
  /** @param {number} size */
  const bare = (size) =>
    rate(checks.length, async () => {
      for (let first = 0; first < checks.length; first += size) {
        if ((await Promise.all(checks.slice(first, first + size).map((check) => check()))).includes(false))
          return false;
      }
      return true;
    });
  const whole = () =>
    rate(receipts.length, async () => {
      const { report } = await verify(file, { keys: new Keys().addContainer(containerJson) });
      return report.verdict === "valid" && report.summary.counts.goodSignatures === receipts.length;
    });

  const best = { audit: 0, inTurn: 0, atOnce: 0 };
  for (let round = 0; round < ROUNDS; round += 1) {
    best.audit = Math.max(best.audit, await whole());
    best.inTurn = Math.max(best.inTurn, await bare(1));
    best.atOnce = Math.max(best.atOnce, await bare(BATCH));
  }
  return best;
}
