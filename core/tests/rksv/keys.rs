//! Which key a receipt is checked with, and what the report says about it.

use data_encoding::{HEXLOWER, HEXUPPER};
use tillseal_core::report::{Severity, Verdict};
use tillseal_core::rksv::{AesKey, Keys};
use tillseal_testkit::{BASE64, Device, Till, export_of, sha256, with_unknown_algorithm};
use x509_cert::der::{Decode, Encode};

use crate::harness::{as_ministry, audit, audit_with, keys, says, try_audit, warnings};

fn aes_only(till: &Till) -> Keys {
    let mut keys = Keys::new();
    keys.set_aes_key_file(&till.aes_key).unwrap();
    keys
}

fn closed_till(key_id: &str) -> Till {
    let mut till = Till { device: Device::new(key_id), ..Till::default() };
    till.null().sales(2);
    till
}

#[test]
fn a_certificate_from_the_export_counts_only_when_vouched_for() {
    let till = Till::with_sales(2);
    let audited = audit_with(till.export(), &aes_only(&till));
    says(&audited, "key.unvouched", &[&HEXLOWER.encode(&sha256(till.device.certificate()))]);
    assert_eq!(
        (audited.report.verdict, audited.summary.keys[0].vouched),
        (Verdict::Incomplete, false)
    );
    let trusting = try_audit(&[till.export()], &aes_only(&till), |options| {
        options.trust_export_certificates = true
    });
    assert_eq!(trusting.unwrap().report.verdict, Verdict::Valid);
}

#[test]
fn a_certificate_file_may_be_der_base64_or_pem_among_other_text() {
    let till = Till::with_sales(1);
    let der = till.device.certificate();
    let wrapped = data_encoding::BASE64_MIME.encode(&der);
    let block =
        |body: &str| format!("-----BEGIN CERTIFICATE-----\r\n{body}-----END CERTIFICATE-----\r\n");
    let bundle = format!(
        "\u{feff}Issuer:\r\n{}Signer:\r\n{}",
        block(&BASE64.encode(&Device::new("01").certificate())),
        block(&wrapped)
    );
    let utf16: Vec<u8> = bundle.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [der.clone(), [der, vec![0; 40]].concat(), wrapped.into(), bundle.into(), utf16] {
        let mut keys = aes_only(&till);
        keys.add_certificates(&file).unwrap();
        assert_eq!(
            audit_with(export_of(None, &till.receipts), &keys).report.verdict,
            Verdict::Valid
        );
    }
}

#[test]
fn an_aes_key_file_may_be_base64_hex_or_a_container() {
    let till = Till::default();
    let base64 = BASE64.encode(&till.aes_key);
    for file in [
        format!("\u{feff} {base64}\r\n"),
        format!("\"{base64}\""),
        HEXUPPER.encode(&till.aes_key),
        till.keys(),
    ] {
        let mut keys = Keys::new();
        keys.set_aes_key_file(file.as_bytes()).unwrap();
        assert_eq!(*keys.aes_key().unwrap().to_base64(), base64);
    }
    assert_eq!(Keys::new().set_aes_key_file(b"\n").unwrap_err().code(), "input.aes_key");
}

#[test]
fn no_error_and_no_debug_output_holds_the_aes_key() {
    let till = Till::default();
    let secret = BASE64.encode(&till.aes_key);
    let shown = [
        format!("{:?}", secret.parse::<AesKey>().unwrap()),
        format!("{:?}", keys(till.keys())),
        format!("{:?}", Keys::new().add_container(format!("\"{secret}\"").as_bytes())),
        format!("{:?}", Keys::new().add_certificates(secret.as_bytes())),
        format!("{:?}", try_audit(&[&secret], &Keys::new(), |_| {})),
        format!("{:?}", try_audit(&[till.keys()], &Keys::new(), |_| {})),
    ];
    assert!(shown.iter().all(|text| !text.contains(&secret[..12])), "{shown:?}");
}

