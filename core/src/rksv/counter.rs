//! The encrypted turnover counter and its key (RKSV Anlage Z 8 to 10).

mod reading;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::RangeInclusive;
use core::str::FromStr;

use aes::cipher::{BlockCipherEncrypt, KeyInit};
use aes::{Aes128, Aes192, Aes256};
use data_encoding::BASE64;
use smallvec::SmallVec;
use zeroize::Zeroizing;

pub(crate) use self::reading::KeyReading;
use super::messages::chain::{COUNTER_LENGTH, OVERFLOW};
use super::{ReceiptId, RegisterId};
use crate::Error;
use crate::crypto::sha256;
use crate::report::Issue;

const LENGTHS: RangeInclusive<usize> = 5..=16;
pub(crate) const CANCELLATION: &[u8] = b"STO";
pub(crate) const TRAINING: &[u8] = b"TRA";

/// The counter field of a receipt (Stand-Umsatz-Zaehler-AES256-ICM).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counter {
    /// The total so far, from [`AesKey::encrypt`].
    Encrypted(EncryptedCounter),
    /// The marker of a cancellation receipt (Stornobeleg), `U1RP`.
    Cancellation,
    /// The marker of a training receipt (Trainingsbeleg), `VFJB`.
    Training,
}

/// An encrypted total of 5 to 16 bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EncryptedCounter(pub(crate) Block);

/// Up to one AES block needs no allocation.
pub(crate) type Block = SmallVec<[u8; 16]>;

impl EncryptedCounter {
    /// The ciphertext.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

impl Counter {
    pub(crate) fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Encrypted(counter) => &counter.0,
            Self::Cancellation => CANCELLATION,
            Self::Training => TRAINING,
        }
    }

    pub(crate) fn length_issue(&self) -> Option<Issue> {
        match self {
            Self::Encrypted(counter) => length_issue(counter.0.len()),
            _ => None,
        }
    }
}

fn length_issue(length: usize) -> Option<Issue> {
    (!LENGTHS.contains(&length)).then(|| COUNTER_LENGTH.issue().show("length", length))
}

impl fmt::Display for Counter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        BASE64.encode_write(self.as_bytes(), f)
    }
}

/// A register's AES-256 key. `Debug` hides it, and dropping it wipes it.
#[derive(Clone)]
pub struct AesKey {
    bytes: Zeroizing<Vec<u8>>,
    cipher: Box<Cipher>,
}

/// The short sizes are unlawful, and exist only inside an audit: the ministry's verifier takes them.
#[derive(Clone)]
#[allow(clippy::large_enum_variant)]
enum Cipher {
    Aes128(Aes128),
    Aes192(Aes192),
    Aes256(Aes256),
}

impl AesKey {
    /// Takes 32 bytes, which must come from a secure random source.
    pub fn from_bytes(bytes: &[u8; 32]) -> Self {
        let cipher = Box::new(Cipher::Aes256(Aes256::new(bytes.into())));
        Self { bytes: Zeroizing::new(bytes.to_vec()), cipher }
    }

    /// The key as it is registered in FinanzOnline (Z 8).
    pub fn to_base64(&self) -> Zeroizing<String> {
        Zeroizing::new(BASE64.encode(&self.bytes))
    }

    /// The four characters with which FinanzOnline checks a typed key (Prüfwert).
    pub fn checksum(&self) -> String {
        checksum(&self.to_base64())
    }

    /// Encrypts a total for one receipt, into `length` bytes.
    ///
    /// A receipt number must never be used twice: it makes the IV.
    pub fn encrypt(
        &self,
        register_id: &RegisterId,
        receipt_id: &ReceiptId,
        cents: i128,
        length: usize,
    ) -> Result<EncryptedCounter, Error> {
        if let Some(issue) = length_issue(length) {
            return Err(issue.into());
        }
        let plain = &cents.to_be_bytes()[16 - length..];
        if signed(plain) != cents {
            return Err(OVERFLOW.issue().cents("expected", cents).show("length", length).into());
        }
        Ok(EncryptedCounter(self.apply(&iv(register_id.as_str(), receipt_id.as_str()), plain)))
    }

    /// The total in cents. A wrong key gives a wrong number, not an error.
    pub fn decrypt(
        &self,
        register_id: &RegisterId,
        receipt_id: &ReceiptId,
        counter: &EncryptedCounter,
    ) -> i128 {
        signed(&self.apply(&iv(register_id.as_str(), receipt_id.as_str()), &counter.0))
    }

    /// Counter mode for at most one block, which is that block XOR the encrypted IV.
    pub(crate) fn apply(&self, iv: &[u8; 16], bytes: &[u8]) -> Block {
        let mut stream = (*iv).into();
        match &*self.cipher {
            Cipher::Aes128(cipher) => cipher.encrypt_block(&mut stream),
            Cipher::Aes192(cipher) => cipher.encrypt_block(&mut stream),
            Cipher::Aes256(cipher) => cipher.encrypt_block(&mut stream),
        }
        let mut block: [u8; 16] = stream.into();
        block.iter_mut().zip(bytes).for_each(|(mask, byte)| *mask ^= byte);
        let length = bytes.len().min(block.len());
        // The rest of the key stream is nobody's business.
        block[length..].fill(0);
        Block::from_buf_and_len(block, length)
    }

    pub(crate) fn is_lawful(&self) -> bool {
        self.bytes.len() == 32
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn are_same(one: &Option<Self>, other: &Option<Self>) -> bool {
        one.as_ref().map(Self::as_bytes) == other.as_ref().map(Self::as_bytes)
    }

    fn of_any_size(bytes: Zeroizing<Vec<u8>>) -> Option<Self> {
        let cipher = match bytes.len() {
            16 => Cipher::Aes128(Aes128::new_from_slice(&bytes).ok()?),
            24 => Cipher::Aes192(Aes192::new_from_slice(&bytes).ok()?),
            _ => Cipher::Aes256(Aes256::new_from_slice(&bytes).ok()?),
        };
        Some(Self { bytes, cipher: Box::new(cipher) })
    }
}

/// Reads 32 bytes in base64 or hexadecimal, with any blanks round them.
impl FromStr for AesKey {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(KeyReading::of(text).into_key()?)
    }
}

impl fmt::Debug for AesKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "AesKey(checksum {})", self.checksum())
    }
}

fn checksum(key_text: &str) -> String {
    BASE64.encode(&sha256(key_text)[..3])
}

pub(crate) fn iv(register_id: &str, receipt_id: &str) -> [u8; 16] {
    iv_in(&sha256(iv_input(register_id, receipt_id)))
}

/// The IV in the digest of [`iv_input`].
pub(crate) fn iv_in(digest: &[u8; 32]) -> [u8; 16] {
    digest.first_chunk().copied().unwrap_or_default()
}

pub(crate) type IvInput = SmallVec<[u8; 64]>;

#[inline]
pub(crate) fn iv_input(register_id: &str, receipt_id: &str) -> IvInput {
    let mut input = IvInput::from_slice(register_id.as_bytes());
    input.extend_from_slice(receipt_id.as_bytes());
    input
}

/// No register has taken a hundred billion euros, so a larger total comes from a wrong key.
pub(crate) fn is_plausible(cents: i128) -> bool {
    cents.unsigned_abs() < 10_000_000_000_000
}

/// At most 16 bytes, as a big-endian two's complement number.
pub(crate) fn signed(bytes: &[u8]) -> i128 {
    let sign = if bytes.first().is_some_and(|byte| *byte >= 0x80) { -1 } else { 0 };
    bytes.iter().fold(sign, |value, byte| value << 8 | i128::from(*byte))
}
