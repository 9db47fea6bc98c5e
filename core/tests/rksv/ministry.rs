//! Edge cases with the verdict that the ministry's verifier 1.1.1 gives them.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use tillseal_core::report::Language;
use tillseal_core::report::Verdict::{self, Incomplete, Invalid, Valid};
use tillseal_testkit::{BASE64, Device, Draft, HEADER, Till, chain_value, reference_data};

use crate::harness::{as_ministry, audit_with, keys};

struct Case {
    name: &'static str,
    export: Vec<u8>,
    keys: String,
    passes: bool,
    under_law: Verdict,
}

fn of(name: &'static str, passes: bool, under_law: Verdict, till: &Till) -> Case {
    Case { name, export: till.export().into(), keys: till.keys(), passes, under_law }
}

fn cases() -> impl Iterator<Item = Case> {
    [spellings(), boundaries(), key_files()].into_iter().flatten()
}

/// On either side of what a rule allows.
fn boundaries() -> Vec<Case> {
    let start_with = |name, marker: &str| {
        let mut till = Till::default();
        of(name, false, Invalid, till.sale_with(0, |draft| draft.counter = Some(marker.into())))
    };
    let times = |name, passes, under_law, first, second| {
        of(name, passes, under_law, Till::default().at(first).null().at(second).sales(1))
    };
    let wrapped = || {
        let mut till = Till { counter_bytes: 16, ..Till::default() };
        till.null().sales(1);
        for _ in 0..4 {
            till.total += 1 << 64;
            till.sales(1);
        }
        till
    };
    let mut drifting = wrapped();
    drifting.total += 1;
    let mut headed = Till::with_sales(1);
    headed.outage(|till| till.sales(1)).null();
    headed.receipts[2] = headed.receipts[2].replace(HEADER, "eyJhbGciOiJub25lIn0");
    let mut fed = Till::default();
    let counter = fed.next_counter(&[0; 8]) + "\n";
    let plain = Till::with_sales(1);
    let group = r#"[{"Signaturzertifikat":"","Zertifizierungsstellen":[],"Belege-kompakt":[]},"#;
    vec![
        start_with("a training receipt as the start", "VFJB"),
        start_with("a cancellation as the start", "U1RP"),
        times("two receipts in one second", true, Valid, "2024-05-14T09:00", "2024-05-14T09:00"),
        times("the first possible second", true, Valid, "2015-09-01T00:00", "2016-05-14T09:00"),
        times("the second before it", false, Valid, "2015-08-31T23:59:59", "2016-05-14T09:00"),
        times("back within October's hour", false, Valid, "2024-10-27T02:50", "2024-10-27T02:10"),
        times("back into that hour", false, Invalid, "2024-10-27T03:10", "2024-10-27T02:30"),
        times("back out of that hour", false, Invalid, "2024-10-27T02:30", "2024-10-27T01:50"),
        of("counters that are right in 64 bits", true, Invalid, &wrapped()),
        of("then one that is not", false, Invalid, drifting.sales(1)),
        of("another header on an unsigned receipt", true, Invalid, &headed),
        of(
            "a line feed after the first counter",
            true,
            Invalid,
            fed.sale_with(0, |draft| draft.counter = Some(counter)).sales(1),
        ),
        of(
            "a status word after a bad signature",
            false,
            Invalid,
            Till::with_sales(1).with_signature(|_| vec![0x11; 66]).sales(1),
        ),
        of(
            "a signature in DER",
            false,
            Invalid,
            Till::with_sales(1).with_signature(|bytes| Device::in_der(&bytes)).sales(1),
        ),
        Case {
            export: plain.export().replacen('[', group, 1).into(),
            ..of("an empty first group", false, Valid, &plain)
        },
    ]
}

