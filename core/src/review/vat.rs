//! Which VAT rate an amount has, and the VAT in it.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::calendar::{Day, Month};
use super::{Figures, Settings, messages as says, series};
use crate::Error;
use crate::insika::rounded;
use crate::report::{Language, Phrase};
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

/// A VAT rate. It reads `19`, `4.9` and `4,9 %`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Percent(pub(super) u16);

impl Percent {
    /// In hundredths of a percent.
    pub fn hundredths(self) -> u16 {
        self.0
    }

    /// The VAT in a gross amount. Half a cent is rounded away from zero.
    pub(super) fn vat_in(self, gross: i128) -> i128 {
        rounded(gross * i128::from(self.0), 10_000 + i128::from(self.0))
    }

    pub(super) fn words(self, language: Language) -> String {
        format!("{self}\u{a0}%").replace('.', language.pick(".", ","))
    }
}

impl fmt::Display for Percent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{}.{:02}", self.0 / 100, self.0 % 100);
        f.write_str(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl FromStr for Percent {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let hundredths = crate::rksv::parse_euros(text.trim().trim_end_matches('%')).ok();
        // 0.19 is more likely meant as 19 % than as a fifth of a percent.
        let rate = hundredths.filter(|rate| *rate == 0 || (100..10_000).contains(rate));
        rate.map(|rate| Self(rate as u16))
            .ok_or_else(|| says::PERCENT.issue().quote("found", text).into())
    }
}

/// An amount field of the RKSV, or a VAT class of INSIKA with the rate that its bookings name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Field {
    pub index: u8,
    pub named_rate: Option<Percent>,
}

impl Field {
    pub(super) fn rate(self, month: Month, settings: &Settings) -> Rate {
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
pub(super) struct Rate {
    pub is_insika: bool,
    pub index: u8,
    pub percent: Percent,
}

impl Rate {
    /// The field's name for programs, and for people.
    pub(super) fn name(self) -> (&'static str, Phrase) {
        let index = usize::from(self.index);
        match TaxRate::ALL.get(index).filter(|_| !self.is_insika) {
            Some(rate) => (rate.key(), rate.label()),
            None => INSIKA_CLASSES[index % INSIKA_CLASSES.len()],
        }
    }
}

/// The gross turnover within the period of `settings`.
pub(super) fn gross(figures: &Figures, settings: &Settings) -> BTreeMap<(Month, Rate), i128> {
    let mut sums = BTreeMap::new();
    for (field, days) in &figures.fields {
        let days = days.unpack();
        let days = series::within(&days, &settings.hours());
        for (month, tally) in series::grouped(days, |hour| Day::of_hour(hour).month()) {
            *sums.entry((month, field.rate(month, settings))).or_default() += tally.cents;
        }
    }
    sums
}
