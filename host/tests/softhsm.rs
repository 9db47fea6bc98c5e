//! Signing through PKCS#11, with SoftHSM as the token.
#![cfg(feature = "pkcs11")]

mod signing;

use std::fs;
use std::process::Command;
use std::sync::{Mutex, MutexGuard, PoisonError};

use signing::{assert_fails, assert_signs, options, payload};
use tempfile::TempDir;
use tillseal_core::crypto::{Certificate, PublicKey, SigningKey};
use tillseal_core::rksv::Signer;
use tillseal_host::signer::{open, refused_pins, reset_refused_pins};

fn setting(name: &str) -> String {
    std::env::var(format!("TILLSEAL_TEST_PKCS11_{name}"))
        .expect("run this under scripts/with-softhsm")
}

fn certificate() -> Certificate {
    Certificate::from_der(&fs::read(setting("CERTIFICATE")).unwrap()).unwrap()
}

fn key() -> PublicKey {
    certificate().public_key().unwrap()
}

fn spec(path: &str) -> String {
    format!("pkcs11:{path}?module-path={}", setting("MODULE"))
}

fn run(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
}

/// The module, for one test alone: a login holds for the whole process.
struct Bench {
    folder: TempDir,
    _turn: MutexGuard<'static, ()>,
}

impl Bench {
    fn new() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        Self { folder: tempfile::tempdir().unwrap(), _turn: turn }
    }

    fn signer(&self, spec: &str, pin: &str) -> Box<dyn Signer> {
        open(spec, options(self.folder.path(), pin)).unwrap()
    }
}

#[test]
#[ignore = "needs scripts/with-softhsm"]
fn the_certificate_needs_no_pin_and_a_signature_does() {
    let bench = Bench::new();
    let mut signer = bench.signer(&setting("SPEC"), "");
    assert_eq!(signer.identity().unwrap().certificate, Some(certificate()));
    assert_fails(&mut signer, "signer.misconfigured", "no PIN was given");
    for path in [
        "token=tillseal",
        "token=tillseal;id=%01;type=private",
        "token=tillseal;model=SoftHSM%20v2",
    ] {
        assert_signs(&mut bench.signer(&spec(path), &setting("PIN")), &key());
    }
}

#[test]
#[ignore = "needs scripts/with-softhsm"]
fn two_signers_share_the_module_and_one_outlives_the_other() {
    let bench = Bench::new();
    let [mut first, mut second] = [(); 2].map(|()| bench.signer(&setting("SPEC"), &setting("PIN")));
    assert_signs(&mut first, &key());
    assert_signs(&mut second, &key());
    drop(first);
    assert_signs(&mut second, &key());
}

#[test]
#[ignore = "needs scripts/with-softhsm"]
fn a_wrong_pin_is_withheld_until_the_reset() {
    let bench = Bench::new();
    let pins = bench.folder.path().join("pins");
    let mut wrong = bench.signer(&setting("SPEC"), "wrong");
    assert_fails(&mut wrong, "signer.wrong_pin", "reset the refusal");
    assert_fails(&mut wrong, "signer.pin_withheld", "reset the refusal");

    // As if the process had died before it saw the refusal: the token's flag tells of it.
    let mut files = pins.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let marker = files.find(|path| path.extension().unwrap() == "pin-marker").unwrap();
    fs::write(&marker, "unanswered unknown\n").unwrap();
    let mut right = bench.signer(&setting("SPEC"), &setting("PIN"));
    assert_fails(&mut right, "signer.pin_withheld", "reset the refusal");

    assert_eq!(reset_refused_pins(&pins).unwrap(), 1);
    assert_signs(&mut right, &key());
    drop(right);
    fs::write(&marker, "unanswered unknown\n").unwrap();
    assert_signs(&mut bench.signer(&setting("SPEC"), &setting("PIN")), &key());
}

