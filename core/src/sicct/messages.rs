//! Why a SICCT message is refused, or a command has no answer.

use crate::Error;
use crate::codec::ber::{Cause, Fault};
use crate::report::{Issue, Phrase, catalogue, phrases};

catalogue! {
    FRAME = "sicct.frame", Error, Blind, Each, "SICCT 6.1.4.2"
        says "This is not a SICCT frame."
            "Das ist kein SICCT-Rahmen."
        advises "Check that the bytes start with an envelope, and that both ends agree on using TLS."
            "Prüfen Sie, ob die Bytes mit einem Envelope beginnen und beide Seiten sich über TLS einig sind.";
    OBJECT = "sicct.data_object", Error, Blind, Each, "SICCT 5.5.10.3"
        says "The data object at byte {byte}, counted from 0, is faulty."
            "Das Datenobjekt bei Byte {byte}, gezählt ab 0, ist fehlerhaft."
        advises "Check that it is whole and that its length fits its value."
            "Prüfen Sie, ob es vollständig ist und seine Länge zum Wert passt.";
    DISCOVERY = "sicct.discovery", Error, Blind, Each, "SICCT 6.1.3"
        says "This is not a SICCT discovery packet."
            "Das ist kein SICCT-Discovery-Paket."
        advises "Ignore it: other programs may use the same port."
            "Ignorieren Sie es: Andere Programme können denselben Port verwenden.";
    FIELD = "sicct.field", Error, Blind, Each, "SICCT 5.5.10"
        says "The field {name} cannot be encoded."
            "Das Feld {name} lässt sich nicht kodieren."
        advises "Compare its name and value with the SICCT reference."
            "Vergleichen Sie Namen und Wert mit der SICCT-Referenz.";
    REFUSED = "sicct.refused", Error, Blind, Each, "SICCT 5.4.1"
        says "The terminal answered {command} with {status}: {meaning}."
            "Das Terminal hat {command} mit {status} beantwortet: {meaning}."
        advises "Check the account, the slot and the card, and whether another client uses the terminal."
            "Prüfen Sie Konto, Steckplatz und Karte und ob ein anderer Client das Terminal verwendet.";
    ANSWER = "sicct.answer", Error, Blind, Each, "SICCT 5.4.3"
        says "The terminal's answer holds no usable {name}."
            "Die Antwort des Terminals enthält kein verwendbares Feld {name}."
        advises "Check that the command asked for it. A trace shows what the terminal sent."
            "Prüfen Sie, ob das Kommando danach gefragt hat. Ein Trace zeigt, was das Terminal gesendet hat.";
    CLOSED = "sicct.closed", Error, Blind, Each, "SICCT 6.1.4.6"
        says "The SICCT connection has ended."
            "Die SICCT-Verbindung ist beendet."
        advises "Connect again. Ask the card what it did before you repeat a command."
            "Verbinden Sie sich neu. Fragen Sie die Karte nach ihrem Stand, bevor Sie ein Kommando wiederholen.";
    NO_NUMBER = "sicct.too_many_commands", Error, Blind, Each, "SICCT 6.1.4.2"
        says "Every sequence number belongs to a command without an answer."
            "Jede Sequenznummer gehört zu einem Kommando ohne Antwort."
        advises "Wait for answers, or connect again."
            "Warten Sie auf Antworten oder verbinden Sie sich neu.";
    FIRMWARE = "sicct.firmware", Error, Blind, Each, "SICCT 6.2.3.2"
        says "This is not a firmware image of format 1 with a signature by the expected key."
            "Das ist kein Firmware-Abbild im Format 1 mit einer Signatur des erwarteten Schlüssels."
        advises "Use the whole image, signed with the key that the terminal trusts."
            "Verwenden Sie das ganze Abbild, signiert mit dem Schlüssel, dem das Terminal vertraut.";
}

