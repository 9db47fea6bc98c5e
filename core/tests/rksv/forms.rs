//! The form of a receipt, field by field.

use tillseal_core::report::Verdict::{Invalid, Valid};
use tillseal_core::rksv::{ChainValue, Counter, Receipt, Rules};
use tillseal_testkit::{
    BASE64, BASE64URL_NOPAD, Device, Draft, HEADER, Till, chain_value, export_of, qr_text,
};

use crate::harness::{as_ministry, audit, errors, keys, only_error, says, try_audit, warnings};

/// The algorithm id is field 1.
type Change = fn(&mut Vec<String>);

/// Four receipts. The third, of 12.50 EUR, is changed and then signed, in Windows-1252.
fn with_third(change: Change) -> Till {
    let mut till = Till::default();
    let code = qr_text(&till.null().sale(100).sale(1250).receipts.pop().unwrap());
    let mut fields = Vec::from_iter(code.split('_').take(13).map(String::from));
    change(&mut fields);
    let payload = BASE64URL_NOPAD.encode(&encoding_rs::WINDOWS_1252.encode(&fields.join("_")).0);
    let input = format!("{HEADER}.{payload}");
    till.receipts.push(format!("{input}.{}", BASE64URL_NOPAD.encode(&till.device.sign(&input))));
    till.sale(1);
    till
}

fn passes_ministry(till: &Till) -> bool {
    as_ministry(till.export(), &keys(till.keys())) == Valid
}

#[test]
fn a_faulty_field_is_one_error_under_either_rules() {
    let cases: [(Change, &str, &str); 13] = [
        (|fields| fields[0].push('x'), "format.fields", "begins with neither"),
        (|fields| fields[3].push_str("_a"), "format.fields", "13 fields instead of 12, because"),
        (
            |fields| fields[3].push_str(&"_a".repeat(6)),
            "format.fields",
            "18 fields instead of 12, because",
        ),
        (|fields| fields.insert(10, "0,00".into()), "format.fields", "13 fields instead of 12:"),
        (|fields| fields.insert(12, "x".into()), "format.fields", "13 fields instead of 12:"),
        (|fields| fields.push("x".into()), "format.fields", "13 fields instead of 12:"),
        (|fields| fields[12] = "AAAAAAAAAA_".into(), "format.fields", "13 fields instead of 12:"),
        (|fields| _ = fields.remove(9), "format.fields", "11 fields instead of 12:"),
        (|fields| fields[1] = "R1-AT0 ".into(), "format.suite", "\"R1-AT0 \""),
        (|fields| fields[3] = "ü".into(), "format.encoding", "from byte 17 on"),
        (|fields| fields[5] = "9".repeat(20) + ",00", "format.amount", "too large"),
        (|fields| _ = fields[10].pop(), "format.counter", "lacks its padding"),
        (|fields| fields[12] = BASE64.encode(&[1; 7]), "format.chain", "wrong length"),
    ];
    for (change, code, words) in cases {
        let till = with_third(change);
        only_error(&audit(&till), code, 3, &[words]);
        assert!(!passes_ministry(&till), "{words}");
    }
}

#[test]
fn a_misspelt_field_with_one_reading_is_a_warning() {
    let cases: [(Change, &str, &str, bool); 6] = [
        (|fields| fields[1].push(' '), "format.blanks", "\"R1-AT1 \"", true),
        (|fields| fields[1] = "R1-AT1000".into(), "format.provider", "R1-AT1000", false),
        (|fields| fields[4] = "2024-5-14T9:2:0".into(), "format.time_spelling", "T09:02:00", true),
        (
            |fields| fields[5..7].clone_from_slice(&["12.50".into(), "0.00".into()]),
            "format.amount_spelling",
            "\"12.50\"",
            true,
        ),
        (|fields| fields[11].insert(0, ' '), "format.blanks", "\" 5ae957ba\"", true),
        (
            |fields| (fields[3], fields[10]) = ("a\nb".into(), "U1RP".into()),
            "format.control",
            "Belegnummer",
            true,
        ),
    ];
    for (change, code, words, passes) in cases {
        let till = with_third(change);
        let audited = audit(&till);
        assert_eq!((audited.report.verdict, warnings(&audited)), (Valid, vec![(code, 3)]));
        says(&audited, code, &[words]);
        assert_eq!(passes_ministry(&till), passes, "{words}");
    }
    assert!(passes_ministry(&with_third(|fields| fields[1] = "R1-AT999".into())));
}

