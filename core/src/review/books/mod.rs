//! The turnover by the bookkeeping, and how it compares with the registers' month by month.

mod cells;
mod layout;

use std::collections::{BTreeMap, BTreeSet};

use super::calendar::Month;
use super::series::{Class, Series, sum, within};
use super::vat::{self, Percent, Rate};
use super::{Figures, Settings, messages as says, sheet};
use crate::Error;
use crate::report::Language;

/// Books may be kept in whole euros.
const TOLERANCE: i128 = 100;
/// The latest hour at which a night business ends its day.
const NIGHT: i32 = 8;

/// Gross turnover by month, and perhaps by register and rate. `docs/indicators.md` shows the layouts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Books {
    postings: Vec<Posting>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Posting {
    month: Month,
    register: Option<String>,
    rate: Option<BookedRate>,
    cents: i128,
}

/// A rate as books name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum BookedRate {
    Percent(Percent),
    /// One of the RKSV's fields, or INSIKA's class at the same place.
    Field(u8),
}

/// Whose turnover is compared.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scope {
    Client,
    /// Those that have the id which the books name.
    Registers(Vec<usize>),
    Unknown(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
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
pub(super) struct Comparison {
    pub scope: Scope,
    pub month: Month,
    pub outcome: Outcome,
    pub lines: Vec<Line>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Line {
    pub rate: Option<Percent>,
    pub booked: i128,
    pub signed: i128,
}

impl Line {
    pub(super) fn differs(&self) -> bool {
        (self.booked - self.signed).abs() > TOLERANCE
    }
}

impl Comparison {
    /// By the books, and by the registers.
    pub(super) fn totals(&self) -> (i128, i128) {
        self.lines.iter().fold((0, 0), |sums, line| (sums.0 + line.booked, sums.1 + line.signed))
    }

    /// A rate may agree in a month that does not.
    pub(super) fn outcome_of(&self, line: &Line) -> Outcome {
        if line.differs() { self.outcome } else { Outcome::Agrees }
    }

    /// The difference, or what has moved between rates.
    pub(super) fn amount(&self) -> i128 {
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
    /// Reads a CSV or XLSX file. `name` is for the messages. Fails, naming the row, on whatever could be
    /// misread.
    pub fn read(name: &str, file: &[u8]) -> Result<Self, Error> {
        let refusal = || says::BOOKS.issue().quote("file", name);
        let sheets = sheet::read(file)
            .map_err(|error| refusal().and(says::BECAUSE).because("reason", &error.into_issue()))?;
        let (mut postings, mut sources) = (Vec::new(), BTreeMap::new());
        for (index, sheet) in sheets.iter().enumerate() {
            for posting in layout::postings(sheet, &refusal)? {
                // Sheets that repeat each other would count twice.
                let first = *sources
                    .entry((posting.month, posting.register.clone(), posting.rate))
                    .or_insert(index);
                if first != index {
                    let issue =
                        refusal().and(says::TWO_SHEETS).show("month", posting.month.austrian());
                    return Err(issue
                        .quote("first", &sheets[first].name)
                        .quote("second", &sheet.name)
                        .into());
                }
                postings.push(posting);
            }
        }
        if postings.is_empty() {
            return Err(refusal().and(says::NO_COLUMNS).into());
        }
        // A ledger shows revenue as a credit, with a minus.
        if postings.iter().all(|posting| posting.cents <= 0) {
            postings.iter_mut().for_each(|posting| posting.cents = -posting.cents);
        }
        // Beside the lines of each register or rate, a line without one is their sum.
        let by_register: BTreeSet<Month> =
            postings.iter().filter(|one| one.register.is_some()).map(|one| one.month).collect();
        let by_rate: BTreeSet<_> = postings
            .iter()
            .filter(|one| one.rate.is_some())
            .map(|one| (one.month, one.register.clone()))
            .collect();
        postings.retain(|one| {
            (one.register.is_some() || !by_register.contains(&one.month))
                && (one.rate.is_some() || !by_rate.contains(&(one.month, one.register.clone())))
        });
        Ok(Self { postings })
    }

    /// By scope, and then by month.
    pub(super) fn compare(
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
        .unwrap_or_else(|| Scope::Unknown(name.into()))
}

/// What the registers of a scope have signed.
#[derive(Default)]
struct Signed {
    gross: BTreeMap<(Month, Rate), i128>,
    /// The turnover in each of the first hours of a month.
    nights: BTreeMap<Month, [i128; NIGHT as usize]>,
    /// The months that each export holds in full.
    covered: Vec<std::ops::RangeInclusive<Month>>,
}

impl Signed {
    fn of<'a>(registers: impl Iterator<Item = &'a Figures>, settings: &Settings) -> Self {
        let mut signed = Self::default();
        for figures in registers {
            let receipts: Series = figures.series(Class::Any);
            let gross = vat::gross(figures, settings);
            for month in
                BTreeSet::from_iter(gross.keys().flat_map(|(month, _)| [*month, month.next()]))
            {
                for (hour, cents) in
                    (month.hours().start..).zip(signed.nights.entry(month).or_default())
                {
                    *cents += sum(within(&receipts, &(hour..hour + 1))).cents;
                }
            }
            gross
                .into_iter()
                .for_each(|(key, cents)| *signed.gross.entry(key).or_default() += cents);
            if let (Some((first, _)), Some((last, _))) = (receipts.first(), receipts.last()) {
                // A few closed days at either end of a month do not leave it uncovered.
                let [first, last] =
                    [first + 24 * 24, last - 24 * 24].map(|hour| super::Day::of_hour(hour).month());
                let first = if figures.closings.has_start() {
                    super::Day::of_hour(receipts[0].0).month()
                } else {
                    first
                };
                signed.covered.push(first..=last);
            }
        }
        signed
    }

    fn lines(&self, month: Month, postings: &[&Posting], settings: &Settings) -> Vec<Line> {
        let lowest = Rate { is_insika: false, index: 0, percent: Percent(0) };
        let signed = || {
            self.gross
                .range((month, lowest)..(month.next(), lowest))
                .map(|((_, rate), cents)| (*rate, *cents))
        };
        let by_rate = postings.iter().any(|posting| posting.rate.is_some());
        let austrian =
            |index: u8| vat::Field { index, named_rate: None }.rate(month, settings).percent;
        let is_insika = signed().any(|(rate, _)| rate.is_insika);
        let percent = |rate: BookedRate| match rate {
            BookedRate::Field(index) => signed()
                .find(|(rate, _)| rate.index == index)
                .map_or(austrian(index), |(rate, _)| rate.percent),
            // The RKSV has one field for whatever rate is not among its first four.
            BookedRate::Percent(percent)
                if !is_insika && (0..4).all(|index| austrian(index) != percent) =>
            {
                austrian(4)
            }
            BookedRate::Percent(percent) => percent,
        };
        let mut lines = BTreeMap::<Option<Percent>, (i128, i128)>::new();
        postings.iter().for_each(|posting| {
            lines.entry(posting.rate.map(percent)).or_default().0 += posting.cents
        });
        signed().for_each(|(rate, cents)| {
            lines.entry(by_rate.then_some(rate.percent)).or_default().1 += cents
        });
        lines
            .into_iter()
            .rev()
            .map(|(rate, (booked, signed))| Line { rate, booked, signed })
            .collect()
    }

    fn outcome(&self, comparison: &Comparison) -> Outcome {
        let (Comparison { month, lines, .. }, (booked, signed)) = (comparison, comparison.totals());
        let (difference, tolerance) = (booked - signed, TOLERANCE * lines.len() as i128);
        let night = |month: Month, hours: usize| {
            self.nights.get(&month).map_or(0, |night| night[..hours].iter().sum::<i128>())
        };
        let is_shifted = |hours: usize| {
            let (gained, lost) = (night(month.next(), hours), night(*month, hours));
            (difference - gained + lost).abs() <= tolerance
                && lines.iter().all(|line| {
                    (line.booked - line.signed).abs() <= gained.abs().max(lost.abs()) + TOLERANCE
                })
        };
        if !lines.iter().any(Line::differs) {
            Outcome::Agrees
        } else if matches!(comparison.scope, Scope::Unknown(_)) {
            Outcome::NoRegister
        } else if (1..=NIGHT as usize).any(is_shifted) {
            Outcome::AgreesByBusinessDay
        } else if difference.abs() <= tolerance
            && lines.iter().filter(|line| line.differs()).count() > 1
        {
            Outcome::Rates
        } else if difference < 0 {
            Outcome::Lower
        } else if self.covered.iter().any(|months| months.contains(month)) {
            Outcome::Higher
        } else {
            Outcome::NotCovered
        }
    }
}

impl Outcome {
    /// Its name for programs, and for people.
    pub(super) fn name(self, language: Language) -> (&'static str, &'static str) {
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
