//! A quick reading of the usual entry of an export: one in ASCII, spelt exactly as prescribed.
//!
//! It judges nothing. It gives up at anything unusual, and [`Scan::of_entry`] then decides. Builds with
//! assertions compare the two readings of each entry.

use alloc::string::String;
use alloc::vec::Vec;

use base64::Engine;

use super::spelling::{is_full_time, is_plain_amount};
use super::{PartialFields, QR_LIMIT, Scan};
use crate::rksv::counter::Block;
use crate::rksv::payload::HEADER;
use crate::rksv::{Amounts, ChainValue, Counter, EncryptedCounter, Form, Serial};

/// The characters of r and s in base64url.
const SIGNATURE_LENGTH: usize = 86;
/// The same in the QR text, with their padding and the `_` before them.
const PRINTED_LENGTH: usize = SIGNATURE_LENGTH + 3;
const CHAIN_LENGTH: usize = 12;
const TIME_LENGTH: usize = 19;

impl Scan {
    /// Becomes the scan of `entry`, in the memory of the scan that it was. Where it gives up, it
    /// gives the entry back and is itself of no further use.
    pub(crate) fn read_plain(&mut self, entry: Vec<u8>) -> Result<(), Vec<u8>> {
        if self.decode(&entry).and_then(|()| read_fields(&self.payload, &mut self.fields)).is_none()
        {
            return Err(entry);
        }
        let jws = String::from_utf8(entry).map_err(|error| error.into_bytes())?;
        (self.form, self.jws, self.written) = (Form::Jws, Some(jws), None);
        self.issues.clear();
        debug_assert!(*self == Self::of_entry(self.jws.as_deref().map(str::as_bytes)));
        Ok(())
    }

    fn decode(&mut self, entry: &[u8]) -> Option<()> {
        let rest = entry.strip_prefix(HEADER.as_bytes())?.strip_prefix(b".")?;
        let (payload, signature) = rest.split_last_chunk::<SIGNATURE_LENGTH>()?;
        decode_part(payload.strip_suffix(b".")?, &mut self.payload)?;
        decode_part(signature, self.signature.get_or_insert_default())
    }
}

fn decode_part(part: &[u8], bytes: &mut Vec<u8>) -> Option<()> {
    #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
    static ENGINE: std::sync::LazyLock<base64::engine::Simd> = std::sync::LazyLock::new(|| {
        base64::engine::Simd::url_safe(base64::engine::general_purpose::NO_PAD)
    });
    #[cfg(not(any(
        target_arch = "x86_64",
        all(target_arch = "aarch64", target_feature = "neon")
    )))]
    use base64::engine::general_purpose::URL_SAFE_NO_PAD as ENGINE;

    let length = Some(part.len() * 3 / 4).filter(|length| length + PRINTED_LENGTH <= QR_LIMIT)?;
    bytes.resize(length, 0);
    (ENGINE.decode_slice(part, bytes) == Ok(length)).then_some(())
}

/// `fields` are those of an earlier receipt, whose register and serial this one will mostly share.
fn read_fields(payload: &[u8], fields: &mut PartialFields) -> Option<()> {
    // Without an early exit, this compiles to a few vector instructions.
    if !payload.iter().fold(true, |all, byte| all & matches!(byte, b' '..=b'~')) {
        return None;
    }
    let mut rest = Rest(core::str::from_utf8(payload).ok()?.strip_prefix('_')?);
    let algorithm = rest.field()?.parse().ok().filter(super::fields::is_known_provider)?;
    if !fields.register_id.as_ref().is_some_and(|known| rest.skip(known.as_str())) {
        fields.register_id = Some(rest.field()?.parse().ok()?);
    }
    fields.receipt_id = Some(rest.field()?.parse().ok()?);
    fields.time = Some(rest.take(TIME_LENGTH).filter(|text| is_full_time(text))?.parse().ok()?);
    let mut amounts = Amounts::default();
    for cents in &mut amounts.0 {
        if !rest.skip("0,00") {
            *cents = read_amount(rest.field()?)?;
        }
    }
    fields.amounts = Some(amounts);
    fields.counter = Some(read_counter(rest.field()?)?);

    // A serial is judged under its algorithm.
    let is_usual = fields.algorithm == Some(algorithm);
    let known = fields.serial.take().filter(|known| is_usual && is_named(known));
    fields.algorithm = Some(algorithm);
    fields.serial = match known {
        Some(known) if rest.skip(known.as_str()) => Some(known),
        _ => Some(Serial::read(rest.field()?, Some(algorithm)).ok().filter(is_named)?),
    };
    let mut chain = [0; 8];
    let is_whole = rest.0.len() == CHAIN_LENGTH && decode_field(rest.0, &mut chain)? == chain.len();
    fields.chain = Some(ChainValue(chain));
    (fields.odd_zero, fields.chain_has_blanks, fields.odd_serial) = (None, false, None);
    is_whole.then_some(())
}

