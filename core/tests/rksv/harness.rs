//! Short ways to run an audit and to state what it must find.

use tillseal_core::Error;
use tillseal_core::report::{Finding, Language, Severity, Verdict};
use tillseal_core::rksv::{Audit, Audited, Keys, RksvOptions, Rules};
use tillseal_testkit::Till;

/// 2026-01-01T00:00:00Z.
pub(crate) const NOW: i64 = 1_767_225_600;

/// A year on, when every reference case but the one dated 2047 is in the past.
const LATER: i64 = NOW + 365 * 86_400;

pub(crate) fn keys(container: impl AsRef<[u8]>) -> Keys {
    let mut keys = Keys::new();
    keys.add_container(container.as_ref()).unwrap();
    keys
}

pub(crate) fn try_audit(
    parts: &[impl AsRef<[u8]>],
    keys: &Keys,
    set: impl FnOnce(&mut RksvOptions<'_>),
) -> Result<Audited, Error> {
    let mut options = RksvOptions::default();
    options.now = Some(NOW);
    set(&mut options);
    let mut audit = Audit::new(keys, options)?;
    for (index, part) in parts.iter().enumerate() {
        audit.push(part.as_ref())?;
        audit.end_part(&format!("part {index}"))?;
    }
    audit.finish()
}

pub(crate) fn audit_with(input: impl AsRef<[u8]>, keys: &Keys) -> Audited {
    try_audit(&[input], keys, |_| {}).unwrap()
}

pub(crate) fn audit(till: &Till) -> Audited {
    audit_with(till.export(), &keys(till.keys()))
}

pub(crate) fn as_ministry(input: impl AsRef<[u8]>, keys: &Keys) -> Verdict {
    try_audit(&[input], keys, |options| (options.rules, options.now) = (Rules::Bmf, Some(LATER)))
        .unwrap()
        .report
        .verdict
}

fn places(audited: &Audited, severity: Severity) -> Vec<(&'static str, u64)> {
    let chosen = audited.report.findings.iter().filter(|finding| finding.severity == severity);
    chosen.map(|finding| (finding.code, finding.receipt.unwrap_or(0))).collect()
}

/// The code and the position of each error. 0 stands for the whole file.
pub(crate) fn errors(audited: &Audited) -> Vec<(&'static str, u64)> {
    places(audited, Severity::Error)
}

pub(crate) fn warnings(audited: &Audited) -> Vec<(&'static str, u64)> {
    places(audited, Severity::Warning)
}

/// The one finding with this code, whose English message must hold all of `words`.
#[track_caller]
pub(crate) fn says<'a>(audited: &'a Audited, code: &str, words: &[&str]) -> &'a Finding {
    let findings = &audited.report.findings;
    let matching: Vec<&Finding> = findings.iter().filter(|finding| finding.code == code).collect();
    let [finding] = matching[..] else {
        let all =
            findings.iter().map(|one| (one.code, one.receipt, one.message(Language::English)));
        panic!("not one {code} in {:#?}", Vec::from_iter(all))
    };
    let message = finding.message(Language::English);
    for word in words {
        assert!(message.contains(word), "{word:?} is not in {message:?}");
    }
    finding
}

/// Like [`says`], and it must be the only error.
#[track_caller]
pub(crate) fn only_error<'a>(
    audited: &'a Audited,
    code: &str,
    position: u64,
    words: &[&str],
) -> &'a Finding {
    assert_eq!(errors(audited), [(code, position)]);
    assert_eq!(audited.report.verdict, Verdict::Invalid);
    says(audited, code, words)
}
