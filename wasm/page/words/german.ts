import type { Words } from "./english.js";

export const german: Words = {
  language: "de",
  title: "Kassenbeleg prüfen",
  lead: "RKSV-Belege, ganze DEP-Exporte und INSIKA-Dateien.",
  private: "Geprüft wird auf diesem Gerät. Nichts wird hochgeladen.",
  languages: "Sprache",
  licences: "Lizenzen",
  footer: "Diese Prüfung ist nicht die amtliche in FinanzOnline.",
  dropHere: "Exporte, Fotos, Ordner, Zertifikate oder Schlüssel ablegen",

  input: {
    title: "Beleg oder Export",
    scan: "QR-Code scannen",
    choose: "Foto oder Datei wählen",
    folder: "Ordner eines Klienten wählen",
    drop: "Sie können Dateien und Ordner auch auf diese Seite ziehen.",
    text: "Oder QR- bzw. OCR-Text einfügen",
    check: "Text prüfen",
  },

  keys: {
    title: "Zertifikate und Schlüssel",
    empty: "Eine Signatur lässt sich nur mit ihrem Zertifikat prüfen, der Umsatzzähler nur mit dem AES-Schlüssel.",
    trust: "Was Sie hier hinzufügen, gilt als echt. Beziehen Sie es daher aus einer verlässlichen Quelle.",
    add: "Zertifikat oder Schlüssel laden",
    typed: "Oder AES-Schlüssel eintippen",
    addTyped: "Laden",
    remove: (name) => `${name} entfernen`,
    remember: "Zertifikate auf diesem Gerät merken",
    neverStored: "Ein AES-Schlüssel wird nie gespeichert.",
    pasted: "Eingefügt",
    serial: "Seriennummer",
    publicKey: "Öffentlicher Schlüssel",
    aesKey: (checksum) => `AES-Schlüssel mit Prüfwert ${checksum}`,
    revocationList: (issuer) => `Sperrliste von ${issuer}`,
    more: (count) => `und ${count} weitere`,
  },

  start: {
    title: "Was das Ergebnis bedeutet",
    valid: ["Gültig", "Alle Prüfungen liefen und fanden keinen Fehler."],
    invalid: ["Ungültig", "Etwas wurde verändert, fehlt oder verstößt gegen die Regeln."],
    incomplete: ["Nicht geprüft", "Ein Zertifikat, ein Schlüssel oder ein Teil fehlt. Die Seite nennt, was nötig ist."],
  },

  examples: {
    title: "Beispiel ausprobieren",
    receipt: "Echter Beleg",
    tamperedReceipt: "Manipulierter Beleg",
    export: "Echter Export",
    tamperedExport: "Manipulierter Export",
    notice: "Beispiel eines erfundenen Cafés, geprüft mit dessen Schlüsseln.",
  },

  result: "Ergebnis",
  working: { photo: "QR-Codes werden gesucht …", files: "Prüfung läuft …", saving: "Datei wird geschrieben …" },
  edited: {
    text: "Der Text wurde geändert und ist noch nicht geprüft.",
    files: "Dieses Ergebnis gilt für die Dateien. Der Text, den Sie gerade eingeben, ist noch nicht geprüft.",
    back: "Zurück zum letzten Ergebnis",
  },
  cancel: "Abbrechen",
  cancelled: ["Abgebrochen", "Es wurde nichts geprüft."],
  camera: { title: "Halten Sie den QR-Code vor die Kamera", otherCode: "Dieser Code ist kein RKSV-Beleg." },

  receipt: {
    title: "Beleg",
    register: "Kasse",
    number: "Beleg Nr.",
    time: "Zeit",
    rates: {
      normal: "20 % USt.",
      reduced1: "10 % USt.",
      reduced2: "13 % USt.",
      zero: "Ohne USt.",
      special: "19 % oder 4,9\u00a0%\u00a0USt.",
    },
    total: "Summe",
    counter: "Umsatzzähler",
    notRead: "nicht gelesen",
    serial: "Zertifikat",
    keyId: "Schlüssel-ID",
    chain: "Verkettungswert",
    unreadable: "unlesbar",
    kinds: {
      start: "Startbeleg",
      null: "Nullbeleg",
      cancellation: "Stornobuchung",
      training: "Trainingsbuchung, kein Umsatz",
    },
    outage: "Sicherheitseinrichtung ausgefallen",
  },

  verdicts: {
    valid: [
      "Signatur gültig",
      "Sie passt zum geladenen Schlüssel, der Code ist also unverändert. Vergleichen Sie die Angaben unten mit dem Ausdruck.",
    ],
    validExample: "Sie passt zum Zertifikat des Cafés, der Code ist also unverändert.",
    doubtfulStart: ["Kein korrekter Startbeleg", "Die Signatur ist gültig, aber beachten Sie die Feststellungen."],
    forged: [
      "Signatur ungültig",
      "Der Beleg wurde nach dem Signieren verändert oder mit einem anderen Schlüssel signiert.",
    ],
    invalid: ["Beleg ungültig", "Er verstößt gegen die Regeln. Die Feststellungen nennen den Grund."],
    unchecked: [
      "Signatur nicht geprüft",
      "Ein QR-Code enthält sein Zertifikat nicht. Fordern Sie es beim Unternehmen oder beim Anbieter an.",
    ],
    uncheckedClosed:
      "Diese Kasse gehört zu einem geschlossenen System ohne Zertifikat. Fordern Sie beim Unternehmen die Schlüsseldatei mit diesem Schlüssel an:",
    unsigned: [
      "Nicht signiert",
      "Die Sicherheitseinrichtung war ausgefallen. Das ist erlaubt, aber nur der Export der Kasse kann diesen Beleg nachweisen.",
    ],
    incomplete: [
      "Nicht vollständig geprüft",
      "Kein Fehler gefunden, aber eine Prüfung war nicht möglich. Die Feststellungen nennen den Grund.",
    ],
    provider: "Anbieter",
    serial: "Seriennummer",
    otherSerials: (serials) =>
      `Was Sie geladen haben, gehört zu einer anderen Seriennummer: ${serials.slice(0, 4).join(", ")}${serials.length > 4 ? ", …" : ""}`,
    addCertificate: "Zertifikat laden",
    addContainer: "Schlüsseldatei laden",
  },

  report: {
    findings: "Feststellungen",
    more: (count) => `${count} weitere zeigen`,
    limits: "Was diese Prüfung nicht zeigen kann",
    overview: "Überblick",
    checkedOn: "geprüft am",
    print: "Drucken",
    save: "Bericht speichern",
    fileName: "pruefbericht",
    restIsSaved: "Der gespeicherte Bericht nennt die übrigen.",
    receipts: (count) => (count === 1 ? "1 Beleg" : `${count} Belege, jeder für sich geprüft`),
    receiptOf: (number, count) => `Beleg ${number} von ${count}`,
    wereAlone: (count) => `Jede dieser ${count} Dateien wurde für sich geprüft.`,
    wereTogether: (count) => `Diese ${count} Dateien wurden gemeinsam geprüft.`,
    canAudit: "Die Auswertung ergänzt Auffälligkeiten, Umsatzsteuer und eine Arbeitsmappe.",
    audit: "Kasse auswerten",
    missesDuties: "Pflichten wurden möglicherweise versäumt.",
    together: "Gemeinsam prüfen",
    alone: "Jede Datei für sich prüfen",
    trust: "Alle Fingerabdrücke unten verglichen: vertrauen",
    trusted: "Sie bestätigen die Zertifikate im Export als echt.",
    distrust: "Zurücknehmen",
  },

  client: {
    saveWorkbook: "Arbeitsmappe speichern",
    all: "Alle Kassen",
    receipts: (count) => `${count} ${count === "1" ? "Beleg" : "Belege"}`,
    hint: "Eine Auffälligkeit ist ein Muster, nach dem bei einer Prüfung gefragt würde. Sie beweist nichts und ändert kein Ergebnis. Der gespeicherte Bericht zeigt je Kasse auch Kalender, Uhrzeiten und Nullbelege.",
    unvouched: "Die Zertifikate aus den Exporten zählen noch nicht. Öffnen Sie jede Kasse, um sie zu sehen.",
    indicators: "Auffälligkeiten",
    innocent: "Harmlose Erklärung:",
    more: "Vergleichen und eingrenzen",
    add: { books: "Buchhaltung laden", printed: "Kundenbelege laden", keys: "Schlüsselliste laden" },
    settings: { name: "Name des Klienten", from: "Von", to: "Bis", specialRate: "Satz Besonders in %" },
    apply: "Anwenden",
  },

  notChecked: "Es wurde nichts geprüft",
  problems: {
    noCamera: "Es ist keine Kamera verfügbar. Wählen Sie stattdessen ein Foto.",
    cameraDenied:
      "Der Browser erlaubt dieser Seite die Kamera nicht. Erlauben Sie sie in den Website-Einstellungen oder wählen Sie ein Foto.",
    unreadable: "Die Datei ist nicht lesbar. Vielleicht wurde sie verschoben, geändert oder gesperrt.",
    emptyFolder: "Der Ordner enthält keine Datei.",
    crowdedFolder:
      "Der Ordner enthält mehr als 10.000 Dateien. Legen Sie den Ordner eines Klienten oder die Dateien selbst ab.",
    notLoaded:
      "Ein Teil dieser Seite konnte nicht geladen werden. Gehen Sie online und laden Sie die Seite in einem aktuellen Browser neu.",
    crashed:
      "Die Prüfung brach ab, vielleicht aus Speichermangel. Versuchen Sie ein größeres Gerät oder den Befehl tillseal.",
    noStorage: "Der Browser lässt diese Seite nichts speichern.",
  },
};
