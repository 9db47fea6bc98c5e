//! The kinds that begin with `rksv.`.

use data_encoding::{BASE64, HEXLOWER};
use serde_json::{Value, json};
use tillseal_core::Error;
use tillseal_core::crypto::{Certificate, PublicKey};
use tillseal_core::rksv::card::CardSigner;
use tillseal_core::rksv::{
    AesKey, AlgorithmId, Amounts, ChainValue, ContainerKey, Counter, Export, Fields, Group,
    Handover, KeyContainer, Payload, PinGuard, PinRecord, Receipt, Signer, SignerError,
};

use crate::json::{base64, list, text};
use crate::script::Script;
use crate::{Outcome, audit, register};

pub(crate) fn run(kind: &str, input: &Value, expect: &Value) -> Outcome {
    let get = |name: &str| text(&input[name]);
    let json_input = || get("json").as_bytes();
    let json_output = |text: &str| json!({"json": serde_json::from_str::<Value>(text).unwrap()});
    Ok(match kind {
        "rksv.algorithm_id" => {
            let id: AlgorithmId = get("text").parse()?;
            json!({"country": id.country(), "provider": id.provider(), "closed": id.is_closed()})
        }
        "rksv.payload.encode" => json!({"payload": Payload::new(fields(input)?)?.as_str()}),
        "rksv.payload.decode" => fields_json(get("payload").parse::<Payload>()?.fields()),
        "rksv.receipt_json.encode" => json_output(&fields(input)?.to_json()),
        "rksv.receipt_json.decode" => {
            fields_json(&Fields::from_json(get("algorithm").parse()?, json_input())?)
        }
        "rksv.receipt.encode" => {
            let receipt = match input["signature"].as_str() {
                Some(hex) => Receipt::signed(
                    get("payload").parse()?,
                    &HEXLOWER.decode(hex.as_bytes()).unwrap(),
                )?,
                None => Receipt::outage(get("payload").parse()?),
            };
            json!({"jws": receipt.to_jws(), "qr": receipt.to_qr(), "ocr": receipt.to_ocr()})
        }
        "rksv.receipt.decode" => {
            let (receipt, form) = Receipt::read(get("text"))?;
            json!({
                "form": form.as_str(),
                "payload": receipt.payload().as_str(),
                "signature": receipt.signature().map(|bytes| HEXLOWER.encode(bytes)),
                "kind": receipt.fields().kind().as_str(),
            })
        }
        "rksv.signature" => {
            let key = PublicKey::from_der(&base64(&input["public_key"]))?;
            json!({"valid": get("text").parse::<Receipt>()?.is_signed_by(&key)})
        }
        "rksv.chain_value" => {
            let chain = match input["previous"].as_str() {
                Some(jws) => ChainValue::after(&jws.parse()?),
                None => ChainValue::start(&get("register_id").parse()?),
            };
            json!({"chain": chain.to_string()})
        }
        "rksv.counter.encrypt" => {
            let (cents, length) =
                (get("cents").parse().unwrap(), input["bytes"].as_u64().unwrap() as usize);
            let key: AesKey = get("key").parse()?;
            let counter = key.encrypt(
                &get("register_id").parse()?,
                &get("receipt_id").parse()?,
                cents,
                length,
            )?;
            json!({"counter": Counter::Encrypted(counter).to_string()})
        }
        "rksv.counter.decrypt" => {
            let Counter::Encrypted(counter) = get("counter").parse()? else { panic!("a marker") };
            let key: AesKey = get("key").parse()?;
            json!({"cents": key.decrypt(&get("register_id").parse()?, &get("receipt_id").parse()?, &counter).to_string()})
        }
        "rksv.aes_key_checksum" => json!({"checksum": get("key").parse::<AesKey>()?.checksum()}),
        "rksv.link_hash" => json!({"hash": get("qr").parse::<Receipt>()?.link_hash()}),
        "rksv.handover.encode" => {
            let mut handover = Handover::new(get("jws").parse()?);
            (handover.certificate, handover.issuers) = certificates(input);
            json_output(&handover.to_json())
        }
        "rksv.handover.decode" => {
            let handover = Handover::from_json(json_input())?;
            let mut found = certificates_json(handover.certificate.as_ref(), &handover.issuers);
            found["jws"] = handover.receipt.to_jws().into();
            found
        }
        "rksv.export.encode" => json_output(&export(input)?.to_json()),
        "rksv.export.decode" => {
            let groups = Export::from_json(json_input())?.groups.into_iter().map(|group| {
                let mut found = certificates_json(group.certificate.as_ref(), &group.issuers);
                found["receipts"] = group.receipts.iter().map(Receipt::to_jws).collect();
                found
            });
            json!({"groups": groups.collect::<Value>()})
        }
        "rksv.key_container.encode" => json_output(&container(input)?.to_json()),
        "rksv.key_container.decode" => container_json(&KeyContainer::from_json(json_input())?),
        "rksv.audit" => audit::run(input, expect)?,
        "rksv.card" => Script::play(&input["script"], |card| sign(card, input))?,
        "rksv.register" => register::run(input)?,
        unknown => panic!("unknown kind {unknown}"),
    })
}

