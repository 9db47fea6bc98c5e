//! Which card a record belongs to: what `timParams` declare, and the course of each card.

use core::cmp::Ordering;

use super::card_check::CardCheck;
use super::keyring::{Keyring, wrong_name};
use super::messages as says;
use super::probe::Beginning;
use super::summary::Summary;
use crate::Error;
use crate::crypto::{Certificate, pem};
use crate::insika::xml::{Params, Place, messages::CARDS};
use crate::insika::{Record, TimId};
use crate::report::{At, Collector, Issue};

/// The most cards, and the most certificates in exports.
const CARD_LIMIT: usize = 1000;

#[derive(Default)]
pub(super) struct Cards {
    checks: Vec<CardCheck>,
    /// The course of the last sound record.
    last: Option<usize>,
    /// The card by the certificate and by the text of the file's `timParams`. Where they differ,
    /// that is the error, and either is accepted.
    declared: Vec<TimId>,
    version: Option<String>,
}

impl Cards {
    pub(super) fn declare(
        &mut self,
        params: Params,
        place: Place,
        keyring: &mut Keyring,
        findings: &mut Collector,
    ) -> Result<(), Error> {
        let Params { version, taxpayer, number, certificate } = params;
        let written = taxpayer.zip(number);
        let stated = written
            .clone()
            .and_then(|(taxpayer, number)| Some(TimId::new(taxpayer, number.parse().ok()?)));
        let read = |text: String| Certificate::from_der(pem::from_text(&text).ok()?.first()?).ok();
        let added = certificate
            .map(|text| read(text).ok_or(says::UNREADABLE).and_then(|read| keyring.add(read)));
        if keyring.unvouched() > CARD_LIMIT {
            return Err(place.limit(CARD_LIMIT, CARDS).into());
        }
        let mut certified = None;
        match added {
            Some(Ok((name, tim))) => {
                if let Some((taxpayer, number)) = written.filter(|_| tim.is_none() || tim != stated)
                {
                    let issue = wrong_name(&name, &format!("{taxpayer}-{number}"));
                    findings.add_late(place.on(issue.and(says::IN_PARAMS)), None);
                }
                certified = tim;
            }
            Some(Err(cause)) => findings.add_late(place.issue(&says::UNUSABLE).and(cause), None),
            None => {}
        }
        (self.declared, self.version) = (stated.into_iter().chain(certified).collect(), version);
        Ok(())
    }

    pub(super) fn end_part(&mut self) {
        (self.declared, self.version) = (Vec::new(), None);
        self.checks.iter_mut().for_each(|check| check.at_seam = true);
    }

    /// The file repeats a record of `card`, so what it lacks after that is a gap inside it.
    pub(super) fn note_overlap(&mut self, card: Option<&TimId>) {
        if let Some(index) = self.checks.iter().position(|check| check.tim() == card) {
            (self.checks[index].at_seam, self.last) = (false, Some(index));
        }
    }

    /// As [`CardCheck::meets`]. None if the file's card has had no record yet.
    pub(super) fn meets(&self, beginning: &Beginning) -> Option<Ordering> {
        let first = beginning.first.as_ref()?;
        let check = self.checks.iter().find(|check| check.tim() == first.card.as_ref());
        let is_start = beginning.is_start() && self.checks.is_empty();
        check.map(|check| check.meets(first.place)).or(is_start.then_some(Ordering::Equal))
    }

    /// The card among whose records we are.
    pub(super) fn current(&self) -> Option<&TimId> {
        let last = self.last.and_then(|index| self.checks[index].tim());
        last.filter(|last| self.declared.contains(last)).or(self.declared.first()).or(last)
    }

    /// The error for a record that is not from the declared card.
    pub(super) fn check_declared(&self, card: Option<&TimId>) -> Option<Issue> {
        let (card, expected) =
            card.filter(|card| !self.declared.contains(card)).zip(self.declared.first())?;
        Some(
            says::FOREIGN
                .issue()
                .quote("card", &card.to_string())
                .quote("expected", &expected.to_string()),
        )
    }

    pub(super) fn add_damaged(&mut self, is_report: bool, claim: Option<u32>) {
        if let Some(index) = self.last {
            self.checks[index].add_damaged(is_report, 1, claim);
        }
    }

    /// Any number of records may be lost here.
    pub(super) fn expect_gap(&mut self) {
        for check in &mut self.checks {
            check.add_damaged(false, u64::MAX, None);
            check.add_damaged(true, u64::MAX, None);
        }
    }

    /// Takes a sound record of `card`. Tells whether its number came before.
    pub(super) fn add(
        &mut self,
        record: &Record,
        card: Option<&TimId>,
        (at, place): (&At, Place),
        findings: &mut Collector,
    ) -> Result<bool, Error> {
        let is_its = |index: &usize| self.checks[*index].tim() == card;
        let index = self
            .last
            .into_iter()
            .chain(0..self.checks.len())
            .find(is_its)
            .unwrap_or(self.checks.len());
        if index == CARD_LIMIT {
            return Err(place.limit(CARD_LIMIT, CARDS).into());
        }
        if index == self.checks.len() {
            if let Some(card) =
                card.filter(|_| self.checks.iter().any(|check| check.tim().is_some()))
            {
                findings.add(says::CARDS.issue().quote("card", &card.to_string()), at);
            }
            self.checks.push(CardCheck::new(card.cloned(), self.version.clone()));
        }
        self.last = Some(index);
        Ok(self.checks[index].add(record, at, findings))
    }

    pub(super) fn finish(self, summary: &mut Summary, findings: &mut Collector) {
        for check in self.checks {
            let (card, gaps) = check.finish(summary.is_message, findings);
            summary.cards.push(card);
            summary.gaps.extend(gaps);
        }
    }
}
