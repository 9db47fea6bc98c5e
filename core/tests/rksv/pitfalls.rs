//! Mistakes that real registers make, and what the user must be told about each.

use tillseal_core::report::{Language, Verdict};
use tillseal_core::rksv::Keys;
use tillseal_testkit::{
    BASE64, BASE64URL, Device, HEADER, Till, chain_value, export_of, qr_text, sha256,
};

use crate::harness::{audit, audit_with, errors, keys, only_error, says, warnings};

/// Three receipts, then one chained to what `input` makes of the third. Gives the right value too.
fn chained_to(input: impl Fn(&str) -> String) -> (Till, String) {
    let mut till = Till::with_sales(2);
    let previous = till.receipts[2].clone();
    till.sale_with(500, |draft| draft.chain = input(&previous)).sales(2);
    (till, chain_value(previous))
}

fn start_chained_to(register_id: &str, chain: String) -> Till {
    let mut till = Till { register_id: register_id.into(), ..Till::default() };
    till.sale_with(0, |draft| draft.chain = chain).sales(2);
    till
}

fn checksum(key_text: &str) -> String {
    BASE64.encode(&sha256(key_text)[..3])
}

#[test]
fn chain_over_the_signature_alone() {
    let (till, expected) = chained_to(|jws| chain_value(jws.rsplit('.').next().unwrap()));
    only_error(&audit(&till), "chain.input", 4, &[&expected, "previous signature alone"]);
}

#[test]
fn chain_over_a_padded_jws() {
    let (till, expected) = chained_to(|jws| chain_value(format!("{jws}==")));
    only_error(&audit(&till), "chain.input", 4, &[&expected, "JWS padded"]);
}

#[test]
fn chain_field_holds_a_whole_jws() {
    for with_underscore in [false, true] {
        let (till, expected) =
            chained_to(|jws| jws.replace('_', "-") + if with_underscore { "_x" } else { "" });
        only_error(
            &audit(&till),
            "format.chain",
            4,
            &["whole JWS", "first 8 bytes of a SHA-256", &expected],
        );
    }
}

#[test]
fn chain_field_holds_the_register_id_unhashed() {
    let till = start_chained_to("KASSE-WIEN", BASE64.encode(b"KASSE-WI"));
    let words = ["first 8 bytes of the SHA-256", &chain_value("KASSE-WIEN"), "not hashed"];
    only_error(&audit(&till), "start.chain", 1, &words);

    let alone = audit_with(qr_text(&till.receipts[0]), &keys(till.keys()));
    assert_eq!(
        (alone.report.verdict, warnings(&alone)),
        (Verdict::Valid, vec![("start.chain", 1)])
    );
}

#[test]
fn export_by_date_drops_receipts_with_a_wrong_clock() {
    let mut till = Till::with_sales(2);
    till.at("2000-01-01T00:00:00").sale(700).sale(800).at("2024-05-14T10:00:00").sales(2);
    till.receipts.drain(3..5);
    let words =
        ["between receipt no. \"3\" and this one", "missing here, or out of order", "15.00 EUR"];
    assert_eq!(
        only_error(&audit(&till), "chain.broken", 4, &words).receipt_id.as_deref(),
        Some("6")
    );
}

#[test]
fn register_id_hashed_in_another_encoding_or_with_a_blank() {
    let latin1 = start_chained_to("Büro", chain_value(b"B\xfcro"));
    only_error(&audit(&latin1), "start.chain", 1, &["\"Büro\"", "Latin-1"]);
    let blank = start_chained_to("Büro", chain_value("Büro "));
    only_error(&audit(&blank), "start.chain", 1, &["id \"Büro\"", "hash of \"Büro \""]);
}

#[test]
fn aes_key_is_a_passphrase_or_was_mistyped() {
    let till = Till::with_sales(2);
    let right = BASE64.encode(&till.aes_key);
    for (text, length) in [("open sesame!", "12 bytes"), (&right[4..], "29 bytes")] {
        let audited = audit_with(till.export(), &keys(till.keys().replace(&right, text)));
        let finding = says(&audited, "key.aes_length", &["32 bytes", length, &checksum(text)]);
        assert_eq!(audited.report.verdict, Verdict::Incomplete);
        assert!(!finding.message(Language::English).contains(text));
    }
}

#[test]
fn start_counter_does_not_decrypt_to_zero() {
    let mut till = Till::default();
    let counter = till.next_counter(&98_765_432_i64.to_be_bytes());
    till.sale_with(0, |draft| draft.counter = Some(counter));
    let words = ["987,654.32 EUR instead of zero"];
    only_error(&audit(&till), "counter.start", 1, &words);
    only_error(
        &audit_with(qr_text(&till.receipts[0]), &keys(till.keys())),
        "counter.start",
        1,
        &words,
    );
}

