//! The turnover by the bookkeeping, and how it compares with the registers' month by month.

mod cells;
mod compare;
mod comparison;
mod layout;
mod rows;
mod secrets;
mod signed;

use std::collections::{BTreeMap, BTreeSet};

pub(crate) use self::comparison::{Comparison, Outcome, Scope};
use super::calendar::Month;
use super::percent::Percent;
use super::{messages as says, sheet};
use crate::Error;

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
pub(crate) enum BookedRate {
    Percent(Percent),
    /// One of the RKSV's fields, or INSIKA's class at the same place.
    Field(u8),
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
            for posting in rows::postings(sheet, &refusal)? {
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
}
