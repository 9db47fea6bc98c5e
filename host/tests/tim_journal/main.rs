//! The journal of an INSIKA till.

mod clock;
mod home;
mod months;
mod orders;
mod reading;
mod shop;
