//! The file of records, as an import reads it. Its lines are written here from `docs/formats.md`.

use std::fs;

use serde_json::{Value, json};
use tillseal_core::rksv::{AesKey, Keys};
use tillseal_host::journal::{Journal, JournalError, Paging, RECORDS_FILE, Selection, Setup};
use tillseal_testkit::{Till, export_of};

use crate::shop::{Plug, Shop};

fn line(jws: &str, mut members: Value) -> String {
    members["JWS-Kompakt"] = jws.into();
    format!("{members}\n")
}

/// Writes the files, and imports those that `inputs` names.
fn import(
    shop: &Shop,
    files: &[(&str, &str)],
    inputs: &[&str],
    accept_faults: bool,
) -> Result<Journal, JournalError> {
    for (name, content) in files {
        fs::create_dir_all(shop.path(name).parent().unwrap()).unwrap();
        fs::write(shop.path(name), content).unwrap();
    }
    let mut setup = Setup::new(Plug::new("5ae957ba").new_device()).unwrap();
    setup.aes_key = AesKey::from_bytes(Till::default().aes_key[..].try_into().unwrap());
    let (path, keys) = (shop.path("journal"), Keys::new());
    let inputs: Vec<_> = inputs.iter().map(|name| shop.path(name)).collect();
    Ok(Journal::import(&path, &inputs, &keys, accept_faults, setup, shop.options())?.0)
}

/// The request id and the record of each receipt, with `-` for none.
fn extras(journal: &Journal) -> Vec<String> {
    let entries = journal.entries(&Selection::default(), &Paging::default()).unwrap().entries;
    let extras = entries.into_iter().map(|entry| [entry.request_id, entry.record]);
    extras.map(|both| both.map(|text| text.unwrap_or("-".into())).join(" ")).collect()
}

#[test]
fn records_are_found_beside_the_export_by_their_name_or_by_their_first_line() {
    let till = Till::with_sales(2);
    let first = line(&till.receipts[1], json!({"Anfrage-ID": "a"}));
    let second = line(&till.receipts[2], json!({"Daten": [2]}));
    let (plain, edited) = (format!("{first}{second}"), format!("\r\n{first} \n{second}\n"));
    let (beside, apart) = (format!("a/{RECORDS_FILE}"), format!("b/{RECORDS_FILE}"));
    for (records, inputs) in [
        (vec![(&*beside, &*edited)], &["a/old"][..]),
        (vec![(&beside, &plain)], &[&beside, "a/old"]),
        (vec![(&apart, &edited)], &["a/old", &apart]),
        (vec![("b/renamed", &plain)], &["b/renamed", "a/old"]),
        (vec![(&beside, &first), (&apart, &second)], &["a/old", &apart]),
    ] {
        let (shop, export) = (Shop::new(), till.export());
        let files = [&records[..], &[("a/old", &export)]].concat();
        let journal = import(&shop, &files, inputs, false).unwrap();
        assert_eq!(extras(&journal), ["- -", "a -", "- [2]"], "{inputs:?}");
    }
}

#[test]
fn parts_that_overlap_store_each_receipt_once_and_a_request_id_stays_with_its_first() {
    let (shop, till) = (Shop::new(), Till::with_sales(3));
    let [first, second] =
        [&till.receipts[..3], &till.receipts[1..]].map(|part| export_of(Some(&till.device), part));
    let records =
        [1, 3].map(|at| line(&till.receipts[at], json!({"Anfrage-ID": "a", "Daten": at})));
    let files = [("1", &*first), ("2", &second), (RECORDS_FILE, &records.concat())];
    let journal = import(&shop, &files, &["1", "2"], false).unwrap();
    assert_eq!(extras(&journal), ["- -", "a 1", "- -", "- 3"]);
    assert_eq!(shop.valid_numbers(&journal), ["1", "2", "3", "4"]);
}

#[test]
fn records_are_refused_if_they_are_faulty_or_name_a_later_receipt_of_the_register() {
    let mut till = Till::with_sales(2);
    let excerpt = export_of(Some(&till.device), &till.receipts[1..]);
    let record = |jws: &String| line(jws, json!({"Daten": 1}));
    let mut neighbour = Till { register_id: "KASSE-2".into(), ..till.clone() };
    let same_second = record(&till.clone().at("2024-05-14T09:02:00").sales(1).receipts[3]);
    let (earlier, later) = (record(&till.receipts[0]), record(&till.sales(1).receipts[3]));
    for (records, refusal) in [
        (earlier.clone(), None),
        (record(&neighbour.sales(1).receipts[3]), None),
        (later.clone(), Some("journal.receipts")),
        (same_second, Some("journal.receipts")),
        (format!("{earlier}{}", &later[..50]), Some("journal.record")),
    ] {
        let (shop, files) = (Shop::new(), [("old", &*excerpt), (RECORDS_FILE, &records)]);
        let outcome = import(&shop, &files, &["old"], true);
        assert_eq!(outcome.err().map(|error| error.code()), refusal, "{records}");
    }
}

#[test]
fn files_of_records_that_were_joined_still_tell_each_retired_device() {
    let (shop, till) = (Shop::new(), Till::with_sales(2));
    let records = line(&till.receipts[1], json!({"Stillgelegt": ["a1"]}))
        + &line(&till.receipts[2], json!({"Daten": 1}));
    let files = [("old", &*till.export()), (RECORDS_FILE, &records)];
    let journal = import(&shop, &files, &["old"], false).unwrap();
    assert_eq!(journal.status().unwrap().state.retired(), ["a1"]);

    // The journal has never had that device's key, and its export must name it all the same.
    shop.valid_numbers(&journal);
    let exported = fs::read_to_string(shop.path("out").join(RECORDS_FILE)).unwrap();
    assert!(exported.contains("\"Stillgelegt\":[\"a1\"]"), "{exported}");
}

#[test]
fn a_line_that_only_tells_retired_devices_does_not_hide_the_record_of_its_receipt() {
    let (shop, till) = (Shop::new(), Till::with_sales(1));
    let records = [json!({"Daten": 1}), json!({"Stillgelegt": ["a1"]})]
        .map(|members| line(&till.receipts[1], members));
    let files = [("old", &*till.export()), (RECORDS_FILE, &records.concat())];
    assert_eq!(extras(&import(&shop, &files, &["old"], false).unwrap()), ["- -", "- 1"]);
}

#[test]
fn the_line_of_a_last_receipt_that_repeats_a_number_is_kept_and_exported_again() {
    let (shop, mut till) = (Shop::new(), Till::with_sales(2));
    till.sale_with(5, |draft| draft.number = "2".into());
    let records = line(&till.receipts[3], json!({"Anfrage-ID": "basket"}));
    let files = [("old", &*till.export()), (RECORDS_FILE, &records)];
    let journal = import(&shop, &files, &["old"], true).unwrap();
    journal.export(&shop.path("out"), &Default::default()).unwrap();
    let exported = fs::read_to_string(shop.path("out").join(RECORDS_FILE)).unwrap();
    assert!(exported.contains("\"Anfrage-ID\":\"basket\""), "{exported}");
}

#[test]
fn a_receipt_that_the_old_export_has_twice_is_stored_once() {
    let (shop, mut till) = (Shop::new(), Till::with_sales(2));
    till.receipts.insert(1, till.receipts[1].clone());
    let journal = import(&shop, &[("old", &till.export())], &["old"], true).unwrap();
    assert_eq!(shop.valid_numbers(&journal), ["1", "2", "3"]);
}
