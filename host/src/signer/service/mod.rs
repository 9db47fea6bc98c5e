//! Signing services on the internet: [`ASign`] and [`PrimeSign`].

mod address;
mod answer;
mod asign;
mod client;
mod primesign;

pub(super) use address::Address;
pub(super) use asign::ASign;
pub(super) use primesign::PrimeSign;
