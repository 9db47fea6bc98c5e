//! The ministry's exports, labelled cases and published receipts under `TILLSEAL_REFERENCE_DATA`.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tillseal_core::report::{Severity, Verdict};
use tillseal_core::rksv::{Export, Keys, Receipt, read_codes};
use tillseal_testkit::reference_data;

use crate::harness::{as_ministry, audit_with, errors, keys, warnings};

/// The cases whose labels are older than the rules on unsigned receipts and AES keys. A short key is
/// no error by itself, but this one fits the counters.
const RELABELLED: [(&str, &str, &str, Option<u64>); 3] = [
    ("outage-not-over", "incomplete", "outage", Some(3)),
    ("counter-wrong-aes-key", "incomplete", "counter", Some(1)),
    ("counter-aes-128", "invalid", "key", None),
];

fn manifest(path: &Path) -> Vec<Value> {
    let entries: Vec<Value> = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    assert!(!entries.is_empty());
    entries
}

fn file(folder: &Path, name: &Value) -> Vec<u8> {
    fs::read(folder.join(name.as_str().unwrap())).unwrap()
}

#[test]
fn the_ministrys_exports_are_valid() {
    let Some(folder) = reference_data("rksv/ministry") else { return };
    for entry in manifest(&folder.join("manifest.json")) {
        let (export, keys) = (file(&folder, &entry["dep"]), keys(file(&folder, &entry["keys"])));
        let report = audit_with(&export, &keys).report;
        let expected = (
            Verdict::Valid,
            entry["receipts"].as_u64(),
            entry["turnover_cents"].as_i64().map(i128::from),
        );
        assert_eq!(
            (report.verdict, Some(report.receipts), report.turnover_cents),
            expected,
            "{entry}"
        );
        assert_eq!(as_ministry(&export, &keys), Verdict::Valid, "{entry}");
    }
}

#[test]
fn the_ministrys_printed_codes_are_the_receipts_of_its_exports() {
    let Some(folder) = reference_data("rksv/ministry") else { return };
    let mut compared = 0;
    for entry in manifest(&folder.join("manifest.json")) {
        let export = Export::from_json(&file(&folder, &entry["dep"])).unwrap();
        let receipts: Vec<Receipt> =
            export.groups.into_iter().flat_map(|group| group.receipts).collect();
        let own = folder.join(entry["name"].as_str().unwrap());
        for (name, write) in [
            ("qr-code-rep.json", Receipt::to_qr as fn(&_) -> _),
            ("ocr-code-rep.json", Receipt::to_ocr),
        ] {
            let Ok(list) = fs::read(own.join(name)) else { continue };
            let codes = read_codes(&list).unwrap();
            assert_eq!(receipts.iter().map(write).collect::<Vec<_>>(), codes);
            assert_eq!(
                codes.iter().map(|code| code.parse().unwrap()).collect::<Vec<Receipt>>(),
                receipts
            );
            compared += 1;
        }
    }
    assert!(compared >= 2);
}

#[test]
fn each_case_has_its_verdict_and_one_error_under_the_law() {
    let Some(folder) = reference_data("rksv/cases") else { return };
    for mut case in manifest(&folder.join("manifest.json")) {
        if let Some((_, verdict, family, receipt)) =
            RELABELLED.iter().find(|it| case["name"] == it.0)
        {
            (case["expect"], case["family"]) = ((*verdict).into(), (*family).into());
            case["receipt"] = (*receipt).into();
        }
        let audited = audit_with(file(&folder, &case["dep"]), &keys(file(&folder, &case["keys"])));
        let report = &audited.report;
        let Some(expected) = case["expect"].as_str() else { continue };
        assert_eq!(report.verdict.as_str(), expected, "{case}");
        if report.verdict == Verdict::Valid {
            assert_eq!(
                report.turnover_cents,
                case["turnover_cents"].as_i64().map(i128::from),
                "{case}"
            );
            let must_warn = case["warns"] == true || case["bmf"] != "pass";
            assert!(!must_warn || !warnings(&audited).is_empty(), "{case}");
            continue;
        }
        let deciding = report.findings.iter().filter(|finding| match report.verdict {
            Verdict::Invalid => finding.severity == Severity::Error,
            _ => finding.incomplete,
        });
        let found: Vec<_> = deciding.map(|finding| (finding.family(), finding.receipt)).collect();
        assert_eq!(found, [(case["family"].as_str().unwrap(), case["receipt"].as_u64())], "{case}");
    }
}

#[test]
fn each_case_has_the_ministrys_verdict_under_its_rules() {
    let Some(folder) = reference_data("rksv/cases") else { return };
    for case in manifest(&folder.join("manifest.json")) {
        let verdict = as_ministry(file(&folder, &case["dep"]), &keys(file(&folder, &case["keys"])));
        assert_eq!(
            verdict,
            if case["bmf"] == "pass" { Verdict::Valid } else { Verdict::Invalid },
            "{case}"
        );
    }
}

#[test]
fn published_receipts_are_read_and_fail_when_a_cent_changes() {
    let Some(folder) = reference_data("rksv/receipts") else { return };
    let mut verified = 0;
    for entry in manifest(&folder.join("receipts.json")) {
        let code = entry["code"].as_str().unwrap();
        let parsed = code.parse::<Receipt>();
        assert_eq!(parsed.is_ok(), entry["parses"] == true, "{entry}");
        let expected = if parsed.is_ok() { Verdict::Incomplete } else { Verdict::Invalid };
        assert_eq!(audit_with(code, &Keys::new()).report.verdict, expected, "{entry}");
        if entry["certificate"].is_null() {
            continue;
        }
        let mut keys = Keys::new();
        keys.add_certificates(&file(&folder, &entry["certificate"])).unwrap();
        assert_eq!(audit_with(code, &keys).report.verdict, Verdict::Valid, "{entry}");
        assert_eq!(
            audit_with(parsed.unwrap().to_ocr(), &keys).report.verdict,
            Verdict::Valid,
            "{entry}"
        );
        let changed = code.replacen("_0,00_", "_0,01_", 1);
        assert_eq!(errors(&audit_with(changed, &keys)), [("signature.invalid", 1)], "{entry}");
        verified += 1;
    }
    assert!(verified >= 2);
}
