//! A restore takes every later receipt that its files hold, or none. So does an import.

use std::fs;

use serde_json::{Value, json};
use tillseal_core::rksv::{AesKey, Keys};
use tillseal_host::journal::{Journal, JournalError, Later, Setup};
use tillseal_testkit::{Till, edit_payload, export_of};

use crate::import::take_over;
use crate::shop::{Plug, Shop};

/// A shop whose `backup` has the till's receipts so far.
fn backed_up(till: &Till) -> Shop {
    let shop = Shop::new();
    take_over(&shop, till, "5ae957ba", true).unwrap().backup(&shop.path("backup")).unwrap();
    shop
}

/// How many receipts a restore adds from files with this content.
fn restore(shop: &Shop, files: &[String]) -> Result<u64, JournalError> {
    let paths: Vec<_> = (0..files.len()).map(|index| shop.path(&format!("{index}"))).collect();
    paths.iter().zip(files).for_each(|(path, text)| fs::write(path, text).unwrap());
    let (new, later) = (shop.path("new"), Later::Files(paths, Keys::new()));
    let added = Journal::restore(&shop.path("backup"), &new, &later, shop.options())
        .map(|(_, restored)| restored.added);
    assert_eq!(fs::remove_file(new).is_ok(), added.is_ok());
    added
}

fn export(till: &Till, receipts: &[&String]) -> String {
    export_of(Some(&till.device), &receipts.iter().copied().cloned().collect::<Vec<_>>())
}

fn with_other_amount(jws: &str) -> String {
    let mut changed = jws.to_owned();
    edit_payload(&mut changed, 5, "0,01");
    changed
}

#[test]
fn a_damaged_entry_is_passed_over_only_where_its_export_goes_on_with_the_chain() {
    let mut till = Till::with_sales(1);
    let shop = backed_up(&till);
    let [start, last, a, b] = &till.sales(2).receipts.clone()[..] else { unreachable!() };
    let (junk, bad_a, bad_b) = (&"junk".into(), &with_other_amount(a), &with_other_amount(b));
    let of = |receipts: &[&String]| export(&till, receipts);
    for (story, files, added) in [
        ("junk within the backup", vec![of(&[junk, last])], Some(0)),
        ("junk before a later receipt", vec![of(&[start, junk, a])], Some(1)),
        ("junk after the backup", vec![of(&[last, junk])], None),
        ("junk at the end", vec![of(&[last, a, junk])], None),
        ("junk at the end of another export", vec![of(&[last, a, b]), of(&[start, junk])], None),
        ("a damaged last receipt after a gap", vec![of(&[last, bad_b])], None),
        ("a damaged copy that is passed", vec![of(&[bad_a, b]), a.clone()], Some(2)),
        ("also at an end", vec![of(&[bad_a, b]), a.clone(), of(&[last, bad_a])], None),
        ("in a list, whose order says nothing", vec![format!("{bad_a}\n{a}\n{b}")], None),
    ] {
        let outcome = restore(&shop, &files);
        assert_eq!(outcome.as_ref().ok(), added.as_ref(), "{story}: {outcome:?}");
    }
}

#[test]
fn a_genuine_receipt_of_another_branch_is_never_passed_over() {
    let mut till = Till::with_sales(1);
    let branch = till.clone().sales(1).receipts[2].clone();
    let shop = backed_up(till.sale(5));
    let [_, fork, last, later] = &till.sales(1).receipts.clone()[..] else { unreachable!() };
    assert_eq!(restore(&shop, &[export(&till, &[fork, last, later])]).unwrap(), 1);
    restore(&shop, &[export(&till, &[fork, &branch, last, later])]).unwrap_err();
}

#[test]
fn a_later_receipt_must_not_repeat_a_number() {
    let mut till = Till::with_sales(2);
    let shop = backed_up(&till);
    till.sale_with(5, |draft| draft.number = "2".into());
    assert_eq!(restore(&shop, &[till.export()]).unwrap_err().code(), "register.number_used");
}

#[test]
fn the_faults_that_a_take_over_accepted_do_not_keep_its_export_from_a_restore() {
    let mut till = Till::with_sales(1);
    till.sale_with(5, |draft| draft.number = "2".into());
    till.sale_with(5, |draft| draft.number = String::new());
    let shop = backed_up(till.sales(2));
    let (first, second) = till.sales(1).receipts.split_at(4);
    let device = Plug::new("5ae957ba").device;
    let parts = [first, second].map(|part| export_of(Some(&device), part));
    assert_eq!(restore(&shop, &parts).unwrap(), 1);
}

/// What a restore, and an import that accepts faults, say to a file with this content.
fn refusals(content: String) -> [Option<&'static str>; 2] {
    let till = Till::with_sales(1);
    let shop = backed_up(&till);
    let restored = restore(&shop, &[content]).err();
    let mut setup = Setup::new(Plug::new("5ae957ba").new_device()).unwrap();
    setup.aes_key = AesKey::from_bytes(till.aes_key[..].try_into().unwrap());
    let (path, export) = (shop.path("new"), [shop.path("0")]);
    let imported = Journal::import(&path, &export, &Keys::new(), true, setup, shop.options()).err();
    [restored, imported].map(|error| error.map(|error| error.code()))
}

fn with_member(export: &str, name: &str, value: Value) -> String {
    let mut export: Value = export.parse().unwrap();
    export["Belege-Gruppe"][0][name] = value;
    export.to_string()
}

#[test]
fn an_export_is_refused_for_a_fault_in_its_json_but_not_for_a_warning() {
    let mut till = Till::with_sales(2);
    let earlier = till.export();
    let last = &till.sales(1).receipts[3];
    let outside_its_list = earlier.replace("]}]}", &format!("]}},\"{last}\"]}}"));
    assert_eq!(refusals(outside_its_list), [Some("journal.receipts"); 2]);
    assert_eq!(refusals(earlier.replace("]}]}", ",\"eyJ")), [Some("journal.receipts"); 2]);
    assert_eq!(refusals(with_member(&earlier, "Notiz", json!({"Belege-kompakt": []}))), [None; 2]);
}

#[test]
fn an_export_is_refused_if_the_last_receipt_may_be_in_a_part_that_is_not_read() {
    let mut till = Till::with_sales(2);
    let earlier = till.export();
    let last = till.sales(1).receipts[3].clone();
    for (story, content) in [
        ("in a member of its own", with_member(&earlier, "Nachtrag", json!([last]))),
        ("in a line after the export", format!("{earlier}\n{last}")),
        ("in a second export after a comma", format!("{earlier},{}", export(&till, &[&last]))),
    ] {
        assert_eq!(refusals(content), [Some("journal.receipts"); 2], "{story}");
    }
}
