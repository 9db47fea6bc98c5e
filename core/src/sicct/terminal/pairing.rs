//! Pairing, as health-care terminals do it (gemSpec_KT 3.7.2).

use alloc::vec;
use alloc::vec::Vec;
use core::time::Duration;

use super::connection::{Connection, Origin};
use super::dialog::Purpose;
use super::dispatch::Handled;
use super::keypad::Entry;
use super::screen::Text;
use super::task::{Task, Work};
use super::{ConnectionId, Terminal, TerminalOutput, same_secret};
use crate::sicct::{Dialog, Echo, Outcome, PairingSecret, PairingStep, Unit};

const MOST_PAIRINGS: usize = 16;
const MOST_KEYS: usize = 3;
const CONFIRMATION_SECONDS: u8 = 60;
/// For a challenge, and for the host's signature.
const VALIDITY: Duration = Duration::from_secs(30);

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

pub(super) struct Challenge {
    bytes: Vec<u8>,
    expires: Duration,
}

impl Terminal {
    fn pairing_of(&self, key: &Vec<u8>) -> Option<&Pairing> {
        self.config.pairings.iter().find(|pairing| pairing.keys.contains(key))
    }

    pub(super) fn is_paired(&self, connection: &Connection) -> bool {
        connection.client_key.as_ref().is_some_and(|key| self.pairing_of(key).is_some())
    }

    fn client_key(&self, id: ConnectionId) -> Result<Vec<u8>, Outcome> {
        self.connections.get(&id).and_then(|one| one.client_key.clone()).ok_or(Outcome::NoClientKey)
    }

    fn has_room_for(&self, secret: &PairingSecret) -> bool {
        let is_known = |pairing: &Pairing| same_secret(pairing.secret.reveal(), secret.reveal());
        self.config.pairings.len() < MOST_PAIRINGS && !self.config.pairings.iter().any(is_known)
    }

    pub(super) fn pair(&mut self, origin: Origin, step: PairingStep) -> Handled {
        let key = self.client_key(origin.connection)?;
        let data = match step {
            PairingStep::Create { secret, text } => {
                if !self.has_room_for(&secret) || !self.config.equipment.has(Unit::KEYPAD) {
                    return Err(Outcome::NotAllowed);
                }
                let (texts, waits) = ([text].into(), [CONFIRMATION_SECONDS; 2].into());
                let dialog = Dialog { texts, waits, ..Dialog::default() };
                let entry = Entry::new(Some(0), Echo::Nothing, &dialog);
                return self.ask(origin, entry, Purpose::Pairing(secret), &dialog);
            }
            PairingStep::Validate(challenge) => {
                self.pairing_of(&key).ok_or(Outcome::NotAllowed)?.secret.proof(&challenge).into()
            }
            PairingStep::Challenge(length) => {
                let bytes: Vec<u8> =
                    (0..4).flat_map(|_| *self.random()).take(length.into()).collect();
                let challenge = Challenge { bytes: bytes.clone(), expires: self.now + VALIDITY };
                if let Some(connection) = self.connections.get_mut(&origin.connection) {
                    connection.challenge = Some(challenge);
                }
                bytes
            }
            PairingStep::Prove(proof) => {
                let connection = self.connections.get_mut(&origin.connection);
                let challenge = connection.and_then(|connection| connection.challenge.take());
                let challenge = challenge.filter(|challenge| self.now < challenge.expires);
                let challenge = challenge.ok_or(Outcome::NotAllowed)?;
                let proves =
                    |one: &Pairing| same_secret(&one.secret.proof(&challenge.bytes), &proof);
                let index =
                    self.config.pairings.iter().position(proves).ok_or(Outcome::NotPaired)?;
                self.move_key(key, index);
                vec![]
            }
        };
        self.answer(origin, &data, Outcome::Done);
        Ok(())
    }

    /// A key belongs to one pairing, which forgets its oldest key when it is full.
    fn move_key(&mut self, key: Vec<u8>, to: usize) {
        for (index, Pairing { keys, .. }) in self.config.pairings.iter_mut().enumerate() {
            if index != to {
                keys.retain(|other| *other != key);
            } else if !keys.contains(&key) {
                keys.push(key.clone());
                keys.drain(..keys.len().saturating_sub(MOST_KEYS));
            }
        }
        self.outputs.push_back(TerminalOutput::Pairings(self.config.pairings.clone()));
    }

    pub(super) fn pairing_confirmed(&mut self, task: &Task, secret: PairingSecret) {
        self.end(task, Some(Text::Idle));
        let connection = task.origin.connection;
        self.outputs.push_back(TerminalOutput::Sign { connection, secret: secret.clone() });
        let signing = Task::new(task.origin, None, Work::Signing(secret));
        self.tasks.push(Task { deadline: Some(self.now + VALIDITY), ..signing });
    }

    /// Takes the signature that [`TerminalOutput::Sign`] asked for: r and s for ECDSA, or the bare
    /// RSA value. With `None` the pairing fails.
    pub fn signed(&mut self, id: ConnectionId, signature: Option<&[u8]>, now: Duration) {
        self.at(now, |terminal| {
            let signs =
                |task: &Task| task.origin.connection == id && matches!(task.work, Work::Signing(_));
            let Some(Task { origin, work: Work::Signing(secret), .. }) = terminal.take_task(signs)
            else {
                return;
            };
            match (signature, terminal.client_key(id)) {
                (Some(bytes), _) if bytes.len() > origin.expected => {
                    terminal.reply(origin, Outcome::WrongLe)
                }
                (Some(signature), Ok(key)) if terminal.has_room_for(&secret) => {
                    terminal.config.pairings.push(Pairing::new(secret, vec![]));
                    terminal.move_key(key, terminal.config.pairings.len() - 1);
                    terminal.answer(origin, signature, Outcome::Done);
                }
                _ => terminal.reply(origin, Outcome::Failed),
            }
        });
    }
}
