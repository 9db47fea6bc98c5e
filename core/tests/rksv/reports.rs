//! The summary, and the report as text, JSON, HTML and CSV.

use serde_json::{Value, json};
use tillseal_core::report::{
    CsvDialect, Input, InputKind, Language, SignatureStatus, Text, TextStyle, UsedAs,
};
use tillseal_core::verify::{Audit, AuditOptions, Audited, CsvWriter, html};
use tillseal_testkit::{Till, chain_value, edit_payload, qr_text};

use crate::aes_keys::with_rows;
use crate::harness::{NOW, audit_with, keys};

const HOSTILE: &str = "=1+1;@x<img src=x onerror=alert(1)>\u{1b}[2J\u{9b}\u{202e}{found}";

/// May: 10.00 normal and 2.50 special. June: a refund of 30.00, and 4.00 during an outage.
fn two_months() -> Till {
    let mut till = Till::with_sales(0);
    till.sale(1000).train(999).sale_with(250, |draft| draft.amounts.swap(0, 4)).null();
    till.at("2024-06-03T10:00").cancel(-3000).outage(|till| till.sale(400)).null();
    till
}

fn hostile_till() -> Till {
    let mut till = Till { register_id: HOSTILE.into(), ..Till::default() };
    till.null()
        .sale_with(5, |draft| draft.number = HOSTILE.into())
        .sale_with(6, |draft| draft.number = HOSTILE.into());
    till
}

fn audit(till: &Till) -> Audited {
    crate::harness::audit(till).into()
}

fn csv(till: &Till, dialect: CsvDialect) -> String {
    let mut writer = CsvWriter::new(Vec::new(), dialect).unwrap();
    let mut options = AuditOptions::default();
    options.on_row = Some(Box::new(|row| writer.add("dep.json", row).unwrap()));
    let mut audit = Audit::new(&keys(till.keys()), options).unwrap();
    audit.push(till.export().as_bytes()).unwrap();
    audit.finish().unwrap();
    String::from_utf8(writer.finish(InputKind::RksvExport).unwrap()).unwrap()
}

#[test]
fn the_summary_adds_up_by_kind_month_and_rate() {
    let report: Value =
        serde_json::from_str(&audit(&two_months()).json(Language::English)).unwrap();
    let summary = &report["summary"];
    assert_eq!(report["turnover_cents"], -1350);
    let counts = ["standard", "cancellation", "training", "null", "unsigned"]
        .map(|kind| &summary["counts"][kind]);
    assert_eq!(json!(counts), json!([3, 1, 1, 3, 1]));
    let months = json!([
        {"year": 2024, "month": 5, "receipts": 5, "cents": [1000, 0, 0, 0, 250]},
        {"year": 2024, "month": 6, "receipts": 3, "cents": [-2600, 0, 0, 0, 0]},
    ]);
    assert_eq!(summary["months"], months);
    let outage = json!({"first": 7, "receipts": 1, "cents": 400, "from": "2024-06-03T10:01:00", "until": "2024-06-03T10:02:00", "ended": true});
    assert_eq!(summary["outages"], json!([outage]));
    assert_eq!(summary["last_receipt"], json!(["8", "2024-06-03T10:02:00"]));
}

#[test]
fn the_text_has_the_verdict_first_and_follows_the_language() {
    let audited = audit(&two_months());
    let mut style = TextStyle::default();
    let english = audited.text(style);
    assert!(english.starts_with("VALID"), "{english}");
    assert!(english.contains("  Total           8  -16.00     2.50  -13.50\n"), "{english}");
    assert!(english.contains("The export ends with no. \"8\" of 2024-06-03 10:02:00"), "{english}");
    (style.language, style.width) = (Language::German, Some(80));
    let german = audited.text(style);
    assert!(german.starts_with("GÜLTIG") && german.contains("-13,50 EUR"), "{german}");
}

#[test]
fn the_csv_has_a_row_for_each_receipt_with_its_counter() {
    let table = csv(&two_months(), CsvDialect::Comma);
    let lines: Vec<&str> = table.lines().collect();
    assert_eq!(lines.len(), 9);
    assert_eq!(
        lines[4],
        "4,KASSE-1,4,2024-05-14T09:03:00,standard,0,0,0,0,250,250,1250,5ae957ba,good,,250,dep.json"
    );
    assert_eq!(
        lines[5],
        "5,KASSE-1,5,2024-05-14T09:04:00,null-receipt,0,0,0,0,0,0,1250,5ae957ba,good,,0,dep.json"
    );
    assert_eq!(
        lines[6],
        "6,KASSE-1,6,2024-06-03T10:00:00,cancellation,-3000,0,0,0,0,-3000,,5ae957ba,good,,-3000,dep.json"
    );
    assert!(csv(&two_months(), CsvDialect::Semicolon).starts_with("\u{feff}position;register_id;"));
}

