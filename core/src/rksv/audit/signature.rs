//! What a receipt's signature shows (RKSV Anlage Z 6, 13).

use super::SignatureStatus;
use super::keyring::Keyring;
use super::parsed_receipt::ParsedReceipt;
use crate::report::{Issue, Official};
use crate::rksv::messages::signing as says;
use crate::rksv::scan::signature_issue;

pub(super) struct Judgement {
    pub status: SignatureStatus,
    /// A known key signed these values, even if in the wrong way.
    pub genuine: bool,
    pub issue: Option<Issue>,
}

pub(super) fn judge(receipt: &ParsedReceipt, keyring: &Keyring) -> Judgement {
    let judged = |status, genuine, issue| Judgement { status, genuine, issue };
    let ParsedReceipt { scan, verified, mistake, .. } = receipt;
    let bytes = match scan.signature.as_deref() {
        None => return judged(SignatureStatus::NotChecked, false, None),
        Some(_) if scan.is_outage() => return judged(SignatureStatus::Unsigned, false, None),
        Some(bytes) => bytes,
    };
    if bytes.len() != 64 {
        let mut issue = signature_issue(bytes);
        if *verified && receipt.signed.is_some_and(|(_, signature)| bytes.starts_with(&signature)) {
            issue = issue.and(says::EXTRA_BYTES).officially(Official::Passes);
        }
        return judged(SignatureStatus::Bad, *verified, Some(issue));
    }
    if *verified {
        return judged(SignatureStatus::Good, true, None);
    }
    let named = receipt.binding.as_ref().and_then(|binding| Some((binding.key?, &binding.serial)));
    let Some((key, serial)) = named.filter(|_| receipt.signed.is_some()) else {
        return judged(SignatureStatus::NotChecked, false, None);
    };
    let issue = mistake.map_or_else(|| keyring.invalid(key), |mistake| mistake.issue(keyring));
    judged(SignatureStatus::Bad, mistake.is_some(), Some(issue.quote("serial", serial)))
}
