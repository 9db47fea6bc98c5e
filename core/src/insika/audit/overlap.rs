//! Where a file meets those before it. Records that it repeats unchanged count once, as when an excerpt
//! begins with the last report before it. Where it has other records under the same numbers, or lacks
//! some, the history was rewritten. Neither kind reaches the rules.

use std::collections::BTreeMap;

use sha2::{Digest, Sha256};

use super::{clock, label, messages as says};
use crate::insika::totals::Totals;
use crate::insika::{Content, Record, TimId, Transaction};
use crate::report::{At, Issue, Part};

/// What is kept of a record, in 24 bytes.
#[derive(Clone, Copy)]
struct Kept {
    digest: [u8; 8],
    cents: i64,
    position: u64,
}

impl Kept {
    fn of(record: &Record, position: u64) -> Self {
        let digest = Sha256::new().chain_update(record.request()).chain_update(record.response());
        let mut totals = Totals::default();
        if let Content::Transaction(Transaction::Booking(booking), _) = record.content() {
            totals.book(booking);
        }
        let cents = totals.classes.iter().flatten().map(|class| class.turnover.cents());
        Self {
            digest: digest.finalize().first_chunk().copied().unwrap_or_default(),
            cents: cents.sum::<i128>().try_into().unwrap_or(0),
            position,
        }
    }
}

/// A card's transactions or its reports.
#[derive(Default)]
struct Sequence {
    /// Runs of consecutive numbers, by their first.
    runs: BTreeMap<u64, Vec<Kept>>,
    /// The number after the last that this file has had.
    next: Option<u64>,
}

impl Sequence {
    /// Those with numbers from `from` to before `to`.
    fn range(&self, from: u64, to: u64) -> impl Iterator<Item = (u64, &Kept)> {
        let first = self.runs.range(..=from).next_back().map_or(from, |(first, _)| *first);
        self.runs.range(first..to.max(first)).flat_map(move |(first, run)| {
            let index = |number: u64| number.saturating_sub(*first).min(run.len() as u64) as usize;
            (*first.max(&from)..).zip(&run[index(from).min(index(to))..index(to)])
        })
    }

    fn end(&self) -> u64 {
        self.runs.last_key_value().map_or(0, |(first, run)| first + run.len() as u64)
    }

    fn keep(&mut self, number: u64, kept: Kept) {
        match self.runs.range_mut(..=number).next_back() {
            Some((first, run)) if first + run.len() as u64 == number => run.push(kept),
            Some((first, run)) if first + run.len() as u64 > number => {}
            _ => _ = self.runs.insert(number, vec![kept]),
        }
    }
}

/// Where and how the file differs from the earlier ones.
struct Difference {
    label: String,
    time: String,
    position: u64,
    /// The records and their turnover that only the earlier files have, and that only this one has.
    earlier: (u64, i128),
    own: (u64, i128),
}

#[derive(Default)]
pub(super) struct Overlap {
    cards: Vec<(Option<TimId>, [Sequence; 2])>,
    /// The records of the files that have ended.
    known: u64,
    /// The position among those up to which this file has been compared.
    reached: u64,
    /// No file follows this one.
    pub is_last: bool,
    /// How many records are the same, with the first and the last of them.
    same: Option<(u64, String, String)>,
    difference: Option<Difference>,
    /// The earlier files have records after the last of this one.
    is_behind: bool,
}

impl Overlap {
    /// Takes the file's next record, and tells whether it is settled here.
    pub(super) fn absorbs(&mut self, record: &Record, card: Option<&TimId>) -> bool {
        let Some(card) = self.cards.iter().position(|(known, _)| known.as_ref() == card) else {
            return false;
        };
        // A report also shows how far the transactions have come.
        if let Content::Report(.., report) = record.content() {
            self.compare(record, (card, false), u64::from(report.last_transaction) + 1, None);
        }
        let number = u64::from(record.sequence());
        self.compare(record, (card, record.is_report()), number + 1, Some(number))
    }

