//! Software keys. OpenSSL wrote the files beside this one; but for `secp256k1.pem` they hold the
//! example key of RFC 6979 A.2.5.

use data_encoding::HEXUPPER;
use sha2::{Digest, Sha256};
use tillseal_core::crypto::SigningKey;
use tillseal_core::rksv::{Signer, SoftwareSigner};

const PKCS8: &str = include_str!("pkcs8.pem");

fn key() -> SigningKey {
    SigningKey::from_file(PKCS8.as_bytes()).unwrap()
}

#[test]
fn every_form_of_the_key_gives_the_signature_of_rfc_6979() {
    let windows = format!("\u{feff}{}", PKCS8.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let bare: String = PKCS8.lines().filter(|line| !line.starts_with('-')).collect();
    let files: [&[u8]; 7] = [
        PKCS8.as_bytes(),
        include_bytes!("pkcs8.der"),
        include_bytes!("sec1.pem"),
        include_bytes!("sec1.der"),
        windows.as_bytes(),
        &utf16,
        bare.as_bytes(),
    ];
    for file in files {
        let signature = SigningKey::from_file(file).unwrap().sign(&Sha256::digest("sample").into());
        assert_eq!(
            HEXUPPER.encode(&signature),
            "EFD48B2AACB6A8FD1140DD9CD45E81D69D2C877B56AAF991C34D0EA84EAF3716\
             F7CB1C942D657C41D436C7A1B6E29F65F3E900DBB9AFF4064DC4AB2F843ACDA8"
        );
    }
}

#[test]
fn a_key_is_written_as_openssl_writes_it_and_never_shown() {
    assert_eq!(*key().to_pem(), PKCS8);
    assert_eq!(format!("{:?}", key()), "SigningKey(hidden)");
}

#[test]
fn an_unusable_key_is_refused_with_its_cause() {
    let twice = PKCS8.repeat(2);
    let cases: [(&[u8], &str); 7] = [
        (include_bytes!("encrypted-pkcs8.pem"), "is encrypted"),
        (include_bytes!("encrypted-pkcs8.der"), "is encrypted"),
        (include_bytes!("encrypted-sec1.pem"), "is encrypted"),
        (include_bytes!("secp256k1.pem"), "no private key on the curve P-256"),
        (b"", "no private key"),
        (&PKCS8.as_bytes()[..100], "no private key"),
        (twice.as_bytes(), "more than one"),
    ];
    for (file, cause) in cases {
        let error = SigningKey::from_file(file).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    for bytes in [[0; 32], [0xff; 32]] {
        assert_eq!(SigningKey::from_bytes(&bytes).unwrap_err().code(), "input.signing_key");
    }
}

#[test]
fn a_trial_certificate_says_that_it_is_one() {
    let certificate = key().trial_certificate("Café", u64::MAX, 1_700_000_000).unwrap();
    assert_eq!(certificate.subject(), "CN=TEST Café,O=tillseal trial");
    assert_eq!(certificate.issuer(), certificate.subject());
    assert_eq!(certificate.serial(), "ffffffffffffffff");
    assert_eq!(certificate.public_key(), Some(key().public_key()));
    for (serial, start) in [(0, 0), (1, -1), (1, i64::MAX)] {
        let error = key().trial_certificate("", serial, start).unwrap_err();
        assert_eq!(error.code(), "input.trial_certificate");
    }
}

#[test]
fn a_key_file_may_hold_its_certificate_and_issuers_in_any_order() {
    let own = key().trial_certificate("own", 1, 0).unwrap();
    let other = SigningKey::from_bytes(&[7; 32]).unwrap().trial_certificate("other", 2, 0).unwrap();
    let file = [&other.to_pem(), PKCS8, &own.to_pem()].concat();
    let mut signer = SoftwareSigner::from_file(file.as_bytes()).unwrap();
    let identity = signer.identity().unwrap();
    assert_eq!((identity.certificate, identity.issuers), (Some(own.clone()), vec![other.clone()]));
    assert_eq!(*signer.to_pem(), [PKCS8, &own.to_pem(), &other.to_pem()].concat());

    let error = SoftwareSigner::from_file([PKCS8, &other.to_pem()].concat().as_bytes());
    assert!(error.unwrap_err().to_string().contains("for another key"));
}
