//! What is said of a client as a whole, and of the files that it delivered.

use crate::report::{Arg, Input, Issue, Language, Text, catalogue, phrases};
use crate::verify::messages::{UNREAD, tail};

catalogue! {
    UNKNOWN_REGISTER = "sequence.unknown_register", Unchecked, Blind, Listed, "RKSV § 7"
        says "Customers' receipts name the register {register}, of which there is no export. Their number is {receipts}, their sum is {amount}, and the first is in {file}."
            "Kundenbelege nennen die Kasse {register}, von der kein Export vorliegt. Ihre Anzahl ist {receipts}, ihre Summe {amount}, und der erste steht in {file}."
        advises "Ask for this register's export, and compare with the registers listed in FinanzOnline. If the receipts are another firm's, leave them out."
            "Verlangen Sie den Export dieser Kasse und vergleichen Sie mit den Kassen in FinanzOnline. Stammen die Belege von einer anderen Firma, lassen Sie sie weg.";
    LINK = "chain.printed_link", Unchecked, Blind, Listed, "RKSV § 11"
        says "The link {link} in {file} holds the hash of no receipt in any export."
            "Der Link {link} in {file} enthält von keinem Beleg der Exporte den Hashwert."
        advises "Open the link and supply the text that begins with \"_R1-\". It shows the register and the date, and so whether a sale was left out."
            "Öffnen Sie den Link und übergeben Sie den Text, der mit \"_R1-\" beginnt. Er zeigt Kasse und Datum und damit, ob ein Umsatz weggelassen wurde.";
    SAME_ID = "sequence.same_id", Warning, Blind, Listed, "RKSV § 5"
        says "{count} registers are called {register}. Each has its own certificate and its own chain, and was checked by itself."
            "{count} Kassen heißen {register}. Jede hat ein eigenes Zertifikat und eine eigene Kette und wurde für sich geprüft."
        advises "An id must be unique within a firm. Ask whether two firms' files are mixed, or whether the register was set up again. If both cover the same sales, the sums count them twice."
            "Eine Kassen-ID muss im Unternehmen eindeutig sein. Fragen Sie, ob Dateien zweier Firmen vermischt sind oder die Kasse neu eingerichtet wurde. Umfassen beide dieselben Umsätze, zählen die Summen sie doppelt.";
    FIRMS = "certificate.several_firms", Warning, Blind, Each, "RKSV Anlage Z 16"
        says "The registers sign in the name of different firms: {register} for {firm}, and {other_register} for {other_firm}."
            "Die Kassen signieren im Namen verschiedener Firmen: {register} für {firm} und {other_register} für {other_firm}."
        advises "The sums over all registers include both. If the files of two clients are mixed, audit each client by itself."
            "Die Summen über alle Kassen enthalten beide. Sind Dateien zweier Klienten vermischt, prüfen Sie jeden Klienten für sich.";
    EMPTY_EXPORT = "format.empty_export", Unchecked, Blind, Listed, "RKSV § 7"
        says "The export {file} holds no receipts, so nothing shows which register it is from."
            "Der Export {file} enthält keine Belege; daher ist unbekannt, von welcher Kasse er stammt."
        advises "Ask whether the register was idle in that time, or the export failed."
            "Fragen Sie, ob die Kasse in dieser Zeit stillstand oder der Export fehlschlug.";
    AES_DELIVERED = "key.aes_delivered", Note, Blind, Each, "RKSV Anlage Z 8"
        says "The counters were read with the AES key (check value {checksum}) that was found in the delivery, in {file}."
            "Die Umsatzzähler wurden mit dem AES-Schlüssel (Prüfwert {checksum}) gelesen, der in der Lieferung lag, in {file}."
        advises "Compare the check value with that of the key registered in FinanzOnline."
            "Vergleichen Sie den Prüfwert mit dem des Schlüssels, der in FinanzOnline registriert ist.";
    NOT_VOUCHED = "key.delivered", Note, Blind, Each, "RKSV Anlage Z 3"
        says "The delivery holds certificates or public keys, for example in {file}. They do not count, since whoever made the exports could have made them too."
            "Die Lieferung enthält Zertifikate oder öffentliche Schlüssel, etwa in {file}. Sie zählen nicht, denn wer die Exporte erstellt hat, könnte auch sie erstellt haben."
        advises "Compare them with those registered in FinanzOnline, and then supply them as keys."
            "Vergleichen Sie sie mit den in FinanzOnline registrierten und geben Sie sie dann als Schlüssel an.";
    NO_REGISTER = "key.no_register", Warning, Blind, Listed, "RKSV Anlage Z 8"
        says "The AES key with the check value {checksum} in {file} fits none of the registers."
            "Der AES-Schlüssel mit dem Prüfwert {checksum} in {file} passt zu keiner der Kassen."
        advises "It may belong to a register whose export you were not given, or it was copied wrongly."
            "Vielleicht gehört er zu einer Kasse, deren Export Sie nicht erhalten haben, oder er wurde falsch abgeschrieben.";
    LIST_ROW = "key.list_row", Warning, Blind, Listed, "RKSV Anlage Z 8"
        says "Row {row} of {file} names the register {register}, but holds no AES key."
            "Zeile {row} von {file} nennt die Kasse {register}, enthält aber keinen AES-Schlüssel."
        advises "A key has 44 characters of base64. A spreadsheet takes one that begins with + for a formula, unless the cell is formatted as text."
            "Ein Schlüssel hat 44 Zeichen in Base64. Beginnt er mit +, hält ihn eine Tabellenkalkulation für eine Formel, außer die Zelle ist als Text formatiert.";

    NO_EXPORT = "input.no_export", Error, Blind, Each, ""
        says "No export of a register was found." "Es wurde kein Export einer Kasse gefunden."
        advises "Name the folder or archive that holds the registers' exports (DEP) or INSIKA's XML. Loose receipts are checked one by one instead."
            "Geben Sie den Ordner oder das Archiv mit den Exporten der Kassen (DEP) oder dem INSIKA-XML an. Lose Belege werden stattdessen einzeln geprüft.";
    NO_KEYS = "input.no_keys", Error, Blind, Each, ""
        says "What was supplied as keys holds none." "Was als Schlüssel angegeben wurde, enthält keine."
        advises "Supply key files, certificates, or a CSV or XLSX list with an AES key of 44 characters in each row."
            "Geben Sie Schlüsseldateien, Zertifikate oder eine CSV- oder XLSX-Liste mit einem AES-Schlüssel von 44 Zeichen je Zeile an.";
    NO_PRINTED = "input.no_printed", Error, Blind, Each, ""
        says "What was supplied as customers' receipts holds none." "Was als Kundenbelege angegeben wurde, enthält keine."
        advises "Supply their QR texts or links, one a line, or photos and scans as JPEG, PNG or PDF."
            "Geben Sie ihre QR-Texte oder Links an, einen je Zeile, oder Fotos und Scans als JPEG, PNG oder PDF.";
    PRINTED_UNREAD = "input.printed_unread", Error, Blind, Each, ""
        says "Of the receipts in it, {unread} cannot be read." "Von den Belegen darin sind {unread} nicht lesbar."
        advises "Scan them again, or save the file as text or PDF." "Scannen Sie sie erneut oder speichern Sie die Datei als Text oder PDF.";
    PDF = "input.pdf", Error, Blind, Each, ""
        says "The PDF cannot be read in full." "Das PDF lässt sich nicht vollständig lesen."
        advises "Save its pages as PNG or JPEG, or scan the receipts again at 300 dpi."
            "Speichern Sie seine Seiten als PNG oder JPEG oder scannen Sie die Belege erneut mit 300 dpi.";
    BOOKS_TWICE = "input.books_twice", Error, Blind, Each, ""
        says "Only one file of books is compared." "Es wird nur eine Datei der Buchhaltung verglichen."
        advises "Join them into one table." "Fügen Sie sie zu einer Tabelle zusammen.";
    PERIOD = "input.period", Error, Blind, Each, ""
        says "The period begins on {from}, after its end on {to}." "Der Zeitraum beginnt am {from}, nach seinem Ende am {to}."
        advises "Swap the two days." "Vertauschen Sie die beiden Tage.";
    CHANGED = "input.changed", Error, Blind, Each, ""
        says "The file {file} changed during the audit." "Die Datei {file} hat sich während der Prüfung geändert."
        advises "Wait until all files are copied, and audit again. On a cluster, every worker must see the same files."
            "Warten Sie, bis alle Dateien kopiert sind, und prüfen Sie erneut. In einem Cluster muss jeder Rechner dieselben Dateien sehen.";
    TASK = "input.task", Error, Blind, Each, ""
        says "A register's task or result is missing, is damaged, or comes from another release of tillseal."
            "Auftrag oder Ergebnis einer Kasse fehlt, ist beschädigt oder stammt von einer anderen Version von tillseal."
        advises "Install the same release on every worker." "Installieren Sie auf jedem Rechner dieselbe Version.";
}

