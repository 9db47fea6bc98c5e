//! Why an audit cannot run, and what it finds where the parts of an export meet.

use crate::report::{catalogue, phrases};

catalogue! {
    UNRECOGNISED = "input.unrecognised", Error, Blind, Each, ""
        says "This is neither an RKSV export nor a list of receipts, nor INSIKA's XML." "Das ist weder ein RKSV-Export noch eine Liste von Belegen noch INSIKA-XML."
        advises "An export is a JSON object with the member \"Belege-Gruppe\". Receipts are QR or OCR texts that begin with \"_R1-\", one a line or in a JSON array."
            "Ein Export ist ein JSON-Objekt mit dem Feld \"Belege-Gruppe\". Belege sind QR- oder OCR-Texte, die mit \"_R1-\" beginnen, einer je Zeile oder in einem JSON-Array.";
    NOT_CODES = "input.not_codes", Error, Blind, Each, ""
        says "This is a JSON object, such as an export, where single receipts are expected."
            "Das ist ein JSON-Objekt, etwa ein Export, wo einzelne Belege erwartet werden."
        advises "Verify the export instead; that also lists its receipts."
            "Prüfen Sie stattdessen den Export; das listet auch seine Belege auf.";
    MIXED = "input.mixed", Error, Blind, Each, ""
        says "Exports and loose receipts cannot form one sequence." "Exporte und lose Belege können keine gemeinsame Folge bilden."
        advises "Check them separately, or pass the loose ones as printed receipts to look for in the export."
            "Prüfen Sie sie getrennt oder geben Sie die losen als gedruckte Belege an, die im Export zu suchen sind.";
    PRINTED = "input.printed", Error, Blind, Each, ""
        says "The printed receipt at position {entry} cannot be read." "Der gedruckte Beleg an Position {entry} ist nicht lesbar."
        advises "Scan it again, or inspect it to see what is wrong with it."
            "Scannen Sie ihn erneut oder lassen Sie ihn erklären, um den Fehler zu sehen.";
    LIMIT = "input.limit", Error, Blind, Each, ""
        says "The input passes a limit: at most {limit} {what}." "Die Eingabe überschreitet eine Grenze: höchstens {limit} {what}."
        advises "No real register comes near this limit, so the file is probably damaged."
            "Keine echte Kasse kommt dieser Grenze nahe; die Datei ist daher vermutlich beschädigt.";
    UNREADABLE = "input.no_readable_receipt", Error, Blind, Each, ""
        says "The audit was given up, because none of the first {count} entries can be read as a receipt."
            "Die Prüfung wurde abgebrochen, weil keiner der ersten {count} Einträge als Beleg lesbar ist."
        advises "Each entry must be a receipt in the JWS form, a QR text or an OCR text. Have the register's maker export them anew."
            "Jeder Eintrag muss ein Beleg in JWS-Form, ein QR-Text oder ein OCR-Text sein. Lassen Sie sie vom Hersteller der Kasse neu exportieren.";
    SCRATCH = "input.scratch", Error, Blind, Each, ""
        says "Receipts that precede their certificate could not be set aside: {reason}."
            "Belege, die vor ihrem Zertifikat stehen, konnten nicht zwischengespeichert werden: {reason}."
        advises "Free space in the folder for temporary files, or supply the certificate."
            "Schaffen Sie Platz im Ordner für temporäre Dateien oder geben Sie das Zertifikat an.";
    KEY_FILE = "input.keys", Error, Blind, Each, ""
        says "The key file is at fault, so no signature was checked." "Die Schlüsseldatei ist fehlerhaft; daher wurde keine Signatur geprüft."
        advises "It must be a JSON object with the members base64AESKey and certificateOrPublicKeyMap. A certificate or a bare AES key is supplied apart from it."
            "Sie muss ein JSON-Objekt mit den Feldern base64AESKey und certificateOrPublicKeyMap sein. Ein Zertifikat oder ein bloßer AES-Schlüssel wird getrennt davon angegeben.";
    NO_AES_KEY = "input.aes_key", Error, Blind, Each, ""
        says "The file holds no AES key." "Die Datei enthält keinen AES-Schlüssel."
        advises "It must hold the key as 44 characters of base64 or 64 hexadecimal digits."
            "Sie muss den Schlüssel als 44 Zeichen Base64 oder 64 Hexadezimalziffern enthalten.";
    STATE = "input.state", Error, Blind, Each, ""
        says "The saved state cannot be used." "Der gespeicherte Stand ist nicht verwendbar."
        advises "Check the earlier parts again and save their state, or check all parts together."
            "Prüfen Sie die früheren Teile erneut und speichern Sie deren Stand, oder prüfen Sie alle Teile gemeinsam.";
    SEVERAL = "input.several", Error, Blind, Each, ""
        says "The text is not a single receipt." "Der Text ist kein einzelner Beleg."
        advises "Check it as a file." "Prüfen Sie ihn als Datei.";

    MISSING_PART = "chain.missing_part", Unchecked, Fails, Each, "RKSV Anlage Z 4"
        says "A part is missing: the receipts after no. {previous} of {previous_time} and before no. {next} of {next_time}."
            "Ein Teil fehlt: die Belege nach Nr. {previous} vom {previous_time} und vor Nr. {next} vom {next_time}."
        advises "Get the export for that time, and check all parts together. If the register has none, receipts were removed."
            "Besorgen Sie den Export für diese Zeit und prüfen Sie alle Teile gemeinsam. Hat die Kasse keinen, wurden Belege entfernt.";
    OVERLAP = "sequence.overlap", Note, Blind, Each, "RKSV § 7"
        says "The file {file} repeats {count} of the receipts unchanged, from no. {first} of {first_time} to no. {last} of {last_time}. They count once."
            "Die Datei {file} wiederholt {count} der Belege unverändert, von Nr. {first} vom {first_time} bis Nr. {last} vom {last_time}. Sie zählen einmal."
        advises "Nothing needs doing: backups often overlap." "Es ist nichts zu tun: Sicherungen überschneiden sich oft.";
    REWRITTEN = "chain.rewritten", Error, Blind, Each, "RKSV § 7"
        says "The history was rewritten: {other} and {file} cover the same time, but differ from receipt no. {number} of {time} on."
            "Die Aufzeichnungen wurden umgeschrieben: {other} und {file} decken dieselbe Zeit ab, unterscheiden sich aber ab Beleg Nr. {number} vom {time}."
        advises "A signed receipt never changes. Keep both files, check each alone to rule out damage, and have the register's maker explain the difference."
            "Ein signierter Beleg ändert sich nie. Bewahren Sie beide Dateien auf, prüfen Sie jede einzeln, um eine Beschädigung auszuschließen, und lassen Sie den Unterschied vom Hersteller der Kasse erklären.";
    LOG_GAP = "chain.list_gap", Error, Blind, Each, "RKSV Anlage Z 4"
        says "Put in order, the receipts of {register} are that register's log, and it has a gap between no. {previous} of {previous_time} and this receipt."
            "Geordnet sind die Belege von {register} das Protokoll dieser Kasse, und es hat eine Lücke zwischen Nr. {previous} vom {previous_time} und diesem Beleg."
        advises "Get the register's export. If the receipts are a sample, check them as printed receipts against it."
            "Besorgen Sie den Export der Kasse. Sind die Belege eine Stichprobe, prüfen Sie sie als gedruckte Belege gegen ihn.";
    LOG = "sequence.list", Note, Blind, Habit, "RKSV Anlage Z 4"
        says "The receipts in the list are one register's log, so they were checked as a chain."
            "Die Belege der Liste sind das Protokoll einer Kasse und wurden daher als Kette geprüft."
        advises "If they are a sample and were never meant to be complete, check them as printed receipts against the export."
            "Sind sie eine Stichprobe, die nie vollständig sein sollte, prüfen Sie sie als gedruckte Belege gegen den Export.";
}

