//! Receipts as a barcode scanner types them, as people copy them, and as faulty registers print them.

use data_encoding::BASE64URL_NOPAD;
use tillseal_core::report::{Language, Verdict};
use tillseal_core::rksv::{Form, Receipt, read_codes};
use tillseal_testkit::{BASE64, Device, Till, edit_payload, qr_text};

use crate::harness::{audit_with, errors, keys, says};

/// Each pair is a character and what its key gives in the other layout (DIN 2137, ANSI INCITS 154).
const US_ON_GERMAN: &str = "_? -ß :Ö /- +` =´ yz zy YZ ZY";
const GERMAN_ON_US: &str = "_? -/ :> /& +] =) yz zy YZ ZY";

type Garble = fn(&str) -> String;

fn typed(text: &str, pairs: &str) -> String {
    let key = |c| pairs.split(' ').find_map(|pair| pair.strip_prefix(c)?.chars().next());
    text.chars().map(|c| key(c).unwrap_or(c)).collect()
}

/// As X11 does it: an accent joins a vowel, and one that is doubled or comes last is lost.
fn with_dead_keys(text: &str) -> String {
    let pairs = "aeiouAEIOU".chars().zip("àèìòùÀÈÌÒÙ".chars());
    let joined = pairs.fold(text.replace("´´", "´"), |text, (vowel, joined)| {
        text.replace(&format!("`{vowel}"), &joined.to_string())
    });
    joined.trim_end_matches('´').into()
}

fn with_caps_lock(text: &str) -> String {
    let flip =
        |c: char| if c.is_uppercase() { c.to_ascii_lowercase() } else { c.to_ascii_uppercase() };
    text.chars().map(flip).collect::<String>().replace('Ö', "ö")
}

#[test]
fn a_text_typed_in_the_wrong_layout_is_read_as_it_was_printed() {
    let mut till = Till { register_id: "Yz-Kasse".into(), ..Till::default() };
    till.null().sales(40);
    let codes: Vec<String> = till.receipts.iter().map(|jws| qr_text(jws)).collect();
    assert!(codes.iter().any(|code| with_dead_keys(&typed(code, US_ON_GERMAN)).contains('à')));
    let ways: [(Garble, &str); 7] = [
        (|code| typed(code, US_ON_GERMAN), "for a US keyboard"),
        (|code| with_dead_keys(&typed(code, US_ON_GERMAN)), "for a US keyboard"),
        (|code| with_caps_lock(&typed(code, US_ON_GERMAN)), "for a US keyboard"),
        (|code| format!("+Q1{}", typed(code, US_ON_GERMAN)), "for a US keyboard"),
        (|code| typed(code, GERMAN_ON_US), "for a German keyboard"),
        (|code| with_caps_lock(&typed(code, GERMAN_ON_US)), "for a German keyboard"),
        (with_caps_lock, "Caps Lock"),
    ];
    for (garble, cause) in ways {
        let lines: Vec<String> = codes.iter().map(|code| garble(code)).collect();
        for (line, code) in lines.iter().zip(&codes) {
            assert_eq!(&line.parse::<Receipt>().unwrap().to_qr(), code, "{line}");
        }
        let audited = audit_with(lines.join("\r\n"), &keys(till.keys()));
        assert_eq!((audited.report.verdict, audited.report.receipts), (Verdict::Valid, 41));
        assert_eq!(says(&audited, "format.keyboard", &[cause]).count, 41);
    }
}

#[test]
fn the_name_of_the_symbology_is_ignored() {
    let till = Till::with_sales(1);
    let code = qr_text(&till.receipts[1]);
    let [named, bare] =
        [format!("]Q1{code}"), code].map(|text| audit_with(text, &keys(till.keys())));
    assert_eq!(
        (named.report.verdict, named.report.findings),
        (Verdict::Valid, bare.report.findings)
    );
}

#[test]
fn undoing_the_layout_does_not_excuse_a_changed_amount() {
    let mut till = Till::with_sales(1);
    edit_payload(&mut till.receipts[1], 5, "0,01");
    let audited = audit_with(typed(&qr_text(&till.receipts[1]), US_ON_GERMAN), &keys(till.keys()));
    assert_eq!(errors(&audited), [("signature.invalid", 1)]);
}

fn wrap(text: &str, width: usize, indent: &str, end: &str) -> String {
    let characters: Vec<char> = text.chars().collect();
    characters
        .chunks(width)
        .map(|line| format!("{indent}{}{end}", String::from_iter(line)))
        .collect()
}