phrases! {
    CUT_FRAME "It ends after {length} bytes, before its end." "Er bricht nach {length} Bytes ab.";
    AFTER_FRAME "{length} more bytes follow its end." "Auf sein Ende folgen {length} weitere Bytes.";
    HUGE_FRAME "Its body of {length} bytes is longer than any APDU, which has at most 65,544." "Sein Inhalt ist mit {length} Bytes länger als jede APDU, die höchstens 65.544 hat.";
    WRONG_KIND "Its message type is {kind}, and a terminal sends only 83 and 50." "Sein Nachrichtentyp ist {kind}, ein Terminal sendet aber nur 83 und 50.";
    BAD_TAG "Its tag is cut off or longer than four bytes." "Sein Tag ist abgeschnitten oder länger als vier Bytes.";
    BAD_LENGTH "Its length field is cut off or has no known form." "Sein Längenfeld ist abgeschnitten oder hat keine bekannte Form.";
    CUT_VALUE "Its value is shorter than its length field says." "Sein Wert ist kürzer, als das Längenfeld angibt.";
    NO_PACKET "It does not consist of one object A0 or A1." "Es besteht nicht aus genau einem Objekt A0 oder A1.";
    LACKS "Its field {name} is missing or has a wrong length." "Sein Feld {name} fehlt oder hat eine falsche Länge.";
    OTHER_MAJOR "It has version {version}, and only major version 1 is known." "Es hat die Version {version}, bekannt ist nur die Hauptversion 1.";
    UNKNOWN_NAME "No field here has that name." "Kein Feld an dieser Stelle heißt so.";
    REPEATED "It is given twice." "Es ist doppelt angegeben.";
    MISSING "It is missing." "Es fehlt.";
    WRONG_VALUE "Its value has the wrong type or is out of range." "Sein Wert hat den falschen Typ oder liegt außerhalb des Bereichs.";
    LONG_VALUE "It is longer than {most} bytes." "Es ist länger als {most} Bytes.";
    NOT_ASCII "It may hold only printable ASCII characters." "Es darf nur druckbare ASCII-Zeichen enthalten.";
    NO_CHARACTER "The character set {set} lacks {character}." "Dem Zeichensatz {set} fehlt {character}.";
    NOT_IN_BCS "BCS mode does not have it." "Im BCS-Modus gibt es das nicht.";
    SIGNED_OFF "The terminal signed off." "Das Terminal hat sich abgemeldet.";
    LOST "The network connection was closed or lost." "Die Netzwerkverbindung wurde geschlossen oder unterbrochen.";
    SILENT "The terminal no longer answers." "Das Terminal antwortet nicht mehr.";
    STALLED "The client paused for {limit} seconds inside a frame, or took too long for all of it." "Der Client hat mitten in einem Rahmen {limit} Sekunden pausiert oder für den ganzen zu lange gebraucht.";
    IDLE "The client sent no command for {limit} seconds." "Der Client hat {limit} Sekunden lang kein Kommando gesendet.";
    MANY_ERRORS "The client sent more than {limit} faulty envelopes in a row." "Der Client hat mehr als {limit} fehlerhafte Envelopes nacheinander gesendet.";
    MANY_LOGINS "The client gave {limit} wrong passwords." "Der Client hat {limit} falsche Passwörter angegeben.";
    UNREAD "The client left more than {limit} bytes of answers unread." "Der Client hat mehr als {limit} Bytes an Antworten nicht gelesen.";
    DISPLACED "The client had no session or an idle anonymous one, and another needed one of the {limit} places." "Der Client hatte keine Sitzung oder eine ruhende anonyme, und ein anderer brauchte einen der {limit} Plätze.";
    DISMISSED "The terminal's operator or administrator ended it." "Der Betreiber oder Administrator des Terminals hat sie beendet.";
}

pub(super) fn faulty_object(fault: Fault) -> Error {
    let cause = match fault.cause {
        Cause::Tag => BAD_TAG,
        Cause::Length => BAD_LENGTH,
        Cause::Value => CUT_VALUE,
    };
    OBJECT.issue().show("byte", fault.position).and(cause).into()
}

pub(super) fn bad_field(name: &str, cause: Phrase) -> Issue {
    FIELD.issue().quote("name", name).and(cause)
}
