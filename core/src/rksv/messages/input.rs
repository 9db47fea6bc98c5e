//! Why an audit cannot run. These end as errors, never as findings.

use crate::report::{catalogue, phrases};

catalogue! {
    UNRECOGNISED = "input.unrecognised", Error, Blind, Each, ""
        says "This is neither an RKSV export nor a list of receipts, nor INSIKA's XML." "Das ist weder ein RKSV-Export noch eine Liste von Belegen noch INSIKA-XML."
        advises "An export is a JSON object with the member \"Belege-Gruppe\". Receipts are QR or OCR texts that begin with \"_R1-\", one a line or in a JSON array."
            "Ein Export ist ein JSON-Objekt mit dem Feld \"Belege-Gruppe\". Belege sind QR- oder OCR-Texte, die mit \"_R1-\" beginnen, einer je Zeile oder in einem JSON-Array.";
    NOT_CODES = "input.not_codes", Error, Blind, Each, ""
        says "This is a JSON object, such as an export, where single receipts are expected."
            "Das ist ein JSON-Objekt, etwa ein Export, wo einzelne Belege erwartet werden."
        advises "Check an export with tillseal verify; --csv lists its receipts."
            "Prüfen Sie einen Export mit tillseal verify; --csv listet seine Belege auf.";
    MIXED = "input.mixed", Error, Blind, Each, ""
        says "Exports and loose receipts cannot form one sequence." "Exporte und lose Belege können keine gemeinsame Folge bilden."
        advises "Check them separately. To look for printed receipts in an export, pass them with --printed."
            "Prüfen Sie sie getrennt. Um gedruckte Belege in einem Export zu suchen, übergeben Sie sie mit --printed.";
    PRINTED = "input.printed", Error, Blind, Each, ""
        says "The printed receipt at position {position} cannot be read." "Der gedruckte Beleg an Position {position} ist nicht lesbar."
        advises "Scan it again; tillseal inspect shows what is wrong with it." "Scannen Sie ihn erneut; tillseal inspect zeigt, was daran falsch ist.";
    LIMIT = "input.limit", Error, Blind, Each, ""
        says "The input passes a limit: at most {limit} {what}." "Die Eingabe überschreitet eine Grenze: höchstens {limit} {what}."
        advises "No real register comes near this limit, so the file is probably damaged."
            "Keine echte Kasse kommt dieser Grenze nahe; die Datei ist daher vermutlich beschädigt.";
    SCRATCH = "input.scratch", Error, Blind, Each, ""
        says "Receipts that precede their certificate could not be set aside: {reason}."
            "Belege, die vor ihrem Zertifikat stehen, konnten nicht zwischengespeichert werden: {reason}."
        advises "Free space in the folder for temporary files, or pass the certificate with --cert."
            "Schaffen Sie Platz im Ordner für temporäre Dateien oder übergeben Sie das Zertifikat mit --cert.";
    KEY_FILE = "input.keys", Error, Blind, Each, ""
        says "The key file is at fault, so no signature was checked." "Die Schlüsseldatei ist fehlerhaft; daher wurde keine Signatur geprüft."
        advises "It must be a JSON object with the members base64AESKey and certificateOrPublicKeyMap. Pass a certificate with --cert, and a bare AES key with --aes-key-file."
            "Sie muss ein JSON-Objekt mit den Feldern base64AESKey und certificateOrPublicKeyMap sein. Übergeben Sie ein Zertifikat mit --cert und einen bloßen AES-Schlüssel mit --aes-key-file.";
    NO_AES_KEY = "input.aes_key", Error, Blind, Each, ""
        says "The file holds no AES key." "Die Datei enthält keinen AES-Schlüssel."
        advises "It must hold the key alone, as 44 characters of base64 or 64 hexadecimal digits."
            "Sie darf nur den Schlüssel enthalten, als 44 Zeichen Base64 oder 64 Hexadezimalziffern.";
    STATE = "input.state", Error, Blind, Each, ""
        says "The saved state cannot be used." "Der gespeicherte Stand ist nicht verwendbar."
        advises "Check the earlier parts again with --save-state, or all parts together with --series."
            "Prüfen Sie die früheren Teile erneut mit --save-state oder alle Teile gemeinsam mit --series.";
}

phrases! {
    EMPTY "It is empty." "Die Eingabe ist leer.";
    BEGINS_WITH "Its first line begins with {found}." "Die erste Zeile beginnt mit {found}.";
    IS_PDF "It is a PDF; save the page with the QR code as PNG or JPEG."
        "Es ist ein PDF; speichern Sie die Seite mit dem QR-Code als PNG oder JPEG.";
    BINARY "It is not text." "Es ist kein Text.";
    IS_KEY_FILE "It is a key file; pass it with --keys." "Es ist eine Schlüsseldatei; übergeben Sie sie mit --keys.";
    IS_CERTIFICATE "It is a certificate or a key in PEM; pass a certificate with --cert."
        "Es ist ein Zertifikat oder Schlüssel in PEM; übergeben Sie ein Zertifikat mit --cert.";
    IS_STATE "It is a saved state; pass it with --state." "Es ist ein gespeicherter Stand; übergeben Sie ihn mit --state.";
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
    ISSUERS "issuers in one group" "Zertifizierungsstellen in einer Gruppe";
    SERIALS "different serials" "verschiedene Seriennummern";
    RECEIPTS "receipts" "Belege";

    STATE_DAMAGED "It is damaged, or is not a state that tillseal saved." "Er ist beschädigt oder wurde nicht von tillseal gespeichert.";
    STATE_NEWER "It has the format version {found}, which only a newer tillseal reads."
        "Er hat die Formatversion {found}, die erst ein neueres tillseal liest.";
}
