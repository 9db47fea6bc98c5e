//! Why an APDU, a PIN or an overlong message is refused.

use crate::report::{catalogue, phrases};

catalogue! {
    APDU = "input.apdu", Error, Blind, Each, "ISO/IEC 7816-4 5.1"
        says "The APDU is faulty at byte {byte}, counted from 0."
            "Die APDU ist bei Byte {byte} fehlerhaft, gezählt ab 0."
        advises "Check that it is whole and that its length fields fit its data."
            "Prüfen Sie, ob sie vollständig ist und ihre Längenfelder zu den Daten passen.";
    PIN = "input.pin", Error, Blind, Each, "ISO 9564-1"
        says "The PIN does not consist of 4 to {most} digits."
            "Die PIN besteht nicht aus 4 bis {most} Ziffern."
        advises "Give the digits alone, without blanks."
            "Geben Sie nur die Ziffern an, ohne Leerzeichen.";
    TOO_LARGE = "input.message_size", Error, Blind, Each, ""
        says "The message has {length} bytes, and passes the limit of {limit}."
            "Die Nachricht hat {length} Bytes und überschreitet die Grenze von {limit}."
        advises "No card or terminal takes so much at once. Decode one message at a time."
            "Keine Karte und kein Terminal nimmt so viel auf einmal. Dekodieren Sie eine Nachricht nach der anderen.";
}

phrases! {
    NO_HEADER "It ends inside its header." "Sie endet mitten in ihrem Kopf.";
    NO_STATUS "It ends before its two status bytes." "Sie endet vor ihren zwei Statusbytes.";
    CUT_LENGTH "It ends inside a length field." "Sie endet mitten in einem Längenfeld.";
    ZERO_LENGTH "Its extended data length is 0." "Ihre erweiterte Datenlänge ist 0.";
    CUT_DATA "It ends before the {length} bytes of data that it announces." "Sie endet vor den {length} Datenbytes, die sie ankündigt.";
    SURPLUS "More bytes follow its end." "Auf ihr Ende folgen weitere Bytes.";
    TOO_LONG "No length field can hold {length}." "Kein Längenfeld kann {length} aufnehmen.";
}
