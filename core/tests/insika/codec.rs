//! Data objects, sales and the field tree at their edges.

use tillseal_core::insika::*;
use tillseal_core::iso7816::Pin;
use tillseal_core::tree::{Field, Value, to_text};

use crate::rig::{NOON, apdu, at, hex};

#[test]
fn a_malformed_object_is_refused_with_its_position() {
    let cases = [
        ("C00103 CB", "format.tlv", "byte 3"),
        ("C00103 CB0201", "format.tlv", "byte 3"),
        ("C181 00", "format.tlv", "above 127"),
        ("C00103 550100", "format.tlv", "tag 55"),
        ("CB020001", "format.value", "zero byte"),
        ("C00103 E105 D803345670", "format.value", "byte 5"),
        ("E104 E102 E100", "format.value", "does not belong"),
        ("C603612062", "format.character", "C6 (operator)"),
        ("CD0420260229", "format.date", "byte 0"),
        ("CE022400", "format.date", "CE (time)"),
        ("CE021A00", "format.date", "CE (time)"),
    ];
    for (bytes, code, words) in cases {
        let error = Layout::Objects.decode(&hex(bytes)).unwrap_err();
        assert!(error.code() == code && error.to_string().contains(words), "{bytes}: {error:?}");
    }
    let error =
        Layout::Command.decode(&hex(&apdu("80420100", "CD0420260115 CE022460"))).unwrap_err();
    assert!(error.to_string().contains("byte 11"), "{error}");
}

#[test]
fn a_sum_of_21_digits_is_exact() {
    let fields = Layout::Objects.decode(&hex("D80B 999999999999999999999D")).unwrap();
    assert_eq!(fields[0].value, Value::Integer(-999_999_999_999_999_999_999));
    let too_long = [Field::new("turnover", Value::Integer(10_i128.pow(21)))];
    assert_eq!(Layout::Objects.encode(&too_long).unwrap_err().code(), "format.tlv");
}

#[test]
fn half_a_cent_is_rounded_away_from_zero() {
    // 19 % of 50 is 9.5, and 7 % of 49 is 3.43.
    assert_eq!([vat(50, 1900, true), vat(-50, 1900, true), vat(49, 700, true)], [10, -10, 3]);
    // At 20 %, a sixth of the gross amount is VAT.
    assert_eq!([vat(3, 2000, false), vat(-3, 2000, false), vat(2, 2000, false)], [1, -1, 0]);
}

#[test]
fn characters_are_replaced_one_for_one_and_only_once() {
    let replaced = replace_characters("Mü\u{0}ller & Söhne\t😀\u{7f} GMBH 2000");
    assert_eq!(replaced, "m#ller#s#hne#gmb");
    assert_eq!(replace_characters(&replaced), replaced);
    assert_eq!(replace_characters("Mu\u{308}ller Pho\u{31b}\u{309}"), "m#llerph#");
}

#[test]
fn a_sale_that_cancels_out_keeps_its_negative_turnover_and_a_free_one_has_no_container() {
    let item = |cents, class| Item::new("x", Price::new(cents, class, 700));
    let items = vec![
        item(1199, VatClass::Reduced1),
        item(-1199, VatClass::Reduced1),
        item(0, VatClass::Special2),
    ];
    let booking =
        Sale::new("a", items).to_booking(at("2026-01-15T12:00"), Mode::P256, 978).unwrap();
    let apdu = Command::Transaction(Transaction::Booking(booking)).to_apdu(false).unwrap();
    // The second example of TIM 2.6.21.
    assert!(apdu.data().ends_with(&hex("C80203D2 E209 D90301199C DB020700")));
}

#[test]
fn a_sale_that_no_card_could_take_is_refused_by_name() {
    let price = Price::new(100, VatClass::Standard, 1900);
    let changed = |change: fn(&mut Item)| {
        let mut item = Item::new("x", price);
        change(&mut item);
        Sale::new("a", vec![Item::new("x", price), item])
    };
    let cases = [
        (Sale::new(" \t", Vec::new()), "operator"),
        (changed(|item| item.name = Some(" ".into())), "item 2"),
        (changed(|item| item.quantity = Some("1,5".into())), "\"1,5\" of item 2"),
        (
            changed(|item| item.objects = Some(vec![0xa0, 0, 0xa1])),
            "item 2 are not simple TLV, at byte 2",
        ),
        (changed(|item| item.prices[0].rate = 1600), "Item 2"),
        (changed(|item| item.prices[0].cents = i64::MIN), "class 1"),
        (changed(|item| item.prices[0].cents = 99_999_999_999), "class 1"),
    ];
    for (sale, words) in cases {
        let error = sale.to_booking(at("2026-01-15T12:00"), Mode::P256, 978).unwrap_err();
        assert!(error.code() == "tim.sale" && error.to_string().contains(words), "{error:?}");
    }
}