/// How the key file lists the key that a receipt names.
fn key_files() -> Vec<Case> {
    let listing = |name, passes, under_law, till: &Till, entries: Value| {
        let mut keys: Value = serde_json::from_str(&till.keys()).unwrap();
        keys["certificateOrPublicKeyMap"] = entries;
        Case { keys: keys.to_string(), ..of(name, passes, under_law, till) }
    };
    let entry = |kind: &str, der: &[u8]| {
        let text = BASE64.encode(der);
        json!({"id": "any", "signatureDeviceType": kind, "signatureCertificateOrPublicKey": text})
    };
    let open = Till::with_sales(1);
    let (own, damaged) = (open.device.entry(), entry("CERTIFICATE", b"damaged"));
    let bare = entry("PUBLIC_KEY", &open.device.public_key());
    let renamed = |serial: &str| {
        let mut till = Till::default();
        till.device.serial = serial.into();
        till.null().sales(1).device = open.device.clone();
        till
    };
    let (misnamed, closed) = (renamed("77"), renamed("U:ATU12345678-K1"));
    let mut away = open.clone();
    away.outage(|till| till.sale_with(100, |draft| draft.serial = "77".into())).null();
    let mut changing = open.clone();
    changing.device.serial = "U:ATU12345678-K1".into();
    changing.sale_with(100, |draft| draft.register_id.push(' ')).device = open.device.clone();
    vec![
        listing("an id in capitals", false, Valid, &open, json!({"5AE957BA": own})),
        listing("both spellings", true, Valid, &open, json!({"5AE957BA": own, "5ae957ba": own})),
        listing("a bare key in an open system", false, Valid, &open, json!({"5ae957ba": bare})),
        listing(
            "a certificate in a closed one",
            false,
            Valid,
            &closed,
            json!({"U:ATU12345678-K1": own}),
        ),
        listing("a wrong serial in both files", true, Invalid, &misnamed, json!({"77": own})),
        listing(
            "a wrong serial on the receipts",
            false,
            Invalid,
            &misnamed,
            json!({"5ae957ba": own}),
        ),
        listing(
            "a certificate under another key id",
            false,
            Incomplete,
            &closed,
            json!({"U:ATU12345678-K2": own}),
        ),
        listing("an outage with an unlisted serial", false, Valid, &away, json!({"5ae957ba": own})),
        listing(
            "an outage with a damaged entry",
            true,
            Valid,
            &away,
            json!({"5ae957ba": own, "77": damaged}),
        ),
        listing(
            "that entry under another spelling",
            false,
            Valid,
            &away,
            json!({"5ae957ba": own, "077": damaged}),
        ),
        listing(
            "a blank after the register id, and a change of system",
            false,
            Invalid,
            &changing,
            json!({"5ae957ba": own, "U:ATU12345678-K1": bare}),
        ),
    ]
}

