//! Payloads, receipts and their QR codes.

use tillseal_core::rksv::register::Purpose;
use tillseal_core::rksv::{
    AlgorithmId, Amounts, ChainValue, Fields, Form, Paper, Payload, QrCode, Receipt, ReceiptId,
    ReceiptKind, RegisterId,
};

use crate::prelude::*;

/// The index in `amounts` of Betrag-Satz-Normal, 20 %.
pub const TILLSEAL_RKSV_RATE_NORMAL: c_int = 0;
/// Of Betrag-Satz-Ermaessigt-1, 10 %.
pub const TILLSEAL_RKSV_RATE_REDUCED_1: c_int = 1;
/// Of Betrag-Satz-Ermaessigt-2, 13 %.
pub const TILLSEAL_RKSV_RATE_REDUCED_2: c_int = 2;
/// Of Betrag-Satz-Null, without VAT.
pub const TILLSEAL_RKSV_RATE_ZERO: c_int = 3;
/// Of Betrag-Satz-Besonders.
pub const TILLSEAL_RKSV_RATE_SPECIAL: c_int = 4;

/// A sale or a payout (Standardbeleg).
pub const TILLSEAL_RKSV_KIND_STANDARD: c_int = 1;
/// Five zero amounts (Nullbeleg).
pub const TILLSEAL_RKSV_KIND_NULL: c_int = 2;
/// Stornobeleg.
pub const TILLSEAL_RKSV_KIND_CANCELLATION: c_int = 3;
/// Trainingsbeleg.
pub const TILLSEAL_RKSV_KIND_TRAINING: c_int = 4;

/// The compact JWS that an export holds.
pub const TILLSEAL_RKSV_FORM_JWS: c_int = 1;
/// The text of the QR code.
pub const TILLSEAL_RKSV_FORM_QR: c_int = 2;
/// The line for text recognition.
pub const TILLSEAL_RKSV_FORM_OCR: c_int = 3;

constants! {
    ReceiptKind {
        Standard: TILLSEAL_RKSV_KIND_STANDARD, Null: TILLSEAL_RKSV_KIND_NULL,
        Cancellation: TILLSEAL_RKSV_KIND_CANCELLATION, Training: TILLSEAL_RKSV_KIND_TRAINING
    }
    Form { Jws: TILLSEAL_RKSV_FORM_JWS, Qr: TILLSEAL_RKSV_FORM_QR, Ocr: TILLSEAL_RKSV_FORM_OCR }
}

/// The values of a receipt, as its payload spells them. It will not grow.
#[repr(C)]
pub struct tillseal_rksv_fields {
    /// The suite and the provider, such as "R1-AT1".
    pub algorithm: *const c_char,
    /// Kassen-ID.
    pub register_id: *const c_char,
    /// See "Text".
    pub register_id_size: usize,
    /// Belegnummer.
    pub receipt_id: *const c_char,
    /// See "Text".
    pub receipt_id_size: usize,
    /// In Vienna, such as "2026-12-25T09:30:00".
    pub time: *const c_char,
    /// Gross cents, indexed by the TILLSEAL_RKSV_RATE_ constants.
    pub amounts: [tillseal_int64; 5],
    /// The encrypted total in base64, or "U1RP" for a cancellation, or "VFJB" for training.
    pub counter: *const c_char,
    /// The certificate's serial number, or a closed system's key id.
    pub serial: *const c_char,
    /// Sig-Voriger-Beleg, in base64.
    pub chain: *const c_char,
}

mirror! {
    Fields => tillseal_rksv_fields {
        algorithm, register_id / register_id_size, receipt_id / receipt_id_size, time, amounts, counter, serial, chain
    }
}

impl tillseal_rksv_fields {
    pub(super) unsafe fn ids(&self) -> Result<(RegisterId, ReceiptId)> {
        let fields = self;
        let register_id = text!(fields.register_id, fields.register_id_size);
        Ok((register_id, text!(fields.receipt_id, fields.receipt_id_size)))
    }

    unsafe fn read(fields: *const Self) -> Result<Fields> {
        let fields = args::reference(fields, "fields")?;
        let (algorithm, (register_id, receipt_id)) = (text!(fields.algorithm), fields.ids()?);
        let (time, amounts) = (text!(fields.time), Amounts(fields.amounts));
        let (counter, serial, chain) =
            (text!(fields.counter), text!(fields.serial), text!(fields.chain));
        Ok(Fields { algorithm, register_id, receipt_id, time, amounts, counter, serial, chain })
    }
}

/// The signed text of a receipt, with its values.
#[repr(C)]
pub struct tillseal_rksv_payload {
    /// The values.
    pub fields: tillseal_rksv_fields,
    /// The text, beginning with "_R1-".
    pub text: *const c_char,
    /// See "Text".
    pub text_size: usize,
    /// The first two parts of the JWS.
    pub signing_input: *const c_char,
    /// Their SHA-256 digest, which a device signs.
    pub digest: [c_uchar; 32],
    /// A TILLSEAL_RKSV_KIND_ constant.
    pub kind: c_int,
}

