//! A report in finished words, for a program that lays it out by itself.

use super::document::{capital, misses_duties, severity};
use super::{Document, Table, chart};
use crate::report::{Finding, Input, Language, UsedAs, printable};

/// All that the printed report says. Its text may come from the input, so show it as text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Outline {
    /// Such as "RKSV verification report".
    pub title: &'static str,
    /// Whose rules decided the verdict.
    pub rules: &'static str,
    /// The verdict, in one word.
    pub verdict: &'static str,
    /// The owner may have missed a duty, so even a valid verdict is not shown in green.
    pub misses_duties: bool,
    /// What it means, and the number of findings.
    pub conclusion: String,
    /// Labels and their values. A value may have several lines.
    pub facts: Vec<(&'static str, String)>,
    /// The gravest first, each with the word for its weight and the receipts that it concerns.
    pub findings: Vec<(&'static str, String, Finding)>,
    /// For each of `findings`, all its receipts, unless the words for them say all.
    pub affected: Vec<Option<OutlineTable>>,
    /// The heading of `inputs`.
    pub inputs_title: &'static str,
    /// Every file and archive member that was handed in.
    pub inputs: Vec<OutlineInput>,
    /// The turnover by month and tax rate. None if there is none.
    pub turnover: Option<OutlineTable>,
    /// The names of all tax rates.
    pub rates: Vec<&'static str>,
    /// For a chart: each month, idle ones too, with its cents in the order of `rates`.
    pub months: Vec<(String, Vec<i128>)>,
    /// Outages or gaps, if there are any.
    pub tables: Vec<OutlineTable>,
    /// What the check cannot show.
    pub limits: Vec<String>,
}

/// A file of an [`Outline`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct OutlineInput {
    /// Its name.
    pub path: String,
    /// What it was used as.
    pub used_as: UsedAs,
    /// The same in words.
    pub label: &'static str,
    /// Why it was not read, or not used.
    pub note: Option<String>,
    /// Its digest, in hexadecimal.
    pub sha256: Option<String>,
}

impl OutlineInput {
    pub(crate) fn of(input: &Input, language: Language) -> Self {
        Self {
            path: printable(&input.path),
            used_as: input.used_as,
            label: input.used_as.label(language),
            note: input.note(language).map(printable),
            sha256: input.sha256_hex(),
        }
    }
}

/// A table of an [`Outline`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct OutlineTable {
    /// Its heading.
    pub title: String,
    /// The names of its columns.
    pub head: Vec<&'static str>,
    /// Its cells.
    pub rows: Vec<Vec<String>>,
    /// Its sums.
    pub foot: Option<Vec<String>>,
    /// How many columns, from the left, hold text rather than figures.
    pub text_columns: usize,
}

impl Outline {
    pub(crate) fn of(document: &Document<'_>) -> Self {
        let Document { language, title, rules, ref turnover, .. } = *document;
        let worded = |found: &Finding| {
            (severity(found, language), capital(&document.place(found)), found.clone())
        };
        let affected = |found| Some(OutlineTable::of(&document.affected(found)?, language));
        let inputs = document.report.inputs.iter();
        let months = chart::with_idle_months(&turnover.months);
        Self {
            title,
            rules,
            verdict: document.verdict(),
            misses_duties: misses_duties(document.report),
            conclusion: document.conclusion(),
            facts: document.facts().collect(),
            findings: document.findings().into_iter().map(worded).collect(),
            affected: document.findings().into_iter().map(affected).collect(),
            inputs_title: document.inputs_title(),
            inputs: inputs.map(|input| OutlineInput::of(input, language)).collect(),
            turnover: turnover.table(language).map(|table| OutlineTable::of(&table, language)),
            rates: turnover.series.iter().map(|series| series.label).collect(),
            months: months.into_iter().map(|month| (month.name(), month.cents)).collect(),
            tables: document.tables().map(|table| OutlineTable::of(table, language)).collect(),
            limits: document.limits.clone(),
        }
    }
}

impl OutlineTable {
    fn of(table: &Table, language: Language) -> Self {
        Self {
            title: table.heading(usize::MAX, language),
            head: table.head.clone(),
            rows: table.rows.clone(),
            foot: table.foot.clone(),
            text_columns: table.text_columns,
        }
    }
}
