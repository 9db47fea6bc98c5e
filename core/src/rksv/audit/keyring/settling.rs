//! What a whole batch shows about its keys before the rules see its first receipt. Looking ahead
//! is what tells a changed first receipt from the sound ones after it.

use std::sync::Arc;

use super::recovery::Search;
use super::{Binding, Keyring};
use crate::rksv::Counter;
use crate::rksv::audit::subject::Subject;
use crate::rksv::counter::{is_plausible, signed};

/// A receipt whose key is still open waits until so many follow it in its batch.
const LOOK_AHEAD: usize = 16;
/// The most keys that are recovered under one serial.
const KEYS_EACH: usize = 4;
/// The most key files of other registers that are set aside, one after the other, in one batch.
const SETTING_ASIDE_LIMIT: usize = 16;

/// Sets `verified` of each receipt.
pub(crate) type Verify<'a> = dyn FnMut(&mut [&mut Subject]) + 'a;

fn has_failed(subject: &Subject) -> bool {
    !subject.verified && subject.check().is_some()
}

impl Keyring {
    /// How many receipts of the batch should go on now. The others open the next batch.
    pub(crate) fn ready(&self, batch: &[Box<Subject>]) -> usize {
        let is_open = |subject: &Subject| {
            subject.binding.as_ref().is_some_and(|binding| match (binding.key, binding.keyless) {
                (Some(key), _) => !self.known[key].fits,
                (None, slot) => slot.is_some_and(|slot| self.keyless[slot].keys.is_empty()),
            })
        };
        let serial = |at: usize| batch[at].binding.as_ref().map(|binding| &binding.serial);
        let is_new = |at: usize| {
            (0..at).all(|before| serial(before) != serial(at) || batch[before].signed.is_none())
        };
        let mut tail = batch.len().saturating_sub(LOOK_AHEAD).max(1)..batch.len();
        let waits = |at: &usize| batch[*at].signed.is_some() && is_open(&batch[*at]) && is_new(*at);
        tail.find(waits).unwrap_or(batch.len())
    }

    /// Gives each receipt without a key the one that has come since, or that its signature shares
    /// with others.
    pub(crate) fn settle(&mut self, batch: &mut [Box<Subject>]) {
        self.budget.receipts += batch.len();
        self.find_keys(&mut batch.iter_mut().map(AsMut::as_mut).collect::<Vec<_>>());
    }

    fn find_keys(&mut self, subjects: &mut [&mut Subject]) {
        for subject in subjects.iter_mut() {
            let is_stale = |binding: &&Arc<Binding>| {
                binding.key.map_or(binding.epoch != self.epoch, |key| self.known[key].set_aside)
            };
            if let Some(group) = subject.binding.as_ref().filter(is_stale).map(|stale| stale.group)
                && let Ok(binding) = self.bind(&subject.scan, subject.signed.as_ref(), group)
            {
                subject.binding = binding;
            }
            if let Some(slot) = slot_of(subject).filter(|slot| self.keyless[*slot].keys.is_empty())
            {
                self.offer(slot, subject);
            }
        }
        for subject in subjects {
            let Some(slot) = slot_of(subject) else { continue };
            let keyless = &self.keyless[slot];
            match keyless.keys.get(keyless.current) {
                Some(found) => subject.binding = Some(found.binding.clone()),
                None => subject.disputed = keyless.search.disagree,
            }
        }
    }

    /// Tells whether that has shown a further key.
    fn offer(&mut self, slot: usize, subject: &Subject) -> bool {
        let keyless = &mut self.keyless[slot];
        let Some(signed) = subject.signed.filter(|_| keyless.keys.len() < KEYS_EACH) else {
            return false;
        };
        let found = keyless.search.offer(&signed, &mut self.budget);
        found.map(|key| self.add_recovered(slot, key, signed)).is_some()
    }

    /// Looks for the true key of the signatures that have failed.
    pub(crate) fn reconsider(&mut self, batch: &mut [Box<Subject>], verify: &mut Verify<'_>) {
        let mut failed: Vec<&mut Subject> = batch.iter_mut().map(AsMut::as_mut).collect();
        self.keep_failed(&mut failed);
        for _ in 0..SETTING_ASIDE_LIMIT {
            if !self.set_aside_foreign_keys(&failed) {
                break;
            }
            self.find_keys(&mut failed);
            verify(&mut failed);
            self.keep_failed(&mut failed);
        }
        failed.retain(|subject| slot_of(subject).is_some());
        self.try_other_keys(&mut failed, verify);
        let mut any_found = false;
        for subject in &failed {
            any_found |= slot_of(subject).is_some_and(|slot| self.offer(slot, subject));
        }
        if any_found {
            self.try_other_keys(&mut failed, verify);
        }
    }

