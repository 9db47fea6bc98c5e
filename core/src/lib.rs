//! The formats and rules of signed cash-register receipts.
//!
//! [`rksv`] holds Austria's standard and [`insika`] Germany's. `verify::Audit` checks an export of
//! either, and ends in a [`report::Report`]. [`sicct`] reaches a card in a terminal on the network.
//! Whatever cannot be read at all is an [`Error`].
//!
//! The crate has no files, threads, clock or randomness: long inputs are pushed in as chunks, and
//! the time is an argument. Without the default `std` feature it has no audits and no reports.

#![cfg_attr(not(feature = "std"), no_std)]
// Without `files` the intake is gone, and with it the only user of many messages and readers.
#![cfg_attr(not(feature = "files"), allow(dead_code, unused_imports))]

extern crate alloc;

#[cfg(feature = "files")]
pub mod client;
mod codec;
pub mod crypto;
pub mod insika;
pub mod iso7816;
pub mod layout;
pub mod report;
#[cfg(feature = "files")]
pub mod review;
pub mod rksv;
pub mod sicct;
pub mod tree;
#[cfg(feature = "std")]
pub mod verify;

#[doc(hidden)]
pub use codec::decode_text;
pub use report::Error;
/// Holds every secret that this crate takes or gives, and wipes it when dropped.
pub use zeroize::Zeroizing;

/// The catalogues of errors that come from devices and services, each with its title in the manual.
#[cfg(feature = "std")]
#[doc(hidden)]
pub fn device_errors() -> [(&'static str, &'static [&'static report::Kind]); 4] {
    [
        ("Signing devices", rksv::messages::signer::KINDS),
        ("Cards", iso7816::card_messages::KINDS),
        ("The TIM", insika::error_messages::KINDS),
        ("FinanzOnline", rksv::finanzonline::messages::KINDS),
    ]
}
