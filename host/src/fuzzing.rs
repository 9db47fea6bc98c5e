//! The readers that the public API reaches only through a socket or a file, for the targets in `fuzz/`.

use std::io::BufRead;

use tillseal_core::client::PdfPage;
use tillseal_core::rksv::PinRecord;
use tillseal_core::sicct::Pairing;
use tillseal_core::verify::PictureError;

use crate::OutputKind;
pub use crate::signer::service::fuzzing::{http_answer, service_answer};

/// The path and the body of a request to the emulated FinanzOnline.
pub fn http_request(stream: &mut impl BufRead) -> Option<(String, Vec<u8>)> {
    crate::finanzonline::server::read_request(stream).map(|(path, body)| (path, body.to_vec()))
}

/// None if it has more than `most` pages.
pub fn pdf(file: &[u8], most: usize) -> Result<Option<Vec<PdfPage>>, PictureError> {
    crate::input::pdf::read(file, most)
}

/// A terminal's file of pairings.
pub fn pairings(file: &[u8]) -> Option<Vec<Pairing>> {
    crate::sicct::server::pairings::parse(file)
}

/// The file that marks a refused PIN.
pub fn pin_marker(file: &[u8]) -> PinRecord {
    crate::signer::pin_folder::record_in(file)
}

/// Whether an output of this kind would replace a file that begins with `head`.
pub fn is_earlier_output(kind: OutputKind, head: &[u8]) -> bool {
    kind.wrote(head)
}
