//! The owner of a closed system picks its key ids, so another register's key file may list another
//! key under the same id. Such a key is set aside. A key file that proves to be this register's by
//! its AES key stands, and so does a certificate's serial, which is unique.

use super::Keyring;
use super::recovery::Search;
use crate::report::Collector;
use crate::rksv::Counter;
use crate::rksv::audit::parsed_receipt::{ParsedReceipt, Signed};
use crate::rksv::counter::{is_plausible, signed};

impl Keyring {
    /// Tells whether there was any.
    pub(super) fn set_aside_foreign_keys(&mut self, failed: &[&mut ParsedReceipt]) -> bool {
        let closed_key = |receipt: &ParsedReceipt| {
            receipt.binding.as_ref().filter(|binding| binding.serial.contains(':'))?.key
        };
        let (epoch, mut seen) = (self.epoch, Vec::new());
        for key in failed.iter().filter_map(|receipt| closed_key(receipt)) {
            if seen.contains(&key) {
                continue;
            }
            seen.push(key);
            let receipts = failed.iter().map(|receipt| &**receipt);
            let receipts: Vec<_> = receipts.filter(|it| closed_key(it) == Some(key)).collect();
            let known = &self.known[key];
            let Some((id, file)) = known.id.as_deref().zip(known.file) else { continue };
            let (usage, lone) = (known.usage.as_ref(), known.lone_failure);
            let is_settled = usage.is_some_and(|usage| lone.is_none() || usage.good > 0);
            if is_settled || self.named(id).any(|namesake| self.known[namesake].fits) {
                continue;
            }
            self.known[key].lone_failure = None;
            let is_foreign = match (self.reads_counters(file, &receipts), &receipts[..]) {
                (Some(reads), _) => !reads,
                (None, [only]) if lone.is_none() => {
                    self.known[key].lone_failure = only.signed;
                    false
                }
                (None, _) => self.share_a_key(lone, &receipts),
            };
            if is_foreign {
                self.known[key].set_aside = true;
                self.usable.retain(|usable| *usable != key);
                self.forget_bindings();
            }
        }
        self.epoch != epoch
    }

    /// A `lone` signature that came before must have that key too, or its error stands.
    fn share_a_key(&mut self, lone: Option<Signed>, receipts: &[&ParsedReceipt]) -> bool {
        let mut search = Search::default();
        let mut signatures = lone.into_iter().chain(receipts.iter().filter_map(|it| it.signed));
        let shared = signatures.find_map(|signed| search.offer(&signed, &mut self.budget));
        shared.is_some_and(|key| {
            lone.is_none_or(|(digest, signature)| key.verifies(&digest, &signature))
        })
    }

    /// Takes back the error of each signature that met the rules before its key was set aside.
    pub(super) fn acquit(&mut self, findings: &mut Collector) {
        for index in 0..self.known.len() {
            let known = &mut self.known[index];
            if let Some(usage) = known.usage.take_if(|_| known.set_aside) {
                findings.explain(&self.invalid(index), self.missing(&usage.serial, "AT0", None));
                self.acquitted += 1;
            }
        }
    }

    /// How many signatures were counted as bad, and have turned out to be unchecked.
    pub(crate) fn acquitted(&self) -> u64 {
        self.acquitted
    }

    /// Whether the AES key of that file turns most counters into totals. None without either.
    fn reads_counters(&self, file: usize, receipts: &[&ParsedReceipt]) -> Option<bool> {
        let key = self.aes.iter().find(|given| given.files.contains(&file))?.key.as_ref()?;
        let is_total = |receipt: &&ParsedReceipt| {
            let Counter::Encrypted(counter) = receipt.scan.fields.counter.as_ref()? else {
                return None;
            };
            let bytes = Some(counter.as_bytes()).filter(|bytes| (4..=16).contains(&bytes.len()))?;
            let cents = signed(&key.apply(receipt.iv.as_ref()?, bytes));
            // Noise fills a short counter too, but seldom leaves its first byte empty.
            Some(is_plausible(cents) && cents.unsigned_abs() >> (8 * bytes.len() - 9) == 0)
        };
        let readings: Vec<bool> = receipts.iter().filter_map(is_total).collect();
        let totals = readings.iter().filter(|is_total| **is_total).count();
        (!readings.is_empty()).then_some(2 * totals >= readings.len())
    }
}
