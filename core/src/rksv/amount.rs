//! A receipt's five amounts (RKSV Anlage Z 4).

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use super::ids::trim_field;
use super::messages::format::{AMOUNT, AMOUNT_TOO_LARGE};
use super::messages::register::EUROS;
use crate::Error;
use crate::report::Phrase;
use crate::report::wording::is_hidden;

/// One of the five amount fields. The annex fixes their number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TaxRate {
    /// Betrag-Satz-Normal, 20 %.
    Normal,
    /// Betrag-Satz-Ermaessigt-1, 10 %.
    Reduced1,
    /// Betrag-Satz-Ermaessigt-2, 13 %.
    Reduced2,
    /// Betrag-Satz-Null, without VAT.
    Zero,
    /// Betrag-Satz-Besonders: 19 %, and 4.9 % from July 2026.
    Special,
}

impl TaxRate {
    /// All five, in the order of the payload.
    pub const ALL: [Self; 5] =
        [Self::Normal, Self::Reduced1, Self::Reduced2, Self::Zero, Self::Special];

    /// The field's name in the annex.
    pub(crate) fn member(self) -> &'static str {
        [
            "Betrag-Satz-Normal",
            "Betrag-Satz-Ermaessigt-1",
            "Betrag-Satz-Ermaessigt-2",
            "Betrag-Satz-Null",
            "Betrag-Satz-Besonders",
        ][self as usize]
    }

    /// Its name for programs.
    pub(crate) fn key(self) -> &'static str {
        ["normal", "reduced_1", "reduced_2", "zero", "special"][self as usize]
    }

    pub(crate) fn label(self) -> Phrase {
        [
            Phrase("Normal", "Normal"),
            Phrase("Reduced 1", "Ermäßigt 1"),
            Phrase("Reduced 2", "Ermäßigt 2"),
            Phrase("Zero", "Null"),
            Phrase("Special", "Besonders"),
        ][self as usize]
    }
}

/// Gross amounts in cents, in the order of [`TaxRate::ALL`], which also indexes them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Amounts(pub [i64; 5]);

impl Amounts {
    /// The sum, in cents.
    pub fn total(&self) -> i128 {
        self.0.iter().copied().map(i128::from).sum()
    }

    /// Whether each of the five is zero. Amounts that merely cancel out are not.
    pub fn is_zero(&self) -> bool {
        self.0.iter().all(|cents| *cents == 0)
    }
}

impl Index<TaxRate> for Amounts {
    type Output = i64;

    fn index(&self, rate: TaxRate) -> &i64 {
        &self.0[rate as usize]
    }
}

impl IndexMut<TaxRate> for Amounts {
    fn index_mut(&mut self, rate: TaxRate) -> &mut i64 {
        &mut self.0[rate as usize]
    }
}

/// Cents as the payload spells them: `-12,05`.
pub(crate) fn spell(cents: impl Into<i128>) -> String {
    let cents = cents.into();
    let sign = if cents < 0 { "-" } else { "" };
    format!("{sign}{},{:02}", cents.unsigned_abs() / 100, cents.unsigned_abs() % 100)
}

/// Reads every spelling that has one reading: a comma or a point before exactly two decimals, and
/// the other of the two between thousands.
pub(crate) fn read(text: &str, rate: TaxRate) -> Result<i64, Error> {
    let malformed = || AMOUNT.issue().show("field", rate.member()).quote("found", text);
    let (negative, digits) = match trim_field(text).as_bytes() {
        [b'-', digits @ ..] => (true, digits),
        digits => (false, digits),
    };
    let [whole @ .., point @ (b',' | b'.'), tens, ones] = digits else {
        return Err(malformed().into());
    };
    let thousands = if *point == b',' { b'.' } else { b',' };
    let mut cents = 0_u64;
    for digit in whole.iter().filter(|byte| **byte != thousands).chain([tens, ones]) {
        if !digit.is_ascii_digit() {
            return Err(malformed().into());
        }
        cents = cents.saturating_mul(10).saturating_add((digit - b'0').into());
    }
    i64::try_from(if negative { -i128::from(cents) } else { cents.into() })
        .map_err(|_| malformed().and(AMOUNT_TOO_LARGE).into())
}

/// Cents from euros as people type them: `12`, `12.3`, `-12,30`, `€ 1.234,50`, `12,-`. Text with two
/// readings, such as `1.234`, is refused.
pub fn parse_euros(text: &str) -> Result<i64, Error> {
    let bare = text.to_lowercase().replace("euro", "€").replace("eur", "€");
    let bare = bare.replace(['−', '–', '—'], "-");
    // Calculators put marks of direction round what they copy.
    let is_filler = |c: char| c == '€' || c.is_whitespace() || is_hidden(c);
    let bare = bare.trim_matches(is_filler);
    let (sign, digits) = bare.split_at(usize::from(bare.starts_with(['-', '+'])));
    let digits = digits.trim_start_matches(is_filler);
    // A dash after the point stands for no cents.
    let digits = Some(digits.trim_end_matches('-'))
        .filter(|rest| rest.ends_with([',', '.']))
        .unwrap_or(digits);
    let point = digits.rfind([',', '.']).unwrap_or(digits.len());
    let (whole, decimals) = (&digits[..point], digits.get(point + 1..).unwrap_or_default());
    let groups: Vec<&str> =
        whole.split(|c: char| ".,'’".contains(c) || c.is_whitespace() && !c.is_control()).collect();
    let grouped = groups.len() == 1
        || ((1..=3).contains(&groups[0].len())
            && groups[1..].iter().all(|group| group.len() == 3)
            && !digits[point..].chars().next().is_some_and(|point| whole.contains(point)));
    let all = [groups.concat().as_str(), decimals].concat();
    let is_number = !all.is_empty() && all.bytes().all(|byte| byte.is_ascii_digit());
    let cents = format!("{sign}{}{decimals:0<2}", groups.concat()).parse().ok();
    cents
        .filter(|_| is_number && grouped && decimals.len() <= 2)
        .ok_or_else(|| EUROS.issue().quote("found", text).into())
}
