//! Signing services on the internet: [`ASign`] and [`PrimeSign`].

mod account;
mod address;
mod answer;
mod asign;
mod client;
mod http;
mod primesign;

pub(super) use address::Address;
pub(super) use asign::ASign;
pub(super) use primesign::PrimeSign;
