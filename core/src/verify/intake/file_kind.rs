//! What a file or a member has turned out to be.

use super::Form;
use super::other_files::Signs;

pub(crate) enum FileKind {
    Receipts(Form),
    Picture,
    /// It may be a workbook.
    Sheets {
        shows_receipts: bool,
    },
    /// A workbook that an audit wrote.
    Result,
    /// Another office document.
    Document,
    /// With whether it shows receipts as an export has them, and as they are printed.
    Other {
        stored: bool,
        printed: bool,
    },
    /// It is an archive, or cannot be read.
    Nothing,
}

impl FileKind {
    pub(super) fn other(signs: &Signs) -> Self {
        Self::Other { stored: signs.stored_receipt, printed: signs.printed_receipt }
    }
}
