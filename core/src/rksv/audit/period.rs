//! The monthly and the yearly null receipt (Monatsbeleg, Jahresbeleg; RKSV § 8).

use jiff::civil;

use super::stored;
use crate::report::{At, Collector, Issue};
use crate::rksv::messages::timeline as says;
use crate::rksv::{LocalTime, ReceiptKind};

/// A night business may close the month until this time on the first day of the next.
pub(crate) const CLOSING_TIME: civil::Time = civil::time(6, 0, 0, 0);
/// The month and the day by which the yearly receipt must have been checked with the tax office.
const YEARLY_DEADLINE: (i8, i8) = (2, 15);

/// A change of month between two sales, with no fitting null receipt yet.
#[derive(Clone, Debug)]
struct Due {
    last_sale: LocalTime,
    first_sale: LocalTime,
    unsigned_null: bool,
    /// The first sale is unsigned, so no null receipt could be signed before it.
    in_outage: bool,
    at: Option<At>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct PeriodCheck {
    last_sale: Option<LocalTime>,
    /// Which null receipts came since that sale.
    signed_null: bool,
    unsigned_null: bool,
    due: Option<Due>,
    /// The last signed null receipt that came after a sale.
    closing: Option<LocalTime>,
    /// The sale from which the time stepped back into an earlier month. The way up to its month has
    /// been judged once.
    left: Option<LocalTime>,
    /// The last receipt of any kind.
    last_time: Option<LocalTime>,
    /// Where `last_sale` is, if that is in this audit's input.
    last_sale_at: Option<At>,
}

impl PeriodCheck {
    /// Goes on after a receipt of this time.
    pub(super) fn after(self, time: Option<LocalTime>) -> Self {
        Self { last_time: time.filter(|time| *time >= LocalTime::EARLIEST), ..self }
    }

    /// Another fault hides which receipts are due.
    pub(super) fn forget(&mut self) {
        *self = Self::default();
    }

    pub(super) fn check(
        &mut self,
        kind: ReceiptKind,
        signed: bool,
        time: LocalTime,
        at: &At,
        findings: &mut Collector,
    ) {
        self.report_if_late(time, at, findings);
        let closes = signed && kind == ReceiptKind::Null;
        let previous = self.last_time.replace(time);
        let is_return = self.left.is_some_and(|left| left.month() == time.month());
        if let Some(issue) = previous.and_then(|previous| idle_years(previous, time, closes))
            && !is_return
        {
            findings.add(issue, at);
        }
        match kind {
            ReceiptKind::Training => {}
            ReceiptKind::Null => {
                if let Some(sale) = self.last_sale.filter(|_| signed) {
                    if !self.signed_null && !is_return && is_too_late_for(sale.month().0, time) {
                        let issue = says::YEARLY_LATE.issue().show("year", sale.month().0);
                        findings.add(issue.show("previous", sale).show("found", time), at);
                    }
                    self.closing = Some(time);
                }
                *if signed { &mut self.signed_null } else { &mut self.unsigned_null } = true;
                self.due.take_if(|due| {
                    due.unsigned_null |= !signed;
                    signed || !due.is_yearly()
                });
            }
            ReceiptKind::Standard | ReceiptKind::Cancellation => {
                self.sale(signed, time, at, findings)
            }
        }
    }

    fn sale(&mut self, signed: bool, time: LocalTime, at: &At, findings: &mut Collector) {
        if let Some(issue) = self.closing.and_then(|closing| dated_into(closing, time)) {
            findings.add(issue, at);
        }
        let is_return = self.left.is_some_and(|left| left.month() == time.month());
        self.left.take_if(|left| left.month() <= time.month());
        match self.last_sale {
            Some(last_sale) if last_sale.month() < time.month() && !is_return => {
                let due = Due {
                    last_sale,
                    first_sale: time,
                    unsigned_null: self.unsigned_null,
                    in_outage: !signed,
                    at: Some(at.clone()),
                };
                if !self.signed_null && (due.is_yearly() || !self.unsigned_null) {
                    self.due = Some(due);
                    self.report_if_late(time, at, findings);
                }
            }
            _ => {}
        }
        // A null receipt that closed the month may be all that the later one has so far.
        let latest = self.last_sale.max(self.closing.filter(|_| self.signed_null));
        self.left = self.left.or(latest.filter(|latest| latest.month() > time.month()));
        (self.last_sale, self.signed_null, self.unsigned_null) = (Some(time), false, false);
        self.last_sale_at = Some(at.clone());
    }

    /// The earliest sale that no signed null receipt follows.
    pub(super) fn unclosed(&self) -> Option<LocalTime> {
        self.due.as_ref().map(|due| due.last_sale).or(self.last_sale.filter(|_| !self.signed_null))
    }

