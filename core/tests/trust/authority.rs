//! An issuer of certificates and revocation lists, written out by hand after RFC 5280.

use data_encoding::HEXLOWER;
use serde_json::{Value, json};
use tillseal_core::rksv::Keys;
use tillseal_testkit::{BASE64, Device, Till};

const ECDSA_WITH_SHA256: &[u8] = b"\x30\x0a\x06\x08\x2a\x86\x48\xce\x3d\x04\x03\x02";
const COMMON_NAME: &[u8] = b"\x06\x03\x55\x04\x03";
const SERIAL_NUMBER: &[u8] = b"\x06\x03\x55\x04\x05";
const OWNER: &[u8] = b"\x06\x07\x2a\x28\x00\x0a\x01\x0b\x01";
const IS_AUTHORITY: &[u8] = b"\x30\x0c\x06\x03\x55\x1d\x13\x04\x05\x30\x03\x01\x01\xff";
pub(crate) const UTF8: u8 = 0x0c;

pub(crate) fn der(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    let [high, low] = u16::try_from(content.len()).unwrap().to_be_bytes();
    match content.len() {
        ..0x80 => [&[tag, low], &content[..]].concat(),
        0x80..0x100 => [&[tag, 0x81, low], &content[..]].concat(),
        _ => [&[tag, 0x82, high, low], &content[..]].concat(),
    }
}

fn attribute(oid: &[u8], tag: u8, text: &[u8]) -> Vec<u8> {
    der(0x31, &[&der(0x30, &[oid, &der(tag, &[text])])])
}

pub(crate) fn name(tag: u8, text: &[u8]) -> Vec<u8> {
    der(0x30, &[&attribute(COMMON_NAME, tag, text)])
}

fn serial(device: &Device) -> Vec<u8> {
    der(0x02, &[&HEXLOWER.decode(device.serial.as_bytes()).unwrap()])
}

#[derive(Clone)]
pub(crate) struct Authority {
    pub device: Device,
    /// As it writes it into what it issues.
    pub name: Vec<u8>,
    pub certificate: Vec<u8>,
}

impl Authority {
    pub(crate) fn new(serial: &str, common_name: &str) -> Self {
        let name = name(UTF8, common_name.as_bytes());
        let own = Self { device: Device::new(serial), name, certificate: Vec::new() };
        own.delegate(serial, common_name)
    }

    pub(crate) fn delegate(&self, serial: &str, common_name: &str) -> Self {
        let (device, name) = (Device::new(serial), name(UTF8, common_name.as_bytes()));
        Self { certificate: self.issue(&device, &name, IS_AUTHORITY), device, name }
    }

    /// As A-Trust does, it puts the card's number into the name, and the tax id into an extension.
    pub(crate) fn card(&self, device: &Device, firm: &str, tax_id: &str) -> Vec<u8> {
        let number = attribute(SERIAL_NUMBER, 0x13, device.serial.as_bytes());
        let subject = der(0x30, &[&attribute(COMMON_NAME, UTF8, firm.as_bytes()), &number]);
        let owner = der(0x30, &[OWNER, &der(0x04, &[&der(UTF8, &[tax_id.as_bytes()])])]);
        self.issue(device, &subject, &owner)
    }

    fn issue(&self, device: &Device, subject: &[u8], extension: &[u8]) -> Vec<u8> {
        self.sign(&[
            b"\xa0\x03\x02\x01\x02",
            &serial(device),
            ECDSA_WITH_SHA256,
            &self.name,
            b"\x30\x1e\x17\x0d150101000000Z\x17\x0d490101000000Z",
            subject,
            &device.public_key(),
            &der(0xa3, &[&der(0x30, &[extension])]),
        ])
    }

    /// A list of 1 June 2025. Each entry has a time such as `240514070230Z`, and a reason.
    pub(crate) fn list(&self, entries: &[(&Device, &str, u8)]) -> Vec<u8> {
        let entry = |(device, time, reason): &(&Device, &str, u8)| {
            let reason = der(0x30, &[b"\x06\x03\x55\x1d\x15\x04\x03\x0a\x01", &[*reason]]);
            der(0x30, &[&serial(device), &der(0x17, &[time.as_bytes()]), &der(0x30, &[&reason])])
        };
        let listed: Vec<u8> = entries.iter().flat_map(entry).collect();
        let listed = if entries.is_empty() { listed } else { der(0x30, &[&listed]) };
        self.sign(&[
            b"\x02\x01\x01",
            ECDSA_WITH_SHA256,
            &self.name,
            b"\x17\x0d250601120000Z",
            &listed,
        ])
    }

    fn sign(&self, parts: &[&[u8]]) -> Vec<u8> {
        let body = der(0x30, parts);
        let signature = der(0x03, &[b"\0", &Device::in_der(&self.device.sign(&body))]);
        der(0x30, &[&body, ECDSA_WITH_SHA256, &signature])
    }
}

/// A certificate, its issuers, and its receipts.
pub(crate) type Group<'a> = (&'a [u8], &'a [&'a [u8]], &'a [String]);

pub(crate) fn export(groups: &[Group<'_>]) -> String {
    let group = |(certificate, issuers, receipts): &Group<'_>| -> Value {
        let issuers: Vec<_> = issuers.iter().map(|issuer| BASE64.encode(issuer)).collect();
        let certificate = BASE64.encode(certificate);
        json!({"Signaturzertifikat": certificate, "Zertifizierungsstellen": issuers, "Belege-kompakt": receipts})
    };
    json!({"Belege-Gruppe": groups.iter().map(group).collect::<Vec<_>>()}).to_string()
}

/// The till's AES key, and these files.
pub(crate) fn vouching(till: &Till, files: &[&[u8]]) -> Keys {
    let mut keys = Keys::new();
    keys.set_aes_key_file(&till.aes_key).unwrap();
    files.iter().for_each(|file| _ = keys.add(file).unwrap());
    keys
}
