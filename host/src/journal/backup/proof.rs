//! Proves that a register's journal holds every receipt as it was stored.
//!
//! A row's checksum shows whether it has changed, the chain whether the rows belong together, and the
//! state where they end. A row of format version 1 has no checksum; the next receipt's chain value
//! proves it. Imported receipts may have faults of their own, which are no damage.

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;

use serde_json::value::RawValue;
use tillseal_core::crypto::{PublicKey, SigningKey};
use tillseal_core::rksv::register::State;
use tillseal_core::rksv::{AesKey, ChainValue, Receipt};
use zeroize::Zeroizing;

use crate::journal::Damage;
use crate::journal::devices::{self, Reach, Stored};
use crate::journal::error::{Result, readable};
use crate::journal::receipts::{self, RECEIPTS};
use crate::journal::register_row::RegisterRow;
use crate::journal::rows::Entry;
use crate::journal::store::Store;

/// A register at one moment, as far as it is readable.
pub(in crate::journal) struct Snapshot {
    pub state: Option<State>,
    pub devices: Vec<Stored>,
    /// The AES key, if the journal holds it.
    pub aes_key: Option<AesKey>,
    pub last: Option<i64>,
    pub damage: Vec<Damage>,
    keys: HashMap<String, PublicKey>,
    is_imported: bool,
}

impl Snapshot {
    /// Call it inside a transaction.
    pub(in crate::journal) fn take(source: &Store) -> Result<Self> {
        let mut damage = Vec::new();
        let head = readable(source.check_state().and_then(|()| RegisterRow::load(source)))?;
        let state = head.map(|head| head.state);
        damage.extend(state.is_none().then_some(Damage::State));

        let devices = readable(devices::load(source))?;
        damage.extend(
            devices
                .as_ref()
                .is_none_or(|all| !all.iter().all(fits_its_key))
                .then_some(Damage::Devices),
        );

        let stored = source.query_one("SELECT aes_key FROM register", [], |row| row.get(0));
        let stored: Option<Option<String>> = readable(stored.map_err(Into::into))?;
        let is_absent = matches!(stored, Some(None));
        let fits = |key: &AesKey| state.as_ref().is_none_or(|state| state.check_key(key).is_ok());
        let aes_key =
            stored.flatten().and_then(|text| Zeroizing::new(text).parse().ok()).filter(fits);
        damage.extend((aes_key.is_none() && !is_absent).then_some(Damage::AesKey));

        let is_imported = readable(receipts::are_imported(source))?;
        Ok(Self {
            last: RECEIPTS.last_position(source)?,
            is_imported: is_imported == Some(true),
            keys: readable(devices::public_keys(source))?.unwrap_or_default(),
            devices: devices.unwrap_or_default(),
            state,
            aes_key,
            damage,
        })
    }

