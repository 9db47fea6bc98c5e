//! The certificates in an export's groups (RKSV Anlage Z 3).

use serde_json::{Value, json};
use tillseal_core::report::{Language, Verdict};
use tillseal_core::rksv::Keys;
use tillseal_testkit::{BASE64, Device, Till};

use crate::harness::{audit_with, errors, keys, says, try_audit};

fn text_of(device: &Device) -> String {
    BASE64.encode(&device.certificate())
}

/// serde_json sorts the members, so the receipts stand before their certificate.
fn group(certificate: &str, issuers: &[&str], receipts: &[String]) -> Value {
    json!({"Belege-kompakt": receipts, "Signaturzertifikat": certificate, "Zertifizierungsstellen": issuers})
}

fn export(groups: &[Value]) -> String {
    json!({ "Belege-Gruppe": groups }).to_string()
}

fn with_serial(serial: &str, key_of: &str) -> Device {
    let mut device = Device::new(key_of);
    device.serial = serial.into();
    device
}

#[test]
fn each_flaw_of_a_group_is_a_warning_that_names_it() {
    let till = Till::with_sales(2);
    let (own, other) = (text_of(&till.device), text_of(&Device::new("77")));
    let pem = format!("-----BEGIN CERTIFICATE-----\n{own}\n-----END CERTIFICATE-----");
    let wrapped = format!("{}\n{}", &own[..64], &own[64..]);
    let impostor = text_of(&with_serial("5ae957ba", "77"));
    for (certificate, issuers, words) in [
        (&pem, &[][..], "is PEM text"),
        (&wrapped, &[], "is wrapped"),
        (&own, &["AAAA"], "is unreadable"),
        (&own, &[&other[..]], "not those of its certificate"),
        (&other, &[], "though its certificate has the serial \"77\""),
        (&impostor, &[], "but another key"),
    ] {
        let (first, rest) = till.receipts.split_at(1);
        let groups = [group(&own, &[], first), group(certificate, issuers, rest)];
        let audited = audit_with(export(&groups), &keys(till.keys()));
        assert_eq!(says(&audited, "certificate.group", &["Group 2 ", words]).receipt, Some(2));
        assert_eq!(audited.report.verdict, Verdict::Valid);
    }
}

#[test]
fn many_providers_may_give_out_one_serial() {
    let (mut till, mut groups, mut keys) = (Till::default(), Vec::new(), Keys::new());
    // More than the keys that are tried on one signature.
    for provider in 0..18 {
        till.device = with_serial("77", &provider.to_string());
        let receipts = &till.null().receipts[provider..].to_vec();
        groups.push(group(&text_of(&till.device), &[], receipts));
    }
    keys.set_aes_key_file(&till.aes_key).unwrap();
    let audited =
        try_audit(&[export(&groups)], &keys, |options| options.trust_export_certificates = true);
    assert_eq!(audited.unwrap().report.verdict, Verdict::Valid);
}

#[test]
fn each_flaw_of_a_group_is_reported_once_for_its_receipts() {
    let till = Till::with_sales(2);
    let issued = BASE64.encode(&till.device.official_certificate());
    let wrapped = format!("{}\n{}", &issued[..64], &issued[64..]);
    let without_issuers = json!({"Belege-kompakt": till.receipts, "Signaturzertifikat": issued});
    for (group, flaws) in [
        (without_issuers, &["is absent"][..]),
        (group(&issued, &["AAAA", "BBBB"], &till.receipts), &["is unreadable"]),
        (group(&wrapped, &["AAAA"], &till.receipts), &["is wrapped", "is unreadable"]),
    ] {
        let mut findings = audit_with(export(&[group]), &keys(till.keys())).report.findings;
        findings.retain(|finding| finding.code == "certificate.group");
        assert_eq!(findings.len(), flaws.len(), "{findings:?}");
        for (finding, flaw) in findings.iter().zip(flaws) {
            assert!(finding.message(Language::English).contains(flaw), "{flaw}");
            assert_eq!((finding.receipt, finding.count), (Some(1), 3));
        }
    }
}

#[test]
fn an_entry_that_is_no_receipt_keeps_its_place_while_the_others_wait_for_their_certificate() {
    let till = Till::with_sales(4);
    for entry in [json!(7), json!("x")] {
        let mut group = group(&text_of(&till.device), &[], &till.receipts);
        group["Belege-kompakt"][2] = entry;
        let audited = audit_with(export(&[group]), &Keys::new());
        assert_eq!((errors(&audited), audited.report.receipts), (vec![("format.jws", 3)], 5));
    }
}

#[test]
fn receipts_before_their_certificate_are_not_held_to_an_earlier_one_with_its_serial() {
    let (mut till, mut groups) = (Till::default(), Vec::new());
    for provider in 0..2 {
        till.device = with_serial("77", &provider.to_string());
        let receipts = &till.null().receipts[provider..].to_vec();
        groups.push(group(&text_of(&till.device), &[], receipts));
    }
    let audited = audit_with(export(&groups), &Keys::new());
    assert_eq!((errors(&audited), audited.summary.counts.good_signatures), (vec![], 2));
}
