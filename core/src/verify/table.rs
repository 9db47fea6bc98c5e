//! The receipts as a table. Money is in cents, so that no locale can misread it.

use std::io::{self, Write};

use crate::report::render::{CellRef, CsvTable};
use crate::report::{Cell, CsvDialect, InputKind};
use crate::{insika, rksv};

/// One receipt or record, as far as it could be read.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Row<'a> {
    /// An RKSV receipt.
    Rksv(&'a rksv::Row),
    /// An INSIKA transaction or report.
    Insika(&'a insika::Row),
}

impl<'a> Row<'a> {
    /// The path of its file or archive member. Empty for a file that is pushed and named afterwards.
    pub fn file(self) -> &'a str {
        match self {
            Self::Rksv(row) => &row.file,
            Self::Insika(row) => &row.file,
        }
    }

    /// Which of the summary's parts it is in, counted from 0. Those are in the order of the chain.
    pub fn part(self) -> usize {
        match self {
            Self::Rksv(row) => row.part,
            Self::Insika(row) => row.part,
        }
    }

    /// The names of its cells.
    pub fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Rksv(_) => rksv::render::COLUMNS,
            Self::Insika(_) => insika::render::COLUMNS,
        }
    }

    /// Its values, one for each column.
    pub fn cells(self) -> Vec<Cell> {
        match self {
            Self::Rksv(row) => rksv::render::cells(row).map(Cell::owning).into(),
            Self::Insika(row) => insika::render::cells(row),
        }
    }
}

/// The names of the cells in each row of such an input.
pub fn columns(kind: InputKind) -> &'static [&'static str] {
    match kind {
        InputKind::RksvExport | InputKind::RksvCodes => rksv::render::COLUMNS,
        InputKind::Insika => insika::render::COLUMNS,
    }
}

/// Writes a header, and one line for each row, with the name of its file as the last column.
#[derive(Debug)]
pub struct CsvWriter<W: Write> {
    table: CsvTable<W>,
    columns: Option<&'static [&'static str]>,
}

impl<W: Write> CsvWriter<W> {
    /// Begins the file. The first row decides the header.
    pub fn new(out: W, dialect: CsvDialect) -> io::Result<Self> {
        Ok(Self { table: CsvTable::new(out, dialect)?, columns: None })
    }

    /// Writes a row of `file`. Fails for a row of another standard than the first.
    pub fn add(&mut self, file: &str, row: Row<'_>) -> io::Result<()> {
        let columns = self.header(row.columns())?;
        if !(core::ptr::eq(columns, row.columns()) || columns == row.columns()) {
            let reason =
                "RKSV and INSIKA have different columns, so each needs a CSV file of its own";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
        }
        match row {
            Row::Rksv(row) => self.table.add(&rksv::render::cells(row), file),
            Row::Insika(_) => {
                self.table.add(&Vec::from_iter(row.cells().iter().map(CellRef::from)), file)
            }
        }
    }

    /// Writes what is buffered, and gives the destination back. A table without rows gets the header
    /// for `kind`.
    pub fn finish(mut self, kind: InputKind) -> io::Result<W> {
        self.header(columns(kind))?;
        self.table.finish()
    }

    /// Writes `wanted` unless there is a header already, and returns the one that counts.
    fn header(&mut self, wanted: &'static [&'static str]) -> io::Result<&'static [&'static str]> {
        if self.columns.is_none() {
            self.table.add(&Vec::from_iter(wanted.iter().copied().map(CellRef::Text)), "file")?;
        }
        Ok(self.columns.get_or_insert(wanted))
    }
}
