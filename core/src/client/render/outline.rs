//! A client's audit in finished words, for a program that lays it out by itself.

use std::collections::BTreeSet;

use super::{Renderer, Table, Value, is_missed};
use crate::client::ClientAudit;
use crate::client::ColumnKind;
use crate::report::render::severity;
use crate::report::wording::{euros, number, say};
use crate::report::{Finding, Language, Outline, OutlineInput, OutlineTable, money, printable};
use crate::review::Indicator;
use crate::review::calendar::austrian_time;
use crate::review::gather::closings::Occasion;
use crate::review::vat::Rate;

/// The most months of a chart.
const MONTH_LIMIT: i32 = 600;

/// The overview of a client, and each register in short. [`ClientAudit::html`] has the rest. Its text
/// may come from the input, so show it as text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClientOutline {
    /// The client as a whole.
    pub whole: Section,
    /// In the order of [`ClientAudit::registers`].
    pub registers: Vec<Section>,
}

/// The client, or one of its registers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Section {
    /// Its name.
    pub name: String,
    /// Its verdict, findings, facts and turnover. Only the client's lists the inputs.
    pub outline: Outline,
    /// How many receipts it has in the period.
    pub receipts: String,
    /// Their turnover, with the currency.
    pub turnover: String,
    /// What needs a look, each in a few words.
    pub pointers: Vec<String>,
    /// They change no verdict.
    pub indicators: Vec<OutlineIndicator>,
}

/// An [`Indicator`] of a [`Section`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct OutlineIndicator {
    /// The stable code.
    pub code: &'static str,
    /// A few words that name it.
    pub title: &'static str,
    /// Its first and its last day.
    pub period: String,
    /// What was seen, and what it is compared with.
    pub observation: String,
    /// How it may have come about innocently.
    pub explanation: &'static str,
    /// Some of its receipts.
    pub examples: Option<OutlineTable>,
}

impl ClientAudit {
    /// The overview and each register's findings and indicators, in words.
    pub fn outline(&self, language: Language) -> ClientOutline {
        let renderer = Renderer::for_people(self, language);
        let tables = renderer.tables();
        let registers = renderer.indexes().map(|index| renderer.register_section(index, &tables));
        ClientOutline { whole: renderer.client_section(&tables), registers: registers.collect() }
    }
}

