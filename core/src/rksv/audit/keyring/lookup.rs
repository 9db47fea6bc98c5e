//! Finds the key that a receipt names. The user's keys come first, and a certificate from the export is used
//! when they have none.

use std::sync::Arc;

use super::{Binding, KeyIndex, Keyring, Known};
use crate::Error;
use crate::crypto::PublicKey;
use crate::report::{Issue, Official, wording};
use crate::rksv::Serial;
use crate::rksv::audit::parsed_receipt::Signed;
use crate::rksv::audit::serial::{self, Spelling};
use crate::rksv::container::KEY_LIMIT;
use crate::rksv::messages::{input, limit, signing as says};
use crate::rksv::scan::Scan;

/// The most keys tried on a signature whose serial names none.
const TRIAL_KEYS: usize = 16;
/// The most signatures of one unknown serial on which keys are tried, in case some were changed.
const TRIALS_EACH: u8 = 3;
/// The most signatures of one audit on which keys are tried.
const TRIAL_LIMIT: usize = 300;

impl Keyring {
    /// The keys to try on a signature: `first` and a few others.
    pub(crate) fn trial_keys(
        &self,
        first: Option<KeyIndex>,
    ) -> impl Iterator<Item = (KeyIndex, &PublicKey)> {
        let usable = first.into_iter().chain(self.usable.iter().copied());
        usable.filter_map(|index| Some((index, self.key(index)?))).take(TRIAL_KEYS)
    }

    fn find_signer(&self, signed: &Signed, first: Option<KeyIndex>) -> Option<KeyIndex> {
        let mut keys = self.trial_keys(first);
        keys.find(|(_, key)| key.verifies(&signed.0, &signed.1)).map(|(index, _)| index)
    }

    /// Finds the key that a receipt names. None if its serial is unreadable.
    pub(crate) fn bind(
        &mut self,
        scan: &Scan,
        signed: Option<&Signed>,
        group: Option<KeyIndex>,
    ) -> Result<Option<Arc<Binding>>, Error> {
        let Some(serial) = &scan.fields.serial else { return Ok(None) };
        let provider = || scan.fields.algorithm.map_or("?".into(), |id| id.describe_provider());
        self.bind_serial(serial, &provider, signed, group).map(Some)
    }

    pub(super) fn bind_serial(
        &mut self,
        serial: &Serial,
        provider: &dyn Fn() -> String,
        signed: Option<&Signed>,
        group: Option<KeyIndex>,
    ) -> Result<Arc<Binding>, Error> {
        if let Some((binding, last_group)) = &self.last_settled
            && (binding.serial.as_str(), *last_group) == (serial.as_str(), group)
        {
            return Ok(binding.clone());
        }
        let slot = (serial.as_str().into(), group);
        let trials = match self.bindings.get(&slot) {
            Some((binding, trials)) if *trials >= TRIALS_EACH || signed.is_none() => {
                self.last_settled = (*trials >= TRIALS_EACH).then(|| (binding.clone(), group));
                return Ok(binding.clone());
            }
            Some((_, trials)) => *trials,
            None if self.bindings.len() == KEY_LIMIT => {
                return Err(limit(KEY_LIMIT, input::SERIALS).into());
            }
            None => 0,
        };
        let trial = signed.filter(|_| self.trials < TRIAL_LIMIT);
        let (found, settled) = self.look_up(serial, trial, group);
        self.trials += usize::from(!settled && trial.is_some());
        let binding = match found {
            Some((index, by_trial)) if !(by_trial && self.is_listed_otherwise(index, serial)) => {
                self.epoch += usize::from(trials > 0);
                self.binding_to(index, serial, by_trial)
            }
            _ => {
                let place = self.slot(serial, &provider())?;
                let fitting = &mut self.keyless[place].fitting;
                *fitting = fitting.or(found.map(|(index, _)| index));
                Binding {
                    serial: serial.as_str().into(),
                    keyless: Some(place),
                    ..Binding::default()
                }
            }
        };
        let binding = Arc::new(Binding { group, epoch: self.epoch, ..binding });
        let trials = if settled { TRIALS_EACH } else { trials + u8::from(signed.is_some()) };
        self.bindings.insert(slot, (binding.clone(), trials));
        Ok(binding)
    }

    /// The key and whether only trying it showed that; and whether another signature could change
    /// the answer.
    fn look_up(
        &self,
        serial: &Serial,
        trial: Option<&Signed>,
        group: Option<KeyIndex>,
    ) -> (Option<(KeyIndex, bool)>, bool) {
        let is_usable =
            |index: &KeyIndex| self.key(*index).is_some() && !self.known[*index].set_aside;
        let mut named: Vec<KeyIndex> = self.named(serial.as_str()).filter(is_usable).collect();
        let any_vouched = named.iter().any(|index| self.known[*index].vouched);
        named.retain(|index| self.known[*index].vouched == any_vouched);
        named.sort_by_key(|index| {
            (self.known[*index].id.as_deref() != Some(serial.as_str()), Some(*index) != group)
        });
        let Some(&first) = named.first() else {
            // The user's copy of the group's key comes before the group's own.
            let signer = trial.and_then(|signed| self.find_signer(signed, group)).map(|found| {
                let same =
                    |known: &Known| !known.recovered && known.key.as_ref() == self.key(found);
                self.known.iter().position(same).unwrap_or(found)
            });
            return (signer.map(|index| (index, true)), signer.is_some());
        };
        if named.iter().all(|index| self.key(*index) == self.key(first)) {
            return (Some((first, false)), true);
        }
        // Two providers can give out the same serial.
        let fits = |index: &&KeyIndex| {
            trial
                .zip(self.key(**index))
                .is_some_and(|(signed, key)| key.verifies(&signed.0, &signed.1))
        };
        let signer = named.iter().take(TRIAL_KEYS).find(fits);
        (Some((*signer.unwrap_or(&first), false)), signer.is_some())
    }

