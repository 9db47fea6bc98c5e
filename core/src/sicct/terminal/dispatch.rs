//! Starts each command, and lets CONTROL COMMAND end one (SICCT 5.9).

use super::connection::Origin;
use super::queue::{Request, Waiting};
use super::{ConnectionId, Terminal};
use crate::sicct::{Command, ControlAction, Outcome};

/// `Ok` if the command has been answered or has become a task. Otherwise its answer, without data.
pub(super) type Handled = Result<(), Outcome>;

impl Terminal {
    pub(super) fn run(&mut self, waiting: Waiting) {
        let Waiting { origin, request, arrived, .. } = waiting;
        let command = match request {
            Request::Card(apdu) => return self.transmit(origin, apdu),
            Request::Terminal(command) => command,
        };
        let started = match command {
            Command::ResetTerminal { report, .. } => self.reset_terminal(origin, report),
            Command::ResetCard { slot, warm, pps, interface_status, report } => {
                self.reset_card(origin, slot, warm, &pps, (report, interface_status))
            }
            Command::RequestCard { slot, report, dialog } => {
                self.request_card(origin, slot, report, &dialog, arrived)
            }
            Command::EjectCard { slot, keep, dialog } => {
                self.eject_card(origin, slot, keep, &dialog)
            }
            Command::GetStatus { unit, object } => self.get_status(origin, unit, object),
            Command::SetName { unit, name } => Err(self.set_name(unit, name)),
            Command::Input { unit, length, echo, dialog } => {
                self.input(origin, unit, length, echo, &dialog)
            }
            Command::Output { unit, idle, dialog } => self.output(origin, unit, idle, &dialog),
            Command::PerformVerification { slot, template, dialog } => {
                self.ask_for_pins(origin, slot, template, false, &dialog)
            }
            Command::ModifyVerificationData { slot, template, dialog } => {
                self.ask_for_pins(origin, slot, template, true, &dialog)
            }
            Command::SelectMode { mode, emv } => {
                Err(self.select_mode(origin.connection, mode, emv))
            }
            Command::ComfortAuthentication { unit, data, .. } => {
                self.comfort(origin, unit, data, false)
            }
            Command::ComfortEnroll { unit, data, .. } => self.comfort(origin, unit, data, true),
            Command::DownloadInit => self.download_init(origin),
            Command::DownloadData(block) => self.download_data(origin, &block),
            Command::DownloadFinish => self.download_finish(origin),
            Command::Control { action, sequence } => {
                Err(self.control(origin.connection, action, sequence))
            }
            Command::InitSession(login) => self.init_session(origin, &login),
            Command::CloseSession(login) => self.close_session(origin, &login),
            Command::Pair(step) => self.pair(origin, step),
        };
        if let Err(outcome) = started {
            self.reply(origin, outcome);
        }
    }

    /// The command that it ends gets no answer of its own (SICCT 6.1.4.2).
    fn control(&mut self, id: ConnectionId, action: ControlAction, sequence: u16) -> Outcome {
        let is_meant = |origin: Origin| origin.connection == id && origin.sequence == sequence;
        if action == ControlAction::DiscardQueue {
            self.discard_queue_of(id);
            return Outcome::Queued;
        }
        if self.queue.iter().any(|waiting| is_meant(waiting.origin)) {
            if action != ControlAction::Query {
                self.queue.retain(|waiting| !is_meant(waiting.origin));
            }
            return Outcome::Queued;
        }
        let Some(task) = self.tasks.iter().find(|task| is_meant(task.origin)) else {
            return Outcome::NoSuchCommand;
        };
        let stage = task.stage();
        let (at_stage, goes_on) = match stage {
            1 => (Outcome::AtStage1, Outcome::GoesOnAtStage1),
            2 => (Outcome::AtStage2, Outcome::GoesOnAtStage2),
            _ => (Outcome::AtStage3, Outcome::GoesOnAtStage3),
        };
        if action == ControlAction::Query {
            return at_stage;
        }
        if stage == 2 || stage > action.code() {
            return goes_on;
        }
        if let Some(task) = self.take_task(|task| is_meant(task.origin)) {
            self.abandon(&task);
        }
        if action == ControlAction::Abort { Outcome::Aborted } else { at_stage }
    }
}
