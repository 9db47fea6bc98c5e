//! The XML export, streamed from one snapshot while bookings go on.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use tillseal_core::insika::{Date, ExportWriter};

use super::{TimJournal, rows};
use crate::journal::store::{self, INSIKA};
use crate::journal::{JournalError, Result};
use crate::{Error, Output};

/// The first and the last position to export. An excerpt begins with the report before its first day,
/// against which the next report's sums can be checked. Records between its ends are exported whatever
/// their date, so that a wrong clock leaves no gap. A record without a date goes with the next that has
/// one.
const RANGE: &str = "
    WITH ends AS (SELECT
        (SELECT min(position) FROM records WHERE ?1 IS NULL OR date >= ?1) AS first,
        (SELECT max(position) FROM records WHERE ?2 IS NULL OR date <= ?2) AS last)
    SELECT coalesce(
        (SELECT max(position) FROM records WHERE is_report AND position < first),
        (SELECT max(position) + 1 FROM records WHERE date IS NOT NULL AND position < first),
        0), last
    FROM ends WHERE first <= last OR (?1 IS NULL AND ?2 IS NULL)";

/// What an export holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TimExport {
    /// How many transactions.
    pub transactions: u64,
    /// How many reports.
    pub reports: u64,
    /// Whether the journal holds an order of which it is not known whether the card signed it.
    pub pending: bool,
}

/// The file that an export would replace. An export has one record in each line, so nothing is lost
/// if it has all lines of that file, in their order.
struct Earlier {
    /// None at its end.
    rest: Option<BufReader<File>>,
    /// Its first line that the export has not had yet.
    line: Vec<u8>,
}

impl Earlier {
    /// Longer than the line of any record.
    const LINE_LIMIT: u64 = 4 << 20;

    fn open(path: &Path) -> io::Result<Self> {
        let file = path.is_file().then(|| File::open(path)).transpose()?;
        let mut earlier = Self { rest: file.map(BufReader::new), line: Vec::new() };
        earlier.advance().map(|()| earlier)
    }

    fn advance(&mut self) -> io::Result<()> {
        self.line.clear();
        if let Some(rest) = &mut self.rest
            && rest.take(Self::LINE_LIMIT).read_until(b'\n', &mut self.line)? == 0
        {
            self.rest = None;
        }
        Ok(())
    }

    fn tick_off(&mut self, text: &str) -> io::Result<()> {
        for line in text.lines() {
            if line.as_bytes() == self.line.trim_ascii() {
                self.advance()?;
            }
        }
        Ok(())
    }

    fn is_covered(&self) -> bool {
        self.rest.is_none()
    }
}

impl TimJournal {
    /// Writes the records from one day to another, or all, with the card's certificate. It needs the
    /// card only to repair an interrupted order, and goes on without it. It replaces only an
    /// earlier export of which it holds every record, and otherwise fails with
    /// [`JournalError::Exists`].
    pub fn export(
        &self,
        path: &Path,
        from: Option<Date>,
        until: Option<Date>,
    ) -> Result<TimExport> {
        let is_own =
            path.canonicalize().is_ok_and(|path| self.path.canonicalize().ok() == Some(path));
        if is_own || Output::would_destroy(path, &[]) {
            return Err(JournalError::Exists(path.into()));
        }
        let _ = self.repair();
        let mut connection = store::open(&self.path, &INSIKA)?;
        let snapshot = connection.transaction()?;
        let (state, _) = rows::load_state(&snapshot)?;
        let days = [from, until].map(|date| date.map(|date| date.to_string()));
        let range =
            snapshot.query_row(RANGE, days, |row| <(Option<i64>, Option<i64>)>::try_from(row));
        let range =
            rusqlite::OptionalExtension::optional(range)?.ok_or(JournalError::NothingToExport)?;

        let failure = |error| JournalError::File(path.into(), error);
        let unreadable = |error| failure(Error::Read(error));
        let mut earlier = Earlier::open(path).map_err(unreadable)?;
        let (mut output, mut writer) =
            (Output::create(path).map_err(failure)?, ExportWriter::new());
        let mut write = |text: String| {
            earlier.tick_off(&text).map_err(unreadable)?;
            output.write_all(text.as_bytes()).map_err(Error::Write).map_err(failure)
        };
        write(writer.begin_card(state.version(), state.tim(), state.certificate()))?;
        let mut export = TimExport { pending: state.is_pending(), ..TimExport::default() };
        let mut query = snapshot.prepare(&format!(
            "SELECT {} FROM records WHERE position BETWEEN ?1 AND ?2 ORDER BY position",
            rows::COLUMNS
        ))?;
        for record in query.query_and_then(range, rows::record)? {
            let record = record?;
            write(writer.add(&record))?;
            *if record.is_report() { &mut export.reports } else { &mut export.transactions } += 1;
        }
        write(writer.finish())?;
        if !earlier.is_covered() {
            return Err(JournalError::Exists(path.into()));
        }
        output.commit().map_err(failure)?;
        Ok(export)
    }
}
