//! One receipt, checked without the readers of files, which a browser then need not load.

use super::picture::Code;
use super::{AuditOptions, Audited, Keys};
use crate::Error;
use crate::rksv::messages::input::SEVERAL;
use crate::rksv::receipt_list::{of_qr_code, read_codes};

/// Checks the one receipt in a text that was typed or pasted. Fails with `input.several` for an export
/// or a list, which [`Audit`](super::Audit) reads.
pub fn receipt(text: &str, keys: &Keys, options: AuditOptions<'_>) -> Result<Audited, Error> {
    if text.trim_start_matches('\u{feff}').trim_start().starts_with(['{', '<', '[']) {
        return Err(SEVERAL.issue().into());
    }
    let [code] = read_codes(text.as_bytes())?.try_into().map_err(|_| SEVERAL.issue())?;
    check((code, None), "", keys, options)
}

/// As [`receipt`], for the text of a QR code. Fails with `input.picture` if it is no receipt.
pub fn pictured_receipt(
    text: &str,
    keys: &Keys,
    options: AuditOptions<'_>,
) -> Result<Audited, Error> {
    use super::messages::{OTHER_CODE, PICTURE};
    let code = of_qr_code(text).ok_or_else(|| PICTURE.issue().and(OTHER_CODE).quote("text", text));
    check(code?, "", keys, options)
}

pub(super) fn check(
    code: Code,
    path: &str,
    keys: &Keys,
    mut options: AuditOptions<'_>,
) -> Result<Audited, Error> {
    let inputs = [core::mem::take(&mut options.inputs), keys.files().to_vec()].concat();
    let mut audit = options.rksv(keys)?;
    audit.take_codes(Vec::from([code]), path)?;
    let mut audited = audit.conclude()?;
    audited.report.inputs = inputs;
    Ok(audited.into())
}