    /// Gives the year that is over by `now`, in seconds since 1970, and that the export leaves
    /// without a yearly receipt. That is a finding only if the export reaches the year's last month.
    pub(super) fn finish(&mut self, now: Option<i64>, findings: &mut Collector) -> Option<i16> {
        // Positions mean nothing to the next audit.
        let at = self.last_sale_at.take();
        let due_at = self.due.as_mut().and_then(|due| due.at.take());
        let (sale, at) = match self.due.as_ref().filter(|due| due.is_yearly()) {
            Some(due) => (due.last_sale, due_at),
            None => (self.last_sale.filter(|_| !self.signed_null)?, at),
        };
        let year = sale.month().0;
        let due_by = civil::Date::new(year + 1, 1, 1).ok()?.to_datetime(CLOSING_TIME);
        let present = now.or(self.last_time.map(|last| last.unix_seconds()))?;
        if present <= LocalTime::new(due_by).unix_seconds() {
            return None;
        }
        if self.last_time.is_some_and(|last| last.month() >= (year, 12)) {
            let issue = says::YEARLY_OPEN.issue().show("year", year).show("previous", sale);
            findings.add_late(issue, at);
            return None;
        }
        now.and(Some(year))
    }

    fn report_if_late(&mut self, now: LocalTime, at: &At, findings: &mut Collector) {
        let Some(due) =
            self.due.take_if(|due| due.deadline().is_none_or(|deadline| now.civil() > deadline))
        else {
            return;
        };
        let (year, month) = due.last_sale.month();
        let issue = match (due.is_yearly(), due.unsigned_null) {
            (yearly, _) if due.in_outage => {
                let issue = says::POSTPONED.issue().show("month", format!("{year}-{month:02}"));
                issue.words(
                    "receipt",
                    if yearly { says::YEARLY_RECEIPT } else { says::MONTHLY_RECEIPT },
                )
            }
            (true, true) => says::YEARLY.issue().show("year", year).and(says::ONLY_UNSIGNED),
            (true, false) => says::YEARLY.issue().show("year", year),
            (false, _) => says::MONTHLY.issue().show("month", format!("{year}-{month:02}")),
        };
        let issue = issue.show("previous", due.last_sale).show("found", due.first_sale);
        findings.add_late(issue, Some(due.at.unwrap_or_else(|| at.clone())));
    }
}

/// Whether a null receipt of this time comes after the yearly receipt for `year` had to be checked.
pub(crate) fn is_too_late_for(year: i16, time: LocalTime) -> bool {
    let (month, day) = YEARLY_DEADLINE;
    (time.month(), time.civil().day()) > ((year + 1, month), day)
}

/// The years between two receipts. `closes` says that the later is a signed null receipt.
fn idle_years(previous: LocalTime, found: LocalTime, closes: bool) -> Option<Issue> {
    let (first, last) = (previous.month().0 + 1, found.month().0 - 1);
    let last = last - i16::from(closes && !is_too_late_for(last, found));
    let years = match last - first {
        ..0 => return None,
        0 => first.to_string(),
        1 => format!("{first}, {last}"),
        _ => format!("{first}–{last}"),
    };
    Some(
        says::YEARLY_IDLE
            .issue()
            .show("years", years)
            .show("previous", previous)
            .show("found", found),
    )
}

/// A sale that is dated into a month which the null receipt of `closing` has closed: an earlier one,
/// or its own if it was made on the last day.
fn dated_into(closing: LocalTime, sale: LocalTime) -> Option<Issue> {
    let date = closing.civil().date();
    let closes_own = date == date.last_of_month();
    if sale >= closing || (sale.month() == closing.month() && !closes_own) {
        return None;
    }
    let (year, month) = sale.month();
    let issue = says::CLOSED.issue().show("found", sale).show("closing", closing);
    Some(match year < date.year() || (closes_own && date.month() == 12) {
        true => issue.words("period", says::YEAR).show("name", year),
        false => issue.words("period", says::MONTH).show("name", format!("{year}-{month:02}")),
    })
}

impl Due {
    fn is_yearly(&self) -> bool {
        self.last_sale.month().0 < self.first_sale.month().0
    }

    fn deadline(&self) -> Option<civil::DateTime> {
        Some(
            self.last_sale
                .civil()
                .date()
                .last_of_month()
                .tomorrow()
                .ok()?
                .to_datetime(CLOSING_TIME),
        )
    }
}

impl From<PeriodCheck> for stored::Period {
    fn from(value: PeriodCheck) -> Self {
        let PeriodCheck {
            last_sale,
            signed_null,
            unsigned_null,
            due,
            closing,
            left,
            last_time: _,
            last_sale_at: _,
        } = value;
        Self { last_sale, signed_null, unsigned_null, due: due.map(Into::into), closing, left }
    }
}

impl From<stored::Period> for PeriodCheck {
    fn from(stored: stored::Period) -> Self {
        let stored::Period { last_sale, signed_null, unsigned_null, due, closing, left } = stored;
        Self {
            last_sale,
            signed_null,
            unsigned_null,
            due: due.map(Into::into),
            closing,
            left,
            last_time: None,
            last_sale_at: None,
        }
    }
}

impl From<Due> for stored::Due {
    fn from(value: Due) -> Self {
        let Due { last_sale, first_sale, unsigned_null, in_outage, at: _ } = value;
        Self { last_sale, first_sale, unsigned_null, in_outage }
    }
}

impl From<stored::Due> for Due {
    fn from(stored: stored::Due) -> Self {
        let stored::Due { last_sale, first_sale, unsigned_null, in_outage } = stored;
        Self { last_sale, first_sale, unsigned_null, in_outage, at: None }
    }
}
