//! What an audit makes of the files that people hand in.

mod client;
mod customers;
mod handing;
mod insika;
#[allow(dead_code)]
#[path = "../insika_audit/harness.rs"]
mod insika_harness;
mod large;
mod lists;
mod namesakes;
mod order;
mod other_files;
mod pictures;
mod properties;
mod series;
