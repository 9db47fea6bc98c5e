//! Faults in the shape of a file or of a receipt.

use crate::report::{catalogue, phrases};

catalogue! {
    JSON = "format.json", Error, Fails, Habit, "RKSV Anlage Z 1, 3"
        says "The JSON is faulty." "Das JSON ist fehlerhaft."
        advises "Export again, and do not edit the file."
            "Exportieren Sie erneut und bearbeiten Sie die Datei nicht.";
    CUT_SHORT = "format.cut_short", Error, Fails, Each, "RKSV Anlage Z 3"
        says "The file is truncated: it breaks off at line {line}, column {column}. Receipts read and checked up to there: {receipts}."
            "Die Datei ist abgeschnitten: Sie bricht in Zeile {line}, Spalte {column} ab. Bis dahin gelesene und geprüfte Belege: {receipts}."
        advises "The export or its transfer was interrupted. Copy or export it again."
            "Der Export oder seine Übertragung wurde unterbrochen. Kopieren oder exportieren Sie erneut.";
    TRAILING = "format.trailing", Error, Passes, Habit, "RKSV Anlage Z 1"
        says "Stray text follows the end of the JSON document, at line {line}, column {column}."
            "Nach dem Ende des JSON-Dokuments folgt weiterer Text, in Zeile {line}, Spalte {column}."
        advises "Export into a new, empty file. Keep the parts of an export in files of their own, and check them together."
            "Exportieren Sie in eine neue, leere Datei. Speichern Sie Teile eines Exports in eigenen Dateien und prüfen Sie sie gemeinsam.";
    NO_RECEIPTS = "format.no_receipts", Error, Fails, Each, "RKSV Anlage Z 3"
        says "The export holds no receipts." "Der Export enthält keine Belege."
        advises "Check the register and the dates chosen for the export."
            "Prüfen Sie, welche Kasse und welcher Zeitraum für den Export gewählt wurden.";
    UNREAD_MEMBER = "format.unread_member", Unchecked, Passes, Each, "RKSV Anlage Z 3"
        says "The export has further receipts in members that the format does not have, and they were not checked: {count}."
            "Der Export hat weitere Belege in Feldern, die das Format nicht kennt; sie wurden nicht geprüft: {count}."
        advises "Have them exported under \"Belege-kompakt\", or as a file of their own." "Lassen Sie sie unter \"Belege-kompakt\" oder als eigene Datei exportieren.";
    EMPTY_PART = "format.empty_part", Warning, Blind, Listed, "RKSV § 7"
        says "The file {file} is an export without any receipt." "Die Datei {file} ist ein Export ohne jeden Beleg."
        advises "Ask whether the register really stood idle in that time." "Fragen Sie nach, ob die Kasse in dieser Zeit wirklich stillstand.";
    EMPTY_GROUP = "format.empty_group", Warning, Fails, Habit, "RKSV Anlage Z 3"
        says "The first group of the export holds no receipts, which is lawful."
            "Die erste Gruppe des Exports enthält keine Belege; das ist zulässig."
        advises "Leave empty groups out of the export." "Lassen Sie leere Gruppen im Export weg.";
    FILE_ENCODING = "format.file_encoding", Warning, Passes, Habit, "RKSV Anlage Z 1"
        says "The file is saved as {encoding} rather than as plain UTF-8."
            "Die Datei ist als {encoding} statt als reines UTF-8 gespeichert."
        advises "Save it as UTF-8 without a byte order mark, which every verifier reads."
            "Speichern Sie sie als UTF-8 ohne Byte-Order-Mark; das liest jedes Prüfprogramm.";
    JWS = "format.jws", Error, Fails, Habit, "RKSV Anlage Z 6"
        says "The entry is not a compact JWS." "Der Eintrag ist keine kompakte JWS."
        advises "Store each receipt as header.payload.signature, in base64url without padding, and export again."
            "Speichern Sie jeden Beleg als Header.Payload.Signatur in Base64url ohne Padding und exportieren Sie erneut.";
    JWS_SPELLING = "format.jws_spelling", Warning, Passes, Habit, "RKSV Anlage Z 6"
        says "The {field} of the JWS {flaw}; a JWS needs base64url without padding."
            "Der Teil {field} der JWS {flaw}; eine JWS braucht Base64url ohne Padding."
        advises "Export the JWS exactly as it was signed and chained."
            "Exportieren Sie die JWS genau so, wie sie signiert und verkettet wurde.";
    HEADER = "format.header", Error, Fails, Habit, "RKSV Anlage Z 2, 13"
        says "The JWS header is {found}, but must be exactly {expected}."
            "Der JWS-Header ist {found}, muss aber genau {expected} sein."
        advises "The printed code does not hold the header, so only this one can be verified. Have the register write it as fixed text."
            "Der gedruckte Code enthält den Header nicht, daher ist nur dieser eine prüfbar. Die Kasse muss ihn als festen Text schreiben.";
    FIELDS = "format.fields", Error, Fails, Habit, "RKSV Anlage Z 5, 12"
        says "The text does not have the fields of a receipt." "Der Text hat nicht die Felder eines Belegs."
        advises "A receipt begins with \"_R1-\" and has \"_\" only between its fields. If the text was typed or scanned, read it again; otherwise the register must be corrected."
            "Ein Beleg beginnt mit \"_R1-\" und hat \"_\" nur zwischen den Feldern. Wurde der Text getippt oder gescannt, lesen Sie ihn erneut ein; sonst muss die Kasse korrigiert werden.";
    ENCODING = "format.encoding", Error, Fails, Habit, "RKSV Anlage Z 5"
        says "The payload is not UTF-8, from byte {offset} on. Probably an umlaut was signed as Latin-1 or Windows-1252."
            "Die Belegdaten sind ab Byte {offset} kein UTF-8. Vermutlich wurde ein Umlaut als Latin-1 oder Windows-1252 signiert."
        advises "Have the register encode its text as UTF-8 before signing."
            "Die Kasse muss ihren Text vor dem Signieren als UTF-8 kodieren.";
    CONTROL = "format.control", Error, Fails, Habit, "RKSV Anlage Z 4, 12"
        says "The payload holds a control character in the field {field}: {found}. It is signed, but may not be printed."
            "Die Belegdaten enthalten im Feld {field} ein Steuerzeichen: {found}. Es wird signiert, aber womöglich nicht gedruckt."
        advises "Many base64 encoders add a line feed. Have the register remove it before signing."
            "Viele Base64-Kodierer hängen einen Zeilenvorschub an. Die Kasse muss ihn vor dem Signieren entfernen.";
    BLANKS_ROUND = "format.blanks", Warning, Passes, Habit, "RKSV Anlage Z 5"
        says "The field {field} has blanks round its value: {found}." "Das Feld {field} hat Leerzeichen um seinen Wert: {found}."
        advises "Have the register write the value alone." "Die Kasse sollte nur den Wert schreiben.";
    SUITE = "format.suite", Error, Fails, Habit, "RKSV Anlage Z 2"
        says "The algorithm id is {found}; expected is R1, a hyphen, a country and a provider number, as in R1-AT1."
            "Das Algorithmuskennzeichen ist {found}; erwartet werden R1, ein Bindestrich, ein Land und eine Anbieternummer wie in R1-AT1."
        advises "Set the id of the trust service provider in the register, or R1-AT0 for a closed system."
            "Stellen Sie in der Kasse die Kennung des Vertrauensdiensteanbieters ein, bei einem geschlossenen System R1-AT0.";
    PROVIDER = "format.provider", Warning, Fails, Habit, "RKSV Anlage Z 2"
        says "The algorithm id {found} is lawful, but names a provider outside AT0 to AT999."
            "Das Algorithmuskennzeichen {found} ist zulässig, nennt aber einen Anbieter außerhalb von AT0 bis AT999."
        advises "Compare it with the provider registered in FinanzOnline."
            "Vergleichen Sie es mit dem in FinanzOnline registrierten Anbieter.";
    REGISTER_ID = "format.register_id", Error, Fails, Habit, "RKSV Anlage Z 4"
        says "The register id is {found}; it must not be empty, nor hold \"_\"."
            "Die Kassen-ID ist {found}; sie darf nicht leer sein und kein \"_\" enthalten."
        advises "Use the id that is registered in FinanzOnline." "Verwenden Sie die in FinanzOnline registrierte Kassen-ID.";
    RECEIPT_ID = "format.receipt_id", Error, Fails, Habit, "RKSV Anlage Z 4"
        says "The receipt number is {found}; it must not be empty, nor hold \"_\"."
            "Die Belegnummer ist {found}; sie darf nicht leer sein und kein \"_\" enthalten."
        advises "Give every receipt a number of its own." "Geben Sie jedem Beleg eine eigene Nummer.";
    TIME = "format.time", Error, Fails, Habit, "RKSV Anlage Z 4"
        says "The time is {found}; expected is a real date and local time without a zone, as in 2024-05-14T09:00:00."
            "Die Zeit ist {found}; erwartet werden ein gültiges Datum und die Ortszeit ohne Zeitzone wie in 2024-05-14T09:00:00."
        advises "Have the register write Austrian local time in exactly this form."
            "Die Kasse muss die österreichische Ortszeit in genau dieser Form schreiben.";
    TIME_SPELLING = "format.time_spelling", Warning, Passes, Habit, "RKSV Anlage Z 4"
        says "The time {found} is read as {expected}, which is the prescribed spelling."
            "Die Zeit {found} wird als {expected} gelesen; das ist die vorgeschriebene Schreibweise."
        advises "Have the register write leading zeros." "Die Kasse sollte führende Nullen schreiben.";
    AMOUNT = "format.amount", Error, Fails, Habit, "RKSV Anlage Z 4"
        says "The amount {field} is {found}; expected are digits, a comma and two decimals, as in 12,50 or -0,30."
            "Der Betrag {field} ist {found}; erwartet werden Ziffern, ein Komma und zwei Nachkommastellen wie in 12,50 oder -0,30."
        advises "Have the register format amounts itself, whatever the system's locale, and write 0,00 for an unused rate."
            "Die Kasse muss Beträge unabhängig von den Ländereinstellungen formatieren und für einen ungenutzten Steuersatz 0,00 schreiben.";
    AMOUNT_SPELLING = "format.amount_spelling", Warning, Passes, Habit, "RKSV Anlage Z 4"
        says "The amount {field} is {found}. It is read as {expected}, which is the prescribed spelling."
            "Der Betrag {field} ist {found}. Er wird als {expected} gelesen; das ist die vorgeschriebene Schreibweise."
        advises "Have the register write amounts with a comma, and without thousands separators, leading zeros or a sign on zero."
            "Die Kasse sollte Beträge mit Komma schreiben, ohne Tausendertrennzeichen, führende Nullen und Vorzeichen bei null.";
    ZERO_SPELLING = "format.zero_spelling", Warning, Fails, Habit, "RKSV Anlage Z 4"
        says "This receipt must be a null receipt and is one, but writes zero as {found} instead of 0,00."
            "Dieser Beleg muss ein Nullbeleg sein und ist einer, schreibt null aber als {found} statt 0,00."
        advises "Have the register write zero as 0,00." "Die Kasse sollte null als 0,00 schreiben.";
    COUNTER = "format.counter", Error, Fails, Habit, "RKSV Anlage Z 4, 9"
        says "The counter field {found} {flaw}; it needs {encoding}."
            "Das Feld Umsatzzähler {found} {flaw}; es braucht {encoding}."
        advises "Correct the encoder of the register." "Korrigieren Sie die Kodierung in der Kasse.";
    SERIAL = "format.serial", Error, Fails, Habit, "RKSV Anlage Z 2, 4"
        says "The serial field is {found}." "Das Feld Zertifikat-Seriennummer ist {found}."
        advises "An open system writes its certificate's serial number in hexadecimal. A closed system (AT0) writes a key id such as U:ATU12345678-K1."
            "Ein offenes System schreibt die Seriennummer seines Zertifikats hexadezimal. Ein geschlossenes System (AT0) schreibt eine Schlüssel-ID wie U:ATU12345678-K1.";
    KEY_ID = "format.key_id", Warning, Fails, Habit, "RKSV Anlage Z 4"
        says "The key id {found} names the company, but no key after a hyphen."
            "Die Schlüssel-ID {found} nennt das Unternehmen, aber keinen Schlüssel nach einem Bindestrich."
        advises "Add the key's name, as in U:ATU12345678-K1." "Ergänzen Sie den Namen des Schlüssels wie in U:ATU12345678-K1.";
    CHAIN = "format.chain", Error, Fails, Habit, "RKSV Anlage Z 4"
        says "The chain field {found} {flaw}; it must be the first 8 bytes of a SHA-256 digest, in {encoding}."
            "Das Feld Verkettungswert {found} {flaw}; es muss die ersten 8 Bytes eines SHA-256-Hashwerts enthalten, in {encoding}."
        advises "Hash the JWS of the previous receipt, or the register id for the start receipt, and encode the first 8 bytes."
            "Hashen Sie die JWS des vorigen Belegs, beim Startbeleg die Kassen-ID, und kodieren Sie die ersten 8 Bytes.";
    SIGNATURE = "format.signature", Error, Fails, Habit, "RKSV Anlage Z 12, 14"
        says "The signature field of the printed code {flaw}; it needs {encoding}."
            "Das Signaturfeld des gedruckten Codes {flaw}; es braucht {encoding}."
        advises "If the text was copied, check that it is whole. Otherwise have the register decode the signature of the JWS and encode it anew for printing."
            "Wurde der Text kopiert, prüfen Sie, ob er vollständig ist. Sonst muss die Kasse die Signatur der JWS dekodieren und für den Druck neu kodieren.";
    LENGTH = "format.length", Warning, Fails, Habit, "RKSV Anlage Z 12"
        says "The QR text has {found} characters, which is lawful, but more than the 1000 that FinanzOnline takes."
            "Der QR-Text hat {found} Zeichen; das ist zulässig, aber mehr als die 1000, die FinanzOnline annimmt."
        advises "Use shorter register ids and receipt numbers." "Verwenden Sie kürzere Kassen-IDs und Belegnummern.";
    RETYPED = "format.retyped", Note, Blind, Habit, "RKSV Anlage Z 12, 14"
        says "The text was changed on its way here, and that was undone." "Der Text wurde auf dem Weg hierher verändert; das wurde rückgängig gemacht."
        advises "If the signature does not fit, read the receipt again. If the code on the paper holds this very text, the register must be corrected."
            "Passt die Signatur nicht, lesen Sie den Beleg erneut ein. Enthält der Code auf dem Papier genau diesen Text, muss die Kasse korrigiert werden.";
    QR_CONTENT = "format.qr_content", Warning, Fails, Habit, "RKSV Anlage Z 12"
        says "The QR code does not hold the QR text." "Der QR-Code enthält nicht den QR-Text."
        advises "The ministry's app expects the QR text. Have the register put the payload, a \"_\" and the signature in base64 into the code."
            "Die App des BMF erwartet den QR-Text. Die Kasse muss die Belegdaten, ein \"_\" und die Signatur in Base64 in den Code schreiben.";
    KEYBOARD = "format.keyboard", Note, Blind, Habit, "RKSV Anlage Z 12"
        says "The scanner garbled the text, and that was undone." "Der Scanner hat den Text verfälscht; das wurde rückgängig gemacht."
        advises "Set the scanner to the computer's keyboard layout, with Caps Lock off. Umlauts do not survive the wrong layout, so scan again if the signature does not fit."
            "Stellen Sie den Scanner auf das Tastaturlayout des Computers ein, ohne Feststelltaste. Umlaute überstehen das falsche Layout nicht; scannen Sie daher erneut, wenn die Signatur nicht passt.";
}

