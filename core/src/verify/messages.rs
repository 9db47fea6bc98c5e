//! Why a file is not read, or does not go with the options or with the other files.

use crate::Error;
use crate::report::{catalogue, phrases, printable};
pub(super) use crate::rksv::messages::limit;

catalogue! {
    UNREAD = "format.unread", Unchecked, Blind, Listed, "RKSV § 7, TIM 2.6.14"
        says "The file {file} may hold receipts that were not checked. {reason}"
            "Die Datei {file} kann Belege enthalten, die nicht geprüft wurden. {reason}"
        advises "Get the file again, or in a form that can be read. If it has nothing to do with the receipts, leave it out."
            "Besorgen Sie die Datei erneut oder in lesbarer Form. Hat sie mit den Belegen nichts zu tun, lassen Sie sie weg.";
    OTHER_REGISTER = "sequence.other_register", Unchecked, Blind, Listed, "RKSV § 7"
        says "The file {file} is from another register, and was not checked."
            "Die Datei {file} stammt von einer anderen Kasse und wurde nicht geprüft."
        advises "Check each register's files apart from the others', with its own keys."
            "Prüfen Sie die Dateien jeder Kasse getrennt und mit deren eigenen Schlüsseln.";

    STANDARDS = "input.standards", Error, Blind, Each, ""
        says "RKSV receipts and INSIKA records cannot form one sequence."
            "RKSV-Belege und INSIKA-Datensätze können keine gemeinsame Folge bilden."
        advises "Check them separately."
            "Prüfen Sie sie getrennt.";
    ABANDONED = "input.abandoned", Error, Blind, Each, ""
        says "The file {file} could not be read, so this audit gives no verdict."
            "Die Datei {file} konnte nicht gelesen werden; daher ergibt diese Prüfung kein Urteil."
        advises "Mend the cause, and begin a new audit." "Beheben Sie die Ursache und beginnen Sie eine neue Prüfung.";
    OPTION = "input.option", Error, Blind, Each, ""
        says "This is INSIKA's XML, but {option} for RKSV receipts only."
            "Das ist INSIKA-XML, aber {option} nur für RKSV-Belege."
        advises "Leave that out. INSIKA needs only the card's certificate, and several files can be checked as one sequence."
            "Lassen Sie das weg. INSIKA braucht nur das Zertifikat der Karte, und mehrere Dateien lassen sich als eine Folge prüfen.";
    READ = "input.read", Error, Blind, Each, ""
        says "It cannot be read: {reason}." "Lesen ist nicht möglich: {reason}."
        advises "Mend the cause, and try again." "Beheben Sie die Ursache und versuchen Sie es erneut.";
    ARCHIVE = "input.archive", Error, Blind, Each, ""
        says "The archive cannot be used." "Das Archiv ist nicht verwendbar."
        advises "Unpack it with another program, or get it again."
            "Entpacken Sie es mit einem anderen Programm oder besorgen Sie es erneut.";
    PICTURE = "input.picture", Error, Blind, Each, ""
        says "The picture cannot be read in full." "Das Bild lässt sich nicht vollständig lesen."
        advises "Take it again as PNG or JPEG, sharp and flat, with a white margin round each code."
            "Nehmen Sie es erneut als PNG oder JPEG auf, scharf und flach, mit weißem Rand um jeden Code.";
    EARLIER = "input.earlier", Error, Blind, Each, ""
        says "It begins before the saved state, or before a part that could not wait for it."
            "Sie beginnt vor dem gespeicherten Stand oder vor einem Teil, der nicht auf sie warten konnte."
        advises "Check all parts together, the oldest first." "Prüfen Sie alle Teile gemeinsam, den ältesten zuerst.";
    PRINTED_LATE = "input.printed_late", Error, Blind, Each, ""
        says "Printed receipts came after the audit had begun." "Gedruckte Belege kamen, nachdem die Prüfung begonnen hatte."
        advises "Add them before the export." "Geben Sie sie vor dem Export an.";
}

