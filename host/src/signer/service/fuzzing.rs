//! What [`crate::fuzzing`] shows of the services' readers.

use std::io::BufRead;

use tillseal_core::rksv::SignerError;

use super::answer::{self, Answer};

/// The status, the body, and whether the connection stays open.
pub fn http_answer(stream: &mut impl BufRead) -> Option<(u16, Vec<u8>, bool)> {
    let (Answer { status, body }, stays_open) = super::http::read_answer(stream).ok()?;
    Some((status, body.to_vec(), stays_open))
}

/// Reads a signature and a certificate, bare and from JSON, and gives the refusals.
pub fn service_answer(status: u16, body: &[u8]) -> Vec<SignerError> {
    let answer = Answer { status, body: body.to_vec().into() };
    let member = |name| answer::text(&answer.json()?, name).map(String::from);
    let bare = answer.content().map(|body| String::from_utf8_lossy(body).into_owned());
    let refusals = [
        bare.and_then(|text| answer::signature(&text)).err(),
        member("signature").and_then(|text| answer::signature(&text)).err(),
        answer.content().and_then(answer::identity).err(),
        member("Signaturzertifikat").and_then(|text| answer::identity(text.as_bytes())).err(),
    ];
    refusals.into_iter().flatten().collect()
}
