//! An issuer of certificates and revocation lists, written out by hand after RFC 5280.

use data_encoding::HEXLOWER;
use serde_json::{Value, json};
use tillseal_core::rksv::Keys;
use tillseal_testkit::{BASE64, Device, Till};

pub(crate) const ECDSA_WITH_SHA256: &[u8] = b"\x30\x0a\x06\x08\x2a\x86\x48\xce\x3d\x04\x03\x02";
const COMMON_NAME: &[u8] = b"\x06\x03\x55\x04\x03";
pub(crate) const SERIAL_NUMBER: &[u8] = b"\x06\x03\x55\x04\x05";
pub(crate) const OWNER: &[u8] = b"\x06\x07\x2a\x28\x00\x0a\x01\x0b\x01";
pub(crate) const IS_AUTHORITY: &[u8] = b"\x30\x0c\x06\x03\x55\x1d\x13\x04\x05\x30\x03\x01\x01\xff";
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

pub(crate) fn attribute(oid: &[u8], tag: u8, text: &[u8]) -> Vec<u8> {
    der(0x31, &[&der(0x30, &[oid, &der(tag, &[text])])])
}

pub(crate) fn name(tag: u8, text: &[u8]) -> Vec<u8> {
    der(0x30, &[&attribute(COMMON_NAME, tag, text)])
}

pub(crate) fn extension(oid: &[u8], value: &[u8]) -> Vec<u8> {
    der(0x30, &[oid, &der(0x04, &[value])])
}

pub(crate) fn pem(label: &str, der: &[u8]) -> String {
    format!("-----BEGIN {label}-----\n{}\n-----END {label}-----\n", BASE64.encode(der))
}

/// A device that names the same serial, and has the key that follows from `seed`.
pub(crate) fn namesake(of: &Device, seed: &str) -> Device {
    let mut device = Device::new(seed);
    device.serial.clone_from(&of.serial);
    device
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
    /// The first and the last second of what it issues.
    pub validity: [&'static str; 2],
    /// The algorithm that it names. It always signs with ECDSA and SHA-256.
    pub algorithm: Vec<u8>,
}

impl Authority {
    pub(crate) fn new(serial: &str, common_name: &str) -> Self {
        Self::with(serial, common_name, IS_AUTHORITY)
    }

    /// A root with these extensions.
    pub(crate) fn with(serial: &str, common_name: &str, extensions: &[u8]) -> Self {
        let own = Self {
            device: Device::new(serial),
            name: name(UTF8, common_name.as_bytes()),
            certificate: Vec::new(),
            validity: ["150101000000Z", "490101000000Z"],
            algorithm: ECDSA_WITH_SHA256.into(),
        };
        own.delegate_with(serial, common_name, extensions)
    }

    pub(crate) fn delegate(&self, serial: &str, common_name: &str) -> Self {
        self.delegate_with(serial, common_name, IS_AUTHORITY)
    }

    pub(crate) fn delegate_with(&self, serial: &str, common_name: &str, extensions: &[u8]) -> Self {
        let (device, name) = (Device::new(serial), name(UTF8, common_name.as_bytes()));
        Self { certificate: self.issue(&device, &name, extensions), device, name, ..self.clone() }
    }

    /// As A-Trust does, it puts the card's number into the name, and the tax id into an extension.
    pub(crate) fn card(&self, device: &Device, firm: &str, tax_id: &str) -> Vec<u8> {
        let number = attribute(SERIAL_NUMBER, 0x13, device.serial.as_bytes());
        let subject = der(0x30, &[&attribute(COMMON_NAME, UTF8, firm.as_bytes()), &number]);
        self.issue(device, &subject, &extension(OWNER, &der(UTF8, &[tax_id.as_bytes()])))
    }

    pub(crate) fn issue(&self, device: &Device, subject: &[u8], extensions: &[u8]) -> Vec<u8> {
        let [from, until] = self.validity.map(|time| der(0x17, &[time.as_bytes()]));
        self.sign(&[
            b"\xa0\x03\x02\x01\x02",
            &serial(device),
            &self.algorithm,
            &self.name,
            &der(0x30, &[&from, &until]),
            subject,
            &device.public_key(),
            &der(0xa3, &[&der(0x30, &[extensions])]),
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
            &self.algorithm,
            &self.name,
            b"\x17\x0d250601120000Z",
            &listed,
        ])
    }

    fn sign(&self, parts: &[&[u8]]) -> Vec<u8> {
        let body = der(0x30, parts);
        let signature = der(0x03, &[b"\0", &Device::in_der(&self.device.sign(&body))]);
        der(0x30, &[&body, &self.algorithm, &signature])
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
