//! Receipts, key files, certificates and saved states: what is read can be used, and read again.

use data_encoding::BASE64;
use tillseal_core::crypto::{Certificate, PublicKey, SigningKey};
use tillseal_core::insika::{self, EmulatedTim};
use tillseal_core::report::{Language, Severity};
use tillseal_core::rksv::card::EmulatedCard;
use tillseal_core::rksv::register::{self, Device, Register, Request};
use tillseal_core::rksv::{self, AesKey, Amounts, AuditState, KeyContainer, Keys, Receipt};
use tillseal_testkit::Till;

use crate::seeds::{self, file};
use crate::{audits, cards};

pub(crate) fn receipt(input: &[u8]) {
    let _ = (rksv::read_codes(input), rksv::Handover::from_json(input));
    let _ = rksv::Fields::from_json("R1-AT1".parse().expect("an id"), input);
    let text = String::from_utf8_lossy(input);
    let _ = rksv::parse_euros(&text);
    let inspection = rksv::inspect(&text, Some(&AesKey::from_bytes(&[7; 32])), Language::German);
    let Ok(receipt) = text.parse::<Receipt>() else { return };
    let findings = inspection.expect("a receipt can be inspected").findings;
    assert!(findings.iter().all(|finding| finding.severity != Severity::Error), "{findings:?}");
    for form in [receipt.to_jws(), receipt.to_qr()] {
        assert_eq!(form.parse::<Receipt>().expect(&form), receipt);
    }
    receipt.to_ocr();
}

pub(crate) fn receipt_seeds() -> Vec<Vec<u8>> {
    let inputs = seeds::inputs(&["rksv/receipt", "rksv/receipt-json"]);
    let texts = inputs.iter().flat_map(|input| [&input["text"], &input["json"]]);
    let typed = b"?R1\xc3\x9fAT1?K?1?2024\xc3\x9f05\xc3\x9f14T09\xc3\x9600\xc3\x9600?".to_vec();
    texts.filter_map(seeds::text).chain([typed, "€ 1.234,50".into()]).collect()
}

pub(crate) fn keys(input: &[u8]) {
    if let Ok(container) = KeyContainer::from_json(input) {
        let written = container.to_json();
        assert_eq!(
            KeyContainer::from_json(written.as_bytes()).expect("it is whole").to_json(),
            written
        );
    }
    let _ = SigningKey::from_file(input);
    let mut keys = Keys::new();
    if keys.set_aes_key_file(input).is_ok() | keys.add_container(input).is_ok() {
        audits::with_keys(&keys, None);
    }
}

pub(crate) fn key_seeds() -> Vec<Vec<u8>> {
    let pem = SigningKey::from_bytes(&[7; 32]).expect("a key").to_pem();
    let own = [Till::default().keys(), pem.to_string(), BASE64.encode(&[7; 32]), "07".repeat(32)];
    let inputs = seeds::inputs(&["rksv/documents"]);
    let containers = inputs.iter().filter_map(|input| seeds::text(&input["json"]));
    containers.chain(own.map(Into::into)).collect()
}

pub(crate) fn certificate(input: &[u8]) {
    let _ = PublicKey::from_der(input);
    for one in Certificate::from_file(input).unwrap_or_default() {
        let _ = (one.serial(), one.subject(), one.common_name(), one.issuer(), one.public_key());
        let again = Certificate::from_file(one.to_pem().as_bytes()).expect("its own PEM");
        assert_eq!(again[0].der(), one.der());
    }
    let mut keys = Keys::new();
    if keys.add_certificates(input).is_ok() {
        audits::with_keys(&keys, None);
    }
}

pub(crate) fn certificates() -> Vec<Vec<u8>> {
    let inputs = seeds::inputs(&["rksv/audit-issuers", "insika/audit", "insika/records"]);
    let texts = inputs.iter().flat_map(|input| {
        seeds::list(&input["certificates"]).iter().chain([&input["certificate"]])
    });
    let mut all: Vec<_> =
        texts.filter_map(|text| BASE64.decode(&seeds::text(text)?).ok()).collect();
    let own = Certificate::from_der(&Till::default().device.certificate()).expect("a certificate");
    all.extend([own.der().into(), own.to_pem().into()]);
    all.sort();
    all.dedup();
    all
}

/// A state that opens must not make the next step panic.
pub(crate) fn states(input: &[u8]) {
    if let Ok(state) = AuditState::from_json(input) {
        AuditState::from_json(state.to_json().as_bytes()).expect("it opens again");
        audits::with_keys(&audits::RKSV.keys, Some(state));
    }
    if let Ok(state) = register::State::from_json(input) {
        sell(state);
    }
    if let Ok(mut state) = insika::State::from_json(input) {
        let mut client = insika::Client::new(audits::tim());
        let _ = client.recover(&mut state);
        let _ = state.prepare(&insika::Order::Report, "2026-12-25T09:30".parse().expect("a time"));
        let _ = client.sign(&mut state);
    }
    if let Ok(card) = EmulatedTim::from_json(input) {
        let mut client = insika::Client::new(card);
        let _ = client.survey();
        for order in audits::orders().into_iter().take(3) {
            let Ok(mut state) = client.connect() else { return };
            let _ = state.prepare(&order, "2026-12-25T09:30".parse().expect("a time"));
            let _ = client.sign(&mut state);
        }
    }
    if let Ok(mut card) = EmulatedCard::from_json(input) {
        cards::talk(&mut card, b"\0\x20\0\x81\x08\x26\x12\x34\x56\xff\xff\xff\xff");
    }
}

fn sell(state: register::State) {
    let key = SigningKey::from_bytes(&[2; 32]).expect("a key");
    let device = Device::closed("U:ATU12345678-K1".parse().expect("an id"), key.public_key());
    let devices = vec![device.expect("a device")];
    let Ok(register) = Register::new(state, AesKey::from_bytes(&[1; 32]), devices) else { return };
    let sale = Request::sale(Amounts([1250, 0, 0, 0, 0]));
    let sign = |_: &Device, payload: &rksv::Payload| Ok(key.sign(&payload.digest()));
    if let Ok(booking) = register.book(&sale, 1_767_225_600, |_| false, sign) {
        register::State::from_json(booking.state.to_json().as_bytes()).expect("it opens again");
    }
}

pub(crate) fn state_seeds() -> Vec<Vec<u8>> {
    let names = ["audit-state", "emulated-tim", "insika-state", "register-state"];
    let mut all = names.map(|name| file(&format!("core/tests/samples/{name}-v1.json"))).to_vec();
    let tim = insika::Client::new(audits::tim()).connect().expect("a state");
    all.extend([tim.to_json(), cards::SIGNATURE_CARDS[0].clone()].map(Into::into));
    all
}
