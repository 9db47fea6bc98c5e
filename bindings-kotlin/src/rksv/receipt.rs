//! A receipt as a value: its fields, its signed text and its printed forms.

use tillseal_core::crypto::PublicKey;
use tillseal_core::rksv::{self, ChainValue, QrCode};

use crate::error::Result;
use crate::values::{Total, WallTime, mirror};

/// Gross amounts in cents, by tax rate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, uniffi::Record)]
pub struct Amounts {
    /// Betrag-Satz-Normal, 20 %.
    #[uniffi(default)]
    pub normal: i64,
    /// Betrag-Satz-Ermaessigt-1, 10 %.
    #[uniffi(default)]
    pub reduced1: i64,
    /// Betrag-Satz-Ermaessigt-2, 13 %.
    #[uniffi(default)]
    pub reduced2: i64,
    /// Betrag-Satz-Null, without VAT.
    #[uniffi(default)]
    pub zero: i64,
    /// Betrag-Satz-Besonders: 19 %, and 4.9 % from July 2026.
    #[uniffi(default)]
    pub special: i64,
}

#[uniffi::export]
impl Amounts {
    /// The sum, in cents.
    pub fn total(&self) -> Total {
        Total(rksv::Amounts::from(*self).total())
    }
}

impl From<Amounts> for rksv::Amounts {
    fn from(Amounts { normal, reduced1, reduced2, zero, special }: Amounts) -> Self {
        Self([normal, reduced1, reduced2, zero, special])
    }
}

/// Cents from euros as people type them: `12`, `12.3`, `-12,30`, `€ 1.234,50`. Text with two
/// readings, such as `1.234`, is refused.
#[uniffi::export]
pub fn parse_euros(text: &str) -> Result<i64> {
    Ok(rksv::parse_euros(text)?)
}

/// The parts of an id such as `R1-AT1` (Registrierkassenalgorithmuskennzeichen).
#[derive(uniffi::Record)]
pub struct AlgorithmId {
    /// The trust service provider's country, as in ISO 3166-1.
    pub country: String,
    /// The provider's number within its country.
    pub provider: i64,
    /// Whether this is a closed system, which has keys without certificates.
    pub is_closed: bool,
}

/// Reads an id such as `R1-AT1`.
#[uniffi::export]
pub fn parse_algorithm_id(text: &str) -> Result<AlgorithmId> {
    let id: rksv::AlgorithmId = text.parse()?;
    let (country, provider) = (id.country().into(), id.provider().into());
    Ok(AlgorithmId { country, provider, is_closed: id.is_closed() })
}

/// The values that a receipt signs.
#[derive(Clone, Debug, PartialEq, Eq, Hash, uniffi::Record)]
pub struct ReceiptFields {
    /// The suite and the provider, such as `R1-AT1`.
    pub algorithm: String,
    /// Kassen-ID.
    pub register_id: String,
    /// Belegnummer.
    pub receipt_id: String,
    /// Beleg-Datum-Uhrzeit, on Vienna's clocks.
    pub time: WallTime,
    /// The five gross amounts.
    pub amounts: Amounts,
    /// The encrypted turnover counter, or the marker of a cancellation or of training, in base64.
    pub counter: String,
    /// The certificate's serial number in hexadecimal, or a closed system's key id.
    pub serial: String,
    /// What ties the receipt to the one before (Sig-Voriger-Beleg), in base64.
    pub chain: String,
}

#[uniffi::export]
impl ReceiptFields {
    /// The text to be signed.
    pub fn to_payload(&self) -> Result<Payload> {
        Ok((&rksv::Payload::new(self.core()?)?).into())
    }

    /// The JSON object that the annex prescribes in Z 4.
    pub fn to_json(&self) -> Result<String> {
        Ok(self.core()?.to_json())
    }
}

impl ReceiptFields {
    fn core(&self) -> Result<rksv::Fields> {
        Ok(rksv::Fields {
            algorithm: self.algorithm.parse()?,
            register_id: self.register_id.parse()?,
            receipt_id: self.receipt_id.parse()?,
            time: self.time.parse()?,
            amounts: self.amounts.into(),
            counter: self.counter.parse()?,
            serial: self.serial.parse()?,
            chain: self.chain.parse()?,
        })
    }
}

impl From<&rksv::Fields> for ReceiptFields {
    fn from(fields: &rksv::Fields) -> Self {
        let [normal, reduced1, reduced2, zero, special] = fields.amounts.0;
        Self {
            algorithm: fields.algorithm.to_string(),
            register_id: fields.register_id.as_str().into(),
            receipt_id: fields.receipt_id.as_str().into(),
            time: WallTime::of(fields.time),
            amounts: Amounts { normal, reduced1, reduced2, zero, special },
            counter: fields.counter.to_string(),
            serial: fields.serial.as_str().into(),
            chain: fields.chain.to_string(),
        }
    }
}

/// Reads the JSON object of the annex's Z 4, which lacks the algorithm id.
#[uniffi::export]
pub fn receipt_fields_from_json(algorithm: &str, content: Vec<u8>) -> Result<ReceiptFields> {
    Ok((&rksv::Fields::from_json(algorithm.parse()?, &content)?).into())
}

/// The text that a receipt signs.
#[derive(Clone, Debug, PartialEq, Eq, Hash, uniffi::Record)]
#[uniffi::export(Eq, Hash)]
pub struct Payload {
    /// The text, beginning with `_R1-`.
    pub text: String,
    /// Its values.
    pub fields: ReceiptFields,
    /// What to give a signer that hashes by itself, such as `SHA256withECDSA`.
    pub signing_input: Vec<u8>,
    /// The SHA-256 digest of `signingInput`, for a signer that does not.
    pub digest: Vec<u8>,
}