impl ToC<tillseal_rksv_payload> for Payload {
    fn to_c(&self, arena: &mut Arena) -> tillseal_rksv_payload {
        tillseal_rksv_payload {
            fields: arena.put(self.fields()),
            text: arena.text(self.as_str()),
            text_size: self.as_str().len(),
            signing_input: arena.text(self.signing_input()),
            digest: self.digest(),
            kind: arena.put(&self.fields().kind()),
        }
    }
}

/// A receipt (Beleg), in each of its forms.
#[repr(C)]
pub struct tillseal_rksv_receipt {
    /// Its values, the same as `payload->fields`.
    pub fields: tillseal_rksv_fields,
    /// What is signed.
    pub payload: *const tillseal_rksv_payload,
    /// r and s, 32 bytes each. None for a receipt made during an outage.
    pub signature: tillseal_bytes,
    /// For the export.
    pub jws: *const c_char,
    /// The text of the QR code.
    pub qr: *const c_char,
    /// See "Text".
    pub qr_size: usize,
    /// The line to print in OCR-A where a QR code cannot be printed.
    pub ocr: *const c_char,
    /// See "Text".
    pub ocr_size: usize,
    /// The lines that must be printed on it, each with its line feed. Mostly there are none.
    pub print_words: *const c_char,
    /// For a receipt that prints a link to its QR text instead of the code.
    pub link_hash: *const c_char,
    /// The chain value of the receipt after it.
    pub next_chain_value: *const c_char,
    /// If it was decoded: the TILLSEAL_RKSV_FORM_ constant of that text. Otherwise 0.
    pub form: c_int,
    /// If it was booked: the duties that it meets, as TILLSEAL_RKSV_PURPOSE_ bits.
    pub purposes: c_int,
    /// If it was booked: whether it has the time of the receipt before, because the clock was wrong.
    pub time_held: c_int,
}

impl tillseal_rksv_receipt {
    pub(super) fn new(receipt: &Receipt, arena: &mut Arena) -> Self {
        let (qr, ocr) = (receipt.to_qr(), receipt.to_ocr());
        let payload: tillseal_rksv_payload = arena.put(receipt.payload());
        let lines = receipt.print_words().into_iter().flat_map(|words| [words, "\n"]);
        Self {
            fields: tillseal_rksv_fields { ..payload.fields },
            payload: arena.one(payload),
            signature: arena.optional_bytes(receipt.signature().map(|bytes| &bytes[..])),
            jws: arena.text(receipt.to_jws()),
            qr: arena.text(&qr),
            qr_size: qr.len(),
            ocr: arena.text(&ocr),
            ocr_size: ocr.len(),
            print_words: arena.text(lines.collect::<String>()),
            link_hash: arena.text(receipt.link_hash()),
            next_chain_value: arena.text(ChainValue::after(receipt).to_string()),
            form: 0,
            purposes: 0,
            time_held: 0,
        }
    }

    unsafe fn read(receipt: *const Self) -> Result<Receipt> {
        args::read_text(args::reference(receipt, "receipt")?.jws, 0, "receipt.jws")
    }
}

/// A receipt's QR code, for each kind of printer.
#[repr(C)]
pub struct tillseal_rksv_qr_code {
    /// The modules along one side, with the quiet zone.
    pub side: usize,
    /// Row by row, one byte for each module: 1 is dark, 0 is light.
    pub modules: *const c_uchar,
    /// ESC/POS commands that print the code and the receipt's `print_words`.
    pub escpos: tillseal_bytes,
    /// A PNG file.
    pub png: tillseal_bytes,
    /// An SVG file.
    pub svg: *const c_char,
}

/// What a printed receipt must say beside its code.
#[repr(C)]
pub struct tillseal_rksv_paper {
    /// Its captions, register id, number, time, amounts and words, 32 characters wide.
    pub text: *const c_char,
    /// The same as JSON, with "captions", "lines", "words" and "text".
    pub json: *const c_char,
    /// ESC/POS commands that print all of that with the QR code.
    pub escpos: tillseal_bytes,
}

/// The parts of an algorithm id such as "R1-AT1".
#[repr(C)]
pub struct tillseal_rksv_algorithm_id {
    /// The provider's country, as in ISO 3166-1.
    pub country: *const c_char,
    /// The provider's number there.
    pub provider: c_uint,
    /// Whether it is that of a closed system.
    pub is_closed: c_int,
}

/// Reads a JWS, a QR text or an OCR text. The signature is not checked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_receipt_decode(
    text: *const c_char,
    text_size: usize,
    receipt: *mut *mut tillseal_rksv_receipt,
) -> c_int {
    produce(receipt, |arena| {
        let (receipt, form) = Receipt::read(text!(text, text_size))?;
        let form = arena.put(&form);
        Ok(tillseal_rksv_receipt { form, ..tillseal_rksv_receipt::new(&receipt, arena) })
    })
}

