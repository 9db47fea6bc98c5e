//! The receipts as a table. `docs/command.md` describes the columns.

use crate::report::Cell;
use crate::rksv::{ReceiptKind, Row, TaxRate};

pub(crate) const COLUMNS: &[&str] = &[
    "position",
    "register_id",
    "receipt_id",
    "time",
    "kind",
    "normal_cents",
    "reduced_1_cents",
    "reduced_2_cents",
    "zero_cents",
    "special_cents",
    "total_cents",
    "counter_cents",
    "serial",
    "signature",
    "findings",
    "turnover_cents",
];

pub(crate) fn cells(row: &Row) -> Vec<Cell> {
    // pandas and R would read the word "null" as a missing value.
    let kind =
        |kind: ReceiptKind| if kind == ReceiptKind::Null { "null-receipt" } else { kind.as_str() };
    let head = [
        Cell::Integer(row.position.into()),
        Cell::text(row.register_id.as_ref()),
        Cell::text(row.receipt_id.as_ref()),
        Cell::text(row.time),
        Cell::text(row.kind.map(kind)),
    ];
    let amounts = TaxRate::ALL.map(|rate| Cell::integer(row.amounts.map(|amounts| amounts[rate])));
    let is_turnover = !row.duplicate && row.kind != Some(ReceiptKind::Training);
    let tail = [
        Cell::integer(row.amounts.map(|amounts| amounts.total())),
        Cell::integer(row.counter_cents),
        Cell::text(row.serial.as_ref()),
        Cell::Text(row.signature.as_str().into()),
        Cell::Text(row.findings.join(" ")),
        Cell::integer(row.amounts.map(|amounts| if is_turnover { amounts.total() } else { 0 })),
    ];
    head.into_iter().chain(amounts).chain(tail).collect()
}
