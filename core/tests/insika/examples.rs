//! The worked examples of the specification, through the typed API.

use data_encoding::HEXUPPER;
use serde_json::Value;
use tillseal_core::insika::*;
use tillseal_core::iso7816::{self, Response};
use tillseal_testkit::reference_data;

use crate::rig::{at, hex};

fn tea_shop() -> Sale {
    let standard = |cents| Price::new(cents, VatClass::Standard, 1900);
    let mut tea = Item::new("Japan Sencha", Price::new(472, VatClass::Reduced1, 700));
    (tea.quantity, tea.unit) = (Some("0.08".into()), Some("kg".into()));
    let mut discount = Item::new("10% Rabatt", standard(-499));
    discount.discount = true;
    Sale::new("Operator 5", vec![tea, Item::new("Teekanne Gusseisen", standard(4990)), discount])
}

fn petrol_station() -> Sale {
    let mut diesel = Item::new("Diesel", Price::new(6213, VatClass::Standard, 1900));
    (diesel.quantity, diesel.unit, diesel.third_party) =
        (Some("54.03".into()), Some("l".into()), true);
    Sale::new("001", vec![diesel])
}

fn apdu_of(sale: &Sale, time: &str) -> Vec<u8> {
    let booking = sale.to_booking(at(time), Mode::P192, 978).unwrap();
    Command::Transaction(Transaction::Booking(booking)).to_apdu(false).unwrap().to_bytes().to_vec()
}

#[test]
fn a_plain_list_of_items_gives_the_command_of_10_1_1() {
    let expected = "8040000050 CD0420100228 CE022359 C6096F70657261746F7235 \
        C7145EF013F1A1F33B00FB18009BBC51638B364C6E28 C80203D2 \
        E111 D80304491C D902499C DA02717C DB021900 E20C D802472C DA02031C DB020700 00";
    assert_eq!(apdu_of(&tea_shop(), "2010-02-28T23:59"), hex(expected));
}

/// Every example that checks out and has bytes is read, and written back the same.
#[test]
fn every_example_is_reproduced() {
    let Some(folder) = reference_data("insika") else { return };
    let file: Value =
        serde_json::from_slice(&std::fs::read(folder.join("examples.json")).unwrap()).unwrap();
    let mut seen = 0;
    for example in file["examples"].as_array().unwrap() {
        let bytes = |name: &str| hex(example[name].as_str().unwrap());
        let round_trip = |layout: Layout, name| {
            assert_eq!(
                layout.encode(&layout.decode(&bytes(name)).unwrap()).unwrap(),
                bytes(name),
                "{example}"
            );
        };
        let number = |name: &str| example[name].as_i64().unwrap();
        match (example["kind"].as_str().unwrap(), example["id"].as_str().unwrap()) {
            // These concern keys and certificates, or have no bytes.
            ("curve" | "certificate" | "key_info_prefix" | "arithmetic" | "apdu_sequence", _) => {
                continue;
            }
            _ if example["valid"] == false => {
                assert_eq!(
                    Layout::Objects.decode(&bytes("hex")).unwrap_err().code(),
                    "format.value"
                );
            }
            ("rounding", _) => {
                assert_eq!(vat(number("gross"), number("rate") as u16, false), number("vat").into())
            }
            ("item_hash", id) => {
                let sale = if id == "items-1" { tea_shop() } else { petrol_station() };
                assert_eq!(sale.encode_items().unwrap(), bytes("items_hex"));
                assert_eq!(Mode::P192.hash(&bytes("items_hex")), bytes("sha1_hex"));
                round_trip(Layout::Items, "items_hex");
            }
            ("apdu" | "transaction" | "report", id) => {
                let command = Command::from_apdu(
                    &iso7816::Command::from_bytes(&bytes("command_hex")).unwrap(),
                )
                .unwrap();
                assert_eq!(*command.to_apdu(false).unwrap().to_bytes(), bytes("command_hex"));
                round_trip(Layout::Command, "command_hex");
                if example["kind"] != "apdu" {
                    command.answer(&Response::from_bytes(&bytes("response_hex")).unwrap()).unwrap();
                    round_trip(Layout::Response, "response_hex");
                }
                if id == "transaction-2" {
                    assert_eq!(
                        apdu_of(&petrol_station(), "2017-02-01T12:00"),
                        bytes("command_hex")
                    );
                }
                if example["kind"] == "transaction" {
                    let record = Record::transaction(
                        &bytes("command_data_hex"),
                        &bytes("response_data_hex"),
                    )
                    .unwrap();
                    assert_eq!(HEXUPPER.encode(record.signed_bytes()), example["signed_data_hex"]);
                }
            }
            ("character_replacement", _) => {
                assert_eq!(
                    replace_characters(example["input"].as_str().unwrap()),
                    example["value"]
                );
            }
            _ => round_trip(Layout::Objects, "hex"),
        }
        seen += 1;
    }
    assert_eq!(seen, 73);
}

#[test]
fn a_trip_gives_the_items_and_the_request_of_a_real_taximeter() {
    let Some(folder) = reference_data("insika/real") else { return };
    let manifest: Value =
        serde_json::from_slice(&std::fs::read(folder.join("manifest.json")).unwrap()).unwrap();
    let messages = manifest.as_array().unwrap();
    let real = messages.iter().find(|entry| entry["file"] == "DE811240952-19-trips-1.xml").unwrap();
    let fare = Price::new(1070, VatClass::Reduced1, 700);
    let sale = Sale::new("12", vec![Item::trip(at("2013-06-23T15:00"), 10_500, vec![fare])]);
    assert_eq!(HEXUPPER.encode(&sale.encode_items().unwrap()), real["items_hex"]);
    let apdu = apdu_of(&sale, "2013-06-23T15:30");
    assert_eq!(HEXUPPER.encode(&apdu[5..apdu.len() - 1]), real["command_data_hex"]);

    for message in messages.iter().filter(|message| message["items_hex"].is_string()) {
        let layout = if message["kind"] == "report" { Layout::ShiftItems } else { Layout::Items };
        let fields = layout.decode(&hex(message["items_hex"].as_str().unwrap())).unwrap();
        assert!(fields.iter().all(|field| field.name != "unknown"), "{}", message["file"]);
    }
}