/// Joins a payload's text and its signature, which is not checked. NULL and 0 for the signature give
/// the receipt of an outage.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_receipt_encode(
    payload: *const c_char,
    payload_size: usize,
    signature: *const c_uchar,
    signature_size: usize,
    receipt: *mut *mut tillseal_rksv_receipt,
) -> c_int {
    produce(receipt, |arena| {
        let payload = text!(payload, payload_size);
        let signature = tillseal_bytes { data: signature, size: signature_size };
        let receipt = match signature.optional("signature")? {
            Some(signature) => Receipt::signed(payload, signature)?,
            None => Receipt::outage(payload),
        };
        Ok(tillseal_rksv_receipt::new(&receipt, arena))
    })
}

/// Whether the key in a certificate or a SubjectPublicKeyInfo, in DER, signed the receipt.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_receipt_is_signed_by(
    receipt: *const tillseal_rksv_receipt,
    key: *const c_uchar,
    key_size: usize,
    is_signed: *mut c_int,
) -> c_int {
    tell(is_signed, || {
        let key = public_key(args::bytes(key, key_size, "key")?)?;
        Ok(tillseal_rksv_receipt::read(receipt)?.is_signed_by(&key).into())
    })
}

/// The receipt's plain text. Its captions come from its `purposes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_receipt_paper(
    receipt: *const tillseal_rksv_receipt,
    paper: *mut *mut tillseal_rksv_paper,
) -> c_int {
    produce(paper, |arena| {
        let bits = args::reference(receipt, "receipt")?.purposes;
        let purposes = Purpose::CONSTANTS.iter().filter(|(bit, _)| bits & bit != 0);
        let purposes: Vec<_> = purposes.map(|(_, purpose)| *purpose).collect();
        let paper = Paper::of(&tillseal_rksv_receipt::read(receipt)?, &purposes);
        Ok(tillseal_rksv_paper {
            text: arena.text(paper.to_text()),
            json: arena.text(paper.to_json()),
            escpos: arena.bytes(&paper.to_escpos()?),
        })
    })
}

/// Draws the receipt's QR code.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_receipt_qr_code(
    receipt: *const tillseal_rksv_receipt,
    code: *mut *mut tillseal_rksv_qr_code,
) -> c_int {
    produce(code, |arena| {
        let code = QrCode::of(&tillseal_rksv_receipt::read(receipt)?)?;
        let side = code.size();
        let module = |index| code.is_dark(index % side, index / side).into();
        Ok(tillseal_rksv_qr_code {
            side,
            modules: arena.array((0..side * side).map(module).collect()),
            escpos: arena.bytes(&code.to_escpos()),
            png: arena.bytes(&code.to_png()),
            svg: arena.text(code.to_svg()),
        })
    })
}

/// Writes the values as a payload.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_payload_encode(
    fields: *const tillseal_rksv_fields,
    payload: *mut *mut tillseal_rksv_payload,
) -> c_int {
    give(payload, || Ok(Payload::new(tillseal_rksv_fields::read(fields)?)?))
}

/// Reads a payload's text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_payload_decode(
    text: *const c_char,
    text_size: usize,
    payload: *mut *mut tillseal_rksv_payload,
) -> c_int {
    give(payload, || Result::<Payload>::Ok(text!(text, text_size)))
}

/// Writes the JSON object of RKSV Anlage Z 4.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_fields_to_json(
    fields: *const tillseal_rksv_fields,
    json: *mut *mut c_char,
) -> c_int {
    produce_text(json, || Ok(tillseal_rksv_fields::read(fields)?.to_json()))
}

/// Reads that object, which lacks the algorithm id.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_fields_from_json(
    algorithm: *const c_char,
    json: *const c_void,
    json_size: usize,
    fields: *mut *mut tillseal_rksv_fields,
) -> c_int {
    give(fields, || Ok(Fields::from_json(text!(algorithm), args::bytes(json, json_size, "json")?)?))
}

/// Reads an algorithm id.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_algorithm_id_decode(
    text: *const c_char,
    algorithm: *mut *mut tillseal_rksv_algorithm_id,
) -> c_int {
    produce(algorithm, |arena| {
        let id: AlgorithmId = text!(text);
        let (country, is_closed) = (arena.text(id.country()), id.is_closed().into());
        Ok(tillseal_rksv_algorithm_id { country, provider: id.provider(), is_closed })
    })
}

/// The chain value of a register's start receipt.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_start_chain_value(
    register_id: *const c_char,
    register_id_size: usize,
    chain: *mut *mut c_char,
) -> c_int {
    produce_text(chain, || Ok(ChainValue::start(&text!(register_id, register_id_size)).to_string()))
}