phrases! {
    LAST_ONE "The last of them has this fault: {cause}" "Der letzte davon hat diesen Fehler: {cause}";
    MISSING_TURNOVER "By the counter it holds a turnover of {amount}." "Laut Zähler enthält er einen Umsatz von {amount}.";
    VERSIONS "Where they differ, {old} has {old_count} of the receipts, with a turnover of {old_cents}, and {new} has {new_count}, with {new_cents}."
        "Wo sie abweichen, hat {old} {old_count} der Belege mit einem Umsatz von {old_cents} und {new} {new_count} mit {new_cents}.";
    GONE "A turnover of {gone} is gone." "Ein Umsatz von {gone} ist verschwunden.";
    THE_STATE "the saved state" "der gespeicherte Stand";
    EMPTY "It is empty." "Die Eingabe ist leer.";
    BEGINS_WITH "Its first line begins with {found}." "Die erste Zeile beginnt mit {found}.";
    IS_PDF "It is a PDF; save the page with the QR code as PNG or JPEG."
        "Es ist ein PDF; speichern Sie die Seite mit dem QR-Code als PNG oder JPEG.";
    BINARY "It is not text." "Es ist kein Text.";
    IS_KEY_FILE "It is a key file, and belongs with the keys."
            "Es ist eine Schlüsseldatei und gehört zu den Schlüsseln.";
    IS_CERTIFICATE "It is a certificate or a key in PEM; a certificate belongs with the keys."
        "Es ist ein Zertifikat oder Schlüssel in PEM; ein Zertifikat gehört zu den Schlüsseln.";
    IS_STATE "It is a saved state, from which an audit can go on."
            "Es ist ein gespeicherter Stand, bei dem eine Prüfung fortsetzen kann.";
    IS_EXPORT "It is an export, which does not belong in this place." "Die Datei ist ein Export, der nicht an diese Stelle gehört.";
    EXPORT_INSIDE "It holds an export, but inside something else: a tar archive, a JSON string, or other text."
        "Die Datei enthält einen Export, aber in etwas anderem: einem Tar-Archiv, einer JSON-Zeichenkette oder anderem Text.";
    NO_GROUPS "It is JSON, but has no member \"Belege-Gruppe\" at its top."
        "Es ist JSON, hat aber auf oberster Ebene kein Feld \"Belege-Gruppe\".";
    NO_CODES "No entry at its start looks like a receipt." "Kein Eintrag am Anfang sieht aus wie ein Beleg.";
    NO_KEY_MEMBERS "It is wrongly nested or no key file: its top has the members {found}."
        "Sie ist falsch verschachtelt oder keine Schlüsseldatei: Auf oberster Ebene hat sie die Felder {found}.";

    BYTES_IN_ENTRY "bytes in one receipt or certificate" "Bytes in einem Beleg oder Zertifikat";
    LEVELS "levels of JSON nesting" "Ebenen der JSON-Verschachtelung";
    CERTIFICATES "different certificates and keys" "verschiedene Zertifikate und Schlüssel";
    MEMBERS "members in one JSON object" "Felder in einem JSON-Objekt";
    NAMESAKES "certificates with one serial" "Zertifikate mit derselben Seriennummer";
    LISTED "receipts in a list that is read whole" "Belege in einer Liste, die als Ganzes gelesen wird";
    BLANKS "bytes of white space in a row" "Bytes Leerraum in Folge";
    STRETCH "GiB without a receipt" "GiB ohne Beleg";
    ISSUERS "issuers in one group" "Zertifizierungsstellen in einer Gruppe";
    SERIALS "different serials" "verschiedene Seriennummern";
    RECEIPTS "receipts" "Belege";

    STATE_DAMAGED "It is damaged, or is not a state that tillseal saved." "Er ist beschädigt oder wurde nicht von tillseal gespeichert.";
    STATE_NEWER "It has the format version {found}, which only a newer tillseal reads."
        "Er hat die Formatversion {found}, die erst ein neueres tillseal liest.";
}
