//! A receipt as a value: its fields, its signed text and its printed forms.

use tillseal_core::rksv::{ChainValue, QrCode};

use crate::prelude::*;

arguments! {
    /// Gross amounts in cents, by tax rate.
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    Amounts {
        /// Betrag-Satz-Normal, 20 %.
        normal: i64 = 0,
        /// Betrag-Satz-Ermaessigt-1, 10 %.
        reduced1: i64 = 0,
        /// Betrag-Satz-Ermaessigt-2, 13 %.
        reduced2: i64 = 0,
        /// Betrag-Satz-Null, without VAT.
        zero: i64 = 0,
        /// Betrag-Satz-Besonders: 19 %, and 4.9 % from July 2026.
        special: i64 = 0,
    }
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

carried! {
    Self([normal, reduced1, reduced2, zero, special]) in rksv::Amounts => Amounts =
        Amounts { normal, reduced1, reduced2, zero, special };
}
crosses_as!(rksv::Amounts, Amounts);

/// Cents from euros as people type them: `12`, `12.3`, `-12,30`, `€ 1.234,50`. Text with two
/// readings, such as `1.234`, is refused.
#[uniffi::export]
pub fn parse_euros(text: &str) -> Result<i64> {
    Ok(rksv::parse_euros(text)?)
}

records! {
    /// The parts of an id such as `R1-AT1` (Registrierkassenalgorithmuskennzeichen).
    AlgorithmId from (id in rksv::AlgorithmId) {
        /// The trust service provider's country, as in ISO 3166-1.
        country: String = id.country().into(),
        /// The provider's number within its country.
        provider: i64 = id.provider().into(),
        /// Whether this is a closed system, which has keys without certificates.
        is_closed: bool = id.is_closed(),
    }
}

/// Reads an id such as `R1-AT1`.
#[uniffi::export]
pub fn parse_algorithm_id(text: &str) -> Result<AlgorithmId> {
    Ok(carry(text.parse::<rksv::AlgorithmId>()?))
}

records! {
    /// The values that a receipt signs.
    #[derive(PartialEq, Eq, Hash)]
    ReceiptFields from rksv::Fields {
        /// The suite and the provider, such as `R1-AT1`.
        algorithm: String,
        /// Kassen-ID.
        register_id: String,
        /// Belegnummer.
        receipt_id: String,
        /// Beleg-Datum-Uhrzeit, on Vienna's clocks.
        time: WallTime,
        /// The five gross amounts.
        amounts: Amounts,
        /// The encrypted turnover counter, or the marker of a cancellation or of training, in base64.
        counter: String,
        /// The certificate's serial number in hexadecimal, or a closed system's key id.
        serial: String,
        /// What ties the receipt to the one before (Sig-Voriger-Beleg), in base64.
        chain: String,
    }
}

#[uniffi::export]
impl ReceiptFields {
    /// The text to be signed.
    pub fn to_payload(&self) -> Result<Payload> {
        Ok(carry(rksv::Payload::new(self.core()?)?))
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
            time: self.time.0.parse()?,
            amounts: self.amounts.into(),
            counter: self.counter.parse()?,
            serial: self.serial.parse()?,
            chain: self.chain.parse()?,
        })
    }
}

/// Reads the JSON object of the annex's Z 4, which lacks the algorithm id.
#[uniffi::export]
pub fn receipt_fields_from_json(algorithm: &str, content: Vec<u8>) -> Result<ReceiptFields> {
    Ok(carry(rksv::Fields::from_json(algorithm.parse()?, &content)?))
}

records! {
    /// The text that a receipt signs.
    #[derive(PartialEq, Eq, Hash)]
    #[uniffi::export(Eq, Hash)]
    Payload from (it in rksv::Payload) {
        /// The text, beginning with `_R1-`.
        text: String = it.as_str().into(),
        /// Its values.
        fields: ReceiptFields = carry(it.fields()),
        /// What to give a signer that hashes by itself, such as `SHA256withECDSA`.
        signing_input: Vec<u8> = it.signing_input().into_bytes(),
        /// The SHA-256 digest of `signingInput`, for a signer that does not.
        digest: Vec<u8> = it.digest().into(),
    }
}

