//! The report as text, JSON, HTML and CSV.

use serde_json::{Value, json};
use tillseal_core::insika::{ExportWriter, Mode};
use tillseal_core::report::{CsvDialect, InputKind, Language, TextStyle};
use tillseal_core::verify::{AuditOptions, Audited, CsvWriter, html};

use crate::harness::{Till, audit, has, message, summary, try_audit};

#[test]
fn the_summary_adds_up_by_kind_and_month() {
    let till = Till::varied(Mode::P256);
    let report: Value =
        serde_json::from_str(&till.audit(&till.records).json(Language::English)).unwrap();
    assert_eq!(
        json!([report["kind"], report["receipts"], report["turnover_cents"]]),
        json!(["insika", 15, null])
    );
    let summary = &report["summary"];
    let counts = ["bookings", "training", "delivery_notes", "data", "reports"]
        .map(|kind| &summary["counts"][kind]);
    assert_eq!(json!(counts), json!([5, 1, 1, 3, 5]));
    // 10.00, 3.00, and 3.33 with 19 %.
    let months = json!([
        {"year": 2024, "month": 5, "receipts": 5, "cents": [1696, 0, 0, 0, 0, 0],
         "third_party_cents": 0, "delivery_note_cents": 700, "training_cents": 900},
        {"year": 2024, "month": 6, "receipts": 2, "cents": [250, 0, 0, 0, 0, 0],
         "third_party_cents": 400, "delivery_note_cents": 0, "training_cents": 0},
    ]);
    assert_eq!(summary["months"], months);
}

#[test]
fn the_text_says_where_the_export_ends_in_either_language() {
    let till = Till::varied(Mode::P256);
    let (audited, mut style) = (till.audit(&till.records[..13]), TextStyle::default());
    let english = audited.text(style);
    assert!(
        english.starts_with("VALID")
            && english.contains("ends with transaction 10 of 2024-06-03 10:00"),
        "{english}"
    );
    style.language = Language::German;
    assert!(audited.text(style).contains("endet mit Buchung 10 vom 2024-06-03 10:00"));
}

#[test]
fn the_csv_has_a_row_for_each_record() {
    let till = Till::varied(Mode::P256);
    let mut writer = CsvWriter::new(Vec::new(), CsvDialect::Comma).unwrap();
    let mut options = AuditOptions::default();
    options.on_row = Some(Box::new(|row| writer.add("a.xml", row).unwrap()));
    try_audit(&[till.export()], &till.keys(), options).unwrap();
    let table = String::from_utf8(writer.finish(InputKind::Insika).unwrap()).unwrap();
    let lines: Vec<&str> = table.lines().collect();
    assert_eq!(lines.len(), 16);
    assert_eq!(
        lines[4],
        "4,booking,DE123456789-1,3,2024-05-14T09:00,anna,net,333,1900,0,,0,,0,,0,,0,,0,396,,,good,,396,a.xml"
    );
    assert_eq!(
        lines[5],
        "5,report,DE123456789-1,2,2024-05-14T09:00,,,,,,,,,,,,,,,,,3,1696,good,,,a.xml"
    );
}

#[test]
fn text_from_the_file_stays_text() {
    let till = Till::varied(Mode::P256);
    let xml = till
        .export()
        .replace("<timVersion>", "<timVersion>&lt;img>\u{9b}")
        .replace("<tpId>", "<tpId>&lt;img>\u{1b}");
    let audited = till.audit_xml(&xml);
    let page = html(std::slice::from_ref(&audited), Language::English, None);
    assert!(!page.contains("<img") && page.contains("&lt;img") && page.contains("<rect"));
    for output in [page, audited.text(TextStyle::default()), audited.json(Language::English)] {
        assert!(!output.contains(['\u{1b}', '\u{9b}']), "{output}");
    }
}

#[test]
fn an_excerpt_says_where_it_begins_and_ends() {
    let till = Till::varied(Mode::P256);
    let excerpt = till.audit(&till.records[4..13]);
    let card = &summary(&excerpt).cards[0];
    assert_eq!((card.transactions, card.reports), (Some([4, 10]), Some([2, 3])));
    assert_eq!((card.before_first_report, card.after_last_report), (0, 2));
    let is_noted = |audited: &Audited| {
        audited.report().findings.iter().any(|finding| finding.code == "start.excerpt")
    };
    assert!(is_noted(&excerpt));
    assert!(!is_noted(&till.audit(&till.records)));
    assert!(!is_noted(&till.audit_xml(&ExportWriter::message(&till.records[4]))));
}

#[test]
fn each_file_of_a_series_has_its_positions() {
    let till = Till::varied(Mode::P256);
    let files = [0..3, 3..4, 4..9].map(|range| till.export_of(&till.records[range]));
    let audited = audit(&files, &till.keys());
    let parts = summary(&audited).parts.iter().map(|part| (part.first, part.receipts));
    assert_eq!(parts.collect::<Vec<_>>(), [(1, 3), (4, 1), (5, 5)]);
}

#[test]
fn a_sound_export_of_a_test_card_has_no_other_note() {
    let till = Till::varied(Mode::P256);
    let audited = till.audit(&till.records);
    let codes = audited.report().findings.iter().map(|finding| finding.code);
    assert_eq!(Vec::from_iter(codes), ["certificate.unofficial"]);
}

#[test]
fn the_summary_gives_the_span_of_times_and_of_the_card() {
    let till = Till::varied(Mode::P256);
    for (end, deactivated) in [(14, false), (15, true)] {
        let audited = till.audit(&till.records[1..end]);
        let summary = summary(&audited);
        let times = ["2024-05-14T09:00", "2024-06-03T10:00"].map(|time| time.parse().ok());
        assert_eq!([summary.first_time, summary.last_time], times);
        let card = &summary.cards[0];
        assert_eq!((card.before_first_report, card.deactivated), (3, deactivated));
        assert!(
            message(&audited, "start.excerpt")
                .ends_with("first. Reports up to no. 1 were not checked.")
        );
    }
}

#[test]
fn repeated_and_unreadable_records_are_counted_apart() {
    let mut till = Till::new();
    let xml = till.sell(&[100]).export_at(&[0, 1, 1, 1]);
    let audited = till.audit_xml(&xml.replace("</insika>", "<reportEncoded/></insika>"));
    let summary = summary(&audited);
    let counts = &summary.counts;
    assert_eq!([counts.bookings, counts.duplicate, counts.unreadable], [1, 2, 1]);
    assert_eq!(summary.months[0].cents[0], 100);
}

#[test]
fn only_one_message_alone_is_no_excerpt() {
    let mut till = Till::new();
    till.sell(&[1]).sell(&[2]).sell(&[3]);
    let messages = [2, 3].map(|index| ExportWriter::message(&till.records[index]));
    for (files, is_message) in
        [(&messages[..1], true), (&messages, false), (&[till.export_at(&[2])], false)]
    {
        let audited = audit(files, &till.keys());
        assert_eq!(
            (summary(&audited).is_message, has(&audited, "start.excerpt")),
            (is_message, !is_message)
        );
    }
}
