//! The XML export, streamed from one snapshot while bookings go on.

mod proof;

use std::ops::ControlFlow;
use std::path::Path;

use tillseal_core::insika::{Date, ExportWriter};

pub(super) use self::proof::Snapshot;
pub(in crate::journal) use self::proof::{RECORDS, record_of};
use super::TimJournal;
use crate::journal::export::{Content, ExportFile};
use crate::journal::store::Store;
use crate::journal::{CopyError, JournalError, Result};

/// What an export holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct TimExport {
    /// How many transactions.
    pub transactions: u64,
    /// How many reports.
    pub reports: u64,
    /// Whether the journal holds an order of which it is not known whether the card signed it.
    pub pending: bool,
}

impl TimJournal {
    /// Writes the records from one day to another, or all, with the card's certificate. It needs the
    /// card only to repair an interrupted order, and goes on without it.
    ///
    /// If the file at `path` holds something that the new export lacks, this writes nothing and fails
    /// with [`CopyError::NotCovered`]. From a damaged journal it writes all that is readable, and then
    /// fails with [`CopyError::ExportIncomplete`].
    pub fn export(
        &self,
        path: &Path,
        from: Option<Date>,
        until: Option<Date>,
    ) -> Result<TimExport> {
        let _ = self.repair();
        let source = self.reader()?;
        let snapshot = source.read(|_| Snapshot::take(&source))?;
        let (first, last) = range(&source, &snapshot, from, until)?;

        let (mut file, mut writer) =
            (ExportFile::begin(path, Content::Receipts)?, ExportWriter::new());
        let mut export = TimExport::default();
        if let Some(state) = &snapshot.state {
            file.write(&writer.begin_card(state.version(), state.tim(), state.certificate()))?;
            export.pending = state.is_pending();
        }
        let damage = snapshot.prove(&source, first, last, |_, record| {
            let Some(record) = record else { return Ok(()) };
            *if record.is_report() { &mut export.reports } else { &mut export.transactions } += 1;
            file.write(&writer.add(record))
        })?;
        file.write(&writer.finish())?;
        ExportFile::commit([file])?;
        let written = export.transactions + export.reports;
        match damage.is_empty() {
            true => Ok(export),
            false => Err(CopyError::ExportIncomplete { written, damage }.into()),
        }
    }
}

/// The first position, and the last unless the export is to reach the end. An excerpt begins with the
/// report before its first day, against which the next report's sums can be checked. Records between
/// its ends are exported whatever their date, so that a wrong clock leaves no gap. A record without a
/// date goes with the next that has one.
fn range(
    source: &Store,
    snapshot: &Snapshot,
    from: Option<Date>,
    until: Option<Date>,
) -> Result<(i64, Option<i64>)> {
    if from.is_none() && until.is_none() {
        return Ok((1, None));
    }
    let [from, until] = [from, until].map(|day| day.map(|day| day.to_string()));
    let (mut report, mut after_dated) = (None, 1);
    let (mut first, mut last) = (None, None);
    RECORDS.walk(source, 1, snapshot.last, |entry| {
        if snapshot.last.is_some_and(|last| entry.position > last) {
            return Ok(ControlFlow::Break(()));
        }
        let date = entry.text("date");
        if date >= from.as_deref() {
            first.get_or_insert(report.unwrap_or(after_dated));
        }
        if first.is_some()
            && until.as_deref().is_none_or(|until| date.is_some_and(|date| date <= until))
        {
            last = Some(entry.position);
        }
        if entry.integer("is_report") == Some(1) {
            report = Some(entry.position);
        }
        if date.is_some() {
            after_dated = entry.position.saturating_add(1);
        }
        Ok(ControlFlow::Continue(()))
    })?;
    let (first, last) = first.zip(last).ok_or(JournalError::NothingToExport)?;
    Ok((first, until.map(|_| last)))
}

#[cfg(test)]
mod tests {
    use tillseal_core::insika::{Item, LifeCycle, Order, Personalisation, Price, Sale, VatClass};

    use super::*;
    use crate::card::create_emulated_tim;
    use crate::journal::{TimOptions, TimRequest, TimSource};

    #[test]
    fn a_booking_during_an_export_is_neither_a_part_of_it_nor_damage() {
        let folder = tempfile::tempdir().unwrap();
        let mut card = Personalisation::new("2026-01-01".parse().unwrap());
        card.life_cycle = LifeCycle::Activated;
        create_emulated_tim(&folder.path().join("card"), &card).unwrap();
        let spec = format!("tim:{}", folder.path().join("card").display());
        let mut options = TimOptions::from(TimSource::Spec(spec));
        options.state_folder = Some(folder.path().into());
        let journal = TimJournal::create(&folder.path().join("journal"), options).unwrap();
        let sell = |time: &str| {
            let item = Item::new("x", Price::new(100, VatClass::Standard, 1900));
            let mut request = TimRequest::from(Order::Sale(Sale::new("a", vec![item])));
            request.time = Some(time.parse().unwrap());
            journal.sign(&request).unwrap();
        };
        sell("2026-01-15T12:00");
        sell("2026-01-15T13:00");
        let source = journal.reader().unwrap();
        let snapshot = source.read(|_| Snapshot::take(&source)).unwrap();
        sell("2026-01-16T12:00");

        let exported = |from: Option<&str>, until: Option<&str>| {
            let [from, until] = [from, until].map(|day| day.map(|day| day.parse().unwrap()));
            let (first, last) = range(&source, &snapshot, from, until)?;
            let mut numbers = Vec::new();
            let damage = snapshot.prove(&source, first, last, |_, record| {
                numbers.extend(record.filter(|one| !one.is_report()).map(|one| one.sequence()));
                Ok(())
            })?;
            assert_eq!(damage, []);
            Ok(numbers)
        };
        let (before, after) = (Some("2026-01-15"), Some("2026-01-16"));
        for (from, until) in [(None, None), (before, None), (None, after), (before, after)] {
            assert_eq!(exported(from, until).unwrap(), [1, 2], "{from:?} to {until:?}");
        }
        assert!(matches!(exported(after, None), Err(JournalError::NothingToExport)));
    }
}
