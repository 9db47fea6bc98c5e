//! The folders of a client's audit.

use std::fs;
use std::path::Path;

use tillseal_core::client::{ClientAudit, Role, Settings};
use tillseal_core::report::UsedAs;
use tillseal_core::rksv::Export;
use tillseal_host::client::{Files, Prepared, Watch};

const CAFE: &str = "../examples/cafe";

/// The café's 378 receipts, as QR texts.
fn log() -> String {
    let export = fs::read(Path::new(CAFE).join("dep-export.json")).unwrap();
    let groups = Export::from_json(&export).unwrap().groups.into_iter();
    groups.flat_map(|group| group.receipts).map(|receipt| receipt.to_qr() + "\n").collect()
}

fn audit(delivery: &Path, printed: &Path) -> ClientAudit {
    let (mut files, watch) = (Files::default(), Watch::default());
    files.add(delivery, Role::Delivered).unwrap();
    files.add(printed, Role::Printed).unwrap();
    files.add(&Path::new(CAFE).join("keys.json"), Role::Keys).unwrap();
    Prepared::new(files, Settings::default(), &watch).unwrap().run(false, &watch).unwrap().audit
}

#[test]
fn a_log_stays_a_log_when_its_folder_is_also_named_as_printed() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("log.txt"), log()).unwrap();
    fs::copy(Path::new(CAFE).join("printed.txt"), folder.path().join("customers.txt")).unwrap();
    let audit = audit(folder.path(), &folder.path().join("."));
    assert_eq!(audit.registers[0].report.receipts, 378);
    let uses: Vec<_> = audit.inputs.iter().map(|input| input.used_as).collect();
    assert_eq!(uses, [UsedAs::Printed, UsedAs::Export, UsedAs::Keys]);
}

#[test]
fn a_folder_inside_the_delivery_holds_customers_receipts_if_it_is_named_so() {
    let folder = tempfile::tempdir().unwrap();
    let inner = folder.path().join("customers");
    fs::create_dir(&inner).unwrap();
    fs::write(inner.join("all.txt"), log()).unwrap();
    fs::copy(Path::new(CAFE).join("dep-export.json"), folder.path().join("dep.json")).unwrap();
    assert_eq!(audit(folder.path(), &inner).inputs[0].used_as, UsedAs::Printed);
}
