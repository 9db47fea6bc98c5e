//! Which certificate counts. OpenSSL made `issued.der` for the card's key, with `issuer.der`;
//! `namesake.der` has that issuer's name and another key.

use tillseal_core::crypto::Certificate;
use tillseal_core::insika::{ExportWriter, Mode, Record};
use tillseal_core::report::Verdict;
use tillseal_core::verify::{AuditOptions, Keys};

use crate::harness::{Till, audit, card, edited, errors, faults, keys, message, try_audit};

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

fn renamed(report: &Record) -> String {
    let mut response = report.response().to_vec();
    let at = response.windows(11).position(|bytes| bytes == b"DE123456789").unwrap();
    response[at + 2] = b'7';
    ExportWriter::message(&Record::report(report.request(), &response).unwrap())
}

#[test]
fn a_message_that_was_put_in_another_cards_name_is_an_error() {
    let till = Till::with(card(Mode::P256, 300, 7));
    assert_eq!(faults(&till.audit_xml(&renamed(&till.records[0]))), ["signature.invalid@1"]);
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
