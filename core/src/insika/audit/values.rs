//! A record's number and time, as findings give them and as rules compare them.

use jiff::tz::Offset;

use crate::insika::{Moment, Record};

/// A finding's `receipt_id`.
pub(super) fn label(record: &Record) -> String {
    format!("{} {}", if record.is_report() { "report" } else { "transaction" }, record.sequence())
}

/// As people read it.
pub(crate) fn clock(time: Moment) -> String {
    time.to_string().replace('T', " ")
}

/// As if the till's clock showed UTC.
pub(super) fn unix_seconds(time: Moment) -> i64 {
    Offset::UTC.to_timestamp(time.civil()).map_or(i64::MAX, |time| time.as_second())
}
