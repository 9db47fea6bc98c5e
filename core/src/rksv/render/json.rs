//! The report for programs. `docs/command.md` describes the members.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::report::{Finding, Language};
use crate::rksv::{Audited, Field, Inspection, Summary};

#[derive(Serialize)]
struct ReportJson<'a> {
    file: &'a str,
    kind: &'a str,
    verdict: &'a str,
    receipts: u64,
    turnover_cents: Option<i128>,
    findings: Vec<FindingJson<'a>>,
    rules: &'a str,
    summary: &'a Summary,
}

#[derive(Serialize)]
struct FindingJson<'a> {
    code: &'a str,
    severity: &'a str,
    receipt: Option<u64>,
    count: u64,
    rule: &'a str,
    message: &'a str,
    advice: &'a str,
    incomplete: bool,
    receipt_id: Option<&'a str>,
    last_receipt: Option<u64>,
    positions: Vec<[u64; 2]>,
}

#[derive(Serialize)]
struct InspectionJson<'a> {
    form: &'a str,
    well_formed: bool,
    fields: &'a [Field],
    #[serde(flatten)]
    forms: BTreeMap<&'a str, &'a str>,
    findings: Vec<FindingJson<'a>>,
}

/// One line, without its line feed. `file` is the name of the first part.
pub fn json(audited: &Audited, language: Language) -> String {
    let Audited { report, summary, .. } = audited;
    line(&ReportJson {
        file: summary.parts.first().map_or("", |part| &part.name),
        kind: report.kind.as_str(),
        verdict: report.verdict.as_str(),
        receipts: report.receipts,
        turnover_cents: report.turnover_cents,
        findings: findings(&report.findings, language),
        rules: summary.rules.as_str(),
        summary,
    })
}

/// One line, without its line feed.
pub fn inspection_json(inspection: &Inspection, language: Language) -> String {
    line(&InspectionJson {
        form: inspection.form.as_str(),
        well_formed: inspection.receipt.is_some(),
        fields: &inspection.fields,
        forms: inspection.forms.iter().map(|form| (form.name, form.value.as_str())).collect(),
        findings: findings(&inspection.findings, language),
    })
}

fn findings(findings: &[Finding], language: Language) -> Vec<FindingJson<'_>> {
    let converted = findings.iter().map(|finding| FindingJson {
        code: finding.code,
        severity: finding.severity.as_str(),
        receipt: finding.receipt,
        count: finding.count,
        rule: finding.rule,
        message: finding.message(language),
        advice: finding.advice(language),
        incomplete: finding.incomplete,
        receipt_id: finding.receipt_id.as_deref(),
        last_receipt: finding.last_receipt,
        positions: finding.positions.iter().map(|run| [*run.start(), *run.end()]).collect(),
    });
    converted.collect()
}

/// JSON lets some control characters stand, which a terminal would obey or a reader split lines at.
fn line(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).unwrap_or_default();
    let escaped = |c: char| match c {
        '\u{7f}'..='\u{9f}' | '\u{2028}' | '\u{2029}' => format!("\\u{:04x}", u32::from(c)),
        _ => c.into(),
    };
    if json.is_ascii() { json } else { json.chars().map(escaped).collect() }
}