fn fields(input: &Value) -> Result<Fields, Error> {
    let get = |name: &str| text(&input[name]);
    Ok(Fields {
        algorithm: get("algorithm").parse()?,
        register_id: get("register_id").parse()?,
        receipt_id: get("receipt_id").parse()?,
        time: get("time").parse()?,
        amounts: Amounts(std::array::from_fn(|index| {
            text(&input["amounts"][index]).parse().unwrap()
        })),
        counter: get("counter").parse()?,
        serial: get("serial").parse()?,
        chain: get("chain").parse()?,
    })
}

fn fields_json(fields: &Fields) -> Value {
    json!({
        "algorithm": fields.algorithm.to_string(),
        "register_id": fields.register_id.as_str(),
        "receipt_id": fields.receipt_id.as_str(),
        "time": fields.time.to_string(),
        "amounts": fields.amounts.0.map(|cents| cents.to_string()),
        "counter": fields.counter.to_string(),
        "serial": fields.serial.as_str(),
        "chain": fields.chain.to_string(),
    })
}

fn certificates(input: &Value) -> (Option<Certificate>, Vec<Certificate>) {
    let read = |value: &Value| Certificate::from_der(&base64(value)).unwrap();
    let own = Some(&input["certificate"]).filter(|value| !value.is_null());
    (own.map(read), list(&input["issuers"]).iter().map(read).collect())
}

fn certificates_json(own: Option<&Certificate>, issuers: &[Certificate]) -> Value {
    let write = |certificate: &Certificate| BASE64.encode(certificate.der());
    json!({"certificate": own.map(write), "issuers": issuers.iter().map(write).collect::<Value>()})
}

fn export(input: &Value) -> Result<Export, Error> {
    let mut export = Export::default();
    for described in list(&input["groups"]) {
        let mut group = Group::default();
        (group.certificate, group.issuers) = certificates(described);
        group.receipts = list(&described["receipts"])
            .iter()
            .map(|jws| text(jws).parse())
            .collect::<Result<_, _>>()?;
        export.groups.push(group);
    }
    Ok(export)
}

// The struct is non-exhaustive unless a binding is built beside this test.
#[allow(clippy::field_reassign_with_default)]
fn container(input: &Value) -> Result<KeyContainer, Error> {
    let mut container = KeyContainer::default();
    container.aes_key = input["aes_key"].as_str().map(str::parse).transpose()?;
    for entry in list(&input["entries"]) {
        let key = match text(&entry["type"]) {
            "certificate" => {
                ContainerKey::Certificate(Certificate::from_der(&base64(&entry["der"]))?)
            }
            _ => ContainerKey::PublicKey(PublicKey::from_der(&base64(&entry["der"]))?),
        };
        container.entries.push((text(&entry["id"]).into(), key));
    }
    Ok(container)
}

fn container_json(container: &KeyContainer) -> Value {
    let entries = container.entries.iter().map(|(id, key)| {
        let (kind, der) = match key {
            ContainerKey::Certificate(certificate) => ("certificate", certificate.der()),
            ContainerKey::PublicKey(key) => ("public_key", key.der()),
            _ => panic!("an unknown kind of key"),
        };
        json!({"id": id, "type": kind, "der": BASE64.encode(der)})
    });
    let aes_key = container.aes_key.as_ref().map(|key| key.to_base64().to_string());
    json!({"aes_key": aes_key, "entries": entries.collect::<Value>()})
}

fn sign(card: Script, input: &Value) -> Outcome {
    let pin = text(&input["pin"]).to_owned();
    let pin = Box::new(move || Some(pin.clone().into()));
    let mut signer = CardSigner::new(card, pin, LastPin::default(), None);
    let signature = signer.sign(&text(&input["payload"]).parse()?)?;
    let certificate = signer.identity()?.certificate.map(|own| BASE64.encode(own.der()));
    Ok(json!({"certificate": certificate, "signature": HEXLOWER.encode(&signature)}))
}

/// The record of a single card, in memory.
#[derive(Default)]
struct LastPin(PinRecord);

impl PinGuard for LastPin {
    fn lock(&mut self, _device: &str) -> Result<PinRecord, SignerError> {
        Ok(self.0)
    }

    fn store(&mut self, _device: &str, record: PinRecord) -> Result<(), SignerError> {
        self.0 = record;
        Ok(())
    }

    fn unlock(&mut self, _device: &str) {}
}