impl Renderer<'_> {
    fn client_section(&self, tables: &[Table]) -> Section {
        let (audit, language) = (self.audit, self.language);
        let period = self.period().map(|it| (self.say("Period", "Zeitraum"), it));
        let [found, all] =
            [audit.printed.found, audit.printed.receipts].map(|it| number(it, language));
        let printed = (audit.printed.receipts > 0).then(|| {
            let words = say!(
                language,
                "{found} of {all} are in an export",
                "{found} von {all} stehen in einem Export"
            );
            (self.say("Customers' receipts", "Kundenbelege"), words)
        });
        let worded = |one: &Finding| (severity(one, language), String::new(), one.clone());
        let unknown = tables.iter().find(|table| table.name == "unknown_registers");
        let outline = Outline {
            title: self.say("Audit of the cash registers", "Prüfung der Registrierkassen"),
            rules: "",
            verdict: self.verdict(audit.verdict),
            conclusion: audit.conclusion(language),
            misses_duties: self.indexes().any(|index| self.misses_duties(index)),
            facts: period.into_iter().chain(printed).collect(),
            findings: audit.findings.iter().map(worded).collect(),
            affected: vec![None; audit.findings.len()],
            inputs_title: self.say("Files handed in", "Übergebene Dateien"),
            inputs: audit.inputs.iter().map(|it| OutlineInput::of(it, language)).collect(),
            turnover: None,
            rates: Vec::new(),
            months: Vec::new(),
            tables: unknown
                .and_then(|it| self.worded(it, &["register", "from", "to", "receipts", "amount"]))
                .into_iter()
                .collect(),
            limits: self.assumptions(),
        };
        self.section(None, outline)
    }

    fn register_section(&self, index: usize, tables: &[Table]) -> Section {
        let register = &self.audit.registers[index];
        let outline = Outline {
            misses_duties: self.misses_duties(index),
            inputs: Vec::new(),
            tables: self.missed_receipts(index).into_iter().collect(),
            ..register.outline(self.language)
        };
        let mut section = self.section(Some(index), outline);
        let overview = tables.iter().find(|table| table.name == "overview");
        let cells =
            overview.into_iter().flat_map(|table| table.columns.iter().zip(&table.rows[index]));
        let faults = cells.filter(|(column, value)| {
            ["errors", "warnings", "missed_null_receipts"].contains(&column.name)
                && **value != Value::Count(0)
        });
        let faults =
            faults.map(|(column, value)| format!("{}: {}", column.label, self.cell(value)));
        section.pointers.splice(..0, faults);
        section
    }

    fn missed_receipts(&self, index: usize) -> Option<OutlineTable> {
        let rows = self.duties(index).into_iter().filter(is_missed).map(|duty| {
            let period = match duty.occasion {
                Occasion::Start => String::new(),
                Occasion::Month(month) => month.austrian(),
                Occasion::Year(year) => year.to_string(),
            };
            vec![
                self.occasion(duty.occasion).1.into(),
                period,
                self.standing(duty.standing).1.into(),
            ]
        });
        let head = self.language.pick(["Kind", "For", "Status"], ["Art", "Für", "Status"]);
        let title = self.say("Null receipts missing or late", "Nullbelege fehlend oder verspätet");
        table(title, head.into(), rows.collect(), head.len())
    }

    fn section(&self, index: Option<usize>, mut outline: Outline) -> Section {
        let (review, language) = (&self.audit.review, self.language);
        let indexes = index.map_or(self.indexes(), |index| index..index + 1);
        let indicators = index.map_or(review.client_indicators(), |index| review.indicators(index));
        self.add_turnover(indexes.clone(), &mut outline);
        let mut seen = BTreeSet::new();
        let pointers = indicators.iter().filter(|one| seen.insert(one.code)).map(|one| {
            let alike = indicators.iter().filter(|other| other.code == one.code);
            let amount =
                money(alike.map(|it| it.amount_cents).sum(), language).replace(' ', "\u{a0}");
            format!(
                "{}: {}{amount}",
                one.title(language),
                if one.is_estimate { "≈\u{a0}" } else { "" }
            )
        });
        Section {
            name: printable(index.map_or(&self.audit.name, |index| self.name(index))),
            outline,
            receipts: number(
                indexes.clone().map(|index| self.extent(index).0).sum::<u64>(),
                language,
            ),
            turnover: money(indexes.map(|index| review.gross_cents(index)).sum(), language),
            pointers: pointers.collect(),
            indicators: indicators.iter().map(|one| self.indicator(one)).collect(),
        }
    }

    /// Gross, net and VAT by year and rate, and the months for a chart.
    fn add_turnover(&self, indexes: std::ops::Range<usize>, outline: &mut Outline) {
        let (spans, language) = (self.taxed(indexes), self.language);
        let years = spans.iter().filter(|(span, _)| span.months == 12);
        let rows = years.flat_map(|(span, rates)| {
            rates.iter().map(move |(rate, taxed)| {
                let name =
                    format!("{} ({})", rate.percent.words(language), rate.name().1.get(language));
                let amounts = taxed.amounts().map(|cents| euros(cents, language));
                [span.last.year().to_string(), name].into_iter().chain(amounts).collect()
            })
        });
        let head = language.pick(
            ["Year", "Rate", "Gross", "Net", "VAT"],
            ["Jahr", "Steuersatz", "Brutto", "Netto", "USt"],
        );
        let title = self.say("Turnover and VAT in EUR", "Umsatz und Umsatzsteuer in EUR");
        outline.turnover = table(title, head.into(), rows.collect(), 2);

        // A field keeps its place, and so its colour, in every register.
        let fields = 0..spans
            .values()
            .flat_map(|rates| rates.keys())
            .map(|rate| rate.index + 1)
            .max()
            .unwrap_or(0);
        let field = |index: u8| {
            spans.values().flat_map(|rates| rates.keys()).find(move |rate| rate.index == index)
        };
        outline.rates = fields
            .clone()
            .map(|index| field(index).map_or("", |rate: &Rate| rate.name().1.get(language)))
            .collect();
        let mut months = spans.keys().filter(|span| span.months == 1);
        let Some((first, last)) = months.clone().next().zip(months.next_back()) else { return };
        let mut span = *first;
        while span.last <= last.last && span.last.0 - first.last.0 < MONTH_LIMIT {
            let gross = |index: u8| {
                let own =
                    spans.get(&span).into_iter().flatten().filter(|(rate, _)| rate.index == index);
                own.map(|(_, taxed)| taxed.gross).sum()
            };
            let name = format!("{}-{:02}", span.last.year(), span.last.number());
            outline.months.push((name, fields.clone().map(gross).collect()));
            span.last = span.last.next();
        }
    }

    fn indicator(&self, one: &Indicator) -> OutlineIndicator {
        let language = self.language;
        let rows = one.examples.iter().map(|it| {
            vec![
                printable(it.receipt_id()),
                austrian_time(it.civil()),
                euros(it.cents.into(), language),
            ]
        });
        let head = vec![self.say("Number", "Nummer"), self.say("Time", "Zeit"), "EUR"];
        OutlineIndicator {
            code: one.code,
            title: one.title(language),
            period: format!("{} – {}", one.from.austrian(), one.to.austrian()),
            observation: printable(one.observation(language)),
            explanation: one.explanation(language),
            examples: table(
                self.say("Receipts to look at", "Belege zum Nachsehen"),
                head,
                rows.collect(),
                2,
            ),
        }
    }

    /// With the named columns, of which those with figures come last.
    fn worded(&self, from: &Table, names: &[&str]) -> Option<OutlineTable> {
        let place = |name: &&str| from.columns.iter().position(|column| column.name == *name);
        let places: Vec<usize> = names.iter().filter_map(place).collect();
        let columns = places.iter().map(|at| from.columns[*at]);
        let is_text = |kind| matches!(kind, ColumnKind::Text | ColumnKind::Day);
        let text_columns = columns.clone().take_while(|column| is_text(column.kind)).count();
        let rows =
            from.rows.iter().map(|row| places.iter().map(|at| self.cell(&row[*at])).collect());
        table(
            from.title,
            columns.map(|column| column.label).collect(),
            rows.collect(),
            text_columns,
        )
    }

    fn cell(&self, value: &Value) -> String {
        match value {
            Value::Text(text) => printable(text),
            Value::Count(count) => number(*count, self.language),
            Value::Money(cents) => money(*cents, self.language),
            Value::Day(day) => day.austrian(),
            _ => String::new(),
        }
    }
}

/// None without rows.
fn table(
    title: &str,
    head: Vec<&'static str>,
    rows: Vec<Vec<String>>,
    text_columns: usize,
) -> Option<OutlineTable> {
    (!rows.is_empty()).then(|| OutlineTable {
        title: title.into(),
        head,
        rows,
        foot: None,
        text_columns,
    })
}
