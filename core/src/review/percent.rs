//! A VAT rate, and the VAT in an amount.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::messages as says;
use crate::Error;
use crate::insika::rounded;
use crate::report::Language;

/// A VAT rate. It reads `19`, `4.9` and `4,9 %`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Percent(pub(crate) u16);

impl Percent {
    /// In hundredths of a percent.
    pub fn hundredths(self) -> u16 {
        self.0
    }

    /// The VAT in a gross amount. Half a cent is rounded away from zero.
    pub(crate) fn vat_in(self, gross: i128) -> i128 {
        rounded(gross * i128::from(self.0), 10_000 + i128::from(self.0))
    }

    pub(crate) fn words(self, language: Language) -> String {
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
