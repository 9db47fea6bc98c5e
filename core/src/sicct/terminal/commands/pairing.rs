//! The steps of pairing (gemSpec_KT 3.7.2).

use alloc::vec::Vec;

use super::entry;
use crate::sicct::terminal::keypad::{Entry, Purpose};
use crate::sicct::terminal::origin::{ConnectionId, Origin};
use crate::sicct::terminal::output::TerminalOutput;
use crate::sicct::terminal::state::{Handled, State};
use crate::sicct::terminal::tasks::{Task, Work};
use crate::sicct::{Dialog, Echo, Outcome, PairingStep, Unit};

const CONFIRMATION_SECONDS: u8 = 60;

fn client_key(state: &State, id: ConnectionId) -> Result<Vec<u8>, Outcome> {
    state.connections.get(id).and_then(|one| one.client_key.clone()).ok_or(Outcome::NoClientKey)
}

fn have_stored(state: &mut State) {
    state.outputs.push_back(TerminalOutput::Pairings(state.pairings.all().into()));
}

pub(super) fn pair(state: &mut State, origin: Origin, step: PairingStep) -> Handled {
    let id = origin.connection;
    let key = client_key(state, id)?;
    let data = match step {
        PairingStep::Create { secret, text } => {
            if !state.pairings.has_room_for(&secret) || !state.config.equipment.has(Unit::KEYPAD) {
                return Err(Outcome::NotAllowed);
            }
            let (texts, waits) = ([text].into(), [CONFIRMATION_SECONDS; 2].into());
            let dialog = Dialog { texts, waits, ..Dialog::default() };
            let confirmation = Entry::new(Some(0), Echo::Nothing, &dialog);
            return entry::ask(state, origin, confirmation, Purpose::Pairing(secret), &dialog);
        }
        PairingStep::Validate(challenge) => {
            state.pairings.of(&key).ok_or(Outcome::NotAllowed)?.secret.proof(&challenge).into()
        }
        PairingStep::Challenge(length) => {
            let bytes: Vec<u8> =
                (0..4).flat_map(|_| *state.random.draw()).take(length.into()).collect();
            state.pairings.challenge(id, bytes.clone(), state.now);
            bytes
        }
        PairingStep::Prove(proof) => {
            state.pairings.prove(id, key, &proof, state.now)?;
            have_stored(state);
            Vec::new()
        }
    };
    state.answer(origin, &data, Outcome::Done);
    Ok(())
}

/// The host has signed a new pairing's secret, or has failed to.
pub(in crate::sicct::terminal) fn signed(
    state: &mut State,
    id: ConnectionId,
    signature: Option<&[u8]>,
) {
    let signs = |task: &Task| task.origin.connection == id && matches!(task.work, Work::Signing(_));
    let Some(Task { origin, work: Work::Signing(secret), .. }) = state.tasks.take(signs) else {
        return;
    };
    match (signature, client_key(state, id)) {
        (Some(bytes), _) if bytes.len() > origin.expected => state.reply(origin, Outcome::WrongLe),
        (Some(signature), Ok(key)) if state.pairings.has_room_for(&secret) => {
            state.pairings.add(secret, key);
            have_stored(state);
            state.answer(origin, signature, Outcome::Done);
        }
        _ => state.reply(origin, Outcome::Failed),
    }
}