#[test]
#[ignore = "needs scripts/with-softhsm"]
fn a_token_with_another_key_does_not_get_the_pin() {
    let bench = Bench::new();
    let mut options = options(bench.folder.path(), "wrong");
    options.expected_key = Some(SigningKey::from_bytes(&[7; 32]).unwrap().public_key());
    let mut signer = open(&setting("SPEC"), options).unwrap();
    assert_fails(&mut signer, "signer.wrong_certificate", "another key");
    assert_eq!(refused_pins(&bench.folder.path().join("pins")).unwrap(), 0);
}

#[test]
#[ignore = "needs scripts/with-softhsm"]
fn one_signer_outlasts_an_outage_of_the_token() {
    let bench = Bench::new();
    let mut signer = bench.signer(&setting("SPEC"), &setting("PIN"));
    assert_signs(&mut signer, &key());
    let (tokens, away) = (setting("TOKENS"), setting("TOKENS") + ".away");
    fs::rename(&tokens, &away).unwrap();
    let during = [(); 2].map(|()| signer.sign(&payload()).map_err(|error| error.code()));
    fs::rename(&away, &tokens).unwrap();
    assert_eq!(during, [Err("signer.unreachable"); 2]);
    assert_signs(&mut signer, &key());
}

#[test]
#[ignore = "needs scripts/with-softhsm"]
fn a_uri_that_fits_nothing_or_too_much_says_so() {
    let bench = Bench::new();
    let pin = setting("PIN");
    let init = ["--init-token", "--free", "--label", "bare", "--so-pin", "13579135", "--pin", &pin];
    run(Command::new("softhsm2-util").args(init));
    for (label, id, extra) in [("plain", "01", None), ("strict", "02", Some("--always-auth"))] {
        run(Command::new("pkcs11-tool")
            .args([
                "--module",
                &setting("MODULE"),
                "--token-label",
                "bare",
                "--login",
                "--pin",
                &pin,
            ])
            .args(["--keypairgen", "--key-type", "EC:prime256v1", "--label", label, "--id", id])
            .args(extra));
    }
    for (spec, code, words) in [
        (spec("token=absent"), "signer.unreachable", "no token"),
        (spec("object=register"), "signer.misconfigured", "several tokens"),
        (spec("token=tillseal;object=absent"), "signer.misconfigured", "no private key"),
        (spec("token=bare"), "signer.misconfigured", "several keys"),
        (spec("token=bare;object=strict"), "signer.misconfigured", "CKA_ALWAYS_AUTHENTICATE"),
        (spec("token=bare") + ".absent", "signer.misconfigured", "module is unusable"),
    ] {
        assert_fails(&mut bench.signer(&spec, &pin), code, words);
    }

    // A closed system's key has no certificate.
    let mut signer = bench.signer(&spec("token=bare;object=plain"), &pin);
    let identity = signer.identity().unwrap();
    assert_eq!(identity.certificate, None);
    assert_signs(&mut signer, &identity.public_key);
}

#[test]
#[ignore = "needs scripts/with-softhsm"]
fn a_blank_clock_hides_no_token_and_a_failed_login_is_no_wrong_pin() {
    let bench = Bench::new();
    let [module, fault] = ["faulty.so", "fault"].map(|name| bench.folder.path().join(name));
    run(Command::new("cc")
        .args(["-shared", "-fPIC", "-Wall", "-Wextra", "-Werror", "tests/faulty_token.c", "-ldl"])
        .args([format!("-DMODULE={:?}", setting("MODULE")), format!("-DFAULT={fault:?}")])
        .arg("-o")
        .arg(&module));
    let spec = format!("pkcs11:token=tillseal?module-path={}", module.display());
    for (code, name) in
        [(0x05, "GeneralError"), (0x06, "FunctionFailed"), (0x50, "FunctionCanceled")]
    {
        fs::write(&fault, [code]).unwrap();
        let mut signer = bench.signer(&spec, &setting("PIN"));
        assert_fails(&mut signer, "signer.unreachable", name);
        assert_signs(&mut signer, &key());
    }
}
