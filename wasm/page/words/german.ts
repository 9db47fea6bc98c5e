import type { Words } from "./english.js";

export const german: Words = {
  language: "de",
  title: "Kassenbeleg prüfen",
  lead: "RKSV-Belege, ganze DEP-Exporte und INSIKA-Dateien.",
  private: "Geprüft wird auf diesem Gerät. Nichts wird hochgeladen.",
  languages: "Sprache",
  licences: "Lizenzen",
  footer: "Diese Prüfung ist nicht die amtliche in FinanzOnline.",
  dropHere: "Exporte, Fotos, Zertifikate oder Schlüssel ablegen",

  input: {
    title: "Beleg oder Export",
    scan: "QR-Code scannen",
    choose: "Foto oder Datei wählen",
    drop: "Sie können Dateien auch auf diese Seite ziehen oder einfügen.",
    text: "Oder QR- bzw. OCR-Text einfügen",
    check: "Text prüfen",
  },

  keys: {
    title: "Zertifikate und Schlüssel",
    empty: "Eine Signatur lässt sich nur mit ihrem Zertifikat prüfen, der Umsatzzähler nur mit dem AES-Schlüssel.",
    trust: "Was Sie hier hinzufügen, gilt als echt. Beziehen Sie es daher aus einer verlässlichen Quelle.",
    add: "Zertifikat oder Schlüssel laden",
    remove: (name) => `${name} entfernen`,
    remember: "Zertifikate auf diesem Gerät merken",
    neverStored: "Ein AES-Schlüssel wird nie gespeichert.",
    pasted: "Eingefügt",
    serial: "Seriennummer",
    publicKey: "Öffentlicher Schlüssel",
    aesKey: (checksum) => `AES-Schlüssel mit Prüfwert ${checksum}`,
    more: (count) => `und ${count} weitere`,
  },

  start: {
    title: "Was das Ergebnis bedeutet",
    valid: ["Gültig", "Alle Prüfungen liefen und fanden keinen Fehler."],
    invalid: ["Ungültig", "Etwas wurde verändert, fehlt oder verstößt gegen die Regeln."],
    incomplete: ["Nicht geprüft", "Ein Zertifikat oder ein Schlüssel fehlt. Die Seite nennt, was nötig ist."],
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
  working: { photo: "QR-Code wird gesucht …", files: "Prüfung läuft …" },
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
    unreadable: "unlesbar",
    kinds: { null: "Nullbeleg", cancellation: "Stornobuchung", training: "Trainingsbuchung, kein Umsatz" },
    outage: "Sicherheitseinrichtung ausgefallen",
  },

  verdicts: {
    valid: [
      "Signatur gültig",
      "Sie passt zum geladenen Schlüssel, der Code ist also unverändert. Vergleichen Sie die Angaben unten mit dem Ausdruck.",
    ],
    validExample: "Sie passt zum Zertifikat des Cafés, der Code ist also unverändert.",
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
    several: (count) => `Jede dieser ${count} Dateien wurde für sich geprüft.`,
    leftOut:
      "Diese Dateien im Archiv wurden nicht verwendet. Entpacken Sie es, um sie zu prüfen oder als Schlüssel hinzuzufügen:",
    asSeries: "Als Teile eines Exports prüfen",
    isSeries: "Die Dateien wurden als Teile eines Exports geprüft, in der Reihenfolge ihrer Namen.",
    alone: "Jede für sich prüfen",
    trust: "Alle Fingerabdrücke unten verglichen: vertrauen",
    trusted: "Sie bestätigen die Zertifikate im Export als echt.",
    distrust: "Zurücknehmen",
  },

  notChecked: "Es wurde nichts geprüft",
  problems: {
    noCode: "Im Bild wurde kein QR-Code gefunden. Fotografieren Sie den Beleg näher, flach und gleichmäßig beleuchtet.",
    otherCode: "Der QR-Code im Bild ist kein RKSV-Beleg.",
    linkCode:
      "Der QR-Code enthält einen Link, den diese Seite nicht öffnet. Steht dahinter der Belegtext, fügen Sie ihn hier ein.",
    badPicture: "Dieser Browser kann das Bild nicht öffnen. Verwenden Sie JPEG oder PNG.",
    noCamera: "Es ist keine Kamera verfügbar. Wählen Sie stattdessen ein Foto.",
    cameraDenied:
      "Der Browser erlaubt dieser Seite die Kamera nicht. Erlauben Sie sie in den Website-Einstellungen oder wählen Sie ein Foto.",
    unreadable: "Die Datei ist nicht lesbar. Vielleicht ist sie beschädigt, gesperrt oder ein Ordner.",
    emptyArchive: "Das Archiv enthält keinen Export. Entpacken Sie es und wählen Sie die nötigen Dateien.",
    sameName: "Das Archiv enthält zwei Dateien gleichen Namens. Entpacken Sie beide und wählen Sie die nötige.",
    largeArchive: "Das Archiv enthält mehr als 1 GB. Entpacken Sie es und wählen Sie den Export.",
    crowdedArchive: "Das Archiv enthält mehr als 1.000 Dateien. Entpacken Sie es und wählen Sie den Export.",
    lockedArchive: "Das Archiv hat ein Passwort. Entpacken Sie es und wählen Sie den Export.",
    rareCompression: "Diese Seite kennt die Kompression des Archivs nicht. Entpacken Sie es und wählen Sie den Export.",
    notLoaded:
      "Ein Teil dieser Seite konnte nicht geladen werden. Gehen Sie online und laden Sie die Seite in einem aktuellen Browser neu.",
    crashed:
      "Die Prüfung brach ab, vielleicht aus Speichermangel. Versuchen Sie ein größeres Gerät oder den Befehl tillseal.",
    noStorage: "Der Browser lässt diese Seite nichts speichern.",
  },

  advice: {
    "key.missing":
      "Fordern Sie es beim Unternehmen oder beim Anbieter an und laden Sie es unter „Zertifikate und Schlüssel“.",
    "key.unvouched":
      "Laden Sie das registrierte Zertifikat oder das seines Ausstellers unter „Zertifikate und Schlüssel“.",
    "key.damaged":
      "Besorgen Sie die Schlüsseldatei neu oder laden Sie das Zertifikat selbst. Gegen die Belege spricht das nicht.",
    "key.aes_missing":
      "Laden Sie den AES-Schlüssel der Kasse oder ihre Schlüsseldatei unter „Zertifikate und Schlüssel“.",
    "counter.not_read": "Der Inhaber der Kasse kann den AES-Schlüssel unter „Zertifikate und Schlüssel“ laden.",
    "start.missing": "Wählen Sie die früheren Dateien zusammen mit dieser und prüfen Sie sie als Teile eines Exports.",
    "start.excerpt": "Um auch die früheren zu prüfen, wählen Sie deren Dateien zusammen mit dieser.",
    "outage.unsigned": "Suchen Sie ihn im Export der Kasse.",
  },
};
