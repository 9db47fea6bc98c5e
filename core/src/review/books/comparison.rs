//! The books against the registers, month by month.

use std::collections::{BTreeMap, BTreeSet};

use super::secrets::register_name;
use super::signed::Signed;
use super::{Books, Posting};
use crate::report::Language;
use crate::review::calendar::Month;
use crate::review::vat::Percent;
use crate::review::{Figures, Settings};

/// Books may be kept in whole euros.
pub(super) const TOLERANCE: i128 = 100;
/// Whose turnover is compared.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::review) enum Scope {
    Client,
    /// Those that have the id which the books name.
    Registers(Vec<usize>),
    Unknown(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::review) enum Outcome {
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
pub(in crate::review) struct Comparison {
    pub scope: Scope,
    pub month: Month,
    pub outcome: Outcome,
    pub lines: Vec<Line>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::review) struct Line {
    pub rate: Option<Percent>,
    pub booked: i128,
    pub signed: i128,
}

impl Line {
    pub(in crate::review) fn differs(&self) -> bool {
        (self.booked - self.signed).abs() > TOLERANCE
    }
}

impl Comparison {
    /// By the books, and by the registers.
    pub(in crate::review) fn totals(&self) -> (i128, i128) {
        self.lines.iter().fold((0, 0), |sums, line| (sums.0 + line.booked, sums.1 + line.signed))
    }

    /// A rate may agree in a month that does not.
    pub(in crate::review) fn outcome_of(&self, line: &Line) -> Outcome {
        if line.differs() { self.outcome } else { Outcome::Agrees }
    }

    /// The difference, or what has moved between rates.
    pub(in crate::review) fn amount(&self) -> i128 {
        let (booked, signed) = self.totals();
        match self.outcome {
            Outcome::Rates => {
                self.lines.iter().map(|line| (line.booked - line.signed).max(0)).sum()
            }
            _ => (booked - signed).abs(),
        }
    }
}

impl Books {
    /// By scope, and then by month.
    pub(in crate::review) fn compare(
        &self,
        registers: &[(String, Figures)],
        settings: &Settings,
    ) -> Vec<Comparison> {
        let mut scopes = BTreeMap::<Scope, BTreeMap<Month, Vec<&Posting>>>::new();
        let mut known = BTreeMap::new();
        for posting in &self.postings {
            let scope = known
                .entry(&posting.register)
                .or_insert_with(|| scope(posting.register.as_deref(), registers));
            scopes
                .entry(scope.clone())
                .or_default()
                .entry(posting.month)
                .or_default()
                .push(posting);
        }
        // A register that the books leave out is missing from them, unless they use other names.
        let by_register: BTreeSet<Month> = self
            .postings
            .iter()
            .filter(|one| one.register.is_some())
            .map(|one| one.month)
            .collect();
        let names_fit = scopes.keys().any(|scope| matches!(scope, Scope::Registers(_)));
        if names_fit {
            for (id, _) in registers {
                scopes.entry(scope(Some(id), registers)).or_default();
            }
        } else if !by_register.is_empty() {
            for (month, postings) in std::mem::take(&mut scopes).into_values().flatten() {
                scopes.entry(Scope::Client).or_default().entry(month).or_default().extend(postings);
            }
        }
        let period = settings.hours();
        let mut comparisons = Vec::new();
        for (scope, booked) in scopes {
            let indexes: Vec<usize> = match &scope {
                Scope::Client => (0..registers.len()).collect(),
                Scope::Registers(indexes) => indexes.clone(),
                Scope::Unknown(_) => Vec::new(),
            };
            let signed = Signed::of(indexes.iter().map(|index| &registers[*index].1), settings);
            let ends = |months: &mut dyn Iterator<Item = Month>| {
                months.fold(None, |ends: Option<(Month, Month)>, month| {
                    Some(ends.map_or((month, month), |(first, last)| {
                        (first.min(month), last.max(month))
                    }))
                })
            };
            let ends = match scope {
                Scope::Client => ends(&mut booked.keys().copied()),
                _ => ends(&mut by_register.iter().copied()),
            };
            let inside =
                |month: &Month| ends.is_some_and(|(first, last)| (first..=last).contains(month));
            let months: BTreeSet<Month> = signed
                .gross
                .keys()
                .map(|(month, _)| *month)
                .filter(inside)
                .chain(booked.keys().copied())
                .collect();
            let is_whole = |month: &Month| {
                period.start <= month.hours().start && month.hours().end <= period.end
            };
            for month in months.into_iter().filter(is_whole) {
                let lines =
                    signed.lines(month, booked.get(&month).map_or(&[], Vec::as_slice), settings);
                let mut comparison =
                    Comparison { scope: scope.clone(), month, outcome: Outcome::Agrees, lines };
                comparison.outcome = signed.outcome(&comparison);
                comparisons.push(comparison);
            }
        }
        comparisons
    }
}

/// A spreadsheet drops an id's leading zeros, and people its case and its blanks.
fn scope(name: Option<&str>, registers: &[(String, Figures)]) -> Scope {
    let Some(name) = name else { return Scope::Client };
    let loose = |id: &str| {
        id.to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
            .trim_start_matches('0')
            .to_owned()
    };
    let with = |fits: &dyn Fn(&str) -> bool| {
        let indexes: Vec<usize> =
            (0..registers.len()).filter(|index| fits(&registers[*index].0)).collect();
        let is_one_id = indexes.iter().all(|index| registers[*index].0 == registers[indexes[0]].0);
        (!indexes.is_empty() && is_one_id).then_some(Scope::Registers(indexes))
    };
    with(&|id| id == name)
        .or_else(|| with(&|id| loose(id) == loose(name)))
        .unwrap_or_else(|| Scope::Unknown(register_name(name)))
}

impl Outcome {
    /// Its name for programs, and for people.
    pub(in crate::review) fn name(self, language: Language) -> (&'static str, &'static str) {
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
