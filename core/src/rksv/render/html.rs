//! The report as one page that needs no other file, runs no script, and prints well.

use super::chart;
use super::content::{Content, Table, severity};
use crate::report::{Finding, Language};
use crate::rksv::{Audited, LocalTime, Rules};

const STYLE: &str = include_str!("report.css");

/// A page with one section for each audit. `now` is the time of the check, in seconds since 1970.
pub fn html(audits: &[Audited], language: Language, now: Option<i64>) -> String {
    let title = language.pick("RKSV verification report", "RKSV-Prüfbericht");
    let checked = now
        .and_then(LocalTime::from_unix_seconds)
        .map(|time| format!(" · {}", time.civil().date()));
    let byline = format!("tillseal {}{}", env!("CARGO_PKG_VERSION"), checked.unwrap_or_default());
    let sections: String = audits
        .iter()
        .map(|audited| section(&Content { audited, language }, title, &byline))
        .collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"{}\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n{sections}</body>\n</html>\n",
        language.pick("en", "de"),
    )
}

fn section(content: &Content<'_>, title: &str, byline: &str) -> String {
    let Content { audited, language } = *content;
    let rules = match audited.summary.rules {
        Rules::Law => language.pick("rules of the regulation", "Regeln der Verordnung"),
        Rules::Bmf => language.pick("rules of the ministry's verifier", "Regeln des BMF-Prüftools"),
    };
    let mut page = format!(
        "<article>\n<header><h1>{title}</h1><p>{byline} · {rules}</p></header>\n\
         <p class=\"verdict {}\"><strong>{}</strong> <span>{}</span></p>\n<dl>\n",
        audited.report.verdict.as_str(),
        content.verdict(),
        escape(&content.conclusion()),
    );
    for (label, value) in
        [(language.pick("File", "Datei"), content.files())].into_iter().chain(content.facts())
    {
        page += &format!("<dt>{label}</dt><dd>{}</dd>\n", escape(&value).replace('\n', "<br>"));
    }
    page += "</dl>\n";
    if !audited.report.findings.is_empty() {
        page += &format!(
            "<h2>{} <small>{}</small></h2>\n",
            content.findings_title(),
            content.positions_hint()
        );
        page.extend(
            content
                .findings()
                .into_iter()
                .map(|found| finding(found, &content.place(found), language)),
        );
    }
    if let Some(turnover) = content.turnover() {
        let chart =
            chart::svg(&audited.summary.months, &content.rates(), &turnover.title, language);
        page += &format!("<h2>{}</h2>\n{chart}{}", turnover.title, table(&turnover));
    }
    if let Some(outages) = content.outages(usize::MAX) {
        page += &format!("<h2>{}</h2>\n{}", outages.title, table(&outages));
    }
    let limits: String =
        content.limits().iter().map(|limit| format!("<li>{}</li>\n", escape(limit))).collect();
    page + &format!("<h2>{}</h2>\n<ul>\n{limits}</ul>\n</article>\n", content.limits_title())
}

fn finding(finding: &Finding, place: &str, language: Language) -> String {
    format!(
        "<section class=\"finding {}\">\n<h3><b>{}</b> {}</h3>\n<p>{}</p>\n<p class=\"advice\">{}</p>\n\
         <p class=\"source\">{} · {}</p>\n</section>\n",
        finding.severity.as_str(),
        severity(finding, language),
        escape(place),
        escape(finding.message(language)),
        escape(finding.advice(language)),
        finding.rule,
        finding.code,
    )
}

fn table(table: &Table) -> String {
    let row = |cells: &Vec<String>, tag: &str| {
        let cells = cells.iter().enumerate().map(|(column, cell)| {
            let class = if column < table.text_columns { " class=\"text\"" } else { "" };
            format!("<{tag}{class}>{}</{tag}>", escape(cell))
        });
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let body: String = table.rows.iter().map(|cells| row(cells, "td")).collect();
    let foot = table.foot.as_ref().map(|cells| row(cells, "th")).unwrap_or_default();
    format!(
        "<div class=\"wide\"><table>\n<thead>{}</thead>\n<tbody>\n{body}{foot}</tbody>\n</table></div>\n",
        row(&table.head, "th")
    )
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
