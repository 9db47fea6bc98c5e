// A register for tests and the benchmark. Only its key and certificate come from tillseal.

import { X509Certificate, createCipheriv, createHash, createPrivateKey, randomBytes, sign } from "node:crypto";

/** @param {string} text */
const sha256 = (text) => createHash("sha256").update(text).digest();
/** @param {string} text */
const base64url = (text) => Buffer.from(text).toString("base64url");
/** @param {number} cents */
const euros = (cents) =>
  `${cents < 0 ? "-" : ""}${Math.trunc(Math.abs(cents) / 100)},${String(Math.abs(cents) % 100).padStart(2, "0")}`;

/** One value in DER, of less than 64 KiB. @param {number} tag @param {Buffer[]} parts */
function der(tag, ...parts) {
  const content = Buffer.concat(parts);
  const size = content.length;
  const length = size < 128 ? [size] : size < 256 ? [0x81, size] : [0x82, size >> 8, size & 255];
  return Buffer.concat([Buffer.of(tag, ...length), content]);
}

export const OPENING = new Date("2024-01-02T08:00:00Z");

export class SampleTill {
  /** @type {string[]} */
  receipts = [];
  totalCents = 0n;
  aesKey = randomBytes(32);

  /** @param {string} pem A private key and its certificate. @param {string} registerId */
  constructor(pem, registerId = "KASSE-1") {
    this.key = createPrivateKey(pem);
    this.certificate = new X509Certificate(pem);
    this.serial = this.certificate.serialNumber.toLowerCase().replace(/^0+/, "");
    /** @type {string} */
    this.registerId = registerId;
    this.time = OPENING.getTime();
    this.add([]);
  }

  /**
   * Makes a receipt, and gives its QR text.
   * @param {number[]} cents
   * @param {{ marker?: "STO" | "TRA", outage?: boolean, counterBytes?: number, chain?: string }} options
   * @returns {string}
   */
  add(cents, { marker, outage = false, counterBytes = 8, chain: ownChain } = {}) {
    const number = String(this.receipts.length + 1);
    if (marker !== "TRA") this.totalCents += BigInt(cents.reduce((a, b) => a + b, 0));
    const total = Buffer.alloc(8);
    total.writeBigInt64BE(this.totalCents);
    const cipher = createCipheriv("aes-256-ctr", this.aesKey, sha256(this.registerId + number).subarray(0, 16));
    const counter = (marker ? Buffer.from(marker) : cipher.update(total.subarray(-counterBytes))).toString("base64");
    const chain =
      ownChain ??
      sha256(this.receipts.at(-1) ?? this.registerId)
        .subarray(0, 8)
        .toString("base64");
    const amounts = [0, 1, 2, 3, 4].map((rate) => euros(cents[rate] ?? 0));
    const time = new Date(this.time).toISOString().slice(0, 19);
    const payload = ["", "R1-AT100", this.registerId, number, time, ...amounts, counter, this.serial, chain].join("_");
    const input = `${base64url('{"alg":"ES256"}')}.${base64url(payload)}`;
    const signature = outage
      ? Buffer.from("Sicherheitseinrichtung ausgefallen")
      : sign("sha256", Buffer.from(input), { key: this.key, dsaEncoding: "ieee-p1363" });
    this.receipts.push(`${input}.${signature.toString("base64url")}`);
    return `${payload}_${signature.toString("base64")}`;
  }

  /**
   * Sells until it has `count` receipts, five minutes apart, with a null receipt at the end of each month.
   * @param {number} count
   */
  sellUntil(count) {
    const pause = 5 * 60_000;
    while (this.receipts.length < count) {
      const at = this.receipts.length;
      const endsMonth = new Date(this.time).getUTCMonth() !== new Date(this.time + pause).getUTCMonth();
      this.add(endsMonth ? [] : [100 + ((at * 7919) % 4000), (at * 104_729) % 2500]);
      this.time += pause;
    }
    return this;
  }

  /**
   * A list (RFC 5280 5.1) in which its self-signed certificate revokes itself.
   * @param {string} since As a UTCTime.
   */
  revocationList(since) {
    const ecdsaWithSha256 = Buffer.from("300a06082a8648ce3d040302", "hex");
    // In a certificate the serial comes after the version, and the issuer after the algorithm.
    const { raw } = this.certificate;
    const algorithmAt = raw.indexOf(ecdsaWithSha256);
    const serial = raw.subarray(raw.indexOf("a003020102", "hex") + 5, algorithmAt);
    const rest = raw.subarray(algorithmAt + ecdsaWithSha256.length);
    const issuer = rest.subarray(0, 2 + rest.readUInt8(1));
    const time = der(0x17, Buffer.from(since));
    const body = der(0x30, der(2, Buffer.of(1)), ecdsaWithSha256, issuer, time, der(0x30, der(0x30, serial, time)));
    return der(0x30, body, ecdsaWithSha256, der(3, Buffer.of(0), sign("sha256", body, this.key)));
  }

  exportJson(receipts = this.receipts) {
    const group = {
      Signaturzertifikat: this.certificate.raw.toString("base64"),
      Zertifizierungsstellen: [],
      "Belege-kompakt": receipts,
    };
    return JSON.stringify({ "Belege-Gruppe": [group] }, null, 1);
  }

  containerJson() {
    const entry = {
      id: this.serial,
      signatureDeviceType: "CERTIFICATE",
      signatureCertificateOrPublicKey: this.certificate.raw.toString("base64"),
    };
    return JSON.stringify({
      base64AESKey: this.aesKey.toString("base64"),
      certificateOrPublicKeyMap: { [this.serial]: entry },
    });
  }
}