#[test]
fn counter_as_text_in_the_wrong_byte_order_or_too_short() {
    type Write = fn(i64) -> Vec<u8>;
    let cases: [(Write, &str, &[&str]); 3] = [
        (
            |total| total.to_string().into(),
            "counter.encoding",
            &["4 bytes", "text: \"1250\"", "up to 12.50 EUR"],
        ),
        (
            |total| total.to_le_bytes().into(),
            "counter.encoding",
            &["8 bytes", "little-endian", "decrypts to -", "up to 12.50 EUR"],
        ),
        (
            |total| (total as i32).to_be_bytes().into(),
            "counter.length",
            &["4 bytes", "decrypts to 12.50 EUR", "up to 12.50 EUR"],
        ),
    ];
    for (write, code, words) in cases {
        let mut till = Till::with_sales(0);
        for total in (1..20).map(|count| count * 1250) {
            let counter = till.next_counter(&write(total));
            till.sale_with(1250, |draft| draft.counter = Some(counter));
        }
        assert_eq!(only_error(&audit(&till), code, 2, words).count, 19);
    }
}

#[test]
fn counter_drifts_from_the_amounts() {
    let mut till = Till::with_sales(0);
    till.sale(1000).total += 7;
    till.sale(2000).sales(5);
    let audited = audit(&till);
    assert_eq!(
        only_error(&audited, "counter.mismatch", 3, &["30.07 EUR", "30.00 EUR", "0.07 EUR"]).count,
        1
    );
}

#[test]
fn marker_encoded_twice() {
    for (marker, uncounted) in [("U1RP", 0), ("VFJB", 300)] {
        let mut till = Till::with_sales(1);
        till.sale_with(300, |draft| draft.counter = Some(BASE64.encode(marker.as_bytes())))
            .total -= uncounted;
        only_error(&audit(till.sales(2)), "counter.marker", 3, &[&format!("should read {marker}")]);
    }
}

#[test]
fn line_feed_is_signed_but_not_printed() {
    let mut till = Till::with_sales(1);
    till.sale_with(-300, |draft| draft.counter = Some("U1RP\n".into())).sales(1);
    let words = ["control character", "Stand-Umsatz-Zaehler-AES256-ICM"];
    only_error(&audit(&till), "format.control", 3, &words);
    let printed = qr_text(&till.receipts[2]).replace('\n', "");
    only_error(&audit_with(printed, &keys(till.keys())), "signature.method", 1, &words);
}

#[test]
fn malformed_amount_is_named_and_the_counter_is_not_blamed() {
    for (text, code) in [
        ("12.00", "format.amount_spelling"),
        ("0012,00", "format.amount_spelling"),
        ("12", "format.amount"),
    ] {
        let mut till = Till::with_sales(1);
        till.sale_with(1200, |draft| {
            draft.amounts = ["0,00", text, "0,00", "0,00", "0,00"].map(String::from)
        });
        let audited = audit(till.sales(2));
        says(&audited, code, &["Betrag-Satz-Ermaessigt-1", &format!("\"{text}\"")]);
        assert_eq!([errors(&audited), warnings(&audited)].concat(), [(code, 3)]);
    }
}

#[test]
fn base64_alphabets_swapped_or_padding_wrong() {
    let mut till = Till::with_sales(40);
    let keys = keys(till.keys());
    let unpadded = qr_text(&till.receipts[1]).trim_end_matches('=').to_owned();
    let needs = "standard base64 with padding";
    only_error(
        &audit_with(unpadded, &keys),
        "format.signature",
        1,
        &["signature field", "lacks its padding", needs],
    );

    let codes = || till.receipts.iter().map(|jws| qr_text(jws));
    for (field, code) in [(10, "format.counter"), (13, "format.signature")] {
        let original = codes().find(|qr| qr.split('_').nth(field).unwrap().contains('/')).unwrap();
        let mut fields: Vec<String> = original.split('_').map(String::from).collect();
        fields[field] = fields[field].replace('/', "_");
        only_error(&audit_with(fields.join("_"), &keys), code, 1, &["base64url alphabet", needs]);
    }

    till.receipts[1] += "==";
    let audited = audit(&till);
    says(
        &audited,
        "format.jws_spelling",
        &["signature of the JWS has padding", "base64url without padding"],
    );
    assert_eq!(audited.report.verdict, Verdict::Valid);
}

#[test]
fn padded_text_is_signed_and_chained_as_one_habit() {
    let mut till = Till::default();
    for cents in [0, 1, 22, 333, 4444, 55555, 6, 77] {
        let jws = till.sale(cents).receipts.pop().unwrap();
        let payload = qr_text(&jws).rsplit_once('_').unwrap().0.to_owned();
        let input = format!("{HEADER}.{}", BASE64URL.encode(payload.as_bytes()));
        till.receipts.push(format!("{input}.{}", BASE64URL.encode(&till.device.sign(&input))));
    }
    let audited = audit(&till);
    says(&audited, "signature.method", &["with padding"]);
    assert!(
        errors(&audited).len() <= 2,
        "at most the signing and the chaining: {:?}",
        errors(&audited)
    );
}

