//! Taking a register over.

use std::fs;
use std::path::Path;

use tillseal_core::rksv::{AesKey, Keys};
use tillseal_core::verify::{Audit, AuditOptions};
use tillseal_host::journal::{ExportOptions, Journal, JournalError, NewDevice, Setup};
use tillseal_testkit::{Device, Till, export_of, reference_data};

use crate::shop::{Plug, Shop, sale};

fn import(
    shop: &Shop,
    parts: &[&Path],
    container: &[u8],
    device: NewDevice,
    accept_faults: bool,
) -> Result<Journal, JournalError> {
    let mut keys = Keys::new();
    keys.add_container(container).unwrap();
    let mut setup = Setup::new(device).unwrap();
    setup.device.trial = true;
    setup.aes_key = keys.aes_key().unwrap().clone();
    let parts: Vec<_> = parts.iter().map(|path| path.to_path_buf()).collect();
    Ok(Journal::import(&shop.path("journal"), &parts, &keys, accept_faults, setup, shop.options())?
        .0)
}

#[test]
fn the_same_card_goes_on_and_the_export_is_whole() {
    let (shop, till) = (Shop::new(), Till::with_sales(5));
    let (first, second) = (shop.path("first"), shop.path("second"));
    fs::write(&first, export_of(Some(&till.device), &till.receipts[..3])).unwrap();
    fs::write(&second, export_of(Some(&till.device), &till.receipts[3..])).unwrap();
    let journal = import(
        &shop,
        &[&first, &second],
        till.keys().as_bytes(),
        Plug::new("5ae957ba").new_device(),
        false,
    )
    .unwrap();
    let mut old_number = sale(1);
    old_number.request.receipt_id = "4".parse().ok();
    assert_eq!(journal.book(&old_number).unwrap_err().code(), "register.number_used");
    journal.book(&sale(1)).unwrap();
    assert_eq!((shop.valid_numbers(&journal).len(), shop.last_export().groups.len()), (7, 1));
}

#[test]
fn accepted_faults_stay_in_the_journal_and_a_refusal_leaves_no_file() {
    let (shop, mut till) = (Shop::new(), Till::with_sales(2));
    till.sale_with(5, |draft| draft.number = "2".into()).sales(1);
    let path = shop.path("old");
    fs::write(&path, till.export()).unwrap();
    let attempt =
        |accept| import(&shop, &[&path], till.keys().as_bytes(), NewDevice::software(), accept);
    assert!(attempt(false).unwrap_err().to_string().contains("sequence.number"));
    assert_eq!(fs::read_dir(shop.path("")).unwrap().count(), 1);
    attempt(true).unwrap().export(&shop.path("out"), &ExportOptions::default()).unwrap();
    assert_eq!(shop.last_numbers(), ["1", "2", "3", "2", "5"]);
}

#[test]
fn each_of_the_ministrys_exports_can_be_continued() {
    let Some(folder) = reference_data("rksv/ministry") else { return };
    let manifest: Vec<serde_json::Value> =
        serde_json::from_slice(&fs::read(folder.join("manifest.json")).unwrap()).unwrap();
    for entry in manifest {
        let (shop, text) = (Shop::new(), |name| entry[name].as_str().unwrap());
        let mut device = NewDevice::software();
        device.key_id =
            "U:ATU12345678-NEW".parse().ok().filter(|_| text("name").contains("closed"));
        let journal = import(
            &shop,
            &[&folder.join(text("dep"))],
            &fs::read(folder.join(text("keys"))).unwrap(),
            device,
            false,
        )
        .unwrap();
        let mut order = sale(100);
        order.request.clock = tillseal_core::rksv::register::Clock::Confirm;
        let booked = journal.book(&order).unwrap();
        assert_eq!(
            shop.valid_numbers(&journal).len(),
            entry["receipts"].as_u64().unwrap() as usize + booked.preceding.len() + 1
        );
        assert_eq!(
            journal.status().unwrap().state.total_cents(),
            i128::from(entry["turnover_cents"].as_i64().unwrap() + 100)
        );
    }
}

#[test]
fn an_import_does_not_vouch_for_a_certificate_that_nobody_did() {
    let (shop, till) = (Shop::new(), Till::with_sales(2));
    fs::write(shop.path("old"), till.export()).unwrap();
    let aes_only =
        format!(r#"{{"base64AESKey":"{}"}}"#, tillseal_testkit::BASE64.encode(&till.aes_key));
    let journal =
        import(&shop, &[&shop.path("old")], aes_only.as_bytes(), NewDevice::software(), true)
            .unwrap();
    assert_eq!(
        shop.verdicts(&journal, &ExportOptions::default())[0],
        tillseal_core::report::Verdict::Incomplete
    );
}

#[test]
fn a_series_with_a_part_that_failed_gets_no_verdict() {
    let export = Till::with_sales(2).export();
    let feed = |audit: &mut Audit<'_>, mut file: &[u8]| {
        tillseal_host::feed_from(audit, &mut file, "part", &|_| {}).map_err(|error| error.code())
    };
    let begun = || {
        let mut audit = Audit::new(&Keys::new(), AuditOptions::default()).unwrap();
        feed(&mut audit, export.as_bytes()).unwrap();
        audit
    };
    let mut audit = begun();
    tillseal_host::feed(&mut audit, Path::new("absent.json"), &|_| {}).unwrap_err();
    assert!(audit.finish().unwrap_err().to_string().contains("absent.json"));
    for file in [&b"PK\x03\x04"[..], b"\x1f\x8b", b"\x89PNG", b"junk"] {
        let mut audit = begun();
        let code = feed(&mut audit, file).unwrap_err();
        assert_eq!(feed(&mut audit, export.as_bytes()), Err(code));
        assert_eq!(audit.finish().unwrap_err().code(), code);
    }
}

/// FinanzOnline takes 10 characters after the hyphen.
#[test]
fn a_key_id_that_is_too_long_to_register_is_refused_unless_the_register_has_it_already() {
    let card = |serial: &str, suffix: &str| {
        let mut device = Plug::new(serial).new_device();
        device.key_id = Some(format!("U:ATU12345678-{suffix}").parse().unwrap());
        device
    };
    let mut till = Till { device: Device::new("U:ATU12345678-K1"), ..Till::default() };
    let (shop, keys) = (Shop::new(), till.keys());
    fs::write(shop.path("old"), till.null().export()).unwrap();
    let old = [&*shop.path("old")];
    let journal = import(&shop, &old, keys.as_bytes(), card("71", "K1234567890"), false).unwrap();
    journal.add_device(card("72", "K123456789"), false).unwrap();
    journal.add_device(card("71", "K1234567890"), false).unwrap();
    let refusal = journal.add_device(card("73", "L1234567890"), false).unwrap_err();
    assert_eq!(refusal.code(), "register.unregistrable");
}

#[test]
fn the_report_of_an_import_judges_times_by_the_journals_clock() {
    let (shop, till) = (Shop::new(), Till::with_sales(1));
    shop.set_clock("2024-05-01T10:00:00");
    fs::write(shop.path("old"), till.export()).unwrap();
    let mut setup = Setup::new(Plug::new("5ae957ba").new_device()).unwrap();
    setup.aes_key = AesKey::from_bytes(till.aes_key[..].try_into().unwrap());
    let (path, old) = (shop.path("journal"), [shop.path("old")]);
    let imported = Journal::import(&path, &old, &Keys::new(), false, setup, shop.options());
    let findings = imported.unwrap().1.report.findings;
    assert!(findings.iter().any(|finding| finding.code == "sequence.future"));
}
