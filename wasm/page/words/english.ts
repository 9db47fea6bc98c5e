export const english = {
  language: "en" as "en" | "de",
  title: "Check a cash-register receipt",
  lead: "Austrian RKSV receipts, whole DEP exports and INSIKA files.",
  private: "Checked on this device. Nothing is uploaded.",
  languages: "Language",
  licences: "Licences",
  footer: "This check is not the official one in FinanzOnline.",
  dropHere: "Drop exports, photos, certificates or keys",

  input: {
    title: "Receipt or export",
    scan: "Scan QR code",
    choose: "Choose photo or file",
    drop: "You can also drop or paste files anywhere on this page.",
    text: "Or paste the QR or OCR text",
    check: "Check text",
  },

  keys: {
    title: "Certificates and keys",
    empty: "A signature can only be checked with its certificate, and the turnover counter only with the AES key.",
    trust: "By adding a certificate you vouch for it, so take it from a source that you trust.",
    add: "Add certificate or key",
    remove: (name: string) => `Remove ${name}`,
    remember: "Remember certificates on this device",
    neverStored: "An AES key is never stored.",
    pasted: "Pasted",
    serial: "serial",
    publicKey: "Public key",
    aesKey: (checksum: string) => `AES key with check value ${checksum}`,
    more: (count: number) => `and ${count} more`,
  },

  start: {
    title: "What the result tells you",
    valid: ["Valid", "Every check ran and found no error."],
    invalid: ["Invalid", "Something was changed, is missing, or breaks the rules."],
    incomplete: ["Not checked", "A certificate or a key is missing. The page says which."],
  },

  examples: {
    title: "Try an example",
    receipt: "Genuine receipt",
    tamperedReceipt: "Tampered receipt",
    export: "Genuine export",
    tamperedExport: "Tampered export",
    notice: "Example from a made-up café, checked with its own keys.",
  },

  result: "Result",
  working: { photo: "Looking for the QR code …", files: "Checking …" },
  cancel: "Cancel",
  cancelled: ["Cancelled", "Nothing was checked."],
  camera: { title: "Hold the QR code in front of the camera", otherCode: "This code is not an RKSV receipt." },

  receipt: {
    title: "Receipt",
    register: "Register",
    number: "Receipt no.",
    time: "Time",
    rates: {
      normal: "20 % VAT",
      reduced1: "10 % VAT",
      reduced2: "13 % VAT",
      zero: "No VAT",
      special: "19 % or 4.9\u00a0%\u00a0VAT",
    },
    total: "Total",
    counter: "Turnover counter",
    notRead: "not read",
    serial: "Certificate",
    keyId: "Key id",
    unreadable: "unreadable",
    kinds: { null: "Null receipt", cancellation: "Cancellation", training: "Training, not a sale" },
    outage: "Signing device down",
  },

  verdicts: {
    valid: [
      "Signature valid",
      "It fits the key that you added, so the code is unchanged. Compare the figures below with the printed receipt.",
    ],
    validExample: "It fits the café’s certificate, so the code is unchanged.",
    forged: ["Signature invalid", "The receipt was changed after it was signed, or another key signed it."],
    invalid: ["Receipt invalid", "It breaks the rules. The findings say how."],
    unchecked: [
      "Signature not checked",
      "A QR code does not hold its certificate. Ask the business or the provider for it.",
    ],
    uncheckedClosed:
      "This register is a closed system, which has no certificate. Ask the business for its key container with this key:",
    unsigned: [
      "Not signed",
      "The signing device was down. That is allowed, but only the register’s export can prove this receipt.",
    ],
    incomplete: ["Not fully checked", "No error was found, but a check could not run. The findings say why."],
    provider: "Provider",
    serial: "Serial number",
    addCertificate: "Add certificate",
    addContainer: "Add key container",
  },

  report: {
    findings: "Findings",
    more: (count: number) => `Show ${count} more`,
    limits: "What this check cannot show",
    overview: "Overview",
    checkedOn: "checked on",
    print: "Print",
    save: "Save report",
    fileName: "report",
    several: (count: number) => `Each of these ${count} files was checked on its own.`,
    leftOut: "These files in the archive were not used. Unpack it to check them or to add them as keys:",
    asSeries: "Check as parts of one export",
    isSeries: "The files were checked as parts of one export, in the order of their names.",
    alone: "Check each on its own",
    trust: "I have compared all fingerprints below: trust them",
    trusted: "You vouch for the certificates inside the export.",
    distrust: "Take that back",
  },

  notChecked: "Nothing was checked",
  problems: {
    noCode: "No QR code was found in the picture. Take it again from closer up, with the receipt flat and evenly lit.",
    otherCode: "The QR code in the picture is not an RKSV receipt.",
    linkCode:
      "The QR code holds a link, which this page does not open. If the receipt’s text is behind it, paste that here.",
    badPicture: "This browser cannot open the picture. Use a JPEG or a PNG.",
    noCamera: "No camera is available. Choose a photo instead.",
    cameraDenied:
      "The browser does not allow this page to use the camera. Allow it in the site’s settings, or choose a photo.",
    unreadable: "The file cannot be read. It may be damaged, locked, or a folder.",
    emptyArchive: "The archive holds no export. Unpack it, and choose the files that you need.",
    sameName: "The archive holds two files of the same name. Unpack both, and choose the one that you need.",
    largeArchive: "The archive holds more than 1 GB. Unpack it, and choose the export.",
    crowdedArchive: "The archive holds more than 1,000 files. Unpack it, and choose the export.",
    lockedArchive: "The archive has a password. Unpack it, and choose the export.",
    rareCompression: "The archive is compressed in a way that this page cannot read. Unpack it, and choose the export.",
    notLoaded: "A part of this page could not be loaded. Go online and load the page again, in a current browser.",
    crashed: "The check broke off, perhaps for lack of memory. Try a larger device, or the tillseal command.",
    noStorage: "The browser does not let this page store anything.",
  },

  /** In place of advice that names the command's options. */
  advice: {
    "key.missing": "Ask the business or the provider for it, and add it under “Certificates and keys”.",
    "key.unvouched": "Add the registered certificate or its issuer’s under “Certificates and keys”.",
    "key.damaged": "Get the key file again, or add the certificate itself. This says nothing against the receipts.",
    "key.aes_missing": "Add the register’s AES key or its key container under “Certificates and keys”.",
    "counter.not_read": "The register’s owner can add the AES key under “Certificates and keys”.",
    "start.missing": "Choose the earlier files together with this one, and check them as parts of one export.",
    "start.excerpt": "To check the earlier ones too, choose their files together with this one.",
    "outage.unsigned": "Look for it in the register’s export.",
  },
};

export type Words = typeof english;
