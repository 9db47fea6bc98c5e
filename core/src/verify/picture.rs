//! Pictures of receipts. The core tells them from other files, and its caller finds their codes.

use super::messages as says;
use crate::Error;
use crate::report::Issue;
use crate::rksv::receipt_list::of_qr_code;

/// The QR codes in a picture.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Found {
    /// The text of each code that was read, whether it is a receipt or not.
    pub codes: Vec<String>,
    /// How many more were seen, but could not be read.
    pub unread: usize,
}

/// Why a picture was not searched.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureError {
    /// It is damaged, or its format is not supported, for this reason.
    Undecodable(String),
    /// It has more than 128 megapixels.
    TooManyPixels,
}

/// Whether a file that begins with these bytes, twelve or more, is a picture.
pub fn is_picture(head: &[u8]) -> bool {
    matches!(
        head,
        [0x89, b'P', b'N', b'G', ..]
            | [0xff, 0xd8, 0xff, ..]
            | [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..]
            | [b'I', b'I', 42, 0, ..]
            | [b'M', b'M', 0, 42, ..]
            | [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..]
            | [0, 0, _, _, b'f', b't', b'y', b'p', ..]
            | [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..]
    )
}

/// A receipt's text, and what is wrong with the QR code that held it.
pub(super) type Code = (String, Option<Issue>);

impl Found {
    pub(super) fn receipts(&self) -> Vec<Code> {
        self.codes.iter().filter_map(|text| of_qr_code(text)).collect()
    }

    /// Why the picture does not give all of its receipts, or gives none.
    pub(crate) fn shortfall(&self) -> Option<Error> {
        let issue = says::PICTURE.issue();
        let issue = match self.codes.first() {
            _ if self.unread > 0 => issue
                .and(says::CODES_UNREAD)
                .show("unread", self.unread)
                .show("seen", self.unread.saturating_add(self.codes.len())),
            _ if !self.receipts().is_empty() => return None,
            Some(other) => issue.and(says::OTHER_CODE).quote("text", other),
            None => issue.and(says::NO_CODE),
        };
        Some(issue.into())
    }
}

impl PictureError {
    /// As an error about this file, whose format may say more than the decoder does.
    pub(crate) fn about(self, file: &[u8]) -> Error {
        let brands = [b"heic", b"heix", b"hevc", b"heim", b"heis", b"mif1", b"msf1", b"avif"];
        let is_heic = file.get(4..8) == Some(b"ftyp")
            && brands.iter().any(|brand| file.get(8..12) == Some(&brand[..]));
        match self {
            Self::Undecodable(_) if is_heic => says::PICTURE.issue().and(says::IS_HEIC).into(),
            _ => self.into(),
        }
    }
}

impl From<PictureError> for Error {
    fn from(error: PictureError) -> Self {
        match error {
            PictureError::Undecodable(reason) => {
                let reason = reason.trim_end_matches(['.', '\n']);
                says::PICTURE.issue().and(says::UNDECODABLE).show("reason", says::plain(reason))
            }
            PictureError::TooManyPixels => says::limit(128, says::PIXELS),
        }
        .into()
    }
}
