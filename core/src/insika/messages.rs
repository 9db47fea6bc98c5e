//! Why a TIM's message, a sale or a stored state is refused.

use crate::report::{catalogue, phrases};

catalogue! {
    TLV = "format.tlv", Error, Blind, Each, "TIM 2.1"
        says "The data object at byte {byte}, counted from 0, is malformed."
            "Das Datenobjekt bei Byte {byte}, gezählt ab 0, ist fehlerhaft."
        advises "Check its tag and its length. A TIM answers 9801 to this."
            "Prüfen Sie Tag und Länge. Ein TIM antwortet darauf mit 9801.";
    VALUE = "format.value", Error, Blind, Each, "TIM 2.6"
        says "The data object at byte {byte}, counted from 0, has a faulty value."
            "Das Datenobjekt bei Byte {byte}, gezählt ab 0, hat einen fehlerhaften Wert."
        advises "Check how it is coded. A TIM answers 9802 to this."
            "Prüfen Sie seine Kodierung. Ein TIM antwortet darauf mit 9802.";
    MISSING = "format.missing", Error, Blind, Each, "TIM 3"
        says "The data that end at byte {byte} lack the object {object}."
            "In den Daten, die bei Byte {byte} enden, fehlt das Objekt {object}."
        advises "Add it. A TIM answers 9803 to this."
            "Ergänzen Sie es. Ein TIM antwortet darauf mit 9803.";
    CHARACTER = "format.character", Error, Blind, Each, "TIM 2.3.2"
        says "The object {object} at byte {byte}, counted from 0, holds a character that it may not hold."
            "Das Objekt {object} bei Byte {byte}, gezählt ab 0, enthält ein unzulässiges Zeichen."
        advises "Use visible ASCII characters without blanks, and digits for a PIN. A TIM answers 9804 to this."
            "Verwenden Sie sichtbare ASCII-Zeichen ohne Leerzeichen, für eine PIN Ziffern. Ein TIM antwortet darauf mit 9804.";
    DATE = "format.date", Error, Blind, Each, "TIM 2.6.15"
        says "The object {object} at byte {byte}, counted from 0, is no possible date or time."
            "Das Objekt {object} bei Byte {byte}, gezählt ab 0, ist kein mögliches Datum und keine mögliche Uhrzeit."
        advises "Check the clock and the BCD coding. A TIM answers 9811 to this."
            "Prüfen Sie die Uhr und die BCD-Kodierung. Ein TIM antwortet darauf mit 9811.";
    COMMAND = "tim.command", Error, Blind, Each, "TIM 3"
        says "The APDU with the header {header} is no command of a TIM."
            "Die APDU mit dem Kopf {header} ist kein Befehl eines TIM."
        advises "Check its first four bytes and its length."
            "Prüfen Sie ihre ersten vier Bytes und ihre Länge.";
    FIELD = "tim.field", Error, Blind, Each, "TIM 2.4"
        says "The field {name} cannot be encoded."
            "Das Feld {name} lässt sich nicht kodieren."
        advises "The manual lists the fields with their types."
            "Das Handbuch nennt die Felder mit ihren Typen.";
    TIME_TEXT = "input.time", Error, Blind, Each, "ISO 8601"
        says "{found} is not a possible {form}."
            "{found} ist keine mögliche Angabe der Form {form}."
        advises "Write it in that form." "Schreiben Sie sie in dieser Form.";
    CHOICE = "input.choice", Error, Blind, Each, "tillseal"
        says "{found} is none of: {choices}." "{found} ist keines von: {choices}."
        advises "Choose one of these." "Wählen Sie eines davon.";
    SALE = "tim.sale", Error, Blind, Each, "TIM 3.4.1"
        says "This cannot be booked." "Das lässt sich nicht buchen."
        advises "Nothing was sent to the card. Correct it and try again."
            "An die Karte wurde nichts gesendet. Korrigieren Sie es und versuchen Sie es erneut.";
    PERSONALISATION = "tim.personalisation", Error, Blind, Each, "TIM 8.1"
        says "The card cannot be made." "Die Karte lässt sich nicht erstellen."
        advises "Give it 1 to 121 months, and a life cycle from initialised to activated."
            "Geben Sie ihr 1 bis 121 Monate und einen Lebenszyklus von initialisiert bis aktiviert.";
    NO_SUCH_MONTH = "tim.month", Error, Blind, Each, "TIM 8.2"
        says "The card has no store for the month {month}." "Die Karte hat keinen Speicher für den Monat {month}."
        advises "Name a month in which it books." "Geben Sie einen Monat an, in dem sie bucht.";
    TAXPAYER_ID = "tim.taxpayer", Error, Blind, Each, "TIM 2.6.6"
        says "{found} cannot be a taxpayer id." "{found} kann keine Steuerpflichtigen-ID sein."
        advises "Use 1 to 32 visible ASCII characters, without blanks."
            "Verwenden Sie 1 bis 32 sichtbare ASCII-Zeichen ohne Leerzeichen.";
    PIN_LENGTH = "tim.pin", Error, Blind, Each, "TIM 2.6.5"
        says "A transport PIN has exactly six digits." "Eine Transport-PIN hat genau sechs Ziffern."
        advises "Give them with their leading zeros. No try was used up."
            "Geben Sie sie mit führenden Nullen an. Es wurde kein Versuch verbraucht.";
    STORED = "tim.stored", Error, Blind, Each, "tillseal"
        says "This is not {what}." "Das ist {what}."
        advises "Name the file that tillseal wrote, unchanged."
            "Geben Sie die Datei unverändert an, die tillseal geschrieben hat.";
}

