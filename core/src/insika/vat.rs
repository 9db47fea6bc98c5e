//! VAT classes (TIM 6.1), rounding (6.3) and a booking's turnover in one class (3.4.1).

use super::Refusal;
use super::named_enum::named_enum;

/// A rate of 100 %, in hundredths of a percent.
pub(super) const WHOLE: i128 = 10_000;

named_enum! {
    /// A VAT class (Umsatzsteuerklasse), which has one of the containers E1 to E6. The till knows
    /// its current rate. The specification fixes their number.
    pub enum VatClass {
        /// Class 1, the standard rate.
        Standard = "standard",
        /// Class 2, the reduced rate.
        Reduced1 = "reduced_1",
        /// Class 3, a second reduced rate.
        Reduced2 = "reduced_2",
        /// Class 4, free of VAT.
        Exempt = "exempt",
        /// Class 5, a special rate.
        Special1 = "special_1",
        /// Class 6, a second special rate.
        Special2 = "special_2",
    }
}

impl VatClass {
    /// From 1 to 6.
    pub fn number(self) -> u8 {
        self as u8 + 1
    }
}

/// The VAT in a gross amount, or on top of a `net` one, at `rate` hundredths of a percent. Half a
/// cent is rounded away from zero.
pub fn vat(cents: i64, rate: u16, net: bool) -> i128 {
    let rate = i128::from(rate);
    rounded(i128::from(cents) * rate, if net { WHOLE } else { WHOLE + rate })
}

/// The quotient, with halves rounded away from zero.
pub(crate) fn rounded(dividend: i128, divisor: i128) -> i128 {
    (dividend + dividend.signum() * (divisor / 2)) / divisor
}

/// What a booking holds in one VAT class, in cents. A signature covers `turnover`, `rate` and
/// `third_party`, but neither `negative` nor `vat`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Turnover {
    /// Its class.
    pub class: VatClass,
    /// In hundredths of a percent.
    pub rate: u16,
    /// The sum of all prices (Umsatz).
    pub turnover: i64,
    /// The sum of the negative prices, as a positive number (Negativumsatz).
    pub negative: i64,
    /// The VAT of `turnover` (Umsatzsteuer).
    pub vat: i64,
    /// The part of `turnover` that was made for a third party (Agenturumsatz).
    pub third_party: i64,
}

impl Turnover {
    /// With every amount zero.
    pub fn new(class: VatClass, rate: u16) -> Self {
        Self { class, rate, turnover: 0, negative: 0, vat: 0, third_party: 0 }
    }

    /// The card's three checks of plausibility, in its order.
    pub(crate) fn check(&self, net: bool) -> Result<(), Refusal> {
        let [turnover, negative, third_party] =
            [self.turnover, self.negative, self.third_party].map(i128::from);
        if vat(self.turnover, self.rate, net) != self.vat.into() {
            Err(Refusal::Vat)
        } else if negative < 0 || negative < -turnover {
            Err(Refusal::NegativeTurnover)
        } else if !(-negative..=turnover + negative).contains(&third_party) {
            Err(Refusal::ThirdParty)
        } else {
            Ok(())
        }
    }
}
