//! The inputs of the benchmark.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Duration;

use tillseal_testkit::{BASE64, BASE64URL_NOPAD, Device, Till, export_of, qr_text, sha256};

/// Where an export has its certificate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    CertificateFirst,
    /// The worst order for memory: without the key, all receipts must wait for it.
    CertificateLast,
    GroupForEachReceipt,
    /// The key must be recovered from the signatures.
    NoCertificate,
}

pub(crate) fn supermarket() -> Till {
    let mut till = Till { register_id: "FILIALE-0417-KASSE-03".into(), ..Till::default() };
    till.at("2017-04-01T07:00:00");
    till
}

/// Books one of some 390 receipts a day, so that a million fill seven years: sales at two or three
/// rates, a few cancellations and training receipts, and a null receipt at the end of each month.
pub(crate) fn book(till: &mut Till) -> &mut Till {
    let dice = sha256(till.number.to_le_bytes());
    let cents = |index: usize| i64::from(dice[index]) * i64::from(dice[index + 1]) / 5;
    let amounts = [cents(0) + 1, cents(2), if dice[4] < 64 { cents(5) } else { 0 }];
    let closing = till.time.hour() >= 20;
    let day = till.time.date();
    match dice[7] {
        _ if till.number == 0 || (closing && day == day.last_of_month()) => till.null(),
        0 => till.cancel(-amounts[0]),
        1 if dice[8] < 64 => till.train(amounts[0]),
        _ => till.sale_with(amounts.iter().sum(), |draft| {
            for (text, cents) in draft.amounts.iter_mut().zip(amounts) {
                *text = format!("{},{:02}", cents / 100, cents % 100);
            }
        }),
    };
    till.time = match closing {
        true => day.tomorrow().expect("a date").at(7, 0, 0, 0),
        false => till.time + Duration::from_secs(u64::from(dice[9] / 2)),
    };
    till
}

/// Writes the supermarket's first receipts. `spoil` may change each before the next is made.
pub(crate) fn write_export(
    path: &Path,
    receipts: usize,
    layout: Layout,
    spoil: fn(&mut Till),
) -> io::Result<()> {
    let mut till = supermarket();
    let certificate = match layout {
        Layout::NoCertificate => String::new(),
        _ => BASE64.encode(&till.device.certificate()),
    };
    let members = format!(r#""Signaturzertifikat": "{certificate}", "Zertifizierungsstellen": []"#);
    let (open, close) = match layout {
        Layout::CertificateLast => (r#"{"Belege-kompakt": ["#.into(), format!("], {members}}}")),
        _ => (format!(r#"{{{members}, "Belege-kompakt": ["#), "]}".into()),
    };
    let between =
        if layout == Layout::GroupForEachReceipt { format!("{close}, {open}") } else { ",".into() };
    let mut file = BufWriter::new(File::create(path)?);
    write!(file, r#"{{"Belege-Gruppe": [{open}"#)?;
    for index in 0..receipts {
        let before = till.time;
        spoil(book(&mut till));
        // More than a million receipts follow each other faster, so that none is dated in the future.
        if receipts > 1_000_000 && till.time.date() == before.date() {
            till.time = before + Duration::from_secs(10);
        }
        till.receipts.drain(..till.receipts.len() - 1);
        write!(
            file,
            "{}\n        \"{}\"",
            if index > 0 { &between } else { "" },
            till.receipts[0]
        )?;
    }
    writeln!(file, "{close}]}}")?;
    // Writing back later would disturb the measurements.
    file.into_inner()?.sync_all()
}

/// What a receipt's signature is over, and the signature.
pub(crate) fn split(jws: &str) -> (&str, Vec<u8>) {
    let (input, signature) = jws.rsplit_once('.').expect("a JWS");
    (input, BASE64URL_NOPAD.decode(signature.as_bytes()).expect("base64url"))
}

pub(crate) fn flip_a_bit(till: &mut Till) {
    till.with_signature(|signature| [&signature[..63], &[signature[63] ^ 1]].concat());
}

pub(crate) fn flip_a_bit_in_ten(till: &mut Till) {
    if till.number % 10 == 5 {
        flip_a_bit(till);
    }
}

/// A mistake that the audit must also name.
pub(crate) fn hash_twice(till: &mut Till) {
    let signature = till.device.sign(sha256(split(till.receipts.last().expect("a receipt")).0));
    till.with_signature(|_| signature);
}

/// The supermarket's keys, and one receipt both for the command and for OpenSSL.
pub(crate) fn write_keys_and_receipt(folder: &Path) -> io::Result<()> {
    let mut till = supermarket();
    let jws = book(book(&mut till)).receipts[1].clone();
    let (input, signature) = split(&jws);
    fs::write(folder.join("keys.json"), till.keys())?;
    let other_key = BASE64.encode(&Device::new("01").public_key());
    let entry = serde_json::json!({
        "id": till.device.serial,
        "signatureDeviceType": "PUBLIC_KEY",
        "signatureCertificateOrPublicKey": other_key,
    });
    let mut wrong: serde_json::Value = serde_json::from_str(&till.keys())?;
    wrong["certificateOrPublicKeyMap"][&till.device.serial] = entry;
    fs::write(folder.join("wrong-keys.json"), wrong.to_string())?;
    fs::write(folder.join("aes.key"), BASE64.encode(&till.aes_key))?;
    fs::write(folder.join("receipt.txt"), qr_text(&jws))?;
    fs::write(folder.join("key.der"), till.device.public_key())?;
    fs::write(folder.join("signed.txt"), input)?;
    fs::write(folder.join("signature.der"), Device::in_der(&signature))
}

/// A closed system that takes a new key after every `run` receipts.
pub(crate) fn write_many_keys(folder: &Path, keys: usize, run: usize) -> io::Result<()> {
    let (mut till, mut map) = (supermarket(), serde_json::Map::new());
    for index in 0..keys {
        till.device = Device::new(&format!("U:ATU12345678-K{index}"));
        map.insert(till.device.serial.clone(), till.device.entry());
        (0..run).for_each(|_| _ = book(&mut till));
    }
    let aes_key = BASE64.encode(&till.aes_key);
    let container = serde_json::json!({"base64AESKey": aes_key, "certificateOrPublicKeyMap": map});
    fs::write(folder.join("many-keys.json"), container.to_string())?;
    fs::write(folder.join("many-keys-export.json"), export_of(None, &till.receipts))
}

/// Receipts of the supermarket that no export holds.
pub(crate) fn write_absent(path: &Path, count: usize) -> io::Result<()> {
    let mut till = supermarket();
    till.null().sales(count);
    fs::write(path, till.receipts[1..].iter().map(|jws| qr_text(jws) + "\n").collect::<String>())
}
