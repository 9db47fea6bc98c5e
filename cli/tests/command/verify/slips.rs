//! The inputs under `TILLSEAL_REFERENCE_DATA` that were made after users' slips and public reports. Each
//! folder's README gives the right result.

use serde_json::Value;
use tillseal_testkit::reference_data;

use crate::shell::{Ran, Shell};

/// The arguments, the exit code, the codes of all errors and warnings, and words in a finding.
type Case = (&'static str, i32, &'static [&'static str], &'static str);

const SLIPS: &[Case] = &[
    ("2025.json 2024.json --series", 0, &[], ""),
    ("2024.json 2025-01.json 2025.json --series", 0, &[], "They count once"),
    ("two-years.zip --series", 0, &[], ""),
    ("two-years.zip", 0, &[], ""),
    ("second-file-ignored.zip", 0, &[], ""),
    ("second-file-empty.zip", 3, &["format.unread"], "dep_2025.json"),
    ("list-with-gap.txt", 1, &["chain.broken"], "13.00"),
    ("whole.json --printed training-receipt.txt", 0, &["chain.printed_training"], "training"),
    ("backdated.json", 1, &["sequence.time", "period.closed"], "closed year"),
    ("no-final-yearly.json", 0, &["period.yearly_open"], "2025"),
    ("yearly-in-march.json", 0, &["period.yearly_late"], "late"),
    ("idle-two-years.json", 0, &["period.yearly_idle"], "2023, 2024"),
];

const EXPORT: &str = "dep.json --keys keys.json";
const CODE: &str = "qr.txt --keys keys.json";
const PICTURE: &str = "qr.png --keys keys.json";

const REPORTED: &[(&str, Case)] = &[
    ("issuer-name-string-type", ("dep.json --cert ca.pem --aes-key-file aes.txt", 0, &[], "")),
    ("counter-negative-32-bit", (EXPORT, 1, &["counter.mismatch"], "negative")),
    ("chain-frozen-in-outage", (EXPORT, 1, &["chain.frozen"], "unsigned")),
    ("payload-is-a-hash", (EXPORT, 1, &["format.fields"], "hash")),
    ("keyfile-line-breaks", (EXPORT, 0, &["key.file_spelling"], "line break")),
    (
        "printed-time-differs",
        (
            "dep.json --keys keys.json --printed qr.txt",
            3,
            &["chain.printed_differs"],
            "time differs",
        ),
    ),
    ("ocr-text-in-qr-code", (PICTURE, 0, &["format.qr_content"], "OCR text")),
    ("jws-in-qr-code", (PICTURE, 0, &["format.qr_content"], "JWS")),
    ("qr-signature-is-plain-jws", (CODE, 1, &["format.signature"], "whole JWS")),
    ("qr-trailing-slash", (CODE, 1, &["format.signature"], "stray text")),
    ("ocr-wrapped", ("ocr.txt --keys keys.json", 0, &[], "")),
];

fn run(folder: &str, line: &str) -> Option<Ran> {
    let shell = Shell::new();
    let mut command = shell.command(line);
    command.current_dir(reference_data(&format!("rksv/{folder}"))?);
    Some(Ran::of(command))
}

fn check(folder: &str, more: &str, (arguments, exit, codes, words): Case) -> Option<Value> {
    let ran = run(folder, &format!("verify {arguments}{more} --json"))?.exits(exit);
    let report = ran.json();
    let findings = report["findings"].as_array().unwrap().iter();
    let weighty = findings.filter(|finding| finding["severity"] != "note");
    let found: Vec<_> = weighty.map(|finding| finding["code"].as_str().unwrap()).collect();
    assert_eq!(found, codes, "{folder} {arguments}");
    assert!(report["findings"].to_string().contains(words), "{words}: {}", ran.out);
    Some(report)
}

#[test]
fn each_slip_gives_its_right_result() {
    for (index, case) in SLIPS.iter().enumerate() {
        let Some(report) = check("slips", " --keys keys.json", *case) else { return };
        // These hold both years.
        if index < 5 {
            assert_eq!([&report["receipts"], &report["turnover_cents"]], [8, 2700], "{}", case.0);
        }
    }
}

#[test]
fn an_aes_key_is_taken_from_a_row_or_from_after_its_label() {
    for file in ["key-row.txt", "key-label.txt"] {
        let more = format!(" --aes-key-file {file}");
        let case = ("whole.json --trust-export-certs", 0, &[][..], "");
        let Some(report) = check("slips", &more, case) else { return };
        assert_eq!(report["turnover_cents"], 2700);
    }
}

#[test]
fn each_reported_fault_gives_its_right_result() {
    for (folder, case) in REPORTED {
        check(&format!("reported/{folder}"), "", *case);
    }
}

#[test]
fn certificates_in_later_groups_are_used() {
    let line = "verify dep.json --trust-export-certs --aes-key-file aes.txt --json";
    let Some(ran) = run("reported/certificates-in-later-groups", line) else { return };
    let report = ran.exits(0).json();
    assert_eq!(report["summary"]["counts"]["good_signatures"], report["receipts"]);
}

#[test]
fn the_steps_of_the_counter_are_shown() {
    let line = "inspect qr.txt --aes-key-file aes.txt";
    let Some(ran) = run("reported/inspect-counter-steps", line) else { return };
    let out = ran.exits(0).out;
    assert!(["IV", "Key stream", "Plain bytes"].iter().all(|step| out.contains(step)), "{out}");
}
