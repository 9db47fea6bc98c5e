//! A first look at a file, before its place among the parts is known.

use super::first_receipt::FirstReceipt;
use super::log::LogSurvey;
use super::source::{Item, Source};
use crate::Error;
use crate::report::{InputKind, Weight};
use crate::rksv::ChainValue;
use crate::rksv::export::reader::Event;
use crate::rksv::scan::Scan;

/// How many entries of an export are tried for one that can be read.
const TRIAL_LIMIT: u64 = 100;

/// What a file of receipts is.
#[derive(Clone, Default)]
pub(crate) struct Shape {
    pub is_list: bool,
    /// It is an export, or a list that is a register's log.
    pub is_chained: bool,
    /// It is a list in which each receipt follows the one before.
    pub is_unbroken: bool,
    /// The entries of a list.
    pub entries: u64,
    pub first: Option<FirstReceipt>,
    /// What is wrong with an export that has given no receipt.
    pub early_fault: Option<Error>,
}

impl Shape {
    pub(crate) fn loose(entries: usize) -> Self {
        Self { is_list: true, entries: entries as u64, ..Self::default() }
    }
}

#[derive(Default)]
pub(crate) struct Probe {
    source: Source,
    survey: LogSurvey,
    entries: u64,
    first: Option<FirstReceipt>,
    fault: Option<Error>,
}

impl Probe {
    /// Gives the shape as soon as it is known, which for a list is only at its end.
    pub(crate) fn push(&mut self, chunk: &[u8]) -> Result<Option<Shape>, Error> {
        self.source.push(chunk)?.into_iter().for_each(|item| self.take(item));
        let is_known = !self.is_list() && (self.first.is_some() || self.entries >= TRIAL_LIMIT);
        Ok(is_known.then(|| self.shape()))
    }

    pub(crate) fn finish(&mut self) -> Result<Shape, Error> {
        self.source.finish()?.into_iter().for_each(|item| self.take(item));
        Ok(self.shape())
    }

    /// As far as the file has come.
    pub(crate) fn shape(&self) -> Shape {
        let is_list = self.is_list();
        Shape {
            is_list,
            is_chained: !is_list || self.survey.is_log(),
            is_unbroken: is_list && self.survey.is_unbroken(),
            entries: self.entries,
            first: self.first.clone(),
            early_fault: self.fault.clone().filter(|_| self.entries == 0),
        }
    }

    /// In place of [`Self::push`]: the hashes of the receipts that a chunk, or the end, completes.
    pub(crate) fn hashes(&mut self, chunk: Option<&[u8]>) -> Result<Vec<ChainValue>, Error> {
        let items = match chunk {
            Some(chunk) => self.source.push(chunk)?,
            None => self.source.finish()?,
        };
        Ok(items.iter().filter_map(|item| Some(scan(item)?.digests()?.1)).collect())
    }

    fn is_list(&self) -> bool {
        self.source.kind() != Some(InputKind::RksvExport)
    }

    fn take(&mut self, item: Item) {
        if let Item::Event(Event::Issue(issue)) = &item
            && issue.weight == Weight::Error
        {
            self.fault.get_or_insert_with(|| (*issue.clone()).into());
        }
        let is_wanted = self.is_list() || self.first.is_none();
        let Some(scan) = is_wanted.then(|| scan(&item)).flatten() else { return };
        self.entries += 1;
        if let Some(receipt) = FirstReceipt::of(&scan) {
            self.survey.add(&receipt);
            self.first.get_or_insert(receipt);
        }
    }
}

fn scan(item: &Item) -> Option<Scan> {
    match item {
        Item::Code(text) => Some(Scan::of_any(text)),
        Item::Event(Event::Entry(entry)) => Some(Scan::of_entry(entry.as_deref())),
        Item::Event(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use tillseal_testkit::{Till, export_of};

    use super::*;

    #[test]
    fn a_hundred_entries_are_tried_for_a_receipt_that_can_be_read() {
        for (unreadable, is_found) in [(99, true), (100, false)] {
            let mut entries = vec![String::from("x"); unreadable];
            entries.extend(Till::with_sales(9).receipts);
            let (export, mut probe) = (export_of(None, &entries), Probe::default());
            let shape = export.bytes().find_map(|byte| probe.push(&[byte]).unwrap()).unwrap();
            assert_eq!((shape.first.is_some(), shape.entries), (is_found, 100));
        }
    }
}
