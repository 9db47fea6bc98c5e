//! The tables of a client's audit, apart from those of VAT, of activity and of single receipts.

use super::Telling;
use super::table::ColumnKind::{self, Count, Money, Percent, Text};
use super::table::{
    FROM, Heading, RECEIPT_ID, RECEIPTS, REGISTER, TIME, TO, TURNOVER, Table, Value,
};
use crate::client::ClientAudit;
use crate::report::render::severity;
use crate::report::{Finding, Language};
use crate::review::Day;
use crate::review::books::{Comparison, Scope};
use crate::review::calendar::Month;
use crate::review::gather::closings::{Duty, Occasion};
use crate::review::series::{Class, sum, within};
use crate::rksv::Receipt;

const CODE: Heading = ("code", "Code", "Code", Text);
const AMOUNT: Heading = ("amount", "Amount", "Betrag", Money);
const COUNT: Heading = ("count", "Count", "Anzahl", Count);
const POSITION: Heading = ("position", "Position", "Position", Count);

impl ClientAudit {
    /// Everything that the workbook holds, except the receipts. Labels and messages are in `language`;
    /// verdicts, kinds and the like have their stable names.
    pub fn tables(&self, language: Language) -> Vec<Table> {
        Telling { audit: self, language, is_for_programs: true }.tables()
    }
}

impl Telling<'_> {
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

    fn register(&self, index: Option<usize>) -> Value {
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

    /// Empty for the client as a whole.
    pub(super) fn scope(&self, comparison: &Comparison) -> String {
        match &comparison.scope {
            Scope::Client => String::new(),
            Scope::Registers(indexes) => indexes
                .first()
                .map(|index| self.audit.registers[*index].id.clone())
                .unwrap_or_default(),
            Scope::Unknown(name) => name.clone(),
        }
    }

    fn books(&self) -> Table {
        let rows = self.audit.review.books.iter().flat_map(|month| {
            month.lines.iter().map(move |line| {
                vec![
                    Value::text(self.scope(month)),
                    Value::Day(month.month.first_day()),
                    line.rate.map_or(Value::Empty, Value::Percent),
                    Value::Money(line.booked),
                    Value::Money(line.signed),
                    Value::Money(line.booked - line.signed),
                    Value::text(self.word(month.outcome_of(line).name(self.language))),
                ]
            })
        });
        let headings = [
            REGISTER,
            ("month", "Month", "Monat", ColumnKind::Day),
            ("rate", "Rate", "Steuersatz", Percent),
            ("booked", "Books", "Buchhaltung", Money),
            ("signed", "Receipts", "Belege", Money),
            ("difference", "Difference", "Differenz", Money),
            ("outcome", "Outcome", "Ergebnis", Text),
        ];
        self.table(["books", "Books", "Buchhaltung"], &headings, rows)
    }

    fn null_receipts(&self) -> Table {
        let row = |index: usize, Duty { occasion, standing, receipt }: Duty<'_>| {
            let closed = match occasion {
                Occasion::Start => None,
                Occasion::Month(month) => Some(month),
                Occasion::Year(year) => Some(Month::new(year, 12)),
            };
            let code = receipt.and_then(|receipt| receipt.jws.as_ref()?.parse::<Receipt>().ok());
            vec![
                self.register(Some(index)),
                Value::text(self.word(self.occasion(occasion))),
                closed.map_or(Value::Empty, |month| Value::Day(month.last_day())),
                Value::text(self.word(self.standing(standing))),
                receipt.map_or(Value::Empty, |receipt| Value::text(&receipt.number)),
                receipt.map_or(Value::Empty, |receipt| Value::time(receipt.time)),
                code.map_or(Value::Empty, |receipt| Value::text(receipt.to_qr())),
            ]
        };
        let rows = self
            .indexes()
            .flat_map(|index| self.duties(index).into_iter().map(move |duty| row(index, duty)));
        let headings = [
            REGISTER,
            ("kind", "Kind", "Art", Text),
            ("closes", "Closes", "Stichtag", ColumnKind::Day),
            ("status", "Status", "Status", Text),
            RECEIPT_ID,
            TIME,
            ("qr", "QR text", "QR-Text", Text),
        ];
        self.table(["null_receipts", "Null receipts", "Nullbelege"], &headings, rows)
    }

    fn unknown_registers(&self) -> Table {
        let rows = self.audit.unknown_registers.iter().map(|one| {
            let [first, last] = [one.first, one.last].map(|time| {
                time.map_or(Value::Empty, |time| Value::Day(Day::of(time.civil().date())))
            });
            vec![
                Value::text(&one.id),
                Value::Count(one.receipts),
                Value::Money(one.cents),
                first,
                last,
                Value::text(one.files.join("; ")),
            ]
        });
        let headings = [REGISTER, RECEIPTS, AMOUNT, FROM, TO, ("files", "Files", "Dateien", Text)];
        self.table(
            ["unknown_registers", "Registers not shown", "Nicht vorgelegte Kassen"],
            &headings,
            rows,
        )
    }

    fn inputs(&self) -> Table {
        let rows = self.audit.inputs.iter().map(|input| {
            let used_as = self.word((input.used_as.as_str(), input.used_as.label(self.language)));
            let (digest, note) = (
                input.sha256_hex().unwrap_or_default(),
                input.note(self.language).unwrap_or_default(),
            );
            [&*input.path, used_as, &digest, note].map(Value::text).into()
        });
        let headings = [
            ("path", "File", "Datei", Text),
            ("used_as", "Used as", "Verwendung", Text),
            ("sha256", "SHA-256", "SHA-256", Text),
            ("note", "Note", "Anmerkung", Text),
        ];
        self.table(["inputs", "Files", "Dateien"], &headings, rows)
    }

    fn notes(&self) -> Table {
        let verdict = format!(
            "{}. {}",
            Self::for_people(self.audit, self.language).verdict(self.audit.verdict),
            self.audit.conclusion(self.language)
        );
        let notes = [
            (("client", self.say("Client", "Klient")), self.audit.name.clone()),
            (("verdict", self.say("Verdict", "Ergebnis")), verdict),
            (("period", self.say("Period", "Zeitraum")), self.period().unwrap_or_default()),
            (
                ("program", self.say("Program", "Programm")),
                format!("tillseal {}", env!("CARGO_PKG_VERSION")),
            ),
        ];
        let assumptions = self
            .assumptions()
            .into_iter()
            .map(|text| (("assumption", self.say("Assumption", "Annahme")), text));
        let rows = notes.into_iter().chain(assumptions).filter(|(_, text)| !text.is_empty());
        let rows = rows.map(|(topic, text)| vec![Value::text(self.word(topic)), Value::Text(text)]);
        self.table(
            ["notes", "Notes", "Angaben"],
            &[("topic", "Topic", "Thema", Text), ("text", "Text", "Text", Text)],
            rows,
        )
    }
}
