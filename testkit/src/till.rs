//! The register.

use ctr::cipher::{KeyIvInit, StreamCipher};
use data_encoding::{BASE64, BASE64URL_NOPAD};
use jiff::SignedDuration;
use jiff::civil::DateTime;

use crate::{Device, sha256};

/// The JWS header.
pub const HEADER: &str = "eyJhbGciOiJFUzI1NiJ9";
const OUTAGE: &[u8] = b"Sicherheitseinrichtung ausgefallen";

/// The fields of a receipt before it is signed, as text that a test may spoil.
#[allow(missing_docs)]
#[derive(Clone)]
pub struct Draft {
    pub algorithm: String,
    pub register_id: String,
    pub number: String,
    pub time: String,
    pub amounts: [String; 5],
    /// None stands for the right counter, for the ids above.
    pub counter: Option<String>,
    pub serial: String,
    pub chain: String,
}

/// A register. Each receipt is a minute after the last, and has the next number.
#[allow(missing_docs)]
#[derive(Clone)]
pub struct Till {
    pub register_id: String,
    pub device: Device,
    pub aes_key: Vec<u8>,
    pub counter_bytes: usize,
    /// The signing device is down.
    pub down: bool,
    pub total: i128,
    pub number: u64,
    pub time: DateTime,
    /// Every JWS so far. The last is what the next receipt is chained to.
    pub receipts: Vec<String>,
}

impl Default for Till {
    /// An open system that has made no receipt yet.
    fn default() -> Self {
        Self {
            register_id: "KASSE-1".into(),
            device: Device::new("5ae957ba"),
            aes_key: sha256("AES key").into(),
            counter_bytes: 8,
            down: false,
            total: 0,
            number: 0,
            time: jiff::civil::datetime(2024, 5, 14, 9, 0, 0, 0),
            receipts: Vec::new(),
        }
    }
}

impl Till {
    /// An open system with its start receipt and `sales` sales.
    pub fn with_sales(sales: usize) -> Self {
        let mut till = Self::default();
        till.null().sales(sales);
        till
    }

    /// Sets the time of the next receipt.
    pub fn at(&mut self, time: &str) -> &mut Self {
        self.time = time.parse().expect("a time");
        self
    }

    /// A null receipt.
    pub fn null(&mut self) -> &mut Self {
        self.sale_with(0, |_| {})
    }

    /// A sale at the normal rate.
    pub fn sale(&mut self, cents: i64) -> &mut Self {
        self.sale_with(cents, |_| {})
    }

    /// Several sales, each of another amount.
    pub fn sales(&mut self, count: usize) -> &mut Self {
        for _ in 0..count {
            self.sale(1000 + (self.number * 37 % 5003) as i64);
        }
        self
    }

    /// A cancellation.
    pub fn cancel(&mut self, cents: i64) -> &mut Self {
        self.sale_with(cents, |draft| draft.counter = Some("U1RP".into()))
    }

    /// A training receipt.
    pub fn train(&mut self, cents: i64) -> &mut Self {
        self.total -= i128::from(cents);
        self.sale_with(cents, |draft| draft.counter = Some("VFJB".into()))
    }

