//! What the register and its owner still have to do, and by when (RKSV § 6 to 8, § 17).

use alloc::format;
use alloc::string::{String, ToString};

use jiff::Span;
use jiff::civil::{Date, Time};

use crate::report::wording::{quoted, say};
use crate::report::{Language, printable};
use crate::rksv::LocalTime;

/// Something that is due. A `device` is a serial or a key id. It is empty for an outage that a state
/// of format version 1 has noted, since that names none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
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
    /// The yearly receipt. The register makes it before the next sale, but a shop that sells nothing
    /// until 15 February must ask for it.
    YearlyReceipt {
        /// The year.
        year: i16,
    },
    /// The owner must register a signing device.
    RegisterDevice {
        /// Which one.
        device: String,
        /// When the register got it.
        since: LocalTime,
    },
    /// The owner must register the register, with its AES key.
    RegisterRegister {
        /// The time of the start receipt.
        since: LocalTime,
    },
    /// The owner must check the start receipt with the tax office.
    CheckStartReceipt {
        /// The receipt's number.
        receipt_id: String,
        /// Its time.
        since: LocalTime,
    },
    /// The owner must print the yearly receipt and check it with the tax office.
    CheckYearlyReceipt {
        /// The year.
        year: i16,
        /// The receipt's number.
        receipt_id: String,
    },
    /// The owner must report that a device has not signed for more than 48 hours.
    ReportOutage {
        /// Which one.
        device: String,
        /// When it first failed to sign.
        from: LocalTime,
        /// When it signed again. None while the outage lasts.
        until: Option<LocalTime>,
    },
    /// The owner must report that such a device signs again.
    ReportOutageEnd {
        /// Which one.
        device: String,
        /// When it signed again.
        since: LocalTime,
    },
    /// The owner must report that a device was retired.
    ReportRetirement {
        /// Which one.
        device: String,
        /// When.
        since: LocalTime,
    },
    /// The owner must report that the register was closed.
    ReportClosing {
        /// The time of the closing receipt.
        since: LocalTime,
    },
    /// The owner must save the receipts to another medium, at least every quarter.
    SaveCopy {
        /// The time of the first receipt that no such copy has.
        since: LocalTime,
    },
}

