//! A finding on its way to another process of the same release.

use core::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{Affected, Finding, Kind, Severity, Text};

/// What a finding has from its [`Kind`] is looked up again.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredFinding {
    /// The standards share some codes, so the rule and the advice are needed to find the kind.
    kind: [String; 3],
    severity: Severity,
    incomplete: bool,
    receipt: Option<u64>,
    receipt_id: Option<String>,
    last_receipt: Option<u64>,
    count: u64,
    positions: Vec<RangeInclusive<u64>>,
    affected: Vec<Affected>,
    message: Text,
}

impl StoredFinding {
    pub(crate) fn of(finding: Finding) -> Self {
        Self {
            kind: [finding.code, finding.rule, finding.advice.0].map(String::from),
            severity: finding.severity,
            incomplete: finding.incomplete,
            receipt: finding.receipt,
            receipt_id: finding.receipt_id,
            last_receipt: finding.last_receipt,
            count: finding.count,
            positions: finding.positions,
            affected: finding.affected,
            message: finding.message,
        }
    }

    /// None unless its kind is among `kinds`.
    pub(crate) fn restore(self, kinds: &[&'static Kind]) -> Option<Finding> {
        let kind = kinds.iter().find(|kind| self.kind == [kind.code, kind.rule, kind.advice.0])?;
        Some(Finding {
            code: kind.code,
            severity: self.severity,
            incomplete: self.incomplete,
            receipt: self.receipt,
            receipt_id: self.receipt_id,
            last_receipt: self.last_receipt,
            count: self.count,
            positions: self.positions,
            affected: self.affected,
            rule: kind.rule,
            message: self.message,
            advice: kind.advice,
            hint: None,
        })
    }
}
