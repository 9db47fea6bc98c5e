//! Revocation lists. The till's receipts are a minute apart, from 09:01 in Vienna, 07:01 UTC.

use data_encoding::BASE64_MIME;
use tillseal_core::report::{Language, Severity, Verdict};
use tillseal_core::rksv::{Audited, Keys};
use tillseal_testkit::{Device, Till};

use crate::authority::{Authority, UTF8, export, name, pem, vouching};
use crate::harness::{audit_with, only_error, says, warnings};

const KEY_COMPROMISE: u8 = 1;
const SUPERSEDED: u8 = 4;
const REMOVE_FROM_LIST: u8 = 8;

fn root() -> Authority {
    Authority::new("01", "Root")
}

fn card() -> Device {
    Till::default().device
}

/// Five receipts; the fourth is at 10:00.
fn audit(list: &[u8]) -> Audited {
    let mut till = Till::with_sales(2);
    till.at("2024-05-14T10:00").sales(2);
    let certificate = root().card(&till.device, "Bakery", "1");
    let keys = vouching(&till, &[&root().certificate, list]);
    audit_with(export(&[(&certificate, &[], &till.receipts)]), &keys)
}

#[test]
fn only_receipts_after_the_revocation_are_errors() {
    let list = root()
        .list(&[(&Device::new("77"), "200101000000Z", 0), (&card(), "240514073000Z", SUPERSEDED)]);
    let wrapped =
        format!("-----BEGIN X509 CRL-----\r\n{}-----END X509 CRL-----", BASE64_MIME.encode(&list));
    for file in [list, wrapped.into()] {
        let audited = audit(&file);
        assert_eq!(
            only_error(&audited, "certificate.revoked", 4, &["2024-05-14T09:30:00"]).count,
            2
        );
    }
}

#[test]
fn a_revocation_after_the_last_receipt_leaves_the_export_valid() {
    for (reason, severity) in [(SUPERSEDED, Severity::Note), (KEY_COMPROMISE, Severity::Warning)] {
        let audited = audit(&root().list(&[(&card(), "240515000000Z", reason)]));
        assert_eq!(says(&audited, "certificate.revoked_later", &["2024-05-15"]).severity, severity);
        assert_eq!(audited.report.verdict, Verdict::Valid);
    }
}

#[test]
fn a_certificate_that_is_not_listed_is_reported_with_the_day_of_the_list() {
    for list in [root().list(&[]), root().list(&[(&card(), "200101000000Z", REMOVE_FROM_LIST)])] {
        let audited = audit(&list);
        says(&audited, "certificate.not_revoked", &["2025-06-01"]);
        assert_eq!(audited.report.verdict, Verdict::Valid);
    }
}

#[test]
fn a_list_that_the_issuer_did_not_sign_revokes_nothing() {
    let entry = [(&card(), "200101000000Z", SUPERSEDED)];
    for (signer, words, verdict) in [
        (Authority::new("02", "Root"), "does not fit", Verdict::Incomplete),
        (Authority::new("02", "Other"), "has that issuer", Verdict::Valid),
    ] {
        let audited = audit(&signer.list(&entry));
        let finding = says(&audited, "certificate.revocation_unchecked", &[words]);
        assert_eq!((finding.severity, audited.report.verdict), (Severity::Warning, verdict));
    }
}

#[test]
fn a_list_needs_its_issuers_certificate() {
    let till = Till::with_sales(1);
    let certificate = root().card(&till.device, "Bakery", "1");
    let audited = audit_with(till.export(), &vouching(&till, &[&certificate, &root().list(&[])]));
    says(&audited, "certificate.revocation_unchecked", &["without the issuer's certificate"]);
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
}

#[test]
fn a_revoked_issuer_counts_too() {
    let (till, middle) = (Till::with_sales(1), root().delegate("02", "Middle"));
    let certificate = middle.card(&till.device, "Bakery", "1");
    let list = root().list(&[(&middle.device, "200101000000Z", SUPERSEDED)]);
    let export = export(&[(&certificate, &[&middle.certificate], &till.receipts)]);
    let audited = audit_with(export, &vouching(&till, &[&root().certificate, &list]));
    only_error(&audited, "certificate.revoked", 0, &["\"2\"", "an issuer of"]);
}