#[test]
fn items_of_another_profile_are_hashed_as_given_and_kept_as_unknown() {
    let mut item = Item::new("ignored", Price::new(100, VatClass::Standard, 1900));
    item.objects = Some(hex("A70101 B102100C"));
    let bytes = Sale::new("a", vec![item]).encode_items().unwrap();
    let fields = Layout::Items.decode(&bytes).unwrap();
    assert_eq!((fields[0].name.as_str(), fields[0].tag), ("unknown", Some(0xa7)));
    assert_eq!(Layout::Items.encode(&fields).unwrap(), hex("A70101 B102100C"));
}

#[test]
fn the_transport_pin_is_never_shown() {
    let command = Command::Report(ReportRequest::Activate(
        at("2026-01-15T12:00"),
        Pin::new("864201").unwrap(),
    ));
    let bytes = command.to_apdu(false).unwrap().to_bytes();
    assert_eq!(*bytes, hex(&apdu("80420400", &format!("{NOON} C306383634323031"))));
    let fields = Layout::Command.decode(&bytes).unwrap();
    let shown = format!("{command:?}{fields:?}{}{}", to_text(&fields), serde_json::json!(fields));
    assert!(shown.contains("transport_pin") && !shown.contains("864201"), "{shown}");
}

#[test]
fn a_record_takes_no_object_from_the_wrong_side_or_twice() {
    let (request, response) =
        (format!("C714{}", "00".repeat(20)), format!("CB0101 9E30{}", "01".repeat(48)));
    let read = |more: &str, answered: &str| {
        Record::transaction(&hex(&(request.clone() + more)), &hex(&(response.clone() + answered)))
    };
    assert!(matches!(
        read("", "").unwrap().content(),
        Content::Transaction(Transaction::Data(_), _)
    ));
    for (more, answered) in
        [("CB0102", ""), ("", "CB0102"), ("", "CA00"), ("CA00", ""), ("E100", "")]
    {
        assert_eq!(read(more, answered).unwrap_err().code(), "format.tlv", "{more} {answered}");
    }
}

#[test]
fn times_are_read_as_people_write_them() {
    for text in ["2026-02-28T23:59", " 2026-02-28 23:59 ", "2026-02-28T23:59:59"] {
        assert_eq!(at(text).to_string(), "2026-02-28T23:59");
    }
    for text in [
        "2026-02-29T10:00",
        "2026-02-28T24:00",
        "2026-02-28",
        "2026-02-28T10:00Z",
        "２026-02-28T10:00",
    ] {
        assert_eq!(text.parse::<Moment>().unwrap_err().code(), "input.time", "{text}");
    }
}

#[test]
fn the_reference_names_every_data_object_and_status_word() {
    let page = include_str!("../../../docs/insika-reference.md");
    let mut tags = 0;
    for tag in (0..=0xff_u8).filter(|tag| !(0xe1..=0xe6).contains(tag)) {
        let error =
            Layout::Objects.decode(&[[tag, 127].as_slice(), &[0xff; 127]].concat()).map(drop);
        if !error.is_err_and(|error| error.to_string().contains("No object has")) {
            assert!(page.contains(&format!("| {tag:02X} | `")), "{tag:02X}");
            tags += 1;
        }
    }
    assert_eq!(tags, 38);
    for refusal in (0..=0xffff)
        .filter_map(|word| Refusal::from_status(tillseal_core::iso7816::Status::new(word)))
    {
        if !matches!(refusal, Refusal::Other(_) | Refusal::WrongPin(_)) {
            let row = format!(
                "| {:04X} | `{refusal:?}` | `{}` |",
                refusal.status().word(),
                &refusal.code()[4..]
            );
            assert!(page.contains(&row), "{row}");
        }
    }
}
