//! What people type, and what a program passes as an argument. What is read is written in a form that
//! reads the same. A SPEC is only read and rewritten, and never opened.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use tillseal_core::report::Language;
use tillseal_core::review::{Day, Percent};
use tillseal_core::rksv::finanzonline::Account;
use tillseal_core::rksv::{self, AesKey, parse_euros};
use tillseal_core::{Error, insika, iso7816, sicct};
use tillseal_host::journal::Days;
use tillseal_host::sicct::Address;
use tillseal_host::{card, signer};

use crate::group::Reader;
use crate::wording::{self, SECRET};
use crate::{command, seeds, trees};

pub(crate) const READERS: &[Reader] = &[
    Reader(b'v', value, value_seeds),
    Reader(b's', spec, spec_seeds),
    Reader(b't', trees::tree, trees::seeds),
    Reader(b'd', command::dump, command::dump_seeds),
    Reader(b'h', command::hexadecimal, command::hexadecimal_seeds),
    Reader(b'i', command::items, command::item_seeds),
];

fn round_trip<T: FromStr<Err = Error> + Display + PartialEq + Debug>(text: &str) {
    match text.parse::<T>() {
        Ok(value) => assert_eq!(value.to_string().parse(), Ok(value)),
        Err(error) => wording::check_text(&error.message(Language::English)),
    }
}

fn value(input: &[u8]) {
    let text = &*String::from_utf8_lossy(input);
    let readers = [
        round_trip::<Day>,
        round_trip::<Percent>,
        round_trip::<insika::Date>,
        round_trip::<insika::Moment>,
        round_trip::<insika::Month>,
        round_trip::<rksv::AlgorithmId>,
        round_trip::<rksv::ChainValue>,
        round_trip::<rksv::Counter>,
        round_trip::<rksv::LocalTime>,
        round_trip::<rksv::ReceiptId>,
        round_trip::<rksv::RegisterId>,
        round_trip::<rksv::Serial>,
    ];
    readers.iter().for_each(|read| read(text));
    if let Ok(cents) = parse_euros(text) {
        let (sign, size) = (if cents < 0 { "-" } else { "" }, cents.unsigned_abs());
        assert_eq!(parse_euros(&format!("{sign}{},{:02}", size / 100, size % 100)), Ok(cents));
    }
    if let Ok(days) = text.parse::<Days>() {
        assert!(days.from.is_some() && days.from <= days.until);
    }
    match text.parse::<AesKey>() {
        Ok(key) => assert!(
            key.to_base64().parse::<AesKey>().is_ok_and(|it| it.checksum() == key.checksum())
        ),
        Err(error) => wording::check_secretless(&error.problem()),
    }
    let _ = (iso7816::Pin::new(text), sicct::Key::from_words(text), Language::from_locale(text));
    let _ = (Account::new(text, text, text, text), insika::replace_characters(text));
}

fn value_seeds() -> Vec<Vec<u8>> {
    let texts = "€ -1.234,50|12,-|4,9 %|31.12.2024|2024-02|2024|2024-02-29|2024-03-31T02:30:00|\
        2026-12-25 09:30|R1-AT100|U:ATU12345678-K1|5ae957ba|U1RP|AAAAAAAAAAA=|1234 ok cancel|de_AT";
    seeds::texts(&Vec::from_iter(texts.split('|').chain([&**SECRET])))
}

/// A SPEC that was stored reads the same from any folder.
fn spec(input: &[u8]) {
    let text = &*String::from_utf8_lossy(input);
    for absolute in [signer::absolute_spec, card::absolute_spec] {
        match absolute(text) {
            Ok(stored) => assert_eq!(absolute(&stored).ok().as_ref(), Some(&stored), "{text:?}"),
            Err(error) => wording::check_secretless(&error.problem()),
        }
    }
    if let Ok(address) = text.parse::<Address>() {
        assert_eq!(address.to_string().parse(), Ok(address));
    }
}

fn spec_seeds() -> Vec<Vec<u8>> {
    seeds::texts(&[
        "keys/till.pem",
        "emulated:card.json",
        "tim:a/../tim.json",
        "pcsc:Reader 00",
        "pkcs11:token=A b;object=%C3%A4;type=private?module-path=lib/a.so",
        "asign:https://anna@a.test@b.test:8443/v2/?ca=ca.pem",
        "primesign:http://[::1]/rs",
        "sicct://admin@a.test:4742/2?ca=a.pem&client-cert=b.pem&client-key=c.pem",
        "127.0.0.1/1?plain=yes",
        &format!("sicct://[::1]/1?fingerprint=sha256:{}", "aB".repeat(32)),
        &format!("asign:https://anna:{}@a.test/?pin=1", *SECRET),
    ])
}
