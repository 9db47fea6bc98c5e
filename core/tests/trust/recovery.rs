//! Audits without a certificate, or with one that comes after its receipts.

use data_encoding::HEXLOWER;
use tillseal_core::crypto::KeyBasis;
use tillseal_core::report::Verdict;
use tillseal_core::rksv::{Audit, Audited, Keys, RksvOptions};
use tillseal_testkit::{Device, Till, edit_payload, export_of, qr_text, sha256};

use crate::authority::{Authority, export, namesake, vouching};
use crate::harness::{audit_with, errors, only_error, says, try_audit};

/// More receipts than one batch holds.
const LONG: usize = 1300;

fn without_certificate(till: &Till) -> Audited {
    audit_with(export_of(None, &till.receipts), &vouching(till, &[]))
}

fn change(till: &mut Till, position: usize) {
    edit_payload(&mut till.receipts[position - 1], 5, "99,00");
}

fn impostor(of: &Device) -> Device {
    namesake(of, "another key")
}

#[test]
fn the_key_is_recovered_and_vouches_for_nothing() {
    let till = Till::with_sales(1);
    let fingerprint = HEXLOWER.encode(&sha256(till.device.public_key()));
    for trust in [false, true] {
        let (export, keys) = (export_of(None, &till.receipts), vouching(&till, &[]));
        let audited =
            try_audit(&[export], &keys, |it| it.trust_export_certificates = trust).unwrap();
        assert_eq!(says(&audited, "key.missing", &[&fingerprint]).count, 2);
        let key = &audited.summary.keys[0];
        assert_eq!(
            (key.basis, key.vouched, &key.fingerprint),
            (KeyBasis::Recovered, false, &fingerprint)
        );
        assert_eq!(audited.report.verdict, Verdict::Incomplete);
    }
}

#[test]
fn one_receipt_shows_no_key_however_often_it_is_given() {
    let code = qr_text(&Till::with_sales(1).receipts[1]);
    let audited = audit_with(format!("{code}\n{code}"), &Keys::new());
    assert!(audited.summary.keys.is_empty());
    says(&audited, "key.missing", &["was not checked"]);
}

#[test]
fn a_changed_receipt_is_the_only_error_wherever_it_stands() {
    for (receipts, position) in [(3, 1), (3, 2), (3, 3), (9, 1), (9, 2), (9, 5), (9, 9)] {
        let mut till = Till::with_sales(receipts - 1);
        change(&mut till, position);
        only_error(
            &without_certificate(&till),
            "signature.invalid",
            position as u64,
            &["recovered"],
        );
    }
}

#[test]
fn a_new_cards_changed_first_receipt_is_found_at_the_end_of_a_batch_too() {
    // Every receipt is some card's first, second or third, so batches end at each of those.
    for lead in 0..3 {
        let mut till = Till::with_sales(1 + lead);
        let mut changed = Vec::new();
        for card in 0..330 {
            till.device = Device::new(&format!("1{card:03}"));
            changed.push(till.sales(3).receipts.len() - 2);
            till.sales(usize::from(card % 50 == 0));
        }
        changed.iter().for_each(|position| change(&mut till, *position));
        let audited = without_certificate(&till);
        assert!(errors(&audited).iter().all(|(code, _)| *code == "signature.invalid"));
        let counts = &audited.summary.counts;
        assert_eq!((counts.bad_signatures, counts.unchecked_signatures), (330, 0));
    }
}

#[test]
fn of_two_receipts_without_a_common_key_neither_is_blamed() {
    for position in [1, 2] {
        let mut till = Till::with_sales(1);
        change(&mut till, position);
        only_error(&without_certificate(&till), "signature.no_common_key", 0, &["\"1\" and \"2\""]);
    }
}

#[test]
fn a_changed_first_receipt_is_found_when_the_others_come_in_a_later_part() {
    let mut till = Till::with_sales(3);
    change(&mut till, 1);
    let parts = [&till.receipts[..1], &till.receipts[1..]].map(|part| export_of(None, part));
    let audited = try_audit(&parts, &Keys::new(), |_| {}).unwrap();
    assert_eq!(says(&audited, "signature.invalid", &["recovered"]).receipt, Some(1));
}

#[test]
fn a_tail_that_is_signed_anew_is_one_error_where_the_key_changes() {
    for (head, tail) in [(1, 2), (3, 40), (LONG, LONG)] {
        let mut till = Till::with_sales(head);
        till.device = impostor(&till.device);
        let audited = without_certificate(till.sales(tail));
        only_error(
            &audited,
            "signature.several_keys",
            head as u64 + 2,
            &[&format!("{tail} receipts")],
        );
    }
}

#[test]
fn a_long_changed_head_does_not_hide_the_key_of_the_rest() {
    let mut till = Till::with_sales(700);
    (1..=100).for_each(|position| change(&mut till, position));
    let counts = without_certificate(&till).summary.counts;
    assert_eq!((counts.bad_signatures, counts.good_signatures), (100, 601));
}

