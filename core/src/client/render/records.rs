//! The tables of what was handed in beside the receipts, and of the null receipts.

use super::Renderer;
use super::table::ColumnKind::{self, Money, Percent, Text};
use super::table::{AMOUNT, FROM, RECEIPT_ID, RECEIPTS, REGISTER, TIME, TO, Table, Value};
use crate::review::Day;
use crate::review::books::{Comparison, Scope};
use crate::review::calendar::Month;
use crate::review::gather::closings::{Duty, Occasion};
use crate::rksv::Receipt;

impl Renderer<'_> {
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

    pub(super) fn books(&self) -> Table {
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

    pub(super) fn null_receipts(&self) -> Table {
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

    pub(super) fn unknown_registers(&self) -> Table {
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

    pub(super) fn inputs(&self) -> Table {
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

    pub(super) fn notes(&self) -> Table {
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
