//! Compares the books with the registers, month by month.

use std::collections::{BTreeMap, BTreeSet};

use super::comparison::{Comparison, Outcome, Scope};
use super::secrets::register_name;
use super::signed::Signed;
use super::{Books, Posting};
use crate::review::calendar::Month;
use crate::review::{Figures, Settings};

impl Books {
    /// By scope, and then by month.
    pub(crate) fn compare(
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