    fn keep_failed(&mut self, subjects: &mut Vec<&mut Subject>) {
        for subject in subjects.iter().filter(|subject| subject.verified) {
            if let Some(key) = subject.binding.as_ref().and_then(|binding| binding.key) {
                self.known[key].fits = true;
            }
        }
        subjects.retain(|subject| has_failed(subject));
    }

    /// Tries each key that was recovered under a receipt's serial.
    fn try_other_keys(&mut self, failed: &mut Vec<&mut Subject>, verify: &mut Verify<'_>) {
        for place in 0..KEYS_EACH {
            let (mut tried, mut before) = (Vec::new(), Vec::new());
            for subject in failed.iter_mut() {
                let other = slot_of(subject).and_then(|slot| self.keyless[slot].keys.get(place));
                let key = subject.binding.as_ref().and_then(|binding| binding.key);
                if let Some(other) = other.filter(|other| Some(other.index) != key) {
                    before.push(subject.binding.replace(other.binding.clone()));
                    tried.push(&mut **subject);
                }
            }
            verify(&mut tried);
            for (subject, binding) in tried.into_iter().zip(before) {
                match slot_of(subject).filter(|_| subject.verified) {
                    Some(slot) => self.keyless[slot].current = place,
                    None => subject.binding = binding,
                }
            }
            self.keep_failed(failed);
        }
    }

    /// The owner of a closed system picks its key ids, so another register's key file may list
    /// another key under the same id. Such a key is set aside. A key file that proves to be this
    /// register's by its AES key stands, and so does a certificate's serial, which is unique.
    fn set_aside_foreign_keys(&mut self, failed: &[&mut Subject]) -> bool {
        let closed_key = |subject: &Subject| {
            subject.binding.as_ref().filter(|binding| binding.serial.contains(':'))?.key
        };
        let (epoch, mut seen) = (self.epoch, Vec::new());
        for key in failed.iter().filter_map(|subject| closed_key(subject)) {
            if seen.contains(&key) {
                continue;
            }
            seen.push(key);
            let subjects = failed.iter().map(|subject| &**subject);
            let subjects: Vec<_> = subjects.filter(|it| closed_key(it) == Some(key)).collect();
            let known = &self.known[key];
            let Some((id, file)) = known.id.as_deref().zip(known.file) else { continue };
            if known.usage.is_some() || self.named(id).any(|namesake| self.known[namesake].fits) {
                continue;
            }
            let is_foreign = match self.reads_counters(file, &subjects) {
                Some(reads) => !reads,
                None => {
                    let mut search = Search::default();
                    let mut signatures = subjects.iter().filter_map(|subject| subject.signed);
                    signatures.any(|signed| search.offer(&signed, &mut self.budget).is_some())
                }
            };
            if is_foreign {
                self.known[key].set_aside = true;
                self.usable.retain(|usable| *usable != key);
                self.forget_bindings();
            }
        }
        self.epoch != epoch
    }

    /// Whether the AES key of that file turns most counters into totals. None without either.
    fn reads_counters(&self, file: usize, subjects: &[&Subject]) -> Option<bool> {
        let key = self.aes.iter().find(|given| given.files.contains(&file))?.key.as_ref()?;
        let is_total = |subject: &&Subject| {
            let Counter::Encrypted(counter) = subject.scan.fields.counter.as_ref()? else {
                return None;
            };
            let bytes = Some(counter.as_bytes()).filter(|bytes| (4..=16).contains(&bytes.len()))?;
            let cents = signed(&key.apply(subject.iv.as_ref()?, bytes));
            // Noise fills a short counter too, but seldom leaves its first byte empty.
            Some(is_plausible(cents) && cents.unsigned_abs() >> (8 * bytes.len() - 9) == 0)
        };
        let readings: Vec<bool> = subjects.iter().filter_map(is_total).collect();
        let totals = readings.iter().filter(|is_total| **is_total).count();
        (!readings.is_empty()).then_some(2 * totals >= readings.len())
    }
}

/// Its serial's place among those without a certificate, if it has a signature.
fn slot_of(subject: &Subject) -> Option<usize> {
    subject.binding.as_ref()?.keyless.filter(|_| subject.signed.is_some())
}