#[uniffi::export]
impl Payload {
    /// The receipt with this signature: r and s, 32 bytes each. It is not checked.
    pub fn signed(&self, signature: Vec<u8>) -> Result<Receipt> {
        Ok(carry(rksv::Receipt::signed(self.text.parse()?, &signature)?))
    }

    /// The receipt as it is made while the signing device is down (Ausfall).
    pub fn outage(&self) -> Result<Receipt> {
        Ok(carry(rksv::Receipt::outage(self.text.parse()?)))
    }
}

/// Reads a signed text, beginning with `_R1-`.
#[uniffi::export]
pub fn parse_payload(text: &str) -> Result<Payload> {
    Ok(carry(text.parse::<rksv::Payload>()?))
}

enums! {
    /// What a receipt is, by its counter field and its amounts.
    ReceiptKind = rksv::ReceiptKind {
        /// A sale or a payout (Standardbeleg).
        Standard,
        /// A start, monthly, yearly, collective or closing receipt (Nullbeleg).
        Null,
        /// Cancellation receipt (Stornobeleg).
        Cancellation,
        /// Training receipt (Trainingsbeleg), which is no turnover.
        Training,
    }

    /// How a receipt is written down.
    ReceiptForm = rksv::Form {
        /// The compact JWS that an export holds.
        Jws,
        /// The text of the QR code.
        Qr,
        /// The line for text recognition.
        Ocr,
    }
}

records! {
    /// A signed receipt, or one made during an outage (Beleg). A journal or `parseReceipt` makes it.
    #[derive(PartialEq, Eq)]
    #[uniffi::export(Eq, Hash)]
    Receipt from (it in rksv::Receipt) {
        /// Its values.
        fields: ReceiptFields = carry(it.fields()),
        /// What kind of receipt it is.
        kind: ReceiptKind = it.fields().kind(),
        /// The signed text.
        payload: String = it.payload().as_str().into(),
        /// r and s. Null for a receipt made during an outage.
        signature: Option<Vec<u8>> = it.signature().map(Into::into),
        /// The compact JWS, as an export holds it.
        jws: String = it.to_jws(),
        /// The text of the QR code.
        qr: String = it.to_qr(),
        /// The line to print in OCR-A where a QR code cannot be printed.
        ocr: String = it.to_ocr(),
        /// The hash for a receipt that prints a link to its QR text instead of the code.
        link_hash: String = it.link_hash(),
        /// The German words that must be printed on it: for an outage, training and a cancellation.
        print_words: Vec<String> = it.print_words().into_iter().map(Into::into).collect(),
    }
}

#[uniffi::export]
impl Receipt {
    /// Whether this key, a SubjectPublicKeyInfo, signed it. False for an outage receipt, and for
    /// a copy in which something was changed.
    pub fn is_signed_by(&self, public_key: Vec<u8>) -> Result<bool> {
        let (receipt, key) = (self.core()?, PublicKey::from_der(&public_key)?);
        Ok(receipt.is_signed_by(&key) && *self == carry(receipt))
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

impl std::hash::Hash for Receipt {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        self.jws.hash(hasher);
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

/// Reads a JWS, a QR text or an OCR text, with any blanks round it. The signature is not checked.
#[uniffi::export]
pub fn parse_receipt(text: &str) -> Result<Receipt> {
    Ok(carry(text.parse::<rksv::Receipt>()?))
}

/// The form in which `text` is a receipt.
#[uniffi::export]
pub fn receipt_form(text: &str) -> Result<ReceiptForm> {
    Ok(rksv::Receipt::read(text)?.1)
}

/// The chain value of a register's start receipt.
#[uniffi::export]
pub fn start_chain_value(register_id: &str) -> Result<String> {
    Ok(ChainValue::start(&register_id.parse()?).to_string())
}
