//! What a whole batch shows about its keys before the rules see its first receipt. Looking ahead
//! is what tells a changed first receipt from the sound ones after it.

use std::sync::Arc;

use super::{Binding, Keyring};
use crate::rksv::audit::parsed_receipt::ParsedReceipt;

/// A receipt whose key is still open waits until so many follow it in its batch.
const LOOK_AHEAD: usize = 16;
/// The most keys that are recovered under one serial.
const KEYS_EACH: usize = 4;
/// The most key files of other registers that are set aside, one after the other, in one batch.
const SETTING_ASIDE_LIMIT: usize = 16;

/// Sets `verified` of each receipt.
pub(crate) type Verify<'a> = dyn FnMut(&mut [&mut ParsedReceipt]) + 'a;

fn has_failed(receipt: &ParsedReceipt) -> bool {
    !receipt.verified && receipt.check().is_some()
}

impl Keyring {
    /// How many receipts of the batch should go on now. The others open the next batch.
    pub(crate) fn ready(&self, batch: &[Box<ParsedReceipt>]) -> usize {
        let is_open = |receipt: &ParsedReceipt| {
            receipt.binding.as_ref().is_some_and(|binding| match (binding.key, binding.keyless) {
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
    pub(crate) fn settle(&mut self, batch: &mut [Box<ParsedReceipt>]) {
        self.budget.receipts += batch.len();
        self.find_keys(&mut batch.iter_mut().map(AsMut::as_mut).collect::<Vec<_>>());
    }

    fn find_keys(&mut self, receipts: &mut [&mut ParsedReceipt]) {
        for receipt in receipts.iter_mut() {
            let is_stale = |binding: &&Arc<Binding>| {
                binding.key.map_or(binding.epoch != self.epoch, |key| self.known[key].set_aside)
            };
            if let Some(group) = receipt.binding.as_ref().filter(is_stale).map(|stale| stale.group)
                && let Ok(binding) = self.bind(&receipt.scan, receipt.signed.as_ref(), group)
            {
                receipt.binding = binding;
            }
            if let Some(slot) = slot_of(receipt).filter(|slot| self.keyless[*slot].keys.is_empty())
            {
                self.offer(slot, receipt);
            }
        }
        for receipt in receipts {
            let Some(slot) = slot_of(receipt) else { continue };
            let keyless = &self.keyless[slot];
            match keyless.keys.get(keyless.current) {
                Some(found) => receipt.binding = Some(found.binding.clone()),
                None => receipt.disputed = keyless.search.disagree,
            }
        }
    }

    /// Tells whether that has shown a further key.
    fn offer(&mut self, slot: usize, receipt: &ParsedReceipt) -> bool {
        let keyless = &mut self.keyless[slot];
        let Some(signed) = receipt.signed.filter(|_| keyless.keys.len() < KEYS_EACH) else {
            return false;
        };
        let found = keyless.search.offer(&signed, &mut self.budget);
        found.map(|key| self.add_recovered(slot, key, signed)).is_some()
    }

    /// Looks for the true key of the signatures that have failed.
    pub(crate) fn reconsider(&mut self, batch: &mut [Box<ParsedReceipt>], verify: &mut Verify<'_>) {
        let mut failed: Vec<&mut ParsedReceipt> = batch.iter_mut().map(AsMut::as_mut).collect();
        self.keep_failed(&mut failed);
        for _ in 0..SETTING_ASIDE_LIMIT {
            if !self.set_aside_foreign_keys(&failed) {
                break;
            }
            self.find_keys(&mut failed);
            verify(&mut failed);
            self.keep_failed(&mut failed);
        }
        failed.retain(|receipt| slot_of(receipt).is_some());
        self.try_other_keys(&mut failed, verify);
        let mut any_found = false;
        for receipt in &failed {
            any_found |= slot_of(receipt).is_some_and(|slot| self.offer(slot, receipt));
        }
        if any_found {
            self.try_other_keys(&mut failed, verify);
        }
    }

    fn keep_failed(&mut self, receipts: &mut Vec<&mut ParsedReceipt>) {
        for receipt in receipts.iter().filter(|receipt| receipt.verified) {
            if let Some(key) = receipt.binding.as_ref().and_then(|binding| binding.key) {
                self.known[key].fits = true;
            }
        }
        receipts.retain(|receipt| has_failed(receipt));
    }

    /// Tries each key that was recovered under a receipt's serial.
    fn try_other_keys(&mut self, failed: &mut Vec<&mut ParsedReceipt>, verify: &mut Verify<'_>) {
        for place in 0..KEYS_EACH {
            let (mut tried, mut before) = (Vec::new(), Vec::new());
            for receipt in failed.iter_mut() {
                let other = slot_of(receipt).and_then(|slot| self.keyless[slot].keys.get(place));
                let key = receipt.binding.as_ref().and_then(|binding| binding.key);
                if let Some(other) = other.filter(|other| Some(other.index) != key) {
                    before.push(receipt.binding.replace(other.binding.clone()));
                    tried.push(&mut **receipt);
                }
            }
            verify(&mut tried);
            for (receipt, binding) in tried.into_iter().zip(before) {
                match slot_of(receipt).filter(|_| receipt.verified) {
                    Some(slot) => self.keyless[slot].current = place,
                    None => receipt.binding = binding,
                }
            }
            self.keep_failed(failed);
        }
    }
}

/// Its serial's place among those without a certificate, if it has a signature.
fn slot_of(receipt: &ParsedReceipt) -> Option<usize> {
    receipt.binding.as_ref()?.keyless.filter(|_| receipt.signed.is_some())
}
