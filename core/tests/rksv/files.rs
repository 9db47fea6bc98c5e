//! Files as people have them.

use serde_json::{Value, json};
use tillseal_core::report::{InputKind, Verdict};
use tillseal_core::rksv::{Audit, Audited, Keys, RksvOptions};
use tillseal_testkit::{Till, qr_text};

use crate::harness::{audit, audit_with, errors, keys, only_error, try_audit};

fn umlaut_till() -> Till {
    let mut till = Till { register_id: "Büro €".into(), ..Till::default() };
    till.null().sales(3);
    till
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
    ]
}

fn byte_by_byte(file: &[u8], keys: &Keys) -> Audited {
    let mut audit = Audit::new(keys, RksvOptions::default()).unwrap();
    file.chunks(1).for_each(|byte| audit.push(byte).unwrap());
    audit.finish().unwrap()
}

#[test]
fn an_export_and_its_keys_read_the_same_in_any_encoding() {
    let till = umlaut_till();
    let clean = audit(&till).summary;
    let mut export: Value = serde_json::from_str(&till.export()).unwrap();
    export["Händler"] = json!({"Ort": ["Wien", 1.5e3, null, {"€": true}]});
    let text = format!(
        "\r\n {}\r\n",
        serde_json::to_string_pretty(&export).unwrap().replace('\n', "\r\n")
    );
    for (file, container) in encodings(&text).iter().zip(encodings(&till.keys())) {
        let audited = byte_by_byte(file, &keys(container));
        assert_eq!(
            (audited.report.verdict, audited.report.turnover_cents),
            (Verdict::Valid, Some(till.total))
        );
        assert_eq!(
            (&audited.summary.months, &audited.summary.registers),
            (&clean.months, &clean.registers)
        );
    }
}

#[test]
fn a_list_of_codes_reads_the_same_however_it_was_pasted() {
    let till = umlaut_till();
    let codes: Vec<String> = till.receipts.iter().map(|jws| qr_text(jws)).collect();
    let lists = [
        codes.join("\r"),
        format!("Date,Text,Type\n14.5.,\"{}\",QR", codes.join("\",QR\n14.5.,\"")),
        format!("Scanned on 14 May\n\nQR text\n{}", codes.join("\n")),
        format!("\r\n\r\n  {}\u{a0}\t\r\n\r\n", codes.join(" \r\n\r\n ")),
        format!("\"{}\";;\r\n;;\r\n", codes.join("\";;\r\n\"")),
        serde_json::to_string_pretty(&codes).unwrap(),
    ];
    for file in lists.iter().flat_map(|list| encodings(list)) {
        let report = byte_by_byte(&file, &keys(till.keys())).report;
        assert_eq!(
            (report.kind, report.verdict, report.receipts),
            (InputKind::RksvCodes, Verdict::Valid, 4)
        );
    }
}

#[test]
fn receipts_may_precede_their_certificate() {
    let mut till = Till::with_sales(9);
    till.receipts.remove(4);
    // `Value` sorts the members, which puts "Belege-kompakt" first.
    let sorted = serde_json::from_str::<Value>(&till.export()).unwrap().to_string();
    assert!(sorted.find("Belege-kompakt") < sorted.find("Signaturzertifikat"));
    let audited = audit_with(sorted, &Keys::new());
    assert_eq!(audited.report, audit_with(till.export(), &Keys::new()).report);
    assert_eq!(audited.summary.counts.good_signatures, 9);
}

#[test]
fn a_file_cut_anywhere_is_never_valid_and_says_how_far_it_got() {
    let till = Till::with_sales(2);
    let (export, keys) = (till.export(), keys(till.keys()));
    for length in (0..export.len()).filter(|length| length % 7 == 0 || length + 5 > export.len()) {
        let kept = &export[..length];
        let Ok(audited) = try_audit(&[kept], &keys, |_| {}) else {
            assert!(!kept.contains("\"Belege-Gruppe\""));
            continue;
        };
        let whole =
            till.receipts.iter().filter(|jws| kept.contains(&format!("{jws}\""))).count() as u64;
        only_error(
            &audited,
            "format.cut_short",
            0,
            &[&format!("line 1, column {}", length + 1), &format!("there: {whole}")],
        );
        assert_eq!(audited.summary.counts.good_signatures, whole);
    }
    let list = serde_json::to_string(&[qr_text(&till.receipts[1])]).unwrap();
    assert_eq!(errors(&audit_with(list.trim_end_matches(']'), &keys)), [("format.cut_short", 0)]);
}

