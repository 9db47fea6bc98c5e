//! The RKSV's receipts and files.

use tillseal_core::crypto::{Certificate, PublicKey};
use tillseal_core::rksv::{
    self, AesKey, AlgorithmId, Amounts, ChainValue, Counter, Export, Fields, Group, Handover,
    Payload, QrCode, Receipt,
};
use wasm_bindgen::prelude::*;

use crate::arg::Arg;
use crate::failure::Result;
use crate::value::{RATES, bytes, list};

pub(super) fn amounts(given: &Arg) -> Result<Amounts> {
    let mut amounts = Amounts::default();
    given.only(&RATES)?;
    for (cents, rate) in amounts.0.iter_mut().zip(RATES) {
        // An undefined amount is a caller's mistake, not a zero.
        if js_sys::Reflect::has(&given.value, &rate.into()).unwrap_or(false) {
            *cents = given.get(rate).integer()?;
        }
    }
    Ok(amounts)
}

pub(super) fn certificate(given: &Arg) -> Result<Certificate> {
    let mut all = Certificate::from_file(&given.file()?)?;
    all.pop().filter(|_| all.is_empty()).ok_or_else(|| given.must_be("one certificate"))
}

/// From a certificate or a SubjectPublicKeyInfo.
pub(super) fn public_key(given: &Arg) -> Result<PublicKey> {
    match certificate(given) {
        Ok(certificate) => certificate.public_key().ok_or_else(|| given.must_be("a key on P-256")),
        Err(_) => Ok(PublicKey::from_der(&given.file()?)?),
    }
}

fn fields_of(it: &Arg) -> Result<Fields> {
    Ok(Fields {
        algorithm: it.get("algorithm").parse()?,
        register_id: it.get("registerId").parse()?,
        receipt_id: it.get("receiptId").parse()?,
        time: it.get("time").parse()?,
        amounts: amounts(&it.get("amounts"))?,
        counter: it.get("counter").parse()?,
        serial: it.get("serial").parse()?,
        chain: it.get("chain").parse()?,
    })
}

/// From a JWS, a QR text or an OCR text.
pub(super) fn any_receipt(given: &Arg) -> Result<Receipt> {
    Ok(Receipt::read(&given.text()?)?.0)
}

fn certificates(given: &Arg) -> Result<(Option<Certificate>, Vec<Certificate>)> {
    Ok((given.get("certificate").optional(certificate)?, given.get("issuers").each(certificate)?))
}

fn group(given: &Arg) -> Result<Group> {
    let (certificate, issuers) =
        certificates(given.only(&["receipts", "certificate", "issuers"])?)?;
    Ok(Group { certificate, issuers, receipts: given.get("receipts").each(Arg::parse)? })
}

exports! {
    parse_algorithm_id(text) => {
        let id: AlgorithmId = text.parse()?;
        object! { country: id.country(), provider: id.provider(), is_closed: id.is_closed() }
    };
    parse_euros(text) => rksv::parse_euros(&text.text()?)?;
    encode_payload(fields) => Payload::new(fields_of(&fields)?)?.as_str();
    parse_payload(payload) => payload.parse::<Payload>()?.fields();
    fields_to_json(fields) => fields_of(&fields)?.to_json();
    fields_from_json(algorithm, json) => Fields::from_json(algorithm.parse()?, &json.file()?)?;

    make_receipt(payload, signature) => match signature.value.is_null() {
        true => Receipt::outage(payload.parse()?),
        false => Receipt::signed(payload.parse()?, &signature.bytes()?)?,
    };
    read_receipt(text) => {
        let (receipt, form) = Receipt::read(&text.text()?)?;
        object! { receipt: receipt, form: form.as_str() }
    };
    receipt_is_signed_by(receipt, key) => receipt.parse::<Receipt>()?.is_signed_by(&public_key(&key)?);
    qr_code(receipt) => {
        let code = QrCode::of(&receipt.parse()?)?;
        let row = |y| list((0..code.size()).map(|x| code.is_dark(x, y)));
        object! { svg: code.to_svg(), escpos: code.to_escpos(), modules: list((0..code.size()).map(row)) }
    };

    start_chain_value(register_id) => ChainValue::start(&register_id.parse()?).to_string();
    next_chain_value(previous) => ChainValue::after(&previous.parse()?).to_string();
    aes_key_checksum(aes_key) => aes_key.parse::<AesKey>()?.checksum();
    encrypt_counter(aes_key, receipt, cents, counter_bytes) => {
        let key: AesKey = aes_key.parse()?;
        let (register, number) = (receipt.get("registerId").parse()?, receipt.get("receiptId").parse()?);
        Counter::Encrypted(key.encrypt(&register, &number, cents.integer()?, counter_bytes.integer()?)?).to_string()
    };
    decrypt_counter(aes_key, receipt) => {
        let (counter, key): (_, AesKey) = (receipt.get("counter").parse()?, aes_key.parse()?);
        let Counter::Encrypted(counter) = counter else { return Ok(JsValue::NULL) };
        key.decrypt(&receipt.get("registerId").parse()?, &receipt.get("receiptId").parse()?, &counter)
    };

    handover_to_json(handover) => {
        let (certificate, issuers) = certificates(handover.only(&["receipt", "certificate", "issuers"])?)?;
        Handover { receipt: handover.get("receipt").parse()?, certificate, issuers }.to_json()
    };
    handover_from_json(json) => {
        let Handover { receipt, certificate, issuers } = Handover::from_json(&json.file()?)?;
        object! { receipt: receipt.to_jws(), certificate: certificate, issuers: issuers }
    };
    export_to_json(groups) => Export { groups: groups.each(group)? }.to_json();
    export_from_json(json) => Export::from_json(&json.file()?)?.groups;
}

#[wasm_bindgen]
#[derive(Default)]
pub struct ExportWriter(rksv::ExportWriter);

#[wasm_bindgen]
impl ExportWriter {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }
}

exports! { impl ExportWriter as it;
    begin_group(device) => {
        let (certificate, issuers) = certificates(&device)?;
        it.0.begin_group(certificate.as_ref(), &issuers)
    };
    add(receipt) => it.0.add(&receipt.parse()?);
    finish() => std::mem::take(&mut it.0).finish();
}

objects! {
    Fields => |it| object! {
        it.{time, amounts},
        algorithm: it.algorithm.to_string(),
        register_id: it.register_id.as_str(),
        receipt_id: it.receipt_id.as_str(),
        counter: it.counter.to_string(),
        serial: it.serial.as_str(),
        chain: it.chain.to_string(),
    };
    Receipt => |it| object! {
        fields: it.fields(),
        kind: it.fields().kind().as_str(),
        total_cents: it.fields().amounts.total(),
        payload: it.payload().as_str(),
        signature: it.signature().map(|signature| bytes(signature)),
        jws: it.to_jws(),
        qr: it.to_qr(),
        ocr: it.to_ocr(),
        link_hash: it.link_hash(),
        print_words: it.print_words(),
    };
    Group => |it| object! {
        it.{certificate, issuers},
        receipts: list(it.receipts.iter().map(Receipt::to_jws)),
    };
}
