//! The audit of INSIKA's XML.

mod files;
mod harness;
mod keys;
mod real;
mod reports;
mod rounding;
mod sequences;
mod totals;
