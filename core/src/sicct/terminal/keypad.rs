//! Keys, and what is entered on the keypad (SICCT 5.7, 5.17.1).

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;
use core::time::Duration;
use core::{fmt, mem};

use subtle::ConstantTimeEq;
use zeroize::Zeroizing;

use super::screen::Text;
use crate::sicct::command::Place;
use crate::sicct::{Dialog, Echo, KeyCode, PairingSecret, PinTemplate};

/// The longest entry of variable length.
const MOST_KEYS: usize = 256;

/// A key of the keypad. `Debug` hides the digit.
#[derive(Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Key {
    /// 0 to 9.
    Digit(u8),
    /// Ends the entry.
    Confirm,
    /// Aborts the command.
    Cancel,
    /// Takes back the last digit.
    Correct,
    /// Takes back all digits.
    Clear,
}

impl Key {
    /// Reads digits and the words `ok`, `cancel` and `back`, as in `1234 ok`. None for anything else.
    #[doc(hidden)]
    pub fn from_words(line: &str) -> Option<Vec<Self>> {
        let named = [("ok", Self::Confirm), ("cancel", Self::Cancel), ("back", Self::Correct)];
        let mut keys = Vec::new();
        for word in line.split_whitespace() {
            match named.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(word)) {
                Some((_, key)) => keys.push(key),
                None if word.bytes().all(|byte| byte.is_ascii_digit()) => {
                    keys.extend(word.bytes().map(|digit| Self::Digit(digit - b'0')));
                }
                None => return None,
            }
        }
        Some(keys)
    }

    pub(super) fn code(self) -> KeyCode {
        match self {
            Self::Digit(_) => KeyCode::Digit,
            Self::Confirm => KeyCode::Confirm,
            Self::Cancel => KeyCode::Cancel,
            Self::Correct => KeyCode::Correction,
            Self::Clear => KeyCode::Cleared,
        }
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.code().fmt(f)
    }
}

pub(super) type Digits = Zeroizing<Vec<u8>>;

pub(super) struct Entry {
    /// In ASCII.
    digits: Digits,
    /// Further digits are ignored.
    most: usize,
    /// Whether reaching `most` ends the entry.
    ends_itself: bool,
    echo: Echo,
    /// For the first key, and for each further one.
    waits: (Duration, Duration),
    has_begun: bool,
    reminded: bool,
}

impl Entry {
    /// Of exactly `length` digits, or else of any number.
    pub(super) fn new(length: Option<usize>, echo: Echo, dialog: &Dialog) -> Self {
        let most = length.unwrap_or(MOST_KEYS);
        Self {
            digits: Vec::with_capacity(most).into(),
            most,
            ends_itself: length.is_some_and(|length| length > 0) && !dialog.confirm,
            echo,
            waits: dialog.entry_waits(),
            has_begun: false,
            reminded: false,
        }
    }

    /// The digits, if the key completes the entry.
    pub(super) fn press(&mut self, key: Key) -> Option<Digits> {
        self.has_begun = true;
        match key {
            Key::Digit(digit) if self.digits.len() < self.most => self.digits.push(b'0' + digit),
            Key::Correct => drop(self.digits.pop()),
            Key::Clear => self.digits.clear(),
            _ => {}
        }
        let complete = key == Key::Confirm || self.ends_itself && self.digits.len() == self.most;
        complete.then(|| mem::take(&mut self.digits))
    }

    /// How long to wait for the next key.
    pub(super) fn wait(&self) -> Duration {
        if self.has_begun { self.waits.1 } else { self.waits.0 }
    }

    /// Who has typed something but not confirmed it is reminded once.
    pub(super) fn takes_reminder(&mut self) -> bool {
        !self.ends_itself && !self.digits.is_empty() && !mem::replace(&mut self.reminded, true)
    }

    pub(super) fn line(&self, prompt: &str) -> String {
        let echo = self.digits.iter().filter_map(|digit| match self.echo {
            Echo::Nothing => None,
            Echo::Characters => Some(char::from(*digit)),
            Echo::Asterisks => Some('*'),
        });
        if self.most == 0 { String::new() } else { prompt.chars().chain(echo).collect() }
    }
}

/// What an entry is for.
pub(super) enum Purpose {
    Input,
    Pairing(PairingSecret),
    Secrets(Box<Secrets>),
}

impl Purpose {
    pub(super) fn is_secure(&self) -> bool {
        matches!(self, Self::Secrets(_))
    }
}

/// What is shown for an entry, and how many digits it may have.
pub(super) type Question = (Text, RangeInclusive<usize>);

pub(super) enum Goal {
    Card(PinTemplate, Vec<Place>),
    Enrol(Vec<u8>),
    Recognise(Vec<u8>),
}

/// A row of entries that stay inside the terminal.
pub(super) struct Secrets {
    questions: Vec<Question>,
    answers: Vec<Digits>,
    dialog: Dialog,
    goal: Goal,
}

impl Secrets {
    pub(super) fn new(questions: Vec<Question>, dialog: Dialog, goal: Goal) -> Self {
        Self { questions, answers: Vec::new(), dialog, goal }
    }

    pub(super) fn dialog(&self) -> &Dialog {
        &self.dialog
    }

    pub(super) fn goal(&self) -> &Goal {
        &self.goal
    }

    /// None once all questions are answered.
    pub(super) fn next_entry(&self) -> Option<(Text, Entry)> {
        let (text, digits) = self.questions.get(self.answers.len())?;
        let length = (digits.start() == digits.end()).then_some(*digits.end());
        Some((*text, Entry::new(length, Echo::Asterisks, &self.dialog)))
    }

    /// False for a PIN that cannot be right, which must not cost the card a try.
    pub(super) fn take(&mut self, digits: Digits) -> bool {
        let question = self.questions.get(self.answers.len());
        let fits = question.is_some_and(|(_, lengths)| lengths.contains(&digits.len()));
        self.answers.extend(fits.then_some(digits));
        fits
    }

    /// None if a repeated entry differs from the one before.
    pub(super) fn answers(&self) -> Option<Vec<&[u8]>> {
        match (self.questions.last(), &self.answers[..]) {
            (Some((Text::Repeat, _)), [.., new, again]) if new.ct_ne(again).into() => None,
            (_, answers) => Some(answers.iter().map(|digits| &digits[..]).collect()),
        }
    }
}
