//! Which certificate counts. OpenSSL made `issued.der` for the card's key, with `issuer.der`;
//! `namesake.der` has that issuer's name and another key.

use tillseal_core::crypto::Certificate;
use tillseal_core::insika::{
    EmulatedTim, ExportWriter, Mode, Order, Personalisation, Record, TimId,
};
use tillseal_core::report::Verdict;
use tillseal_core::verify::{AuditOptions, Keys};
use tillseal_testkit::Device;

use crate::harness::{
    Till, audit, card, edited, errors, faults, keys, message, summary, try_audit,
    with_each_signed_byte_changed,
};

fn trusting(xml: &str, keys: &Keys) -> Vec<String> {
    let mut options = AuditOptions::default();
    options.trust_export_certificates = true;
    faults(&try_audit(&[xml], keys, options).unwrap())
}

#[test]
fn a_certificate_from_the_export_proves_nothing_until_it_is_vouched_for() {
    let xml = Till::varied(Mode::P192).export();
    let audited = audit(&[&xml], &Keys::new());
    assert_eq!(
        (audited.report().verdict, faults(&audited)),
        (Verdict::Incomplete, vec!["key.unvouched".into()])
    );
    assert_eq!(trusting(&xml, &Keys::new()), [""; 0]);
}

#[test]
fn an_issuer_vouches_for_what_it_signed() {
    let till = Till::varied(Mode::P256);
    let xml = till
        .export_under(&Certificate::from_der(include_bytes!("issued.der")).unwrap(), &till.records);
    let audited = audit(&[&xml], &keys(&[include_bytes!("issuer.der")]));
    assert_eq!(faults(&audited), [""; 0]);
    assert!(
        message(&audited, "certificate.validity").starts_with("The record is dated 2024-05-14")
    );
    assert_eq!(trusting(&xml, &keys(&[include_bytes!("namesake.der")])), ["certificate.forged"]);
}

#[test]
fn an_export_that_was_signed_anew_fails_with_the_true_certificate() {
    let (till, mut forger) = (Till::new(), Till::with(card(Mode::P256, 1, 9)));
    let xml = forger.sell(&[1]).report().export();
    assert_eq!(trusting(&xml, &till.keys()), ["certificate.unusable", "signature.wrong_key@1"]);
    let both = [till.export(), forger.export_of(&forger.records[1..2])];
    let mut options = AuditOptions::default();
    options.trust_export_certificates = true;
    assert_eq!(faults(&try_audit(&both, &Keys::new(), options).unwrap()), ["signature.invalid@2"]);
}

#[test]
fn the_certificate_must_name_the_card() {
    let till = Till::varied(Mode::P256);
    let same_key = card(Mode::P256, 2, 7).certificate().clone();
    assert_eq!(trusting(&till.export_under(&same_key, &till.records), &Keys::new()).len(), 1);
    let audited = audit(&[ExportWriter::message(&till.records[1])], &keys(&[same_key.der()]));
    assert_eq!(errors(&audited), ["certificate.taxpayer"]);
    for (from, to) in
        [("<tpId>DE1", "<tpId>DE2"), ("<tpIdNo>1", "<tpIdNo>2"), ("<tpIdNo>1", "<tpIdNo>x")]
    {
        assert_eq!(
            faults(&till.audit_xml(&till.export().replace(from, to))),
            ["certificate.taxpayer"],
            "{to}"
        );
    }
}

#[test]
fn each_message_is_valid_alone_and_unchecked_with_another_cards_certificate() {
    let till = Till::varied(Mode::P256);
    for record in &till.records {
        assert_eq!(faults(&till.audit_xml(&ExportWriter::message(record))), [""; 0]);
    }
    let other = keys(&[card(Mode::P256, 2, 8).certificate().der()]);
    assert_eq!(
        faults(&audit(&[ExportWriter::message(&till.records[1])], &other)),
        ["key.missing@1"]
    );
}

