//! The audit of INSIKA's XML.

mod clock;
mod files;
mod harness;
mod keys;
mod numbers;
mod overlaps;
mod real;
mod reports;
mod rounding;
mod sequences;
mod series;
mod totals;
