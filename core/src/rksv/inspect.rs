//! One receipt, explained field by field.

use data_encoding::{BASE64, HEXLOWER};
use serde::Serialize;

use super::counter::is_plausible;
use super::messages::format::FIELDS;
use super::messages::input::{BEGINS_WITH, UNRECOGNISED};
use super::scan::{CHAIN_FIELD, PartialFields, Scan, signature_issue};
use super::{AesKey, ChainValue, Counter, Form, Receipt, ReceiptKind, TaxRate};
use crate::Error;
use crate::codec::receipt_bytes::receipt_text;
use crate::codec::trim_pasted;
use crate::report::wording::money;
use crate::report::{Collector, Finding, Language};

/// A named value, with what it means.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Field {
    /// The stable name.
    pub name: &'static str,
    /// The name for people.
    pub label: &'static str,
    /// The value, as the payload spells it.
    pub value: String,
    /// What it means. May be empty.
    pub meaning: String,
}

/// What [`inspect`] makes of a text.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Inspection {
    /// How the text is written.
    pub form: Form,
    /// What it is, in a few words.
    pub title: String,
    /// The receipt, unless a finding is an error.
    pub receipt: Option<Receipt>,
    /// Its fields, as far as they can be told apart.
    pub fields: Vec<Field>,
    /// How the counter is decrypted, for a maker to compare: the IV and, with the AES key, the key
    /// stream and the plain bytes, all in hexadecimal.
    pub counter_steps: Vec<Field>,
    /// The receipt as JWS, QR text and OCR text, its link hash, and the chain value after it.
    pub forms: Vec<Field>,
    /// Its faults of format.
    pub findings: Vec<Finding>,
}

/// Explains a JWS, a QR text or an OCR text, however faulty. It does not check the signature. Fails
/// only on text that is not meant as a receipt.
pub fn inspect(text: &str, key: Option<&AesKey>, language: Language) -> Result<Inspection, Error> {
    let text = trim_pasted(text);
    let Some(scan) = Scan::if_meant(text) else {
        let start: String = text.chars().take(8).collect();
        return Err(UNRECOGNISED.issue().and(BEGINS_WITH).quote("found", &start).into());
    };
    let mut findings = Collector::new(false);
    let odd_signature =
        scan.signature.as_deref().filter(|bytes| bytes.len() != 64 && !scan.is_outage());
    let lengths = [
        scan.fields.counter.as_ref().and_then(Counter::length_issue),
        odd_signature.map(signature_issue),
    ];
    for issue in scan.issues.iter().cloned().chain(lengths.into_iter().flatten()) {
        findings.add_late(issue, None);
    }
    let receipt = Receipt::from_scan(&scan).ok();
    Ok(Inspection {
        form: scan.form,
        title: title(&scan, language),
        fields: fields(&scan, key, language),
        counter_steps: counter_steps(&scan.fields, key, language),
        forms: receipt.as_ref().map(|receipt| forms(receipt, language)).unwrap_or_default(),
        receipt,
        findings: findings.finish().1,
    })
}

fn title(scan: &Scan, language: Language) -> String {
    let say = |english, german| language.pick(english, german);
    let kind = match scan.fields.kind() {
        Some(ReceiptKind::Null) if is_chained_to_register(&scan.fields) => {
            say("RKSV start receipt", "RKSV-Startbeleg")
        }
        Some(ReceiptKind::Null) => say("RKSV null receipt", "RKSV-Nullbeleg"),
        Some(ReceiptKind::Standard) => say("RKSV standard receipt", "RKSV-Standardbeleg"),
        Some(ReceiptKind::Cancellation) => say("RKSV cancellation receipt", "RKSV-Stornobeleg"),
        Some(ReceiptKind::Training) => say("RKSV training receipt", "RKSV-Trainingsbeleg"),
        None => say("RKSV receipt", "RKSV-Beleg"),
    };
    let total = scan.fields.amounts.filter(|amounts| !amounts.is_zero());
    let total = total
        .map(|amounts| format!(" {} {}", say("for", "über"), money(amounts.total(), language)));
    let form = match scan.form {
        Form::Jws => say("as a JWS", "als JWS"),
        Form::Qr => say("as QR text", "als QR-Text"),
        Form::Ocr => say("as OCR text", "als OCR-Text"),
    };
    format!("{kind}{}, {form}", total.unwrap_or_default())
}

fn is_chained_to_register(fields: &PartialFields) -> bool {
    fields.chain.is_some() && fields.register_id.as_ref().map(ChainValue::start) == fields.chain
}

