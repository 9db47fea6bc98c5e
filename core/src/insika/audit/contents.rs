//! The rules for one record alone: its items, the values that no signature covers, and its date.

use super::{clock, messages as says, unix_seconds};
use crate::insika::transaction::EURO;
use crate::insika::{Booking, Content, Record, Refusal, Transaction, vat};
use crate::report::{Issue, Weight};

/// A record's time has no zone, so it may be this far ahead of UTC.
pub(super) const ZONE_SECONDS: i64 = 86_400;

pub(super) fn check(record: &Record, now: Option<i64>) -> Vec<Issue> {
    let mut issues: Vec<Issue> = items(record).into_iter().collect();
    if let Content::Transaction(Transaction::Booking(booking), _) = record.content() {
        issues.extend(unsigned_amounts(booking));
        issues.extend(currency(booking));
    }
    let is_ahead = |time: &_| now.is_some_and(|now| unix_seconds(*time) - ZONE_SECONDS > now);
    issues.extend(
        record.time().filter(is_ahead).map(|time| says::FUTURE.issue().show("time", clock(time))),
    );
    issues
}

fn items(record: &Record) -> Option<Issue> {
    let hash = record.mode().hash(record.items().unwrap_or_default());
    match (record.item_hash(), record.items()) {
        (Some(signed), _) if signed == hash => None,
        (None, None | Some([])) => None,
        (None, Some(_)) => Some(says::ITEMS.issue().and(says::NO_HASH)),
        (Some(_), Some(_)) => Some(says::ITEMS.issue().and(says::OTHER_HASH)),
        (Some(_), None) => Some(match record.content() {
            Content::Transaction(Transaction::Booking(_), _) | Content::Report(..) => {
                says::NO_ITEMS.issue()
            }
            // Such data are often kept elsewhere.
            Content::Transaction(..) => says::NO_ITEMS.issue().weighing(Weight::Note),
        }),
    }
}

fn unsigned_amounts(booking: &Booking) -> Option<Issue> {
    booking.turnovers.iter().find_map(|part| {
        let refusal = part.check(booking.net).err()?;
        let issue = says::IMPLAUSIBLE.issue().show("class", part.class.number());
        Some(match refusal {
            Refusal::Vat => {
                let expected = vat(part.turnover, part.rate, booking.net);
                issue
                    .and(says::UNSIGNED_VAT)
                    .cents("found", part.vat.into())
                    .cents("expected", expected)
            }
            _ => issue.and(says::UNSIGNED_NEGATIVE).cents("found", part.negative.into()),
        })
    })
}

fn currency(booking: &Booking) -> Option<Issue> {
    match booking.currency {
        Some(EURO) => None,
        Some(code) => {
            Some(says::CURRENCY.issue().and(says::CURRENCY_CODE).show("found", code).about(code))
        }
        None => (!booking.turnovers.is_empty()).then(|| says::CURRENCY.issue()),
    }
}
