//! The RKSV formats and the audit, through the public API.

mod batches;
mod duties;
mod faults;
mod files;
mod harness;
mod keys;
mod ministry;
mod parts;
mod pitfalls;
mod printed;
mod properties;
mod reference;
mod reports;
mod scanners;
