//! Which receipts a finding concerns. [`At`] gathers them in bounded memory: it names each at
//! first, then only the ends of each run, and at last joins runs that lie close together.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use jiff::civil::DateTime;
use smol_str::SmolStr;

use super::Language;
use super::wording::{quotable, quoted, say};

/// Up to this many receipts of one finding are each named.
const NAMED_LIMIT: usize = 5000;
/// Up to this many runs of neighbouring receipts are kept apart.
pub(super) const RUN_LIMIT: usize = 50_000;
const POSITIONS_LIMIT: usize = 100;

/// A receipt, by what people and programs find it by.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "files", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Place {
    /// Its position in the input, from 1.
    pub position: u64,
    /// Its own number, cut after 101 characters.
    pub receipt_id: Option<String>,
    pub(super) time: Option<DateTime>,
}

impl Place {
    /// A receipt of which only the position is still known.
    pub(crate) fn at(position: u64) -> Self {
        Self { position, receipt_id: None, time: None }
    }

    /// For a message. The position tells it from another receipt with its number.
    pub(super) fn name(&self, language: Language) -> String {
        let position = self.position;
        match self.receipt_id.as_deref().map(quoted).zip(self.time()) {
            Some((id, time)) => say!(
                language,
                "receipt no. {id} of {time} (position {position})",
                "Beleg Nr. {id} vom {time} (Position {position})"
            ),
            None => say!(language, "the receipt at position {position}", "Position {position}"),
        }
    }

    /// The time on the receipt, such as `2024-05-14T09:00:00`.
    pub fn time(&self) -> Option<String> {
        self.time.map(|time| format!("{time}"))
    }
}

/// One receipt that a finding concerns, or a stretch of them.
///
/// Up to 5,000 receipts each have an entry of their own. Beyond that, and in a note, an entry is a
/// run of neighbours. Beyond 50,000 runs, or 200,000 in one report, an entry may hold sound receipts too,
/// and `count` says how many of them are concerned.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "files", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Affected {
    /// The receipt, or the first of them.
    pub first: Place,
    /// The last, if there are several.
    pub last: Option<Place>,
    /// How many receipts from `first` to `last` are concerned.
    pub count: u64,
}

impl Affected {
    pub(super) fn end(&self) -> &Place {
        self.last.as_ref().unwrap_or(&self.first)
    }

    /// How many receipts lie from the first to the last.
    pub(super) fn span(&self) -> u64 {
        self.end().position - self.first.position + 1
    }

    /// Takes in `next` if that begins inside `self`, or at most `reach` positions after it.
    fn extend(&mut self, next: &Self, reach: u64) -> bool {
        let end = self.end().position;
        if !(self.first.position..=end + reach).contains(&next.first.position) {
            return false;
        }
        if next.end().position > end {
            self.last = Some(next.end().clone());
        }
        let is_repeat = next.count == 1 && next.first.position == end;
        self.count = self.span().min(self.count + if is_repeat { 0 } else { next.count });
        true
    }
}

/// The receipts that an issue concerns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct At {
    /// Of the first.
    pub receipt_id: Option<SmolStr>,
    pub count: u64,
    time: Option<DateTime>,
    first: u64,
    last: u64,
    /// Both lists stay empty for a single receipt, since every receipt gets an `At`.
    runs: Vec<RangeInclusive<u64>>,
    list: Vec<Affected>,
    /// Receipts that are at most this far apart share an entry of `list`.
    reach: u64,
}

impl At {
    pub(crate) fn receipt(position: u64, receipt_id: Option<&str>) -> Self {
        Self::named(position, receipt_id.map(SmolStr::new))
    }

    /// The same, for a number that is shared and not copied.
    pub(crate) fn named(position: u64, receipt_id: Option<SmolStr>) -> Self {
        Self {
            receipt_id,
            count: 1,
            time: None,
            first: position,
            last: position,
            runs: Vec::new(),
            list: Vec::new(),
            reach: 0,
        }
    }

    /// Gives a single receipt its time.
    pub(crate) fn dated(self, time: Option<DateTime>) -> Self {
        Self { time, ..self }
    }

    pub(crate) fn first(&self) -> u64 {
        self.first
    }

    pub(crate) fn last(&self) -> u64 {
        self.last
    }

    /// The first receipt alone.
    pub(crate) fn only_first(&self) -> Self {
        Self::named(self.first, self.receipt_id.clone()).dated(self.time)
    }

    pub(crate) fn place(&self) -> Place {
        let receipt_id = self.receipt_id.as_deref().map(|id| quotable(id).into());
        Place { position: self.first, receipt_id, time: self.time }
    }

    pub(crate) fn join(&mut self, other: &Self) {
        self.fill_lists();
        self.count += other.count;
        self.last = self.last.max(other.last);
        if other.first < self.first {
            (self.first, self.time) = (other.first, other.time);
            self.receipt_id.clone_from(&other.receipt_id);
        }
        if other.list.is_empty() {
            self.add_run(&(other.first..=other.first));
            if !self.lengthen(other) {
                self.add_entry(&other.single());
            }
        }
        other.runs.iter().for_each(|run| self.add_run(run));
        other.list.iter().for_each(|entry| self.add_entry(entry));
    }

