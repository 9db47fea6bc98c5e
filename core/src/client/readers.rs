//! What the caller lends to read pictures, PDF files and nested archives.

use crate::rksv::Scratch;
use crate::verify::{Found, PictureError, PictureReader};

/// One page of a PDF. Start from `default()`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PdfPage {
    /// Its QR codes.
    pub found: Found,
    /// Its text, line by line.
    pub text: String,
    /// It is a scan or a photo, and is not blank.
    pub is_scan: bool,
}

/// Reads each page of a PDF. It gives None if there are more pages than the number that it gets.
pub type PdfReader<'a> =
    Box<dyn FnMut(&[u8], usize) -> Result<Option<Vec<PdfPage>>, PictureError> + Send + 'a>;

/// What the caller lends to read a file. Start from `default()`.
#[derive(Default)]
#[non_exhaustive]
pub struct Readers<'a> {
    /// Without it a picture counts as not read.
    pub pictures: Option<PictureReader<'a>>,
    /// Without it a PDF counts as not read if it is given as [`Role::Printed`](super::Role::Printed), and else is passed over.
    pub pdf: Option<PdfReader<'a>>,
    /// Room for an archive that lies in another. Without it that is held in memory.
    pub scratch: Option<Box<dyn Scratch + 'a>>,
}
