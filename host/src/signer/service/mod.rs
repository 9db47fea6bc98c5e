//! Signing services on the internet: [`ASign`] and [`PrimeSign`].

mod account;
mod answer;
mod asign;
mod client;
#[cfg(feature = "fuzzing")]
pub(crate) mod fuzzing;
mod http;
mod primesign;

pub(super) use asign::ASign;
#[cfg(feature = "journal")]
pub(crate) use client::Client;
pub(super) use primesign::PrimeSign;
