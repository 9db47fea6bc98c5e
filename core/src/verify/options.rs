//! How an audit runs.

use super::{Found, Keys, PictureError, Row, messages as says};
use crate::crypto::Workers;
use crate::report::{Input, Phrase};
use crate::rksv::{AuditState, ChainValue, Rules, Scratch};
use crate::{Error, insika, rksv};

/// Finds the QR codes in a picture, of which it gets the path and the bytes.
pub type PictureReader<'a> = Box<dyn FnMut(&str, &[u8]) -> Result<Found, PictureError> + Send + 'a>;

type RowHandler<'a> = Box<dyn FnMut(Row<'_>) + Send + 'a>;
pub(super) type BytesHandler<'a> = Box<dyn FnMut(&[u8]) + Send + 'a>;

/// How an audit runs. Start from `default()`, and set what you need. INSIKA's XML is refused if an
/// option is set that is for the RKSV only.
#[derive(Default)]
#[non_exhaustive]
pub struct AuditOptions<'a> {
    /// The present, in seconds since 1970. Without it no receipt counts as dated in the future.
    pub now: Option<i64>,
    /// The user vouches for the certificates inside the export.
    pub trust_export_certificates: bool,
    /// Threads for the work. The report does not depend on them.
    pub workers: Option<&'a dyn Workers>,
    /// Room for what must wait, such as a stream that comes before its turn. Without it that waits in
    /// memory, and a stream of more than 32 MiB is checked in the place where it comes.
    pub scratch: Option<Box<dyn Scratch + 'a>>,
    /// Without it a picture counts as not read.
    pub pictures: Option<PictureReader<'a>>,
    /// Only one file will come. A stream then waits for no other, and is refused as soon as it shows
    /// that it holds no receipts.
    pub single_file: bool,
    /// Further files for the report to list, such as the saved state.
    pub inputs: Vec<Input>,
    /// Called for each receipt, in the order of the chain. [`Workers::run`] says on which thread.
    pub on_row: Option<RowHandler<'a>>,
    /// Hears how many bytes of the files are done. It ends at the sum of their sizes.
    pub on_progress: Option<Box<dyn FnMut(u64) + Send + 'a>>,
    /// Gets, in chunks, each file of records that a journal wrote beside its export.
    pub on_records: Option<BytesHandler<'a>>,
    /// RKSV only, unless it is the default: whose rules decide the verdict.
    pub rules: Rules,
    /// RKSV only: where an earlier audit ended. The export must continue from there.
    pub state: Option<AuditState>,
    /// RKSV only: the caller will save [`Audited::state`](super::Audited::state).
    pub needs_state: bool,
    /// RKSV only: QR texts, OCR texts or JWS of printed receipts, each of which must be in the export.
    pub printed: Vec<String>,
    /// The start receipts of other registers in the same closed system, with their ids.
    pub(crate) sisters: Vec<(ChainValue, String)>,
}

impl<'a> AuditOptions<'a> {
    pub(super) fn rksv(self, keys: &Keys) -> Result<rksv::Audit<'a>, Error> {
        let Self {
            now, trust_export_certificates, workers, scratch, rules, state, printed, ..
        } = self;
        let mut options = rksv::RksvOptions {
            rules,
            now,
            trust_export_certificates,
            state,
            printed,
            workers,
            scratch,
            on_row: None,
        };
        if let Some(mut on_row) = self.on_row {
            options.on_row = Some(Box::new(move |row| on_row(Row::Rksv(row))));
        }
        let mut audit = rksv::Audit::new(keys, options)?;
        audit.set_sisters(self.sisters);
        Ok(audit)
    }

    pub(super) fn insika(self, keys: &Keys) -> Result<insika::audit::Audit<'a>, Error> {
        self.check_for_insika(keys)?;
        let Self { now, trust_export_certificates, workers, .. } = self;
        let mut options =
            insika::audit::InsikaOptions { now, trust_export_certificates, workers, on_row: None };
        if let Some(mut on_row) = self.on_row {
            options.on_row = Some(Box::new(move |row| on_row(Row::Insika(row))));
        }
        Ok(insika::audit::Audit::new(keys.certificates(), options))
    }

    pub(super) fn check_for_insika(&self, keys: &Keys) -> Result<(), Error> {
        let options: [(bool, Phrase); 4] = [
            (self.rules != Rules::Law, says::RULES),
            (self.state.is_some() || self.needs_state, says::STATE),
            (!self.printed.is_empty(), says::PRINTED),
            (keys.has_revocation_lists(), says::REVOCATION_LISTS),
        ];
        match options.into_iter().find(|(is_set, _)| *is_set) {
            Some((_, option)) => Err(says::OPTION.issue().words("option", option).into()),
            None => Ok(()),
        }
    }
}
