//! What FinanzOnline and the signing services send, and what the emulated FinanzOnline is sent. All of
//! it is read from memory.

use std::io::BufReader;
use std::sync::LazyLock;

use data_encoding::BASE64;
use tillseal_core::crypto::SigningKey;
use tillseal_core::report::Language;
use tillseal_core::rksv::AesKey;
use tillseal_core::rksv::finanzonline::{
    Account, Delivery, Emulator, Mode, Reporter, Request, Session,
};
use tillseal_core::rksv::register::{self, Device, Register, State};
use tillseal_host::fuzzing;
use tillseal_testkit::Till;

use crate::group::Reader;
use crate::seeds::{self, join, split};
use crate::wording::{self, SECRET};

pub(crate) const READERS: &[Reader] = &[
    Reader(b'a', answers, answer_seeds),
    Reader(b'e', requests, request_seeds),
    Reader(b'h', http, http_seeds),
    Reader(b's', signing_service, signing_seeds),
];

const NOW: i64 = 1_767_225_600;
const PASSWORD: &str = "s3cret&word";

/// A new register, which has three duties.
static STATE: LazyLock<State> = LazyLock::new(|| {
    let key = SigningKey::from_bytes(&[2; 32]).expect("a key");
    let device = Device::closed("U:ATU12345678-K1".parse().expect("an id"), key.public_key());
    let state = State::new("KASSE-1".parse().expect("an id"), &aes_key(), 8).expect("a state");
    let register = Register::new(state, aes_key(), vec![device.expect("a device")]);
    let (register, start) = (register.expect("a register"), register::Request::start());
    let booking = register.book(&start, NOW, |_| false, |_, it| Ok(key.sign(&it.digest())));
    booking.expect("a start receipt").state
});

fn aes_key() -> AesKey {
    SECRET.parse().expect("a key")
}

/// Reports the register's duties. The run ends whatever it is told, and the state can be stored.
fn report(mut post: impl FnMut(&Request) -> Delivery) {
    let account = Account::new("123456789", "webuser", PASSWORD, "ATU87654321");
    let mut session = Session::new(account.expect("an account"), Mode::Production);
    let (mut reporter, mut state) = (Reporter::new(Some(aes_key())), STATE.clone());
    let mut posted = 0;
    while let Some(request) = reporter.step(&mut session, &mut state, NOW) {
        reporter.receive(&mut session, post(&request));
        posted += 1;
        assert!(posted < 100, "it does not end");
    }
    State::from_json(state.to_json().as_bytes()).expect("it opens again");
    let outcome = reporter.finish();
    assert!(!outcome.is_complete() || state.due(NOW).is_empty());
    for message in outcome.items.iter().map(|item| item.message(Language::German)) {
        wording::check_text(&message);
    }
    if let (Some(refusal), 1) = (session.stopped(), posted) {
        assert!(!refusal.problem().text(Language::English).contains(PASSWORD), "{refusal:?}");
    }
}

/// Each message answers one request. Where it is empty or absent, the emulator does.
fn answers(input: &[u8]) {
    let (mut messages, mut emulator) = (split(input), Emulator::new());
    report(|request| {
        let own = emulator.answer(request.path(), request.body().as_bytes(), NOW);
        match messages.next() {
            None | Some(b"") => own,
            Some(b"?") => Delivery::Lost("it is lost".into()),
            Some(body) => Delivery::Answered(200, body.into()),
        }
    });
}

/// The requests and the answers of a run in which all goes well.
fn dialogue() -> (Vec<Vec<u8>>, Vec<Vec<u8>>) {
    let (mut pairs, mut emulator) = (Vec::new(), Emulator::new());
    report(|request| {
        let delivery = emulator.answer(request.path(), request.body().as_bytes(), NOW);
        if let Delivery::Answered(_, body) = &delivery {
            pairs.push((request.body().into(), body.clone()));
        }
        delivery
    });
    pairs.into_iter().unzip()
}

