//! Faults of signatures, keys and certificates.

use crate::report::{catalogue, phrases};

catalogue! {
    INVALID = "signature.invalid", Error, Fails, Runs, "RKSV Anlage Z 6, 13"
        says "The signature does not verify with the key {serial}. The receipt was changed after signing, or signed with another key."
            "Die Signatur passt nicht zum Schlüssel {serial}. Der Beleg wurde nach dem Signieren verändert oder mit einem anderen Schlüssel signiert."
        advises "Compare the receipt with its printed copy and with the register's own record."
            "Vergleichen Sie den Beleg mit dem Ausdruck und mit den Aufzeichnungen der Kasse.";
    WRONG_KEY = "signature.wrong_key", Error, Fails, Habit, "RKSV Anlage Z 6, 13"
        says "No signature verifies with the key {serial} (SHA-256 {fingerprint}). Either it is not the key that signed, or the register signs the wrong bytes."
            "Keine Signatur passt zum Schlüssel {serial} (SHA-256 {fingerprint}). Entweder wurde mit einem anderen Schlüssel signiert, oder die Kasse signiert die falschen Bytes."
        advises "Compare the key with the one registered in FinanzOnline. The signed bytes must be header.payload in base64url without padding."
            "Vergleichen Sie den Schlüssel mit dem in FinanzOnline registrierten. Signiert werden muss Header.Payload in Base64url ohne Padding.";
    METHOD = "signature.method", Error, Fails, Habit, "RKSV Anlage Z 5, 6, 13"
        says "The signature comes from the right key, but is not made as prescribed."
            "Die Signatur stammt vom richtigen Schlüssel, ist aber nicht wie vorgeschrieben gebildet."
        advises "Have the register sign header.payload in base64url without padding. Signed receipts cannot be repaired."
            "Die Kasse muss Header.Payload in Base64url ohne Padding signieren. Signierte Belege lassen sich nicht reparieren.";
    OTHER_KEY = "signature.other_key", Error, Fails, Habit, "RKSV Anlage Z 6, 13"
        says "The signature does not verify with the key {serial}, which the receipt names. It was made with another key, that of {other}."
            "Die Signatur passt nicht zum Schlüssel {serial}, den der Beleg nennt. Sie wurde mit einem anderen Schlüssel gebildet, dem von {other}."
        advises "Compare both keys with those registered in FinanzOnline. After a change of card the register must write the new serial."
            "Vergleichen Sie beide Schlüssel mit den in FinanzOnline registrierten. Nach einem Kartenwechsel muss die Kasse die neue Seriennummer schreiben.";
    NO_COMMON_KEY = "signature.no_common_key", Error, Fails, Habit, "RKSV Anlage Z 6, 13"
        says "Receipts under the serial {serial} must share one key, but those with the numbers {one} and {other} do not. One of them was changed after signing, or the register signs the wrong bytes."
            "Belege mit der Seriennummer {serial} müssen vom selben Schlüssel stammen; die mit den Nummern {one} und {other} tun das nicht. Einer davon wurde nach dem Signieren verändert, oder die Kasse signiert die falschen Bytes."
        advises "Supply the certificate, or more receipts with this serial. Either shows which receipt is at fault."
            "Geben Sie das Zertifikat oder weitere Belege mit dieser Seriennummer an. Beides zeigt, welcher Beleg fehlerhaft ist.";
    SEVERAL_KEYS = "signature.several_keys", Error, Fails, Habit, "RKSV Anlage Z 6, 13"
        says "Receipts under the serial {serial} must share one key, but here the key changes: {receipts} receipts fit the key with SHA-256 {other}, and earlier ones that with {one}."
            "Belege mit der Seriennummer {serial} müssen vom selben Schlüssel stammen, aber hier wechselt der Schlüssel: {receipts} Belege passen zum Schlüssel mit SHA-256 {other}, frühere zu dem mit {one}."
        advises "Supply the certificate. It shows which of the two keys is the registered one."
            "Geben Sie das Zertifikat an. Es zeigt, welcher der beiden Schlüssel der registrierte ist.";
    LENGTH = "signature.length", Error, Fails, Habit, "RKSV Anlage Z 2, 6"
        says "The signature has {found} bytes; it must have 64 bytes, r and s with 32 each."
            "Die Signatur hat {found} Bytes; sie muss 64 Bytes haben, r und s mit je 32."
        advises "Have the register write r and s side by side, each filled to 32 bytes, and nothing else."
            "Die Kasse muss r und s hintereinander schreiben, je auf 32 Bytes aufgefüllt, und sonst nichts.";
    OUTAGE_TEXT = "signature.outage_text", Error, Fails, Habit, "RKSV Anlage Z 6"
        says "In place of a signature stands the text {found}; an outage must read exactly \"Sicherheitseinrichtung ausgefallen\"."
            "Statt einer Signatur steht der Text {found}; bei einem Ausfall muss er genau \"Sicherheitseinrichtung ausgefallen\" lauten."
        advises "Correct the outage text in the register." "Korrigieren Sie den Ausfalltext in der Kasse.";

    KEY_MISSING = "key.missing", Unchecked, Fails, Habit, "RKSV Anlage Z 13"
        says "There is no certificate or key for {serial} (provider {provider}), so nothing shows who signed."
            "Zu {serial} (Anbieter {provider}) liegt kein Zertifikat und kein Schlüssel vor; daher ist offen, wer signiert hat."
        advises "Ask the owner or the provider for it, and supply it, alone or in a key file."
            "Fordern Sie es beim Unternehmer oder beim Anbieter an und geben Sie es an, allein oder in einer Schlüsseldatei.";
    UNVOUCHED = "key.unvouched", Unchecked, Fails, Habit, "RKSV Anlage Z 3"
        says "The certificate {serial} (SHA-256 {fingerprint}) comes only from the export. The signatures were checked with it, but whoever made the export could have made it too."
            "Das Zertifikat {serial} (SHA-256 {fingerprint}) stammt nur aus dem Export. Die Signaturen wurden damit geprüft, aber wer den Export erstellt hat, könnte auch das Zertifikat erstellt haben."
        advises "Supply the registered certificate or its issuer's. Or compare the fingerprint, and then vouch for the export's certificates."
            "Geben Sie das registrierte Zertifikat oder das seines Ausstellers an. Oder vergleichen Sie den Fingerabdruck und bestätigen Sie dann die Zertifikate des Exports.";
    OTHER_HOLDER = "key.other_holder", Unchecked, Blind, Habit, "RKSV Anlage Z 3, 16"
        says "These receipts are signed with the certificate {serial} (SHA-256 {fingerprint}) of {holder}. Only its issuer is vouched for, and that serves other firms too."
            "Diese Belege sind mit dem Zertifikat {serial} (SHA-256 {fingerprint}) von {holder} signiert. Bestätigt ist nur sein Aussteller, und der beliefert auch andere Unternehmen."
        advises "Check that this certificate is registered for the register. If it is, supply it together with the earlier certificates or their issuer's."
            "Prüfen Sie, ob dieses Zertifikat für die Kasse registriert ist. Wenn ja, geben Sie es zusammen mit den früheren Zertifikaten oder dem ihres Ausstellers an.";
    UNUSED = "key.unused", Note, Passes, Habit, "RKSV Anlage Z 13"
        says "{what} that you passed fits no receipt: {known}." "{what} passt zu keinem Beleg: {known}."
        advises "It may belong to another register, or to a device that did not sign these receipts."
            "Möglicherweise gehört die Datei zu einer anderen Kasse oder zu einer Einheit, die diese Belege nicht signiert hat.";
    UNPLACED = "key.unplaced", Warning, Fails, Habit, "RKSV Anlage Z 4"
        says "An unsigned receipt names the serial {serial}, for which there is no certificate or key."
            "Ein unsignierter Beleg nennt die Seriennummer {serial}, zu der kein Zertifikat und kein Schlüssel vorliegt."
        advises "Add the certificate of the device that failed to the key file."
            "Nehmen Sie das Zertifikat der ausgefallenen Signaturerstellungseinheit in die Schlüsseldatei auf.";
    LOOKUP = "key.lookup", Warning, Fails, Habit, "RKSV Anlage Z 13"
        says "The key for {serial} is known, but the key file does not hold it in the usual way."
            "Der Schlüssel zu {serial} ist bekannt, steht aber nicht in der üblichen Weise in der Schlüsseldatei."
        advises "In the key file, list each certificate, or a closed system's bare key, in base64 under exactly the text that the receipts carry."
            "Führen Sie in der Schlüsseldatei jedes Zertifikat, bei einem geschlossenen System den bloßen Schlüssel, in Base64 unter genau dem Text, den die Belege tragen.";
    CONTAINER = "key.container", Warning, Fails, Habit, "RKSV Anlage Z 13"
        says "The key file is at fault, at the entry {entry}." "Die Schlüsseldatei ist fehlerhaft, beim Eintrag {entry}."
        advises "Under certificateOrPublicKeyMap each entry needs a name, and in it id, signatureDeviceType (CERTIFICATE or PUBLIC_KEY) and signatureCertificateOrPublicKey in base64."
            "Unter certificateOrPublicKeyMap braucht jeder Eintrag einen Namen und darin id, signatureDeviceType (CERTIFICATE oder PUBLIC_KEY) und signatureCertificateOrPublicKey in Base64.";
    DAMAGED = "key.damaged", Unchecked, Fails, Habit, "RKSV Anlage Z 13"
        says "The signature was not checked with the listed key: the key file is at fault, at the entry {entry}."
            "Die Signatur wurde nicht mit dem angegebenen Schlüssel geprüft: Die Schlüsseldatei ist fehlerhaft, beim Eintrag {entry}."
        advises "Get the key file again, or supply the certificate itself. This says nothing against the receipts."
            "Besorgen Sie die Schlüsseldatei erneut oder geben Sie das Zertifikat selbst an. Gegen die Belege spricht das nicht.";
    FILE_ENCODING = "key.file_encoding", Warning, Fails, Habit, "RKSV Anlage Z 1"
        says "The key file is saved as Windows-1252 rather than as UTF-8."
            "Die Schlüsseldatei ist als Windows-1252 statt als UTF-8 gespeichert."
        advises "Save it as UTF-8." "Speichern Sie sie als UTF-8.";
    FILE_SPELLING = "key.file_spelling", Warning, Fails, Habit, "RKSV Anlage Z 13"
        says "The key file was read, but is not written as the ministry prescribes."
            "Die Schlüsseldatei wurde gelesen, ist aber nicht so geschrieben, wie es das BMF vorgibt."
        advises "Correct the key file before you hand it on. This says nothing against the receipts."
            "Korrigieren Sie die Schlüsseldatei, bevor Sie sie weitergeben. Gegen die Belege spricht das nicht.";
    AES_MISSING = "key.aes_missing", Unchecked, Fails, Habit, "RKSV Anlage Z 8, 10"
        says "The turnover counter was not checked, because there is no AES key."
            "Der Umsatzzähler wurde nicht geprüft, weil kein AES-Schlüssel vorliegt."
        advises "Supply the register's AES key, alone or in a key file."
            "Geben Sie den AES-Schlüssel der Kasse an, allein oder in einer Schlüsseldatei.";
    AES_LENGTH = "key.aes_length", Unchecked, Fails, Habit, "RKSV Anlage Z 8"
        says "The AES key must be 32 bytes, written as 44 characters of base64."
            "Der AES-Schlüssel muss 32 Bytes haben, geschrieben als 44 Zeichen Base64."
        advises "Compare the key and its check value with those in the register and in FinanzOnline. A passphrase is not a key."
            "Vergleichen Sie Schlüssel und Prüfwert mit denen in der Kasse und in FinanzOnline. Ein Kennwort ist kein Schlüssel.";
    SEVERAL_AES_KEYS = "key.aes_several", Error, Blind, Each, "RKSV Anlage Z 8"
        says "The file holds several AES keys, where a single one is needed."
            "Die Datei enthält mehrere AES-Schlüssel, wo ein einzelner gebraucht wird."
        advises "Supply a file with this register's key alone. An audit takes several."
            "Geben Sie eine Datei an, die nur den Schlüssel dieser Kasse enthält. Eine Prüfung nimmt auch mehrere.";
    AES_SPELLING = "key.aes_spelling", Warning, Fails, Habit, "RKSV Anlage Z 8"
        says "The key file holds the AES key in hexadecimal rather than base64."
            "Die Schlüsseldatei enthält den AES-Schlüssel hexadezimal statt in Base64."
        advises "Write it as 44 characters of base64." "Schreiben Sie ihn als 44 Zeichen Base64.";

    SERIAL = "certificate.serial", Error, Fails, Habit, "RKSV Anlage Z 4"
        says "The receipt carries the serial {serial}, but its certificate has the serial {expected}."
            "Der Beleg trägt die Seriennummer {serial}, sein Zertifikat hat aber die Seriennummer {expected}."
        advises "Have the register read the serial number from the certificate and write it in hexadecimal. The card number is something else."
            "Die Kasse muss die Seriennummer aus dem Zertifikat lesen und hexadezimal schreiben. Die Kartennummer ist etwas anderes.";
    SERIAL_SPELLING = "certificate.serial_spelling", Warning, Passes, Habit, "RKSV Anlage Z 4"
        says "The receipt carries the serial {serial}; in hexadecimal its certificate's is {expected}."
            "Der Beleg trägt die Seriennummer {serial}; hexadezimal lautet die seines Zertifikats {expected}."
        advises "Have the register write the certificate's serial number in hexadecimal."
            "Die Kasse sollte die Seriennummer des Zertifikats hexadezimal schreiben.";
    FORGED = "certificate.forged", Error, Fails, Habit, "RKSV Anlage Z 3"
        says "The certificate {serial} names the issuer {issuer}, but a signature on the way to the certificate that should vouch for it is false."
            "Das Zertifikat {serial} nennt den Aussteller {issuer}, aber eine Signatur auf dem Weg zu dem Zertifikat, das es bestätigen soll, ist falsch."
        advises "Ask the provider whether it issued this certificate, and check that you passed the right issuer."
            "Fragen Sie den Anbieter, ob er dieses Zertifikat ausgestellt hat, und prüfen Sie, ob Sie den richtigen Aussteller übergeben haben.";
    ROOT = "certificate.root", Note, Passes, Habit, "RKSV Anlage Z 3, 16"
        says "{provider} issued the certificate {serial} to {holder}; it leads to that provider's built-in root."
            "{provider} hat das Zertifikat {serial} für {holder} ausgestellt; es führt zum eingebauten Wurzelzertifikat dieses Anbieters."
        advises "Check that this holder is the firm whose register you are checking."
            "Prüfen Sie, ob dieser Inhaber das Unternehmen ist, dessen Kasse Sie prüfen.";
    REVOKED = "certificate.revoked", Error, Passes, Habit, "RFC 5280 5"
        says "Receipts were signed after the certificate {serial} was revoked on {since}. Those before that time are not concerned."
            "Belege wurden signiert, nachdem das Zertifikat {serial} am {since} widerrufen wurde. Frühere Belege sind nicht betroffen."
        advises "Ask the owner why the device went on signing, and the provider why the certificate was revoked."
            "Fragen Sie den Unternehmer, warum die Einheit weiter signiert hat, und den Anbieter nach dem Grund des Widerrufs.";
    REVOKED_LATER = "certificate.revoked_later", Note, Passes, Habit, "RFC 5280 5"
        says "The certificate {serial} was revoked on {since}, after the last of these receipts."
            "Das Zertifikat {serial} wurde am {since} widerrufen, nach dem letzten dieser Belege."
        advises "The signatures still count. The times on the receipts are the register's own."
            "Die Signaturen zählen dennoch. Die Zeiten auf den Belegen stammen von der Kasse selbst.";
    NOT_REVOKED = "certificate.not_revoked", Note, Passes, Habit, "RFC 5280 5"
        says "The certificate {serial} is not on its issuer's revocation list of {issued}."
            "Das Zertifikat {serial} steht nicht auf der Sperrliste seines Ausstellers vom {issued}."
        advises "A list says nothing about later days, and may leave out certificates that have expired."
            "Eine Sperrliste sagt nichts über spätere Tage und kann abgelaufene Zertifikate auslassen.";
    LIST_UNCHECKED = "certificate.revocation_unchecked", Unchecked, Passes, Habit, "RFC 5280 5"
        says "The revocation list of {issued} from {issuer} was not used."
            "Die Sperrliste vom {issued} von {issuer} wurde nicht verwendet."
        advises "Get the list from the issuer of the register's certificate, and supply that issuer's certificate with it."
            "Besorgen Sie die Sperrliste beim Aussteller des Zertifikats der Kasse und geben Sie dessen Zertifikat mit an.";
    GROUP = "certificate.group", Warning, Passes, Habit, "RKSV Anlage Z 3"
        says "Group {group} of the export does not give its certificates as prescribed."
            "Gruppe {group} des Exports gibt ihre Zertifikate nicht wie vorgeschrieben an."
        advises "Give each certificate a group of its own, with the certificate and its issuers as base64 of DER on one line."
            "Geben Sie jedem Zertifikat eine eigene Gruppe, mit dem Zertifikat und seinen Ausstellern als einzeiliges Base64 von DER.";
    VALIDITY = "certificate.validity", Note, Passes, Habit, "RKSV Anlage Z 3"
        says "The certificate {serial} is valid from {from} to {until}." "Das Zertifikat {serial} gilt von {from} bis {until}."
        advises "The signatures still count: the ministry allows a registered certificate to be used after it expires."
            "Die Signaturen zählen dennoch: Das BMF erlaubt, ein registriertes Zertifikat nach Ablauf weiter zu verwenden.";
    OID = "certificate.oid", Note, Passes, Habit, "RKSV Anlage Z 16"
        says "The certificate {serial} lacks the OID 1.2.40.0.10.1.11.1 of a register's owner."
            "Dem Zertifikat {serial} fehlt die OID 1.2.40.0.10.1.11.1 für Registrierkasseninhaber."
        advises "That is usual for test certificates. For a real register, ask the provider."
            "Bei Testzertifikaten ist das üblich. Fragen Sie bei einer echten Kasse den Anbieter.";
    UNOFFICIAL = "certificate.unofficial", Note, Passes, Habit, "RKSV Anlage Z 2"
        says "The certificate {serial} is self-signed or for tests: its issuer is {issuer}."
            "Das Zertifikat {serial} ist selbstsigniert oder für Tests bestimmt: Sein Aussteller ist {issuer}."
        advises "A real open system needs a certificate from a trust service provider."
            "Ein echtes offenes System braucht ein Zertifikat eines Vertrauensdiensteanbieters.";
    RETURNED = "certificate.returned", Note, Passes, Habit, "RKSV Anlage Z 7"
        says "The register returns to the earlier certificate {serial} after signing with {previous}."
            "Die Kasse kehrt zum früheren Zertifikat {serial} zurück, nachdem sie mit {previous} signiert hat."
        advises "That is in order when several signing devices serve the register. A certificate that was replaced must not sign again."
            "Das ist in Ordnung, wenn die Kasse mehrere Signaturerstellungseinheiten nutzt. Ein ersetztes Zertifikat darf nicht mehr signieren.";
}

