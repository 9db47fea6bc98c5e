//! The stored form of a duty.

use alloc::string::String;

use serde::{Deserialize, Serialize};

use crate::rksv::LocalTime;
use crate::rksv::register::Duty;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum StoredDuty {
    CollectiveReceipt,
    MonthlyReceipt { year: i16, month: i8 },
    YearlyReceipt { year: i16 },
    RegisterDevice { device: String, since: LocalTime },
    RegisterRegister { since: LocalTime },
    CheckStartReceipt { receipt_id: String, since: LocalTime },
    CheckYearlyReceipt { year: i16, receipt_id: String },
    ReportOutage { device: String, from: LocalTime, until: Option<LocalTime> },
    ReportOutageEnd { device: String, since: LocalTime },
    ReportRetirement { device: String, since: LocalTime },
    ReportClosing { since: LocalTime },
    SaveCopy { since: LocalTime },
}

impl From<Duty> for StoredDuty {
    fn from(value: Duty) -> Self {
        match value {
            Duty::CollectiveReceipt => Self::CollectiveReceipt,
            Duty::MonthlyReceipt { year, month } => Self::MonthlyReceipt { year, month },
            Duty::YearlyReceipt { year } => Self::YearlyReceipt { year },
            Duty::RegisterDevice { device, since } => Self::RegisterDevice { device, since },
            Duty::RegisterRegister { since } => Self::RegisterRegister { since },
            Duty::CheckStartReceipt { receipt_id, since } => {
                Self::CheckStartReceipt { receipt_id, since }
            }
            Duty::CheckYearlyReceipt { year, receipt_id } => {
                Self::CheckYearlyReceipt { year, receipt_id }
            }
            Duty::ReportOutage { device, from, until } => {
                Self::ReportOutage { device, from, until }
            }
            Duty::ReportOutageEnd { device, since } => Self::ReportOutageEnd { device, since },
            Duty::ReportRetirement { device, since } => Self::ReportRetirement { device, since },
            Duty::ReportClosing { since } => Self::ReportClosing { since },
            Duty::SaveCopy { since } => Self::SaveCopy { since },
        }
    }
}

impl From<StoredDuty> for Duty {
    fn from(stored: StoredDuty) -> Self {
        match stored {
            StoredDuty::CollectiveReceipt => Self::CollectiveReceipt,
            StoredDuty::MonthlyReceipt { year, month } => Self::MonthlyReceipt { year, month },
            StoredDuty::YearlyReceipt { year } => Self::YearlyReceipt { year },
            StoredDuty::RegisterDevice { device, since } => Self::RegisterDevice { device, since },
            StoredDuty::RegisterRegister { since } => Self::RegisterRegister { since },
            StoredDuty::CheckStartReceipt { receipt_id, since } => {
                Self::CheckStartReceipt { receipt_id, since }
            }
            StoredDuty::CheckYearlyReceipt { year, receipt_id } => {
                Self::CheckYearlyReceipt { year, receipt_id }
            }
            StoredDuty::ReportOutage { device, from, until } => {
                Self::ReportOutage { device, from, until }
            }
            StoredDuty::ReportOutageEnd { device, since } => {
                Self::ReportOutageEnd { device, since }
            }
            StoredDuty::ReportRetirement { device, since } => {
                Self::ReportRetirement { device, since }
            }
            StoredDuty::ReportClosing { since } => Self::ReportClosing { since },
            StoredDuty::SaveCopy { since } => Self::SaveCopy { since },
        }
    }
}
