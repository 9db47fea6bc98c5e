//! Several devices, a change of certificate, and what `status` knows of failures.

mod hanging;
mod pins;
mod registering;
mod software_keys;

use std::sync::atomic::Ordering::SeqCst;

use tillseal_core::rksv::register::Request;
use tillseal_host::journal::{Journal, NewDevice, Setup};

use crate::shop::{Plug, Shop, sale};

#[test]
fn a_change_of_certificate_begins_a_new_group_and_is_final() {
    let (shop, old, next) = (Shop::new(), Plug::new("77"), Plug::new("78"));
    let journal = shop.create_with(Setup::new(old.new_device()).unwrap());
    assert_eq!(
        journal.retire_device(&"77".parse().unwrap()).unwrap_err().code(),
        "register.no_device"
    );
    journal.book(&sale(1)).unwrap();
    // Another process changes it, and this one must notice.
    let new = shop.open("journal").add_device(next.new_device(), true).unwrap();
    journal.attach_signer(new.serial(), Box::new(next)).unwrap();
    assert_eq!(&journal.book(&sale(2)).unwrap().requested.receipt.fields().serial, new.serial());
    assert!(
        journal.add_device(old.new_device(), false).unwrap_err().to_string().contains("retired")
    );
    shop.valid_numbers(&journal);
    let groups = shop.last_export().groups;
    assert_eq!(groups.iter().map(|group| group.receipts.len()).collect::<Vec<_>>(), [2, 1]);
    assert_eq!(groups[1].certificate.as_ref(), new.certificate());
}

#[test]
fn a_closed_system_takes_only_keys_with_ids_of_their_own() {
    let shop = Shop::new();
    let key = |id: &str| {
        let mut device = NewDevice::software();
        device.key_id = id.parse().ok();
        device
    };
    let journal = shop.create_with(Setup::new(key("U:ATU12345678-K1")).unwrap());
    assert_eq!(
        journal.add_device(key("U:ATU12345678-K1"), true).unwrap_err().code(),
        "journal.device"
    );
    assert_eq!(
        journal.add_device(NewDevice::software(), true).unwrap_err().code(),
        "register.device"
    );
    journal.add_device(key("U:ATU12345678-K2"), true).unwrap();
    journal.book(&sale(1)).unwrap();
    assert_eq!(shop.valid_numbers(&journal).len(), 2);
}

#[test]
fn status_remembers_a_failure_until_the_device_signs_again() {
    let (shop, plug) = (Shop::new(), Plug::new("77"));
    drop(shop.create_with(Setup::new(plug.new_device()).unwrap()));
    let journal = shop.open("journal");
    let failure = |journal: &Journal| {
        let device = journal.status().unwrap().devices.remove(0);
        (device.failure_code().map(String::from), device.has_fault())
    };
    assert!(
        journal.book(&sale(1)).unwrap().failures[0].error.is_fault(),
        "the signer is not attached"
    );
    assert_eq!(failure(&shop.open("journal")), (Some("signer.misconfigured".into()), true));
    let attach =
        |serial: &str| journal.attach_signer(&serial.parse().unwrap(), Box::new(plug.clone()));
    assert_eq!(attach("78").unwrap_err().code(), "journal.device");
    attach("77").unwrap();
    plug.pulled.store(true, SeqCst);
    assert_eq!(journal.book(&Request::null().into()).unwrap_err().code(), "register.not_signed");
    assert_eq!(failure(&journal), (Some("signer.unreachable".into()), false));
    plug.pulled.store(false, SeqCst);
    assert_eq!(
        (journal.book(&sale(1)).unwrap().preceding.len(), failure(&journal)),
        (1, (None, false))
    );
}

#[test]
fn a_start_receipt_that_is_not_signed_leaves_no_file() {
    let (shop, plug) = (Shop::new(), Plug::new("77"));
    plug.pulled.store(true, SeqCst);
    let created = Journal::create(
        &shop.path("journal"),
        "K".parse().unwrap(),
        Setup::new(plug.new_device()).unwrap(),
        shop.options(),
    );
    assert_eq!(created.unwrap_err().code(), "register.not_signed");
    assert_eq!(std::fs::read_dir(shop.path("")).unwrap().count(), 0);
}
