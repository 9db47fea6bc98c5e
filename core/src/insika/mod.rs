//! INSIKA: the TIM card that signs bookings and daily reports, from both of its sides.
//!
//! A [`Command`] becomes an APDU and reads its [`Answer`]. A [`Record`] is one signed request with
//! its response. [`Layout`] shows any message as a tree of fields.

mod answer;
mod choice;
mod command;
mod daily_report;
mod error;
mod fields;
pub(crate) mod messages;
mod mode;
mod objects;
mod record;
mod refusal;
mod sale;
mod signed;
mod status;
mod time;
mod totals;
mod transaction;
mod vat;

pub use answer::Answer;
pub use command::{Command, Query};
pub use daily_report::{ClassSum, CorruptMonths, DailyReport, ReportRequest, SideSum};
pub use error::{Sequence, TimError};
pub use fields::Layout;
pub use mode::Mode;
pub use record::{Content, Record};
pub use refusal::Refusal;
pub use sale::{Item, Price, Sale, replace_characters};
pub use status::{CardStatus, LifeCycle, MemoryStatus, Months};
pub use time::{Date, Moment, Month};
pub use transaction::{Booking, Seal, TimId, Transaction};
pub use vat::{Turnover, VatClass, vat};
