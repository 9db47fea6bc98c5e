//! Serials whose certificate is not at hand when their receipts are checked. Their key is recovered
//! from the signatures, and compared at the end with any certificate that has come since. So no
//! receipt has to wait for a later group of the export.

use std::sync::Arc;

use super::recovery::Search;
use super::{Binding, KeyIndex, Keyring, Known};
use crate::Error;
use crate::crypto::PublicKey;
use crate::report::{At, Collector, Issue};
use crate::rksv::audit::parsed_receipt::ParsedReceipt;
use crate::rksv::audit::parsed_receipt::Signed;
use crate::rksv::audit::serial;
use crate::rksv::container::KEY_LIMIT;
use crate::rksv::messages::{input, limit, signing as says};
use crate::rksv::{LocalTime, Serial};

/// The most signatures of one serial that are kept until its key is known.
const PENDING_LIMIT: usize = 16;

pub(super) struct Keyless {
    serial: Serial,
    provider: String,
    /// A key that fits its signatures, but is listed under another id.
    pub fitting: Option<KeyIndex>,
    pub search: Search,
    /// More than one is an error.
    pub keys: Vec<Recovered>,
    /// The place of the one that fitted last.
    pub current: usize,
    pending: Vec<(Signed, Option<LocalTime>, At)>,
    /// The receipts that stay unchecked whatever comes.
    unchecked: Option<At>,
    /// Two receipts were passed to the rules as ones of which at least one is false.
    disputed: bool,
    unsigned: Option<At>,
}

pub(super) struct Recovered {
    pub index: KeyIndex,
    pub binding: Arc<Binding>,
    /// A signature that it made.
    signed: Signed,
}

impl Keyring {
    /// The place of this serial among the keyless ones.
    pub(super) fn slot(&mut self, serial: &Serial, provider: &str) -> Result<usize, Error> {
        let next = self.keyless.len();
        let slot = *self.slots.entry(serial::normal(serial.as_str())).or_insert(next);
        if slot == KEY_LIMIT {
            return Err(limit(KEY_LIMIT, input::SERIALS).into());
        }
        self.keyless.extend((slot == next).then(|| Keyless {
            serial: serial.clone(),
            provider: provider.into(),
            fitting: None,
            search: Search::default(),
            keys: Vec::new(),
            current: 0,
            pending: Vec::new(),
            unchecked: None,
            disputed: false,
            unsigned: None,
        }));
        Ok(slot)
    }

    pub(super) fn add_recovered(&mut self, slot: usize, key: PublicKey, signed: Signed) {
        let (index, keyless) = (self.known.len(), &mut self.keyless[slot]);
        let binding = Arc::new(Binding {
            serial: keyless.serial.as_str().into(),
            key: Some(index),
            point: Some(*key.point()),
            keyless: Some(slot),
            ..Binding::default()
        });
        keyless.keys.push(Recovered { index, binding, signed });
        self.known.push(Known { recovered: true, key: Some(key), ..Known::default() });
    }

    /// Notes a receipt that the rules got without a key. One that `has_fault` has its error already.
    pub(crate) fn put_off(
        &mut self,
        slot: usize,
        receipt: &ParsedReceipt,
        has_fault: bool,
        at: &At,
    ) {
        let keyless = &mut self.keyless[slot];
        keyless.disputed |= receipt.disputed;
        match receipt.signed.filter(|_| !has_fault && keyless.pending.len() < PENDING_LIMIT) {
            Some(signed) => keyless.pending.push((signed, receipt.scan.fields.time, at.clone())),
            None => at.add_to(&mut keyless.unchecked),
        }
    }

    /// Notes an unsigned receipt that names a serial without a key.
    pub(crate) fn put_off_unsigned(&mut self, slot: usize, at: &At) {
        at.add_to(&mut self.keyless[slot].unsigned);
    }

    /// Ends every keyless serial. Gives the issues of those that stay so, with their receipts.
    pub(super) fn finish_keyless(&mut self, findings: &mut Collector) -> Vec<(Issue, At)> {
        // The keys are asked for once more, and each serial gets its trials again.
        self.forget_bindings();
        let slots = 0..self.keyless.len();
        slots.filter_map(|slot| self.finish_serial(slot, findings)).collect()
    }

