//! The built-in roots, and how an issuer is found by its name.

use std::fs;

use tillseal_core::crypto::{KeyBasis, built_in_roots};
use tillseal_core::report::{Severity, Verdict};
use tillseal_core::rksv::{Keys, Rules};
use tillseal_testkit::{Till, reference_data};
use x509_cert::der::{Decode, Encode};

use crate::authority::{Authority, export, name, vouching};
use crate::harness::{as_ministry, audit_with, errors, only_error, says, try_audit};

#[test]
fn the_manual_gives_the_fingerprint_of_each_root() {
    let manual = include_str!("../../../docs/trust.md");
    let roots: Vec<_> = built_in_roots().collect();
    assert_eq!(roots.len(), 1);
    assert!(roots.iter().all(|(_, root)| manual.contains(&root.fingerprint())));
}

#[test]
fn a_real_certificate_of_a_trust_counts_unless_the_user_passes_a_key() {
    let Some(folder) = reference_data("rksv/certs") else { return };
    let export = fs::read(folder.join("export-real-a-trust.json")).unwrap();
    let audited = audit_with(&export, &Keys::new());
    says(&audited, "certificate.root", &["A-Trust", "\"Steuernummer 65124/9245\""]);
    let key = &audited.summary.keys[0];
    assert_eq!((key.vouched, key.basis, key.provider), (true, KeyBasis::Root, Some("A-Trust")));
    assert_eq!(as_ministry(&export, &Keys::new()), Verdict::Invalid);

    let till = Till::default();
    let audited = audit_with(&export, &vouching(&till, &[&till.device.certificate()]));
    says(&audited, "key.unvouched", &["built-in root of A-Trust", "another register"]);
    assert!(!audited.summary.keys[0].vouched);
}

#[test]
fn a_certificate_that_only_claims_the_built_in_root_is_forged() {
    let (till, (_, root)) = (Till::with_sales(1), built_in_roots().next().unwrap());
    let root = x509_cert::Certificate::from_der(root.der()).unwrap();
    let forged =
        till.device.certificate_naming(&root.tbs_certificate().subject().to_der().unwrap());
    let audited = audit_with(export(&[(&forged, &[], &till.receipts)]), &vouching(&till, &[]));
    only_error(&audited, "certificate.forged", 1, &["A-Trust"]);
}

#[test]
fn a_damaged_copy_of_a_root_convicts_no_certificate() {
    let (till, root) = (Till::with_sales(1), Authority::new("01", "Root"));
    let export = export(&[(&root.card(&till.device, "Bakery", "1"), &[], &till.receipts)]);
    let with_other_key = root.delegate("02", "Root").certificate;
    let audited = audit_with(export, &vouching(&till, &[&with_other_key]));
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
}

#[test]
fn an_issuers_name_may_be_written_in_any_string_type() {
    let (till, root) = (Till::with_sales(1), Authority::new("01", "Grüne CA"));
    let wide: Vec<u8> = "Grüne CA".encode_utf16().flat_map(u16::to_be_bytes).collect();
    for (tag, text, verdict) in [
        (0x1e, &wide[..], Verdict::Valid),
        (0x14, b"Gr\xfcne CA", Verdict::Valid),
        (0x0c, " GRÜNE  ca".as_bytes(), Verdict::Valid),
        (0x13, b"Grune CA", Verdict::Incomplete),
    ] {
        let writing = Authority { name: name(tag, text), ..root.clone() };
        let certificate = writing.card(&till.device, "Bakery", "1");
        let export = export(&[(&certificate, &[], &till.receipts)]);
        let audited = audit_with(export, &vouching(&till, &[&root.certificate]));
        assert_eq!(audited.report.verdict, verdict, "{tag}");
        let note = says(&audited, "certificate.group", &["list of issuers is empty"]);
        assert_eq!(note.severity, Severity::Note);
    }
}

#[test]
fn a_trusts_test_chain_leads_to_its_root() {
    let Some(folder) = reference_data("rksv/certs") else { return };
    let mut keys = Keys::new();
    keys.add(&fs::read(folder.join("a-trust-test-qual-02.pem")).unwrap()).unwrap();
    let audited = audit_with(fs::read(folder.join("export-test-chain.json")).unwrap(), &keys);
    assert_eq!(
        (audited.summary.keys[0].basis, audited.summary.keys[0].issuers.len()),
        (KeyBasis::Issuer, 2)
    );
    assert!(audited.report.findings.iter().all(|finding| finding.code != "certificate.group"));
}

#[test]
fn the_reported_inputs_are_valid() {
    let Some(folder) = reference_data("rksv/reported") else { return };
    for (case, files, trust) in [
        ("issuer-name-string-type", &["ca.pem", "aes.txt"][..], false),
        ("certificates-in-later-groups", &["aes.txt"], true),
        ("keyfile-line-breaks", &["keys.json"], false),
    ] {
        let read = |name: &str| fs::read(folder.join(case).join(name)).unwrap();
        let mut keys = Keys::new();
        files.iter().for_each(|name| _ = keys.add(&read(name)).unwrap());
        let audited =
            try_audit(&[read("dep.json")], &keys, |it| it.trust_export_certificates = trust);
        assert_eq!(audited.unwrap().report.verdict, Verdict::Valid, "{case}");
    }
}

#[test]
fn the_ministrys_rules_know_no_built_in_root() {
    let (till, (_, root)) = (Till::with_sales(1), built_in_roots().next().unwrap());
    let root = x509_cert::Certificate::from_der(root.der()).unwrap();
    let claiming =
        till.device.certificate_naming(&root.tbs_certificate().subject().to_der().unwrap());
    let export = export(&[(&claiming, &[], &till.receipts)]);
    let audited = try_audit(&[export], &vouching(&till, &[]), |it| it.rules = Rules::Bmf).unwrap();
    assert_eq!(errors(&audited), [("key.unvouched", 0)]);
    assert_eq!(audited.summary.keys[0].basis, KeyBasis::Unvouched);
}