#[test]
fn a_bare_key_serves_a_closed_system_whose_signatures_it_fits() {
    let till = closed_till("U:ATU12345678-K1");
    for (device, verdict) in
        [(&till.device, Verdict::Valid), (&Device::new("01"), Verdict::Incomplete)]
    {
        let mut keys = aes_only(&till);
        keys.add_certificates(&device.public_key()).unwrap();
        assert_eq!(audit_with(till.export(), &keys).report.verdict, verdict);
    }
}

#[test]
fn a_listed_key_counts_only_under_its_own_id() {
    let till = closed_till("U:ATU12345678-K1");
    let audited = audit_with(till.export(), &keys(till.keys().replace("-K1", "-K2")));
    says(&audited, "key.missing", &["listed as \"U:ATU12345678-K2\" fits"]);
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
}

#[test]
fn pem_in_the_container_is_one_warning() {
    let till = Till::with_sales(3);
    let body = BASE64.encode(&till.device.certificate());
    let pem = format!("-----BEGIN CERTIFICATE-----\\n{body}\\n-----END CERTIFICATE-----");
    assert_eq!(
        warnings(&audit_with(till.export(), &keys(till.keys().replace(&body, &pem)))),
        [("key.container", 1)]
    );
}

#[test]
fn expiry_a_missing_oid_and_a_return_to_a_certificate_are_notes() {
    let mut till = Till::with_sales(1);
    let (first, second) = (till.device.clone(), Device::new("77"));
    till.device = second.clone();
    till.sales(1).device = first;
    till.at("2049-06-01T12:00").null();
    let mut keys = keys(till.keys());
    keys.add_certificates(&second.certificate()).unwrap();
    let audited =
        try_audit(&[export_of(None, &till.receipts)], &keys, |options| options.now = None).unwrap();
    for (code, word, position) in [
        ("certificate.validity", "expired", 4),
        ("certificate.oid", "1.2.40.0.10.1.11.1", 1),
        ("certificate.returned", "\"77\"", 4),
    ] {
        let note = says(&audited, code, &[word]);
        assert_eq!((note.severity, note.receipt), (Severity::Note, Some(position)));
    }
    assert_eq!(audited.report.verdict, Verdict::Valid);
}

#[test]
fn a_change_of_company_is_a_warning() {
    let mut till = closed_till("U:ATU12345678-K1");
    till.device.serial = "S:123456789-K1".into();
    says(&audit(till.sales(1)), "sequence.company", &["\"U:ATU12345678\" to \"S:123456789\""]);
}

#[test]
fn a_second_self_signed_certificate_of_the_same_name_is_unknown_not_forged() {
    let mut till = Till::with_sales(1);
    let mut keys = aes_only(&till);
    keys.add_certificates(&till.device.certificate()).unwrap();
    till = Till { device: Device::new("77"), ..Till::default() };
    let audited = audit_with(till.null().export(), &keys);
    assert_eq!(
        (audited.report.verdict, warnings(&audited)),
        (Verdict::Incomplete, vec![("key.unvouched", 0)])
    );
}

#[test]
fn text_of_32_bytes_is_not_taken_for_a_bare_aes_key() {
    for text in ["0123456789abcdef0123456789abcdef", "a passphrase of thirty-two bytes"] {
        let mut keys = Keys::new();
        let taken = keys.set_aes_key_file(text.as_bytes());
        let refusal = taken.and_then(|()| keys.require_aes_key().map(drop)).unwrap_err();
        assert_eq!(refusal.code(), "key.aes_length", "{text}");
    }
    for other in
        ["A".repeat(300), "-----BEGIN CERTIFICATE-----\nAA==\n-----END CERTIFICATE-----".into()]
    {
        assert_eq!(
            Keys::new().set_aes_key_file(other.as_bytes()).unwrap_err().code(),
            "input.aes_key"
        );
    }
}

