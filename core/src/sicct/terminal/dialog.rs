//! The commands that talk to a person (SICCT 5.17 to 5.20).

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use super::connection::Origin;
use super::dispatch::Handled;
use super::keypad::{Digits, Entry};
use super::screen::Text;
use super::task::{Task, Work};
use super::{CardJob, Terminal, same_secret};
use crate::sicct::command::Place;
use crate::sicct::{
    Dialog, Echo, InputLength, KeyCode, Outcome, PairingSecret, PinTemplate, Unit, UnitKind,
};
use Text::{Abort, Confirm, EnterNewPin, EnterPin, PinsDiffer, Repeat, Success, WrongPin};

/// The texts that a command's own replace, in their order (SICCT 5.19.2, 5.20.2).
const VERIFY_TEXTS: &[Text] = &[EnterPin, Success, WrongPin, Confirm, Abort];
const MODIFY_TEXTS: &[Text] =
    &[EnterPin, Success, WrongPin, EnterNewPin, Repeat, PinsDiffer, Confirm, Abort];

/// What an entry is for.
pub(super) enum Purpose {
    Input,
    Pairing(PairingSecret),
    Secrets(Box<Secrets>),
}

impl Purpose {
    pub(super) fn is_secure(&self) -> bool {
        matches!(self, Self::Secrets(_))
    }
}

/// A row of entries that stay inside the terminal.
pub(super) struct Secrets {
    /// For each: what is shown, and the least and most digits.
    pub questions: Vec<(Text, usize, usize)>,
    pub answers: Vec<Digits>,
    pub dialog: Dialog,
    pub goal: Goal,
}

pub(super) enum Goal {
    Card(PinTemplate, Vec<Place>),
    Enrol(Vec<u8>),
    Recognise(Vec<u8>),
}

impl Terminal {
    pub(super) fn output(
        &mut self,
        origin: Origin,
        unit: Unit,
        idle: bool,
        dialog: &Dialog,
    ) -> Handled {
        if unit.kind() != UnitKind::Display {
            return Err(Outcome::OutputFailed);
        }
        let script = self.open_dialog(dialog, &[])?;
        match dialog.texts.first() {
            Some(text) if !idle => self.write(text),
            _ => self.show_idle(),
        }
        if dialog.wait().is_zero() {
            return Err(Outcome::Done);
        }
        let (script, deadline) = (Some(script), Some(self.now + dialog.wait()));
        self.tasks.push(Task { script, deadline, ..Task::new(origin, None, Work::Showing) });
        Ok(())
    }

    pub(super) fn input(
        &mut self,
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
        self.ask(origin, Entry::new(length, echo, dialog), Purpose::Input, dialog)
    }

    /// Starts a single entry.
    pub(super) fn ask(
        &mut self,
        origin: Origin,
        entry: Entry,
        purpose: Purpose,
        dialog: &Dialog,
    ) -> Handled {
        let script = Some(self.open_dialog(dialog, &[Text::EnterData])?);
        let wait = entry.waits.0;
        self.await_key(
            Task { script, ..Task::new(origin, None, Work::Typing(entry, purpose)) },
            wait,
        );
        Ok(())
    }

    pub(super) fn ask_for_pins(
        &mut self,
        origin: Origin,
        slot: Unit,
        template: PinTemplate,
        modify: bool,
        dialog: &Dialog,
    ) -> Handled {
        require_keypad(dialog.keypad.unwrap_or(Unit::KEYPAD))?;
        let places = template.places(modify).ok_or(Outcome::InvalidObject)?;
        let question = |text, place: &Place| (text, *place.digits.start(), *place.digits.end());
        let questions = match (modify, &places[..]) {
            (true, [old @ .., new]) => {
                let old = old.iter().map(|old| question(EnterPin, old));
                old.chain([question(EnterNewPin, new), question(Repeat, new)]).collect()
            }
            _ => places.iter().map(|place| question(EnterPin, place)).collect(),
        };
        let goal = Goal::Card(template, places);
        let secrets = Secrets { questions, answers: Vec::new(), dialog: dialog.clone(), goal };
        self.ask_secretly(
            origin,
            Some(slot),
            secrets,
            if modify { MODIFY_TEXTS } else { VERIFY_TEXTS },
        )
    }

    pub(super) fn ask_secretly(
        &mut self,
        origin: Origin,
        slot: Option<Unit>,
        secrets: Secrets,
        texts: &[Text],
    ) -> Handled {
        let script = Some(self.open_dialog(&secrets.dialog, texts)?);
        self.ask_next(Task { script, ..Task::new(origin, slot, Work::Verifying) }, secrets);
        Ok(())
    }

    fn ask_next(&mut self, mut task: Task, secrets: Secrets) {
        let Some(&(text, least, most)) = secrets.questions.get(secrets.answers.len()) else {
            return self.use_secrets(task, secrets);
        };
        if let Some(script) = &mut task.script {
            script.prompt = self.show(script, text);
        }
        let entry = Entry::new((least == most).then_some(most), Echo::Asterisks, &secrets.dialog);
        let wait = entry.waits.0;
        self.await_key(
            Task { work: Work::Typing(entry, Purpose::Secrets(secrets.into())), ..task },
            wait,
        );
    }

    pub(super) fn entered(&mut self, mut task: Task, digits: Digits) {
        let Work::Typing(_, purpose) = mem::replace(&mut task.work, Work::Verifying) else {
            return;
        };
        match purpose {
            Purpose::Input => {
                self.end(&task, None);
                self.answer(task.origin, &digits, Outcome::Done);
            }
            Purpose::Pairing(secret) => self.pairing_confirmed(&task, secret),
            Purpose::Secrets(mut secrets) => {
                let question = secrets.questions.get(secrets.answers.len());
                // A PIN that cannot be right must not cost the card a try.
                if question.is_none_or(|(_, least, most)| !(least..=most).contains(&&digits.len()))
                {
                    self.report_key(task.origin, KeyCode::Aborted);
                    return self.finish(&task, Some(Abort), Outcome::NoInput);
                }
                secrets.answers.push(digits);
                self.ask_next(task, *secrets);
            }
        }
    }

    fn use_secrets(&mut self, task: Task, secrets: Secrets) {
        let Secrets { questions, answers, goal, .. } = secrets;
        if let (Some((Repeat, ..)), [.., new, again]) = (questions.last(), &answers[..])
            && !same_secret(new, again)
        {
            return self.finish(&task, Some(PinsDiffer), Outcome::InputsDiffer);
        }
        let pins: Vec<&[u8]> = answers.iter().map(|digits| &digits[..]).collect();
        let first = pins.first().copied().unwrap_or_default();
        let outcome = match goal {
            Goal::Enrol(card) => self.enrol(card, first),
            Goal::Recognise(card) => self.recognise(&card, first),
            Goal::Card(template, places) => match task.slot.zip(template.fill(&places, &pins)) {
                Some((slot, command)) => {
                    self.give_job(slot, CardJob::Transmit(command.to_bytes()));
                    self.screen.awaits_keys = false;
                    return self.tasks.push(Task { deadline: None, ..task });
                }
                None => Outcome::InvalidObject,
            },
        };
        self.finish(
            &task,
            Some(if outcome == Outcome::Done { Success } else { WrongPin }),
            outcome,
        );
    }
}

/// Sensors are left to hardware.
pub(super) fn require_keypad(unit: Unit) -> Handled {
    if unit.kind() == UnitKind::Keypad { Ok(()) } else { Err(Outcome::WrongParameters) }
}
