//! The tables of a client's audit, with the overview, the indicators and the findings.

use super::Renderer;
use super::table::ColumnKind::{Count, Money, Text};
use super::table::{
    AMOUNT, FROM, Heading, RECEIPT_ID, RECEIPTS, REGISTER, TIME, TO, TURNOVER, Table, Value,
};
use crate::client::ClientAudit;
use crate::report::render::severity;
use crate::report::{Finding, Language};
use crate::review::Day;
use crate::review::series::{Class, sum, within};

const CODE: Heading = ("code", "Code", "Code", Text);
const COUNT: Heading = ("count", "Count", "Anzahl", Count);
const POSITION: Heading = ("position", "Position", "Position", Count);

impl ClientAudit {
    /// Everything that the workbook holds, except the receipts. Labels and messages are in `language`;
    /// verdicts, kinds and the like have their stable names.
    pub fn tables(&self, language: Language) -> Vec<Table> {
        Renderer { audit: self, language, is_for_programs: true }.tables()
    }
}

impl Renderer<'_> {
    pub(super) fn tables(&self) -> Vec<Table> {
        let mut tables = vec![
            self.overview(),
            self.indicator_table(),
            self.indicator_receipts(),
            self.findings(),
        ];
        tables.extend(self.vat_tables());
        tables.extend([self.books(), self.null_receipts()]);
        tables.extend(self.activity_tables());
        tables.extend([self.unknown_registers(), self.inputs(), self.notes()]);
        tables
    }

    /// How many receipts a register has in the period, and the days of the first and the last.
    pub(super) fn extent(&self, index: usize) -> (u64, Option<[Day; 2]>) {
        let (series, settings) =
            (self.figures(index).series(Class::Any), self.audit.review.settings);
        let series = within(&series, &settings.hours());
        let days = series
            .first()
            .zip(series.last())
            .map(|(first, last)| [first.0, last.0].map(Day::of_hour));
        let is_whole = settings.from.is_none() && settings.to.is_none();
        (
            if is_whole { self.audit.registers[index].report.receipts } else { sum(series).count },
            days,
        )
    }

    pub(super) fn register(&self, index: Option<usize>) -> Value {
        index.map_or(Value::Empty, |index| Value::text(self.name(index)))
    }

    fn overview(&self) -> Table {
        let row = |index: usize| {
            let (report, review) = (&self.audit.registers[index].report, &self.audit.review);
            let ((receipts, days), [errors, warnings]) = (self.extent(index), self.faults(index));
            let titles: Vec<&str> = review
                .indicators(index)
                .iter()
                .map(|one| self.word((one.code, one.title(self.language))))
                .collect();
            vec![
                self.register(Some(index)),
                Value::text(self.verdict(report.verdict)),
                days.map_or(Value::Empty, |[first, _]| Value::Day(first)),
                days.map_or(Value::Empty, |[_, last]| Value::Day(last)),
                Value::Count(receipts),
                Value::Money(review.gross_cents(index)),
                report.turnover_cents.map_or(Value::Empty, Value::Money),
                Value::Count(errors),
                Value::Count(warnings),
                Value::Count(self.missed(index)),
                Value::Count(titles.len() as u64),
                Value::text(titles.join("; ")),
            ]
        };
        let headings = [
            REGISTER,
            ("verdict", "Verdict", "Ergebnis", Text),
            FROM,
            TO,
            RECEIPTS,
            TURNOVER,
            ("counter", "Last counter", "Letzter Zählerstand", Money),
            ("errors", "Errors", "Fehler", Count),
            ("warnings", "Warnings", "Warnungen", Count),
            (
                "missed_null_receipts",
                "Null receipts missing or late",
                "Nullbelege fehlend oder verspätet",
                Count,
            ),
            ("indicators", "Indicators", "Auffälligkeiten", Count),
            ("where_to_look", "Where to look", "Was auffällt", Text),
        ];
        self.table(["overview", "Overview", "Übersicht"], &headings, self.indexes().map(row))
    }

    fn indicator_table(&self) -> Table {
        let rows = self.indicators().map(|(index, one)| {
            let basis = match one.is_estimate {
                true => ("estimate", self.say("estimated", "geschätzt")),
                false => ("sum", self.say("added up", "summiert")),
            };
            vec![
                self.register(index),
                Value::text(one.code),
                Value::text(one.title(self.language)),
                Value::Day(one.from),
                Value::Day(one.to),
                Value::Count(one.count),
                Value::Money(one.amount_cents),
                Value::text(self.word(basis)),
                Value::text(one.observation(self.language)),
                Value::text(one.explanation(self.language)),
            ]
        });
        let headings = [
            REGISTER,
            CODE,
            ("title", "Indicator", "Auffälligkeit", Text),
            FROM,
            TO,
            COUNT,
            AMOUNT,
            ("basis", "The amount is", "Der Betrag ist", Text),
            ("observation", "Observation", "Beobachtung", Text),
            ("explanation", "Innocent explanation", "Harmlose Erklärung", Text),
        ];
        self.table(["indicators", "Indicators", "Auffälligkeiten"], &headings, rows)
    }

    fn indicator_receipts(&self) -> Table {
        let rows = self.indicators().flat_map(|(index, one)| {
            one.examples.iter().map(move |example| {
                vec![
                    self.register(index),
                    Value::text(one.code),
                    Value::Count(example.position),
                    Value::text(example.receipt_id()),
                    Value::time(example.civil()),
                    Value::Money(example.cents.into()),
                ]
            })
        });
        let headings = [REGISTER, CODE, POSITION, RECEIPT_ID, TIME, AMOUNT];
        self.table(["examples", "Examples", "Beispielbelege"], &headings, rows)
    }

    fn findings(&self) -> Table {
        let row = |index: Option<usize>, finding: &Finding| {
            vec![
                self.register(index),
                Value::text(
                    self.word((finding.severity.as_str(), severity(finding, self.language))),
                ),
                Value::text(finding.code),
                Value::Count(finding.count),
                finding.receipt.map_or(Value::Empty, Value::Count),
                Value::text(finding.receipt_id.clone().unwrap_or_default()),
                Value::text(finding.rule),
                Value::text(finding.message(self.language)),
                Value::text(finding.advice(self.language)),
            ]
        };
        let own = self.indexes().flat_map(|index| {
            self.audit.registers[index].report.findings.iter().map(move |one| (Some(index), one))
        });
        let rows = self
            .audit
            .findings
            .iter()
            .map(|one| (None, one))
            .chain(own)
            .map(|(index, one)| row(index, one));
        let headings = [
            REGISTER,
            ("severity", "Weight", "Gewicht", Text),
            CODE,
            COUNT,
            POSITION,
            RECEIPT_ID,
            ("rule", "Rule", "Regel", Text),
            ("message", "Finding", "Feststellung", Text),
            ("advice", "What to do", "Was zu tun ist", Text),
        ];
        self.table(["findings", "Findings", "Feststellungen"], &headings, rows)
    }
}
