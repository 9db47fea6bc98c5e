//! The table of all receipts, read back from the ledger and marked with the indicators that they are in.

use std::io::{self, Read, Seek, SeekFrom};

use super::Renderer;
use super::table::ColumnKind::{Count, Money, Text};
use super::table::{Column, Heading, RECEIPT_ID, REGISTER, TIME, TURNOVER, Value, columns};
use crate::client::ClientAudit;
use crate::report::{Language, SignatureStatus};
use crate::review::entry::{EntryKind, total};
use crate::review::ledger::{self, Line};

const HEADINGS: [Heading; 19] = [
    REGISTER,
    ("position", "Position", "Position", Count),
    RECEIPT_ID,
    TIME,
    ("kind", "Kind", "Art", Text),
    ("normal", "Normal", "Normal", Money),
    ("reduced_1", "Reduced 1", "Ermäßigt 1", Money),
    ("reduced_2", "Reduced 2", "Ermäßigt 2", Money),
    ("zero", "Zero", "Null", Money),
    ("special", "Special", "Besonders", Money),
    ("total", "Total on the receipt", "Belegbetrag", Money),
    TURNOVER,
    ("counter", "Counter", "Umsatzzähler", Money),
    ("signature", "Signature", "Signatur", Text),
    ("findings", "Findings", "Feststellungen", Text),
    ("indicators", "Indicators", "Auffälligkeiten", Text),
    ("file", "File", "Datei", Text),
    // Only INSIKA has these.
    ("special_2", "Special 2", "Spezial 2", Money),
    ("metres", "Metres with a passenger", "Besetztstrecke in Metern", Count),
];

/// Gets each row of a table.
pub(super) type EachRow<'a> = &'a mut dyn FnMut(&[Value]) -> io::Result<()>;

impl ClientAudit {
    /// The columns of [`Self::receipts`].
    pub fn receipt_columns(&self, language: Language) -> Vec<Column> {
        Renderer::for_people(self, language).receipt_columns()
    }

    /// Calls `each` for every receipt of the register at `index` that lies in the period. `ledger` is
    /// what the audit wrote to [`RunOptions::ledger`](crate::client::RunOptions::ledger).
    pub fn receipts(
        &self,
        index: usize,
        ledger: &mut (impl Read + Seek),
        language: Language,
        each: &mut dyn FnMut(&[Value]) -> io::Result<()>,
    ) -> io::Result<()> {
        let renderer = Renderer { audit: self, language, is_for_programs: true };
        if renderer.indexes().contains(&index) {
            renderer.receipts(index, ledger, each)
        } else {
            Ok(())
        }
    }
}