fn fields(scan: &Scan, key: Option<&AesKey>, language: Language) -> Vec<Field> {
    let say = |english, german| language.pick(english, german);
    let (payload, values) = (receipt_text(&scan.payload), &scan.fields);
    let texts: Vec<&str> = payload.splitn(CHAIN_FIELD + 1, '_').skip(1).collect();
    if texts.len() < CHAIN_FIELD || scan.issues.iter().any(|issue| issue.is(&FIELDS)) {
        let whole = Field {
            name: "payload",
            label: say("Payload", "Belegdaten"),
            value: payload.to_string(),
            meaning: String::new(),
        };
        return if payload.is_empty() { Vec::new() } else { vec![whole] };
    }
    let closed = values.algorithm.is_some_and(|id| id.is_closed());
    let provider = values.algorithm.map(|id| match closed {
        true => say("ES256, closed system", "ES256, geschlossenes System").into(),
        false => format!("ES256, {} {}", say("provider", "Anbieter"), id.describe_provider()),
    });
    let serial = match closed {
        true => say("key id", "Schlüssel-ID"),
        false => say("of the certificate, hexadecimal", "des Zertifikats, hexadezimal"),
    };
    let chain = match is_chained_to_register(values) {
        true => say("hash of the register id", "Hashwert der Kassen-ID"),
        false => say("hash of the receipt before", "Hashwert des vorigen Belegs"),
    };
    let head = [
        ("algorithm", say("Algorithm", "Algorithmus"), provider.unwrap_or_default()),
        ("register_id", say("Register id", "Kassen-ID"), String::new()),
        ("receipt_id", say("Receipt number", "Belegnummer"), String::new()),
        ("time", say("Time", "Zeit"), say("in Vienna", "in Wien").into()),
    ];
    let percents = [
        "20 %",
        "10 %",
        "13 %",
        "0 %",
        say("19 %; 4.9 % from July 2026", "19 %; 4,9 % ab Juli 2026"),
    ];
    let amounts = TaxRate::ALL.map(|rate| {
        let meaning =
            format!("{} {}", say("EUR with VAT of", "EUR mit USt. von"), percents[rate as usize]);
        (rate.key(), rate.label().get(language), meaning)
    });
    let tail = [
        ("counter", say("Counter", "Umsatzzähler"), counter(values, key, language)),
        (
            "serial",
            say("Serial", "Seriennummer"),
            values.serial.as_ref().map_or("", |_| serial).into(),
        ),
        ("chain", say("Chain value", "Verkettungswert"), values.chain.map_or("", |_| chain).into()),
    ];
    let described = head.into_iter().chain(amounts).chain(tail).zip(texts);
    let mut fields: Vec<Field> = described
        .map(|((name, label, meaning), text)| Field { name, label, value: text.into(), meaning })
        .collect();
    fields.extend(scan.signature.as_ref().map(|bytes| {
        let meaning = match bytes.len() {
            _ if scan.is_outage() => {
                say("outage: the signing device was down", "Sicherheitseinrichtung ausgefallen")
            }
            64 => say("ECDSA on P-256, r and s", "ECDSA auf P-256, r und s"),
            _ => "",
        };
        Field {
            name: "signature",
            label: say("Signature", "Signatur"),
            value: BASE64.encode(bytes),
            meaning: meaning.into(),
        }
    }));
    fields
}

fn counter(values: &PartialFields, key: Option<&AesKey>, language: Language) -> String {
    let encrypted = match &values.counter {
        Some(Counter::Encrypted(encrypted)) => encrypted,
        Some(Counter::Cancellation) => {
            return language.pick("STO: cancellation", "STO: Storno").into();
        }
        Some(Counter::Training) => return language.pick("TRA: training", "TRA: Training").into(),
        None => return String::new(),
    };
    let length = encrypted.as_bytes().len();
    match (key, &values.register_id, &values.receipt_id) {
        (Some(key), Some(register_id), Some(receipt_id)) if length <= 16 => {
            let cents = key.decrypt(register_id, receipt_id, encrypted);
            let mut total = money(cents, language);
            if !is_plausible(cents) {
                total += language
                    .pick("; the key is probably wrong", "; der Schlüssel ist vermutlich falsch");
            } else if length < 8 && cents != 0 {
                // In so few bytes a wrong key gives a plausible total too.
                total += language.pick(
                    " if the key is right, which this receipt cannot show",
                    ", falls der Schlüssel stimmt, was dieser Beleg nicht zeigen kann",
                );
            }
            language.pick(
                format!("{length} bytes, decrypted {total}"),
                format!("{length} Bytes, entschlüsselt {total}"),
            )
        }
        _ => language
            .pick(format!("{length} bytes, encrypted"), format!("{length} Bytes, verschlüsselt")),
    }
}

/// RKSV Anlage Z 9.
fn counter_steps(values: &PartialFields, key: Option<&AesKey>, language: Language) -> Vec<Field> {
    let say = |english, german| language.pick(english, german);
    let (Some(Counter::Encrypted(encrypted)), Some(iv)) = (&values.counter, values.iv()) else {
        return Vec::new();
    };
    let step = |name, label, bytes: &[u8], meaning: &str| Field {
        name,
        label,
        value: HEXLOWER.encode(bytes),
        meaning: meaning.into(),
    };
    let of_ids = say(
        "first 16 bytes of SHA-256 of register id and receipt number",
        "erste 16 Bytes von SHA-256 aus Kassen-ID und Belegnummer",
    );
    let mut steps = vec![
        step("encrypted", say("Encrypted bytes", "Verschlüsselte Bytes"), encrypted.as_bytes(), ""),
        step("iv", "IV", &iv, of_ids),
    ];
    if let Some(key) = key {
        let (stream, plain) = (key.apply(&iv, &[0; 16]), key.apply(&iv, encrypted.as_bytes()));
        let of_iv = say("AES-256 of the IV", "AES-256 des IV");
        let cents = say("cents, big-endian two's complement", "Cent, Zweierkomplement, Big-Endian");
        steps.push(step("key_stream", say("Key stream", "Schlüsselstrom"), &stream, of_iv));
        steps.push(step("plain", say("Plain bytes", "Klartext-Bytes"), &plain, cents));
    }
    steps
}

fn forms(receipt: &Receipt, language: Language) -> Vec<Field> {
    let say = |english, german| language.pick(english, german);
    let next = ChainValue::after(receipt).to_string();
    let forms = [
        ("jws", "JWS", receipt.to_jws()),
        ("qr", say("QR text", "QR-Text"), receipt.to_qr()),
        ("ocr", say("OCR text", "OCR-Text"), receipt.to_ocr()),
        ("link_hash", say("Link hash", "Link-Hashwert"), receipt.link_hash()),
        (
            "next_chain",
            say("Chain value of the next receipt", "Verkettungswert des nächsten Belegs"),
            next,
        ),
    ];
    forms.map(|(name, label, value)| Field { name, label, value, meaning: String::new() }).into()
}