#[test]
fn no_damaged_list_is_taken_for_a_sound_one() {
    let list = root().list(&[(&card(), "200101000000Z", SUPERSEDED)]);
    for length in 0..list.len() {
        let refusal = Keys::new().add_revocation_list(&list[..length]).unwrap_err();
        assert_eq!(refusal.code(), "input.revocation_list");
    }
    for at in 0..list.len() {
        let mut changed = list.clone();
        changed[at] ^= 1;
        if Keys::new().add_revocation_list(&changed).is_ok() && Keys::new().add(&changed).is_ok() {
            let codes: Vec<_> = audit(&changed).report.findings.iter().map(|it| it.code).collect();
            assert!(!codes.contains(&"certificate.not_revoked"), "byte {at}");
        }
    }
}

#[test]
fn a_receipt_in_the_second_of_the_revocation_is_an_error() {
    let audited = audit(&root().list(&[(&card(), "240514080100Z", SUPERSEDED)]));
    let finding = only_error(&audited, "certificate.revoked", 5, &[]);
    assert!(!finding.message(Language::English).contains("an issuer of"));
    assert_eq!(warnings(&audited), []);
}

#[test]
fn a_list_may_stand_in_one_file_with_its_issuers_certificate() {
    let till = Till::with_sales(1);
    let list = root().list(&[(&card(), "200101000000Z", SUPERSEDED)]);
    let file = pem("X509 CRL", &list) + &pem("CERTIFICATE", &root().certificate);
    let export = export(&[(&root().card(&card(), "Bakery", "1"), &[], &till.receipts)]);
    let audited = audit_with(export, &vouching(&till, &[file.as_bytes()]));
    only_error(&audited, "certificate.revoked", 1, &[]);
}

#[test]
fn a_root_does_not_revoke_itself_but_a_self_signed_signer_does() {
    let list = root().list(&[(&root().device, "200101000000Z", SUPERSEDED)]);
    assert_eq!(audit(&list).report.verdict, Verdict::Valid);

    let till = Till::with_sales(1);
    let itself = Authority { device: card(), name: name(UTF8, b"TEST till"), ..root() };
    let list = itself.list(&[(&card(), "200101000000Z", SUPERSEDED)]);
    let audited = audit_with(till.export(), &vouching(&till, &[&card().certificate(), &list]));
    only_error(&audited, "certificate.revoked", 1, &[]);
}

#[test]
fn a_roots_list_says_nothing_for_a_card_that_another_issuer_signed() {
    let (till, middle) = (Till::with_sales(1), root().delegate("02", "Middle"));
    let certificate = middle.card(&till.device, "Bakery", "1");
    let export = export(&[(&certificate, &[&middle.certificate], &till.receipts)]);
    let audited = audit_with(export, &vouching(&till, &[&root().certificate, &root().list(&[])]));
    assert!(audited.report.findings.iter().all(|it| !it.code.contains("revo")));
}

#[test]
fn a_list_of_one_of_two_issuers_with_one_name_needs_both_certificates() {
    let (mut till, other) = (Till::with_sales(1), Authority::new("02", "Root"));
    till.device = Device::new("77");
    let cards = [root().card(&card(), "Bakery", "1"), other.card(&till.device, "Bakery", "1")];
    let (head, tail) = till.sales(2).receipts.split_at(2);
    let export = export(&[(&cards[0], &[], head), (&cards[1], &[], tail)]);
    for (passed, verdict) in
        [(&other.certificate, Verdict::Valid), (&cards[1], Verdict::Incomplete)]
    {
        let keys = vouching(&till, &[&root().certificate, passed, &root().list(&[])]);
        assert_eq!(audit_with(&export, &keys).report.verdict, verdict);
    }
}
