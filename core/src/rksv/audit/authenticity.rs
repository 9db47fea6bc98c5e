//! A receipt's format, key and signature, and whether its values can be believed.
//!
//! A receipt with an error here may have been changed after signing. Once the same error proves to
//! be a habit of the register it casts no more doubt, so that a habit hides no other fault.

use std::collections::HashMap;

use super::binding::{Binding, KeyIndex};
use super::confidence::Confidence;
use super::keyring::Keyring;
use super::parsed_receipt::ParsedReceipt;
use super::{SignatureStatus, loose_receipts, signature};
use crate::report::{At, Collector, Issue, Official};
use crate::rksv::messages::{format, signing};
use crate::rksv::{ChainValue, Form};

/// How often a faulty receipt must be followed by its true successor before the fault is a habit.
const HABIT: u32 = 3;

/// An error of format or signature, and the key that the receipt names.
type Fault = (&'static str, Option<KeyIndex>);

pub(super) struct Assessment {
    pub status: SignatureStatus,
    pub fault: Option<Fault>,
    pub confidence: Confidence,
    /// It was made during an outage, even if its marker is misspelt.
    pub unsigned: bool,
}

#[derive(Default)]
pub(super) struct Authenticity {
    habits: HashMap<Fault, u32>,
    last_fault: Option<Fault>,
}

impl Authenticity {
    /// `previous` is the hash of the receipt before.
    pub(super) fn check(
        &mut self,
        (receipt, at): (&ParsedReceipt, &At),
        previous: Option<ChainValue>,
        is_loose: bool,
        keyring: &mut Keyring,
        findings: &mut Collector,
    ) -> Assessment {
        let ParsedReceipt { scan, binding, .. } = receipt;
        let judgement = signature::judge(receipt, keyring);
        let genuine = judgement.genuine;
        let key = binding.as_ref().and_then(|binding| binding.key);
        let mut fault = None;
        for issue in &scan.issues {
            let issue = explain(issue.clone(), receipt, previous, is_loose, keyring);
            // One change to an unverified text can garble several fields.
            if !findings.is_error(&issue) || fault.is_none() || genuine {
                fault = fault.or(findings.is_error(&issue).then_some((issue.kind.code, key)));
                findings.add(issue, at);
            }
        }
        let misspelt_outage =
            judgement.issue.as_ref().is_some_and(|issue| issue.is(&signing::OUTAGE_TEXT));
        let unsigned = scan.is_outage() || misspelt_outage;
        if let Some(issue) = judgement.issue {
            let is_own_fault = |format_fault| match genuine {
                true => !issue.has(signing::SIGNED_PADDED),
                false => self.is_habit(format_fault),
            };
            if fault.is_none_or(is_own_fault) {
                fault = findings.is_error(&issue).then_some((issue.kind.code, key)).or(fault);
                findings.add(issue, at);
            }
        }
        match binding.as_deref() {
            Some(Binding { keyless: Some(_), .. }) if unsigned && is_loose => {}
            Some(Binding { keyless: Some(slot), .. }) if unsigned => {
                keyring.put_off_unsigned(*slot, at)
            }
            Some(Binding { keyless: Some(slot), key: None, .. }) => {
                findings.announce(&signing::KEY_MISSING.issue());
                keyring.put_off(*slot, receipt, fault.is_some(), at);
                // The error comes at the end, when it may be known which of them is false.
                fault = fault.or(receipt.disputed.then_some((signing::NO_COMMON_KEY.code, None)));
            }
            Some(binding) => {
                // In an export its certificate may still come.
                if is_loose && binding.keyless.is_some() {
                    findings.announce(&signing::KEY_MISSING.issue());
                }
                binding.issues.iter().for_each(|issue| findings.add(issue.clone(), at));
                if unsigned {
                    keyring.mention(binding);
                } else if receipt.signed.is_some()
                    && let Some(note) = keyring.count(binding, genuine, scan.fields.time, at)
                {
                    findings.add(note, at);
                }
            }
            None => {}
        }
        let fresh_fault = fault.is_some_and(|fault| !self.is_habit(fault));
        let confidence = match judgement.status {
            SignatureStatus::Good => Confidence::Proven,
            _ if !fresh_fault => Confidence::Unproven,
            _ if genuine => Confidence::Doubtful,
            _ => Confidence::Suspect,
        };
        Assessment { status: judgement.status, fault, confidence, unsigned }
    }

    /// A receipt that is chained to the one before shows that the register wrote that one so.
    pub(super) fn learn(&mut self, assessment: &Assessment, follows_the_last: bool) {
        if let Some(fault) = self.last_fault.filter(|_| follows_the_last) {
            *self.habits.entry(fault).or_default() += 1;
        }
        self.last_fault = assessment.fault;
    }

    fn is_habit(&self, fault: Fault) -> bool {
        self.habits.get(&fault).is_some_and(|count| *count >= HABIT)
    }
}

/// Adds what only the audit knows to a fault of format.
fn explain(
    mut issue: Issue,
    receipt: &ParsedReceipt,
    previous: Option<ChainValue>,
    is_loose: bool,
    keyring: &Keyring,
) -> Issue {
    let (scan, fields) = (&receipt.scan, &receipt.scan.fields);
    let is_open = fields.algorithm.is_none_or(|id| !id.is_closed());
    let in_blank_chain =
        fields.chain_has_blanks && (issue.is(&format::CHAIN) || issue.is(&format::CONTROL));
    // The ministry's verifier trims every chain value but that of an open system's start receipt.
    if in_blank_chain && is_open && previous.is_none() {
        issue = issue.officially(Official::Fails);
    }
    if issue.is(&format::HEADER) && receipt.verified {
        issue.and(format::HEADER_ONLY_EXPORTED).about("header")
    } else if issue.is(&format::HEADER) && !scan.is_outage() {
        issue.officially(Official::Fails).about("header")
    } else if issue.is(&format::HEADER) {
        issue.about("header")
    } else if issue.is(&format::SERIAL) {
        keyring.explain_serial(issue, fields.odd_serial.as_deref().unwrap_or_default())
    } else if issue.is(&format::CHAIN) && is_loose {
        // Unreadable base32 leaves the signed text itself in doubt.
        if scan.form == Form::Ocr { issue } else { loose_receipts::soften(issue) }
    } else if issue.is(&format::CHAIN) {
        match previous.or(fields.register_id.as_ref().map(ChainValue::start)) {
            Some(expected) => issue.and(format::SHOULD_READ).show("expected", expected),
            None => issue,
        }
    } else {
        issue
    }
}
