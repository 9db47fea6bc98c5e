//! The report for programs. `docs/command.md` describes the members.

use serde::Serialize;

use crate::report::wording::is_hidden;
use crate::report::{Finding, Input, Language, Part, Place, Report};

#[derive(Serialize)]
struct ReportJson<'a, S> {
    file: &'a str,
    kind: &'a str,
    verdict: &'a str,
    receipts: u64,
    turnover_cents: Option<i128>,
    findings: Vec<FindingJson<'a>>,
    inputs: Vec<InputJson<'a>>,
    rules: &'a str,
    summary: &'a S,
}

#[derive(Serialize)]
pub(crate) struct FindingJson<'a> {
    code: &'a str,
    severity: &'a str,
    receipt: Option<u64>,
    count: u64,
    rule: &'a str,
    message: &'a str,
    advice: String,
    incomplete: bool,
    receipt_id: Option<&'a str>,
    last_receipt: Option<u64>,
    positions: Vec<[u64; 2]>,
    affected: Vec<AffectedJson<'a>>,
}

#[derive(Serialize)]
pub(crate) struct InputJson<'a> {
    path: &'a str,
    sha256: Option<String>,
    used_as: &'a str,
    note: Option<&'a str>,
}

#[derive(Serialize)]
struct AffectedJson<'a> {
    #[serde(flatten)]
    first: PlaceJson<'a>,
    count: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    last: Option<PlaceJson<'a>>,
}

#[derive(Serialize)]
struct PlaceJson<'a> {
    receipt: u64,
    receipt_id: Option<&'a str>,
    time: Option<String>,
}

fn place(place: &Place) -> PlaceJson<'_> {
    PlaceJson {
        receipt: place.position,
        receipt_id: place.receipt_id.as_deref(),
        time: place.time(),
    }
}

/// One line, without its line feed. `file` is the name of the first part.
pub(crate) fn json(
    report: &Report,
    parts: &[Part],
    rules: &str,
    summary: &impl Serialize,
    language: Language,
) -> String {
    line(&ReportJson {
        file: parts.first().map_or("", |part| &part.name),
        kind: report.kind.as_str(),
        verdict: report.verdict.as_str(),
        receipts: report.receipts,
        turnover_cents: report.turnover_cents,
        findings: findings(&report.findings, language),
        inputs: inputs(&report.inputs, language),
        rules,
        summary,
    })
}

pub(crate) fn inputs(inputs: &[Input], language: Language) -> Vec<InputJson<'_>> {
    let converted = inputs.iter().map(|input| InputJson {
        path: &input.path,
        sha256: input.sha256_hex(),
        used_as: input.used_as.as_str(),
        note: input.note(language),
    });
    converted.collect()
}

pub(crate) fn findings(findings: &[Finding], language: Language) -> Vec<FindingJson<'_>> {
    let converted = findings.iter().map(|finding| FindingJson {
        code: finding.code,
        severity: finding.severity.as_str(),
        receipt: finding.receipt,
        count: finding.count,
        rule: finding.rule,
        message: finding.message(language),
        advice: finding.advice_with_hint(language),
        incomplete: finding.incomplete,
        receipt_id: finding.receipt_id.as_deref(),
        last_receipt: finding.last_receipt,
        positions: finding.positions.iter().map(|run| [*run.start(), *run.end()]).collect(),
        affected: Vec::from_iter(finding.affected.iter().map(|entry| AffectedJson {
            first: place(&entry.first),
            count: entry.count,
            last: entry.last.as_ref().map(place),
        })),
    });
    converted.collect()
}

/// JSON lets characters stand that a terminal would obey, or a reader split lines at.
#[doc(hidden)]
pub fn line(value: &impl Serialize) -> String {
    let mut out = String::new();
    for c in serde_json::to_string(value).unwrap_or_default().chars() {
        if is_hidden(c) {
            out.extend(c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
        } else {
            out.push(c);
        }
    }
    out
}
