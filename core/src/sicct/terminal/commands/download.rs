//! The commands of a firmware download (SICCT 5.23 to 5.25).

use alloc::vec::Vec;

use crate::codec::ber;
use crate::sicct::terminal::download::LONGEST_BLOCK;
use crate::sicct::terminal::origin::Origin;
use crate::sicct::terminal::output::TerminalOutput;
use crate::sicct::terminal::state::{Handled, State};
use crate::sicct::{Outcome, tag};

/// What the terminal says that it needs for a block.
const BLOCK_SECONDS: u8 = 10;

/// The data of an answer. Le is checked first, so that a refused command has no effect.
fn parameters(origin: Origin, first: &[u8], second: &[u8]) -> Result<Vec<u8>, Outcome> {
    let parts = [first, second].map(|one| ber::object(tag::OCTETS, one));
    let object = ber::object(tag::DOWNLOAD, &parts.concat());
    if object.len() > origin.expected { Err(Outcome::WrongLe) } else { Ok(object) }
}

fn limits(origin: Origin) -> Result<Vec<u8>, Outcome> {
    parameters(origin, &[BLOCK_SECONDS], &LONGEST_BLOCK.to_be_bytes())
}

pub(super) fn init(state: &mut State, origin: Origin) -> Handled {
    let (id, limits) = (origin.connection, limits(origin)?);
    if state.downloads.owner().is_some() {
        return Err(Outcome::DownloadRunning);
    }
    if state.slots.owners().any(|(_, owner)| owner != id)
        || state.tasks.iter().any(|task| task.origin.connection != id)
    {
        return Err(Outcome::NotAllowed);
    }
    state.reset_units_of(id);
    state.downloads.begin(id, state.now);
    state.answer(origin, &limits, Outcome::Done);
    Ok(())
}

pub(super) fn data(state: &mut State, origin: Origin, block: &[u8]) -> Handled {
    let limits = limits(origin)?;
    state.downloads.add(block, state.now)?;
    state.answer(origin, &limits, Outcome::Done);
    Ok(())
}

pub(super) fn finish(state: &mut State, origin: Origin) -> Handled {
    // No time is needed, and regular operation goes on.
    let termination = parameters(origin, &[0], &[0])?;
    let firmware = state.downloads.finish()?;
    state.outputs.push_back(TerminalOutput::Firmware(firmware));
    state.answer(origin, &termination, Outcome::Done);
    Ok(())
}