#[test]
fn a_text_with_the_line_breaks_of_its_paper_is_one_receipt() {
    let mut till = Till { register_id: "Kasse im Hof".into(), ..Till::default() };
    till.null().sales(2);
    let receipts: Vec<Receipt> = till.receipts.iter().map(|jws| jws.parse().unwrap()).collect();
    for form in [Receipt::to_ocr, Receipt::to_qr, Receipt::to_jws] {
        let texts: Vec<String> = receipts.iter().map(form).collect();
        for width in 8..=140 {
            let (indent, end) = [("", "\n"), ("  ", "\r\n"), ("", "\n\n")][width % 3];
            let paper: String = texts.iter().map(|text| wrap(text, width, indent, end)).collect();
            assert_eq!(read_codes(paper.as_bytes()).unwrap(), texts, "{paper}");
        }
    }
    let ocr = receipts[1].to_ocr();
    let paper = wrap(&ocr, 42, "", "\n");
    assert_eq!(paper.parse::<Receipt>().unwrap(), receipts[1]);
    let audited = audit_with(paper + "Trainingsbuchung\n", &keys(till.keys()));
    assert_eq!((audited.report.verdict, audited.report.receipts), (Verdict::Valid, 1));
    assert_eq!(read_codes(format!("{}\nrest\n{ocr}", &ocr[..150]).as_bytes()).unwrap().len(), 3);
}

#[test]
fn what_a_web_address_a_word_processor_or_a_typist_changed_is_undone_and_named() {
    let till = Till::with_sales(20);
    let receipt: Receipt =
        till.receipts.iter().find(|jws| qr_text(jws).contains('+')).unwrap().parse().unwrap();
    let (qr, ocr) = (receipt.to_qr(), receipt.to_ocr());
    let (payload, signature) = ocr.rsplit_once('_').unwrap();
    let misread = signature.replace('O', "0").replace('I', "1").replace('B', "8");
    for (text, cause) in [
        (qr.replace('=', "%3D").replace('+', "%2B").replace(':', "%3a"), "% escapes"),
        (qr.replace('+', " "), "Each + had become a blank"),
        (qr.replace('-', "\u{2013}"), "dashes"),
        (format!("{payload}_{}", wrap(signature, 4, "", " ")), "blanks"),
        (format!("{}_{misread}", payload.replace("_0,00", "_O,OO")), "look alike"),
    ] {
        let audited = audit_with(&text, &keys(till.keys()));
        assert_eq!(audited.report.verdict, Verdict::Valid, "{text}");
        says(&audited, "format.retyped", &[cause]);
    }
}

#[test]
fn what_stands_in_or_after_the_last_field_is_named() {
    let till = Till::with_sales(1);
    let (jws, qr) = (&till.receipts[1], qr_text(&till.receipts[1]));
    let ocr = jws.parse::<Receipt>().unwrap().to_ocr();
    let payload = qr.rsplit_once('_').unwrap().0;
    for (text, cause) in [
        (format!("{payload}_{jws}"), "holds a whole JWS"),
        (format!("{payload}_{}", BASE64.encode(jws.as_bytes())), "holds a whole JWS"),
        (format!("{qr} / "), "stray text"),
        (format!("{qr}_17_x"), "After the signature stands \"_17_x\""),
        (format!("{ocr}Danke"), "After the signature stands \"Danke\""),
        (format!("{ocr}Danke"), "it needs base32"),
        (format!("{qr}Danke"), "it needs standard base64"),
    ] {
        let audited = audit_with(&text, &keys(till.keys()));
        assert_eq!(errors(&audited), [("format.signature", 1)], "{text}");
        says(&audited, "format.signature", &[cause]);
    }
}

#[test]
fn a_payload_without_fields_is_called_what_it_is() {
    let wide: Vec<u8> = "_R1-AT1_K".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (payload, cause) in [
        (&[0xe4; 32][..], "looks like a hash"),
        (&[b'a'; 64], "looks like a hash"),
        (BASE64.encode(&[1; 32]).as_bytes(), "looks like a hash"),
        ("ax".repeat(32).as_bytes(), "begins with neither"),
        (&[0xe4; 33], "no text"),
        (&wide, "UTF-16"),
        (b"{\"Kassen-ID\":\"K\"}", "is JSON"),
    ] {
        let [payload, signature] = [payload, &[1; 64]].map(|part| BASE64URL_NOPAD.encode(part));
        let text = format!("eyJhbGciOiJFUzI1NiJ9.{payload}.{signature}");
        let message = text.parse::<Receipt>().unwrap_err().to_string();
        assert!(message.contains(cause) && !message.contains("umlaut"), "{message}");
    }
}

fn ocr_text(jws: &str) -> String {
    jws.parse::<Receipt>().unwrap().to_ocr()
}

/// The algorithm id is field 1.
fn with_field(text: &str, index: usize, change: impl FnOnce(&str) -> String) -> String {
    let mut fields = Vec::from_iter(text.split('_').map(String::from));
    fields[index] = change(&fields[index]);
    fields.join("_")
}

fn escaped(text: &str) -> String {
    text.replace('=', "%3D")
}