fn answer_seeds() -> Vec<Vec<u8>> {
    let after =
        |count: usize, answer: Vec<u8>| join([vec![Vec::new(); count], vec![answer]].concat());
    let result = |code: &str, more: &str| {
        let message = format!("<rkdbMessage><rc>{code}</rc><msg>{}</msg></rkdbMessage>", *SECRET);
        format!("<rkdbResponse><result>{message}{more}</result></rkdbResponse>").into_bytes()
    };
    let status = "<abfrage_ergebnis><status>AUSFALL</status><ts_status>2026-01-01T00:00:00\
        </ts_status><ts_registrierung>2025-01-01T00:00:00Z</ts_registrierung></abfrage_ergebnis>";
    let mut all: Vec<_> = (0..).zip(dialogue().1).map(|(at, body)| after(at, body)).collect();
    all.extend(seeds::texts(&[
        "<loginResponse><rc>-4</rc><msg>s3cret&amp;word</msg></loginResponse>",
        "<s:Fault><faultcode>s:Client</faultcode><a><![CDATA[s3cret&word]]></a></s:Fault>",
    ]));
    for (at, code) in [(1, "-1"), (1, "B10"), (2, "B1"), (3, "43"), (4, "B33")] {
        all.push(after(at, join([result(code, ""), b"?".into(), result("0", status)])));
    }
    all
}

/// The first message may be the emulator's file. The others are requests after a login.
fn requests(input: &[u8]) {
    static LOGIN: LazyLock<Vec<u8>> = LazyLock::new(|| dialogue().0.remove(0));
    let mut emulator = split(input).next().and_then(Emulator::from_json).unwrap_or_default();
    emulator.answer("/fonws/ws/session", &LOGIN, NOW);
    for body in split(input).take(8) {
        for path in ["/fonws/ws/session", "/fonws/ws/rkdb"] {
            emulator.answer(path, body, NOW);
        }
    }
    let saved = emulator.to_json();
    assert_eq!(Emulator::from_json(saved.as_bytes()).expect("it opens").to_json(), saved);
}

fn request_seeds() -> Vec<Vec<u8>> {
    let requests = dialogue().0;
    let stored = seeds::file("core/tests/samples/emulated-finanzonline-v1.json");
    vec![join([&[stored], &requests[1..]].concat()), join(requests)]
}

/// Splitting changes nothing.
fn http(input: &[u8]) {
    let [whole, cut] = [8192, 1].map(|room| {
        let stream = || BufReader::with_capacity(room, input);
        (fuzzing::http_answer(&mut stream()), fuzzing::http_request(&mut stream()))
    });
    assert_eq!(whole, cut);
}

fn http_seeds() -> Vec<Vec<u8>> {
    seeds::texts(&[
        "HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nhello",
        "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2;a=b\r\nhe\r\n0\r\nX: y\r\n\r\n",
        "HTTP/1.0 401 No\r\nConnection: close\r\n\r\nhello",
        "POST /fonws/ws/rkdb HTTP/1.1\r\nContent-Length: 4\r\n\r\n<a/>",
    ])
}

/// Two bytes of status, and the body. A service may echo a secret, so no refusal repeats any of it.
fn signing_service(input: &[u8]) {
    let Some((status, body)) = input.split_first_chunk() else { return };
    for refusal in fuzzing::service_answer(u16::from_be_bytes(*status), body) {
        wording::check_secretless(&refusal.problem());
    }
}

fn signing_seeds() -> Vec<Vec<u8>> {
    let certificate = BASE64.encode(&Till::default().device.certificate());
    let json = serde_json::json!({"Signaturzertifikat": certificate, "signature": *SECRET});
    [json.to_string(), BASE64.encode(&[0xfb; 64])]
        .map(|it| [b"\0\xc8", it.as_bytes()].concat())
        .into()
}