    fn finish_serial(&mut self, slot: usize, findings: &mut Collector) -> Option<(Issue, At)> {
        let keyless = &mut self.keyless[slot];
        let (serial, provider) = (keyless.serial.clone(), keyless.provider.clone());
        let (mut unchecked, unsigned) = (keyless.unchecked.take(), keyless.unsigned.take());
        let excused = self.finish_pending(slot, &mut unchecked, findings);

        let mut fingerprint = None;
        for Recovered { index, signed, .. } in core::mem::take(&mut self.keyless[slot].keys) {
            if self.hand_over(index, slot, &signed, findings) {
                continue;
            }
            let known = &self.known[index];
            let Some(usage) = &known.usage else { continue };
            usage.at.add_to(&mut unchecked);
            match &fingerprint {
                None => fingerprint = Some(known.fingerprint()),
                Some(first) => {
                    let issue = says::SEVERAL_KEYS.issue().quote("serial", serial.as_str());
                    let issue = issue.show("one", first).show("other", known.fingerprint());
                    let issue = issue.show("receipts", usage.at.count).about(index);
                    findings.add_late(issue, Some(usage.at.only_first()));
                }
            }
        }
        if let Some(at) = unsigned {
            match self.late_binding(slot, None) {
                Some(binding) => self.mention(&binding),
                None => findings.add_late(self.unplaced(serial.as_str()), Some(at)),
            }
        }
        // A recovered key that stays without a certificate has those among its own receipts.
        let at = unchecked.or(excused)?;
        let issue = self.missing(serial.as_str(), &provider, self.keyless[slot].fitting);
        Some(match fingerprint {
            Some(fingerprint) => (issue.and(says::RECOVERED).show("fingerprint", fingerprint), at),
            None => (issue.and(says::NOT_CHECKED), at),
        })
    }

    /// Checks the signatures that came before their key. Gives the receipts that the rules have
    /// excused, although they fit a key that was recovered later.
    fn finish_pending(
        &mut self,
        slot: usize,
        unchecked: &mut Option<At>,
        findings: &mut Collector,
    ) -> Option<At> {
        let keyless = &mut self.keyless[slot];
        let (pending, disputed) = (core::mem::take(&mut keyless.pending), keyless.disputed);
        let (mut open, mut excused) = (Vec::<At>::new(), None);
        for (signed, time, at) in pending {
            let fits = |binding: &Binding| {
                let key = binding.key.and_then(|key| self.key(key));
                key.is_some_and(|key| key.verifies(&signed.0, &signed.1))
            };
            let mut recovered = self.keyless[slot].keys.iter().map(|key| &key.binding);
            let first = recovered.clone().next().cloned();
            let own = recovered.find(|binding| fits(binding)).cloned();
            let Some(binding) = own.or_else(|| self.late_binding(slot, Some(&signed))).or(first)
            else {
                at.add_to(unchecked);
                open.push(at);
                continue;
            };
            let Some(key) = binding.key else { continue };
            let good = self.key(key).is_some_and(|key| key.verifies(&signed.0, &signed.1));
            let bad = (!good).then(|| self.invalid(key).quote("serial", &binding.serial));
            let note = self.count(&binding, good, time, &at);
            for issue in binding.issues.iter().cloned().chain(bad).chain(note) {
                findings.add_late(issue, Some(at.clone()));
            }
            // The rules have excused it, so it must not end as valid.
            if disputed && good {
                at.add_to(if binding.keyless.is_none() { unchecked } else { &mut excused });
            }
        }
        if let ([one, other, ..], true) = (&open[..], disputed) {
            let serial = self.keyless[slot].serial.as_str();
            let number = |at: &At| at.receipt_id.clone().unwrap_or_default();
            let issue = says::NO_COMMON_KEY.issue().quote("serial", serial).about(slot);
            findings
                .add_late(issue.quote("one", &number(one)).quote("other", &number(other)), None);
        }
        excused
    }

    /// Gives the receipts of a recovered key to the certificate with their serial, if one has come.
    fn hand_over(
        &mut self,
        recovered: KeyIndex,
        slot: usize,
        signed: &Signed,
        findings: &mut Collector,
    ) -> bool {
        let serial = self.keyless[slot].serial.clone();
        let same =
            self.named(serial.as_str()).find(|index| self.key(*index) == self.key(recovered));
        let binding = match same {
            Some(index) => Some(Arc::new(self.binding_to(index, &serial, false))),
            None => self.late_binding(slot, Some(signed)),
        };
        let Some((index, binding)) = binding.and_then(|it| Some((it.key?, it))) else {
            return false;
        };
        let Some(usage) = self.known[recovered].usage.take() else { return true };
        if self.key(index) != self.key(recovered) {
            let issue = says::WRONG_KEY.issue().quote("serial", serial.as_str());
            let issue = issue.show("fingerprint", self.known[index].fingerprint());
            findings.add_late(issue.about(index), Some(usage.at.clone()));
        }
        for issue in &binding.issues {
            findings.add_late(issue.clone(), Some(usage.at.clone()));
        }
        let times = usage.span.iter().flat_map(|(first, last)| [*first, *last]);
        if let Some(note) =
            times.filter_map(|time| self.validity(index, &binding.serial, time)).next()
        {
            findings.add_late(note, None);
        }
        self.known[index].absorb(usage);
        true
    }

    /// The binding that the serial gets now, if that has a key.
    fn late_binding(&mut self, slot: usize, signed: Option<&Signed>) -> Option<Arc<Binding>> {
        let Keyless { serial, provider, .. } = &self.keyless[slot];
        let (serial, provider) = (serial.clone(), provider.clone());
        self.bind_serial(&serial, &|| provider.clone(), signed, None)
            .ok()
            .filter(|it| it.key.is_some())
    }
}