#[test]
fn the_ministry_takes_a_start_receipt_with_a_point_in_zero_but_none_with_a_line_feed_in_its_chain()
{
    let starts = |spoil: fn(&mut Draft)| passes_ministry(Till::default().sale_with(0, spoil));
    assert!(starts(|draft| draft.amounts[1] = "0.00".into()));
    assert!(!starts(|draft| draft.chain.push('\n')));
}

#[test]
fn what_can_be_read_among_too_many_or_too_few_fields_is_still_checked() {
    let summary = audit(&with_third(|fields| fields[3].push_str("_a"))).summary;
    assert_eq!((summary.months[0].cents[0], summary.counts.good_signatures), (1351, 4));

    let mut till = with_third(|fields| _ = fields.remove(9));
    assert_eq!(audit(&till).summary.counts.good_signatures, 4);
    till.receipts.remove(1);
    assert_eq!(errors(&audit(&till)), [("format.fields", 2), ("chain.broken", 2)]);

    // A closed system's receipt cannot name a certificate.
    let closed = with_third(|fields| (fields[1], fields[3]) = ("R1-AT0".into(), "a_b".into()));
    assert_eq!(audit(&closed).summary.counts.good_signatures, 3);
}

#[test]
fn a_training_receipt_adds_nothing_to_its_month() {
    let audited = audit(Till::with_sales(0).sale(100).train(20));
    assert_eq!(audited.summary.months[0].cents[0], 100);
}

#[test]
fn the_ministry_takes_a_qr_text_of_1000_characters_however_many_bytes_they_are() {
    let with_number = |number: String| {
        let mut till = Till::with_sales(0);
        till.sale_with(100, |draft| draft.number = number);
        till
    };
    let rest = qr_text(&with_number(String::new()).receipts[1]).len();
    for (letter, length) in [("a", 1000), ("a", 1001), ("ä", 999), ("ä", 1000), ("ä", 1001)] {
        let till = with_number(letter.repeat(length - rest));
        assert_eq!(passes_ministry(&till), length <= 1000, "{letter} {length}");
    }
}

#[test]
fn each_receipt_of_a_later_part_is_judged_by_its_own_spelling() {
    let mut odd = Till::with_sales(0);
    for _ in 0..3 {
        odd.outage(|till| till.sale_with(100, |draft| draft.amounts[1] = "-0,00".into()));
    }
    odd.null().sales(1);
    let mut unnamed = Till { device: Device::new("U:ATU12345678"), ..Till::default() };
    unnamed.null().sales(5);
    for (till, code, count) in [(odd, "format.amount_spelling", 3), (unnamed, "format.key_id", 6)] {
        let parts = Vec::from_iter(till.receipts.chunks(4).map(|part| export_of(None, part)));
        let audited = try_audit(&parts, &keys(till.keys()), |_| {}).unwrap();
        assert_eq!((says(&audited, code, &[]).count, warnings(&audited).len()), (count, 1));
    }
}

#[test]
fn ten_thousand_entries_are_refused_unless_one_has_a_number_a_time_or_a_chain_value() {
    for readable in [Some(0), Some(1), Some(2), None] {
        let mut till = Till::default();
        till.sale_with(0, |draft| {
            let fields = [&mut draft.number, &mut draft.time, &mut draft.chain].into_iter();
            let others = fields.enumerate().filter(|(index, _)| Some(*index) != readable);
            others.for_each(|(_, field)| field.clear());
        });
        let export = till.export().replace("]}]}", &(",0".repeat(9999) + "]}]}"));
        let outcome = try_audit(&[export], &keys(till.keys()), |_| {});
        assert_eq!(outcome.is_ok(), readable.is_some(), "{readable:?}");
    }
}

