//! What an audit makes of the files that people hand in.

mod client;
mod company;
mod handing;
mod insika;
#[allow(dead_code)]
#[path = "../insika_audit/harness.rs"]
mod insika_harness;
mod lists;
mod pictures;
mod properties;
mod series;
