//! The RKSV formats and the audit, through the public API.

mod aes_keys;
mod batches;
mod causes;
mod chains;
mod counters;
mod duties;
mod faults;
mod files;
mod forms;
mod gaps;
mod groups;
mod harness;
mod keys;
mod ministry;
mod overlaps;
mod parts;
mod pitfalls;
mod printed;
mod properties;
mod reference;
mod repeats;
mod reports;
mod scanners;
mod serials;
mod slips;
mod states;