#[test]
fn a_counter_or_a_chain_value_that_is_not_plain_base64_is_refused_with_its_flaw() {
    for (text, flaw) in [
        ("", "is empty"),
        ("AAA=AAAAAAAA", "cannot be decoded"),
        ("AAAAAAAAAAAA.", "cannot be decoded"),
        ("eyJ*", "cannot be decoded"),
        ("AAAA AAAAAAA=", "holds blanks"),
        ("AAAAAAAAAAA==", "has the wrong length"),
        ("AAAAAAAAAAB=", "has spare bits"),
    ] {
        for error in [text.parse::<Counter>().unwrap_err(), text.parse::<ChainValue>().unwrap_err()]
        {
            assert!(error.to_string().contains(flaw), "{text}: {error}");
        }
    }
    assert!("TRA".parse::<Counter>().unwrap_err().to_string().contains("should read VFJB"));
}

#[test]
fn latin_1_is_named_wherever_the_payload_shows_that_it_is_a_receipt() {
    for payload in [&b"_R2-AT1_B\xfcro"[..], b"R1-AT1_B\xfcro"] {
        let [payload, signature] = [payload, &[1; 64]].map(|part| BASE64URL_NOPAD.encode(part));
        let error = format!("{HEADER}.{payload}.{signature}").parse::<Receipt>().unwrap_err();
        assert_eq!(error.code(), "format.encoding");
    }
}

type Respell = fn(&str) -> String;

/// Changes the first JWS with `-` or `_` in its signature, and gives its position.
fn with_exported(change: Respell) -> (Till, u64) {
    let mut till = Till::with_sales(3);
    let has_either = |jws: &String| jws.rsplit('.').next().unwrap().contains(['-', '_']);
    let index = till.receipts.iter().position(has_either).unwrap();
    till.receipts[index] = change(&till.receipts[index]);
    (till, index as u64 + 1)
}

#[test]
fn a_jws_in_another_spelling_of_base64_is_a_warning() {
    let cases: [(Respell, &str); 4] = [
        (|jws| jws.replacen('.', "=.", 1), "header of the JWS has padding"),
        (|jws| format!("{jws}\n"), "holds blanks or line breaks"),
        (|jws| jws.replace('-', "+").replace('_', "/"), "uses the standard base64 alphabet"),
        (
            |jws| {
                let (rest, last) = jws.split_at(jws.len() - 1);
                format!("{rest}{}", char::from(last.as_bytes()[0] + 1))
            },
            "has spare bits",
        ),
    ];
    for (change, flaw) in cases {
        let audited = audit(&with_exported(change).0);
        assert_eq!(audited.report.verdict, Valid, "{flaw}");
        says(&audited, "format.jws_spelling", &[flaw]);
    }
}

#[test]
fn the_ministry_skips_foreign_characters_in_a_jws_and_stops_at_padding() {
    let (till, position) = with_exported(|jws| jws.replacen('.', ".*", 2) + "=x");
    only_error(&audit(&till), "format.jws", position, &["is not base64url"]);
    assert!(passes_ministry(&till));

    let mut till = Till::with_sales(1);
    till.receipts[1] = format!("{}.*A", till.receipts[1].rsplit_once('.').unwrap().0);
    let audited = try_audit(&[till.export()], &keys(till.keys()), |options| {
        options.rules = Rules::Bmf;
    });
    assert_eq!(errors(&audited.unwrap()), [("format.jws", 2)]);
}

#[test]
fn a_chain_over_a_jws_as_it_was_misspelt_is_not_called_a_gap() {
    let mut till = Till::with_sales(1);
    let expected = chain_value(&till.receipts[1]);
    till.receipts[1].push('=');
    only_error(&audit(till.sales(1)), "chain.input", 3, &[&expected]);
}

#[test]
fn a_qr_text_in_an_export_is_an_error_but_is_checked() {
    let mut till = Till::with_sales(2);
    till.receipts[1] = qr_text(&till.receipts[1]);
    let audited = audit(&till);
    says(&audited, "format.jws", &["printed QR or OCR text"]);
    assert_eq!((audited.report.verdict, audited.summary.counts.good_signatures), (Invalid, 3));
}