    /// Runs `make` while the signing device is down.
    pub fn outage(&mut self, make: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self {
        self.down = true;
        make(self).down = false;
        self
    }

    /// A sale that `spoil` changes before it is signed.
    pub fn sale_with(&mut self, cents: i64, spoil: impl FnOnce(&mut Draft)) -> &mut Self {
        self.total += i128::from(cents);
        self.number += 1;
        let sign = if cents < 0 { "-" } else { "" };
        let mut draft = Draft {
            algorithm: if self.device.is_closed() { "R1-AT0" } else { "R1-AT1" }.into(),
            register_id: self.register_id.clone(),
            number: self.number.to_string(),
            time: self.time.to_string(),
            amounts: ["0,00"; 5].map(String::from),
            counter: None,
            serial: self.device.serial.clone(),
            chain: chain_value(self.receipts.last().unwrap_or(&self.register_id)),
        };
        draft.amounts[0] = format!("{sign}{},{:02}", cents.abs() / 100, cents.abs() % 100);
        spoil(&mut draft);
        let Draft { algorithm, register_id, number, time, amounts, counter, serial, chain } = draft;
        let plain = &self.total.to_be_bytes()[16 - self.counter_bytes..];
        let counter =
            counter.unwrap_or_else(|| self.encrypt(&format!("{register_id}{number}"), plain));
        let amounts = amounts.join("_");
        let payload = format!(
            "_{algorithm}_{register_id}_{number}_{time}_{amounts}_{counter}_{serial}_{chain}"
        );
        let input = format!("{HEADER}.{}", BASE64URL_NOPAD.encode(payload.as_bytes()));
        let signature = if self.down { OUTAGE.into() } else { self.device.sign(&input) };
        self.receipts.push(format!("{input}.{}", BASE64URL_NOPAD.encode(&signature)));
        self.time += SignedDuration::from_mins(1);
        self
    }

    /// Replaces the signature of the last receipt, before the next is chained to it.
    pub fn with_signature(&mut self, change: impl FnOnce(Vec<u8>) -> Vec<u8>) -> &mut Self {
        let last = self.receipts.pop().expect("a receipt");
        let (input, signature) = last.rsplit_once('.').expect("a JWS");
        let signature = change(BASE64URL_NOPAD.decode(signature.as_bytes()).expect("base64url"));
        self.receipts.push(format!("{input}.{}", BASE64URL_NOPAD.encode(&signature)));
        self
    }

    /// The counter field of the next receipt, if it held these bytes.
    pub fn next_counter(&self, plain: &[u8]) -> String {
        self.encrypt(&format!("{}{}", self.register_id, self.number + 1), plain)
    }

    /// A counter field that holds these bytes, under the IV that is hashed from `ids`.
    pub fn encrypt(&self, ids: &str, plain: &[u8]) -> String {
        let (iv, mut bytes) = (&sha256(ids)[..16], plain.to_vec());
        match ctr::Ctr128BE::<aes::Aes256>::new_from_slices(&self.aes_key, iv) {
            Ok(mut cipher) => cipher.apply_keystream(&mut bytes),
            Err(_) => ctr::Ctr128BE::<aes::Aes128>::new_from_slices(&self.aes_key, iv)
                .expect("16 or 32 bytes")
                .apply_keystream(&mut bytes),
        }
        BASE64.encode(&bytes)
    }

    /// The export of all receipts, in one group with the device's certificate.
    pub fn export(&self) -> String {
        export_of(Some(&self.device).filter(|device| !device.is_closed()), &self.receipts)
    }

    /// The key container.
    pub fn keys(&self) -> String {
        let map = serde_json::json!({ &self.device.serial: self.device.entry() });
        serde_json::json!({"base64AESKey": BASE64.encode(&self.aes_key), "certificateOrPublicKeyMap": map}).to_string()
    }
}

/// An export with one group.
pub fn export_of(device: Option<&Device>, receipts: &[String]) -> String {
    format!(
        r#"{{"Belege-Gruppe":[{{"Signaturzertifikat":"{}","Zertifizierungsstellen":[],"Belege-kompakt":{}}}]}}"#,
        BASE64.encode(&device.map(Device::certificate).unwrap_or_default()),
        serde_json::json!(receipts),
    )
}

/// The chain field that follows from `input`.
pub fn chain_value(input: impl AsRef<[u8]>) -> String {
    BASE64.encode(&sha256(input)[..8])
}

fn part(jws: &str, index: usize) -> Vec<u8> {
    BASE64URL_NOPAD.decode(jws.split('.').nth(index).expect("a JWS").as_bytes()).expect("base64url")
}

/// The QR text of a JWS.
pub fn qr_text(jws: &str) -> String {
    format!("{}_{}", String::from_utf8_lossy(&part(jws, 1)), BASE64.encode(&part(jws, 2)))
}

/// Changes one field of a signed receipt, and leaves its signature. The algorithm id is field 1.
pub fn edit_payload(jws: &mut String, field: usize, value: &str) {
    let payload = String::from_utf8(part(jws, 1)).expect("UTF-8");
    let mut fields: Vec<&str> = payload.split('_').collect();
    fields[field] = value;
    let [payload, signature] = [fields.join("_").into(), part(jws, 2)]
        .map(|bytes: Vec<u8>| BASE64URL_NOPAD.encode(&bytes));
    *jws = format!("{HEADER}.{payload}.{signature}");
}
