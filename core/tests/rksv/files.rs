//! Files as people have them.

use serde_json::{Value, json};
use tillseal_core::report::{InputKind, Language, Verdict};
use tillseal_core::rksv::{Audit, Audited, Keys, RksvOptions};
use tillseal_testkit::{Till, export_of, qr_text};

use crate::harness::{
    as_ministry, audit, audit_with, errors, keys, only_error, says, try_audit, warnings,
};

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
fn broken_json_is_an_export_if_a_member_shows_that_soon_after_the_fault() {
    for (distance, is_export) in [(100, true), (5000, false)] {
        let file = format!("{{{}\"Belege-Gruppe\"", "x".repeat(distance));
        for size in [1, 3000, usize::MAX] {
            let mut audit = Audit::new(&Keys::new(), RksvOptions::default()).unwrap();
            let pushed = file.as_bytes().chunks(size).try_for_each(|chunk| audit.push(chunk));
            assert_eq!(pushed.and(audit.finish()).is_ok(), is_export, "{distance} {size}");
        }
    }
}

#[test]
fn receipts_under_another_name_or_in_another_place_show_a_faulty_export() {
    let till = Till::with_sales(0);
    let (list, keys) = (json!(till.receipts), keys(till.keys()));
    for (file, code) in [
        (json!({"Belege": list}).to_string(), "format.json"),
        (json!({"Daten": {"Belege-kompakt": []}}).to_string(), "format.json"),
        (json!({"Belege": list}).to_string().replace('}', ""), "format.cut_short"),
    ] {
        let audited = audit_with(&file, &keys);
        assert_eq!((errors(&audited), warnings(&audited)), (vec![(code, 0)], vec![]), "{file}");
    }
    let groups = json!({"Belege-Gruppe": [{"Belegart": 1, "Belege-kompakt": list}, {}]});
    let audited = audit_with(groups.to_string(), &keys);
    let missing = says(&audited, "format.json", &["\"Belege-kompakt\" is missing"]);
    assert!(!missing.message(Language::English).contains("Belegart"));
}

#[test]
fn a_nested_value_of_the_wrong_type_is_skipped_whole() {
    let till = Till::with_sales(1);
    let (export, keys) = (till.export(), keys(till.keys()));
    for (file, error, receipts) in [
        (export.replace("]}]}", ",{\"a\":[1,2]}]}]}"), ("format.jws", 3), 3),
        (export.replacen('[', "[[1,2],", 1), ("format.json", 0), 2),
    ] {
        let audited = audit_with(file, &keys);
        assert_eq!((errors(&audited), audited.report.receipts), (vec![error], receipts));
    }
}

#[test]
fn the_ministry_ignores_what_follows_an_export_unless_that_is_another() {
    let till = Till::with_sales(1);
    let (export, keys) = (till.export(), keys(till.keys()));
    for stray in ["x", "{x", "{\"x\":", "{\"x\":1}"] {
        let file = format!("{export}{stray}");
        let audited = audit_with(&file, &keys);
        let message = only_error(&audited, "format.trailing", 0, &[]).message(Language::English);
        assert_eq!(message.contains("second export"), stray != "x");
        assert_eq!(as_ministry(file, &keys), Verdict::Valid, "{stray}");
    }
    let audited = audit_with(export + "{\"Belege-Gruppe\":[", &keys);
    assert_eq!(errors(&audited), [("format.cut_short", 0), ("format.trailing", 0)]);
}

#[test]
fn receipts_in_an_extra_member_are_unchecked_unless_each_is_a_detail_of_a_sale() {
    let till = Till::with_sales(1);
    let (export, keys) = (till.export(), keys(till.keys()));
    let with =
        |value: Value| audit_with(export.replacen('{', &format!("{{\"x\":{value},"), 1), &keys);
    let audited = with(json!(till.receipts));
    assert_eq!(audited.report.verdict, Verdict::Incomplete);
    says(&audited, "format.unread_member", &["not checked: 2."]);
    let audited = with(json!([{"Beleg": till.receipts[1], "Ware": ["Käse"]}]));
    assert_eq!((audited.report.verdict, warnings(&audited)), (Verdict::Valid, vec![]));
}