#[test]
fn the_turnover_column_leaves_out_training_and_duplicates() {
    let mut till = two_months();
    till.receipts.push(till.receipts[1].clone());
    let table = csv(&till, CsvDialect::Comma);
    let column = |name: &str| -> i64 {
        let mut rows = table.lines().map(|line| line.split(',').collect::<Vec<_>>());
        let index = rows.next().unwrap().iter().position(|head| *head == name).unwrap();
        rows.map(|row| row[index].parse::<i64>().unwrap()).sum()
    };
    assert_eq!((column("turnover_cents"), column("total_cents")), (-1350, -1350 + 999 + 1000));
}

#[test]
fn a_valid_verdict_is_not_green_when_a_monthly_receipt_is_missing() {
    let mut till = Till::with_sales(1);
    till.at("2024-06-03T10:00").sale(100);
    let page = |till: &Till| html(&[audit(till)], Language::English, Some(NOW));
    assert!(page(&till).contains("class=\"verdict valid duties\""));
    assert!(page(&two_months()).contains("class=\"verdict valid\""));
}

#[test]
fn the_chart_has_a_bar_for_each_month_and_rate_and_a_refund_hangs_below_the_axis() {
    let page = html(&[audit(&two_months())], Language::English, Some(NOW));
    let number = |element: &str, name: &str| -> i64 {
        element
            .split(&format!(" {name}=\""))
            .nth(1)
            .unwrap()
            .split('"')
            .next()
            .unwrap()
            .parse()
            .unwrap()
    };
    let axis = number(page.split("<line class=\"axis\"").nth(1).unwrap(), "y1");
    let bars: Vec<(i64, i64)> =
        page.split("<rect").skip(1).map(|bar| (number(bar, "y"), number(bar, "height"))).collect();
    let [(normal_top, normal), (special_top, special), (refund_top, refund)] = bars[..] else {
        panic!("{bars:?}")
    };
    assert_eq!((normal_top + normal, special_top + special, refund_top), (axis, normal_top, axis));
    assert!((refund * 10 - normal * 26).abs() <= 26, "26.00 against 10.00: {bars:?}");
    assert!(!page.contains("<script") && !page.contains("http:") && !page.contains("https:"));
}

#[test]
fn text_from_a_receipt_stays_text_everywhere() {
    let audited = audit(&hostile_till());
    let page = html(std::slice::from_ref(&audited), Language::English, None);
    let table = csv(&hostile_till(), CsvDialect::Comma);
    let json = audited.json(Language::English);
    for output in [&audited.text(TextStyle::default()), &page, &table, &json] {
        assert!(!output.contains(['\u{1b}', '\u{9b}']), "{output}");
        assert!(output.contains("{found}"), "{output}");
    }
    assert!(!page.contains("<img") && page.contains("&lt;img"));
    assert!(
        table.contains(",'=1+1;'@x") && !table.contains(",=") && !table.contains(";@"),
        "{table}"
    );
    assert_eq!(serde_json::from_str::<Value>(&json).unwrap()["summary"]["registers"][0], HOSTILE);
}

#[test]
fn the_outline_has_the_words_and_the_months_of_the_report() {
    let outline = audit(&two_months()).outline(Language::German);
    assert_eq!((outline.title, outline.verdict), ("RKSV-Prüfbericht", "Gültig"));
    let months = [("2024-05", [1000, 0, 0, 0, 250]), ("2024-06", [-2600, 0, 0, 0, 0])];
    assert_eq!(outline.months, months.map(|(name, cents)| (name.into(), cents.into())));
    assert_eq!(outline.turnover.unwrap().foot.unwrap().last().unwrap(), "-13,50");
    assert_eq!(outline.tables[0].title, "Ausfälle");
}

