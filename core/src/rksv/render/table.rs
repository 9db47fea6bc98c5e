//! The receipts as a table. `docs/command.md` describes the columns.

use crate::report::render::CellRef;
use crate::rksv::{ReceiptKind, Row, TaxRate};

pub(crate) const COLUMNS: &[&str; 16] = &[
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

pub(crate) fn cells(row: &Row) -> [CellRef<'_>; COLUMNS.len()] {
    // pandas and R would read the word "null" as a missing value.
    let kind =
        |kind: ReceiptKind| if kind == ReceiptKind::Null { "null-receipt" } else { kind.as_str() };
    let [normal, reduced_1, reduced_2, zero, special] =
        TaxRate::ALL.map(|rate| CellRef::integer(row.amounts.map(|amounts| amounts[rate])));
    let total = row.amounts.map(|amounts| amounts.total());
    let is_turnover = !row.duplicate && row.kind != Some(ReceiptKind::Training);
    [
        CellRef::Integer(row.position.into()),
        CellRef::text(row.register_id.as_deref()),
        CellRef::text(row.receipt_id.as_deref()),
        row.time.as_ref().map_or(CellRef::Empty, |time| CellRef::Shown(time)),
        CellRef::text(row.kind.map(kind)),
        normal,
        reduced_1,
        reduced_2,
        zero,
        special,
        CellRef::integer(total),
        CellRef::integer(row.counter_cents),
        CellRef::text(row.serial.as_deref()),
        CellRef::Text(row.signature.as_str()),
        CellRef::Words(&row.findings),
        CellRef::integer(total.map(|total| if is_turnover { total } else { 0 })),
    ]
}
