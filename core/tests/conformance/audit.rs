//! The audits of both standards.

use serde_json::{Value, json};
use tillseal_core::report::{Finding, Severity};
use tillseal_core::rksv::Rules;
use tillseal_core::verify::{Audit, AuditOptions, Keys};

use crate::Outcome;
use crate::json::{base64, list, text};

/// Gives the members that `expect` asks about.
pub(crate) fn run(input: &Value, expect: &Value) -> Outcome {
    let mut keys = Keys::new();
    if let Some(container) = input["keys"].as_str() {
        keys.add_container(container.as_bytes())?;
    }
    list(&input["certificates"]).iter().try_for_each(|der| keys.add_certificates(&base64(der)))?;
    let mut options = AuditOptions::default();
    options.rules = if input["rules"] == "bmf" { Rules::Bmf } else { Rules::Law };
    let mut audit = Audit::new(&keys, options)?;
    for (index, part) in list(&input["parts"]).iter().enumerate() {
        audit.push(text(part).as_bytes())?;
        audit.end_part(&format!("part {index}"))?;
    }
    let audited = audit.finish()?;
    let report = audited.report();
    let of = |severity| report.findings.iter().filter(move |finding| finding.severity == severity);
    let place = |finding: &Finding| json!({"family": finding.family(), "receipt": finding.receipt});
    let mut found = json!({
        "verdict": report.verdict.as_str(),
        "receipts": report.receipts,
        "errors": of(Severity::Error).map(place).collect::<Value>(),
    });
    if expect.get("turnover_cents").is_some() {
        found["turnover_cents"] = report.turnover_cents.map(|cents| cents.to_string()).into();
    }
    if let Some(wanted) = expect.get("warnings") {
        let is_given = |wanted: &&Value| {
            of(Severity::Warning)
                .any(|f| place(f) == **wanted || json!({"family": f.family()}) == **wanted)
        };
        found["warnings"] = list(wanted).iter().filter(is_given).cloned().collect();
    }
    Ok(found)
}
