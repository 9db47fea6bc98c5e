//! What `tillseal-core` leaves to its host: storage, devices, files and threads.
//!
//! `journal::Journal` is an RKSV register that stores its receipts, and `journal::TimJournal` does
//! the same for INSIKA. [`signer`] opens signing devices, [`card`] reaches smart cards, and `sicct`
//! has both ends of a card terminal on the network. `finanzonline` reports a register to the tax office.
//!
//! [`add_file`] hands a file of any kind to an audit, and [`Threads`] and [`scratch`] give
//! that audit the machine's cores and disk. [`client`] audits a whole client's folders. [`Output`]
//! replaces a file only once it is whole.
//!
//! ```
//! use std::path::Path;
//! use tillseal_core::verify::{Audit, AuditOptions, Keys};
//!
//! let mut keys = Keys::new();
//! keys.add_container(&tillseal_host::read(Path::new("../examples/cafe/keys.json"))?)?;
//! let threads = tillseal_host::Threads::new(None);
//! let mut options = AuditOptions::default();
//! options.workers = Some(&threads);
//! options.scratch = Some(tillseal_host::scratch());
//! let mut audit = Audit::new(&keys, options)?;
//! tillseal_host::add_file(&mut audit, Path::new("../examples/cafe/dep-export.json"))?;
//! assert_eq!(audit.finish()?.report().receipts, 378);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// With that feature, matches on the core's results need no last arm.
#![cfg_attr(feature = "exhaustive", allow(unreachable_patterns))]

pub mod card;
pub mod client;
mod error;
#[cfg(all(feature = "journal", feature = "services"))]
pub mod finanzonline;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod input;
#[cfg(feature = "journal")]
pub mod journal;
mod messages;
mod output;
mod secret_file;
#[cfg(feature = "sicct")]
pub mod sicct;
pub mod signer;
mod spec;
mod system;

pub use error::{Error, Limit};
pub use input::{
    add_file, add_printed_file, feed, feed_from, pictures, read, read_codes, read_codes_from,
    read_from, read_secret, read_text, read_unpacked,
};
pub use output::*;
pub use system::clock::{local_now, unix_now};
pub use system::random::{random_bytes, random_signing_key};
pub use system::scratch::scratch;
pub use system::thread_pool::Threads;

/// This crate's catalogues of errors, each with its title in the manual.
#[cfg(all(feature = "journal", feature = "sicct"))]
#[doc(hidden)]
pub fn errors() -> [(&'static str, &'static [&'static tillseal_core::report::Kind]); 3] {
    [
        ("Files and SPECs", messages::KINDS),
        ("Journals", journal::messages::KINDS),
        ("Card terminals", sicct::messages::KINDS),
    ]
}
