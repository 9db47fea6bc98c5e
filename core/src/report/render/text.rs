//! The report for a terminal.

use super::document::{capital, severity};
use super::{Document, Table};
use crate::report::{Finding, Language, Severity, Verdict, printable};

/// The most rows of a list; the page has them all.
const ROWS_SHOWN: usize = 10;

const BOLD: &str = "1";
const DIM: &str = "2";
const RED: &str = "1;31";
const GREEN: &str = "1;32";
const YELLOW: &str = "1;33";

/// How text for a terminal is set.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct TextStyle {
    /// The language.
    pub language: Language,
    /// The column at which sentences wrap. None leaves each on one line.
    pub width: Option<usize>,
    /// Whether to use ANSI colours.
    pub colour: bool,
}

/// The verdict, a summary and the findings.
pub(crate) fn text(document: &Document<'_>, style: TextStyle) -> String {
    let mut page = Page::new(style);
    page.verdict(document.report.verdict, &document.files());
    page.paragraph("", &document.conclusion());
    page.line("");
    page.facts(&document.facts().collect::<Vec<_>>());
    if let Some(turnover) = document.turnover.table(style.language) {
        page.table(&turnover, usize::MAX);
    }
    document.tables().for_each(|table| page.table(table, ROWS_SHOWN));
    if !document.report.findings.is_empty() {
        page.heading(document.findings_title());
    }
    for (index, finding) in document.findings().into_iter().enumerate() {
        if index > 0 {
            page.line("");
        }
        let mut place = document.place(finding);
        if !place.is_empty() {
            place = capital(&place) + ".";
        }
        place.extend(document.numbers(finding).map(|numbers| format!(" {numbers}")));
        page.finding(finding, &place);
    }
    if !document.report.inputs.is_empty() {
        page.heading(document.inputs_title());
    }
    for input in &document.report.inputs {
        let used_as = input.used_as.label(style.language);
        page.line(&format!("  {used_as}: {}", printable(&input.path)));
        if let Some(note) = input.note(style.language) {
            page.paragraph("    ", &printable(note));
        }
        if let Some(digest) = input.sha256_hex() {
            page.line(&page.paint(DIM, &format!("    SHA-256 {digest}")));
        }
    }
    page.heading(document.limits_title());
    document.limits.iter().for_each(|limit| page.paragraph("  - ", limit));
    page.out
}

pub(crate) struct Page {
    pub out: String,
    style: TextStyle,
}

impl Page {
    pub(crate) fn new(style: TextStyle) -> Self {
        Self { out: String::new(), style }
    }

    /// The first line of a report on `subject`.
    pub(crate) fn verdict(&mut self, verdict: Verdict, subject: &str) {
        let colour = match verdict {
            Verdict::Valid => GREEN,
            Verdict::Invalid => RED,
            Verdict::Incomplete => YELLOW,
        };
        let word = self.paint(colour, &verdict.label(self.style.language).to_uppercase());
        self.line(format!("{word}  {subject}").trim_end());
    }

    /// The first line of a remark that is no finding.
    pub(crate) fn label(&mut self, word: &str, code: &str) {
        self.line(&format!("  {}  {}", self.paint(BOLD, word), self.paint(DIM, code)));
    }

    pub(crate) fn title(&mut self, text: &str) {
        self.line(&self.paint(BOLD, text));
    }

    fn paint(&self, code: &str, text: &str) -> String {
        if self.style.colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text.into() }
    }

    pub(crate) fn line(&mut self, text: &str) {
        self.out += text;
        self.out.push('\n');
    }

    pub(crate) fn heading(&mut self, text: &str) {
        self.line("");
        self.title(text);
    }

    /// Later lines are indented as far as `lead` reaches.
    pub(crate) fn paragraph(&mut self, lead: &str, text: &str) {
        let indent = " ".repeat(lead.chars().count());
        let options = textwrap::Options::new(self.style.width.unwrap_or(usize::MAX))
            .initial_indent(lead)
            .subsequent_indent(&indent)
            .break_words(false)
            .word_splitter(textwrap::WordSplitter::NoHyphenation);
        self.line(&textwrap::fill(text, options));
    }

    pub(crate) fn facts(&mut self, facts: &[(&str, String)]) {
        let width = facts.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
        for (label, value) in facts {
            self.paragraph(&format!("  {label:width$}  "), value);
        }
    }

    pub(crate) fn table(&mut self, table: &Table, most: usize) {
        self.heading(&table.heading(most, self.style.language));
        let head: Vec<String> = table.head.iter().copied().map(String::from).collect();
        let rows = || [&head].into_iter().chain(table.rows.iter().take(most)).chain(&table.foot);
        let widths = table.widths(most);
        for (index, row) in rows().enumerate() {
            let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
                if column < table.text_columns {
                    format!("  {cell:width$}")
                } else {
                    format!("  {cell:>width$}")
                }
            });
            let line: String = cells.collect();
            self.line(&match index {
                0 => self.paint(DIM, &line),
                _ if index > table.rows.len() => self.paint(BOLD, &line),
                _ => line,
            });
        }
    }

    pub(crate) fn finding(&mut self, finding: &Finding, place: &str) {
        let language = self.style.language;
        let colour = match finding.severity {
            Severity::Error => RED,
            Severity::Warning => YELLOW,
            Severity::Note => BOLD,
        };
        let source = self.paint(DIM, &format!("{} ({})", finding.code, finding.rule));
        self.line(&format!("  {}  {source}", self.paint(colour, severity(finding, language))));
        if !place.is_empty() {
            self.paragraph("    ", place);
        }
        self.paragraph("    ", finding.message(language));
        self.paragraph("    → ", &finding.advice_with_hint(language));
    }
}
