//! Which null receipt is the start receipt, and which closes each month and year (RKSV § 8). The audit
//! judges these duties; this lists them with their receipts.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::DateTime;
use serde::{Deserialize, Serialize};

use crate::report::SignatureStatus;
use crate::review::calendar::{Day, Month};
use crate::review::entry::{Entry, EntryKind};
use crate::rksv::LocalTime;
use crate::rksv::audit::period::{CLOSING_TIME, is_too_late_for};

/// A null receipt until this day of the next month counts as a late one, though sales precede it.
const LATE_UNTIL: i8 = 15;
/// More years than this lie between two receipts only on a wrong clock.
const IDLE_YEARS: i16 = 15;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct NullReceipt {
    pub number: String,
    pub time: DateTime,
    pub jws: Option<String>,
    is_signed: bool,
    /// Sales of a later month precede it.
    is_late: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Occasion {
    Start,
    Month(Month),
    Year(i16),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Present,
    Late,
    Missing,
    /// The export begins after it or ends before it.
    NotInExport,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Duty<'a> {
    pub occasion: Occasion,
    pub standing: Standing,
    pub receipt: Option<&'a NullReceipt>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Closings {
    start: Option<NullReceipt>,
    months_with_sales: BTreeSet<Month>,
    /// By the number of the month that each closes.
    receipts: BTreeMap<i32, NullReceipt>,
    /// The month of the last sale, of the sales before that month's, and whether a null receipt follows.
    last_sale: Option<Month>,
    earlier_sale: Option<Month>,
    is_after_null: bool,
    first_and_last: Option<(Month, Month)>,
}

impl Closings {
    pub(super) fn add(&mut self, entry: &Entry<'_>, month: Month) {
        let (first, last) = self.first_and_last.unwrap_or((month, month));
        self.first_and_last = Some((first.min(month), last.max(month)));
        if entry.kind.is_turnover() && (self.is_after_null || self.last_sale != Some(month)) {
            // A sale that a wrong clock dates back does not open its month again.
            if last <= month {
                self.receipts.remove(&month.0);
            }
            self.months_with_sales.insert(month);
            if self.last_sale < Some(month) {
                self.earlier_sale = self.last_sale;
            }
            (self.last_sale, self.is_after_null) = (Some(month), false);
        } else if let (EntryKind::Null, Some(time)) = (entry.kind, entry.time) {
            let receipt = NullReceipt {
                number: entry.number.into(),
                time,
                jws: entry.jws.map(String::from),
                is_signed: entry.signature != SignatureStatus::Unsigned,
                is_late: false,
            };
            match entry.is_start {
                true => self.start = Some(receipt),
                false => self.add_null(receipt, month),
            }
        }
    }

    fn add_null(&mut self, receipt: NullReceipt, month: Month) {
        self.is_after_null = true;
        // A signed receipt takes the place of an unsigned one.
        let is_open = |month: &Month| {
            self.receipts.get(&month.0).is_none_or(|known| !known.is_signed && receipt.is_signed)
        };
        let (day, before) = (receipt.time.day(), Month(month.0 - 1));
        let is_early = day <= LATE_UNTIL;
        if let Some(sold) = self.last_sale.filter(|sold| *sold < month).filter(is_open) {
            self.receipts.insert(sold.0, receipt);
        } else if self.last_sale == Some(month) {
            if let Some(sold) = self.earlier_sale.filter(|_| is_early).filter(is_open) {
                let is_late = sold != before || day > 1 || receipt.time.time() > CLOSING_TIME;
                self.receipts.insert(sold.0, NullReceipt { is_late, ..receipt.clone() });
            }
            // It closes this month too, unless another sale follows.
            if receipt.is_signed || is_open_to_unsigned(self.receipts.get(&month.0)) {
                self.receipts.insert(month.0, receipt);
            }
        } else {
            // An idle month, or the receipt of one that was made on the morning after.
            let closed = if is_early && is_open(&before) { before } else { month };
            self.receipts.insert(closed.0, receipt);
        }
    }

    pub(crate) fn has_start(&self) -> bool {
        self.start.is_some()
    }

    /// The start receipt, then each month that had sales or has a receipt, and each year, in order.
    pub(crate) fn duties(&self, now: Option<i64>) -> Vec<Duty<'_>> {
        let Some((first, last)) = self.first_and_last else { return Vec::new() };
        let standing = if self.start.is_some() { Standing::Present } else { Standing::NotInExport };
        let mut duties =
            vec![Duty { occasion: Occasion::Start, standing, receipt: self.start.as_ref() }];
        let mut months = self.months_with_sales.clone();
        months.extend(self.receipts.keys().map(|month| Month(*month)));
        let mut years: BTreeSet<i16> = months.iter().map(|month| month.year()).collect();
        years.extend(first.year().max(last.year() - IDLE_YEARS)..=last.year());
        for year in years {
            let to_november = Month::new(year, 1)..Month::new(year, 12);
            duties.extend(months.range(to_november).map(|month| self.monthly(*month, last)));
            duties.extend(self.yearly(year, last, now));
        }
        duties
    }

    fn monthly(&self, month: Month, last: Month) -> Duty<'_> {
        let receipt = self.receipts.get(&month.0);
        let standing = match receipt {
            Some(receipt) if receipt.is_late => Standing::Late,
            Some(_) => Standing::Present,
            None if month < last && Some(&month) < self.months_with_sales.last() => {
                Standing::Missing
            }
            None => Standing::NotInExport,
        };
        Duty { occasion: Occasion::Month(month), standing, receipt }
    }

    /// A seasonal business may close the year after its last sale. None while the year is not over.
    fn yearly(&self, year: i16, last: Month, now: Option<i64>) -> Option<Duty<'_>> {
        let (january, december) = (Month::new(year, 1), Month::new(year, 12));
        let last_sale = self.months_with_sales.range(january..=december).next_back();
        let mut after = self.receipts.range(last_sale.unwrap_or(&january).0..=december.0);
        let receipt = after.rfind(|(_, receipt)| receipt.is_signed).map(|(_, receipt)| receipt);
        let today =
            now.and_then(LocalTime::from_unix_seconds).map(|now| Day::of(now.civil().date()));
        let is_over =
            last > december || today.map_or(last == december, |today| today > december.last_day());
        // An export that ends with a monthly receipt has not reached the yearly one.
        let standing = match receipt {
            _ if last < december => Standing::NotInExport,
            Some(receipt)
                if receipt.is_late || is_too_late_for(year, LocalTime::new(receipt.time)) =>
            {
                Standing::Late
            }
            Some(_) => Standing::Present,
            None => Standing::Missing,
        };
        let receipt = receipt.filter(|_| last >= december);
        (is_over || receipt.is_some()).then_some(Duty {
            occasion: Occasion::Year(year),
            standing,
            receipt,
        })
    }
}

fn is_open_to_unsigned(known: Option<&NullReceipt>) -> bool {
    known.is_none_or(|known| !known.is_signed)
}