/// It is more than a company.
fn is_named(serial: &Serial) -> bool {
    serial.company() != Some(serial.as_str())
}

/// The fields that are not yet read.
struct Rest<'a>(&'a str);

impl<'a> Rest<'a> {
    /// So many characters, if a `_` follows them.
    fn take(&mut self, length: usize) -> Option<&'a str> {
        let (field, rest) = self.0.split_at_checked(length)?;
        self.0 = rest.strip_prefix('_')?;
        Some(field)
    }

    fn field(&mut self) -> Option<&'a str> {
        self.take(self.0.bytes().position(|byte| byte == b'_')?)
    }

    /// Passes over the next field if it is this one.
    fn skip(&mut self, field: &str) -> bool {
        self.0.starts_with(field) && self.take(field.len()).is_some()
    }
}

fn read_amount(text: &str) -> Option<i64> {
    const SAFE_LENGTH: usize = i64::MAX.ilog10() as usize;
    let digits = text.bytes().filter(u8::is_ascii_digit);
    let cents = (text.len() <= SAFE_LENGTH && is_plain_amount(text))
        .then(|| digits.fold(0, |sum, digit| 10 * sum + i64::from(digit - b'0')))?;
    Some(if text.starts_with('-') { -cents } else { cents })
}

fn read_counter(text: &str) -> Option<Counter> {
    let mut bytes = [0; 16];
    match (decode_field(text, &mut bytes)?, &bytes[..3]) {
        (3, b"STO") => Some(Counter::Cancellation),
        (3, b"TRA") => Some(Counter::Training),
        (..5, _) => None,
        (length, _) => {
            Some(Counter::Encrypted(EncryptedCounter(Block::from_buf_and_len(bytes, length))))
        }
    }
}

fn decode_field(text: &str, bytes: &mut [u8]) -> Option<usize> {
    base64::engine::general_purpose::STANDARD.decode_slice(text, bytes).ok()
}

#[cfg(test)]
mod tests {
    use data_encoding::BASE64URL_NOPAD;

    use super::*;

    const PAYLOADS: [&str; 3] = [
        "_R1-AT1_K 1_7_2020-02-29T23:59:59_12,50_0,00_-0,01_0,00_100,00_AAECAwQ=_3a7f_AAECAwQFBgc=",
        "_R1-AT0_K_8_2021-10-31T02:00:00_0,00_0,00_0,00_0,00_-1,00_U1RP_U:ATU12345678-K_AAECAwQFBgc=",
        "_R1-AT1_K 1_9_2022-01-01T00:00:00_999999999999999,99_0,00_0,00_0,00_0,00_VFJB_3a7_AAECAwQFBgc=",
    ];

    fn entry(payload: &[u8]) -> Vec<u8> {
        let [payload, signature] = [payload, &[7; 64]].map(|part| BASE64URL_NOPAD.encode(part));
        format!("{HEADER}.{payload}.{signature}").into()
    }

    /// The text with one byte left out, changed or added, in every place.
    fn near(text: &[u8]) -> impl Iterator<Item = Vec<u8>> {
        let pieces = || b" \n_-+/=.,:019AQgt\xe4".chunks(1).chain([&[][..]]);
        let edits = (0..text.len()).flat_map(|at| [(at, at + 1), (at + 1, at + 1)]);
        edits.flat_map(move |(from, to)| {
            pieces().map(move |piece| [&text[..from], piece, &text[to..]].concat())
        })
    }

    #[test]
    fn whatever_it_reads_is_what_the_full_scan_gives() {
        let (mut scan, mut read) = (Scan::default(), 0);
        for payload in PAYLOADS.map(str::as_bytes) {
            let sound = entry(payload);
            for changed in near(payload).map(|payload| entry(&payload)).chain(near(&sound)) {
                // What it remembers comes from each of the others in turn.
                assert!(scan.read_plain(entry(PAYLOADS[read % 3].as_bytes())).is_ok());
                match scan.read_plain(changed.clone()) {
                    Ok(()) => {
                        assert!(
                            scan == Scan::of_entry(Some(&changed)),
                            "{}",
                            changed.escape_ascii()
                        );
                        read += 1;
                    }
                    Err(given_back) => assert_eq!(given_back, changed),
                }
            }
        }
        assert!(read > 1000);
    }
}
