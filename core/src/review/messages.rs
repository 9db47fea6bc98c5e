//! The words of the indicators, and why a table or a setting is refused. An indicator's advice is its
//! innocent explanation.

pub(crate) use self::indicators::*;
pub(crate) use self::refusals::*;
use crate::report::Phrase;

pub(crate) mod indicators;
pub(crate) mod refusals;

const TITLES: [(&str, Phrase); 23] = [
    ("cancellations.share", Phrase("Many cancellations", "Viele Stornos")),
    (
        "cancellations.closing",
        Phrase("Cancellations at closing time", "Stornos bei Geschäftsschluss"),
    ),
    ("cancellations.hour", Phrase("Cancellations at one hour", "Stornos zu einer Uhrzeit")),
    (
        "cancellations.unmatched",
        Phrase("Cancellations without an original", "Stornos ohne Originalbeleg"),
    ),
    ("negative.share", Phrase("Many negative receipts", "Viele Minusbelege")),
    (
        "negative.closing",
        Phrase("Negative receipts at closing time", "Minusbelege bei Geschäftsschluss"),
    ),
    ("training.share", Phrase("Much training", "Viele Trainingsbelege")),
    ("unsigned.share", Phrase("Many unsigned receipts", "Viele unsignierte Belege")),
    ("numbers.gaps", Phrase("Skipped numbers", "Übersprungene Nummern")),
    ("days.silent", Phrase("A weekday falls silent", "Wochentag ohne Umsatz")),
    ("days.single", Phrase("Single days without sales", "Einzelne Tage ohne Umsatz")),
    ("hours.silent", Phrase("Hours fall silent", "Stunden ohne Umsatz")),
    ("digits.round", Phrase("Many round totals", "Viele runde Beträge")),
    ("digits.endings", Phrase("Unusual last digits", "Ungewohnte Endziffern")),
    ("digits.first", Phrase("Changed first digits", "Veränderte Anfangsziffern")),
    ("books.lower", Phrase("The books show less", "Buchhaltung niedriger")),
    ("books.higher", Phrase("The books show more", "Buchhaltung höher")),
    ("books.rates", Phrase("The books have other rates", "Andere Steuersätze gebucht")),
    ("books.register", Phrase("A booked register has no export", "Gebuchte Kasse ohne Export")),
    ("distance.fare", Phrase("Low fare for a kilometre", "Niedriger Erlös je Kilometer")),
    ("distance.cheap", Phrase("Trips far below the tariff", "Fahrten weit unter Tarif")),
    ("distance.empty", Phrase("Many empty kilometres", "Viele Leerkilometer")),
    ("distance.meter", Phrase("The meter counted more", "Taxameter zählte mehr")),
];

pub(crate) fn title(code: &str) -> Phrase {
    TITLES.iter().find(|(known, _)| *known == code).map_or(Phrase("", ""), |(_, title)| *title)
}

#[test]
fn every_indicator_has_a_title() {
    let codes: Vec<&str> = indicators::KINDS.iter().map(|kind| kind.code).collect();
    assert_eq!(codes, TITLES.map(|(code, _)| code));
}
