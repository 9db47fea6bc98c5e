//! Why a file cannot be read or written, and why a SPEC is refused.

tillseal_core::errors! {
    READ = "input.read"
        says "It cannot be read: {reason}." "Lesen ist nicht möglich: {reason}."
        advises "Check its path, and that you may read it." "Prüfen Sie den Pfad, und ob Sie die Datei lesen dürfen.";
    WRITE = "output.write"
        says "It cannot be written: {reason}." "Schreiben ist nicht möglich: {reason}."
        advises "Check that its folder exists, has room and may be written." "Prüfen Sie, ob der Ordner existiert, Platz hat und beschreibbar ist.";
    OTHER_KIND = "output.exists"
        says "This file is not an earlier output of the same kind, so it was left alone."
            "Diese Datei ist keine frühere Ausgabe derselben Art und blieb daher unverändert."
        advises "Choose another name." "Wählen Sie einen anderen Namen.";
    LIMIT = "input.limit"
        says "The input passes a limit: at most {figure} {what}." "Die Eingabe überschreitet eine Grenze: höchstens {figure} {what}."
        advises "Check that this is the file that you meant." "Prüfen Sie, ob Sie diese Datei gemeint haben.";
    NOT_UTF8 = "input.encoding"
        says "It has characters that are not UTF-8." "Die Datei enthält Zeichen, die kein UTF-8 sind."
        advises "Save it as UTF-8." "Speichern Sie sie als UTF-8.";
    RANDOM = "system.random"
        says "The operating system gave no random bytes: {reason}." "Das Betriebssystem hat keine Zufallsbytes geliefert: {reason}."
        advises "Try again once the system has started fully." "Versuchen Sie es erneut, sobald das System ganz gestartet ist.";
    HOLDS_SECRET = "signer.spec"
        says "The SPEC holds a secret, which would be stored and shown." "Die SPEC enthält ein Geheimnis, das gespeichert und angezeigt würde."
        advises "Leave it out, and give it through a prompt, a file or the environment." "Lassen Sie es weg und geben Sie es per Eingabe, Datei oder Umgebung an.";
    UNKNOWN_KIND = "signer.spec"
        says "The signer's SPEC is of no known kind." "Die Art der SPEC der Signatureinheit ist unbekannt."
        advises "Give pcsc:, sicct:, emulated:, pkcs11:, asign:, primesign: or the path of a key file; put ./ before a file name with a colon."
            "Geben Sie pcsc:, sicct:, emulated:, pkcs11:, asign:, primesign: oder den Pfad einer Schlüsseldatei an; setzen Sie ./ vor einen Dateinamen mit Doppelpunkt.";
    UNKNOWN_CARD = "signer.spec"
        says "The card's SPEC is of no known kind." "Die Art der SPEC der Karte ist unbekannt."
        advises "Give pcsc:, pcsc:READER, sicct://HOST/SLOT, tim:FILE or emulated:FILE." "Geben Sie pcsc:, pcsc:LESER, sicct://HOST/SLOT, tim:DATEI oder emulated:DATEI an.";
    NOT_FOR_SIGNING = "signer.spec"
        says "A {kind}: card is not supported for signing." "Eine Karte der Art {kind}: wird zum Signieren nicht unterstützt."
        advises "Use pcsc: or sicct: for a signature card, or emulated: for a trial." "Verwenden Sie pcsc: oder sicct: für eine Signaturkarte oder emulated: für einen Test.";
    FEATURE_OFF = "signer.spec"
        says "This build lacks that kind of device, which needs the Cargo feature \"{feature}\"."
            "Diesem Build fehlt diese Art von Gerät; sie braucht das Cargo-Feature \"{feature}\"."
        advises "Use a build that has it." "Verwenden Sie einen Build, der es hat.";
    MALFORMED = "signer.spec"
        says "The SPEC is malformed: it does not have the form \"{form}\"." "Die SPEC ist fehlerhaft: Sie hat nicht die Form \"{form}\"."
        advises "Write it in that form." "Schreiben Sie sie in dieser Form.";
    PLAIN_HTTP = "signer.spec"
        says "Plain http would send the credentials unencrypted, so it is allowed only for this computer's loopback address."
            "Bloßes http würde die Zugangsdaten unverschlüsselt senden und ist daher nur für die Loopback-Adresse dieses Rechners erlaubt."
        advises "Use https." "Verwenden Sie https.";
}