phrases! {
    RULES "the ministry's rules are" "die Regeln des BMF gelten";
    STATE "a state to go on from is" "ein Stand zum Fortsetzen gilt";
    PRINTED "printed receipts are" "gedruckte Belege gelten";
    REVOCATION_LISTS "revocation lists are" "Sperrlisten gelten";

    OTHER_ID "Its register is {register}, not {checked}." "Ihre Kasse ist {register}, nicht {checked}.";
    NAMESAKE "Its register is called {register} too, but has another certificate and another chain."
        "Ihre Kasse heißt ebenfalls {register}, hat aber ein anderes Zertifikat und eine andere Kette.";
    IS_RECORDS "It holds a journal's records, which go beside its export."
        "Die Datei enthält die Datensätze eines Journals, die neben dessen Export liegen.";
    IS_ARCHIVE "An archive; its members follow." "Ein Archiv; sein Inhalt folgt.";
    KEYS_NOT_USED "It holds keys, which count only if you supply them as keys."
        "Die Datei enthält Schlüssel, die nur zählen, wenn Sie sie als Schlüssel angeben.";

    NOT_UNPACKED "It cannot be unpacked: {reason}." "Es lässt sich nicht entpacken: {reason}.";
    SAME_NAME "It holds two files of the same name." "Es enthält zwei Dateien gleichen Namens.";
    NO_RECEIPTS "It holds no receipts." "Es enthält keine Belege.";
    HOLDS "Its files are: {names}." "Seine Dateien sind: {names}.";
    UNKNOWN_ARCHIVE "Only gzip and zip files without a password are read."
        "Gelesen werden nur gzip- und Zip-Dateien ohne Passwort.";

    UNDECODABLE "It cannot be decoded: {reason}." "Es lässt sich nicht dekodieren: {reason}.";
    IS_HEIC "It is in the format HEIC or AVIF, which is not read. Export it as JPEG; on an iPhone, choose Settings, Camera, Formats, Most Compatible."
        "Es hat das Format HEIC oder AVIF, das nicht gelesen wird. Exportieren Sie es als JPEG; am iPhone wählen Sie Einstellungen, Kamera, Formate, Maximale Kompatibilität.";
    NO_CODE "No QR code was found in it." "Darin wurde kein QR-Code gefunden.";
    OTHER_CODE "Its QR code is not an RKSV receipt: {text}. If that is a link, open it and pass the text that begins with \"_R1-\"."
        "Sein QR-Code ist kein RKSV-Beleg: {text}. Ist das ein Link, öffnen Sie ihn und übergeben Sie den Text, der mit \"_R1-\" beginnt.";
    CODES_UNREAD "QR codes seen: {seen}; of those not read: {unread}." "Gesehene QR-Codes: {seen}; davon nicht gelesen: {unread}.";

    WHOLE_FILE "MiB in a file that is read whole" "MiB in einer Datei, die als Ganzes gelesen wird";
    PICTURE_SIZE "MiB in a picture" "MiB in einem Bild";
    PIXELS "megapixels in a picture" "Megapixel in einem Bild";
    EXPANSION "times the archive's size when unpacked" "Mal die Größe des Archivs nach dem Entpacken";
    LAYERS "archives one inside the other" "Archive ineinander";
    ZIP_ENTRIES "entries in a zip file" "Einträge in einer Zip-Datei";
    FILES "files and members of archives" "Dateien und Archiveinträge";
    STORED_ARCHIVE "MiB in a zip file or other archive that must be stored before it is read"
        "MiB in einer Zip-Datei oder einem anderen Archiv, das vor dem Lesen gespeichert werden muss";
    STORED_PART "GiB in a stream that must wait for its turn" "GiB in einem Datenstrom, der warten muss";
    OTHER_STREAM "MiB in a stream without receipts" "MiB in einem Datenstrom ohne Belege";
}

/// Whether a file was recognised, and left out only because it does not go with the others.
pub(super) fn is_misfit(error: &Error) -> bool {
    [&OTHER_REGISTER, &EARLIER].iter().any(|kind| kind.code == error.code())
}

/// Another program's words, fit for a message.
pub(crate) fn plain(text: &str) -> String {
    printable(&text.chars().take(500).collect::<String>())
}

/// As much of a path's end as a message quotes.
pub(crate) fn tail(path: &str) -> &str {
    path.char_indices().nth_back(99).map_or(path, |(start, _)| &path[start..])
}
