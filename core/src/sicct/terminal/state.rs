//! The terminal's parts, and the steps that concern several of them: answering, ending a task, and
//! ending a client's work.

use core::mem;
use core::time::Duration;

use zeroize::Zeroizing;

use super::combinations::Combinations;
use super::config::TerminalConfig;
use super::connections::{Connection, Connections};
use super::download::Downloads;
use super::origin::{ConnectionId, Origin};
use super::output::{Outputs, TerminalOutput};
use super::pairings::Pairings;
use super::queue::Queue;
use super::random::Random;
use super::screen::{Display, Script, Text};
use super::sessions::Sessions;
use super::slots::Slots;
use super::tasks::{Task, Tasks, Work};
use crate::Error;
use crate::iso7816::Response;
use crate::sicct::{Dialog, Event, Frame, FrameKind, KeyCode, Mode, Outcome, Unit};

/// `Ok` if a command has been answered or has become a task. Otherwise its answer, without data.
pub(super) type Handled = Result<(), Outcome>;

pub(super) struct State {
    pub config: TerminalConfig,
    pub now: Duration,
    pub outputs: Outputs,
    pub random: Random,
    pub connections: Connections,
    pub sessions: Sessions,
    pub queue: Queue,
    pub tasks: Tasks,
    pub slots: Slots,
    pub display: Display,
    pub pairings: Pairings,
    pub combinations: Combinations,
    pub downloads: Downloads,
}

impl State {
    pub(super) fn new(mut config: TerminalConfig, seed: [u8; 32]) -> Self {
        config.equipment.units.sort();
        config.equipment.units.dedup();
        Self {
            now: Duration::ZERO,
            outputs: Outputs::new(),
            random: Random::new(seed),
            connections: Connections::new(config.keep_alive),
            sessions: Sessions::new(&mut config),
            queue: Queue::default(),
            tasks: Tasks::default(),
            slots: Slots::new(&config),
            display: Display::new(config.language, mem::take(&mut config.idle_text)),
            pairings: Pairings::new(mem::take(&mut config.pairings)),
            combinations: Combinations::default(),
            downloads: Downloads::new(config.firmware_key.take()),
            config,
        }
    }

    pub(super) fn has_slot(&self, unit: Unit) -> bool {
        unit.is_slot() && self.config.equipment.has(unit)
    }

    pub(super) fn is_paired(&self, connection: &Connection) -> bool {
        connection.client_key.as_ref().is_some_and(|key| self.pairings.of(key).is_some())
    }

    /// Among those that have been idle for so long, and hold or await nothing. Anyone can open such a
    /// session, so it must not keep a till out. A paired client has proved who it is.
    pub(super) fn idlest_anonymous_session(&self, idle: Duration) -> Option<ConnectionId> {
        let is_at_work = |id: ConnectionId| {
            self.slots.owners().any(|(_, owner)| owner == id)
                || self.tasks.of(id).next().is_some()
                || !self.queue.of(id).is_empty()
        };
        let idle = self.connections.iter().filter(|(id, connection)| {
            self.sessions.is_anonymous(*id)
                && connection.last_work.saturating_add(idle) <= self.now
                && !self.is_paired(connection)
                && !is_at_work(*id)
        });
        idle.min_by_key(|(_, connection)| connection.last_work).map(|(id, _)| id)
    }

    pub(super) fn reply(&mut self, origin: Origin, outcome: Outcome) {
        self.answer(origin, &[], outcome);
    }

    /// Without Le there are no data, and too small an Le is an error (SICCT 5.3.1, 5.12.5).
    pub(super) fn answer(&mut self, origin: Origin, data: &[u8], outcome: Outcome) {
        let response = match origin.expected {
            0 => outcome.status().into(),
            expected if expected < data.len() => Outcome::WrongLe.status().into(),
            _ => Response::new(data, outcome.status()),
        };
        self.pass_on(origin, &Zeroizing::new(response.to_bytes()));
    }

