//! The report for a terminal.

use super::content::{Content, Table, severity};
use crate::report::{Finding, Language, Severity, Verdict, printable};
use crate::rksv::{Audited, Inspection};

const OUTAGES_SHOWN: usize = 10;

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
pub fn text(audited: &Audited, style: TextStyle) -> String {
    let content = Content { audited, language: style.language };
    let mut page = Page { out: String::new(), style };
    let colour = match audited.report.verdict {
        Verdict::Valid => GREEN,
        Verdict::Invalid => RED,
        Verdict::Incomplete => YELLOW,
    };
    page.line(
        format!("{}  {}", page.paint(colour, &content.verdict().to_uppercase()), content.files())
            .trim_end(),
    );
    page.paragraph("", &content.conclusion());
    page.line("");
    page.facts(&content.facts());
    content
        .turnover()
        .into_iter()
        .chain(content.outages(OUTAGES_SHOWN))
        .for_each(|table| page.table(&table));
    if !audited.report.findings.is_empty() {
        page.heading(&format!("{} ({})", content.findings_title(), content.positions_hint()));
    }
    for (index, finding) in content.findings().into_iter().enumerate() {
        if index > 0 {
            page.line("");
        }
        page.finding(finding, &content.place(finding));
    }
    page.heading(content.limits_title());
    content.limits().iter().for_each(|limit| page.paragraph("  - ", limit));
    page.out
}

/// One receipt, field by field, in its other forms, and its faults.
pub fn inspection_text(inspection: &Inspection, style: TextStyle) -> String {
    let language = style.language;
    let mut page = Page { out: String::new(), style };
    page.line(&page.paint(BOLD, &inspection.title));
    let facts = inspection.fields.iter().map(|field| {
        let (value, meaning) = (printable(&field.value), printable(&field.meaning));
        let gap = if value.chars().count() + meaning.chars().count() > 56 { "\n" } else { "  " };
        (field.label, if meaning.is_empty() { value } else { format!("{value}{gap}({meaning})") })
    });
    page.facts(&facts.collect::<Vec<_>>());
    for form in &inspection.forms {
        page.heading(form.label);
        page.line(&printable(&form.value));
    }
    for finding in &inspection.findings {
        page.line("");
        page.finding(finding, "");
    }
    page.line("");
    let unchecked = language.pick(
        "The signature was not checked; tillseal verify does that.",
        "Die Signatur wurde nicht geprüft; das macht tillseal verify.",
    );
    page.paragraph("", unchecked);
    page.out
}

struct Page {
    out: String,
    style: TextStyle,
}

impl Page {
    fn paint(&self, code: &str, text: &str) -> String {
        if self.style.colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text.into() }
    }

    fn line(&mut self, text: &str) {
        self.out += text;
        self.out.push('\n');
    }

    fn heading(&mut self, text: &str) {
        self.line("");
        self.line(&self.paint(BOLD, text));
    }

    /// Later lines are indented as far as `lead` reaches.
    fn paragraph(&mut self, lead: &str, text: &str) {
        let indent = " ".repeat(lead.chars().count());
        let options = textwrap::Options::new(self.style.width.unwrap_or(usize::MAX))
            .initial_indent(lead)
            .subsequent_indent(&indent)
            .break_words(false)
            .word_splitter(textwrap::WordSplitter::NoHyphenation);
        self.line(&textwrap::fill(text, options));
    }

    fn facts(&mut self, facts: &[(&str, String)]) {
        let width = facts.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
        for (label, value) in facts {
            self.paragraph(&format!("  {label:width$}  "), value);
        }
    }

    fn table(&mut self, table: &Table) {
        self.heading(&table.title);
        let rows = || [&table.head].into_iter().chain(&table.rows).chain(&table.foot);
        let widths: Vec<usize> = (0..table.head.len())
            .map(|column| rows().map(|row| row[column].chars().count()).max().unwrap_or(0))
            .collect();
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

    fn finding(&mut self, finding: &Finding, place: &str) {
        let language = self.style.language;
        let colour = match finding.severity {
            Severity::Error => RED,
            Severity::Warning => YELLOW,
            Severity::Note => BOLD,
        };
        let source = self.paint(DIM, &format!("{} ({})", finding.code, finding.rule));
        self.line(&format!("  {}  {source}", self.paint(colour, severity(finding, language))));
        if !place.is_empty() {
            self.paragraph("    ", &format!("{} {place}.", language.pick("At", "An")));
        }
        self.paragraph("    ", finding.message(language));
        self.paragraph("    → ", finding.advice(language));
    }
}
