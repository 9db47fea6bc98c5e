//! The report as one page that needs no other file, runs no script, and prints well.

use super::document::{capital, misses_duties, severity};
use super::{Document, OutlineInput, Table, TurnoverMonth, chart};
use crate::report::{Finding, Language};

/// A longer list of receipts is folded away.
const ROWS_OPEN: usize = 30;
const COLUMNS_ON_PHONE: usize = 4;
pub(crate) const STYLE: &str = include_str!("report.css");

/// A page with one section for each document. `date` is the day of the check.
pub(crate) fn html(documents: &[Document<'_>], language: Language, date: Option<String>) -> String {
    let title = match documents {
        [first, rest @ ..] if rest.iter().all(|other| other.title == first.title) => first.title,
        _ => language.pick("Verification report", "Prüfbericht"),
    };
    let checked = date.map(|date| format!(" · {date}")).unwrap_or_default();
    let byline = format!("tillseal {}{checked}", env!("CARGO_PKG_VERSION"));
    let sections: String = documents.iter().map(|document| section(document, &byline)).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"{}\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n{sections}</body>\n</html>\n",
        language.pick("en", "de"),
    )
}

fn section(document: &Document<'_>, byline: &str) -> String {
    let Document { report, language, title, rules, .. } = *document;
    let mut page = format!(
        "<article>\n<header><h1>{title}</h1><p>{byline} · {rules}</p></header>\n\
         <p class=\"verdict {}{}\"><strong>{}</strong> <span>{}</span></p>\n<dl>\n",
        report.verdict.as_str(),
        if misses_duties(report) { " duties" } else { "" },
        document.verdict(),
        escape(&document.conclusion()),
    );
    for (label, value) in
        [(language.pick("File", "Datei"), document.files())].into_iter().chain(document.facts())
    {
        page += &format!("<dt>{label}</dt><dd>{}</dd>\n", escape(&value).replace('\n', "<br>"));
    }
    page += "</dl>\n";
    if !report.findings.is_empty() {
        page += &format!("<h2>{}</h2>\n", document.findings_title());
        page.extend(document.findings().into_iter().map(|found| finding(found, document)));
    }
    if let Some(turnover) = document.turnover.table(language) {
        let chart = chart::svg(&document.turnover, language, TurnoverMonth::name);
        page += &format!("<h2>{}</h2>\n{chart}{}", turnover.title, table(&turnover));
    }
    for list in document.tables() {
        page += &format!("<h2>{}</h2>\n{}", list.heading(usize::MAX, language), table(list));
    }
    if !report.inputs.is_empty() {
        page += &format!("<h2>{}</h2>\n<dl class=\"inputs\">\n", document.inputs_title());
        page.extend(report.inputs.iter().map(|one| input(&OutlineInput::of(one, language))));
        page += "</dl>\n";
    }
    let limits: String =
        document.limits.iter().map(|limit| format!("<li>{}</li>\n", escape(limit))).collect();
    page + &format!("<h2>{}</h2>\n<ul>\n{limits}</ul>\n</article>\n", document.limits_title())
}

fn input(input: &OutlineInput) -> String {
    let note = input.note.as_ref().map(|note| format!("<p>{}</p>", escape(note)));
    let digest = input.sha256.as_ref().map(|hex| format!("<p class=\"source\">SHA-256 {hex}</p>"));
    format!(
        "<dt class=\"{}\">{}</dt><dd>{}{}{}</dd>\n",
        input.used_as.as_str(),
        input.label,
        escape(&input.path),
        note.unwrap_or_default(),
        digest.unwrap_or_default(),
    )
}

fn finding(finding: &Finding, document: &Document<'_>) -> String {
    let language = document.language;
    let receipts = document.affected(finding).map(|list| {
        let open = if list.rows.len() <= ROWS_OPEN { " open" } else { "" };
        format!("<details{open}><summary>{}</summary>\n{}</details>\n", list.title, table(&list))
    });
    format!(
        "<section class=\"finding {}\">\n<h3><b>{}</b> {}</h3>\n<p>{}</p>\n<p class=\"advice\">{}</p>\n\
         <p class=\"source\">{} · {}</p>\n{}</section>\n",
        finding.severity.as_str(),
        severity(finding, language),
        escape(&capital(&document.place(finding))),
        escape(finding.message(language)),
        escape(&finding.advice_with_hint(language)),
        finding.rule,
        finding.code,
        receipts.unwrap_or_default(),
    )
}

/// The style sheet sizes the letters by `--letters`, so that the widest row fits the page. On a phone
/// it turns each row of a table with many columns into lines with their `data-label`.
fn table(table: &Table) -> String {
    let has_many = table.head.len() > COLUMNS_ON_PHONE;
    let row = |cells: &Vec<String>, tag: &str| {
        let cells = cells.iter().zip(&table.head).enumerate().map(|(column, (cell, label))| {
            let class = if column < table.text_columns { " class=\"text\"" } else { "" };
            let label = if has_many { format!(" data-label=\"{label}\"") } else { String::new() };
            format!("<{tag}{class}{label}>{}</{tag}>", escape(cell))
        });
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let body: String = table.rows.iter().map(|cells| row(cells, "td")).collect();
    let foot = table.foot.as_ref().map(|cells| row(cells, "th")).unwrap_or_default();
    format!(
        "<div class=\"wide{}\" style=\"--letters: {}\"><table>\n<thead>{}</thead>\n<tbody>\n{body}{foot}</tbody>\n</table></div>\n",
        if has_many { " many" } else { "" },
        table.widths(usize::MAX).iter().map(|width| width + 2).sum::<usize>(),
        row(&table.head.iter().copied().map(String::from).collect(), "th")
    )
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