    pub(super) fn pass_on(&mut self, origin: Origin, response: &[u8]) {
        match Frame::new(FrameKind::Response, origin.address, origin.sequence, response) {
            Ok(frame) => {
                self.connections.send(origin.connection, &frame, self.now, &mut self.outputs)
            }
            Err(_) => self.reply(origin, Outcome::CardUnreachable),
        }
    }

    pub(super) fn send_event(&mut self, id: ConnectionId, event: &Event) {
        self.connections.send_event(id, event, self.now, &mut self.outputs);
    }

    /// To every client with a session.
    pub(super) fn announce(&mut self, event: &Event) {
        self.sessions.ids().into_iter().for_each(|id| self.send_event(id, event));
    }

    pub(super) fn report_key(&mut self, origin: Origin, code: KeyCode) {
        if self.config.key_events {
            self.send_event(origin.connection, &Event::Key(Unit::KEYPAD, code));
        }
    }

    /// Takes the display and the keypad, unless a task has them.
    pub(super) fn open_dialog(
        &mut self,
        dialog: &Dialog,
        texts: &[Text],
    ) -> Result<Script, Outcome> {
        match self.tasks.hold_panel() {
            true => Err(Outcome::Busy),
            false => Ok(self.display.open_dialog(dialog, texts)),
        }
    }

    /// Gives back what the task held, and shows a last text.
    pub(super) fn end(&mut self, task: &Task, text: Option<Text>) {
        if let Some(script) = &task.script {
            self.display.close_dialog(script, text);
        }
        if let Some(unit) = task.slot {
            self.slots.end_use(unit, task.origin.connection, self.now);
        }
    }

    pub(super) fn finish(&mut self, task: &Task, text: Option<Text>, outcome: Outcome) {
        self.end(task, text);
        self.reply(task.origin, outcome);
    }

    /// Ends a task before its time, without an answer.
    pub(super) fn abandon(&mut self, task: &Task) {
        if matches!(task.work, Work::Typing(..)) {
            self.report_key(task.origin, KeyCode::Aborted);
        }
        self.end(task, Some(Text::Abort));
    }

    /// Each is answered, since the client cannot know which had started.
    pub(super) fn discard_queue_of(&mut self, id: ConnectionId) {
        for waiting in self.queue.take_all_of(id) {
            self.reply(waiting.origin, Outcome::Busy);
        }
    }

    /// Ends all that a client has begun, and deactivates its cards. Other clients keep theirs.
    fn end_work_of(&mut self, id: ConnectionId) {
        self.discard_queue_of(id);
        while let Some(task) = self.tasks.take(|task| task.origin.connection == id) {
            self.abandon(&task);
            self.reply(task.origin, Outcome::Failed);
        }
        self.slots.release_all_of(id, &mut self.outputs);
        self.downloads.give_up_for(id);
    }

    /// The same, and clears the display unless another client has it.
    pub(super) fn reset_units_of(&mut self, id: ConnectionId) {
        self.end_work_of(id);
        if !self.tasks.hold_panel() {
            self.display.show_idle();
        }
    }

    pub(super) fn close(&mut self, id: ConnectionId, reason: Error) {
        self.send_event(id, &Event::SignOff);
        if let Some(mut connection) = self.forget(id) {
            let farewell = connection.take_unread();
            self.outputs.push_back(TerminalOutput::Close { connection: id, farewell, reason });
        }
    }

    pub(super) fn forget(&mut self, id: ConnectionId) -> Option<Connection> {
        let connection = self.connections.remove(id, &mut self.outputs)?;
        self.pairings.withdraw_challenge(id);
        // Merely connecting must not clear another client's text.
        if self.sessions.forget(id) || connection.mode == Mode::Bcs {
            self.reset_units_of(id);
        } else {
            self.end_work_of(id);
        }
        Some(connection)
    }
}
