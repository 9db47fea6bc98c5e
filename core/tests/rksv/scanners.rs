//! QR texts as a barcode scanner types them.

use tillseal_core::report::Verdict;
use tillseal_core::rksv::Receipt;
use tillseal_testkit::{Till, edit_payload, qr_text};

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
