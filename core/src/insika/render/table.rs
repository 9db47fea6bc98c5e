//! The records as a table. `docs/insika-audit.md` describes the columns. Values that no signature
//! covers are left out, so that nobody takes them for proven.

use crate::insika::{
    Booking, Content, DailyReport, LifeCycle, Record, Row, Transaction, Turnover, VatClass, vat,
};
use crate::report::Cell;

pub(crate) const COLUMNS: &[&str] = &[
    "position",
    "kind",
    "card",
    "number",
    "time",
    "operator",
    "amounts",
    "standard_cents",
    "standard_rate",
    "reduced_1_cents",
    "reduced_1_rate",
    "reduced_2_cents",
    "reduced_2_rate",
    "exempt_cents",
    "exempt_rate",
    "special_1_cents",
    "special_1_rate",
    "special_2_cents",
    "special_2_rate",
    "third_party_cents",
    "gross_cents",
    "last_transaction",
    "card_total_cents",
    "signature",
    "findings",
    "turnover_cents",
];

pub(crate) fn cells(row: &Row) -> Vec<Cell> {
    let record = row.record.as_ref();
    let (booking, report) = match record.map(Record::content) {
        Some(Content::Transaction(Transaction::Booking(booking), _)) => (Some(booking), None),
        Some(Content::Report(.., report)) => (None, Some(report)),
        _ => (None, None),
    };
    let head = [
        Cell::Integer(row.position.into()),
        Cell::text(record.map(kind)),
        Cell::text(record.and_then(Record::tim)),
        Cell::integer(record.map(Record::sequence)),
        Cell::text(record.and_then(Record::time)),
        Cell::text(booking.map(|booking| &booking.operator)),
        Cell::text(booking.map(|booking| if booking.net { "net" } else { "gross" })),
    ];
    let classes = VatClass::ALL.iter().flat_map(|class| {
        let part =
            booking.and_then(|booking| booking.turnovers.iter().find(|part| part.class == *class));
        let cents = booking.map(|_| part.map_or(0, |part| part.turnover));
        [Cell::integer(cents), Cell::integer(part.map(|part| part.rate))]
    });
    let third_party =
        |booking: &Booking| booking.turnovers.iter().map(|part| part.third_party).sum::<i64>();
    let total = |report: &DailyReport| report.classes.iter().map(|sum| sum.turnover).sum::<i128>();
    let turnover = |booking: &Booking| {
        if row.duplicate || booking.training || booking.delivery_note { 0 } else { gross(booking) }
    };
    let tail = [
        Cell::integer(booking.map(third_party)),
        Cell::integer(booking.map(gross)),
        Cell::integer(report.map(|report| report.last_transaction)),
        Cell::integer(report.map(total)),
        Cell::Text(row.signature.as_str().into()),
        Cell::Text(row.findings.join(" ")),
        Cell::integer(booking.map(turnover)),
    ];
    head.into_iter().chain(classes).chain(tail).collect()
}

fn kind(record: &Record) -> &'static str {
    match record.content() {
        Content::Transaction(Transaction::Booking(booking), _) if booking.training => "training",
        Content::Transaction(Transaction::Booking(booking), _) if booking.delivery_note => {
            "delivery-note"
        }
        Content::Transaction(Transaction::Booking(_), _) => "booking",
        Content::Transaction(Transaction::Data(_), _) => "data",
        Content::Transaction(Transaction::TaxPayer(_), _) => "tax-payer",
        Content::Transaction(Transaction::TimeStamp(..), _) => "time-stamp",
        Content::Report(.., report) if report.life_cycle == LifeCycle::Deactivated => {
            "deactivation"
        }
        Content::Report(..) => "report",
    }
}

fn gross(booking: &Booking) -> i128 {
    booking.turnovers.iter().map(|part| gross_in(booking, part)).sum()
}

/// As on the receipt: the VAT of a net amount is rounded in each class.
pub(crate) fn gross_in(booking: &Booking, part: &Turnover) -> i128 {
    let tax = if booking.net { vat(part.turnover, part.rate, true) } else { 0 };
    i128::from(part.turnover) + tax
}