impl Duty {
    /// The stable code of its kind.
    pub fn code(&self) -> &'static str {
        match self {
            Self::CollectiveReceipt => "collective-receipt",
            Self::MonthlyReceipt { .. } => "monthly-receipt",
            Self::YearlyReceipt { .. } => "yearly-receipt",
            Self::RegisterDevice { .. } => "register-device",
            Self::RegisterRegister { .. } => "register-register",
            Self::CheckStartReceipt { .. } => "check-start-receipt",
            Self::CheckYearlyReceipt { .. } => "check-yearly-receipt",
            Self::ReportOutage { .. } => "report-outage",
            Self::ReportOutageEnd { .. } => "report-outage-end",
            Self::ReportRetirement { .. } => "report-retirement",
            Self::ReportClosing { .. } => "report-closing",
            Self::SaveCopy { .. } => "save-copy",
        }
    }

    /// What [`State::settle`](super::State::settle) takes: the code, and whatever tells it from others
    /// of its kind, as in `check-yearly-receipt/2026`.
    pub fn name(&self) -> String {
        let detail = match self {
            Self::MonthlyReceipt { year, month } => Some(format!("{year}-{month:02}")),
            Self::YearlyReceipt { year } | Self::CheckYearlyReceipt { year, .. } => {
                Some(year.to_string())
            }
            Self::ReportOutage { from: time, .. } | Self::ReportOutageEnd { since: time, .. } => {
                Some(time.to_string())
            }
            _ => None,
        };
        let parts = [self.device(), detail.as_deref()].into_iter().flatten();
        parts.fold(self.code().into(), |name: String, part| name + "/" + part)
    }

    /// The device that it is about.
    pub fn device(&self) -> Option<&str> {
        match self {
            Self::RegisterDevice { device, .. }
            | Self::ReportOutage { device, .. }
            | Self::ReportOutageEnd { device, .. }
            | Self::ReportRetirement { device, .. } => Some(&**device).filter(|it| !it.is_empty()),
            _ => None,
        }
    }

    /// The number of the receipt that is to be checked.
    pub fn receipt_id(&self) -> Option<&str> {
        match self {
            Self::CheckStartReceipt { receipt_id, .. }
            | Self::CheckYearlyReceipt { receipt_id, .. } => Some(receipt_id),
            _ => None,
        }
    }

    /// Whether the owner must act. Otherwise a receipt of the register meets it.
    pub fn is_owners(&self) -> bool {
        !matches!(
            self,
            Self::CollectiveReceipt | Self::MonthlyReceipt { .. } | Self::YearlyReceipt { .. }
        )
    }

    /// Whether it is one of the owner's duties that come again and again.
    pub(crate) fn is_recurring(&self) -> bool {
        matches!(
            self,
            Self::CheckYearlyReceipt { .. }
                | Self::ReportOutage { .. }
                | Self::ReportOutageEnd { .. }
        )
    }

    /// The last second of the last day on which it can be met in time.
    pub fn deadline(&self) -> Option<LocalTime> {
        let after = |time: &LocalTime, span: Span| time.civil().date().checked_add(span).ok();
        let day = match self {
            Self::CollectiveReceipt | Self::MonthlyReceipt { .. } => None,
            Self::YearlyReceipt { year } | Self::CheckYearlyReceipt { year, .. } => {
                Date::new(year.saturating_add(1), 2, 15).ok()
            }
            Self::SaveCopy { since } => after(since, Span::new().months(3)),
            Self::RegisterDevice { since, .. }
            | Self::RegisterRegister { since }
            | Self::CheckStartReceipt { since, .. }
            | Self::ReportOutage { from: since, .. }
            | Self::ReportOutageEnd { since, .. }
            | Self::ReportRetirement { since, .. }
            | Self::ReportClosing { since } => after(since, Span::new().days(7)),
        };
        Some(LocalTime::new(day?.to_datetime(Time::constant(23, 59, 59, 0))))
    }

    /// Whether its deadline has passed at `now`, in seconds since 1970.
    pub fn is_late(&self, now: i64) -> bool {
        self.deadline().is_some_and(|deadline| deadline.unix_seconds() < now)
    }

    /// What is to be done, and by when.
    pub fn message(&self, language: Language) -> String {
        let by = self.deadline().map(|time| time.civil().date().to_string()).unwrap_or_default();
        let device = self.device().map(|it| format!(" {}", printable(it))).unwrap_or_default();
        let number = quoted(self.receipt_id().unwrap_or_default());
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
                "The yearly receipt for {year} must be made and checked by 15 February {}, even if the shop is closed. Make it now, as a null receipt.",
                "Der Jahresbeleg für {year} muss bis 15. Februar {} erstellt und geprüft sein, auch wenn der Betrieb geschlossen ist. Erstellen Sie ihn jetzt als Nullbeleg.",
                year.saturating_add(1)
            ),
            Self::RegisterDevice { .. } => say!(
                language,
                "Register the signing device{device} in FinanzOnline by {by}.",
                "Registrieren Sie die Signaturerstellungseinheit{device} bis {by} in FinanzOnline."
            ),
            Self::RegisterRegister { .. } => say!(
                language,
                "Register the register and its AES key in FinanzOnline by {by}.",
                "Registrieren Sie die Kasse mit ihrem AES-Schlüssel bis {by} in FinanzOnline."
            ),
            Self::CheckStartReceipt { .. } => say!(
                language,
                "Check the start receipt, no. {number}, with the tax office by {by}, and keep it.",
                "Prüfen Sie den Startbeleg, Nr. {number}, bis {by} über FinanzOnline und bewahren Sie ihn auf."
            ),
            Self::CheckYearlyReceipt { year, .. } => say!(
                language,
                "Print the yearly receipt for {year}, no. {number}, and check it with the tax office by 15 February {}.",
                "Drucken Sie den Jahresbeleg für {year}, Nr. {number}, und prüfen Sie ihn bis 15. Februar {} über FinanzOnline.",
                year.saturating_add(1)
            ),
            Self::ReportOutage { from, .. } => say!(
                language,
                "The outage of the signing device{device} that began at {from} has passed 48 hours. Report it in FinanzOnline by {by}.",
                "Der Ausfall der Signaturerstellungseinheit{device} ab {from} hat 48 Stunden überschritten. Melden Sie ihn bis {by} in FinanzOnline."
            ),
            Self::ReportOutageEnd { since, .. } => say!(
                language,
                "The signing device{device} has signed again since {since}. Report the end of its outage in FinanzOnline by {by}.",
                "Die Signaturerstellungseinheit{device} signiert seit {since} wieder. Melden Sie die Wiederinbetriebnahme bis {by} in FinanzOnline."
            ),
            Self::ReportRetirement { .. } => say!(
                language,
                "Report in FinanzOnline by {by} that the signing device{device} is retired, unless another register still uses it.",
                "Melden Sie die Außerbetriebnahme der Signaturerstellungseinheit{device} bis {by} in FinanzOnline, sofern keine andere Kasse sie noch verwendet."
            ),
            Self::ReportClosing { .. } => say!(
                language,
                "Report in FinanzOnline by {by} that the register is closed. Print the closing receipt and keep it.",
                "Melden Sie die Außerbetriebnahme der Kasse bis {by} in FinanzOnline. Drucken Sie den Schlussbeleg und bewahren Sie ihn auf."
            ),
            Self::SaveCopy { .. } => say!(
                language,
                "Save an export to another medium by {by}, as the law asks every quarter.",
                "Sichern Sie bis {by} einen Export auf einen anderen Datenträger, wie es vierteljährlich vorgeschrieben ist."
            ),
        }
    }
}
