//! The indicators, the books, and the report on a client.

mod books;
mod example;
mod harness;
mod indicators;
#[allow(dead_code)]
#[path = "../insika_audit/harness.rs"]
mod insika_harness;
mod rates;
mod report;
mod shops;
mod tables;
