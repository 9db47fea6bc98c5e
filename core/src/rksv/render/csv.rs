//! The receipts as a table. `docs/command.md` describes the columns.

use std::io::{self, Write};

use crate::report::printable;
use crate::rksv::{ReceiptKind, Row, TaxRate};

/// Which programs a CSV file is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CsvDialect {
    /// Commas, as in RFC 4180.
    #[default]
    Comma,
    /// Semicolons and a byte order mark, which is what Excel opens on an Austrian computer.
    Semicolon,
}

/// Writes one row for each receipt. Money is in cents, so that no locale can misread it.
#[derive(Debug)]
pub struct CsvWriter<W: Write>(csv::Writer<W>);

impl<W: Write> CsvWriter<W> {
    /// Writes the header.
    pub fn new(mut out: W, dialect: CsvDialect) -> io::Result<Self> {
        let (mark, delimiter) = match dialect {
            CsvDialect::Comma => ("", b','),
            CsvDialect::Semicolon => ("\u{feff}", b';'),
        };
        out.write_all(mark.as_bytes())?;
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(out);
        let head = ["position", "register_id", "receipt_id", "time", "kind"].map(String::from);
        let amounts = TaxRate::ALL.map(|rate| format!("{}_cents", rate.key()));
        let tail = ["total_cents", "counter_cents", "serial", "signature", "findings", "file"]
            .map(String::from);
        writer.write_record(head.iter().chain(&amounts).chain(&tail))?;
        Ok(Self(writer))
    }

    /// Writes a receipt of `file`.
    pub fn add(&mut self, file: &str, row: &Row) -> io::Result<()> {
        fn figure(value: Option<impl ToString>) -> String {
            value.map(|value| value.to_string()).unwrap_or_default()
        }
        let head = [
            row.position.to_string(),
            cell(row.register_id.as_deref()),
            cell(row.receipt_id.as_deref()),
            figure(row.time),
            // pandas and R would read the word "null" as a missing value.
            figure(row.kind.map(|kind| {
                if kind == ReceiptKind::Null { "null-receipt" } else { kind.as_str() }
            })),
        ];
        let amounts = TaxRate::ALL.map(|rate| figure(row.amounts.map(|amounts| amounts[rate])));
        let tail = [
            figure(row.amounts.map(|amounts| amounts.total())),
            figure(row.counter_cents),
            cell(row.serial.as_deref()),
            row.signature.as_str().into(),
            row.findings.join(" "),
            cell(Some(file)),
        ];
        Ok(self.0.write_record(head.iter().chain(&amounts).chain(&tail))?)
    }

    /// Writes what is buffered, and gives the destination back.
    pub fn finish(self) -> io::Result<W> {
        self.0.into_inner().map_err(|error| error.into_error())
    }
}

/// An apostrophe keeps a spreadsheet from running text as a formula. One that splits at the other
/// delimiter would begin a cell inside the text, so it goes there too.
fn cell(text: Option<&str>) -> String {
    let text = printable(text.unwrap_or_default());
    let guarded = text.split_inclusive([',', ';']).map(|piece| {
        let is_formula = piece.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        if is_formula { format!("'{piece}") } else { piece.into() }
    });
    guarded.collect()
}
