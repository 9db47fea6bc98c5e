//! Which VAT rate an amount has.

use serde::{Deserialize, Serialize};

use super::calendar::Month;
use super::{Percent, Settings};
use crate::report::Phrase;
use crate::rksv::TaxRate;

/// The rates of the RKSV's fields, with "Besonders" as it was at first.
const AUSTRIAN: [u16; 5] = [2000, 1000, 1300, 0, 1900];
/// The month from which "Besonders" holds the reduced rate on staple food, and that rate.
const STAPLE_FOOD: ((i16, i8), u16) = ((2026, 7), 490);
const INSIKA_CLASSES: [(&str, Phrase); 6] = [
    ("standard", Phrase("Standard", "Standard")),
    ("reduced_1", Phrase("Reduced 1", "Ermäßigt 1")),
    ("reduced_2", Phrase("Reduced 2", "Ermäßigt 2")),
    ("exempt", Phrase("Exempt", "Steuerfrei")),
    ("special_1", Phrase("Special 1", "Spezial 1")),
    ("special_2", Phrase("Special 2", "Spezial 2")),
];

/// An amount field of the RKSV, or a VAT class of INSIKA with the rate that its bookings name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Field {
    pub index: u8,
    pub named_rate: Option<Percent>,
}

impl Field {
    pub(crate) fn rate(self, month: Month, settings: &Settings) -> Rate {
        let ((year, number), staple) = STAPLE_FOOD;
        let is_special = usize::from(self.index) == TaxRate::Special as usize;
        let percent = self.named_rate.or(settings.special_rate.filter(|_| is_special));
        let usual = match is_special && month >= Month::new(year, number) {
            true => staple,
            false => AUSTRIAN[usize::from(self.index) % AUSTRIAN.len()],
        };
        let (is_insika, percent) = (self.named_rate.is_some(), percent.unwrap_or(Percent(usual)));
        Rate { is_insika, index: self.index, percent }
    }
}

/// A field with the percentage that holds for it in some month.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rate {
    pub is_insika: bool,
    pub index: u8,
    pub percent: Percent,
}

impl Rate {
    /// The field's name for programs, and for people.
    pub(crate) fn name(self) -> (&'static str, Phrase) {
        let index = usize::from(self.index);
        match TaxRate::ALL.get(index).filter(|_| !self.is_insika) {
            Some(rate) => (rate.key(), rate.label()),
            None => INSIKA_CLASSES[index % INSIKA_CLASSES.len()],
        }
    }
}
