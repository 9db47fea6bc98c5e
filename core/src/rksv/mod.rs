//! Austria's cash-register regulation (Registrierkassensicherheitsverordnung), annex Z 2 to Z 16.
//!
//! A [`Receipt`] is a signed [`Payload`], and converts between JWS, QR text and OCR text. An
//! [`Export`] holds a register's receipts, and a [`KeyContainer`] its keys. `verify::Audit` checks an
//! export of any size, and [`register`] makes receipts.
//!
//! ```
//! use tillseal_core::rksv::Receipt;
//!
//! let receipt: Receipt = "_R1-AT1_K1_7_2024-05-14T09:00:00_12,50_0,00_0,00_0,00_0,00_\
//!     AAAAAAAAAAA=_5ae957ba_AAAAAAAAAAA=_U2ljaGVyaGVpdHNlaW5yaWNodHVuZyBhdXNnZWZhbGxlbg=="
//!     .parse()?;
//! assert_eq!(receipt.fields().amounts.total(), 1250);
//! assert!(receipt.signature().is_none(), "made during an outage");
//! assert!(receipt.to_jws().starts_with("eyJhbGciOiJFUzI1NiJ9."));
//! # Ok::<(), tillseal_core::Error>(())
//! ```

mod algorithm;
mod amount;
#[cfg(feature = "std")]
pub(crate) mod audit;
pub mod card;
mod chain;
mod container;
mod counter;
pub(crate) mod export;
mod field_names;
mod file_members;
#[cfg(feature = "std")]
pub mod finanzonline;
mod handover;
mod ids;
#[cfg(feature = "std")]
mod inspect;
mod json;
pub(crate) mod messages;
mod paper;
pub(crate) mod payload;
mod pin_guard;
mod qr_code;
mod receipt;
mod receipt_json;
#[cfg(feature = "std")]
pub(crate) mod receipt_list;
pub mod register;
#[cfg(feature = "std")]
pub(crate) mod render;
pub(crate) mod scan;
#[doc(hidden)]
pub mod service_address;
mod signer;
mod software_signer;
mod time;

pub use algorithm::AlgorithmId;
pub use amount::{Amounts, TaxRate, parse_euros};
#[cfg(feature = "std")]
#[doc(hidden)]
pub use audit::{Audit, RksvOptions};
#[cfg(feature = "std")]
pub use audit::{
    AuditState, Audited, Counts, KeyUse, Keys, MonthSum, Outage, Row, Rules, Scratch, Summary,
};
pub use chain::ChainValue;
pub use container::{ContainerKey, KeyContainer};
#[cfg(feature = "files")]
pub(crate) use counter::KeyReading;
pub use counter::{AesKey, Counter, EncryptedCounter};
pub use export::{Export, ExportWriter, Group};
pub use handover::Handover;
pub use ids::{ReceiptId, RegisterId, Serial};
#[cfg(feature = "std")]
pub use inspect::{Field, Inspection, inspect};
pub use paper::Paper;
pub use payload::{Fields, Payload, ReceiptKind};
pub use pin_guard::{PinAttempt, PinGuard, PinOutcome, PinRecord};
pub use qr_code::QrCode;
pub use receipt::{Form, Receipt};
#[cfg(feature = "std")]
pub use receipt_list::read_codes;
pub use signer::{SecretSource, Signer, SignerError, SignerIdentity};
pub use software_signer::SoftwareSigner;
pub use time::LocalTime;