phrases! {
    LOOKS_DER "It looks like DER." "Sie sieht aus wie DER.";
    STATUS_WORD "It ends in 9000, the card's status word." "Sie endet auf 9000, das Statuswort der Karte.";
    EXTRA_BYTES "The first 64 are a good signature." "Die ersten 64 sind eine gültige Signatur.";
    ENCODED_TWICE "It looks like a signature that was encoded as text twice."
        "Sie sieht aus wie eine doppelt als Text kodierte Signatur.";
    SHORT "Probably r or s lost a leading zero byte." "Vermutlich fehlt bei r oder s ein führendes Nullbyte.";

    SIGNED_PADDED "It was made over the JWS with padding or in the standard base64 alphabet."
        "Sie wurde über die JWS mit Padding oder im Standard-Base64-Alphabet gebildet.";
    SIGNED_PAYLOAD "It was made over the plain payload, without the JWS header."
        "Sie wurde über die bloßen Belegdaten ohne JWS-Header gebildet.";
    SIGNED_HASH "It was made over a hash of the hash." "Sie wurde über einen Hashwert des Hashwerts gebildet.";
    SIGNED_LINE_FEED "The signed payload holds a control character, a line feed, after the field {field}, which this text lacks."
        "Die signierten Belegdaten enthalten nach dem Feld {field} ein Steuerzeichen, einen Zeilenvorschub, der in diesem Text fehlt.";
    SIGNED_LATIN1 "It was made over the payload in Latin-1 or Windows-1252 instead of UTF-8."
        "Sie wurde über die Belegdaten in Latin-1 oder Windows-1252 statt UTF-8 gebildet.";

    OTHERS_SHARE_IT "That key was recovered from the other signatures under this serial."
        "Dieser Schlüssel wurde aus den anderen Signaturen mit dieser Seriennummer errechnet.";
    RECOVERED "The signatures were checked with the public key that they share, which was recovered from them: SHA-256 {fingerprint}."
        "Die Signaturen wurden mit ihrem gemeinsamen öffentlichen Schlüssel geprüft, der aus ihnen errechnet wurde: SHA-256 {fingerprint}.";
    NOT_CHECKED "The signature was not checked." "Die Signatur wurde nicht geprüft.";
    NONE_FITS "The certificates or keys that you passed fit no receipt, so they probably belong to another register."
        "Die übergebenen Zertifikate oder Schlüssel passen zu keinem Beleg und gehören daher vermutlich zu einer anderen Kasse.";
    OTHER_KEY_SAME_ID "A key file lists another key under this id, and nothing shows that the file is this register's. If it is, these receipts are not genuine."
        "Eine Schlüsseldatei führt unter dieser ID einen anderen Schlüssel, und nichts zeigt, dass sie zu dieser Kasse gehört. Gehört sie doch dazu, sind diese Belege nicht echt.";
    CAME_TOO_LATE "The export gives the certificate only after these receipts."
        "Der Export enthält das Zertifikat erst nach diesen Belegen.";
    ROOT_NOT_ASKED "It leads to the built-in root of {provider}, which counts only if you pass no certificate and no public key."
        "Es führt zum eingebauten Wurzelzertifikat von {provider}, das nur zählt, wenn Sie kein Zertifikat und keinen öffentlichen Schlüssel übergeben.";
    FIRST_HOLDER "The holder changes here: the register began with a certificate of {first}."
        "Hier wechselt der Inhaber: Die Kasse begann mit einem Zertifikat von {first}.";
    HOLDER_IN_STATE "The earlier parts were signed by another holder." "Die früheren Teile hat ein anderer Inhaber signiert.";
    HOLDER_UNKNOWN "Nothing shows that the earlier receipts have the same holder."
        "Nichts zeigt, dass die früheren Belege denselben Inhaber haben.";
    A_KEY_FILE "A key file" "Eine übergebene Schlüsseldatei";
    A_CERTIFICATE "A certificate" "Ein übergebenes Zertifikat";
    A_PUBLIC_KEY "A public key" "Ein übergebener öffentlicher Schlüssel";
    HELD_BY "Its holder is {holder}." "Sein Inhaber ist {holder}.";
    ISSUED_THE_SIGNER "It is an issuer of the certificate {signer}." "Es ist ein Aussteller des Zertifikats {signer}.";
    COMPROMISED "The reason is that someone else may have the key, and could date receipts back."
        "Der Grund ist, dass jemand anderer den Schlüssel haben und Belege rückdatieren könnte.";
    LIST_ISSUER_ABSENT "Its signature cannot be checked without the issuer's certificate."
        "Ohne das Zertifikat des Ausstellers lässt sich ihre Signatur nicht prüfen.";
    LIST_FALSE "Its signature does not fit the issuer's key." "Ihre Signatur passt nicht zum Schlüssel des Ausstellers.";
    LIST_UNSUPPORTED "It is signed with an algorithm that tillseal does not support."
        "Sie ist mit einem Verfahren signiert, das tillseal nicht unterstützt.";
    LIST_ELSEWHERE "No certificate that signed these receipts has that issuer."
        "Kein Zertifikat, das diese Belege signiert hat, hat diesen Aussteller.";
    AT_HAND "At hand: {known}." "Vorhanden: {known}.";
    BARE_KEY_UNFIT "A key that was passed without an id does not fit this signature."
        "Ein ohne ID übergebener Schlüssel passt nicht zu dieser Signatur.";
    LISTED_OTHERWISE "The key that is listed as {entry} fits this signature."
        "Der als {entry} geführte Schlüssel passt zu dieser Signatur.";
    NOT_A_SIGNER "The certificate with that serial holds no P-256 key."
        "Das Zertifikat mit dieser Seriennummer enthält keinen P-256-Schlüssel.";
    ISSUER_UNSUPPORTED "Its issuer signed it with an algorithm that tillseal does not support."
        "Sein Aussteller hat es mit einem Verfahren signiert, das tillseal nicht unterstützt.";
    OTHER_ID "Its entry is named {entry}." "Sein Eintrag heißt {entry}.";
    NOT_IN_CONTAINER "It comes from elsewhere." "Er stammt aus einer anderen Quelle.";
    BARE_KEY "It is a bare key, though an open system has a certificate."
        "Er ist ein bloßer Schlüssel, obwohl ein offenes System ein Zertifikat hat.";
    NOT_BARE_KEY "It is a certificate, though a closed system has a bare key."
        "Er ist ein Zertifikat, obwohl ein geschlossenes System einen bloßen Schlüssel hat.";

    ENTRY_PEM "It holds PEM text instead of base64." "Er enthält PEM-Text statt Base64.";
    ENTRY_PASTED "Its base64 has escapes or other text in it." "Sein Base64 enthält Escape-Sequenzen oder anderen Text.";
    ENTRY_ID "Its id is not text." "Seine id ist kein Text.";
    ENTRY_TYPE "Its signatureDeviceType should be {expected}." "Sein signatureDeviceType sollte {expected} sein.";
    ENTRY_NESTING "It is wrongly nested: it must be an object with the member signatureCertificateOrPublicKey."
        "Er ist falsch verschachtelt: Er muss ein Objekt mit dem Feld signatureCertificateOrPublicKey sein.";
    ENTRY_DAMAGED "Its certificate or key is damaged." "Sein Zertifikat oder Schlüssel ist beschädigt.";

    LINE_BREAK "Line {line} has a line break inside a value." "Zeile {line} hat einen Zeilenumbruch innerhalb eines Werts.";
    LAST_COMMA "Line {line} has a comma with nothing after it." "Zeile {line} hat ein Komma, auf das nichts folgt.";
    OTHER_QUOTES "Line {line} has other quotation marks than JSON." "Zeile {line} hat andere Anführungszeichen als JSON.";
    COMMENT "Line {line} has a comment." "Zeile {line} hat einen Kommentar.";
    MEMBER_NAME "The member {found} should be named {expected}." "Das Feld {found} sollte {expected} heißen.";
    LISTED_ENTRIES "Its entries stand in a list, and not each under its id." "Ihre Einträge stehen in einer Liste statt jeder unter seiner ID.";
    AES_AMONG_TEXT "Its AES key has escapes or other text round it." "Ihr AES-Schlüssel enthält Escape-Sequenzen oder anderen Text.";

    HOLDS_RECEIPTS "It holds receipts, and what comes with them vouches for nothing."
        "Es enthält Belege, und was ihnen beiliegt, bestätigt nichts.";
    AES_KEYS "AES keys" "AES-Schlüssel";
    REVOCATION_LISTS "revocation lists" "Sperrlisten";
    AES_BYTES "This one has {found} bytes, and the check value {checksum}."
        "Dieser hat {found} Bytes und den Prüfwert {checksum}.";
    AES_PASSPHRASE "This one is not base64 but {found} bytes of text, perhaps a passphrase, and has the check value {checksum}."
        "Dieser ist kein Base64, sondern Text mit {found} Bytes, vielleicht ein Kennwort, und hat den Prüfwert {checksum}.";

    DECIMAL "That is the same number, in decimal." "Das ist dieselbe Zahl in Dezimalschreibweise.";
    COMPLEMENT "The two add up to 2^64, as the ministry's sample register writes them."
        "Beide ergeben zusammen 2^64, wie bei der Musterkasse des BMF.";
    SAME_NUMBER "Without its separators it is the serial {expected}." "Ohne Trennzeichen ist es die Seriennummer {expected}.";
    SIGNED_BY_IT "No certificate has that serial, and this one made the signature."
        "Kein Zertifikat hat diese Seriennummer, und dieses hat die Signatur gebildet.";
    CONTAINER_AGREES "The key file lists it under the wrong serial too."
        "Auch die Schlüsseldatei führt es unter der falschen Seriennummer.";

    GROUP_MEMBER_ABSENT "The member {member} is absent or null." "Das Feld {member} fehlt oder ist null.";
    GROUP_WRAPPED "A certificate is wrapped into lines, or otherwise not plain base64."
        "Ein Zertifikat ist in Zeilen umbrochen oder sonst kein reines Base64.";
    GROUP_PEM "A certificate is PEM text." "Ein Zertifikat ist PEM-Text.";
    GROUP_UNREADABLE "A certificate in {member} is unreadable." "Ein Zertifikat in {member} ist nicht lesbar.";
    GROUP_NO_ISSUERS "Its list of issuers is empty." "Ihre Liste der Zertifizierungsstellen ist leer.";
    GROUP_ISSUERS "The listed issuers are not those of its certificate."
        "Die Zertifizierungsstellen sind nicht die ihres Zertifikats.";
    GROUP_OTHER "It holds receipts of the serial {serial}, though its certificate has the serial {expected}."
        "Sie enthält Belege der Seriennummer {serial}, obwohl ihr Zertifikat die Seriennummer {expected} hat.";
    GROUP_IMPOSTOR "Its certificate has the serial {serial} like the one that you vouched for, but another key."
        "Ihr Zertifikat hat wie das von Ihnen bestätigte die Seriennummer {serial}, aber einen anderen Schlüssel.";

    EXPIRED "It had expired when this receipt was made." "Bei diesem Beleg war es bereits abgelaufen.";
    NOT_YET_VALID "It was not yet valid when this receipt was made." "Bei diesem Beleg galt es noch nicht.";
}
