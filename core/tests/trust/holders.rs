//! A change of holder under a vouched issuer.

use tillseal_core::report::Verdict;
use tillseal_core::rksv::AuditState;
use tillseal_testkit::{Device, Till};

use crate::authority::{
    Authority, OWNER, SERIAL_NUMBER, attribute, der, export, extension, vouching,
};
use crate::harness::{audit_with, says, try_audit};

/// Three receipts of the bakery's first card, then two of a second card.
struct Change {
    root: Authority,
    till: Till,
    cards: [Vec<u8>; 2],
}

impl Change {
    fn to(firm: &str, tax_id: &str) -> Self {
        let (root, mut till) = (Authority::new("01", "Root"), Till::with_sales(2));
        let first = root.card(&till.device, "Bakery", "UID: ATU11111111");
        till.device = Device::new("77");
        till.sales(2);
        Self { cards: [first, root.card(&till.device, firm, tax_id)], root, till }
    }

    fn parts(&self) -> [String; 2] {
        let (head, tail) = self.till.receipts.split_at(3);
        [(0, head), (1, tail)].map(|(card, receipts)| export(&[(&self.cards[card], &[], receipts)]))
    }

    /// As one export, as two parts, and across a saved state.
    fn verdicts(&self, more: &[&[u8]]) -> [Verdict; 3] {
        let keys = vouching(&self.till, &[&[&self.root.certificate[..]], more].concat());
        let (head, tail) = self.till.receipts.split_at(3);
        let whole = export(&[(&self.cards[0], &[], head), (&self.cards[1], &[], tail)]);
        let parts = self.parts();
        let state = audit_with(&parts[0], &keys).state.unwrap().to_json();
        let state = AuditState::from_json(state.as_bytes()).ok();
        [
            audit_with(whole, &keys),
            try_audit(&parts, &keys, |_| {}).unwrap(),
            try_audit(&parts[1..], &keys, |options| options.state = state).unwrap(),
        ]
        .map(|audited| audited.report.verdict)
    }
}

#[test]
fn a_renewed_card_of_the_same_holder_stays_valid() {
    assert_eq!(Change::to("BAKERY", "UID ATU11111111").verdicts(&[]), [Verdict::Valid; 3]);
}

#[test]
fn another_holder_is_incomplete_until_that_certificate_is_vouched_for() {
    for (firm, tax_id) in [("Garage", "UID: ATU11111111"), ("Bakery", "UID: ATU22222222")] {
        let change = Change::to(firm, tax_id);
        assert_eq!(change.verdicts(&[]), [Verdict::Incomplete; 3]);
        assert_eq!(change.verdicts(&[&change.cards[0]]), [Verdict::Incomplete; 3]);
        assert_eq!(change.verdicts(&[&change.cards[1]]), [Verdict::Valid; 3]);
    }
}

#[test]
fn the_finding_names_both_holders_and_the_new_ones_receipts() {
    let change = Change::to("Garage", "UID: ATU22222222");
    let keys = vouching(&change.till, &[&change.root.certificate]);
    let audited = try_audit(&change.parts(), &keys, |_| {}).unwrap();
    let finding = says(&audited, "key.other_holder", &["of \"Garage\"", "of \"Bakery\""]);
    assert_eq!((finding.receipt, finding.count), (Some(4), 2));
    let vouched: Vec<_> = audited.summary.keys.iter().map(|key| key.vouched).collect();
    assert_eq!(vouched, [true, false]);

    let trusting = try_audit(&change.parts(), &keys, |it| it.trust_export_certificates = true);
    assert_eq!(trusting.unwrap().report.verdict, Verdict::Valid);
}

#[test]
fn after_a_state_of_version_1_only_the_last_receipts_card_is_known() {
    let mut change = Change::to("Bakery", "UID: ATU11111111");
    let keys = vouching(&change.till, &[&change.root.certificate]);
    let after = |earlier: &[String], part: &String| {
        let state = try_audit(earlier, &keys, |_| {}).unwrap().state.unwrap().to_json();
        let mut state: serde_json::Value = serde_json::from_str(&state).unwrap();
        state.as_object_mut().unwrap().remove("holders").unwrap();
        state["tillseal_audit_state"] = 1.into();
        let base64 = tillseal_testkit::BASE64;
        let records = base64.decode(state["numbers"].as_str().unwrap().as_bytes()).unwrap();
        let widen = |record: &[u8]| [&record[..10], &[0; 2], &record[10..], &[1]].concat();
        let records: Vec<u8> = records.chunks(18).flat_map(widen).collect();
        state["numbers"] = base64.encode(&records).into();
        state["numbers_sha256"] = base64.encode(&tillseal_testkit::sha256(&records)).into();
        let state = AuditState::from_json(state.to_string().as_bytes()).unwrap();
        try_audit(&[part], &keys, |options| options.state = Some(state)).unwrap()
    };
    let parts = change.parts();
    says(&after(&parts[..1], &parts[1]), "key.other_holder", &["Nothing shows"]);

    let third = export(&[(&change.cards[1], &[], &change.till.sales(1).receipts[5..])]);
    assert_eq!(after(&parts, &third).report.verdict, Verdict::Valid);
}

#[test]
fn holders_without_a_common_name_are_told_apart_by_their_whole_names() {
    let mut change = Change::to("Bakery", "1");
    let card = |change: &Change, device: &Device, number: &[u8]| {
        let subject = der(0x30, &[&attribute(SERIAL_NUMBER, 0x13, number)]);
        change.root.issue(device, &subject, &extension(OWNER, b"\x05\x00"))
    };
    change.cards[0] = card(&change, &Till::default().device, b"111");
    for (number, verdict) in [(b"111", Verdict::Valid), (b"222", Verdict::Incomplete)] {
        change.cards[1] = card(&change, &change.till.device, number);
        assert_eq!(change.verdicts(&[]), [verdict; 3]);
    }
}

#[test]
fn a_new_holders_next_card_counts_only_if_the_user_vouched_for_the_one_before() {
    let mut change = Change::to("Garage", "2");
    let home_made = Authority::new("02", "Nobody").card(&change.till.device, "Garage", "2");
    change.till.device = Device::new("78");
    let third = change.root.card(&change.till.sales(1).device, "Garage", "2");
    let keys = vouching(&change.till, &[&change.root.certificate]);
    let with_second = vouching(&change.till, &[&change.root.certificate, &change.cards[1]]);
    let receipts = &change.till.receipts;
    for (second, keys, expected) in
        [(&change.cards[1], with_second, [true; 3]), (&home_made, keys, [true, false, false])]
    {
        let whole = export(&[
            (&change.cards[0], &[], &receipts[..3]),
            (second, &[], &receipts[3..5]),
            (&third, &[], &receipts[5..]),
        ]);
        let mut used = audit_with(whole, &keys).summary.keys;
        used.sort_by(|one, other| one.serial.cmp(&other.serial));
        assert_eq!(used.iter().map(|key| key.vouched).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn an_idle_period_does_not_make_the_next_holder_the_first() {
    let change = Change::to("Garage", "2");
    let keys = vouching(&change.till, &[&change.root.certificate]);
    let [head, tail] = change.parts();
    let mut audited = audit_with(head, &keys);
    for part in [export(&[(&[], &[], &[])]), tail] {
        audited = try_audit(&[part], &keys, |options| options.state = audited.state).unwrap();
    }
    says(&audited, "key.other_holder", &["earlier parts were signed by another holder"]);
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
}