phrases! {
    SYNTAX "At line {line}, column {column} it cannot go on with {found}."
        "In Zeile {line}, Spalte {column} kann es nicht mit {found} weitergehen.";
    SYNTAX_AT "It is no well-formed object at line {line}, column {column}."
        "Es ist in Zeile {line}, Spalte {column} kein wohlgeformtes Objekt.";
    READ_UP_TO "Receipts read and checked up to there: {receipts}."
        "Bis dahin gelesene und geprüfte Belege: {receipts}.";
    MEMBER_MISSING "The member {member} is missing." "Das Feld {member} fehlt.";
    MEMBER_TWICE "The member {member} stands twice in one object, so programs may read different receipts."
        "Das Feld {member} steht zweimal in einem Objekt; Programme können daher verschiedene Belege lesen.";
    MEMBER_NESTED "A member {member} stands where it does not belong, and was not read."
        "Ein Feld {member} steht an der falschen Stelle und wurde nicht gelesen.";
    MEMBER_TYPE "The member {member} must be {expected}." "Das Feld {member} muss {expected} sein.";
    MEMBER_MISSPELT "There is a member {found}; the spelling must be exact."
        "Es gibt ein Feld {found}; die Schreibweise muss genau stimmen.";
    NOT_ALL_STRINGS "A list of receipts is one array of strings; see line {line}, column {column}."
        "Eine Liste von Belegen ist ein einziges Array von Zeichenketten; siehe Zeile {line}, Spalte {column}.";
    PLACE "See line {line}, column {column}." "Siehe Zeile {line}, Spalte {column}.";
    A_STRING "a string" "eine Zeichenkette";
    A_LIST_OF_STRINGS "an array of strings" "ein Array von Zeichenketten";
    A_LIST_OF_OBJECTS "an array of objects" "ein Array von Objekten";
    SECOND_DOCUMENT "It looks like a second export." "Er sieht aus wie ein zweiter Export.";
    ARCHIVE_DAMAGED "The archive round it is damaged: {reason}." "Das Archiv, das sie enthält, ist beschädigt: {reason}.";
    WITH_MARK "UTF-8 with a byte order mark" "UTF-8 mit Byte-Order-Mark";

    NOT_TEXT "It is not a JSON string." "Er ist keine JSON-Zeichenkette.";
    IS_PRINTED_CODE "It is the printed QR or OCR text." "Er ist der gedruckte QR- oder OCR-Text.";
    JWS_PARTS "Parts between dots: {found}, instead of 3." "Teile zwischen Punkten: {found} statt 3.";
    JWS_PART_UNREADABLE "Its {field} is not base64url." "Sein Teil {field} ist kein Base64url.";
    PAYLOAD "payload" "Payload";
    HEADER_PART "header" "Header";
    SIGNATURE_PART "signature" "Signatur";
    HEADER_ONLY_EXPORTED "The signature fits the right header, so only the export has the wrong one."
        "Die Signatur passt zum richtigen Header; nur der Export enthält den falschen.";

    NO_RECEIPT "It begins with neither \"_R\" nor a JWS header: {text}."
        "Er beginnt weder mit \"_R\" noch mit einem JWS-Header: {text}.";
    TOO_FEW_FIELDS "It has {found} fields instead of {expected}: one is left out, or the text is cut short."
        "Er hat {found} statt {expected} Felder: Eines fehlt, oder der Text ist abgeschnitten.";
    TOO_MANY_FIELDS "It has {found} fields instead of {expected}: {text}."
        "Er hat {found} statt {expected} Felder: {text}.";
    UNDERSCORE_IN_ID "It has {found} fields instead of {expected}, because the register id or the receipt number holds a \"_\": {text}."
        "Er hat {found} statt {expected} Felder, weil die Kassen-ID oder die Belegnummer ein \"_\" enthält: {text}.";

    PAYLOAD_IS_HASH "The payload is {found} bytes long and looks like a hash: the register put the digest into the JWS instead of the text itself."
        "Die Belegdaten sind {found} Bytes lang und sehen wie ein Hashwert aus: Die Kasse hat den Hashwert statt des Textes selbst in die JWS geschrieben.";
    PAYLOAD_IS_WIDE "The payload is UTF-16 instead of UTF-8." "Die Belegdaten sind UTF-16 statt UTF-8.";
    PAYLOAD_IS_BINARY "The payload is {found} bytes that are no text." "Die Belegdaten sind {found} Bytes, die kein Text sind.";
    PAYLOAD_IS_JSON "The payload is JSON; what is signed is the fields joined by \"_\"."
        "Die Belegdaten sind JSON; signiert werden die mit \"_\" verbundenen Felder.";

    HOLDS_OCR "It holds the OCR text, which has base32 in place of base64." "Er enthält den OCR-Text, der Base32 statt Base64 verwendet.";
    HOLDS_JWS "It holds the JWS, which belongs in the export." "Er enthält die JWS, die in den Export gehört.";
    HOLDS_ESCAPED "It holds that text with the % escapes of a web address." "Er enthält diesen Text mit den %-Sequenzen einer Webadresse.";
    STRAY_TEXT "After the signature stands {found}." "Nach der Signatur steht {found}.";
    ESCAPED "It had the % escapes of a web address." "Er hatte die %-Sequenzen einer Webadresse.";
    LOST_PLUS "Each + had become a blank, as in a web address." "Jedes + war zu einem Leerzeichen geworden, wie in einer Webadresse.";
    DASHES "A word processor had turned its hyphens into dashes." "Eine Textverarbeitung hatte seine Bindestriche durch Gedankenstriche ersetzt.";
    SPACED "The OCR text had blanks or line breaks." "Der OCR-Text hatte Leerzeichen oder Zeilenumbrüche.";
    MISREAD "Letters and digits that look alike, such as O and 0, were mixed up." "Ähnliche Buchstaben und Ziffern wie O und 0 waren verwechselt.";

    US_ON_GERMAN "It types for a US keyboard, and the computer has a German one."
        "Er tippt für eine US-Tastatur, der Computer hat aber eine deutsche.";
    GERMAN_ON_US "It types for a German keyboard, and the computer has a US one."
        "Er tippt für eine deutsche Tastatur, der Computer hat aber eine US-Tastatur.";
    CAPS_LOCK "Caps Lock was on." "Die Feststelltaste war aktiv.";

    PADDED "has padding" "hat Padding";
    UNPADDED "lacks its padding" "hat kein Padding";
    URL_ALPHABET "uses the base64url alphabet" "verwendet das Base64url-Alphabet";
    STANDARD_ALPHABET "uses the standard base64 alphabet" "verwendet das Standard-Base64-Alphabet";
    BLANKS "holds blanks or line breaks" "enthält Leerzeichen oder Zeilenumbrüche";
    SPARE_BITS "has spare bits set in its last character" "hat im letzten Zeichen überzählige Bits gesetzt";
    UNDECODABLE "cannot be decoded" "ist nicht dekodierbar";
    SMALL_LETTERS "has small letters" "hat Kleinbuchstaben";
    EMPTY "is empty" "ist leer";
    NOT_ENCODED "is not encoded" "ist nicht kodiert";
    WRONG_LENGTH "has the wrong length" "hat die falsche Länge";
    WHOLE_JWS "holds a whole JWS" "enthält eine ganze JWS";
    FOLLOWED "is followed by stray text" "hat weiteren Text hinter sich";
    BASE64 "standard base64 with padding" "Standard-Base64 mit Padding";
    BASE32 "base32 in capitals with padding" "Base32 in Großbuchstaben mit Padding";
    SHOULD_READ "The field should read {expected}." "Das Feld sollte {expected} lauten.";

    NOT_HEXADECIMAL "That is not a plain hexadecimal number."
        "Das ist keine reine Hexadezimalzahl.";
    NOT_A_KEY_ID "The provider is AT0, a closed system, but that is not a key id: S: and a tax number, U: and a VAT number, or G: and a GLN, then a hyphen and letters or digits."
        "Der Anbieter ist AT0, ein geschlossenes System, aber das ist keine Schlüssel-ID: S: und Steuernummer, U: und UID oder G: und GLN, danach ein Bindestrich und Buchstaben oder Ziffern.";
    KEY_ID_IN_OPEN_SYSTEM "That is the key id of a closed system, but the provider is not AT0."
        "Das ist die Schlüssel-ID eines geschlossenen Systems, aber der Anbieter ist nicht AT0.";
    AMOUNT_TOO_LARGE "It is too large for 64 bits of cents." "Er ist zu groß für 64 Bit in Cent.";
}
