//! The rows of the two tables that only ever grow: a register's receipts, and a TIM's records.

mod checksum;
mod pages;
mod table;
mod walk;

pub(super) use self::checksum::checksum;
pub(super) use self::table::{Entry, Table};
