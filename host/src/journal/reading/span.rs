//! The rows that a selection takes in, for both kinds of journal.
//!
//! A reader keeps sales waiting, so the rows come in short pieces, over a connection of their own.
//! Rows are only ever added, so those up to the end that was noted first belong together.

use std::ops::{ControlFlow, RangeInclusive};

use super::days::Days;
use crate::journal::rows::{Entry, Table};
use crate::journal::store::Store;
use crate::journal::{JournalError, Result};

const DEFAULT_ENTRIES: u32 = 1000;
const MOST_ENTRIES: u32 = 10_000;
/// A page ends once it holds so many bytes.
const PAGE_BYTES: usize = 16 << 20;

/// Which page of a selection to read. The default is the oldest 1000 entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Paging {
    /// The most entries that the page is to have, from 1 to 10,000. The default is 1000. A page of
    /// large records ends earlier, at 16 MiB.
    pub limit: Option<u32>,
    /// Begin with the newest entry, and go back.
    pub newest_first: bool,
    /// Where to go on: [`Page::next`] of the page before.
    pub next: Option<u64>,
}

/// A part of a selection.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Page<T> {
    /// In the order in which they were signed, or in its reverse.
    pub entries: Vec<T>,
    /// How many imported receipts were passed over, because their values cannot be read.
    pub unreadable: u64,
    /// The position at which the selection goes on. None after its last entry.
    pub next: Option<u64>,
}

pub(super) struct Span {
    source: Store,
    table: &'static Table,
    /// The column with the date or the time.
    date: &'static str,
    days: RangeInclusive<String>,
    first: i64,
    last: i64,
}

impl Span {
    /// The rows from the first to the last of these days. One without a date goes with the next that
    /// has one.
    pub(super) fn of_days(
        mut source: Store,
        table: &'static Table,
        date: &'static str,
        days: &Days,
    ) -> Result<Self> {
        check_order(days.from, days.until)?;
        let name = table.name;
        let counted = source.rows().map_or(0, position);
        let sql = format!("SELECT ifnull(max(position), 0) FROM {name}");
        let end: i64 = source
            .read_durable(|connection| Ok(connection.query_one(&sql, [], |row| row.get(0))?))?;
        let mut span =
            Self { source, table, date, days: days.as_texts(), first: 1, last: end.max(counted) };
        if *days == Days::default() {
            return Ok(span);
        }
        // Positions that lack their row, next to the days, may have belonged to them.
        let sql = format!(
            "SELECT (SELECT position + 1 FROM {name} WHERE position < first AND +{date} IS NOT NULL ORDER BY position DESC LIMIT 1),
                    (SELECT min(position) - 1 FROM {name} WHERE position > last), last IS NOT NULL
             FROM (SELECT min(position + 0) AS first, max(position + 0) AS last FROM {name} WHERE {date} BETWEEN ? AND ?)"
        );
        let texts = [span.days.start(), span.days.end()];
        let (first, last, is_found): (Option<i64>, Option<i64>, bool) =
            span.source.query_one(&sql, texts, |row| row.try_into())?;
        let end = span.last;
        let (first, last) = (first.unwrap_or(1), last.unwrap_or(end).min(end));
        if is_found {
            // A neighbour whose date was changed may have belonged to them too.
            span.check(first - 1..=first - 1, end)?;
            span.check(last.saturating_add(1)..=last.saturating_add(1), end)?;
            (span.first, span.last) = (first, if days.until.is_some() { last } else { end });
        } else {
            // Days without a row are empty only if nothing is missing where they would stand.
            let sql = format!(
                "SELECT (SELECT position FROM {name} WHERE {date} < ? ORDER BY {date} DESC, position DESC LIMIT 1),
                        (SELECT position FROM {name} WHERE {date} > ? ORDER BY {date}, position LIMIT 1)"
            );
            let (before, after): (Option<i64>, Option<i64>) =
                span.source
                    .query_one(&sql, [span.days.start(), span.days.end()], |row| row.try_into())?;
            span.check(before.unwrap_or(1)..=after.unwrap_or(end), end)?;
            (span.first, span.last) = (1, 0);
        }
        Ok(span)
    }

