//! What the tests of all signers share.

use std::path::Path;

use tillseal_core::crypto::PublicKey;
use tillseal_core::rksv::{Payload, Receipt, Signer};
use tillseal_host::signer::SignerOptions;

pub(crate) fn payload() -> Payload {
    "_R1-AT1_Café_7_2024-05-14T09:00:00_12,50_0,00_0,00_0,00_0,00_AAAAAAAAAAA=_5ae957ba_AAAAAAAAAAA="
        .parse()
        .unwrap()
}

/// Refused PINs are marked in `pins` under `folder`.
pub(crate) fn options(folder: &Path, secret: &str) -> SignerOptions {
    let mut options = SignerOptions::new(folder.join("pins"));
    let secret = secret.to_owned();
    options.secret = Some(Box::new(move || Some(secret.clone().into())));
    options
}

#[track_caller]
pub(crate) fn assert_signs(signer: &mut dyn Signer, key: &PublicKey) {
    let signature = signer.sign(&payload()).unwrap();
    assert!(Receipt::signed(payload(), &signature).unwrap().is_signed_by(key));
}

/// Signing fails with this code, and a message that has these words.
#[track_caller]
pub(crate) fn assert_fails(signer: &mut dyn Signer, code: &str, words: &str) {
    let error = signer.sign(&payload()).unwrap_err();
    assert!(error.code() == code && error.to_string().contains(words), "{error:?}");
}
