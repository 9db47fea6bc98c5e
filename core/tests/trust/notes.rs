//! What a report remarks on certificates and key files that leave the verdict as it is.

use tillseal_core::report::Language;
use tillseal_core::rksv::{Audited, Keys};
use tillseal_testkit::{Device, Till, export_of, qr_text};

use crate::authority::{
    Authority, IS_AUTHORITY, OWNER, UTF8, der, export, extension, name, pem, vouching,
};
use crate::harness::{audit_with, says};

fn count(audited: &Audited, code: &str) -> u64 {
    let findings = audited.report.findings.iter().filter(|finding| finding.code == code);
    findings.map(|finding| finding.count).sum()
}

/// Three receipts, from 07:00 to 07:02 UTC.
fn audit(card: &[u8]) -> Audited {
    let till = Till::with_sales(2);
    audit_with(export_of(None, &till.receipts), &vouching(&till, &[card]))
}

#[test]
fn the_owners_oid_may_be_an_extension_or_a_policy() {
    let policies = extension(
        b"\x06\x03\x55\x1d\x20",
        &der(0x30, &[&der(0x30, &[OWNER]), b"\x30\x03\x06\x01\x2a"]),
    );
    let other = extension(b"\x06\x01\x2a", &der(UTF8, &[b"some other text"]));
    let owner = [IS_AUTHORITY, &extension(OWNER, &der(UTF8, &[b"1"]))].concat();
    let (root, device) = (Authority::new("01", "Root"), Till::default().device);
    for (extensions, notes) in [(owner, 0), (policies, 0), (other, 3)] {
        let audited = audit(&root.issue(&device, &name(UTF8, b"Bakery"), &extensions));
        assert_eq!(count(&audited, "certificate.oid"), notes);
    }
}

#[test]
fn a_certificate_is_unofficial_if_it_is_self_issued_or_from_a_test_issuer() {
    for (issuer, notes) in [("Contest CA", 0), ("A-Trust-Test-Qual", 3), ("Bakery", 3)] {
        let (issuer, device) = (Authority::new("01", issuer), Till::default().device);
        let audited = audit(&issuer.issue(&device, &name(UTF8, b"Bakery"), IS_AUTHORITY));
        assert_eq!(count(&audited, "certificate.unofficial"), notes);
    }
}

#[test]
fn a_certificate_is_valid_in_its_first_and_its_last_second() {
    for (validity, expected) in [
        (["240514070000Z", "240514070200Z"], None),
        (["240514070001Z", "240514070200Z"], Some(1)),
        (["240514070000Z", "240514070159Z"], Some(3)),
    ] {
        let issuer = Authority { validity, ..Authority::new("01", "Root") };
        let findings = audit(&issuer.card(&Till::default().device, "Bakery", "1")).report.findings;
        let note = findings.iter().find(|finding| finding.code == "certificate.validity");
        assert_eq!(note.and_then(|note| note.receipt), expected, "{validity:?}");
    }
}

#[test]
fn a_file_is_unused_only_if_nothing_in_it_serves_and_the_input_would_have_shown_that() {
    let (till, root) = (Till::with_sales(1), Authority::new("01", "Root"));
    let (card, other) = (root.card(&till.device, "Bakery", "1"), Device::new("77").certificate());
    let both = pem("CERTIFICATE", &card) + &pem("CERTIFICATE", &other);
    let damaged = till.keys().replace("MIIB", "MIIC");
    let (whole, loose) = (export(&[(&card, &[], &till.receipts)]), qr_text(&till.receipts[1]));
    let empty = export_of(None, &[]);
    for (case, input, files, notes) in [
        ("an issuer", &whole, vec![&root.certificate[..]], 0),
        ("one of two in a file", &whole, vec![both.as_bytes()], 0),
        ("a damaged entry", &whole, vec![damaged.as_bytes()], 0),
        ("a file of its own", &whole, vec![&card[..], &other], 1),
        ("a loose receipt", &loose, vec![&card[..], &other], 0),
        ("no receipts", &empty, vec![&card[..]], 0),
    ] {
        assert_eq!(
            count(&audit_with(input, &vouching(&till, &files)), "key.unused"),
            notes,
            "{case}"
        );
    }
}

#[test]
fn the_keys_are_not_called_another_registers_if_one_fits_or_there_are_none() {
    let mut till = Till::with_sales(1);
    let first = till.device.certificate();
    till.device = Device::new("77");
    let export = export_of(None, &till.sales(2).receipts);
    for files in [vec![], vec![&first[..]]] {
        let findings = audit_with(&export, &vouching(&till, &files)).report.findings;
        let mut messages = findings.iter().map(|finding| finding.message(Language::English));
        assert!(!messages.any(|message| message.contains("another register")));
    }
}

#[test]
fn a_wrong_aes_key_is_another_registers_only_if_each_file_with_it_is() {
    let till = Till::with_sales(3);
    let mistyped = Till { aes_key: vec![7; 32], ..till.clone() };
    let foreign = Till { device: Device::new("77"), ..mistyped.clone() }.keys();
    let mut mixed: serde_json::Value = serde_json::from_str(&mistyped.keys()).unwrap();
    mixed["certificateOrPublicKeyMap"]["77"] = Device::new("77").entry();
    let mixed = mixed.to_string();
    for (files, is_foreign) in [
        (vec![foreign.as_bytes()], true),
        (vec![foreign.as_bytes(), &mistyped.aes_key], false),
        (vec![mixed.as_bytes()], false),
    ] {
        let mut keys = Keys::new();
        files.iter().for_each(|file| _ = keys.add(file).unwrap());
        let audited = audit_with(till.export(), &keys);
        let message = says(&audited, "counter.wrong_key", &[]).message(Language::English);
        assert_eq!(message.contains("key file of another register"), is_foreign, "{message}");
    }
}
