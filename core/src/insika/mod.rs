//! INSIKA: the TIM card that signs bookings and daily reports, from both of its sides.
//!
//! A [`Client`] has a card sign each [`Order`] exactly once, and gives a [`Record`]. [`EmulatedTim`]
//! is such a card. Below them, a [`Command`] becomes an APDU and reads its [`Answer`], and
//! [`Layout`] shows any message as a tree of fields.
//!
//! ```
//! use tillseal_core::insika::*;
//!
//! let mut card = Personalisation::new("2026-12-01".parse()?);
//! card.life_cycle = LifeCycle::Activated;
//! let mut client = Client::new(EmulatedTim::new(&card, &[7; 32])?);
//! let mut state = client.connect()?;
//!
//! let tea = Item::new("Japan Sencha", Price::new(472, VatClass::Reduced1, 700));
//! state.prepare(&Order::Sale(Sale::new("Anna", vec![tea])), "2026-12-25T09:30".parse()?)?;
//! // A till stores `state.to_json()` here, and again together with the record.
//! let record = client.sign(&mut state)?;
//! assert_eq!(record.sequence(), 1);
//! assert!(record.is_signed_by(state.certificate()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
#[cfg(feature = "std")]
pub(crate) mod audit;
mod client;
mod command;
mod daily_report;
mod emulator;
mod error;
pub(crate) mod error_messages;
mod fields;
pub(crate) mod messages;
mod mode;
mod named_enum;
mod objects;
mod record;
mod refusal;
#[cfg(feature = "std")]
pub(crate) mod render;
mod sale;
mod signed;
mod status;
mod stored;
#[cfg(feature = "files")]
pub(crate) mod taxi;
mod time;
mod totals;
mod transaction;
mod vat;
#[cfg(feature = "std")]
pub(crate) mod xml;

pub use answer::Answer;
#[cfg(feature = "std")]
pub use audit::{Audited, CardUse, Counts, Gap, KeyUse, MonthSum, Row, Summary};
pub use client::{Client, Order, State, Survey};
pub use command::{Command, Query};
pub use daily_report::{ClassSum, CorruptMonths, DailyReport, ReportRequest, SideSum};
pub use emulator::{EmulatedTim, Fault, Personalisation};
pub use error::{Sequence, TimError};
pub use fields::Layout;
pub use mode::Mode;
pub use record::{Content, Record};
pub use refusal::Refusal;
pub use sale::{Item, Price, Sale, replace_characters};
pub use status::{CardStatus, LifeCycle, MemoryStatus, Months};
pub use time::{Date, Moment, Month};
pub use transaction::{Booking, Seal, TimId, Transaction};
#[cfg(feature = "files")]
pub(crate) use vat::rounded;
pub use vat::{Turnover, VatClass, vat};
#[cfg(feature = "std")]
pub use xml::ExportWriter;
