//! Whether an audit has seen every receipt of its input.

use super::Audited;
use crate::report::{Finding, Severity};

impl Audited {
    /// The first finding by which the input has receipts, or may have, that were not counted. The
    /// register's last receipt may be among them, so no register can go on from such an input.
    pub fn left_out(&self) -> Option<&Finding> {
        self.report.findings.iter().find(|finding| match finding.code {
            "format.json" => finding.severity == Severity::Error,
            "format.cut_short" | "format.trailing" | "format.unread" | "format.unread_member" => {
                true
            }
            "chain.printed_missing" | "chain.printed_unchecked" | "chain.rewritten" => true,
            "sequence.other_register" => true,
            _ => false,
        })
    }
}
