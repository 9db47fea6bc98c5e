//! Why an emulated card cannot be read.

use crate::report::{catalogue, phrases};

catalogue! {
    EMULATED = "input.emulated_card", Error, Blind, Each, "tillseal"
        says "This is not a usable emulated signature card."
            "Das ist keine verwendbare emulierte Signaturkarte."
        advises "Name the file of an emulated card, or make a new card."
            "Geben Sie die Datei einer emulierten Karte an oder erstellen Sie eine neue Karte.";
}

phrases! {
    UNKNOWN_KIND "Its kind is none of acos-04, cardos-5.3 and acos-id." "Ihre Art ist weder acos-04 noch cardos-5.3 noch acos-id.";
    OTHER_VERSION "It has format version {version}, which this release cannot read." "Sie hat die Formatversion {version}, die diese Ausgabe nicht lesen kann.";
    BAD_MEMBER "Its member {name} is missing or damaged." "Ihr Feld {name} fehlt oder ist beschädigt.";
}
