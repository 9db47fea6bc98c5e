//! The commands that talk to a person (SICCT 5.17 to 5.22).

use alloc::vec;
use alloc::vec::Vec;

use super::entry::{ask, ask_secretly};
use crate::sicct::command::Place;
use crate::sicct::terminal::keypad::{Entry, Goal, Purpose, Secrets};
use crate::sicct::terminal::origin::Origin;
use crate::sicct::terminal::screen::Text;
use crate::sicct::terminal::state::{Handled, State};
use crate::sicct::terminal::tasks::{Task, Work};
use crate::sicct::{Dialog, Echo, InputLength, Outcome, PinTemplate, Unit, UnitKind};
use Text::{Abort, Confirm, EnterNewPin, EnterPin, PinsDiffer, Repeat, Success, WrongPin};

/// The texts that a command's own replace, in their order (SICCT 5.19.2, 5.20.2).
const VERIFY_TEXTS: &[Text] = &[EnterPin, Success, WrongPin, Confirm, Abort];
const MODIFY_TEXTS: &[Text] =
    &[EnterPin, Success, WrongPin, EnterNewPin, Repeat, PinsDiffer, Confirm, Abort];

/// The most bytes that name a card for comfort authentication.
const LONGEST_CARD_NUMBER: usize = 32;

pub(super) fn output(
    state: &mut State,
    origin: Origin,
    unit: Unit,
    idle: bool,
    dialog: &Dialog,
) -> Handled {
    if unit.kind() != UnitKind::Display {
        return Err(Outcome::OutputFailed);
    }
    let script = state.open_dialog(dialog, &[])?;
    match dialog.texts.first() {
        Some(text) if !idle => state.display.write(text),
        _ => state.display.show_idle(),
    }
    if dialog.wait().is_zero() {
        return Err(Outcome::Done);
    }
    let (script, deadline) = (Some(script), Some(state.now + dialog.wait()));
    state.tasks.push(Task { script, deadline, ..Task::new(origin, None, Work::Showing) });
    Ok(())
}

pub(super) fn input(
    state: &mut State,
    origin: Origin,
    unit: Unit,
    length: InputLength,
    echo: Echo,
    dialog: &Dialog,
) -> Handled {
    require_keypad(unit)?;
    let length = match length {
        InputLength::Confirmation => Some(0),
        InputLength::Variable => None,
        InputLength::Exactly(keys) => Some(keys.into()),
    };
    ask(state, origin, Entry::new(length, echo, dialog), Purpose::Input, dialog)
}

pub(super) fn ask_for_pins(
    state: &mut State,
    origin: Origin,
    slot: Unit,
    template: PinTemplate,
    modify: bool,
    dialog: &Dialog,
) -> Handled {
    require_keypad(dialog.keypad.unwrap_or(Unit::KEYPAD))?;
    let places = template.places(modify).ok_or(Outcome::InvalidObject)?;
    let question = |text, place: &Place| (text, place.digits.clone());
    let questions = match (modify, &places[..]) {
        (true, [old @ .., new]) => {
            let old = old.iter().map(|old| question(EnterPin, old));
            old.chain([question(EnterNewPin, new), question(Repeat, new)]).collect()
        }
        _ => places.iter().map(|place| question(EnterPin, place)).collect(),
    };
    let secrets = Secrets::new(questions, dialog.clone(), Goal::Card(template, places));
    let texts = if modify { MODIFY_TEXTS } else { VERIFY_TEXTS };
    ask_secretly(state, origin, Some(slot), secrets, texts)
}

pub(super) fn comfort(
    state: &mut State,
    origin: Origin,
    unit: Unit,
    card: Vec<u8>,
    enrol: bool,
) -> Handled {
    if !(1..=LONGEST_CARD_NUMBER).contains(&card.len()) {
        return Err(Outcome::WrongLc);
    }
    require_keypad(unit)?;
    let (texts, goal) = match enrol {
        true if !state.combinations.has_room_for(&card) => return Err(Outcome::MemoryFailure),
        true => (vec![EnterNewPin, Repeat], Goal::Enrol(card)),
        false if state.combinations.knows(&card) => (vec![EnterPin], Goal::Recognise(card)),
        false => return Err(Outcome::MissingObject),
    };
    let questions = texts.into_iter().map(|text| (text, 4..=12)).collect();
    ask_secretly(state, origin, None, Secrets::new(questions, Dialog::default(), goal), &[])
}

/// Sensors are left to hardware.
fn require_keypad(unit: Unit) -> Handled {
    if unit.kind() == UnitKind::Keypad { Ok(()) } else { Err(Outcome::WrongParameters) }
}
