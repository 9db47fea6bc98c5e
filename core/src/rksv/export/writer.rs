//! Writes an export piece by piece.

use alloc::format;
use alloc::string::String;

use super::{CERTIFICATE, GROUPS, ISSUERS, RECEIPTS, certificate_json, issuers_json};
use crate::codec::members;
use crate::crypto::Certificate;
use crate::rksv::Receipt;

/// Writes an export of any size. Each call returns the next piece of the file.
#[derive(Debug, Default)]
pub struct ExportWriter {
    in_group: bool,
    group_has_receipts: bool,
}

impl ExportWriter {
    /// A writer at the start of the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Begins the group of a certificate.
    #[must_use]
    pub fn begin_group(
        &mut self,
        certificate: Option<&Certificate>,
        issuers: &[Certificate],
    ) -> String {
        let before = if self.in_group { "\n  ]\n}, ".into() } else { opening() };
        *self = Self { in_group: true, group_has_receipts: false };
        format!(
            "{before}{{\n  \"{CERTIFICATE}\": {},\n  \"{ISSUERS}\": {},\n  \"{RECEIPTS}\": [",
            certificate_json(certificate),
            issuers_json(issuers),
        )
    }

    /// Adds a receipt. If no group was begun, it begins one without a certificate.
    #[must_use]
    pub fn add(&mut self, receipt: &Receipt) -> String {
        self.add_jws(&receipt.to_jws())
    }

    /// Like [`Self::add`], for a stored JWS, which is not checked.
    #[must_use]
    pub fn add_jws(&mut self, jws: &str) -> String {
        let before = match (self.in_group, self.group_has_receipts) {
            (false, _) => self.begin_group(None, &[]),
            (true, true) => ",".into(),
            (true, false) => String::new(),
        };
        self.group_has_receipts = true;
        format!("{before}\n    {}", members::string(jws))
    }

    /// Ends the file.
    #[must_use]
    pub fn finish(self) -> String {
        if self.in_group { "\n  ]\n}]}\n".into() } else { opening() + "]}\n" }
    }
}

fn opening() -> String {
    format!("{{\"{GROUPS}\": [")
}
