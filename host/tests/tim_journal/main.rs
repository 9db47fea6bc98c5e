//! The journal of an INSIKA till.

mod months;
mod orders;
mod shop;
