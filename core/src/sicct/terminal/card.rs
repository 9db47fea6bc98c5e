//! The commands that activate, use and deactivate a card (SICCT 5.12 to 5.14).

use alloc::vec::Vec;
use core::mem;
use core::time::Duration;

use zeroize::Zeroizing;

use super::atr::Atr;
use super::connection::Origin;
use super::dispatch::Handled;
use super::screen::Text;
use super::task::{Report, Task, Work, still_in};
use super::{CardJob, Terminal};
use crate::codec::ber;
use crate::iso7816::{CardError, Status};
use crate::sicct::{CardReport, Dialog, Mode, Outcome, Pps, Unit, tag};

impl Terminal {
    pub(super) fn transmit(&mut self, origin: Origin, apdu: Zeroizing<Vec<u8>>) {
        self.give_job(origin.address, CardJob::Transmit(apdu));
        self.tasks.push(Task::new(origin, Some(origin.address), Work::Transmitting));
    }

    fn has_card(&self, unit: Unit) -> bool {
        self.slots.get(&unit).is_some_and(|slot| slot.has_card)
    }

    pub(super) fn reset_card(
        &mut self,
        origin: Origin,
        unit: Unit,
        warm: bool,
        pps: &Pps,
        report: Report,
    ) -> Handled {
        // The reader behind a slot chooses the protocol itself.
        if matches!(pps, Pps::Request(_)) || report.0 == CardReport::PpsResponse {
            return Err(Outcome::WrongParameters);
        }
        if !self.has_card(unit) {
            return Err(Outcome::NoCard);
        }
        self.claim(unit, origin.connection);
        self.give_job(unit, if warm { CardJob::Reset } else { CardJob::PowerOn });
        self.tasks.push(Task::new(origin, Some(unit), Work::Activating(report)));
        Ok(())
    }

    pub(super) fn request_card(
        &mut self,
        origin: Origin,
        unit: Unit,
        report: CardReport,
        dialog: &Dialog,
        arrived: Duration,
    ) -> Handled {
        let report = (report, false);
        if let Some(slot) = self.slots.get_mut(&unit)
            && let Some(atr) = slot.atr.clone()
        {
            slot.last_used = self.now;
            self.answer_activation(origin, &atr, report, Outcome::AlreadyActive);
            return Ok(());
        }
        if self.has_card(unit) {
            return self.reset_card(origin, unit, false, &Pps::Automatic, report);
        }
        let task = Task::new(origin, Some(unit), Work::AwaitingCard(report));
        let deadline = arrived + dialog.wait();
        self.await_person(task, dialog, Text::InsertCard, deadline, Outcome::NoCardInTime)?;
        self.claim(unit, origin.connection);
        Ok(())
    }

    pub(super) fn eject_card(
        &mut self,
        origin: Origin,
        unit: Unit,
        keep: bool,
        dialog: &Dialog,
    ) -> Handled {
        // Before anything that can be refused, so that the card never stays active.
        self.release(unit);
        if !self.has_card(unit) {
            return Err(Outcome::CardRemoved);
        }
        let task = Task::new(origin, Some(unit), Work::AwaitingRemoval { keep });
        self.await_person(task, dialog, Text::RemoveCard, self.now + dialog.wait(), still_in(keep))
    }

    /// Starts a task that waits for a card to be moved, unless there is no time for that.
    fn await_person(
        &mut self,
        mut task: Task,
        dialog: &Dialog,
        text: Text,
        deadline: Duration,
        at_once: Outcome,
    ) -> Handled {
        let waits = self.now < deadline;
        // Without a wait only a client's own text is shown, which then stays.
        if !dialog.silent && (waits || !dialog.texts.is_empty()) {
            let script = self.open_dialog(dialog, &[text])?;
            self.screen.awaits_keys = true;
            task.script = Some(script);
        } else {
            self.beeps |= dialog.beep;
        }
        if !waits {
            self.end(&task, None);
            return Err(at_once);
        }
        self.tasks.push(Task { deadline: Some(deadline), ..task });
        Ok(())
    }