fn spellings() -> Vec<Case> {
    let third = |name, passes, under_law, spoil: fn(&mut Draft)| {
        of(name, passes, under_law, Till::with_sales(1).sale_with(1250, spoil).sales(1))
    };
    let plain = Till::with_sales(2);
    let export = |name, passes, under_law, from: &str, to: &str| {
        let text = plain.export().replacen(from, to, 1);
        Case {
            export: encoding_rs::WINDOWS_1252.encode(&text).0.into(),
            ..of(name, passes, under_law, &plain)
        }
    };
    let container = |name, passes, from: &str, to: &str| Case {
        keys: plain.keys().replacen(from, to, 1),
        ..of(name, passes, Valid, &plain)
    };
    let after_outage = || Till::with_sales(0).outage(|till| till.sales(1)).clone();
    let odd_zero = |draft: &mut Draft| draft.amounts[1] = "-0,00".into();
    let mut closed = Till { device: Device::new("U:ATU12345678-K1"), ..Till::default() };
    vec![
        third("blanks round an amount", true, Valid, |draft| draft.amounts[0] = " 12,50 ".into()),
        third("a line feed in the number", true, Valid, |draft| draft.number = "a\nb".into()),
        third("numbers that differ in a blank", false, Valid, |draft| draft.number = "2 ".into()),
        third("a blank after the register id", true, Invalid, |draft| draft.register_id.push(' ')),
        third("a blank before the serial", true, Valid, |draft| draft.serial.insert(0, ' ')),
        third("a line feed after a chain value", true, Invalid, |draft| draft.chain.push('\n')),
        of(
            "a line feed after the first chain value",
            false,
            Invalid,
            Till::default().sale_with(0, |draft| draft.chain.push('\n')),
        ),
        of(
            "a closed start chained elsewhere",
            true,
            Incomplete,
            closed.sale_with(0, |draft| draft.chain = chain_value("x")).sales(1),
        ),
        of(
            "a status word after the signature",
            true,
            Invalid,
            Till::with_sales(1).with_signature(|bytes| [bytes, vec![0x90, 0]].concat()).sales(1),
        ),
        of(
            "an odd zero ends an outage",
            false,
            Valid,
            after_outage().sale_with(0, odd_zero).sales(1),
        ),
        of(
            "an odd zero, then a plain one",
            true,
            Valid,
            after_outage().sale_with(0, odd_zero).null(),
        ),
        of(
            "an outage after one signed sale",
            false,
            Valid,
            after_outage().sales(1).outage(|till| till.sales(1)).null(),
        ),
        of(
            "a short AES key",
            true,
            Invalid,
            Till { aes_key: vec![7; 16], ..Till::default() }.null().sales(1),
        ),
        export("Windows-1252 in an extra member", false, Valid, "{", "{\"Ort\":\"Mödling\","),
        export("issuers as a string", false, Valid, "[]", "\"\""),
        export("issuers that are null, then nested", false, Valid, "[]", "[null,[]]"),
        export(
            "receipts in an extra member",
            false,
            Valid,
            "]}]}",
            "]}],\"x\":{\"Belege-kompakt\":[\"x\"]}}",
        ),
        export(
            "a count of receipts before the groups",
            true,
            Valid,
            "{",
            "{\"x\":{\"Belege-kompakt\":3},",
        ),
        export("receipts twice, then none", false, Invalid, "]}]}", "],\"Belege-kompakt\":[]}]}"),
        export(
            "a bare group after the export",
            false,
            Invalid,
            "]}]}",
            "]}]}{\"Belege-kompakt\":[\"x\"]}",
        ),
        container("the wrong device type", true, "CERTIFICATE", "PUBLIC_KEY"),
        container("an unknown device type", false, "\"CERTIFICATE\"", "true"),
        container("an id that is an object", false, "\"id\":\"5ae957ba\"", "\"id\":{}"),
        container(
            "the AES key in hexadecimal",
            false,
            &BASE64.encode(&plain.aes_key),
            &data_encoding::HEXLOWER.encode(&plain.aes_key),
        ),
    ]
}

#[test]
fn the_bmf_rules_give_the_recorded_verdicts() {
    for case in cases() {
        assert_eq!(
            as_ministry(&case.export, &keys(&case.keys)) == Verdict::Valid,
            case.passes,
            "{}",
            case.name
        );
    }
}

#[test]
fn the_law_warns_where_the_ministry_fails_a_lawful_export() {
    for case in cases() {
        let report = audit_with(&case.export, &keys(&case.keys)).report;
        assert_eq!(report.verdict, case.under_law, "{}", case.name);
        let warns = report
            .findings
            .iter()
            .any(|f| f.message(Language::English).ends_with("The ministry's verifier fails this."));
        assert_eq!(warns, case.under_law == Verdict::Valid && !case.passes, "{}", case.name);
    }
}

#[test]
#[ignore = "needs Java; run by scripts/test ministry"]
fn the_ministrys_verifier_gives_the_recorded_verdicts() {
    let Some(verifier) = reference_data("../tools/bmf-verify") else { return };
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (export, keys) = (folder.join("ministry-export.json"), folder.join("ministry-keys.json"));
    for case in cases() {
        fs::write(&export, &case.export).and_then(|()| fs::write(&keys, &case.keys)).unwrap();
        let output = Command::new("python3").args([&verifier, &export, &keys]).output().unwrap();
        assert_eq!(
            output.status.code(),
            Some(i32::from(!case.passes)),
            "{}: {output:?}",
            case.name
        );
    }
}
