//! Pairing, as health-care terminals do it (gemSpec_KT 3.7.2).

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::time::Duration;

use subtle::ConstantTimeEq;

use super::origin::ConnectionId;
use crate::sicct::{Outcome, PairingSecret};

const MOST_PAIRINGS: usize = 16;
const MOST_KEYS: usize = 3;
/// For a challenge, and for the host's signature.
pub(super) const VALIDITY: Duration = Duration::from_secs(30);

/// A shared secret, and the clients known to hold it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pairing {
    /// The secret.
    pub secret: PairingSecret,
    /// The public keys of their TLS certificates, oldest first.
    pub keys: Vec<Vec<u8>>,
}

impl Pairing {
    /// For restoring a stored pairing.
    pub fn new(secret: PairingSecret, keys: Vec<Vec<u8>>) -> Self {
        Self { secret, keys }
    }
}

struct Challenge {
    bytes: Vec<u8>,
    expires: Duration,
}

pub(super) struct Pairings {
    all: Vec<Pairing>,
    challenges: BTreeMap<ConnectionId, Challenge>,
}

impl Pairings {
    pub(super) fn new(all: Vec<Pairing>) -> Self {
        Self { all, challenges: BTreeMap::new() }
    }

    pub(super) fn all(&self) -> &[Pairing] {
        &self.all
    }

    pub(super) fn of(&self, key: &Vec<u8>) -> Option<&Pairing> {
        self.all.iter().find(|pairing| pairing.keys.contains(key))
    }

    pub(super) fn has_room_for(&self, secret: &PairingSecret) -> bool {
        let is_known = |known: &Pairing| known.secret.reveal().ct_eq(secret.reveal()).into();
        self.all.len() < MOST_PAIRINGS && !self.all.iter().any(is_known)
    }

    pub(super) fn add(&mut self, secret: PairingSecret, key: Vec<u8>) {
        self.all.push(Pairing::new(secret, Vec::new()));
        self.move_key(key, self.all.len() - 1);
    }

    pub(super) fn challenge(&mut self, id: ConnectionId, bytes: Vec<u8>, now: Duration) {
        self.challenges.insert(id, Challenge { bytes, expires: now + VALIDITY });
    }

    pub(super) fn withdraw_challenge(&mut self, id: ConnectionId) {
        self.challenges.remove(&id);
    }

    /// Adds the key to the pairing whose secret answers the client's challenge with `proof`.
    pub(super) fn prove(
        &mut self,
        id: ConnectionId,
        key: Vec<u8>,
        proof: &[u8],
        now: Duration,
    ) -> Result<(), Outcome> {
        let challenge = self.challenges.remove(&id).filter(|challenge| now < challenge.expires);
        let challenge = challenge.ok_or(Outcome::NotAllowed)?;
        let proves = |one: &Pairing| one.secret.proof(&challenge.bytes).ct_eq(proof).into();
        let index = self.all.iter().position(proves).ok_or(Outcome::NotPaired)?;
        self.move_key(key, index);
        Ok(())
    }

    /// A key belongs to one pairing, which forgets its oldest key when it is full.
    fn move_key(&mut self, key: Vec<u8>, to: usize) {
        for (index, Pairing { keys, .. }) in self.all.iter_mut().enumerate() {
            if index != to {
                keys.retain(|other| *other != key);
            } else if !keys.contains(&key) {
                keys.push(key.clone());
                keys.drain(..keys.len().saturating_sub(MOST_KEYS));
            }
        }
    }
}
