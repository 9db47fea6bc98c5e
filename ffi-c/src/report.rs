//! What an audit gives.

use std::ffi::{c_char, c_int, c_void};

use tillseal_core::report::{Finding, InputKind, Severity, TextStyle, Verdict};
use tillseal_core::verify::{self, Audited};

use crate::boundary::{Arena, Result, args, language, produce_text};
use crate::values::{count, tillseal_int64, tillseal_wide, time_or_now};

/// Every check ran and none found an error. There may be warnings.
pub const TILLSEAL_VERDICT_VALID: c_int = 1;
/// At least one error.
pub const TILLSEAL_VERDICT_INVALID: c_int = 2;
/// No error, but a check could not run. The findings say what to supply.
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
}

impl tillseal_report {
    pub(crate) fn new(audited: Audited, needs_state: bool, arena: &mut Arena) -> Self {
        let report = audited.report();
        let state = audited.state().filter(|_| needs_state).map(|state| state.to_json());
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
