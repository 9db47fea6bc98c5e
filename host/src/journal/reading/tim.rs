//! An INSIKA till's transactions and reports, and their sums.

use rusqlite::OptionalExtension;
use tillseal_core::insika::{
    Booking, Content, Record, Sequence, Transaction, Turnover, VatClass, vat,
};

use super::days::Days;
use super::span::{Page, Paging, Span, check_order};
use crate::journal::rows::Entry;
use crate::journal::tim::{RECORDS, record_of};
use crate::journal::{JournalError, Result, TimJournal};

/// Which records to read: those that meet every condition. The default is all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TimSelection {
    /// The days that they bear. A record without a date goes with the next that has one.
    pub days: Days,
    /// The first position. The journal's first record has position 1.
    pub from_position: Option<u64>,
    /// The last position.
    pub until_position: Option<u64>,
    /// Only transactions, or only reports.
    pub sequence: Option<Sequence>,
    /// The lowest number. It is that of a transaction, unless only reports are selected.
    pub from_number: Option<u32>,
    /// The highest number.
    pub until_number: Option<u32>,
}

impl From<Days> for TimSelection {
    fn from(days: Days) -> Self {
        Self { days, ..Self::default() }
    }
}

/// A transaction or a report, with what the journal knows about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimEntry {
    /// Its place in the journal, from 1.
    pub position: u64,
    /// What was signed.
    pub record: Record,
    /// The request id of its order.
    pub request_id: Option<String>,
}

/// Bookings of one kind, added up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TimSum {
    /// How many bookings.
    pub count: u64,
    /// Their gross cents.
    pub total_cents: i128,
}

/// The turnover in one VAT class at one rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimRateSum {
    /// The class.
    pub class: VatClass,
    /// In hundredths of a percent.
    pub rate: u16,
    /// Gross cents, after returns and discounts.
    pub cents: i128,
    /// Those returns and discounts (Negativumsatz), as a positive number.
    pub negative_cents: i128,
    /// The VAT in `cents`: the sum of what each booking states.
    pub vat_cents: i128,
}

/// The sums of a selection, as a day's closing prints them. A net booking counts with its VAT in
/// whole cents, as it was paid. The card keeps fractions of a cent, so its own sums can differ by that
/// rounding.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TimTotals {
    /// Transactions of every kind.
    pub transactions: u64,
    /// Signed reports.
    pub reports: u64,
    /// All bookings but training and delivery notes.
    pub turnover: TimSum,
    /// That turnover for each class and rate that was booked, in their order.
    pub rates: Vec<TimRateSum>,
    /// The part of the turnover that was made for third parties.
    pub third_party: TimSum,
    /// Delivery notes, which are no turnover.
    pub delivery_notes: TimSum,
    /// Training, which is no turnover.
    pub training: TimSum,
    /// The number of the first transaction.
    pub first_number: Option<u32>,
    /// The number of the last transaction.
    pub last_number: Option<u32>,
    /// How many numbers the card has skipped just before one of these transactions, as after a gap was
    /// accepted. The card may have counted turnover under them, which no sum here has.
    pub missing: u64,
}

impl TimJournal {
    /// A page of the selected records. Bookings go on meanwhile. It needs no card, and also reads a
    /// backup or a read-only file. An interrupted order is not among them until [`Self::repair`].
    ///
    /// Fails with [`JournalError::EntryDamaged`] if a selected record is missing or has changed.
    pub fn entries(&self, selection: &TimSelection, paging: &Paging) -> Result<Page<TimEntry>> {
        let entry = |row: &Entry| {
            Ok(Some(TimEntry {
                position: row.position.unsigned_abs(),
                record: read(row)?,
                request_id: row.text("request_id").map(String::from),
            }))
        };
        self.span(selection)?.page(paging, |row| selection.is_in_sequence(row), entry)
    }