    /// Gives `visit` each readable receipt from the position `first` to `last`, or else to the end of
    /// the snapshot, and returns the damage that was found.
    pub(in crate::journal) fn prove(
        &self,
        source: &Store,
        first: i64,
        last: Option<i64>,
        mut visit: impl FnMut(&Entry) -> Result<()>,
    ) -> Result<Vec<Damage>> {
        let mut proof = Proof {
            snapshot: self,
            next: first,
            previous: None,
            proven_keys: HashSet::new(),
            damage: self.damage.clone(),
        };
        let end = self.state.as_ref().map(State::next_chain_value);
        let mut is_at_end = false;
        let structure = RECEIPTS.walk(source, first, self.last, |entry| {
            let link = proof.add(entry);
            // The row after an excerpt is read only because its chain value proves the one before.
            let is_beyond = last.is_some_and(|last| entry.position > last);
            if !is_beyond {
                visit(entry)?;
            }
            is_at_end = is_beyond || Some(link) == end;
            Ok(if is_at_end { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        if !is_at_end && end.is_some() {
            proof.ends_early();
        }
        proof.damage.extend(structure);
        Ok(proof.damage)
    }
}

fn fits_its_key(stored: &Stored) -> bool {
    let (Reach::Software(pem), Some(device)) = (&stored.reach, &stored.device) else { return true };
    SigningKey::from_file(pem.as_bytes()).is_ok_and(|key| key.public_key() == *device.public_key())
}

/// The row before the one at hand.
struct Previous {
    /// The chain value that the next receipt must have.
    link: ChainValue,
    number: Option<String>,
    /// What it would be, if it were to blame for a broken link.
    blame: Damage,
    has_good_checksum: bool,
    is_blamed: bool,
    /// None unless its JWS is just as the register writes one.
    receipt: Option<Receipt>,
}

struct Proof<'a> {
    snapshot: &'a Snapshot,
    next: i64,
    previous: Option<Previous>,
    /// The serials whose keys were tried on a receipt.
    proven_keys: HashSet<String>,
    damage: Vec<Damage>,
}

impl Proof<'_> {
    /// Returns the chain value that follows the row.
    fn add(&mut self, entry: &Entry) -> ChainValue {
        let jws = entry.text("jws").unwrap_or_default();
        let receipt = jws.parse::<Receipt>().ok();
        let number = entry.text("receipt_id").map(String::from);
        let is_imported = self.snapshot.is_imported;
        let mut is_blamed = !entry.is_intact().unwrap_or_else(|| match &receipt {
            Some(receipt) => agrees(entry, receipt),
            None => is_imported,
        });
        let previous = self.previous.take();
        if entry.position > self.next {
            let after = previous.and_then(|previous| previous.number);
            self.damage.push(Damage::Missing { count: entry.position.abs_diff(self.next), after });
        } else if let (Some(previous), Some(receipt)) = (previous, &receipt)
            && receipt.fields().chain != previous.link
            && !(is_blamed || previous.is_blamed)
        {
            match self.is_sound(&previous) {
                Some(true) | None if is_imported => {}
                Some(true) => is_blamed = true,
                Some(false) | None => self.damage.push(previous.blame),
            }
        }
        let blame = entry.changed(number.clone());
        self.damage.extend(is_blamed.then(|| blame.clone()));
        let (link, has_good_checksum) =
            (ChainValue::after_jws(jws), entry.is_intact() == Some(true));
        let receipt = receipt.filter(|receipt| has_good_checksum || receipt.to_jws() == jws);
        if let Some(receipt) = receipt.as_ref().filter(|_| has_good_checksum && !is_imported) {
            self.try_key(receipt);
        }
        self.previous =
            Some(Previous { link, number, blame, has_good_checksum, is_blamed, receipt });
        self.next = entry.position.saturating_add(1);
        link
    }

    /// Whether the row is unchanged. None if there is no key to tell.
    fn is_sound(&self, row: &Previous) -> Option<bool> {
        match &row.receipt {
            _ if row.has_good_checksum => Some(true),
            Some(receipt) => Some(
                receipt.is_signed_by(self.snapshot.keys.get(receipt.fields().serial.as_str())?),
            ),
            None => Some(false),
        }
    }

    /// The first receipt of a device shows whether its stored key is still the one that signed.
    fn try_key(&mut self, receipt: &Receipt) {
        let serial = receipt.fields().serial.as_str();
        if receipt.signature().is_none() || self.proven_keys.contains(serial) {
            return;
        }
        self.proven_keys.insert(serial.into());
        let fits = self.snapshot.keys.get(serial).is_some_and(|key| receipt.is_signed_by(key));
        if !fits && !self.damage.contains(&Damage::Devices) {
            self.damage.push(Damage::Devices);
        }
    }

    /// No row is the one that the state ends with.
    fn ends_early(&mut self) {
        let Some(last) = self.previous.take() else {
            return self.damage.push(Damage::End { after: None });
        };
        let made = self.snapshot.state.as_ref().map_or(0, State::receipts);
        let is_short = self.next.unsigned_abs() <= made;
        if !last.is_blamed && !is_short && self.is_sound(&last) == Some(false) {
            self.damage.push(last.blame);
        } else if !last.is_blamed || is_short {
            self.damage.push(Damage::End { after: last.number });
        }
    }
}

/// Whether the other columns of a row without a checksum fit its receipt.
fn agrees(entry: &Entry, receipt: &Receipt) -> bool {
    let fields = receipt.fields();
    entry.text("receipt_id").is_none_or(|id| id == fields.receipt_id.as_str())
        && entry.text("time") == Some(&fields.time.to_string())
        && entry.text("serial") == Some(fields.serial.as_str())
        && entry.text("record").is_none_or(|json| serde_json::from_str::<&RawValue>(json).is_ok())
}
