//! Why an input does not go with the options or with the other files.

use crate::report::{catalogue, phrases};

catalogue! {
    STANDARDS = "input.standards", Error, Blind, Each, ""
        says "RKSV receipts and INSIKA records cannot form one sequence."
            "RKSV-Belege und INSIKA-Datensätze können keine gemeinsame Folge bilden."
        advises "Check them separately. Command line: leave out --series."
            "Prüfen Sie sie getrennt. Kommandozeile: ohne --series.";
    ABANDONED = "input.abandoned", Error, Blind, Each, ""
        says "The file {file} could not be read, so this audit gives no verdict."
            "Die Datei {file} konnte nicht gelesen werden; daher ergibt diese Prüfung kein Urteil."
        advises "Mend the cause, and begin a new audit." "Beheben Sie die Ursache und beginnen Sie eine neue Prüfung.";
    OPTION = "input.option", Error, Blind, Each, ""
        says "This is INSIKA's XML, but {option} for RKSV receipts only."
            "Das ist INSIKA-XML, aber {option} nur für RKSV-Belege."
        advises "Leave that out. INSIKA needs only the card's certificate, and several files can be checked as one sequence. Command line: --cert, --series."
            "Lassen Sie das weg. INSIKA braucht nur das Zertifikat der Karte, und mehrere Dateien lassen sich als eine Folge prüfen. Kommandozeile: --cert, --series.";
}

phrases! {
    RULES "the ministry's rules (command line: --rules bmf) are" "die Regeln des BMF (Kommandozeile: --rules bmf) gelten";
    STATE "a state to go on from (command line: --state, --save-state) is" "ein Stand zum Fortsetzen (Kommandozeile: --state, --save-state) gilt";
    PRINTED "printed receipts (command line: --printed) are" "gedruckte Belege (Kommandozeile: --printed) gelten";
}
