//! Which certificate counts. OpenSSL made `issued.der` for the card's key, with `issuer.der`;
//! `namesake.der` has that issuer's name and another key.

use tillseal_core::crypto::Certificate;
use tillseal_core::insika::{ExportWriter, Mode};
use tillseal_core::report::Verdict;
use tillseal_core::verify::{AuditOptions, Keys};

use crate::harness::{Till, audit, card, errors, faults, keys, message, try_audit};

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
