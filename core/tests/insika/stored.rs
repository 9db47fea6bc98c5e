//! The files of an emulated TIM and of a till's state.

use tillseal_core::insika::*;

use crate::rig::{Rig, Till, sale};

const CARD: &str = include_str!("../samples/emulated-tim-v1.json");
const STATE: &str = include_str!("../samples/insika-state-v1.json");

/// They were stored when the answer to a second booking of 2.50 had just been lost.
#[test]
fn version_1_of_both_opens_and_goes_on() {
    let card = Rig::of(EmulatedTim::from_json(CARD.as_bytes()).unwrap());
    let mut till =
        Till { client: Client::new(card), state: State::from_json(STATE.as_bytes()).unwrap() };
    assert_eq!(till.client.recover(&mut till.state).unwrap().unwrap().sequence(), 2);
    till.sign(&sale(100)).unwrap();
    let report = till.report();
    assert_eq!((report.sequence, report.classes[0].turnover), (2, 1190 + 250 + 100));
}

#[test]
fn a_state_is_written_as_it_was_read() {
    assert_eq!(State::from_json(STATE.as_bytes()).unwrap().to_json(), STATE);
}

#[test]
fn a_file_that_an_editor_saved_opens_and_a_damaged_one_is_refused_without_being_quoted() {
    let edited = format!("\u{feff}{}", CARD.replace(',', ",\r\n  "));
    assert_eq!(*EmulatedTim::from_json(edited.as_bytes()).unwrap().to_json(), CARD);
    let cases = [
        (STATE.to_owned(), "not an emulated TIM"),
        (CARD.replace("\"version\":1", "\"version\":2"), "version 2"),
        (CARD.to_owned() + &" ".repeat(8 << 20), "limit of 8388608 bytes"),
        (CARD[..CARD.len() / 2].into(), "line 1, column"),
        (CARD.replace("\"key\":\"", "\"key\":\"SECRET"), "column"),
        (CARD.replace("\"key\":\"", "\"key\":\"00"), "do not fit"),
        (CARD.replace("\"last_month\":\"2036", "\"last_month\":\"2020"), "do not fit"),
    ];
    for (text, words) in cases {
        let message = EmulatedTim::from_json(text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(words) && !message.contains("SECRET"), "{message}");
    }
}

#[test]
fn a_card_that_could_not_exist_is_not_made() {
    type Change = fn(&mut Personalisation);
    let cases: [(Change, _); 5] = [
        (|card| card.months = 122, "tim.personalisation"),
        (|card| card.life_cycle = LifeCycle::Deactivated, "tim.personalisation"),
        (|card| card.date = "9999-01-01".parse().unwrap(), "tim.personalisation"),
        (|card| card.tim.taxpayer = "DE 1".into(), "tim.taxpayer"),
        (|card| card.pin = tillseal_core::iso7816::Pin::new("1234").ok(), "tim.pin"),
    ];
    for (change, code) in cases {
        let mut card = Personalisation::new("2026-01-01".parse().unwrap());
        change(&mut card);
        assert_eq!(EmulatedTim::new(&card, &[0; 32]).unwrap_err().code(), code);
    }
}
