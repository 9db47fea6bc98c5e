//! The cells of a table, and how they are written as CSV.

use std::fmt::{Display, Write as _};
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

    pub(crate) fn owning(cell: CellRef<'_>) -> Self {
        match cell {
            CellRef::Empty => Self::Empty,
            CellRef::Integer(value) => Self::Integer(value),
            CellRef::Text(text) => Self::Text(text.into()),
            CellRef::Shown(value) => Self::Text(value.to_string()),
            CellRef::Words(words) => Self::Text(words.join(" ")),
        }
    }
}

/// A [`Cell`] that borrows its text, so that a long table is written without a copy of each.
#[derive(Clone, Copy)]
pub(crate) enum CellRef<'a> {
    Empty,
    Integer(i128),
    Text(&'a str),
    Shown(&'a dyn Display),
    /// With a blank between them.
    Words(&'a [&'a str]),
}

impl<'a> CellRef<'a> {
    pub(crate) fn integer(value: Option<impl Into<i128>>) -> Self {
        value.map_or(Self::Empty, |value| Self::Integer(value.into()))
    }

    pub(crate) fn text(value: Option<&'a str>) -> Self {
        value.map_or(Self::Empty, Self::Text)
    }
}

impl<'a> From<&'a Cell> for CellRef<'a> {
    fn from(cell: &'a Cell) -> Self {
        match cell {
            Cell::Empty => Self::Empty,
            Cell::Integer(value) => Self::Integer(*value),
            Cell::Text(text) => Self::Text(text),
        }
    }
}

#[derive(Debug)]
pub(crate) struct CsvTable<W: Write> {
    writer: csv::Writer<W>,
    /// The line and the cell that are being written.
    record: csv::ByteRecord,
    text: String,
}

impl<W: Write> CsvTable<W> {
    pub(crate) fn new(mut out: W, dialect: CsvDialect) -> io::Result<Self> {
        let (mark, delimiter) = match dialect {
            CsvDialect::Comma => ("", b','),
            CsvDialect::Semicolon => ("\u{feff}", b';'),
        };
        out.write_all(mark.as_bytes())?;
        let writer = csv::WriterBuilder::new()
            .delimiter(delimiter)
            .buffer_capacity(1 << 16)
            .from_writer(out);
        Ok(Self { writer, record: csv::ByteRecord::new(), text: String::new() })
    }

    /// Writes a line of the cells, and one more.
    pub(crate) fn add(&mut self, cells: &[CellRef<'_>], last: &str) -> io::Result<()> {
        let (Self { writer, record, text }, mut digits) = (self, itoa::Buffer::new());
        record.clear();
        for cell in cells {
            match *cell {
                CellRef::Empty => record.push_field(b""),
                CellRef::Integer(value) => {
                    // A short number is written much sooner.
                    let digits = match i64::try_from(value) {
                        Ok(value) => digits.format(value),
                        Err(_) => digits.format(value),
                    };
                    record.push_field(digits.as_bytes());
                }
                CellRef::Text(text) => push_text(record, text),
                CellRef::Shown(value) => {
                    text.clear();
                    write!(text, "{value}").map_err(io::Error::other)?;
                    push_text(record, text);
                }
                CellRef::Words(words) => push_text(record, &words.join(" ")),
            }
        }
        push_text(record, last);
        Ok(writer.write_byte_record(record)?)
    }

    pub(crate) fn finish(self) -> io::Result<W> {
        self.writer.into_inner().map_err(|error| error.into_error())
    }
}

fn push_text(record: &mut csv::ByteRecord, text: &str) {
    match is_harmless(text) {
        true => record.push_field(text.as_bytes()),
        false => record.push_field(guarded(text).as_bytes()),
    }
}

/// Most cells are such that [`guarded`] would leave them as they are.
fn is_harmless(text: &str) -> bool {
    !text.starts_with([' ', '"', '=', '+', '-', '@'])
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