    /// The sums of the selected records, which are read as in [`Self::entries`]. [`Self::sums`] asks
    /// the card for its own.
    pub fn totals(&self, selection: &TimSelection) -> Result<TimTotals> {
        let mut totals = TimTotals::default();
        self.span(selection)?.for_each(|row| {
            if selection.is_in_sequence(row) {
                totals.add(&read(row)?);
            }
            Ok(())
        })?;
        totals.rates.sort_by_key(|sum| (sum.class, sum.rate));
        if let (Some(first), Some(last)) = (totals.first_number, totals.last_number) {
            let sql = "SELECT ?2 - start + 1 - (SELECT count(*) FROM records WHERE is_report = 0 AND number BETWEEN start AND ?2)
                       FROM (SELECT ifnull(max(number) + 1, ?1) AS start FROM records WHERE is_report = 0 AND number < ?1)";
            let missing: i64 = self.reader()?.query_one(sql, (first, last), |row| row.get(0))?;
            totals.missing = missing.try_into().unwrap_or(0);
        }
        Ok(totals)
    }

    fn span(&self, selection: &TimSelection) -> Result<Span> {
        let mut span = Span::of_days(self.reader()?, &RECORDS, "date", &selection.days)?;
        check_order(selection.from_number, selection.until_number)?;
        let is_report = selection.sequence == Some(Sequence::Reports);
        // A gap may have taken the very number.
        let nearest = |number: Option<u32>, side: &str, otherwise: u64| -> Result<Option<u64>> {
            let Some(number) = number else { return Ok(None) };
            let sql =
                format!("SELECT position FROM records WHERE is_report = ? AND {side} LIMIT 1");
            let found = span.source().query_one(&sql, (is_report, number), |row| row.get(0));
            Ok(Some(found.optional()?.map_or(otherwise, i64::unsigned_abs)))
        };
        let from = nearest(selection.from_number, "number >= ? ORDER BY number", u64::MAX)?;
        let until = nearest(selection.until_number, "number <= ? ORDER BY number DESC", 0)?;
        span.narrow(from, until);
        span.select(selection.from_position, selection.until_position)?;
        Ok(span)
    }
}

fn read(row: &Entry) -> Result<Record> {
    record_of(row).ok_or(JournalError::EntryDamaged(row.position.unsigned_abs()))
}

impl TimSelection {
    fn is_in_sequence(&self, row: &Entry) -> bool {
        let is_report = row.integer("is_report") == Some(1);
        self.sequence.is_none_or(|sequence| (sequence == Sequence::Reports) == is_report)
    }
}

impl TimTotals {
    fn add(&mut self, record: &Record) {
        let Content::Transaction(transaction, seal) = record.content() else {
            return self.reports += 1;
        };
        self.transactions += 1;
        self.first_number.get_or_insert(seal.sequence);
        self.last_number = Some(seal.sequence);
        if let Transaction::Booking(booking) = transaction {
            self.book(booking);
        }
    }

    fn book(&mut self, booking: &Booking) {
        let gross = |cents: i64, part: &Turnover| {
            i128::from(cents) + if booking.net { vat(cents, part.rate, true) } else { 0 }
        };
        let count = |sum: &mut TimSum, amount: fn(&Turnover) -> i64| {
            sum.count += 1;
            sum.total_cents +=
                booking.turnovers.iter().map(|part| gross(amount(part), part)).sum::<i128>();
        };
        if booking.training {
            return count(&mut self.training, |part| part.turnover);
        }
        if booking.delivery_note {
            return count(&mut self.delivery_notes, |part| part.turnover);
        }
        count(&mut self.turnover, |part| part.turnover);
        if booking.turnovers.iter().any(|part| part.third_party != 0) {
            count(&mut self.third_party, |part| part.third_party);
        }
        for part in &booking.turnovers {
            let sum = self.rate_sum(part.class, part.rate);
            sum.cents += gross(part.turnover, part);
            sum.negative_cents += gross(part.negative, part);
            sum.vat_cents += i128::from(part.vat);
        }
    }

    fn rate_sum(&mut self, class: VatClass, rate: u16) -> &mut TimRateSum {
        let known = self.rates.iter().position(|sum| (sum.class, sum.rate) == (class, rate));
        let index = known.unwrap_or_else(|| {
            self.rates.push(TimRateSum { class, rate, cents: 0, negative_cents: 0, vat_cents: 0 });
            self.rates.len() - 1
        });
        &mut self.rates[index]
    }
}
