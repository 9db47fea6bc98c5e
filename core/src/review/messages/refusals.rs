//! Why a table or a setting is refused.

use crate::report::{catalogue, phrases};

catalogue! {
    DAY = "input.day", Error, Blind, Each, ""
        says "{found} is not a day." "{found} ist kein Tag."
        advises "Write it as 2024-12-31 or 31.12.2024." "Schreiben Sie ihn als 2024-12-31 oder 31.12.2024.";
    PERCENT = "input.percent", Error, Blind, Each, ""
        says "{found} is not a VAT rate." "{found} ist kein Steuersatz."
        advises "Give it in percent, such as 19 or 4.9." "Geben Sie ihn in Prozent an, etwa 19 oder 4,9.";
    TABLE = "input.table", Error, Blind, Each, ""
        says "The table cannot be read." "Die Tabelle lässt sich nicht lesen."
        advises "Save it as XLSX or CSV, without a password." "Speichern Sie sie als XLSX oder CSV, ohne Kennwort.";
    BOOKS = "input.books", Error, Blind, Each, ""
        says "The books in {file} cannot be used." "Die Buchhaltungsdaten in {file} sind nicht verwendbar."
        advises "Give a CSV or XLSX table with the columns Month and Gross, and perhaps Register and Rate. Write months as 2024-01 and amounts as 1234.50."
            "Geben Sie eine CSV- oder XLSX-Tabelle mit den Spalten Monat und Brutto an, wahlweise auch Kasse und Steuersatz. Schreiben Sie Monate als 2024-01 und Beträge als 1234,50.";
}

phrases! {
    NO_TABLE "It is neither text nor an XLSX workbook." "Sie ist weder Text noch eine XLSX-Arbeitsmappe.";
    DAMAGED "The workbook is damaged: {reason}." "Die Arbeitsmappe ist beschädigt: {reason}.";
    TABLE_SIZE "MiB in a table" "MiB in einer Tabelle";
    TABLE_CELLS "cells in a table" "Zellen in einer Tabelle";
    BECAUSE "{reason}" "{reason}";
    NO_COLUMNS "No heading names a month and a gross amount, or no amount stands below it."
        "Keine Überschrift nennt einen Monat und einen Bruttobetrag, oder darunter steht kein Betrag.";
    ONLY_NET "The heading in row {row} names net amounts, and registers sign gross ones."
        "Die Überschrift in Zeile {row} nennt Nettobeträge; Kassen signieren aber Bruttobeträge.";
    TWO_COLUMNS "The heading in row {row} has several columns that could be the gross turnover."
        "Die Überschrift in Zeile {row} hat mehrere Spalten, die der Bruttoumsatz sein könnten.";
    TWO_SHEETS "The sheets {first} and {second} both give the month {month}."
        "Die Blätter {first} und {second} enthalten beide den Monat {month}.";
    NO_MONTH "In row {row}, {found} is not a month with its year." "In Zeile {row} ist {found} kein Monat mit Jahr.";
    DAY_OR_MONTH "The date in row {row} may have the day or the month first."
        "Beim Datum in Zeile {row} kann der Tag oder der Monat vorne stehen.";
    NO_RATE "In row {row}, {found} is not a VAT rate." "In Zeile {row} ist {found} kein Steuersatz.";
    NO_AMOUNT "In row {row}, {found} is not an amount, or can be read in two ways."
        "In Zeile {row} ist {found} kein Betrag oder lässt sich auf zwei Arten lesen.";
    TOO_MANY_CELLS "Row {row} has more cells than the heading, perhaps because a decimal comma was taken for a separator."
        "Zeile {row} hat mehr Zellen als die Überschrift, vielleicht weil ein Dezimalkomma als Trennzeichen gilt.";
    IN_SHEET "That is on the sheet {sheet}." "Das betrifft das Blatt {sheet}.";
}
