//! What an audit gives.

use std::ffi::{c_char, c_int, c_void};

use tillseal_core::report::{
    Affected, Finding, Input, InputKind, Place, Severity, TextStyle, Verdict,
};
use tillseal_core::rksv::KeyUse;
use tillseal_core::verify::{self, Audited};

use crate::boundary::{Arena, Result, args, language, produce_text};
use crate::values::{count, tillseal_int64, tillseal_wide, time_or_now};

/// Every check ran and none found an error. There may be warnings.
pub const TILLSEAL_VERDICT_VALID: c_int = 1;
/// At least one error.
pub const TILLSEAL_VERDICT_INVALID: c_int = 2;
/// No error, but something is unproven or was not read. The findings say what to supply.
pub const TILLSEAL_VERDICT_INCOMPLETE: c_int = 3;

/// A breach that harms the proof.
pub const TILLSEAL_SEVERITY_ERROR: c_int = 1;
/// A departure whose meaning is clear, a duty that may have been missed, or a check that did not run.
pub const TILLSEAL_SEVERITY_WARNING: c_int = 2;
/// For information.
pub const TILLSEAL_SEVERITY_NOTE: c_int = 3;

/// An RKSV export (DEP).
pub const TILLSEAL_INPUT_RKSV_EXPORT: c_int = 1;
/// Loose RKSV receipts, each checked on its own.
pub const TILLSEAL_INPUT_RKSV_CODES: c_int = 2;
/// An INSIKA export or message.
pub const TILLSEAL_INPUT_INSIKA: c_int = 3;

/// The verdict, a summary and the findings, as plain text.
pub const TILLSEAL_RENDER_TEXT: c_int = 1;
/// The line that the command prints with --json.
pub const TILLSEAL_RENDER_JSON: c_int = 2;
/// A page that needs no other file.
pub const TILLSEAL_RENDER_HTML: c_int = 3;

const VERDICTS: &[(c_int, Verdict)] = &[
    (TILLSEAL_VERDICT_VALID, Verdict::Valid),
    (TILLSEAL_VERDICT_INVALID, Verdict::Invalid),
    (TILLSEAL_VERDICT_INCOMPLETE, Verdict::Incomplete),
];
const SEVERITIES: &[(c_int, Severity)] = &[
    (TILLSEAL_SEVERITY_ERROR, Severity::Error),
    (TILLSEAL_SEVERITY_WARNING, Severity::Warning),
    (TILLSEAL_SEVERITY_NOTE, Severity::Note),
];
const INPUTS: &[(c_int, InputKind)] = &[
    (TILLSEAL_INPUT_RKSV_EXPORT, InputKind::RksvExport),
    (TILLSEAL_INPUT_RKSV_CODES, InputKind::RksvCodes),
    (TILLSEAL_INPUT_INSIKA, InputKind::Insika),
];

/// A receipt that a finding concerns. Beyond 5,000 receipts of one finding, it is a run of them.
#[repr(C)]
pub struct tillseal_affected {
    /// Its position in the input, from 1.
    pub receipt: tillseal_int64,
    /// Its own number, or NULL.
    pub receipt_id: *const c_char,
    /// See "Text".
    pub receipt_id_size: usize,
    /// The time on it, or NULL.
    pub time: *const c_char,
    /// How many receipts from this one to `last` are concerned.
    pub count: tillseal_int64,
    /// The last of a run, with a `count` of 0. Otherwise NULL.
    pub last: *const tillseal_affected,
}

impl tillseal_affected {
    fn new(affected: &Affected, arena: &mut Arena) -> Self {
        let last = affected.last.as_ref().map(|last| Self::at(last, arena));
        Self {
            count: count(affected.count),
            last: last.map_or(std::ptr::null(), |last| arena.one(last)),
            ..Self::at(&affected.first, arena)
        }
    }

    fn at(place: &Place, arena: &mut Arena) -> Self {
        Self {
            receipt: count(place.position),
            receipt_id: arena.optional_text(place.receipt_id.as_ref()),
            receipt_id_size: place.receipt_id.as_ref().map_or(0, String::len),
            time: arena.optional_text(place.time()),
            count: 0,
            last: std::ptr::null(),
        }
    }
}

/// A file or a member of an archive that an audit was given.
#[repr(C)]
pub struct tillseal_input {
    /// Its name. A member's follows its archive's, as in "2024.zip/dep.json".
    pub path: *const c_char,
    /// Its SHA-256 digest in hexadecimal, or NULL if it could not be read to its end.
    pub sha256: *const c_char,
    /// "export", "keys", "printed", "other", or "unreadable" if it may hold receipts and was not read.
    pub used_as: *const c_char,
    /// What there is to say about it, or NULL.
    pub note: *const c_char,
}

impl tillseal_input {
    fn new(input: &Input, arena: &mut Arena) -> Self {
        Self {
            path: arena.text(&input.path),
            sha256: arena.optional_text(input.sha256_hex()),
            used_as: arena.text(input.used_as.as_str()),
            note: arena.optional_text(input.note(language())),
        }
    }
}

/// A key with which RKSV signatures were checked, to compare with what is registered.
#[repr(C)]
pub struct tillseal_key_use {
    /// The serial or key id on its receipts.
    pub serial: *const c_char,
    /// SHA-256 of its certificate, or of a bare key, in hexadecimal.
    pub fingerprint: *const c_char,
    /// The holder that its certificate names, or NULL.
    pub holder: *const c_char,
    /// Where it comes from: "user", "export", "issuer", "root", "unvouched" or "recovered".
    pub basis: *const c_char,
    /// The provider of the built-in root to which it leads, or NULL.
    pub provider: *const c_char,
    /// How many signatures were checked with it.
    pub receipts: tillseal_int64,
    /// Whether it counts as proof.
    pub vouched: c_int,
}

