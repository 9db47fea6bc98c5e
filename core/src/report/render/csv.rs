//! The cells of a table, and how they are written as CSV.

use std::io::{self, Write};

use crate::report::printable;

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

/// One value of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Cell {
    /// Unknown, or not applicable.
    Empty,
    /// A count, or an amount in cents.
    Integer(i128),
    /// Text, which may come from the input.
    Text(String),
}

impl Cell {
    pub(crate) fn integer(value: Option<impl Into<i128>>) -> Self {
        value.map_or(Self::Empty, |value| Self::Integer(value.into()))
    }

    pub(crate) fn text(value: Option<impl ToString>) -> Self {
        value.map_or(Self::Empty, |value| Self::Text(value.to_string()))
    }
}

#[derive(Debug)]
pub(crate) struct CsvTable<W: Write>(csv::Writer<W>, csv::ByteRecord);

impl<W: Write> CsvTable<W> {
    pub(crate) fn new(mut out: W, dialect: CsvDialect) -> io::Result<Self> {
        let (mark, delimiter) = match dialect {
            CsvDialect::Comma => ("", b','),
            CsvDialect::Semicolon => ("\u{feff}", b';'),
        };
        out.write_all(mark.as_bytes())?;
        let writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(out);
        Ok(Self(writer, csv::ByteRecord::new()))
    }

    pub(crate) fn add(&mut self, cells: impl Iterator<Item = Cell>) -> io::Result<()> {
        let (Self(writer, record), mut digits) = (self, itoa::Buffer::new());
        record.clear();
        for cell in cells {
            match cell {
                Cell::Empty => record.push_field(b""),
                Cell::Integer(value) => record.push_field(digits.format(value).as_bytes()),
                Cell::Text(text) if is_harmless(&text) => record.push_field(text.as_bytes()),
                Cell::Text(text) => record.push_field(guarded(&text).as_bytes()),
            }
        }
        Ok(writer.write_byte_record(record)?)
    }

    pub(crate) fn finish(self) -> io::Result<W> {
        self.0.into_inner().map_err(|error| error.into_error())
    }
}

/// Most cells are such that [`guarded`] would leave them as they are.
fn is_harmless(text: &str) -> bool {
    text.bytes().next().is_none_or(|first| first.is_ascii_alphanumeric())
        && text.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b',' && byte != b';')
}

/// An apostrophe keeps a spreadsheet from running text as a formula. One that splits at the other
/// delimiter would begin a cell inside the text, so it goes there too.
fn guarded(text: &str) -> String {
    let text = printable(text);
    let guarded = text.split_inclusive([',', ';']).map(|piece| {
        let is_formula = piece.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        if is_formula { format!("'{piece}") } else { piece.into() }
    });
    guarded.collect()
}