    /// The user vouches for a listed key under its id. Only an open system's certificate can show
    /// that the receipt's serial is the wrong one.
    fn is_listed_otherwise(&self, index: KeyIndex, serial: &Serial) -> bool {
        let known = &self.known[index];
        known.id.is_some() && (known.certificate.is_none() || serial.company().is_some())
    }

    pub(super) fn binding_to(&self, index: KeyIndex, serial: &Serial, by_trial: bool) -> Binding {
        let (known, text) = (&self.known[index], serial.as_str());
        let closed = serial.company().is_some();
        let mut issues: Vec<Issue> = known.issue_in_use.iter().cloned().collect();
        let mut wrong_serial = false;
        if let Some(real) = known.serial.as_ref().filter(|_| !closed) {
            let reading = serial::readings(text).into_iter().find(|(_, number)| number == real);
            let issue = match reading.map(|(spelling, _)| spelling) {
                Some(Spelling::Hexadecimal) => None,
                Some(Spelling::Decimal) => Some(says::SERIAL_SPELLING.issue().and(says::DECIMAL)),
                Some(Spelling::Complement) => {
                    Some(says::SERIAL_SPELLING.issue().and(says::COMPLEMENT))
                }
                None if by_trial => Some(says::SERIAL.issue().and(says::SIGNED_BY_IT).about(index)),
                None => {
                    let issue = says::SERIAL.issue().and(says::CONTAINER_AGREES).about(index);
                    Some(issue.officially(Official::Passes))
                }
            };
            wrong_serial = by_trial;
            issues.extend(issue.map(|issue| issue.quote("serial", text).quote("expected", real)));
        }
        let lookup = match &known.id {
            _ if wrong_serial => None,
            Some(id) if id != text => Some(says::OTHER_ID),
            Some(_) if closed && known.certificate.is_some() => Some(says::NOT_BARE_KEY),
            Some(_) if !closed && known.certificate.is_none() => Some(says::BARE_KEY),
            None if known.vouched && self.has_container => Some(says::NOT_IN_CONTAINER),
            _ => None,
        };
        issues.extend(lookup.map(|cause| {
            says::LOOKUP.issue().quote("serial", text).and(cause).quote("entry", &self.name(index))
        }));
        let point = known.key.as_ref().map(|key| *key.point());
        Binding { serial: text.into(), key: Some(index), point, issues, ..Binding::default() }
    }

    /// Why there is no key for a serial. `fitting` is listed under another id.
    pub(super) fn missing(&self, serial: &str, provider: &str, fitting: Option<KeyIndex>) -> Issue {
        let damaged = |index: &KeyIndex| self.known[*index].damage.is_some();
        let at_fault = self.named(serial).find(damaged).or(self.misnested);
        if let Some((index, cause)) = at_fault.and_then(|it| Some((it, self.known[it].damage?))) {
            return says::DAMAGED.issue().quote("entry", &self.name(index)).and(cause).about(index);
        }
        let mut issue = says::KEY_MISSING.issue().show("provider", provider);
        if let Some(index) = fitting {
            issue = issue.and(says::LISTED_OTHERWISE).quote("entry", &self.name(index));
        } else if self.named(serial).any(|index| self.known[index].set_aside) {
            issue = issue.and(says::OTHER_KEY_SAME_ID);
        } else if self.named(serial).any(|index| self.key(index).is_some()) {
            issue = issue.and(says::CAME_TOO_LATE);
        } else if self.named(serial).next().is_some() {
            issue = issue.and(says::NOT_A_SIGNER);
        } else if self.has_bare_key {
            issue = issue.and(says::BARE_KEY_UNFIT);
        }
        self.list_at_hand(issue.quote("serial", serial).about(serial::normal(serial)))
    }

    /// The issue of an unsigned receipt whose serial has no key.
    pub(super) fn unplaced(&self, serial: &str) -> Issue {
        // The ministry's verifier wants an entry, but does not read it.
        let listed = self.named(serial).any(|index| {
            self.known[index].id.as_deref() == Some(serial) && !self.known[index].is_misnested()
        });
        let official = if listed { Official::Passes } else { Official::Fails };
        says::UNPLACED.issue().quote("serial", serial).officially(official)
    }

    fn list_at_hand(&self, issue: Issue) -> Issue {
        let mut names: Vec<String> =
            self.usable.iter().take(8).map(|index| wording::quoted(&self.name(*index))).collect();
        names.sort();
        names.dedup();
        if names.is_empty() {
            issue
        } else {
            issue.and(says::AT_HAND).show("known", names.join(", "))
        }
    }

    /// Adds what is known about a serial field that is no number, such as one with blanks in it.
    pub(crate) fn explain_serial(&self, issue: Issue, text: &str) -> Issue {
        let digits = text.trim().trim_start_matches("0x").replace([' ', ':', '-', '.', '\''], "");
        match self.named(&digits).next() {
            Some(index) if digits != text => {
                issue.and(says::SAME_NUMBER).quote("expected", &self.name(index))
            }
            _ => self.list_at_hand(issue),
        }
    }
}
