//! Comfort authentication by a key combination (SICCT 5.21, 5.22, 7.5).
//!
//! The standard names no parameters. Here the data identify a card, for which an administrator
//! enrols a combination. The client is told whether a later entry matches it.

use alloc::vec::Vec;

use subtle::ConstantTimeEq;

use super::keypad::Digits;
use crate::sicct::Outcome;

const MOST_CARDS: usize = 64;
/// Wrong entries in a row after which a combination is forgotten.
const TRIES: u8 = 3;

struct Enrolled {
    card: Vec<u8>,
    combination: Digits,
    misses: u8,
}

#[derive(Default)]
pub(super) struct Combinations(Vec<Enrolled>);

impl Combinations {
    pub(super) fn knows(&self, card: &[u8]) -> bool {
        self.0.iter().any(|enrolled| enrolled.card == card)
    }

    pub(super) fn has_room_for(&self, card: &[u8]) -> bool {
        self.knows(card) || self.0.len() < MOST_CARDS
    }

    pub(super) fn enrol(&mut self, card: &[u8], combination: &[u8]) -> Outcome {
        self.0.retain(|enrolled| enrolled.card != card);
        let (card, combination) = (card.into(), combination.to_vec().into());
        self.0.push(Enrolled { card, combination, misses: 0 });
        Outcome::Done
    }

    pub(super) fn recognise(&mut self, card: &[u8], combination: &[u8]) -> Outcome {
        let Some(enrolled) = self.0.iter_mut().find(|enrolled| enrolled.card == card) else {
            return Outcome::MissingObject;
        };
        if enrolled.combination.ct_eq(combination).into() {
            enrolled.misses = 0;
            return Outcome::Done;
        }
        enrolled.misses += 1;
        self.0.retain(|enrolled| enrolled.misses < TRIES);
        Outcome::NotRecognised
    }
}