#[test]
fn a_certificate_beside_the_key_file_is_lawful_but_unknown_to_the_ministry() {
    let till = Till::with_sales(1);
    let mut keys = keys(Till { device: Device::new("77"), ..Till::default() }.keys());
    keys.add_certificates(&till.device.certificate()).unwrap();
    assert_eq!(audit_with(till.export(), &keys).report.verdict, Verdict::Valid);
    assert_eq!(as_ministry(till.export(), &keys), Verdict::Invalid);
}

#[test]
fn a_bare_key_in_an_open_system_counts_only_under_its_own_id() {
    let till = Till::with_sales(1);
    let mut listed = till.clone();
    listed.device.serial = "U:ATU12345678-K1".into();
    let audited = audit_with(export_of(None, &till.receipts), &keys(listed.keys()));
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
}

#[test]
fn bare_keys_are_tried_on_each_new_key_id_even_if_an_outage_names_it_first() {
    let mut till = closed_till("U:ATU12345678-K1");
    let mut keys = aes_only(&till);
    keys.add_certificates(&till.device.public_key()).unwrap();
    till.device = Device::new("U:ATU12345678-K2");
    keys.add_certificates(&till.device.public_key()).unwrap();
    till.outage(|till| till.sales(4)).null();
    // More key ids than the audit tries in vain.
    for number in 3..320 {
        till.device.serial = format!("U:ATU12345678-K{number}");
        till.sales(1);
    }
    assert_eq!(audit_with(till.export(), &keys).report.verdict, Verdict::Valid);
}

#[test]
fn an_issuer_vouches_for_nothing_that_it_signed_in_an_unknown_way_or_not_at_all() {
    let (till, issuer) = (Till::with_sales(1), include_bytes!("../insika_audit/issuer.der"));
    let body = x509_cert::Certificate::from_der(issuer).unwrap();
    let forged =
        till.device.certificate_naming(&body.tbs_certificate().subject().to_der().unwrap());
    let mut keys = aes_only(&till);
    keys.add_certificates(issuer).unwrap();
    let verdicts = |der: &[u8]| {
        let export =
            till.export().replace(&BASE64.encode(&till.device.certificate()), &BASE64.encode(der));
        [false, true].map(|trust| {
            try_audit(&[&export], &keys, |options| options.trust_export_certificates = trust)
                .unwrap()
                .report
                .verdict
        })
    };
    assert_eq!(verdicts(&forged), [Verdict::Invalid; 2]);
    assert_eq!(verdicts(&with_unknown_algorithm(&forged)), [Verdict::Incomplete, Verdict::Valid]);
}

#[test]
fn one_key_id_stands_for_one_bare_key() {
    let mut till = closed_till("U:ATU12345678-K1");
    let mut keys = aes_only(&till);
    keys.add_certificates(&till.device.public_key()).unwrap();
    till.device = Device::new("another key");
    till.device.serial = "U:ATU12345678-K1".into();
    keys.add_certificates(&till.device.public_key()).unwrap();
    assert_eq!(audit_with(till.sales(1).export(), &keys).report.verdict, Verdict::Invalid);
}

#[test]
fn keys_are_tried_in_vain_on_300_signatures_and_no_more() {
    let known = Device::new("U:ATU12345678-K1000");
    let mut till = Till { device: Device::new("U:ATU12345678-K1"), ..Till::default() };
    let mut keys = aes_only(&till);
    keys.add_certificates(&known.public_key()).unwrap();
    till.null();
    for number in 2..300 {
        till.device.serial = format!("U:ATU12345678-K{number}");
        till.null();
    }
    for (serial, code) in [(None, "signature.invalid"), (Some("K300"), "signature.no_common_key")] {
        let mut till = till.clone();
        if let Some(serial) = serial {
            till.device.serial = format!("U:ATU12345678-{serial}");
            till.null();
        }
        // The stranger's signature is known to be bad only if a trial has found the id's key.
        let stranger = std::mem::replace(&mut till.device, known.clone());
        till.null().device = stranger;
        till.device.serial = known.serial.clone();
        says(&audit_with(till.null().export(), &keys), code, &[]);
    }
}
