//! How an audit runs.

use super::{AuditState, Row, Rules, Scratch};
use crate::crypto::Workers;

/// How an audit runs. Start from `default()`, and set what you need.
#[derive(Default)]
#[non_exhaustive]
pub struct RksvOptions<'a> {
    /// Whose rules decide the verdict.
    pub rules: Rules,
    /// The present, in seconds since 1970. Without it no receipt counts as dated in the future.
    pub now: Option<i64>,
    /// The user vouches for the certificates inside the export.
    pub trust_export_certificates: bool,
    /// Where an earlier audit ended. The export must continue from there.
    pub state: Option<AuditState>,
    /// QR texts, OCR texts or JWS of printed receipts, each of which must be in the export.
    pub printed: Vec<String>,
    /// Threads for the work. The report does not depend on them.
    pub workers: Option<&'a dyn Workers>,
    /// Room for receipts that precede their certificate in the file. Without it they wait in memory.
    pub scratch: Option<Box<dyn Scratch + 'a>>,
    /// Called for each receipt, in order. [`Workers::run`] says on which thread.
    pub on_row: Option<RowHandler<'a>>,
}

pub(super) type RowHandler<'a> = Box<dyn FnMut(&Row) + Send + 'a>;
