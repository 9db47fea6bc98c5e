//! Backups, restores, exports, imports and outputs: none loses evidence, or passes damage on.
#![cfg(feature = "journal")]

mod damage;
mod import;
mod insika;
mod later;
mod outputs;
mod proof;
mod records;
mod replacing;
mod restore;
mod rivals;
#[allow(dead_code, reason = "the journal's tests use the rest")]
#[path = "../journal/shop.rs"]
mod shop;
mod spoil;
#[allow(dead_code, reason = "the INSIKA journal's tests use the rest")]
#[path = "../tim_journal/shop.rs"]
mod tim_shop;
