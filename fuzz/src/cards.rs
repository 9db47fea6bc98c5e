//! The emulated cards: each answers any command, and can be saved and opened afterwards.

use std::sync::LazyLock;

use tillseal_core::crypto::SigningKey;
use tillseal_core::insika::{EmulatedTim, LifeCycle, Mode, Personalisation};
use tillseal_core::iso7816::{Card, Pin};
use tillseal_core::rksv::card::{CardKind, EmulatedCard};

use crate::seeds::{self, join, split};

/// Signing is slow, and a longer series finds little more.
const MOST_COMMANDS: usize = 12;

/// An empty command resets the card.
pub(crate) fn talk(card: &mut dyn Card, input: &[u8]) {
    card.begin().expect("it is there");
    for command in split(input).take(MOST_COMMANDS) {
        if command.is_empty() {
            card.end();
            card.begin().expect("it is there");
        }
        assert!(card.transmit(command).expect("it answers").len() >= 2);
    }
}

/// The first byte chooses the card.
pub(crate) fn tim(input: &[u8]) {
    static CARDS: LazyLock<[String; 4]> = LazyLock::new(|| {
        std::array::from_fn(|index| {
            let mut setup = Personalisation::new("2026-01-05".parse().expect("a date"));
            setup.mode = [Mode::P192, Mode::P256][index % 2];
            setup.life_cycle = [LifeCycle::Activated, setup.life_cycle][index / 2];
            EmulatedTim::new(&setup, &[7; 32]).expect("a card").to_json().to_string()
        })
    });
    let Some((which, commands)) = input.split_first() else { return };
    let stored = CARDS[usize::from(which % 4)].as_bytes();
    let mut card = EmulatedTim::from_json(stored).expect("a new card opens");
    talk(&mut card, commands);
    let saved = card.to_json();
    assert_eq!(EmulatedTim::from_json(saved.as_bytes()).expect("it opens").to_json(), saved);
}

pub(crate) fn tim_seeds() -> Vec<Vec<u8>> {
    let seed = |input: serde_json::Value| {
        let card = &input["card"];
        let which =
            u8::from(card["mode"] == "p256") + 2 * u8::from(card["life_cycle"] != "activated");
        [vec![which], join(seeds::list(&input["commands"]).iter().filter_map(seeds::hex))].concat()
    };
    seeds::inputs(&["insika/emulator"]).into_iter().map(seed).collect()
}

pub(crate) static SIGNATURE_CARDS: LazyLock<[String; 3]> = LazyLock::new(|| {
    [CardKind::Acos04, CardKind::CardOs53, CardKind::AcosId].map(|kind| {
        let (pin, key) = (Pin::new("123456"), SigningKey::from_bytes(&[7; 32]));
        let card = EmulatedCard::new(kind, &pin.expect("a PIN"), key.expect("a key"), 0);
        card.expect("a card").to_json().to_string()
    })
});

/// The first byte chooses the card.
pub(crate) fn signature_card(input: &[u8]) {
    let Some((which, commands)) = input.split_first() else { return };
    let stored = SIGNATURE_CARDS[usize::from(which % 3)].as_bytes();
    let mut card = EmulatedCard::from_json(stored).expect("a new card opens");
    talk(&mut card, commands);
    let opened = EmulatedCard::from_json(card.to_json().as_bytes()).expect("it opens");
    assert_eq!(opened.tries_left(), card.tries_left());
}

pub(crate) fn card_seeds() -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for input in seeds::inputs(&["rksv/card"]) {
        let commands = |name| seeds::list(&input["script"][name]).iter();
        let series = [commands("answers").take(6), commands("steps").take(6)].into_iter().flatten();
        let series = join(series.filter_map(|step| seeds::hex(&step["command"])));
        all.extend((0..3).map(|which| [&[which], &series[..]].concat()));
    }
    all
}