#[test]
fn signature_has_the_status_word_or_is_der() {
    let mut till = Till::with_sales(2);
    till.with_signature(|signature| [signature, vec![0x90, 0]].concat()).sales(1);
    only_error(&audit(&till), "signature.length", 3, &["66 bytes", "9000", "64 bytes"]);

    let mut till = Till::with_sales(2);
    let mut length = 0;
    till.with_signature(|signature| {
        Some(Device::in_der(&signature)).inspect(|der| length = der.len()).unwrap()
    });
    only_error(
        &audit(till.sales(1)),
        "signature.length",
        3,
        &[&format!("{length} bytes"), "DER", "64 bytes"],
    );
}

#[test]
fn serial_in_decimal_with_blanks_or_as_the_card_number() {
    let with_serial = |serial: &str| {
        audit(Till::with_sales(1).sale_with(100, |draft| draft.serial = serial.into()))
    };
    let decimal = with_serial(&0x5ae9_57ba_u32.to_string());
    says(
        &decimal,
        "certificate.serial_spelling",
        &["\"1525241786\"", "\"5ae957ba\"", "same number"],
    );
    assert_eq!(decimal.report.verdict, Verdict::Valid);
    only_error(
        &with_serial("5a e9 57 ba"),
        "format.serial",
        3,
        &["\"5a e9 57 ba\"", "is the serial \"5ae957ba\""],
    );
    only_error(
        &with_serial("80040000000123"),
        "certificate.serial",
        3,
        &["\"80040000000123\"", "\"5ae957ba\""],
    );

    let till = Till::with_sales(1);
    let other = Till { device: Device::new("77"), ..Till::default() };
    says(
        &audit_with(qr_text(&till.receipts[1]), &keys(other.keys())),
        "key.missing",
        &["\"5ae957ba\"", "At hand: \"77\""],
    );
}

#[test]
fn key_file_is_wrongly_nested_or_its_certificate_damaged() {
    let till = Till::with_sales(2);
    let export = export_of(None, &till.receipts);
    let damaged = till.keys().replace("MIIB", "MIIC");
    let nested = till.keys().replace(r#"Map":{"#, r#"Map":{"keys":{"#) + "}";
    for (container, entry) in [(damaged, "\"5ae957ba\""), (nested, "\"keys\"")] {
        let audited = audit_with(&export, &keys(container));
        says(
            &audited,
            "key.damaged",
            &["key file is at fault", entry, "signature was not checked"],
        );
        assert_eq!(audited.report.verdict, Verdict::Incomplete);
    }
    let error =
        Keys::new().add_container(format!(r#"{{"keys":{}}}"#, till.keys()).as_bytes()).unwrap_err();
    assert!(
        ["key file is at fault", "wrongly nested", "\"keys\""]
            .iter()
            .all(|word| error.to_string().contains(word))
    );
}

#[test]
fn cancellation_reuses_the_number_of_its_sale() {
    let mut till = Till::with_sales(3);
    till.sale_with(-500, |draft| (draft.number, draft.counter) = ("2".into(), Some("U1RP".into())));
    only_error(
        &audit(till.sales(1)),
        "sequence.number",
        5,
        &["\"2\" at position 5", "at position 2"],
    );
}

#[test]
fn time_goes_back_apart_from_any_chain_finding() {
    let mut till = Till::with_sales(3);
    till.at("2024-05-14T08:58:30").sales(3);
    let words = ["4 min 30 s", "2024-05-14T09:03:00", "2024-05-14T08:58:30"];
    only_error(&audit(&till), "sequence.time", 5, &words);
    till.receipts.remove(3);
    assert_eq!(errors(&audit(&till)), [("chain.broken", 4), ("sequence.time", 4)]);
}

#[test]
fn receipt_dated_in_the_future() {
    let audited = audit(Till::with_sales(0).at("2026-01-01T01:01:00").null().null());
    assert_eq!((errors(&audited), warnings(&audited)), (vec![], vec![("sequence.future", 3)]));
    says(&audited, "sequence.future", &["in the future: 2026-01-01T01:02:00"]);
}

#[test]
fn start_receipt_made_during_an_outage() {
    let audited = audit(Till::default().outage(Till::null).sales(3));
    only_error(&audited, "start.unsigned", 1, &["start receipt must be signed"]);
}

#[test]
fn no_signed_null_receipt_after_an_outage() {
    let audited = audit(Till::with_sales(1).outage(|till| till.sales(2)).sales(4));
    let words =
        ["ended with receipt no. \"5\" of 2024-05-14T09:04:00", "first or second signed receipt"];
    only_error(&audited, "outage.no_null", 6, &words);
}

#[test]
fn unsigned_null_receipt_during_an_outage() {
    let audited = audit(Till::with_sales(1).outage(Till::null).null());
    let words =
        ["allowed for monthly, closing and voluntary", "not for start, annual or end-of-outage"];
    says(&audited, "outage.unsigned_null", &words);
    assert_eq!(audited.report.verdict, Verdict::Valid);
}