#[test]
fn padding_is_restored_only_where_a_dead_key_can_have_swallowed_it() {
    let mut till = Till { counter_bytes: 16, ..Till::default() };
    let code = qr_text(&till.null().receipts[0]);
    let receipt: Receipt = with_dead_keys(&typed(&code, US_ON_GERMAN)).parse().unwrap();
    assert_eq!(receipt.to_qr(), code);
    let error = typed(code.trim_end_matches('='), GERMAN_ON_US).parse::<Receipt>().unwrap_err();
    assert_eq!(error.code(), "format.signature");
}

#[test]
fn a_repair_leaves_the_ids_as_they_are_and_names_only_what_it_did() {
    let mut till = Till { register_id: "K%41\u{2013}1".into(), ..Till::default() };
    let code = qr_text(&till.null().sale(-100).receipts[1]);
    let audited = audit_with(code.replace("_-1,00", "_\u{2212}1,00"), &keys(till.keys()));
    assert_eq!(audited.report.verdict, Verdict::Valid);
    assert_eq!(
        says(&audited, "format.retyped", &[]).message(Language::English),
        "The text was changed on its way here, and that was undone. \
         A word processor had turned its hyphens into dashes."
    );
}

#[test]
fn an_ocr_text_is_read_through_blanks_breaks_and_a_misread_serial() {
    for (serial, misread) in [("10ab", "lOab"), ("U:ATU12345678-IOl", "U:ATU12345678-IOl")] {
        let mut till = Till { device: Device::new(serial), ..Till::default() };
        let ocr = ocr_text(&till.null().receipts[0]);
        let in_four = with_field(&ocr, 13, |signature| wrap(signature, 21, " ", "").trim().into());
        for text in [in_four.replace(serial, misread), wrap(&ocr, 10, "", "\n")] {
            assert_eq!(text.parse::<Receipt>().unwrap().to_ocr(), ocr, "{text}");
        }
    }
}

#[test]
fn an_outage_receipt_is_repaired_too() {
    let code = qr_text(&Till::with_sales(0).outage(|till| till.sales(1)).receipts[1]);
    assert_eq!(escaped(&code).parse::<Receipt>().unwrap().to_qr(), code);
}

#[test]
fn a_signature_may_happen_to_look_like_base32_or_like_a_jws() {
    let mut till = Till::with_sales(0);
    till.sale_with(100, |draft| draft.amounts[0].insert(0, ' '));
    for signature in ["A018".repeat(21) + "AA==", BASE64.encode(&[b'.'; 64])] {
        let code = with_field(&qr_text(&till.receipts[1]), 13, |_| signature);
        for text in [escaped(&code), code.clone()] {
            let (receipt, form) = Receipt::read(&text).unwrap();
            assert_eq!((&receipt.to_qr(), form), (&code, Form::Qr));
        }
    }
}

#[test]
fn a_text_that_no_repair_makes_sound_is_refused_as_it_stands() {
    let till = Till::with_sales(1);
    let (qr, ocr) = (qr_text(&till.receipts[1]), ocr_text(&till.receipts[1]));
    for (text, code, words) in [
        (qr.replacen("_R", "_X", 1), "format.fields", "begins with neither"),
        (qr.replacen("_R1", "_r2", 1), "format.suite", "\"r2-AT1\""),
        (escaped(&qr).replacen("_R", "_%52", 1), "format.fields", "begins with neither"),
        (qr[..40].into(), "format.fields", "5 fields instead of 13"),
        (with_field(&qr, 5, |_| "1%30".into()), "format.amount", "\"1%30\""),
        (with_field(&qr, 13, |_| "AaAaAQ%3D%3D".into()), "format.signature", "cannot be decoded"),
        (with_field(&qr, 12, |chain| format!("A {}", &chain[1..])), "format.chain", "holds blanks"),
        (with_field(&qr, 12, |_| BASE64.encode(&[1; 32])), "format.chain", "in standard base64"),
        (with_field(&ocr, 10, str::to_lowercase), "format.counter", "has small letters"),
        (with_field(&ocr, 10, |_| String::new()), "format.counter", "is empty; it needs base32"),
        (with_field(&ocr, 12, |chain| chain.replace('=', "")), "format.chain", "lacks its padding"),
        (format!("{ocr}="), "format.signature", "has the wrong length"),
        (with_field(&ocr, 3, |_| "a_b".into()), "format.fields", "holds a \"_\""),
    ] {
        let error = text.parse::<Receipt>().unwrap_err();
        assert!(error.code() == code && error.to_string().contains(words), "{text}: {error:?}");
    }
}

#[test]
fn lines_that_give_too_many_fields_are_not_joined() {
    let code = qr_text(&Till::with_sales(0).receipts[0]);
    assert_eq!(
        read_codes(format!("{}\n{}", &code[..60], &code[40..]).as_bytes()).unwrap().len(),
        2
    );
}