    /// Fails if a row at one of these positions, up to `end`, is missing or has changed.
    fn check(&mut self, positions: RangeInclusive<i64>, end: i64) -> Result<()> {
        (self.first, self.last) = (1.max(*positions.start()), end.min(*positions.end()));
        self.walk(false, |_| Ok(ControlFlow::Continue(())))
    }

    pub(super) fn source(&self) -> &Store {
        &self.source
    }

    /// As [`Self::narrow`], for ends that the user has chosen. They must not be the wrong way round.
    pub(super) fn select(&mut self, from: Option<u64>, until: Option<u64>) -> Result<()> {
        check_order(from, until)?;
        self.narrow(from, until);
        Ok(())
    }

    /// Leaves out the rows before one position and after another.
    pub(super) fn narrow(&mut self, from: Option<u64>, until: Option<u64>) {
        self.first = from.map_or(self.first, |from| self.first.max(position(from)));
        self.last = until.map_or(self.last, |until| self.last.min(position(until)));
    }

    /// Gives `visit` each row of the days, until it breaks off. Fails at a row that is missing or has
    /// changed, since a sum without it would be wrong.
    fn walk(
        &mut self,
        newest_first: bool,
        mut visit: impl FnMut(&Entry) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        while self.first <= self.last {
            let piece = self.table.piece(&self.source, self.first..=self.last, newest_first)?;
            if piece.is_empty() {
                let next = if newest_first { self.last } else { self.first };
                return Err(JournalError::EntryDamaged(next.unsigned_abs()));
            }
            for row in &piece {
                let (expected, step) =
                    if newest_first { (&mut self.last, -1) } else { (&mut self.first, 1) };
                if row.position != *expected || row.is_intact() == Some(false) {
                    return Err(JournalError::EntryDamaged(expected.unsigned_abs()));
                }
                *expected = expected.saturating_add(step);
                let days = self.days.start().as_str()..=self.days.end().as_str();
                let is_wanted = row.text(self.date).is_none_or(|date| days.contains(&date));
                if is_wanted && visit(row)?.is_break() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    pub(super) fn for_each(mut self, mut visit: impl FnMut(&Entry) -> Result<()>) -> Result<()> {
        self.walk(false, |row| visit(row).map(ControlFlow::Continue))
    }

    /// A page of the rows that are `wanted`. `read` gives None for one that is unreadable.
    pub(super) fn page<T>(
        mut self,
        paging: &Paging,
        wanted: impl Fn(&Entry) -> bool,
        read: impl Fn(&Entry) -> Result<Option<T>>,
    ) -> Result<Page<T>> {
        match paging.newest_first {
            true => self.narrow(None, paging.next),
            false => self.narrow(paging.next, None),
        }
        let limit = paging.limit.unwrap_or(DEFAULT_ENTRIES).clamp(1, MOST_ENTRIES) as usize;
        let (mut page, mut bytes) = (Page { entries: Vec::new(), unreadable: 0, next: None }, 0);
        self.walk(paging.newest_first, |row| {
            if !wanted(row) {
                return Ok(ControlFlow::Continue(()));
            }
            if page.entries.len() >= limit || bytes >= PAGE_BYTES {
                page.next = Some(row.position.unsigned_abs());
                return Ok(ControlFlow::Break(()));
            }
            match read(row)? {
                Some(entry) => page.entries.push(entry),
                None => page.unreadable += 1,
            }
            bytes += row.size();
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(page)
    }
}

/// Reversed ends would select nothing, and a sum of 0 looks like an answer.
pub(super) fn check_order<T: PartialOrd>(from: Option<T>, until: Option<T>) -> Result<()> {
    match from.zip(until) {
        Some((from, until)) if until < from => Err(JournalError::SelectionReversed),
        _ => Ok(()),
    }
}

fn position(position: u64) -> i64 {
    position.try_into().unwrap_or(i64::MAX)
}