/// The receipts of two cards, and then an empty group with each certificate.
fn later_groups(till: &Till, cards: &[Vec<u8>], keys: &Keys) -> Audited {
    let groups =
        [(&[][..], &[][..], &till.receipts[..]), (&cards[0], &[], &[]), (&cards[1], &[], &[])];
    audit_with(export(&groups), keys)
}

#[test]
fn certificates_from_later_groups_count_however_long_the_export_is() {
    let root = Authority::new("01", "Root");
    for (first, second) in [(0, 2), (2, 1), (0, LONG), (LONG, 3)] {
        let mut till = Till::with_sales(first);
        let mut cards = vec![root.card(&till.device, "Bakery", "1")];
        till.outage(|till| till.sales(1)).device = Device::new("77");
        cards.push(root.card(&till.null().sales(second).device, "Bakery", "1"));
        let keys = vouching(&till, &[&root.certificate]);

        let audited = later_groups(&till, &cards, &keys);
        assert_eq!(audited.report.verdict, Verdict::Valid, "{first}, {second}");
        assert!(audited.report.findings.iter().all(|finding| finding.family() != "key"));
        let used: Vec<_> =
            audited.summary.keys.iter().map(|key| (key.basis, key.receipts)).collect();
        assert_eq!(used, [first, second].map(|sales| (KeyBasis::Issuer, sales as u64 + 1)));

        says(
            &later_groups(&till, &cards, &vouching(&till, &[&Device::new("02").certificate()])),
            "key.unused",
            &[],
        );
        let last = till.receipts.len();
        let mut changed = till.clone();
        change(&mut changed, last);
        assert_eq!(
            errors(&later_groups(&changed, &cards, &keys)),
            [("signature.invalid", last as u64)]
        );

        cards[0] = root.card(&impostor(&Till::default().device), "Bakery", "1");
        assert_eq!(later_groups(&till, &cards, &keys).report.verdict, Verdict::Invalid);
    }
}

#[test]
fn a_later_certificate_is_held_against_the_revocation_list_too() {
    let (root, till) = (Authority::new("01", "Root"), Till::with_sales(LONG));
    let card = root.card(&till.device, "Bakery", "1");
    let list = root.list(&[(&till.device, "200101000000Z", 0)]);
    let keys = vouching(&till, &[&root.certificate, &list]);
    let audited = later_groups(&till, &[card.clone(), card], &keys);
    assert_eq!(only_error(&audited, "certificate.revoked", 1, &[]).count, LONG as u64 + 1);
}

#[test]
fn a_new_cards_changed_first_receipt_waits_for_the_next_batch() {
    let mut till = Till::with_sales(1);
    till.device = Device::new("76");
    till.sales(119).device = Device::new("77");
    till.outage(|till| till.sales(1)).null().sales(2);
    change(&mut till, 123);
    // Empty groups fill the batch that ends with the changed receipt.
    let mut groups = vec![(&[][..], &[][..], &till.receipts[..0]); 1100];
    groups[0].2 = &till.receipts[..123];
    groups[1099].2 = &till.receipts[123..];
    let counts = audit_with(export(&groups), &vouching(&till, &[])).summary.counts;
    assert_eq!((counts.bad_signatures, counts.unchecked_signatures), (1, 0));
}

#[test]
fn a_single_receipt_may_return_to_the_first_of_two_keys() {
    let mut till = Till::with_sales(1);
    till.device = impostor(&till.device);
    till.sales(2).device = Till::default().device;
    let parts: Vec<_> = till.sales(1).receipts.chunks(2).map(|it| export_of(None, it)).collect();
    let audited = try_audit(&parts, &vouching(&till, &[]), |_| {}).unwrap();
    only_error(&audited, "signature.several_keys", 3, &[]);
}

#[test]
fn a_long_export_earns_recoveries_beyond_the_first_thousand() {
    let mut till = Till::default();
    for serial in 1000..1502 {
        till.device.serial = serial.to_string();
        till.null().null();
    }
    assert_eq!(without_certificate(&till).summary.counts.good_signatures, 1004);
}

#[test]
fn a_row_says_that_its_key_is_missing_unless_the_certificate_may_still_come() {
    let till = Till::with_sales(1);
    let loose = till.receipts.iter().map(|jws| qr_text(jws)).collect::<Vec<_>>().join("\n");
    let certificate = till.device.certificate();
    for (input, files, expected) in [
        (export_of(None, &till.receipts[..1]), vec![], vec!["key.missing"]),
        (export_of(None, &till.receipts), vec![], vec![]),
        (loose.clone(), vec![], vec!["key.missing"; 2]),
        (loose, vec![&certificate[..]], vec![]),
    ] {
        let (mut found, mut options) = (Vec::<&str>::new(), RksvOptions::default());
        options.on_row = Some(Box::new(|row| found.extend(&row.findings)));
        let mut audit = Audit::new(&vouching(&till, &files), options).unwrap();
        audit.push(input.as_bytes()).and_then(|()| audit.finish()).unwrap();
        assert_eq!(found, expected, "{input}");
    }
}