phrases! {
    IN_ROW "It is in row {row}." "Er steht in Zeile {row}.";
    ON_PAGE "That is on page {page}." "Das ist auf Seite {page}.";
    NONE_FITS "Of the {given} AES keys at hand, none fits this register." "Von den {given} vorhandenen AES-Schlüsseln passt keiner zu dieser Kasse.";
    FIRST_UNREAD "The file {file} was not read. {reason}" "Die Datei {file} wurde nicht gelesen. {reason}";
    NAMESAKE_UNKNOWN "The exports with this id have other certificates." "Die Exporte mit dieser ID haben andere Zertifikate.";
    BY_LINK "It was found by its link." "Er wurde über seinen Link gefunden.";
    NOT_READ_AS_PRINTED "It is in a format from which receipts are not read. Save it as PDF."
        "Aus diesem Format werden keine Belege gelesen. Speichern Sie die Datei als PDF.";

    IS_RESULT "The result of an earlier audit." "Das Ergebnis einer früheren Prüfung.";
    IS_SYSTEM_FILE "A file of the operating system or of an office program." "Eine Datei des Betriebssystems oder eines Büroprogramms.";
    TOO_LONG "It has more than {pages} pages; split it." "Es hat mehr als {pages} Seiten; teilen Sie es auf.";
    IS_MANUAL "So long a PDF is taken for a manual. It is searched only if you supply it as customers' receipts."
        "Ein so langes PDF gilt als Handbuch. Es wird nur durchsucht, wenn Sie es als Kundenbelege angeben.";
    NO_RECEIPT_SHOWS "No receipt shows in it." "Darin ist kein Beleg zu sehen.";
    IS_EMPTY_EXPORT "It holds no receipts." "Er enthält keine Belege.";
    NOT_KEYS "It lies among the keys, and holds none." "Die Datei liegt bei den Schlüsseln und enthält keine.";
}

/// Why a file was not read, from its note.
pub(super) fn reason(input: &Input) -> Arg {
    Arg::Message(Text::new(|language: Language| input.note(language).unwrap_or_default().into()))
}

/// The finding for a file that is listed as unreadable.
pub(super) fn unread(input: &Input) -> Issue {
    UNREAD.issue().quote("file", tail(&input.path)).arg("reason", reason(input))
}