#[test]
fn an_unreadable_certificate_in_the_export_is_replaced_by_the_users() {
    let till = Till::varied(Mode::P256);
    let xml = till.export().replace("<certificate>MII", "<certificate>AII");
    assert_eq!(faults(&till.audit_xml(&xml)), ["certificate.unusable"]);
    assert_eq!(trusting(&xml, &Keys::new()), ["certificate.unusable", "key.missing@1"]);
}

#[test]
fn an_issuers_unknown_algorithm_leaves_the_certificate_unvouched() {
    let mut till = Till::new();
    let der = tillseal_testkit::with_unknown_algorithm(include_bytes!("issued.der"));
    let records = till.sell(&[100]).records.clone();
    let xml = till.export_under(&Certificate::from_der(&der).unwrap(), &records);
    let issuer = keys(&[include_bytes!("issuer.der")]);
    assert_eq!(faults(&audit(&[&xml], &issuer)), ["key.unvouched"]);
    assert_eq!(trusting(&xml, &issuer), [""; 0]);
}

#[test]
fn a_changed_record_is_an_error_with_only_the_exports_certificate() {
    let mut till = Till::new();
    till.sell(&[100]);
    till.records[1] = edited(&till.records[1], b"anna", b"anne");
    let stranger = keys(&[card(Mode::P256, 2, 8).certificate().der()]);
    for keys in [Keys::new(), stranger] {
        assert_eq!(trusting(&till.export_of(&till.records[1..]), &keys), ["signature.invalid@1"]);
    }
}

#[test]
fn of_several_certificates_with_one_name_the_one_that_fits_counts() {
    let (mut till, cards) = (Till::new(), [8, 9, 7].map(|seed| card(Mode::P256, 1, seed)));
    let all = keys(&cards.each_ref().map(|card| card.certificate().der()));
    assert_eq!(faults(&audit(&[till.export()], &all)), [""; 0]);
    let changed = edited(&till.sell(&[100]).records[1], b"anna", b"anne");
    assert_eq!(faults(&audit(&[till.export_of(&[changed])], &all)), ["signature.invalid@1"]);
}

#[test]
fn a_delivery_note_verifies_with_the_last_of_several_certificates_too() {
    let (mut till, cards) = (Till::new(), [8, 9, 7].map(|seed| card(Mode::P256, 1, seed)));
    let all = keys(&cards.each_ref().map(|card| card.certificate().der()));
    till.sell_as(&[100], |sale| sale.delivery_note = true);
    assert_eq!(faults(&audit(&[till.export_at(&[1])], &all)), [""; 0]);
}

#[test]
fn many_certificates_of_one_card_cost_another_card_none_of_its_own() {
    let (old, new) = (Till::new(), Till::with(card(Mode::P256, 2, 10)));
    let mut all = Keys::new();
    for number in 0..260_u16 {
        let mut der = old.state.certificate().der().to_vec();
        *der.last_chunk_mut().unwrap() = number.to_be_bytes();
        all.add_certificates(&der).unwrap();
    }
    for seed in [8, 9, 10] {
        all.add_certificates(card(Mode::P256, 2, seed).certificate().der()).unwrap();
    }
    assert_eq!(faults(&audit(&[old.export(), new.export()], &all)), ["sequence.cards@2"]);
}

#[test]
fn no_other_certificate_counts_for_a_card_whose_own_is_given() {
    let (till, other) = (Till::new(), card(Mode::P256, 2, 8));
    let both = keys(&[till.state.certificate().der(), other.certificate().der()]);
    let with_others_key = Till::with(card(Mode::P256, 1, 8));
    let audited = audit(&[ExportWriter::message(&with_others_key.records[0])], &both);
    assert_eq!(faults(&audited), ["signature.invalid@1"]);
    assert!(message(&audited, "signature.invalid").contains(&other.certificate().fingerprint()));
}