impl Renderer<'_> {
    pub(super) fn receipt_columns(&self) -> Vec<Column> {
        let has_insika = self.indexes().any(|index| self.figures(index).is_insika);
        columns(&HEADINGS[..HEADINGS.len() - if has_insika { 0 } else { 2 }], self.language)
    }

    /// A receipt without a readable time cannot be placed outside the period.
    fn lines(
        &self,
        index: usize,
        file: &mut (impl Read + Seek),
        each: &mut dyn FnMut(&Line<'_>, &str) -> io::Result<()>,
    ) -> io::Result<()> {
        let (range, period) =
            (&self.audit.registers[index].ledger, self.audit.review.settings.hours());
        match (self.figures(index).lines, range.is_empty()) {
            (0, _) => return Ok(()),
            (_, true) => {
                return Err(io::Error::new(
                    io::ErrorKind::InvalidInput,
                    "the audit ran without a ledger, so it has no receipts to list",
                ));
            }
            _ => file.seek(SeekFrom::Start(range.start))?,
        };
        ledger::read(&mut file.take(range.end - range.start), &mut |line, name| {
            if line.time.is_none_or(|(hour, _)| period.contains(&hour)) {
                each(line, name)
            } else {
                Ok(())
            }
        })
    }

    pub(super) fn count_receipts(
        &self,
        index: usize,
        file: &mut (impl Read + Seek),
    ) -> io::Result<u64> {
        if self.period().is_none() {
            return Ok(self.figures(index).lines);
        }
        let mut count = 0;
        self.lines(index, file, &mut |_, _| {
            count += 1;
            Ok(())
        })?;
        Ok(count)
    }

    pub(super) fn receipts(
        &self,
        index: usize,
        file: &mut (impl Read + Seek),
        each: EachRow<'_>,
    ) -> io::Result<()> {
        let (width, indicators) =
            (self.receipt_columns().len(), self.audit.review.indicators(index));
        let (mut row, mut marks) = ([const { Value::Empty }; HEADINGS.len()], String::new());
        row[0] = Value::text(self.name(index));
        self.lines(index, file, &mut |line, file_name| {
            let [
                _,
                position,
                number,
                time,
                kind,
                fields @ ..,
                sum,
                turnover,
                counter,
                signature,
                findings,
                marked,
                file,
                special_2,
                metres,
            ] = &mut row;
            let (total, is_read) = (total(&line.cents), line.kind != EntryKind::Unreadable);
            let money = |cents: i128| if is_read { Value::Money(cents) } else { Value::Empty };
            *position = Value::Count(line.position);
            number.set_text(line.number);
            *time = line.time.map_or(Value::Empty, |(hour, second)| {
                Value::Time(i64::from(hour) * 3600 + i64::from(second))
            });
            kind.set_text(self.word(self.kind(line)));
            fields
                .iter_mut()
                .chain([special_2])
                .zip(line.cents)
                .for_each(|(field, cents)| *field = money(cents.into()));
            *sum = money(total);
            *turnover =
                money(if line.kind.is_turnover() && !line.duplicate && line.time.is_some() {
                    total
                } else {
                    0
                });
            *counter = line.counter.map_or(Value::Empty, Value::Money);
            signature
                .set_text(self.word((line.signature().as_str(), self.signature(line.signature()))));
            findings.set_text(&line.findings.join(" "));
            marks.clear();
            for one in indicators {
                if line.time.is_some_and(|(hour, _)| one.selection.holds(line.classes, hour, total))
                    && !marks.contains(one.code)
                {
                    marks.extend([if marks.is_empty() { "" } else { " " }, one.code]);
                }
            }
            marked.set_text(&marks);
            file.set_text(file_name);
            *metres =
                line.metres.map_or(Value::Empty, |metres| Value::Count(metres.unsigned_abs()));
            each(&row[..width])
        })
    }

    fn kind(&self, line: &Line<'_>) -> (&'static str, &'static str) {
        match line.kind {
            _ if line.duplicate => ("duplicate", self.say("Duplicate", "Doppelt")),
            EntryKind::Standard => ("standard", "Standard"),
            EntryKind::Cancellation => ("cancellation", self.say("Cancellation", "Storno")),
            EntryKind::Training => ("training", "Training"),
            // pandas and R would read the word "null" as a missing value.
            EntryKind::Null => ("null-receipt", self.say("Null receipt", "Nullbeleg")),
            EntryKind::DeliveryNote => ("delivery-note", self.say("Delivery note", "Lieferschein")),
            EntryKind::Report => ("report", self.say("Daily report", "Tagesabschluss")),
            EntryKind::Data => ("data", self.say("Signed hash", "Signierter Hashwert")),
            EntryKind::Unreadable => ("unreadable", self.say("Unreadable", "Unlesbar")),
        }
    }

    fn signature(&self, status: SignatureStatus) -> &'static str {
        match status {
            SignatureStatus::Good => self.say("good", "gültig"),
            SignatureStatus::Bad => self.say("bad", "fehlerhaft"),
            SignatureStatus::NotChecked => self.say("not checked", "nicht geprüft"),
            SignatureStatus::Unsigned => self.say("unsigned", "unsigniert"),
        }
    }
}
