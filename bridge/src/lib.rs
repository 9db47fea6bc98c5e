//! What the command and every binding share, so that a binding holds only its language's idiom.
//!
//! Every call fails with a [`Problem`]. `audit` runs an audit and [`report`] gives its result as flat
//! records. `journal` opens a journal, and `register` runs a register on the till's own database.
//! [`callback`] says what a caller's signer or card means, and [`names`] how choices are spelled.
//!
//! This crate is internal: its API changes with any release.

#[cfg(feature = "files")]
pub mod audit;
pub mod callback;
pub mod error;
mod guard;
#[cfg(feature = "host")]
pub mod journal;
mod messages;
pub mod names;
pub mod register;
pub mod report;
mod shared_card;
#[cfg(feature = "files")]
mod source;

pub use error::Result;
pub use guard::{Locked, Shared, lock};
pub use shared_card::SharedCard;
#[cfg(feature = "files")]
pub use source::{KeyRole, Source};
pub use tillseal_core::report::Problem;

#[cfg(doctest)]
#[doc = include_str!("../../api/rust.md")]
struct ReleasedPrograms;
