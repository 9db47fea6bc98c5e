//! The text that is signed (RKSV Anlage Z 4, 5).

use alloc::format;
use alloc::string::String;

use data_encoding::BASE64URL_NOPAD;

use super::{
    AlgorithmId, Amounts, ChainValue, Counter, LocalTime, ReceiptId, RegisterId, Serial, amount,
};
use crate::Error;

/// `{"alg":"ES256"}` in base64url: the only header that Z 13 can rebuild.
pub(crate) const HEADER: &str = "eyJhbGciOiJFUzI1NiJ9";

/// The values of a payload. The annex fixes them, so this struct will not grow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fields {
    /// The suite and the provider.
    pub algorithm: AlgorithmId,
    /// Kassen-ID.
    pub register_id: RegisterId,
    /// Belegnummer.
    pub receipt_id: ReceiptId,
    /// Beleg-Datum-Uhrzeit.
    pub time: LocalTime,
    /// The five gross amounts.
    pub amounts: Amounts,
    /// Stand-Umsatz-Zaehler-AES256-ICM.
    pub counter: Counter,
    /// Zertifikat-Seriennummer.
    pub serial: Serial,
    /// Sig-Voriger-Beleg.
    pub chain: ChainValue,
}

/// What a receipt is, by its counter field and its amounts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum ReceiptKind {
    /// A sale or a payout (Standardbeleg).
    Standard,
    /// Five zero amounts and a real counter (Nullbeleg): a start, monthly, yearly, collective or
    /// closing receipt.
    Null,
    /// Cancellation receipt (Stornobeleg).
    Cancellation,
    /// Training receipt (Trainingsbeleg), which is no turnover.
    Training,
}

impl ReceiptKind {
    /// The stable name: `standard`, `null`, `cancellation` or `training`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::Null => "null",
            Self::Cancellation => "cancellation",
            Self::Training => "training",
        }
    }

    pub(crate) fn of(counter: &Counter, amounts: &Amounts) -> Self {
        match counter {
            Counter::Cancellation => Self::Cancellation,
            Counter::Training => Self::Training,
            Counter::Encrypted(_) if amounts.is_zero() => Self::Null,
            Counter::Encrypted(_) => Self::Standard,
        }
    }
}

impl Fields {
    /// What kind of receipt this is.
    pub fn kind(&self) -> ReceiptKind {
        ReceiptKind::of(&self.counter, &self.amounts)
    }
}

/// The signed text of a receipt, with its values.
///
/// Parsing tolerates spellings that have one reading, such as `12.50`, and keeps the text as it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Payload {
    pub(super) fields: Fields,
    pub(super) text: String,
}

impl Payload {
    /// Writes the values as prescribed. Fails if the serial does not suit the kind of system.
    pub fn new(fields: Fields) -> Result<Self, Error> {
        let Fields { algorithm, register_id, receipt_id, time, amounts, counter, serial, chain } =
            &fields;
        Serial::read(serial.as_str(), Some(*algorithm))?;
        let amounts = amounts.0.map(amount::spell).join("_");
        let text = format!(
            "_{algorithm}_{register_id}_{receipt_id}_{time}_{amounts}_{counter}_{serial}_{chain}"
        );
        Ok(Self { fields, text })
    }

    /// The values.
    pub fn fields(&self) -> &Fields {
        &self.fields
    }

    /// The text, beginning with `_R1-`.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The first two parts of the JWS. The signature is ECDSA over their SHA-256 digest (Z 6).
    pub fn signing_input(&self) -> String {
        signing_input(self.text.as_bytes())
    }

    /// The SHA-256 digest of [`Self::signing_input`]: what a [`Signer`](super::Signer) signs.
    pub fn digest(&self) -> [u8; 32] {
        crate::crypto::sha256(self.signing_input())
    }
}

pub(crate) fn signing_input(payload: &[u8]) -> String {
    let mut text = String::with_capacity(payload.len() * 4 / 3 + 112);
    text += HEADER;
    text.push('.');
    BASE64URL_NOPAD.encode_append(payload, &mut text);
    text
}

/// Indexes into a payload that is split at `_`; the text before the first `_` is empty.
pub(crate) const COUNTER_FIELD: usize = 10;
pub(crate) const CHAIN_FIELD: usize = 12;
