//! Comfort authentication by a key combination (SICCT 5.21, 5.22, 7.5).
//!
//! The standard names no parameters. Here the data identify a card, for which an administrator
//! enrols a combination. The client is told whether a later entry matches it.

use alloc::vec;
use alloc::vec::Vec;

use super::connection::Origin;
use super::dialog::{Goal, Secrets, require_keypad};
use super::dispatch::Handled;
use super::keypad::Digits;
use super::screen::Text;
use super::{Terminal, same_secret};
use crate::sicct::{Dialog, Outcome, Unit};

const MOST_CARDS: usize = 64;
const LONGEST_NUMBER: usize = 32;
/// Wrong entries in a row after which a combination is forgotten.
const TRIES: u8 = 3;

pub(super) struct Enrolled {
    card: Vec<u8>,
    combination: Digits,
    misses: u8,
}

impl Terminal {
    pub(super) fn comfort(
        &mut self,
        origin: Origin,
        unit: Unit,
        card: Vec<u8>,
        enrol: bool,
    ) -> Handled {
        if !(1..=LONGEST_NUMBER).contains(&card.len()) {
            return Err(Outcome::WrongLc);
        }
        require_keypad(unit)?;
        let known = self.enrolled.iter().any(|enrolled| enrolled.card == card);
        let (texts, goal) = match enrol {
            true if !known && self.enrolled.len() >= MOST_CARDS => {
                return Err(Outcome::MemoryFailure);
            }
            true => (vec![Text::EnterNewPin, Text::Repeat], Goal::Enrol(card)),
            false if known => (vec![Text::EnterPin], Goal::Recognise(card)),
            false => return Err(Outcome::MissingObject),
        };
        let questions = texts.into_iter().map(|text| (text, 4, 12)).collect();
        let secrets = Secrets { questions, answers: Vec::new(), dialog: Dialog::default(), goal };
        self.ask_secretly(origin, None, secrets, &[])
    }

    pub(super) fn enrol(&mut self, card: Vec<u8>, combination: &[u8]) -> Outcome {
        self.enrolled.retain(|enrolled| enrolled.card != card);
        self.enrolled.push(Enrolled { card, combination: combination.to_vec().into(), misses: 0 });
        Outcome::Done
    }

    pub(super) fn recognise(&mut self, card: &[u8], combination: &[u8]) -> Outcome {
        let Some(enrolled) = self.enrolled.iter_mut().find(|enrolled| enrolled.card == card) else {
            return Outcome::MissingObject;
        };
        if same_secret(&enrolled.combination, combination) {
            enrolled.misses = 0;
            return Outcome::Done;
        }
        enrolled.misses += 1;
        self.enrolled.retain(|enrolled| enrolled.misses < TRIES);
        Outcome::NotRecognised
    }
}