    pub(super) fn activate_if_awaited(&mut self, unit: Unit) {
        let awaits =
            |task: &Task| task.slot == Some(unit) && matches!(task.work, Work::AwaitingCard(_));
        if let Some(Task { origin, script, work: Work::AwaitingCard(report), .. }) =
            self.take_task(awaits)
        {
            if let Some(script) = script {
                self.close_dialog(&script, Some(Text::Idle));
            }
            self.give_job(unit, CardJob::PowerOn);
            self.tasks.push(Task::new(origin, Some(unit), Work::Activating(report)));
        }
    }

    /// Takes the result of the slot's [`CardJob`].
    pub fn card_done(&mut self, unit: Unit, result: Result<Vec<u8>, CardError>, now: Duration) {
        self.at(now, |terminal| {
            let Some(slot) = terminal.slots.get_mut(&unit) else { return };
            if !mem::take(&mut slot.working) {
                return;
            }
            match terminal.take_task(|task| task.slot == Some(unit) && task.is_with_card()) {
                Some(task @ Task { work: Work::Activating(report), .. }) => {
                    terminal.activated(&task, unit, report, result);
                }
                Some(task) => terminal.transmitted(&task, unit, result),
                None => {}
            }
            terminal.power_off_if_inactive(unit);
        });
    }

    fn activated(
        &mut self,
        task: &Task,
        unit: Unit,
        report: Report,
        result: Result<Vec<u8>, CardError>,
    ) {
        let slot = self.slots.entry(unit).or_default();
        let atr = match result {
            _ if !slot.has_card => return self.finish(task, None, Outcome::NoCard),
            Ok(atr) if !slot.disturbed && (2..=255).contains(&atr.len()) => atr,
            _ => return self.finish(task, None, Outcome::ResetFailed),
        };
        slot.atr = Some(atr.clone());
        self.end(task, None);
        let outcome =
            if Atr(&atr).is_processor_card() { Outcome::ProcessorCard } else { Outcome::Done };
        self.answer_activation(task.origin, &atr, report, outcome);
    }

    fn answer_activation(&mut self, origin: Origin, atr: &[u8], report: Report, outcome: Outcome) {
        let bare = self.mode_of(origin.connection) == Mode::Bcs;
        let object = |tag, value: &[u8]| if bare { value.into() } else { ber::object(tag, value) };
        let mut data = Vec::new();
        if report.1 {
            let protocol = ber::object(0x80, &Atr(atr).protocol().to_be_bytes());
            data = ber::object(tag::INTERFACE_STATUS, &protocol);
        }
        match report.0 {
            CardReport::Atr => data.extend(object(tag::ATR, atr)),
            CardReport::HistoricalBytes => {
                data.extend(object(tag::HISTORICAL_BYTES, Atr(atr).historical_bytes()));
            }
            CardReport::Nothing | CardReport::PpsResponse => {}
        }
        self.answer(origin, &data, outcome);
    }

    /// After any failure the card is deactivated, since its state is no longer known.
    fn transmitted(&mut self, task: &Task, unit: Unit, result: Result<Vec<u8>, CardError>) {
        match (result, &task.work) {
            (Ok(response), Work::Transmitting) if response.len() >= 2 => {
                self.end(task, None);
                self.pass_on(task.origin, &response);
            }
            (Ok(response), _) if response.len() >= 2 => {
                let (data, word) = response.split_at(response.len() - 2);
                let status = Status::new(ber::number(word) as u16);
                self.end(
                    task,
                    Some(if status == Status::OK { Text::Success } else { Text::WrongPin }),
                );
                self.answer(task.origin, data, Outcome::Other(status));
            }
            (result, _) => {
                self.release(unit);
                let outcome = match result {
                    Err(CardError::NotSent(_) | CardError::Unusable(_)) => Outcome::CardNotActive,
                    _ => Outcome::CardUnreachable,
                };
                self.finish(task, Some(Text::Abort), outcome);
            }
        }
    }
}
