//! XML as people save it, and XML that is broken.

use tillseal_core::Error;
use tillseal_core::insika::Mode;
use tillseal_core::report::Verdict;
use tillseal_core::rksv::Rules;
use tillseal_core::verify::{Audit, AuditOptions, Audited, Keys};

use crate::harness::{Till, audit, errors, faults, message, summary, try_audit};

fn in_chunks(file: &[u8], size: usize, keys: &Keys) -> Result<Audited, Error> {
    let mut audit = Audit::new(keys, AuditOptions::default())?;
    file.chunks(size).try_for_each(|chunk| audit.push(chunk))?;
    audit.finish()
}

fn refusal(xml: &str) -> String {
    format!("{:?}", in_chunks(xml.as_bytes(), 4096, &Keys::new()).unwrap_err())
}

fn small() -> Till {
    let mut till = Till::new();
    till.sell(&[100]).report();
    till
}

#[test]
fn every_way_of_saving_gives_the_same_report_in_chunks_of_any_size() {
    let till = Till::varied(Mode::P256);
    let xml = till.export().replace("<timParams>", "<!-- Bäckerei <b> --><timParams>");
    let prefixed = xml
        .replace("</", "\0")
        .replace('<', "<i:")
        .replace('\0', "</i:")
        .replace("xmlns", "xmlns:i");
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{xml}").encode_utf16().flat_map(order).collect()
    };
    let texts = [
        xml.replace("><", ">\r\n\t<").replace("zQQg", "\n  zQ\r\n  Qg"),
        xml.replace("zQQg", "<![CDATA[zQ]]><!-- -->&#81;&#x67;"),
        prefixed.replace("<i:?", "<?").replace("<i:!", "<!"),
        format!("\u{feff}\r\n {}\n\u{1a}", xml.replace('"', "'").replace("Encoded>", "Encoded >")),
        xml.replace("?>", "?><!DOCTYPE insika><?xml-stylesheet href=\"a>b\"?>"),
        xml.split_once('\n').unwrap().1.replace(" xmlns=\"http://insika.de/export\"", ""),
    ];
    let latin1 = xml.chars().map(|c| c as u8).collect();
    let files = texts.map(String::into_bytes).into_iter().chain([
        latin1,
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ]);
    let expected = in_chunks(xml.as_bytes(), usize::MAX, &till.keys()).unwrap();
    assert_eq!(expected.report().verdict, Verdict::Valid);
    for (index, file) in files.enumerate() {
        for size in [1, 7, usize::MAX] {
            let audited = in_chunks(&file, size, &till.keys()).unwrap();
            assert_eq!(audited.report().findings, expected.report().findings, "{index} {size}");
            assert_eq!(summary(&audited), summary(&expected), "{index} {size}");
        }
    }
}

#[test]
fn every_record_of_a_large_file_is_read() {
    let mut till = Till::new();
    for _ in 0..60 {
        till.sell(&[100]);
    }
    let padding = format!("Encoded>\n<!--{}-->", "x".repeat(10_000));
    let audited = till.audit_xml(&till.export().replace("Encoded>\n", &padding));
    assert_eq!((audited.report().receipts, faults(&audited)), (61, vec![]));
}

#[test]
fn a_single_file_is_not_named_in_its_fault() {
    let till = small();
    let audited = till.audit_xml(till.export().trim_end_matches("</insika>\n"));
    assert!(!message(&audited, "format.cut_short").contains("The file is"));
}

#[test]
fn a_file_that_is_cut_anywhere_is_never_valid() {
    let till = small();
    let xml = till.export();
    for end in 0..xml.trim_end().len() {
        match in_chunks(&xml.as_bytes()[..end], 64, &till.keys()) {
            Ok(audited) => assert_eq!(errors(&audited), ["format.cut_short"], "{end}"),
            Err(_) => assert!(end < xml.find("<timParams>").unwrap()),
        }
    }
}

#[test]
fn what_a_cut_file_of_a_series_has_lost_is_no_second_error() {
    let till = Till::varied(Mode::P256);
    let (first, second) = (till.export_of(&till.records[..7]), till.export_of(&till.records[7..]));
    let audited = audit(&[&first[..first.len() - 1200], &second], &till.keys());
    assert_eq!(faults(&audited), ["format.cut_short"]);
    assert!(message(&audited, "format.cut_short").ends_with("The file is \"export.xml\"."));
}