impl tillseal_key_use {
    fn new(key: &KeyUse, arena: &mut Arena) -> Self {
        Self {
            serial: arena.text(&key.serial),
            fingerprint: arena.text(&key.fingerprint),
            holder: arena.optional_text(key.holder.as_ref()),
            basis: arena.text(key.basis.as_str()),
            provider: arena.optional_text(key.provider),
            receipts: count(key.receipts),
            vouched: key.vouched.into(),
        }
    }
}

/// One fault or remark, however many receipts it concerns.
#[repr(C)]
pub struct tillseal_finding {
    /// The stable code, such as "chain.broken".
    pub code: *const c_char,
    /// What was found, what was expected, and the likely cause.
    pub message: *const c_char,
    /// What to do about it.
    pub advice: *const c_char,
    /// The rule that it cites.
    pub rule: *const c_char,
    /// The first receipt's own number, or NULL.
    pub receipt_id: *const c_char,
    /// See "Text".
    pub receipt_id_size: usize,
    /// The position in the input, from 1, of the first receipt concerned. 0 for the whole input.
    pub receipt: tillseal_int64,
    /// The same for the last.
    pub last_receipt: tillseal_int64,
    /// How often it occurs.
    pub count: tillseal_int64,
    /// A TILLSEAL_SEVERITY_ constant.
    pub severity: c_int,
    /// Whether it tells of a check that could not run.
    pub incomplete: c_int,
    /// Every receipt at which it occurs, in order.
    pub affected: *const *const tillseal_affected,
    /// How many entries those are.
    pub affected_count: usize,
}

impl tillseal_finding {
    fn new(finding: &Finding, arena: &mut Arena) -> Self {
        Self {
            code: arena.text(finding.code),
            message: arena.text(finding.message(language())),
            advice: arena.text(finding.advice(language())),
            rule: arena.text(finding.rule),
            receipt_id: arena.optional_text(finding.receipt_id.as_ref()),
            receipt_id_size: finding.receipt_id.as_ref().map_or(0, String::len),
            receipt: finding.receipt.map_or(0, count),
            last_receipt: finding.last_receipt.map_or(0, count),
            count: count(finding.count),
            severity: args::constant(SEVERITIES, finding.severity),
            incomplete: finding.incomplete.into(),
            affected: arena.list(&finding.affected, tillseal_affected::new),
            affected_count: finding.affected.len(),
        }
    }
}

/// The verdict on one input, with all that was found.
#[repr(C)]
pub struct tillseal_report {
    /// The library's own.
    pub internal: *const c_void,
    /// A TILLSEAL_VERDICT_ constant.
    pub verdict: c_int,
    /// A TILLSEAL_INPUT_ constant.
    pub kind: c_int,
    /// Those about the whole input first, then by the position of their first receipt.
    pub findings: *const *const tillseal_finding,
    /// How many those are.
    pub finding_count: usize,
    /// How many receipts were read.
    pub receipts: tillseal_int64,
    /// The RKSV turnover counter after the last receipt. NULL where it is not known.
    pub turnover_cents: *const tillseal_wide,
    /// With `needs_state`: a text to store for the audit of the export's next part. Otherwise NULL.
    pub state: *const c_char,
    /// Every file and member of an archive, with what it was used as.
    pub inputs: *const *const tillseal_input,
    /// How many those are.
    pub input_count: usize,
    /// RKSV: the keys that were used.
    pub keys: *const *const tillseal_key_use,
    /// How many those are.
    pub key_count: usize,
}

impl tillseal_report {
    pub(crate) fn new(audited: Audited, needs_state: bool, arena: &mut Arena) -> Self {
        let report = audited.report();
        let state = audited.state().filter(|_| needs_state).map(|state| state.to_json());
        let keys = match &audited {
            Audited::Rksv(audited) => &audited.summary.keys[..],
            _ => &[],
        };
        Self {
            verdict: args::constant(VERDICTS, report.verdict),
            kind: args::constant(INPUTS, report.kind),
            findings: arena.list(&report.findings, tillseal_finding::new),
            finding_count: report.findings.len(),
            receipts: count(report.receipts),
            turnover_cents: report
                .turnover_cents
                .map_or(std::ptr::null(), |cents| arena.one(cents.into())),
            state: arena.optional_text(state),
            inputs: arena.list(&report.inputs, tillseal_input::new),
            input_count: report.inputs.len(),
            keys: arena.list(keys, tillseal_key_use::new),
            key_count: keys.len(),
            internal: arena.one(audited).cast(),
        }
    }

    pub(crate) unsafe fn audited<'a>(report: *const Self) -> Result<&'a Audited> {
        args::reference(args::reference(report, "report")?.internal.cast(), "report.internal")
    }
}

/// The whole report, with its sums by month and the keys used. `format` is a TILLSEAL_RENDER_ constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_report_render(
    report: *const tillseal_report,
    format: c_int,
    text: *mut *mut c_char,
) -> c_int {
    produce_text(text, || {
        let audited = tillseal_report::audited(report)?;
        match format {
            TILLSEAL_RENDER_TEXT => {
                let mut style = TextStyle::default();
                style.language = language();
                Ok(audited.text(style))
            }
            TILLSEAL_RENDER_JSON => Ok(audited.json(language())),
            TILLSEAL_RENDER_HTML => {
                Ok(verify::html(std::slice::from_ref(audited), language(), Some(time_or_now(0))))
            }
            other => Err(args::unknown(other, "format")),
        }
    })
}