#[test]
fn data_that_name_no_card_are_checked_with_any_certificate_that_names_one() {
    let mut till = Till::new();
    let xml = ExportWriter::message(&till.sign(Order::Data(vec![1])).records[1]);
    let changed = with_each_signed_byte_changed(&xml, 1).pop().unwrap();
    assert_eq!(faults(&till.audit_xml(&changed)), ["signature.invalid@1"]);

    let audited = audit(&[&xml], &keys(&[&Device::new("77").certificate()]));
    assert_eq!(faults(&audited), ["key.missing@1"]);
    assert!(message(&audited, "key.missing").ends_with("At hand: \"TEST till\"."));
    assert!(!message(&audit(&[&xml], &Keys::new()), "key.missing").contains("At hand"));
}

#[test]
fn a_certificate_that_names_no_card_does_not_fit_params_that_name_none_either() {
    let (till, nameless) = (Till::new(), Device::new("77").certificate());
    let xml = till.export_under(&Certificate::from_der(&nameless).unwrap(), &till.records);
    assert_eq!(
        faults(&till.audit_xml(&xml.replace("<tpIdNo>1", "<tpIdNo>x"))),
        ["certificate.taxpayer"]
    );
}

#[test]
fn the_summary_lists_the_certificates_that_were_used() {
    let (mut till, unused) = (Till::new(), card(Mode::P256, 2, 8));
    let xml = till.sell(&[100]).export();
    let both = keys(&[unused.certificate().der(), till.state.certificate().der()]);
    for (keys, vouched) in [(both, true), (Keys::new(), false)] {
        let audited = audit(&[&xml], &keys);
        let used =
            summary(&audited).keys.iter().map(|key| (&key.name[..], key.vouched, key.receipts));
        assert_eq!(Vec::from_iter(used), [("DE123456789-1", vouched, 2)]);
    }
}

fn renamed(record: &Record) -> String {
    let mut response = record.response().to_vec();
    let at = response.windows(11).position(|bytes| bytes == b"DE123456789").unwrap();
    response[at + 2] = b'7';
    let read = if record.is_report() { Record::report } else { Record::transaction };
    ExportWriter::message(&read(record.request(), &response).unwrap())
}

#[test]
fn a_message_that_was_put_in_another_cards_name_is_an_error() {
    let till = Till::with(card(Mode::P256, 300, 7));
    assert_eq!(faults(&till.audit_xml(&renamed(&till.records[0]))), ["signature.invalid@1"]);
}

#[test]
fn a_renamed_delivery_note_is_an_error_even_with_the_longest_taxpayer_id() {
    let mut setup = Personalisation::new("2024-05-01".parse().unwrap());
    setup.tim = TimId::new(format!("{:0<32}", "DE123456789"), 1);
    let mut till = Till::with(EmulatedTim::new(&setup, &[7; 32]).unwrap());
    till.sell_as(&[100], |sale| sale.delivery_note = true);
    assert_eq!(faults(&till.audit_xml(&renamed(&till.records[1]))), ["signature.invalid@1"]);
}

#[test]
fn the_search_for_a_signer_ends_after_5000_failures() {
    let (till, mut stranger) = (Till::new(), Till::with(card(Mode::P256, 99, 99)));
    let mut keys = till.keys();
    for number in 10..59 {
        keys.add_certificates(card(Mode::P256, number.into(), number).certificate().der()).unwrap();
    }
    for _ in 1..50 {
        stranger.report();
    }
    // Each of the stranger's records is tried with 50 keys in two ways.
    for (records, is_found) in [(49, true), (50, false)] {
        let mut series: Vec<String> =
            stranger.records[..records].iter().map(ExportWriter::message).collect();
        series.push(renamed(&till.records[0]));
        assert_eq!(errors(&audit(&series, &keys)).contains(&"signature.invalid"), is_found);
    }
}

#[test]
fn an_exports_card_is_not_expected_in_the_next_file() {
    let (old, new) = (Till::new(), Till::with(card(Mode::P256, 2, 8)));
    let both = keys(&[old.state.certificate().der(), new.state.certificate().der()]);
    let series = [old.export(), ExportWriter::message(&new.records[0])];
    assert_eq!(faults(&audit(&series, &both)), ["sequence.cards@2"]);
}