#[test]
fn no_damaged_byte_of_markup_panics_or_loses_a_record_silently() {
    let till = small();
    let xml = till.export().into_bytes();
    for index in (0..xml.len()).filter(|index| {
        xml[index.saturating_sub(2)..=*index].iter().any(|byte| b"<>".contains(byte))
    }) {
        for byte in *b"<>&/!?\"\xc3x" {
            let mut file = xml.clone();
            file[index] = byte;
            let Ok(audited) = in_chunks(&file, 512, &till.keys()) else { continue };
            let report = audited.report();
            assert!(
                report.verdict != Verdict::Valid || report.receipts == 3,
                "{}",
                String::from_utf8_lossy(&file)
            );
        }
    }
}

#[test]
fn malformed_xml_is_an_error_with_its_place() {
    let till = small();
    for (from, to, text) in [
        (
            "</transactionEncoded>",
            "\n  </transaction>",
            "line 6, column 3; nothing after that was read. The element \"transactionEncoded\" is closed",
        ),
        (
            "<transactionEncoded>",
            "<transactionEncoded a=b>",
            "line 5, column 1; nothing after that was read. A tag",
        ),
        (
            "<tpId>",
            "<tpId>&name;",
            "line 3, column 50; nothing after that was read. It declares or uses an entity",
        ),
        (
            "</insika>",
            "</insika>\n<insika/>",
            "line 8, column 1; nothing after that was read. Something follows",
        ),
        (
            "<transactionRequest>",
            "<reportEncoded/><transactionRequest>",
            "\"reportEncoded\" does not belong",
        ),
    ] {
        let audited = till.audit_xml(&till.export().replace(from, to));
        assert_eq!(errors(&audited), ["format.xml"], "{to}");
        assert!(
            message(&audited, "format.xml").contains(text),
            "{}",
            message(&audited, "format.xml")
        );
    }
}

#[test]
fn a_record_needs_each_of_its_parts_once() {
    let till = small();
    for (from, to, text) in [
        ("<transactionRequest>", "<transactionRequest/><transactionRequest>", "stands twice"),
        ("transactionRequest>", "other>", "lacks the element \"transactionRequest\""),
        ("<transactionRequest>zQQg", "<transactionRequest>zX8g", "object at byte 0"),
    ] {
        let audited = till.audit_xml(&till.export().replace(from, to));
        assert_eq!(errors(&audited), ["format.record"], "{to}");
        assert!(
            message(&audited, "format.record").contains(text),
            "{}",
            message(&audited, "format.record")
        );
    }
}

#[test]
fn an_unknown_element_hides_no_record() {
    let till = small();
    let xml = till.export();
    let wrapped = xml
        .replace("</timParams>", "</timParams><day><a>x</a>")
        .replace("</insika>", "</day></insika>");
    let audited = till.audit_xml(&wrapped);
    assert_eq!((audited.report().receipts, faults(&audited)), (3, vec!["format.unknown".into()]));
    for (addition, code) in [
        ("<transaction><seqNo>2</seqNo></transaction>", "format.unread"),
        ("<TransactionEncoded/>", "format.unread"),
        ("<![CDATA[<transactionEncoded/>]]>", "format.unknown"),
    ] {
        assert_eq!(
            faults(&till.audit_xml(&xml.replace("</insika>", &format!("{addition}</insika>")))),
            [code]
        );
    }
    assert_eq!(faults(&till.audit(&[])), ["format.empty"]);
}

#[test]
fn entities_other_xml_and_input_past_a_limit_are_refused() {
    let entity = "<!DOCTYPE insika [<!ENTITY a SYSTEM \"secret.txt\">]><insika>&a;</insika>";
    assert!(refusal(entity).contains("line 1, column 1. It declares or uses an entity"));
    assert!(
        refusal("<?xml version=\"1.0\"?>\n<html/>")
            .contains("line 2, column 1. Its root is \"html\"")
    );
    assert!(refusal(&format!("<insika>{}", "<a>".repeat(40))).contains("at most 32 levels"));
    for start in ["<!--", "<a b='", "<reportEncoded><reportRequest>"] {
        assert!(
            refusal(&format!("<insika>{start}{}", "A".repeat(5 << 20))).starts_with("input.limit")
        );
    }
}

#[test]
fn what_is_for_the_rksv_is_refused() {
    let (xml, keys) = (small().export(), Keys::new());
    let mut options = AuditOptions::default();
    options.rules = Rules::Bmf;
    assert_eq!(try_audit(&[&xml], &keys, options).unwrap_err().code(), "input.option");
    let rksv = tillseal_testkit::Till::with_sales(1).export();
    for parts in [[&xml, &rksv], [&rksv, &xml]] {
        assert_eq!(
            try_audit(&parts, &keys, AuditOptions::default()).unwrap_err().code(),
            "input.standards"
        );
    }
}
