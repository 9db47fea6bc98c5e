//! Passwords and tokens behind the PIN guard.

use std::sync::Arc;

use tillseal_core::crypto::SigningKey;
use tillseal_core::rksv::register::Request;
use tillseal_core::rksv::{Amounts, Signer};
use tillseal_host::journal::{Journal, NewDevice, Options, Setup};
use tillseal_host::signer::{open, refused_pins, reset_refused_pins};

use crate::both;
use crate::mocks::{SECRET, key};
use crate::server::Reply;
use crate::signing::{assert_fails, assert_signs, options, payload};

#[test]
fn a_refused_secret_is_sent_once_never_shown_and_asked_for_again_after_the_reset() {
    for (server, spec) in both() {
        let folder = tempfile::tempdir().unwrap();
        let mut secrets = ["s3cr3t-old", SECRET].into_iter();
        let mut first = options(folder.path(), "");
        first.secret = Some(Box::new(move || secrets.next().map(|text| text.to_owned().into())));
        let mut signer = open(&spec, first).unwrap();
        let mut other = open(&spec, options(folder.path(), SECRET)).unwrap();
        let errors = [signer.sign(&payload()), signer.sign(&payload()), other.sign(&payload())];
        for error in errors.map(Result::unwrap_err) {
            assert_eq!(error.code(), "signer.credentials_refused");
            assert!(!format!("{error} {error:?}").contains("s3cr3t"));
        }
        assert_eq!(server.requests().len(), 1);
        assert_eq!(reset_refused_pins(&folder.path().join("pins")).unwrap(), 1);
        assert_signs(&mut signer, &key().public_key());
    }
}

#[test]
fn a_failure_of_the_network_or_the_server_is_no_refusal() {
    for (server, spec) in both() {
        let folder = tempfile::tempdir().unwrap();
        let mut signer = open(&spec, options(folder.path(), SECRET)).unwrap();
        let statuses = [408, 429, 500, 503].map(|status| Reply::With(status, Vec::new()));
        for reply in statuses.into_iter().chain([Reply::HangUp]) {
            server.force(Some(reply));
            assert_fails(&mut signer, "signer.unreachable", "");
        }
        assert_eq!(refused_pins(&folder.path().join("pins")).unwrap(), 0);
        server.force(None);
        assert_signs(&mut signer, &key().public_key());
    }
}

#[test]
fn a_token_cannot_add_lines_to_the_request() {
    let (server, spec) = crate::primesign();
    let mut signer = crate::signer(&spec, "s3cr3t\r\nX: y");
    assert_fails(&mut signer, "signer.misconfigured", "HTTP forbids");
    assert!(server.requests().is_empty());
}

#[test]
fn each_journal_resets_its_own_account() {
    let folder = tempfile::tempdir().unwrap();
    let options = |secret: &'static str| {
        let mut options = Options::default();
        options.pin_folder = Some(folder.path().join("pins"));
        options.state_folder = Some(folder.path().join("state"));
        options.secret = Some(Arc::new(move |_| Some(secret.to_owned().into())));
        options
    };
    let path = |number: usize| folder.path().join(number.to_string());
    let signs = |number, secret| {
        let order = Request::sale(Amounts([1, 0, 0, 0, 0])).into();
        let journal = Journal::open(&path(number), options(secret)).unwrap();
        journal.book(&order).unwrap().failures.is_empty()
    };
    let [asign, _] = both();
    let services = [asign, crate::primesign_with(SigningKey::from_bytes(&[9; 32]).unwrap())];
    for (number, (server, spec)) in services.iter().enumerate() {
        let create = |secret| {
            let setup = Setup::new(NewDevice::spec(spec)).unwrap();
            Journal::create(&path(number), "K".parse().unwrap(), setup, options(secret)).is_ok()
        };
        assert!(!create("wrong") && !create(SECRET));
        assert_eq!(Journal::reset_refused_pins_at(&path(number), &options("")).unwrap(), 1);
        assert!(create(SECRET));
        server.requests();
        assert!((0..5).all(|_| !signs(number, "wrong")));
        assert_eq!(server.requests().len(), 1);
    }
    assert_eq!(Journal::reset_refused_pins_at(&path(0), &options("")).unwrap(), 1);
    assert!(signs(0, SECRET) && !signs(1, SECRET));
}