    /// Goes on to before `end` in a card's reports or transactions, where `record` has this `number`.
    /// Tells whether the earlier files have it.
    fn compare(
        &mut self,
        record: &Record,
        (card, of_reports): (usize, bool),
        end: u64,
        number: Option<u64>,
    ) -> bool {
        let sequence = &mut self.cards[card].1[usize::from(of_reports)];
        let from = sequence.next.or(number).unwrap_or(end);
        if end < from {
            return false;
        }
        sequence.next = Some(end);
        if !of_reports {
            self.is_behind = end < sequence.end();
        }
        let mut is_settled = false;
        let earlier = sequence.range(from, end);
        for (its_number, kept) in earlier.filter(|(_, kept)| kept.position <= self.known) {
            let own = (Some(its_number) == number).then(|| Kept::of(record, 0));
            // A report need not count the transactions before it that signed only a hash.
            if !of_reports && own.is_none() && kept.position < self.reached {
                continue;
            }
            self.reached = kept.position;
            is_settled |= own.is_some();
            if own.is_some_and(|own| own.digest == kept.digest) {
                let same = self.same.get_or_insert_with(|| (0, label(record), String::new()));
                (same.0, same.2) = (same.0 + 1, label(record));
                continue;
            }
            let kind = if of_reports { "report" } else { "transaction" };
            let difference = self.difference.get_or_insert_with(|| Difference {
                label: format!("{kind} {its_number}"),
                time: record.time().map_or("?".into(), clock),
                position: kept.position,
                earlier: (0, 0),
                own: (0, 0),
            });
            let add = |sum: &mut (u64, i128), kept: &Kept| {
                *sum = (sum.0 + 1, sum.1 + i128::from(kept.cents));
            };
            add(&mut difference.earlier, kept);
            own.iter().for_each(|own| add(&mut difference.own, own));
        }
        is_settled
    }

    /// Remembers a sound record for the files that follow.
    pub(super) fn keep(&mut self, record: &Record, card: Option<&TimId>, position: u64) {
        if self.is_last {
            return;
        }
        let index = self.cards.iter().position(|(known, _)| known.as_ref() == card);
        let index = index.unwrap_or_else(|| {
            self.cards.push((card.cloned(), Default::default()));
            self.cards.len() - 1
        });
        let sequence = &mut self.cards[index].1[usize::from(record.is_report())];
        sequence.keep(record.sequence().into(), Kept::of(record, position));
    }

    /// The finding about the file that has ended, after which there are `known` records.
    pub(super) fn end_part(
        &mut self,
        file: &str,
        known: u64,
        earlier: &[Part],
    ) -> Option<(Issue, Option<At>)> {
        (self.known, self.reached) = (known, 0);
        let sequences = self.cards.iter_mut().flat_map(|(_, sequences)| sequences);
        sequences.for_each(|sequence| sequence.next = None);
        let (same, is_behind) = (self.same.take(), core::mem::take(&mut self.is_behind));
        let Some(difference) = self.difference.take() else {
            let (count, first, last) = same?;
            let issue = says::OVERLAP.issue().quote("file", file).about(file).show("count", count);
            return Some((issue.show("first", first).show("last", last), None));
        };
        let other = earlier.iter().find(|part| difference.position < part.first + part.receipts);
        let other = other.map_or("", |part| &part.name);
        // The version that reaches further is the newer one.
        let mut versions = [(other, difference.earlier), (file, difference.own)];
        if is_behind {
            versions.reverse();
        }
        let [(old, (old_count, old_cents)), (new, (new_count, new_cents))] = versions;
        let mut issue = says::REWRITTEN.issue().about(file).quote("old", old).quote("new", new);
        issue = issue.show("record", &difference.label).show("time", difference.time);
        issue = issue.show("old_count", old_count).cents("old_cents", old_cents);
        issue = issue.show("new_count", new_count).cents("new_cents", new_cents);
        if old_cents > new_cents {
            issue = issue.and(says::GONE).cents("gone", old_cents - new_cents);
        }
        Some((issue, Some(At::receipt(difference.position, Some(&difference.label)))))
    }
}
