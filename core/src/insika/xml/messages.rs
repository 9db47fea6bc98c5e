//! Faults of the XML round the records.

use crate::report::{catalogue, phrases};

catalogue! {
    MALFORMED = "format.xml", Error, Blind, Each, "XML 1.0"
        says "The XML is malformed at line {line}, column {column}; nothing after that was read."
            "Das XML ist in Zeile {line}, Spalte {column} fehlerhaft; was folgt, wurde nicht gelesen."
        advises "Get the file again from the system that made it, without editing it."
            "Besorgen Sie die Datei erneut vom erzeugenden System, ohne sie zu bearbeiten.";
    CUT_SHORT = "format.cut_short", Error, Blind, Each, "XML 1.0"
        says "The file breaks off at line {line}, column {column}."
            "Die Datei bricht in Zeile {line}, Spalte {column} ab."
        advises "Copy or export it again. What precedes that place was checked."
            "Kopieren oder exportieren Sie sie erneut. Was vor dieser Stelle steht, wurde geprüft.";
    RECORD = "format.record", Error, Blind, Runs, "TIM 3.4, 3.5"
        says "The record at line {line}, column {column} cannot be read."
            "Der Datensatz in Zeile {line}, Spalte {column} ist nicht lesbar."
        advises "A record holds the data of one command and of the card's signed answer, unchanged, in base64."
            "Ein Datensatz enthält die Daten eines Befehls und der signierten Antwort der Karte, unverändert in Base64.";
    UNREAD = "format.unread", Unchecked, Blind, Habit, "TIM 3.4, 3.5"
        says "The element {name} at line {line}, column {column} looks like a record, but not in a form that tillseal reads."
            "Das Element {name} in Zeile {line}, Spalte {column} sieht aus wie ein Datensatz, aber nicht in einer Form, die tillseal liest."
        advises "Export the records as transactionEncoded and reportEncoded."
            "Exportieren Sie die Datensätze als transactionEncoded und reportEncoded.";
    UNKNOWN = "format.unknown", Warning, Blind, Habit, "TIM 7"
        says "At line {line}, column {column} stands something that no signature covers."
            "In Zeile {line}, Spalte {column} steht etwas, das keine Signatur deckt."
        advises "Do not rely on it. Records inside an unknown element were checked like the others."
            "Verlassen Sie sich nicht darauf. Datensätze in einem unbekannten Element wurden wie die übrigen geprüft.";
    NOT_INSIKA = "input.not_insika", Error, Blind, Each, ""
        says "This XML cannot be read as an INSIKA message or export, at line {line}, column {column}."
            "Dieses XML ist nicht als INSIKA-Nachricht oder -Export lesbar, in Zeile {line}, Spalte {column}."
        advises "Its root must be the element insika, with transactionEncoded and reportEncoded inside."
            "Seine Wurzel muss das Element insika sein, mit transactionEncoded und reportEncoded darin.";
    LIMIT = "input.limit", Error, Blind, Each, ""
        says "The input passes a limit at line {line}, column {column}: at most {limit} {what}."
            "Die Eingabe überschreitet in Zeile {line}, Spalte {column} eine Grenze: höchstens {limit} {what}."
        advises "No real export comes near this limit, so the file is probably damaged."
            "Kein echter Export kommt dieser Grenze nahe; die Datei ist daher vermutlich beschädigt.";
}

// None of these repeats an element's text, which may hold the transport PIN.
phrases! {
    BAD_TAG "A tag is not well-formed." "Ein Tag ist nicht wohlgeformt.";
    BAD_END "The element {name} is closed by the wrong tag." "Das Element {name} wird mit dem falschen Tag geschlossen.";
    ENTITY "It declares or uses an entity, which is never expanded." "Es deklariert oder verwendet eine Entität; solche werden nie aufgelöst.";
    AFTER_ROOT "Something follows the root element. Keep exports in files of their own, and check them as a sequence."
        "Auf das Wurzelelement folgt noch etwas. Lassen Sie Exporte in eigenen Dateien, und prüfen Sie sie als Folge.";
    NO_ROOT "No root element begins here." "Hier beginnt kein Wurzelelement.";
    OTHER_ROOT "Its root is {name}." "Seine Wurzel ist {name}.";
    MISPLACED "The element {name} does not belong in this place." "Das Element {name} gehört nicht an diese Stelle.";
    TWICE "The element {name} stands twice." "Das Element {name} steht doppelt.";
    ABSENT "It lacks the element {name}." "Ihm fehlt das Element {name}.";
    NOT_BASE64 "The element {name} is not base64." "Das Element {name} ist kein Base64.";
    ELEMENT "It is the unknown element {name}." "Es ist das unbekannte Element {name}.";
    LOOSE_TEXT "It is text between the elements." "Es ist Text zwischen den Elementen.";
    ARCHIVE_DAMAGED "The archive round it is damaged: {reason}." "Das Archiv, in dem sie liegt, ist beschädigt: {reason}.";

    BYTES "bytes in one tag, comment or text" "Bytes in einem Tag, Kommentar oder Text";
    OWN_BYTES "bytes in this element" "Bytes in diesem Element";
    IN_ELEMENT "It is {name}." "Es ist {name}.";
    LEVELS "levels of nesting" "Ebenen der Verschachtelung";
    CARDS "different cards and certificates" "verschiedene Karten und Zertifikate";
}
