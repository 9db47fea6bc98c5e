//! What an audit gives.

use tillseal_bridge::audit;
use tillseal_bridge::report::*;
use tillseal_core::verify::Audited;

use crate::prelude::*;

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

constants! {
    Verdict { Valid: TILLSEAL_VERDICT_VALID, Invalid: TILLSEAL_VERDICT_INVALID, Incomplete: TILLSEAL_VERDICT_INCOMPLETE }
    Severity { Error: TILLSEAL_SEVERITY_ERROR, Warning: TILLSEAL_SEVERITY_WARNING, Note: TILLSEAL_SEVERITY_NOTE }
    InputKind { RksvExport: TILLSEAL_INPUT_RKSV_EXPORT, RksvCodes: TILLSEAL_INPUT_RKSV_CODES, Insika: TILLSEAL_INPUT_INSIKA }
}

/// A receipt, by what people and programs find it by.
#[repr(C)]
pub struct tillseal_place {
    /// Its position in the input, from 1.
    pub position: tillseal_int64,
    /// Its own number, or NULL.
    pub receipt_id: *const c_char,
    /// See "Text".
    pub receipt_id_size: usize,
    /// The time on it, or NULL.
    pub time: *const c_char,
}

/// A receipt that a finding concerns. Beyond 5,000 receipts of one finding, it is a run of them.
#[repr(C)]
pub struct tillseal_affected {
    /// The receipt, or the first of them.
    pub first: *const tillseal_place,
    /// The last of a run. Otherwise NULL.
    pub last: *const tillseal_place,
    /// How many receipts from `first` to `last` are concerned.
    pub count: tillseal_int64,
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
    /// The first hundred runs of positions at which it occurs.
    pub positions: *const tillseal_span,
    /// How many runs those are.
    pub position_count: usize,
    /// The part of the code before the dot.
    pub family: *const c_char,
}

mirror! {
    ReceiptPlace => tillseal_place { position, receipt_id / receipt_id_size, time }
    Affected => tillseal_affected { first, last, count }
    InputFile => tillseal_input { path, sha256, used_as, note }
    Finding => tillseal_finding {
        code, message, advice, rule, receipt_id / receipt_id_size, receipt, last_receipt, count, severity,
        incomplete, affected / affected_count, positions / position_count, family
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
    /// What the receipts add up to, and the keys that were used.
    pub summary: *const tillseal_summary,
}

impl tillseal_report {
    pub(crate) fn new(audited: Audited, arena: &mut Arena) -> Self {
        let Report { kind, verdict, receipts, turnover_cents, findings, summary, inputs } =
            (&audited).into();
        Self {
            verdict: arena.put(&verdict),
            kind: arena.put(&kind),
            findings: arena.put(&findings),
            finding_count: findings.len(),
            receipts,
            turnover_cents: arena.put(&turnover_cents),
            state: arena.optional_text(audited.state().map(|state| state.to_json())),
            inputs: arena.put(&inputs),
            input_count: inputs.len(),
            summary: arena.put(&summary),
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
            TILLSEAL_RENDER_TEXT => Ok(audit::text(audited, language(), None)),
            TILLSEAL_RENDER_JSON => Ok(audited.json(language())),
            TILLSEAL_RENDER_HTML => Ok(audit::html(audited, language(), time_or_now(0))),
            other => Err(out_of_range("format", other)),
        }
    })
}
