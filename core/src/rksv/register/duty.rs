//! What the register and its owner still have to do (RKSV § 8, § 17).

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::{Purpose, State};
use crate::report::Language;
use crate::report::wording::{quoted, say};
use crate::rksv::time::REPORTABLE_SECONDS;
use crate::rksv::{LocalTime, Receipt, ReceiptKind};

/// The most reminders of one kind that a state keeps; older ones give way.
const REMINDER_LIMIT: usize = 10;

/// Something that is due.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Duty {
    /// The null receipt that ends an outage. The register makes it when a device signs again.
    CollectiveReceipt,
    /// The monthly receipt. The register makes it before the next sale.
    MonthlyReceipt {
        /// The year.
        year: i16,
        /// The month, from 1.
        month: i8,
    },
    /// The yearly receipt. The register makes it before the next sale.
    YearlyReceipt {
        /// The year.
        year: i16,
    },
    /// The owner must print the yearly receipt and check it with the tax office.
    CheckYearlyReceipt {
        /// The year.
        year: i16,
        /// The receipt's number.
        receipt_id: String,
    },
    /// The owner must report an outage of more than 48 hours, and its end, in FinanzOnline.
    ReportOutage {
        /// The time of the first unsigned receipt.
        from: LocalTime,
        /// The time of the next signed one. None while the outage lasts.
        until: Option<LocalTime>,
    },
}

impl Duty {
    /// The stable code.
    pub fn code(&self) -> &'static str {
        match self {
            Self::CollectiveReceipt => "collective-receipt",
            Self::MonthlyReceipt { .. } => "monthly-receipt",
            Self::YearlyReceipt { .. } => "yearly-receipt",
            Self::CheckYearlyReceipt { .. } => "check-yearly-receipt",
            Self::ReportOutage { .. } => "report-outage",
        }
    }

    /// What is to be done.
    pub fn message(&self, language: Language) -> String {
        match self {
            Self::CollectiveReceipt => say!(
                language,
                "The null receipt that ends the outage is due. It is made when the signing device works again.",
                "Der Sammelbeleg zum Ende des Ausfalls ist fällig. Er wird erstellt, sobald die Signaturerstellungseinheit wieder funktioniert."
            ),
            Self::MonthlyReceipt { year, month } => say!(
                language,
                "The monthly receipt for {year}-{month:02} is due. It is made before the next sale.",
                "Der Monatsbeleg für {year}-{month:02} ist fällig. Er wird vor dem nächsten Umsatz erstellt."
            ),
            Self::YearlyReceipt { year } => say!(
                language,
                "The yearly receipt for {year} is due. It is made before the next sale.",
                "Der Jahresbeleg für {year} ist fällig. Er wird vor dem nächsten Umsatz erstellt."
            ),
            Self::CheckYearlyReceipt { year, receipt_id } => say!(
                language,
                "Print the yearly receipt for {year}, no. {}, and check it with the tax office by 15 February {}.",
                "Drucken Sie den Jahresbeleg für {year}, Nr. {}, und prüfen Sie ihn bis 15. Februar {} über FinanzOnline.",
                quoted(receipt_id),
                year + 1
            ),
            Self::ReportOutage { from, until: None } => say!(
                language,
                "The outage since {from} has lasted more than 48 hours. Report it in FinanzOnline.",
                "Der Ausfall seit {from} dauert länger als 48 Stunden. Melden Sie ihn in FinanzOnline."
            ),
            Self::ReportOutage { from, until: Some(until) } => say!(
                language,
                "The outage from {from} to {until} lasted more than 48 hours. Report it and its end in FinanzOnline.",
                "Der Ausfall von {from} bis {until} dauerte länger als 48 Stunden. Melden Sie ihn und sein Ende in FinanzOnline."
            ),
        }
    }
}

/// Its fields are part of the state's stored form.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Duties {
    /// The first of the unsigned receipts with which the journal ends.
    pub outage_since: Option<LocalTime>,
    /// The owner has reported that outage, though not yet its end.
    pub outage_reported: bool,
    pub collective_due: bool,
    /// The first sale since the last signed null receipt.
    pub unclosed_since: Option<LocalTime>,
    /// The year of the last sale and that year's last null receipt after it, which is the yearly receipt if the
    /// year ends without another sale.
    pub closed_by: Option<(i16, String)>,
    pub unchecked_years: Vec<(i16, String)>,
    pub unreported_outages: Vec<(LocalTime, LocalTime)>,
}

