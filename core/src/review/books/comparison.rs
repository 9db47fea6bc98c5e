//! How one month of the books stands to the registers.

use crate::report::Language;
use crate::review::calendar::Month;
use crate::review::percent::Percent;

/// Books may be kept in whole euros.
pub(super) const TOLERANCE: i128 = 100;
/// Whose turnover is compared.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    Client,
    /// Those that have the id which the books name.
    Registers(Vec<usize>),
    Unknown(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Agrees,
    /// If the night after the month's last day belongs to it.
    AgreesByBusinessDay,
    Lower,
    Higher,
    /// The totals agree, but not the rates.
    Rates,
    /// The exports do not hold all of the month.
    NotCovered,
    NoRegister,
}

/// One month of one scope.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Comparison {
    pub scope: Scope,
    pub month: Month,
    pub outcome: Outcome,
    pub lines: Vec<Line>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Line {
    pub rate: Option<Percent>,
    pub booked: i128,
    pub signed: i128,
}

impl Line {
    pub(crate) fn differs(&self) -> bool {
        (self.booked - self.signed).abs() > TOLERANCE
    }
}

impl Comparison {
    /// By the books, and by the registers.
    pub(crate) fn totals(&self) -> (i128, i128) {
        self.lines.iter().fold((0, 0), |sums, line| (sums.0 + line.booked, sums.1 + line.signed))
    }

    /// A rate may agree in a month that does not.
    pub(crate) fn outcome_of(&self, line: &Line) -> Outcome {
        if line.differs() { self.outcome } else { Outcome::Agrees }
    }

    /// The difference, or what has moved between rates.
    pub(crate) fn amount(&self) -> i128 {
        let (booked, signed) = self.totals();
        match self.outcome {
            Outcome::Rates => {
                self.lines.iter().map(|line| (line.booked - line.signed).max(0)).sum()
            }
            _ => (booked - signed).abs(),
        }
    }
}

impl Outcome {
    /// Its name for programs, and for people.
    pub(crate) fn name(self, language: Language) -> (&'static str, &'static str) {
        let (key, english, german) = match self {
            Self::Agrees => ("agrees", "Agrees", "Stimmt überein"),
            Self::AgreesByBusinessDay => {
                ("agrees-by-business-day", "Agrees by business day", "Stimmt nach Geschäftstagen")
            }
            Self::Lower => ("lower", "Books lower", "Buchhaltung niedriger"),
            Self::Higher => ("higher", "Books higher", "Buchhaltung höher"),
            Self::Rates => ("rates", "Other rates", "Andere Steuersätze"),
            Self::NotCovered => ("not-covered", "Not wholly in the export", "Nicht ganz im Export"),
            Self::NoRegister => ("no-register", "No export", "Kein Export"),
        };
        (key, language.pick(english, german))
    }
}