/// Each is the text to replace in a sound export, its replacement, the warning, and whether the
/// ministry's verifier 1.1.1 passes that.
fn assert_warns(cases: &[(&str, &str, Option<&str>, bool)]) {
    let till = Till::with_sales(1);
    let keys = keys(till.keys());
    for (from, to, code, passes) in cases {
        let file = till.export().replacen(from, to, 1);
        let audited = audit_with(&file, &keys);
        let codes = Vec::from_iter(warnings(&audited).into_iter().map(|(code, _)| code));
        assert_eq!((audited.report.verdict, &codes[..]), (Verdict::Valid, code.as_slice()), "{to}");
        assert_eq!(as_ministry(file, &keys) == Verdict::Valid, *passes, "{to}");
    }
}

#[test]
fn a_member_in_the_wrong_place_is_at_most_a_warning() {
    assert_warns(&[
        ("{", r#"{"Belege-kompakt":["x"],"#, None, true),
        ("]}]}", r#"],"Belege-Gruppe":1}]}"#, None, true),
        ("[{", r#"[{"Signatur- bzw. Siegelzertifikat":"","#, None, true),
        ("]}]}", r#"]}],"x":["Belege-kompakt"]}"#, None, true),
        ("[]", "[1]", Some("certificate.group"), true),
        ("[]", r#"[{"Belege-kompakt":["x"]}]"#, Some("certificate.group"), false),
        ("{", r#"{"x":{"Belege-Gruppe":[{"Belege-kompakt":["x"]}]},"#, Some("format.json"), false),
    ]);
}

#[test]
fn the_ministry_reads_a_list_of_receipts_that_follows_the_groups() {
    assert_warns(&[
        ("]}]}", r#"]}],"Belege-kompakt":["x"]}"#, Some("format.json"), false),
        ("]}]}", r#"]}],"Belege-kompakt":[]}"#, None, true),
        ("]}]}", r#"]}],"Belege-kompakt":3,"x":["x"]}"#, None, true),
    ]);
}

#[test]
fn a_fault_in_an_extra_member_counts_once() {
    let till = Till::with_sales(1);
    let text =
        till.export().replace("]}]}", r#"]}],"x":{"Belege-kompakt":[1],"Ort":["Mödling"]}}"#);
    let audited = audit_with(encoding_rs::WINDOWS_1252.encode(&text).0, &keys(till.keys()));
    for code in ["format.json", "format.file_encoding"] {
        assert_eq!(says(&audited, code, &[]).count, 1);
    }
}

#[test]
fn a_group_without_a_certificate_member_is_named_with_its_receipts() {
    let till = Till::with_sales(3);
    let group = |receipts| {
        let export: Value = serde_json::from_str(&export_of(Some(&till.device), receipts)).unwrap();
        export["Belege-Gruppe"][0].clone()
    };
    for member in ["Signaturzertifikat", "Zertifizierungsstellen"] {
        let mut groups = [&till.receipts[..2], &till.receipts[2..]].map(group);
        groups[1][member] = Value::Null;
        let audited = audit_with(json!({"Belege-Gruppe": groups}).to_string(), &keys(till.keys()));
        assert_eq!(warnings(&audited), [("certificate.group", 3)]);
        says(&audited, "certificate.group", &["Group 2", member, "absent or null"]);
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
        ("{\"base64AESKey\": \"\"}".into(), "input.unrecognised", "belongs with the keys"),
        (
            "{\"certificateOrPublicKeyMap\": {}}".into(),
            "input.unrecognised",
            "belongs with the keys",
        ),
        ("{\"Belege\": [\"x\"]}".into(), "input.unrecognised", "no member \"Belege-Gruppe\""),
        (format!("{{}}{}", till.export()), "input.unrecognised", "no member \"Belege-Gruppe\""),
        ("{margin: 0; padding: 0}".into(), "input.unrecognised", "line 1, column 2"),
        ("eyJ".into(), "input.unrecognised", "begins with"),
        ("?R1ßAT1?K".into(), "input.unrecognised", "begins with"),
        ("?R2ßAT1?K?1?2024ß05ß14T09Ö00Ö00".into(), "input.unrecognised", "begins with"),
        ("eyJ_2024-05-14T09:00:00".into(), "input.unrecognised", "begins with"),
        (format!("{:x<2000}", "x_2024-05-14T09:00:00_"), "input.unrecognised", "begins with"),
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