    /// Adds `self` to the receipts gathered so far.
    pub(crate) fn add_to(&self, gathered: &mut Option<Self>) {
        match gathered {
            Some(gathered) => gathered.join(self),
            None => *gathered = Some(self.clone()),
        }
    }

    pub(super) fn entries(&self) -> usize {
        self.list.len().max(1)
    }

    /// Joins entries until at most `most` are left, which must be at least 1.
    pub(super) fn shrink(&mut self, most: usize) {
        while self.list.len() > most {
            self.widen();
        }
    }

    /// Names only the ends of each run.
    pub(super) fn in_runs(mut self) -> Self {
        if self.reach == 0 {
            self.widen();
        }
        self
    }

    /// The first runs of positions, and every receipt, both in order.
    pub(super) fn into_lists(mut self) -> (Vec<RangeInclusive<u64>>, Vec<Affected>) {
        self.fill_lists();
        self.runs.sort_by_key(|run| *run.start());
        self.tidy();
        (self.runs, self.list)
    }

    fn single(&self) -> Affected {
        Affected { first: self.place(), last: None, count: 1 }
    }

    fn fill_lists(&mut self) {
        if self.list.is_empty() {
            (self.runs, self.list) = (vec![self.first..=self.first], vec![self.single()]);
        }
    }

    fn add_run(&mut self, run: &RangeInclusive<u64>) {
        let has_room = self.runs.len() < POSITIONS_LIMIT;
        match self.runs.last_mut() {
            Some(open) if (*open.start()..=open.end() + 1).contains(run.start()) => {
                *open = *open.start()..=*open.end().max(run.end());
            }
            _ if has_room => self.runs.push(run.clone()),
            _ => {}
        }
    }

    /// The usual case of [`Self::add_entry`], in place: one receipt just after the last run.
    fn lengthen(&mut self, next: &Self) -> bool {
        let Some(Affected { last: Some(end), count, .. }) = self.list.last_mut() else {
            return false;
        };
        let follows = self.reach > 0 && next.first == end.position + 1;
        if follows {
            (end.position, end.time, *count) = (next.first, next.time, *count + 1);
            overwrite(&mut end.receipt_id, next.receipt_id.as_deref().map(quotable));
        }
        follows
    }

    fn add_entry(&mut self, entry: &Affected) {
        if !self.list.last_mut().is_some_and(|open| open.extend(entry, self.reach)) {
            self.list.push(entry.clone());
        }
        if self.reach == 0 && self.list.len() > NAMED_LIMIT {
            self.widen();
        }
        self.shrink(RUN_LIMIT);
    }

    fn widen(&mut self) {
        self.reach = (2 * self.reach).max(1);
        self.tidy();
        self.list.shrink_to_fit();
    }

    fn tidy(&mut self) {
        let reach = self.reach;
        self.list.sort_by_key(|entry| entry.first.position);
        self.list.dedup_by(|next, open| open.extend(next, reach));
    }
}

/// Keeps the memory of the text that was there.
pub(crate) fn overwrite(target: &mut Option<String>, text: Option<&str>) {
    match (target, text) {
        (Some(target), Some(text)) => text.clone_into(target),
        (target, text) => *target = text.map(String::from),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gathered(positions: impl IntoIterator<Item = u64>) -> Vec<Affected> {
        let mut all = None;
        for position in positions {
            At::receipt(position, Some(&format!("R{position}"))).add_to(&mut all);
        }
        all.unwrap().into_lists().1
    }

    #[test]
    fn a_receipt_is_named_once_and_in_order() {
        let names: Vec<_> = gathered([7, 7, 8, 3, 7])
            .into_iter()
            .map(|one| one.first.receipt_id.unwrap())
            .collect();
        assert_eq!(names, ["R3", "R7", "R8"]);
    }

    #[test]
    fn many_neighbours_become_runs_that_leave_out_the_sound_receipt() {
        let list = gathered((1..=200_000).filter(|position| *position != 150_000));
        let ends: Vec<_> =
            list.iter().map(|run| (run.first.position, run.end().position, run.count)).collect();
        assert_eq!(ends, [(1, 149_999, 149_999), (150_001, 200_000, 50_000)]);
    }

    #[test]
    fn scattered_receipts_beyond_the_limit_are_all_covered_and_counted() {
        let positions = || (1..=120_000).map(|index| index * 7 + index % 5);
        let list = gathered(positions());
        assert!(list.len() <= RUN_LIMIT);
        assert_eq!(list.iter().map(|stretch| stretch.count).sum::<u64>(), 120_000);
        for position in positions() {
            let index = list.partition_point(|stretch| stretch.end().position < position);
            assert!(list[index].first.position <= position);
        }
    }
}
