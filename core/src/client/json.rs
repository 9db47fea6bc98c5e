//! A client's audit for programs. `docs/audit.md` describes the members.

use serde::Serialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::{ClientAudit, PrintedCounts, Register, UnknownRegister};
use crate::report::Language;
use crate::report::render::json::{self, FindingJson, InputJson};
use crate::review::Indicator;

#[derive(Serialize)]
struct ClientJson<'a> {
    verdict: &'a str,
    name: &'a str,
    from: Option<String>,
    to: Option<String>,
    inputs: Vec<InputJson<'a>>,
    registers: Vec<RegisterJson<'a>>,
    findings: Vec<FindingJson<'a>>,
    indicators: Vec<Value>,
    printed: PrintedJson<'a>,
    unknown_registers: Vec<&'a str>,
}

#[derive(Serialize)]
struct RegisterJson<'a> {
    register_id: &'a str,
    name: &'a str,
    kind: &'a str,
    verdict: &'a str,
    receipts: u64,
    turnover_cents: Option<i128>,
    findings: Vec<FindingJson<'a>>,
    indicators: Vec<Value>,
    summary: Option<&'a RawValue>,
}

#[derive(Serialize)]
struct PrintedJson<'a> {
    #[serde(flatten)]
    counts: PrintedCounts,
    unknown_registers: &'a [UnknownRegister],
}

impl ClientAudit {
    /// One line of JSON, without its line feed.
    pub fn json(&self, language: Language) -> String {
        let worded = |all: &[Indicator]| all.iter().map(|one| one.json(language)).collect();
        let registers = self.registers.iter().enumerate().map(|(index, register)| {
            let Register { id, name, report, summary, .. } = register;
            RegisterJson {
                register_id: id,
                name,
                kind: report.kind.as_str(),
                verdict: report.verdict.as_str(),
                receipts: report.receipts,
                turnover_cents: report.turnover_cents,
                findings: json::findings(&report.findings, language),
                indicators: worded(self.review.indicators(index)),
                summary: serde_json::from_str(summary).ok(),
            }
        });
        json::line(&ClientJson {
            verdict: self.verdict.as_str(),
            name: &self.name,
            from: self.settings.from.map(|day| day.to_string()),
            to: self.settings.to.map(|day| day.to_string()),
            inputs: json::inputs(&self.inputs, language),
            registers: registers.collect(),
            findings: json::findings(&self.findings, language),
            indicators: worded(self.review.client_indicators()),
            printed: PrintedJson {
                counts: self.printed,
                unknown_registers: &self.unknown_registers,
            },
            unknown_registers: self.unknown_registers.iter().map(|it| it.id.as_str()).collect(),
        })
    }
}
