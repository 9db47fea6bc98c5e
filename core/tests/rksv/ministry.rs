//! Edge cases with the verdict that the ministry's verifier 1.1.1 gives them.

use std::fs;
use std::process::Command;

use tillseal_core::report::{Language, Verdict};
use tillseal_testkit::{BASE64, Device, Draft, Till, chain_value, reference_data};

use crate::harness::{as_ministry, audit_with, keys};

struct Case {
    name: &'static str,
    export: Vec<u8>,
    keys: String,
    passes: bool,
    under_law: Verdict,
}

fn cases() -> Vec<Case> {
    use Verdict::{Invalid, Valid};
    let of = |name, passes, under_law, till: &Till| Case {
        name,
        export: till.export().into(),
        keys: till.keys(),
        passes,
        under_law,
    };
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
            Verdict::Incomplete,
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
