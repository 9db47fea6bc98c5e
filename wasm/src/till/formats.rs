//! The RKSV's receipts and files.

use tillseal_core::crypto::{Certificate, PublicKey};
use tillseal_core::rksv::{
    self, AesKey, AlgorithmId, Amounts, ChainValue, Counter, Export, Fields, Group, Handover,
    Payload, QrCode, Receipt,
};
use wasm_bindgen::prelude::*;

use crate::arg::{Arg, arg};
use crate::failure::Result;
use crate::value::{RATES, ToJs, bytes, list};

pub(super) fn amounts(given: &Arg) -> Result<Amounts> {
    let mut amounts = Amounts::default();
    given.only(&RATES)?;
    for (cents, rate) in amounts.0.iter_mut().zip(RATES) {
        // An undefined amount is a caller's mistake, not a zero.
        if given.has(rate) {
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

fn fields(given: JsValue) -> Result<Fields> {
    let it = arg("fields", given);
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

fn receipt(text: JsValue) -> Result<Receipt> {
    arg("receipt", text).parse()
}

#[wasm_bindgen]
pub fn parse_algorithm_id(text: JsValue) -> Result {
    let id: AlgorithmId = arg("text", text).parse()?;
    Ok(object! { country: id.country(), provider: id.provider(), is_closed: id.is_closed() })
}

#[wasm_bindgen]
pub fn parse_euros(text: JsValue) -> Result<i64> {
    Ok(rksv::parse_euros(&arg("text", text).text()?)?)
}

#[wasm_bindgen]
pub fn encode_payload(given: JsValue) -> Result<String> {
    Ok(Payload::new(fields(given)?)?.as_str().into())
}

#[wasm_bindgen]
pub fn parse_payload(text: JsValue) -> Result {
    Ok(arg("payload", text).parse::<Payload>()?.fields().to_js())
}

#[wasm_bindgen]
pub fn fields_to_json(given: JsValue) -> Result<String> {
    Ok(fields(given)?.to_json())
}

#[wasm_bindgen]
pub fn fields_from_json(algorithm: JsValue, json: JsValue) -> Result {
    Ok(Fields::from_json(arg("algorithm", algorithm).parse()?, &arg("json", json).file()?)?.to_js())
}

#[wasm_bindgen]
pub fn make_receipt(payload: JsValue, signature: JsValue) -> Result {
    let payload = arg("payload", payload).parse()?;
    Ok(match signature.is_null() {
        true => Receipt::outage(payload).to_js(),
        false => Receipt::signed(payload, &arg("signature", signature).bytes()?)?.to_js(),
    })
}

#[wasm_bindgen]
pub fn read_receipt(text: JsValue) -> Result {
    let (receipt, form) = Receipt::read(&arg("text", text).text()?)?;
    Ok(object! { receipt: receipt, form: form.as_str() })
}

#[wasm_bindgen]
pub fn receipt_is_signed_by(text: JsValue, key: JsValue) -> Result<bool> {
    let key = public_key(&arg("key", key))?;
    Ok(receipt(text)?.is_signed_by(&key))
}

#[wasm_bindgen]
pub fn qr_code(text: JsValue) -> Result {
    let code = QrCode::of(&receipt(text)?)?;
    let row = |y| list((0..code.size()).map(|x| code.is_dark(x, y)));
    Ok(
        object! { svg: code.to_svg(), escpos: code.to_escpos(), modules: list((0..code.size()).map(row)) },
    )
}

#[wasm_bindgen]
pub fn start_chain_value(register_id: JsValue) -> Result<String> {
    Ok(ChainValue::start(&arg("registerId", register_id).parse()?).to_string())
}

#[wasm_bindgen]
pub fn next_chain_value(previous: JsValue) -> Result<String> {
    Ok(ChainValue::after(&receipt(previous)?).to_string())
}

#[wasm_bindgen]
pub fn aes_key_checksum(key: JsValue) -> Result<String> {
    Ok(arg("aesKey", key).parse::<AesKey>()?.checksum())
}

#[wasm_bindgen]
pub fn encrypt_counter(
    key: JsValue,
    ids: JsValue,
    cents: JsValue,
    length: JsValue,
) -> Result<String> {
    let (key, ids) = (arg("aesKey", key).parse::<AesKey>()?, arg("receipt", ids));
    let counter = key.encrypt(
        &ids.get("registerId").parse()?,
        &ids.get("receiptId").parse()?,
        arg("cents", cents).integer()?,
        arg("counterBytes", length).integer()?,
    )?;
    Ok(Counter::Encrypted(counter).to_string())
}

#[wasm_bindgen]
pub fn decrypt_counter(key: JsValue, fields: JsValue) -> Result {
    let it = arg("receipt", fields);
    let counter = it.get("counter").parse()?;
    let key: AesKey = arg("aesKey", key).parse()?;
    let Counter::Encrypted(counter) = counter else { return Ok(JsValue::NULL) };
    Ok(key.decrypt(&it.get("registerId").parse()?, &it.get("receiptId").parse()?, &counter).to_js())
}

fn certificates(given: &Arg) -> Result<(Option<Certificate>, Vec<Certificate>)> {
    Ok((given.get("certificate").optional(certificate)?, given.get("issuers").each(certificate)?))
}

#[wasm_bindgen]
pub fn handover_to_json(given: JsValue) -> Result<String> {
    let given = arg("handover", given);
    given.only(&["receipt", "certificate", "issuers"])?;
    let mut handover = Handover::new(given.get("receipt").parse()?);
    (handover.certificate, handover.issuers) = certificates(&given)?;
    Ok(handover.to_json())
}

#[wasm_bindgen]
pub fn handover_from_json(json: JsValue) -> Result {
    let it = Handover::from_json(&arg("json", json).file()?)?;
    Ok(object! { it.{certificate, issuers}, receipt: it.receipt.to_jws() })
}

#[wasm_bindgen]
pub fn export_to_json(groups: JsValue) -> Result<String> {
    let mut export = Export::default();
    export.groups = arg("groups", groups).each(|given| {
        let mut group = Group::default();
        given.only(&["receipts", "certificate", "issuers"])?;
        (group.certificate, group.issuers) = certificates(given)?;
        group.receipts = given.get("receipts").each(Arg::parse)?;
        Ok(group)
    })?;
    Ok(export.to_json())
}

#[wasm_bindgen]
pub fn export_from_json(json: JsValue) -> Result {
    Ok(Export::from_json(&arg("json", json).file()?)?.groups.to_js())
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

    pub fn begin_group(&mut self, given: JsValue) -> Result<String> {
        let (certificate, issuers) = certificates(&arg("device", given))?;
        Ok(self.0.begin_group(certificate.as_ref(), &issuers))
    }

    pub fn add(&mut self, text: JsValue) -> Result<String> {
        Ok(self.0.add(&receipt(text)?))
    }

    pub fn finish(&mut self) -> String {
        std::mem::take(&mut self.0).finish()
    }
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
