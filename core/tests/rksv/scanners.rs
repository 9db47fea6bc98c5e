//! Receipts as a barcode scanner types them, as people copy them, and as faulty registers print them.

use data_encoding::BASE64URL_NOPAD;
use tillseal_core::report::Verdict;
use tillseal_core::rksv::{Receipt, read_codes};
use tillseal_testkit::{BASE64, Till, edit_payload, qr_text};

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
