//! A certificate that comes in a later part than its receipts, when those have met the rules.

use tillseal_core::report::Verdict;
use tillseal_core::rksv::{Audited, Keys};
use tillseal_testkit::{Till, edit_payload, export_of, sha256};

use crate::authority::{Authority, export, namesake, vouching};
use crate::harness::{errors, only_error, says, try_audit, warnings};

fn root() -> Authority {
    Authority::new("01", "Root")
}

fn keys() -> Keys {
    vouching(&Till::default(), &[&root().certificate])
}

fn card() -> Vec<u8> {
    root().card(&Till::default().device, "Bakery", "1")
}

/// The first `early` receipts have no certificate.
fn audit_with(till: &Till, early: usize, card: &[u8], keys: &Keys) -> Audited {
    let (head, tail) = till.receipts.split_at(early);
    try_audit(&[export_of(None, head), export(&[(card, &[], tail)])], keys, |_| {}).unwrap()
}

fn audit(till: &Till, early: usize) -> Audited {
    audit_with(till, early, &card(), &keys())
}

#[test]
fn receipts_that_share_another_key_than_their_certificates_are_errors() {
    let own = Till::default().device;
    let mut till = Till { device: namesake(&own, "forger"), ..Till::default() };
    till.null().sales(2).device = own;
    assert_eq!(only_error(&audit(till.sales(2), 3), "signature.wrong_key", 1, &[]).count, 3);
}

#[test]
fn the_serial_of_earlier_receipts_is_held_against_the_certificate() {
    let audit_naming = |serial: &str| {
        let mut till = Till::default();
        till.device.serial = serial.into();
        till.null().sales(2).device = Till::default().device;
        audit(till.sales(2), 3)
    };
    let decimal = audit_naming(&0x5ae9_57ba_u32.to_string());
    assert_eq!(warnings(&decimal), [("certificate.serial_spelling", 1)]);
    assert_eq!(only_error(&audit_naming("78"), "certificate.serial", 1, &[]).count, 3);
}

#[test]
fn the_times_of_earlier_receipts_are_held_against_the_certificate() {
    let till = Till::with_sales(4);
    // From the fourth receipt on.
    let issuer = Authority { validity: ["240514070300Z", "490101000000Z"], ..root() };
    let audited = audit_with(&till, 3, &issuer.card(&till.device, "Bakery", "1"), &keys());
    says(&audited, "certificate.validity", &["not yet valid"]);
}

#[test]
fn a_clock_that_is_set_back_hides_no_receipt_after_a_revocation() {
    let mut till = Till::with_sales(1);
    till.at("2024-05-14T12:00").sales(1).at("2024-05-14T10:00").sales(2);
    let list = root().list(&[(&till.device, "240514090000Z", 0)]);
    let audited = audit_with(&till, 3, &card(), &vouching(&till, &[&root().certificate, &list]));
    assert_eq!(errors(&audited), [("certificate.revoked", 3), ("sequence.time", 4)]);
}

#[test]
fn earlier_receipts_show_that_the_key_is_right_when_every_later_one_was_changed() {
    let mut till = Till::with_sales(3);
    edit_payload(&mut till.receipts[3], 5, "99,00");
    only_error(&audit(&till, 3), "signature.invalid", 4, &[]);
}

#[test]
fn a_garbled_receipt_gets_no_second_error_from_its_certificate() {
    let mut till = Till::with_sales(2);
    edit_payload(&mut till.receipts[0], 5, "none");
    let audited = audit(&till, 1);
    only_error(&audited, "format.amount", 1, &[]);
    says(&audited, "key.missing", &["only after these receipts"]);
}

#[test]
fn of_two_receipts_without_a_common_key_the_sound_one_stays_unchecked() {
    let mut till = Till::with_sales(3);
    edit_payload(&mut till.receipts[1], 5, "99,00");
    let audited = audit(&till, 2);
    only_error(&audited, "signature.invalid", 2, &[]);
    let missing = says(&audited, "key.missing", &["only after these receipts"]);
    assert_eq!((missing.receipt, missing.count), (Some(1), 1));

    let parts = [&till.receipts[..2], &till.receipts[2..]].map(|part| export_of(None, part));
    let audited = try_audit(&parts, &keys(), |_| {}).unwrap();
    only_error(&audited, "signature.invalid", 2, &[]);
    assert_eq!(says(&audited, "key.missing", &[]).count, 4);
}

#[test]
fn two_certificates_with_one_serial_do_not_clear_receipts_that_the_rules_passed_over() {
    let mut till = Till::with_sales(0);
    let (first, second) = (till.device.clone(), namesake(&till.device, "second"));
    till.device = second.clone();
    // The counter leaves this sale out.
    till.total -= 5000;
    till.sale(5000).sales(2).device = first.clone();
    till.sales(3);
    let cards = [&first, &second].map(|device| root().card(device, "Bakery", "1"));
    let parts = [
        export_of(None, &till.receipts[..2]),
        export_of(None, &till.receipts[2..6]),
        export(&[(&cards[0], &[], &till.receipts[6..]), (&cards[1], &[], &[])]),
    ];
    let audited = try_audit(&parts, &keys(), |_| {}).unwrap();
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
    assert_eq!(says(&audited, "key.missing", &["only after these receipts"]).count, 2);
}

#[test]
fn a_certificate_that_each_part_repeats_is_one_key() {
    let (till, card) = (Till::with_sales(3), card());
    let parts = [&till.receipts[..2], &till.receipts[2..]].map(|it| export(&[(&card, &[], it)]));
    let keys = try_audit(&parts, &keys(), |_| {}).unwrap().summary.keys;
    assert_eq!(keys.iter().map(|key| key.receipts).collect::<Vec<_>>(), [4]);
}

#[test]
fn a_signing_mistake_in_one_part_does_not_excuse_a_changed_receipt_in_the_next() {
    let mut till = Till::default();
    for _ in 0..4 {
        let signed = till.null().receipts.last().unwrap().rsplit_once('.').unwrap().0;
        let digest = sha256(signed);
        let hashed_twice = till.device.sign(digest);
        till.with_signature(|_| hashed_twice);
    }
    edit_payload(&mut till.sales(2).receipts[4], 5, "99,00");
    let audited = audit_with(&till, 4, &card(), &vouching(&till, &[&card()]));
    assert_eq!(errors(&audited), [("signature.method", 1), ("signature.invalid", 5)]);
}