#[test]
fn many_faults_of_one_cause_are_counted_and_each_can_be_looked_up() {
    let mut till = Till::with_sales(0);
    for index in 2..=400 {
        till.sale_with(100, |draft| draft.number = format!("B{index}x"));
    }
    let spoilt = Vec::from_iter((2..=300).step_by(2).chain([301, 302]));
    spoilt.iter().for_each(|position| edit_payload(&mut till.receipts[position - 1], 5, "0,01"));
    let audited = audit(&till);
    let text = audited.text(TextStyle::default());
    assert!(text.contains("152 receipts with errors"), "{text}");
    assert!(
        text.contains("from receipt no. \"B2x\" of 2024-05-14 09:01:00 to receipt no. \"B302x\"")
    );

    let report: Value = serde_json::from_str(&audited.json(Language::English)).unwrap();
    let findings = report["findings"].as_array().unwrap();
    let finding = findings.iter().find(|one| one["code"] == "signature.invalid").unwrap();
    assert_eq!((&finding["receipt"], &finding["count"]), (&json!(2), &json!(152)));
    let listed = finding["affected"].as_array().unwrap();
    assert_eq!(
        listed[1],
        json!({"receipt": 4, "receipt_id": "B4x", "time": "2024-05-14T09:03:00", "count": 1})
    );
    assert_eq!(Vec::from_iter(listed.iter().map(|one| &one["receipt"])), Vec::from_iter(&spoilt));
    let page = html(&[audited], Language::English, None);
    for position in 2..400 {
        assert_eq!(page.contains(&format!(">B{position}x<")), spoilt.contains(&position));
    }
}

#[test]
fn a_receipt_with_two_errors_counts_once_in_the_headline() {
    let mut till = Till::with_sales(1);
    till.counter_bytes = 4;
    till.sales(2).at("2024-05-14T08:00").sales(2);
    let outline = audit(&till).outline(Language::German);
    assert!(outline.conclusion.contains(" 4 Belege mit Fehlern"), "{}", outline.conclusion);
}

#[test]
fn a_check_that_could_not_run_is_not_counted_as_a_warning() {
    let outline =
        audit(Till::with_sales(1).outage(|till| till.sales(2))).outline(Language::English);
    assert!(outline.conclusion.ends_with(" 1 check left open, 2 notes."), "{}", outline.conclusion);
}

#[test]
fn every_form_lists_the_inputs_and_a_programs_hints() {
    let mut audited = crate::harness::audit(&two_months());
    let unread = Input::new("a.zip/<b>.json", Some([0xab; 32]), UsedAs::Unreadable);
    audited.report.inputs =
        vec![unread.with_note(|language| language.pick("Empty.", "Leer.").into())];
    let hint = Text::new(|language| language.pick("Press F1.", "Drücken Sie F1.").into());
    let finding = audited.report.findings.iter_mut().find(|it| it.code == "certificate.oid");
    finding.unwrap().set_hint(Some(hint));
    let (audited, digest) = (Audited::from(audited), "ab".repeat(32));
    let report: Value = serde_json::from_str(&audited.json(Language::English)).unwrap();
    let input = json!({"path": "a.zip/<b>.json", "sha256": digest, "used_as": "unreadable", "note": "Empty."});
    assert_eq!(report["inputs"], json!([input]));
    assert_eq!(audited.outline(Language::German).inputs[0].note.as_deref(), Some("Leer."));
    let page = html(std::slice::from_ref(&audited), Language::English, None);
    assert!(page.contains("a.zip/&lt;b&gt;.json"));
    for output in [page, audited.text(TextStyle::default())] {
        for words in ["Not read", "Empty.", &digest, "provider. Press F1.", "Vouched for by you"] {
            assert!(output.contains(words), "{words} in {output}");
        }
    }
}

#[test]
fn a_copy_has_a_whole_row_and_a_count_of_its_own() {
    let mut till = Till::with_sales(0);
    let copy = till.sale(1000).receipts[1].clone();
    till.sale(5).receipts.push(copy);
    let (audited, rows) = with_rows(&till.export(), &keys(till.keys()));
    let row = &rows[3];
    assert_eq!((row.signature, row.counter_cents), (SignatureStatus::Good, Some(1000)));
    assert_eq!(row.chain.unwrap().to_string(), chain_value(&till.receipts[0]));
    let summary = audited.summary;
    assert_eq!((summary.counts.duplicate, summary.counts.standard), (1, 2));
    assert_eq!(summary.first_time.unwrap().to_string(), "2024-05-14T09:00:00");
}

#[test]
fn the_text_says_what_an_export_or_a_loose_receipt_cannot_show() {
    let till = Till::with_sales(1);
    let text = audit(&till).text(TextStyle::default());
    assert!(text.contains("Whether the yearly receipt for 2024 was made."), "{text}");
    let loose = audit_with(qr_text(&till.receipts[1]), &keys(till.keys()));
    assert!(loose.state.is_none());
    let text = Audited::from(loose).text(TextStyle::default());
    assert!(text.contains("Whether a receipt is in its register's export."), "{text}");
}
