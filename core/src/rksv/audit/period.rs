//! The monthly and the yearly null receipt (Monatsbeleg, Jahresbeleg; RKSV § 8).

use jiff::civil;
use serde::{Deserialize, Serialize};

use crate::report::{At, Collector};
use crate::rksv::messages::course as says;
use crate::rksv::{LocalTime, ReceiptKind};

/// A night business may close the month until this time on the first day of the next.
const CLOSING_TIME: civil::Time = civil::time(6, 0, 0, 0);

/// A change of month between two sales, with no fitting null receipt yet.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Due {
    last_sale: LocalTime,
    first_sale: LocalTime,
    unsigned_null: bool,
    /// The first sale is unsigned, so no null receipt could be signed before it.
    in_outage: bool,
    #[serde(skip)]
    at: Option<At>,
}

/// Its fields are part of the saved state's format.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct PeriodCheck {
    last_sale: Option<LocalTime>,
    /// Which null receipts came since that sale.
    signed_null: bool,
    unsigned_null: bool,
    due: Option<Due>,
}

impl PeriodCheck {
    pub(super) fn check(
        &mut self,
        kind: ReceiptKind,
        signed: bool,
        time: LocalTime,
        at: &At,
        findings: &mut Collector,
    ) {
        self.report_if_late(time, at, findings);
        match kind {
            ReceiptKind::Training => {}
            ReceiptKind::Null => {
                *if signed { &mut self.signed_null } else { &mut self.unsigned_null } = true;
                self.due.take_if(|due| {
                    due.unsigned_null |= !signed;
                    signed || !due.is_yearly()
                });
            }
            ReceiptKind::Standard | ReceiptKind::Cancellation => {
                if let Some(last_sale) = self.last_sale.filter(|last| last.month() < time.month()) {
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
                *self = Self { last_sale: Some(time), due: self.due.take(), ..Self::default() };
            }
        }
    }

    /// The earliest sale that no signed null receipt follows.
    pub(super) fn unclosed(&self) -> Option<LocalTime> {
        self.due.as_ref().map(|due| due.last_sale).or(self.last_sale.filter(|_| !self.signed_null))
    }

    /// Positions mean nothing to the next audit.
    pub(super) fn finish(&mut self) {
        self.due.iter_mut().for_each(|due| due.at = None);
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
