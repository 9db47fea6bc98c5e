//! What a journal checks and keeps when a device is added or retired.

use tillseal_core::crypto::{Certificate, SigningKey};
use tillseal_core::rksv::register::Request;
use tillseal_core::rksv::{Payload, Signer, SignerError, SignerIdentity, SoftwareSigner};
use tillseal_host::journal::{ExportOptions, NewDevice, Setup};
use tillseal_testkit::{BASE64, Device};

use crate::shop::{Plug, Shop, sale};

/// A card that has no certificate on it.
struct Bare {
    plug: Plug,
    is_old: bool,
}

impl Signer for Bare {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        Ok(SignerIdentity::of_key(self.plug.identity()?.public_key))
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        self.plug.sign(payload)
    }

    fn must_be_replaced(&self) -> bool {
        self.is_old
    }
}

fn bare(serial: &str, is_old: bool, certificates: &[&Certificate]) -> NewDevice {
    let mut device = NewDevice::own(Box::new(Bare { plug: Plug::new(serial), is_old }));
    device.certificates = certificates.iter().copied().cloned().collect();
    device
}

/// Each has the subject and the issuer "TEST till".
fn certificate(serial: &str) -> Certificate {
    Certificate::from_der(&Device::new(serial).certificate()).unwrap()
}

#[test]
fn a_card_gets_the_certificates_and_the_provider_that_come_with_it() {
    let key = SigningKey::from_bytes(&[2; 32]).unwrap();
    let root = key.trial_certificate("root", 2, 1_700_000_000).unwrap();
    let (shop, own, issuer) = (Shop::new(), certificate("77"), certificate("1b"));
    let journal = shop.create_with(Setup::new(bare("77", false, &[&own])).unwrap());
    shop.valid_numbers(&journal);
    let refusal = journal.add_device(bare("77", false, &[&own, &root]), false).unwrap_err();
    assert_eq!(refusal.code(), "signer.wrong_certificate");

    let mut device = bare("77", false, &[&root, &own, &issuer]);
    device.provider = "R1-AT2".parse().ok();
    journal.add_device(device, false).unwrap();
    let booked = journal.book(&sale(1)).unwrap();
    assert!(booked.requested.receipt.to_qr().starts_with("_R1-AT2_"));
    assert_eq!(journal.status().unwrap().devices[0].device.issuers().len(), 2);
    // The earlier export lacks the issuers, and is replaced.
    journal.export(&shop.path("out"), &ExportOptions::default()).unwrap();
    let export = std::fs::read_to_string(shop.export_file()).unwrap();
    assert!([own, issuer, root].iter().all(|it| export.contains(&BASE64.encode(it.der()))));
}

#[test]
fn a_key_file_keeps_its_own_certificate() {
    let (shop, key) = (Shop::new(), SigningKey::from_bytes(&[2; 32]).unwrap());
    let certificate = key.trial_certificate("key", 0x42, 1_700_000_000).unwrap();
    let signer = SoftwareSigner::new(key, Some(certificate.clone())).unwrap();
    std::fs::write(shop.path("key.pem"), &*signer.to_pem()).unwrap();
    let device = NewDevice::spec(shop.path("key.pem").to_str().unwrap());
    let status = shop.create_with(Setup::new(device).unwrap()).status().unwrap();
    assert_eq!(status.devices[0].device.certificate(), Some(&certificate));
}

#[test]
fn a_card_that_must_be_replaced_is_noticed_as_it_is_registered() {
    let card = |serial, is_old| bare(serial, is_old, &[&certificate(serial)]);
    let shop = Shop::new();
    let journal = shop.create_with(Setup::new(card("71", true)).unwrap());
    journal.add_device(card("72", false), false).unwrap();
    journal.add_device(card("73", true), false).unwrap();
    let devices = shop.open("journal").status().unwrap().devices;
    assert!(devices.iter().map(|device| device.must_be_replaced).eq([true, false, true]));
}

#[test]
fn only_a_known_device_is_retired_and_the_last_only_after_the_closing() {
    let shop = Shop::new();
    let journal = shop.create_with(Setup::new(Plug::new("77").new_device()).unwrap());
    let retire = |serial: &str| journal.retire_device(&serial.parse().unwrap());
    assert_eq!(retire("78").unwrap_err().code(), "journal.device");
    journal.book(&Request::closing().into()).unwrap();
    let mut closed_system = Plug::new("79").new_device();
    closed_system.key_id = "U:ATU12345678-K1".parse().ok();
    assert_eq!(journal.add_device(closed_system, false).unwrap_err().code(), "register.device");
    retire("77").unwrap();
    assert_eq!(journal.status().unwrap().state.retired(), ["77"]);
}