#[test]
fn broken_json_and_misspelt_members_are_faults_of_format() {
    let till = Till::with_sales(2);
    let (export, keys) = (till.export(), keys(till.keys()));
    for (file, words) in [
        (export.replace("\"]}]}", "\",\n]}]}"), ["line 2, column 1", "there: 3"]),
        (export.replace('"', "'"), ["line 1, column 2", "\"'\""]),
        (
            export.replace("Belege-Gruppe", "Belege-gruppe"),
            ["\"Belege-Gruppe\" is missing", "\"Belege-gruppe\""],
        ),
        (
            export.replace("Belege-kompakt", "BelegeKompakt"),
            ["\"Belege-kompakt\" is missing", "\"BelegeKompakt\""],
        ),
        (export.replace("]}]}", "],\"Belege-kompakt\":[]}]}"), ["\"Belege-kompakt\"", "twice"]),
    ] {
        only_error(&audit_with(file, &keys), "format.json", 0, &words);
    }
}

#[test]
fn other_files_are_refused_with_their_cause() {
    let till = Till::with_sales(0);
    for (file, code, word) in [
        (" \n".into(), "input.unrecognised", "empty"),
        (till.keys(), "input.unrecognised", "belongs with the keys"),
        (audit(&till).state.unwrap().to_json(), "input.unrecognised", "saved state"),
        ("-----BEGIN CERTIFICATE-----\nMII".into(), "input.unrecognised", "a certificate or a key"),
        ("Date;Total\n1.5.;12,30\n".into(), "input.unrecognised", "begins with \"Date;Tot\""),
        ("{\"a\": 1}".into(), "input.unrecognised", "no member \"Belege-Gruppe\""),
        ("{\n\"a\" 1}".into(), "input.unrecognised", "line 2, column 5"),
        (format!("// May\n{}", till.export()), "input.unrecognised", "holds an export"),
        (json!(till.export()).to_string(), "input.unrecognised", "holds an export"),
        (format!("[{}]", till.export()), "input.unrecognised", "looks like a receipt"),
        ("[1, 2]".into(), "input.unrecognised", "looks like a receipt"),
        (format!("{{\"a\":{}", "[".repeat(300)), "input.limit", "nesting"),
        (till.export().replace("eyJ", &"A".repeat(70_000)), "input.limit", "65536 bytes"),
        (format!("_R1-{}", "A".repeat(70_000)), "input.limit", "65536 bytes"),
    ] {
        let error = try_audit(&[file], &Keys::new(), |_| {}).unwrap_err();
        assert!(error.code() == code && error.to_string().contains(word), "{word}: {error:?}");
    }
}

#[test]
fn a_long_extra_member_is_skipped() {
    let till = Till::with_sales(1);
    let export =
        till.export().replacen('{', &format!("{{\"Logo\":\"{}\",", "A".repeat(200_000)), 1);
    assert_eq!(audit_with(export, &keys(till.keys())).report.verdict, Verdict::Valid);
}

#[test]
fn an_audit_that_failed_gives_no_report() {
    let till = Till::with_sales(1);
    let keys = keys(till.keys());
    let mut audit = Audit::new(&keys, RksvOptions::default()).unwrap();
    audit.push(till.export().as_bytes()).and_then(|()| audit.end_part("export")).unwrap();
    assert!(
        audit
            .push(qr_text(&till.receipts[1]).as_bytes())
            .and_then(|()| audit.end_part("codes"))
            .is_err()
    );
    assert_eq!(audit.finish().unwrap_err().code(), "input.mixed");
}