phrases! {
    NO_LENGTH "The data end before its length." "Die Daten enden vor seiner Länge.";
    LONG_LENGTH "Its length is above 127." "Seine Länge liegt über 127.";
    CUT_SHORT "The data end inside its value." "Die Daten enden mitten in seinem Wert.";
    UNKNOWN_TAG "No object has the tag {tag}." "Kein Objekt hat das Tag {tag}.";
    MISPLACED "{object} does not belong here." "{object} gehört nicht hierher.";
    REPEATED "{object} occurs twice." "{object} kommt zweimal vor.";
    WRONG_LENGTH "{object} has {length} bytes, and may have {allowed}." "{object} hat {length} Bytes; zulässig sind {allowed}.";
    NOT_DIGIT "{object} holds a nibble that is no decimal digit." "{object} enthält ein Halbbyte, das keine Dezimalziffer ist.";
    LEADING_ZERO "{object} begins with a zero byte." "{object} beginnt mit einem Null-Byte.";
    BAD_SIGN "The sign of {object} is neither C nor D." "Das Vorzeichen von {object} ist weder C noch D.";
    MINUS_ZERO "{object} is a zero with a minus sign." "{object} ist eine Null mit Minuszeichen.";
    ZERO_AMOUNT "{object} is zero, and must then be left out." "{object} ist null und muss dann entfallen.";
    OUT_OF_RANGE "{object} is out of its range." "{object} liegt außerhalb seines Wertebereichs.";
    BAD_OID "{object} is no object identifier." "{object} ist kein Objektbezeichner.";
    UNKNOWN_CLASS "Its class is unknown, or not that of its instruction." "Ihre Klasse ist unbekannt oder passt nicht zu ihrer Instruktion.";
    UNKNOWN_INSTRUCTION "Its instruction is unknown." "Ihre Instruktion ist unbekannt.";
    WRONG_PARAMETERS "P1 or P2 is not allowed." "P1 oder P2 ist nicht zulässig.";
    WRONG_DATA_LENGTH "It cannot have {length} bytes of data." "Sie kann nicht {length} Datenbytes haben.";
    NO_SUCH_APPLICATION "It selects another application." "Sie wählt eine andere Anwendung aus.";
    UNKNOWN_NAME "No field has that name here." "Kein Feld heißt hier so.";
    WRONG_TYPE "Its value is of the wrong type or form." "Sein Wert hat den falschen Typ oder die falsche Form.";
    FIELD_MISSING "It is missing." "Es fehlt.";
    NO_OPERATOR "The operator has no visible character." "Der Bediener hat kein sichtbares Zeichen.";
    ITEM_TEXT "The name or unit of item {item} has no visible character." "Name oder Einheit von Position {item} hat kein sichtbares Zeichen.";
    ITEM_QUANTITY "The quantity {found} of item {item} is not a decimal number such as 0.08." "Die Menge {found} von Position {item} ist keine Dezimalzahl wie 0.08.";
    ITEM_OBJECTS "The objects of item {item} are not simple TLV, at byte {byte}." "Die Objekte von Position {item} sind bei Byte {byte} kein einfaches TLV.";
    ITEM_RATE "Item {item} has a VAT rate above 99.99 %, or one that differs from an earlier rate of class {class}." "Position {item} hat einen Steuersatz über 99,99 % oder einen anderen als zuvor in Klasse {class}.";
    ITEM_PERCENT "Item {item} has a VAT rate of 0.{found} %. Rates are in hundredths of a percent, so {percent} % is {percent}00." "Position {item} hat einen Steuersatz von 0,{found} %. Steuersätze stehen in Hundertstelprozent; {percent} % ist also {percent}00.";
    TOO_MUCH "A price or a sum of class {class} is above 999,999,999.99." "Ein Preis oder eine Summe der Klasse {class} liegt über 999.999.999,99.";
    TOO_MANY_ITEMS "The items pass the limit of {limit} bytes." "Die Positionen überschreiten die Grenze von {limit} Bytes.";
    BAD_PROFILE "A profile's name has 1 to 64 letters, digits, points, hyphens or underscores." "Der Name eines Profils hat 1 bis 64 Buchstaben, Ziffern, Punkte, Binde- oder Unterstriche.";
    A_CARD "an emulated TIM" "kein emuliertes TIM";
    A_STATE "a till's INSIKA state" "kein INSIKA-Zustand einer Kasse";
    OTHER_VERSION "It has format version {version}, which this release cannot read." "Es hat die Formatversion {version}, die diese Ausgabe nicht lesen kann.";
    DAMAGED_AT "It is damaged at line {line}, column {column}." "Es ist in Zeile {line}, Spalte {column} beschädigt.";
    TOO_LARGE "It passes the limit of {limit} bytes." "Es überschreitet die Grenze von {limit} Bytes.";
    INCONSISTENT "Its parts do not fit together." "Seine Teile passen nicht zusammen.";
}
