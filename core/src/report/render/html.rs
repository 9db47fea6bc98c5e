//! The report as one page that needs no other file, runs no script, and prints well. `maud`
//! escapes every value.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::document::{capital, misses_duties, severity};
use super::{Document, OutlineInput, Table, TurnoverMonth, chart};
use crate::report::{Finding, Language};

/// A longer list of receipts is folded away.
const ROWS_OPEN: usize = 30;
const COLUMNS_ON_PHONE: usize = 4;
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
pub(crate) const STYLE: &str = include_str!("report.css");

/// A page with one section for each document. `date` is the day of the check.
pub(crate) fn page(documents: &[Document<'_>], language: Language, date: Option<String>) -> String {
    let title = match documents {
        [first, rest @ ..] if rest.iter().all(|other| other.title == first.title) => first.title,
        _ => language.pick("Verification report", "Prüfbericht"),
    };
    let checked = date.map(|date| format!(" · {date}")).unwrap_or_default();
    let byline = format!("tillseal {}{checked}", env!("CARGO_PKG_VERSION"));
    let page = html! {
        (DOCTYPE) "\n"
        html lang=(language.pick("en", "de")) { "\n"
            head { "\n"
                meta charset="utf-8"; "\n"
                meta http-equiv="Content-Security-Policy" content=(POLICY); "\n"
                meta name="viewport" content="width=device-width, initial-scale=1"; "\n"
                title { (title) } "\n"
                style { "\n" (PreEscaped(STYLE)) } "\n"
            } "\n"
            body { "\n" @for document in documents { (section(document, &byline)) "\n" } } "\n"
        } "\n"
    };
    page.into_string()
}

fn section(document: &Document<'_>, byline: &str) -> Markup {
    let Document { report, language, title, rules, .. } = *document;
    let files = (language.pick("File", "Datei"), document.files());
    html! {
        article { "\n"
            header { h1 { (title) } p { (byline) " · " (rules) } } "\n"
            p.verdict.(report.verdict.as_str()).duties[misses_duties(report)] {
                strong { (document.verdict()) } " " span { (document.conclusion()) }
            } "\n"
            dl { "\n"
                @for (label, value) in [files].into_iter().chain(document.facts()) {
                    dt { (label) } dd { (lines(&value)) } "\n"
                }
            } "\n"
            @if !report.findings.is_empty() {
                (heading(document.findings_title()))
                @for found in document.findings() { (finding(found, document)) }
            }
            @if let Some(turnover) = document.turnover.table(language) {
                (heading(turnover.title))
                (chart::svg(&document.turnover, language, TurnoverMonth::name))
                (table(&turnover))
            }
            @for list in document.tables() {
                (heading(&list.heading(usize::MAX, language))) (table(list))
            }
            @if !report.inputs.is_empty() {
                (heading(document.inputs_title()))
                dl.inputs { "\n"
                    @for one in &report.inputs { (input(&OutlineInput::of(one, language))) }
                } "\n"
            }
            (heading(document.limits_title()))
            ul { "\n" @for limit in &document.limits { li { (limit) } "\n" } } "\n"
        }
    }
}

fn heading(text: &str) -> Markup {
    html! { h2 { (text) } "\n" }
}

fn lines(text: &str) -> Markup {
    html! { @for (index, line) in text.split('\n').enumerate() { @if index > 0 { br; } (line) } }
}

fn input(input: &OutlineInput) -> Markup {
    html! {
        dt class=(input.used_as.as_str()) { (input.label) }
        dd {
            (input.path)
            @if let Some(note) = &input.note { p { (note) } }
            @if let Some(hex) = &input.sha256 { p.source { "SHA-256 " (hex) } }
        } "\n"
    }
}

fn finding(finding: &Finding, document: &Document<'_>) -> Markup {
    let language = document.language;
    html! {
        section.finding.(finding.severity.as_str()) { "\n"
            h3 { b { (severity(finding, language)) } " " (capital(&document.place(finding))) } "\n"
            p { (finding.message(language)) } "\n"
            p.advice { (finding.advice_with_hint(language)) } "\n"
            p.source { (finding.rule) " · " (finding.code) } "\n"
            @if let Some(list) = document.affected(finding) {
                details open[list.rows.len() <= ROWS_OPEN] {
                    summary { (list.title) } "\n" (table(&list))
                } "\n"
            }
        } "\n"
    }
}

/// The style sheet sizes the letters by `--letters`, so that the widest row fits the page. On a phone
/// it turns each row of a table with many columns into lines with their `data-label`.
fn table(table: &Table) -> Markup {
    let has_many = table.head.len() > COLUMNS_ON_PHONE;
    let row = |cells: &[String], is_head: bool| {
        html! {
            tr {
                @for (column, (cell, label)) in cells.iter().zip(&table.head).enumerate() {
                    @let class = (column < table.text_columns).then_some("text");
                    @let label = has_many.then_some(label);
                    @if is_head {
                        th class=[class] data-label=[label] { (cell) }
                    } @else {
                        td class=[class] data-label=[label] { (cell) }
                    }
                }
            } "\n"
        }
    };
    let head: Vec<String> = table.head.iter().copied().map(String::from).collect();
    let letters: usize = table.widths(usize::MAX).iter().map(|width| width + 2).sum();
    html! {
        div.wide.many[has_many] style={ "--letters: " (letters) } {
            table { "\n"
                thead { (row(&head, true)) } "\n"
                tbody { "\n"
                    @for cells in &table.rows { (row(cells, false)) }
                    @if let Some(cells) = &table.foot { (row(cells, true)) }
                } "\n"
            }
        } "\n"
    }
}
