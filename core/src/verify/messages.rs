//! Why an input does not go with the options or with the other files.

use crate::report::{catalogue, phrases};

catalogue! {
    STANDARDS = "input.standards", Error, Blind, Each, ""
        says "RKSV receipts and INSIKA records cannot form one sequence."
            "RKSV-Belege und INSIKA-Datensätze können keine gemeinsame Folge bilden."
        advises "Check them without --series." "Prüfen Sie sie ohne --series.";
    ABANDONED = "input.abandoned", Error, Blind, Each, ""
        says "The file {file} could not be read, so this audit gives no verdict."
            "Die Datei {file} konnte nicht gelesen werden; daher ergibt diese Prüfung kein Urteil."
        advises "Mend the cause, and begin a new audit." "Beheben Sie die Ursache und beginnen Sie eine neue Prüfung.";
    OPTION = "input.option", Error, Blind, Each, ""
        says "This is INSIKA's XML, but {option} for RKSV receipts only."
            "Das ist INSIKA-XML, aber {option} nur für RKSV-Belege."
        advises "Leave that out. INSIKA needs only --cert; --series reads several files as one sequence."
            "Lassen Sie das weg. INSIKA braucht nur --cert; --series liest mehrere Dateien als eine Folge.";
}

phrases! {
    RULES "the ministry's rules (--rules bmf) are" "die Regeln des BMF (--rules bmf) gelten";
    STATE "a saved state (--state, --save-state) is" "ein gespeicherter Stand (--state, --save-state) gilt";
    PRINTED "printed receipts (--printed) are" "gedruckte Belege (--printed) gelten";
}
