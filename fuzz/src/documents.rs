//! Receipts, key files, certificates and saved states: what is read can be used, and read again.

use data_encoding::BASE64;
use tillseal_core::crypto::{Certificate, PublicKey, SigningKey};
use tillseal_core::insika::{self, EmulatedTim};
use tillseal_core::report::{Language, Severity};
use tillseal_core::rksv::card::EmulatedCard;
use tillseal_core::rksv::register::{self, Device, Register, Request};
use tillseal_core::rksv::{
    self, AesKey, Amounts, AuditState, Handover, KeyContainer, Keys, Receipt,
};
use tillseal_testkit::Till;

use crate::seeds::{self, file};
use crate::{audits, cards, wording};

pub(crate) fn receipt(input: &[u8]) {
    let _ = rksv::read_codes(input);
    if let Ok(handover) = Handover::from_json(input) {
        assert_eq!(Handover::from_json(handover.to_json().as_bytes()), Ok(handover));
    }
    let fields = |json: &[u8]| rksv::Fields::from_json("R1-AT1".parse().expect("an id"), json);
    if let Ok(read) = fields(input) {
        assert_eq!(fields(read.to_json().as_bytes()), Ok(read));
    }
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
    let inputs = seeds::inputs(&["rksv/receipt", "rksv/receipt-json", "rksv/documents"]);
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
    if let Ok(Some(public)) = keys.add(input).map(|found| found.public_part) {
        let again = Keys::new().add(public.as_bytes()).expect("its public part");
        assert_eq!((again.aes_key_checksums.len(), again.public_part), (0, Some(public)));
    }
    let refusals = [Keys::set_aes_key_file, Keys::add_container, Keys::add_revocation_list]
        .map(|add| add(&mut keys, input).err());
    refusals.iter().flatten().for_each(|error| wording::check_secretless(&error.problem()));
    if refusals.iter().any(Option::is_none) {
        audits::with_keys(&keys, None);
    }
}

/// It names the test register's certificate, whose key is compromised.
fn revocation_list() -> Vec<u8> {
    let der = |tag: u8, parts: &[&[u8]]| {
        let content = parts.concat();
        let length = u8::try_from(content.len()).expect("a short list");
        [&[tag], &[0x81, length][usize::from(length < 0x80)..], &content[..]].concat()
    };
    let algorithm = b"\x30\x0a\x06\x08\x2a\x86\x48\xce\x3d\x04\x03\x02";
    let issuer = b"\x30\x14\x31\x12\x30\x10\x06\x03\x55\x04\x03\x0c\x09TEST till";
    let (time, reason) = (b"\x17\x0d240101120000Z", b"\x06\x03\x55\x1d\x15\x04\x03\x0a\x01\x01");
    let extensions = der(0x30, &[&der(0x30, &[reason])]);
    let entry = der(0x30, &[b"\x02\x04\x5a\xe9\x57\xba", time, &extensions]);
    let body = der(0x30, &[b"\x02\x01\x01", algorithm, issuer, time, &der(0x30, &[&entry])]);
    let signature = tillseal_testkit::Device::in_der(&Till::default().device.sign(&body));
    der(0x30, &[&body, algorithm, &der(0x03, &[b"\0", &signature])])
}

pub(crate) fn key_seeds() -> Vec<Vec<u8>> {
    let pem = SigningKey::from_bytes(&[7; 32]).expect("a key").to_pem();
    let own = [Till::default().keys(), pem.to_string(), BASE64.encode(&[7; 32]), "07".repeat(32)];
    let inputs = seeds::inputs(&["rksv/documents"]);
    let containers = inputs.iter().filter_map(|input| seeds::text(&input["json"]));
    let (list, certificate) = (revocation_list(), Till::default().device.certificate());
    let [list_text, certificate] = [&list, &certificate].map(|der| BASE64.encode(der));
    let pasted = [
        format!("-----BEGIN X509 CRL-----\n{list_text}\n-----END X509 CRL-----\n"),
        format!("Zertifikat: \"{}\";\n", certificate.replace('/', "\\/").replace('+', "%2B")),
        format!("Kasse;AES-Schlüssel\nKASSE-1;{}\n", *wording::SECRET),
    ];
    containers.chain(own.map(Into::into)).chain(pasted.map(Into::into)).chain([list]).collect()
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
    let newer = ["audit-state-v2", "register-state-v2", "register-state-v2-duties"];
    all.extend(newer.map(|name| file(&format!("core/tests/samples/{name}.json"))));
    let tim = insika::Client::new(audits::tim()).connect().expect("a state");
    all.extend([tim.to_json(), cards::SIGNATURE_CARDS[0].clone()].map(Into::into));
    all
}