#[uniffi::export]
impl Payload {
    /// The receipt with this signature: r and s, 32 bytes each. It is not checked.
    pub fn signed(&self, signature: Vec<u8>) -> Result<Receipt> {
        Ok((&rksv::Receipt::signed(self.text.parse()?, &signature)?).into())
    }

    /// The receipt as it is made while the signing device is down (Ausfall).
    pub fn outage(&self) -> Result<Receipt> {
        Ok((&rksv::Receipt::outage(self.text.parse()?)).into())
    }
}

impl From<&rksv::Payload> for Payload {
    fn from(payload: &rksv::Payload) -> Self {
        Self {
            text: payload.as_str().into(),
            fields: payload.fields().into(),
            signing_input: payload.signing_input().into_bytes(),
            digest: payload.digest().into(),
        }
    }
}

/// Reads a signed text, beginning with `_R1-`.
#[uniffi::export]
pub fn parse_payload(text: &str) -> Result<Payload> {
    Ok((&text.parse::<rksv::Payload>()?).into())
}

mirror! {
    /// What a receipt is, by its counter field and its amounts.
    ReceiptKind from: rksv::ReceiptKind {
        /// A sale or a payout (Standardbeleg).
        Standard,
        /// A start, monthly, yearly, collective or closing receipt (Nullbeleg).
        Null,
        /// Cancellation receipt (Stornobeleg).
        Cancellation,
        /// Training receipt (Trainingsbeleg), which is no turnover.
        Training,
    }
}

mirror! {
    /// How a receipt is written down.
    ReceiptForm from: rksv::Form {
        /// The compact JWS that an export holds.
        Jws,
        /// The text of the QR code.
        Qr,
        /// The line for text recognition.
        Ocr,
    }
}

/// A signed receipt, or one made during an outage (Beleg). A journal or `parseReceipt` makes it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, uniffi::Record)]
#[uniffi::export(Eq, Hash)]
pub struct Receipt {
    /// Its values.
    pub fields: ReceiptFields,
    /// What kind of receipt it is.
    pub kind: ReceiptKind,
    /// The signed text.
    pub payload: String,
    /// r and s. Null for a receipt made during an outage.
    pub signature: Option<Vec<u8>>,
    /// The compact JWS, as an export holds it.
    pub jws: String,
    /// The text of the QR code.
    pub qr: String,
    /// The line to print in OCR-A where a QR code cannot be printed.
    pub ocr: String,
    /// The hash for a receipt that prints a link to its QR text instead of the code.
    pub link_hash: String,
    /// The German words that must be printed on it: for an outage, training and a cancellation.
    pub print_words: Vec<String>,
}

#[uniffi::export]
impl Receipt {
    /// Whether this key, a SubjectPublicKeyInfo, signed it. False for an outage receipt, and for
    /// a copy in which something was changed.
    pub fn is_signed_by(&self, public_key: Vec<u8>) -> Result<bool> {
        let (receipt, key) = (self.core()?, PublicKey::from_der(&public_key)?);
        Ok(receipt.is_signed_by(&key) && Self::from(&receipt) == *self)
    }

    /// The chain value of the receipt that follows it.
    pub fn next_chain_value(&self) -> String {
        ChainValue::after_jws(&self.jws).to_string()
    }

    /// The QR code as a PNG picture, with 8 pixels to a module.
    pub fn qr_png(&self) -> Result<Vec<u8>> {
        Ok(self.qr_code()?.to_png())
    }

    /// The QR code as a drawing that scales to any size.
    pub fn qr_svg(&self) -> Result<String> {
        Ok(self.qr_code()?.to_svg())
    }

    /// ESC/POS commands that print the QR code, and below it `printWords`. They neither reset the
    /// printer nor cut the paper.
    pub fn qr_escpos(&self) -> Result<Vec<u8>> {
        Ok(self.qr_code()?.to_escpos())
    }

    /// The rows of the QR code with its quiet zone, true where a module is dark.
    pub fn qr_modules(&self) -> Result<Vec<Vec<bool>>> {
        let code = self.qr_code()?;
        let row = |y| (0..code.size()).map(|x| code.is_dark(x, y)).collect();
        Ok((0..code.size()).map(row).collect())
    }
}

impl Receipt {
    pub(crate) fn core(&self) -> Result<rksv::Receipt> {
        Ok(self.jws.parse()?)
    }

    fn qr_code(&self) -> Result<QrCode> {
        Ok(QrCode::of(&self.core()?)?)
    }
}

impl From<&rksv::Receipt> for Receipt {
    fn from(receipt: &rksv::Receipt) -> Self {
        Self {
            fields: receipt.fields().into(),
            kind: receipt.fields().kind().into(),
            payload: receipt.payload().as_str().into(),
            signature: receipt.signature().map(Into::into),
            jws: receipt.to_jws(),
            qr: receipt.to_qr(),
            ocr: receipt.to_ocr(),
            link_hash: receipt.link_hash(),
            print_words: receipt.print_words().into_iter().map(Into::into).collect(),
        }
    }
}

/// Reads a JWS, a QR text or an OCR text, with any blanks round it. The signature is not checked.
#[uniffi::export]
pub fn parse_receipt(text: &str) -> Result<Receipt> {
    Ok((&text.parse::<rksv::Receipt>()?).into())
}

/// The form in which `text` is a receipt.
#[uniffi::export]
pub fn receipt_form(text: &str) -> Result<ReceiptForm> {
    Ok(rksv::Receipt::read(text)?.1.into())
}

/// The chain value of a register's start receipt.
#[uniffi::export]
pub fn start_chain_value(register_id: &str) -> Result<String> {
    Ok(ChainValue::start(&register_id.parse()?).to_string())
}