fn remind<T>(reminders: &mut Vec<T>, new: T) {
    if reminders.len() >= REMINDER_LIMIT {
        reminders.remove(0);
    }
    reminders.push(new);
}

fn is_long(from: LocalTime, until: i64) -> bool {
    until.saturating_sub(from.unix_seconds()) > REPORTABLE_SECONDS
}

impl Duties {
    /// The sale whose month has ended without a null receipt by `time`.
    fn overdue(&self, time: LocalTime) -> Option<LocalTime> {
        self.unclosed_since.filter(|sale| sale.month() < time.month())
    }

    pub(super) fn needs_null(&self, time: LocalTime) -> bool {
        self.collective_due || self.overdue(time).is_some()
    }

    pub(super) fn advance(&mut self, receipt: &Receipt) -> Vec<Purpose> {
        let (fields, signed) = (receipt.fields(), receipt.signature().is_some());
        let (time, year) = (fields.time, fields.time.month().0);
        if !signed {
            self.outage_since.get_or_insert(time);
            self.collective_due = true;
        } else if let Some(from) = self.outage_since.take() {
            self.outage_reported = false;
            if is_long(from, time.unix_seconds()) {
                remind(&mut self.unreported_outages, (from, time));
            }
        }
        let mut purposes = Vec::new();
        match fields.kind() {
            ReceiptKind::Null if signed => {
                purposes.extend(
                    core::mem::take(&mut self.collective_due).then_some(Purpose::Collective),
                );
                purposes.extend(self.overdue(time).map(|sale| {
                    if sale.month().0 < year { Purpose::Yearly } else { Purpose::Monthly }
                }));
                let still_open = self
                    .closed_by
                    .as_ref()
                    .map(|(closed, _)| *closed)
                    .filter(|closed| *closed == year);
                if let Some(closed) =
                    self.unclosed_since.take().map(|sale| sale.month().0).or(still_open)
                {
                    self.closed_by = Some((closed, fields.receipt_id.to_string()));
                }
            }
            ReceiptKind::Standard | ReceiptKind::Cancellation => {
                // After a confirmed jump back, the earlier month is the one to close.
                self.unclosed_since = Some(self.unclosed_since.map_or(time, |sale| sale.min(time)));
                if let Some(yearly) = self.closed_by.take().filter(|(closed, _)| *closed < year) {
                    remind(&mut self.unchecked_years, yearly);
                }
            }
            _ => {}
        }
        purposes
    }
}

impl State {
    /// The time of the first unsigned receipt, while an outage lasts.
    pub fn outage_since(&self) -> Option<LocalTime> {
        self.duties.outage_since
    }

    /// What is due at `now`, in seconds since 1970.
    pub fn due(&self, now: i64) -> Vec<Duty> {
        let duties = &self.duties;
        let time = LocalTime::from_unix_seconds(now).max(self.time);
        let is_past = |year: i16| time.is_some_and(|time| year < time.month().0);
        let mut due = Vec::new();
        if !self.ended {
            due.extend(duties.collective_due.then_some(Duty::CollectiveReceipt));
            due.extend(time.and_then(|time| duties.overdue(time)).map(|sale| match sale.month() {
                (year, _) if is_past(year) => Duty::YearlyReceipt { year },
                (year, month) => Duty::MonthlyReceipt { year, month },
            }));
        }
        let years = duties
            .unchecked_years
            .iter()
            .chain(duties.closed_by.iter().filter(|(year, _)| is_past(*year) && !self.ended));
        due.extend(
            years
                .map(|(year, id)| Duty::CheckYearlyReceipt { year: *year, receipt_id: id.clone() }),
        );
        let ended = duties.unreported_outages.iter().map(|(from, until)| (*from, Some(*until)));
        let open =
            duties.outage_since.filter(|from| is_long(*from, now) && !duties.outage_reported);
        due.extend(
            ended
                .chain(open.map(|from| (from, None)))
                .map(|(from, until)| Duty::ReportOutage { from, until }),
        );
        due
    }

    /// The owner has done what [`Self::due`] asks of them at `now`: the checks and the reports.
    pub fn acknowledge(&mut self, now: i64) {
        let year = LocalTime::from_unix_seconds(now).max(self.time).map(|time| time.month().0);
        let duties = &mut self.duties;
        duties.unchecked_years.clear();
        duties.unreported_outages.clear();
        duties.closed_by.take_if(|(closed, _)| Some(*closed) < year);
        duties.outage_reported = duties.outage_since.is_some_and(|from| is_long(from, now));
    }
}
