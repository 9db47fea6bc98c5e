//! Takes one register's duties to FinanzOnline: for each, ask, store the intent, send, and store the
//! result.

use super::call::Call;
use super::decision::{Case, Decision, waits_for};
use super::plan::{check_mode, unsent};
use super::{
    Answer, Delivery, Item, Mode, Outcome, Proof, Query, ReportingError, Request, Session,
    Settlement, UnitStatus,
};
use crate::rksv::AesKey;
use crate::rksv::register::ledger::{Content, Entry, Progress};
use crate::rksv::register::{Duty, State};

/// After so many lost answers for one duty, the register is left to the next run.
const LOSS_LIMIT: u8 = 3;

/// One register's part in a run. [The module](super) has an example.
#[derive(Default)]
pub struct Reporter {
    aes_key: Option<AesKey>,
    task: Option<Task>,
    /// What became of the last request, until the next step has the state.
    received: Option<(Call, Result<Answer, ReportingError>)>,
    posted: Option<Call>,
    /// Why nothing more is sent for this register.
    given_up: Option<ReportingError>,
    outcome: Outcome,
    proofs: Vec<Proof>,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Ask,
    AskForRegister,
    Send,
}

/// The duty that is under way.
struct Task {
    duty: Duty,
    stage: Stage,
    /// Its progress before the last record was sent.
    before: Progress,
    status: Option<UnitStatus>,
    /// The refusal that stands unless the present question explains it.
    refusal: Option<ReportingError>,
    losses: u8,
    has_sent: bool,
}

/// An outage stays the same duty when it gets its end.
fn is_same(one: &Duty, other: &Duty) -> bool {
    one.name() == other.name() && one.receipt_id() == other.receipt_id()
}

fn entry_mut<'a>(state: &'a mut State, duty: &Duty) -> Option<&'a mut Entry> {
    state.duties.ledger.entries.iter_mut().find(|entry| is_same(&entry.duty, duty))
}

impl Reporter {
    /// The AES key is needed only to register the register.
    pub fn new(aes_key: Option<AesKey>) -> Self {
        Self { aes_key, ..Self::default() }
    }

    /// Enters the last answer into `state`, and gives the next request, or None at the end. Store the
    /// state in either case, and before you post. `now` is in seconds since 1970.
    pub fn step(&mut self, session: &mut Session, state: &mut State, now: i64) -> Option<Request> {
        if let Err(problem) = check_mode(state, session.mode()) {
            self.outcome.problem = Some(problem);
            return None;
        }
        if self.posted.is_some() {
            self.receive(session, Delivery::Lost("the caller gave none".into()));
        }
        state.bring_up_to(now);
        let refused = &mut state.duties.ledger.refused_login;
        if let Some((_, Err(ReportingError::Login(_)))) = &self.received
            && session.is_password_refused()
        {
            *refused = Some(session.account().mark());
        } else if session.is_logged_in() {
            refused.take_if(|mark| *mark == session.account().mark());
        }
        if let Some((call, result)) = self.received.take() {
            self.take_in(&call, result, session, state, now);
        }
        loop {
            if self.task.is_none() && !self.begin_next(session, state) {
                return None;
            }
            match self.request(session, state, now) {
                Ok(Some(request)) => return Some(request),
                Ok(None) => self.task = None,
                Err(problem) => self.conclude(Err(problem), session, state),
            }
        }
    }

    /// Takes what became of the request of the last [`Self::step`].
    pub fn receive(&mut self, session: &mut Session, delivery: Delivery) {
        if let Some(call) = self.posted.take() {
            self.received = session.receive(delivery).transpose().map(|result| (call, result));
        }
    }

    /// The answers that the steps so far have entered. Store them with the state.
    pub fn take_proofs(&mut self) -> Vec<Proof> {
        core::mem::take(&mut self.proofs)
    }

    /// What became of each duty.
    pub fn finish(self) -> Outcome {
        self.outcome
    }

    /// False if no duty is left.
    fn begin_next(&mut self, session: &Session, state: &State) -> bool {
        let is_new =
            |it: &&Entry| !self.outcome.items.iter().any(|item| is_same(&item.duty, &it.duty));
        let Some(entry) = unsent(state, session.mode()).find(is_new) else { return false };
        self.task = Some(Task {
            duty: entry.duty.clone(),
            stage: Stage::Ask,
            before: entry.progress(session.mode()).clone(),
            status: None,
            refusal: None,
            losses: 0,
            has_sent: false,
        });
        true
    }

    /// None if the duty has ended without a request.
    fn request(
        &mut self,
        session: &mut Session,
        state: &mut State,
        now: i64,
    ) -> Result<Option<Request>, ReportingError> {
        let (mode, id) = (session.mode(), state.register_id().clone());
        let Some(task) = &mut self.task else { return Ok(None) };
        let Some(entry) = unsent(state, mode).find(|it| is_same(&it.duty, &task.duty)).cloned()
        else {
            return Ok(None);
        };
        let entry = &entry;
        entry
            .hindrance(mode)
            .or(session.stopped().cloned())
            .or(self.given_up.clone())
            .map_or(Ok(()), Err)?;
        let earlier = || unsent(state, mode).take_while(|it| it.duty != entry.duty);
        if let Some(earlier) = earlier().find(|earlier| waits_for(entry, earlier)) {
            return Err(ReportingError::Waits(earlier.duty.name()));
        }
        let is_known = |device| session.registered.get(device) == Some(&public_key(entry));
        if matches!(&entry.duty, Duty::RegisterDevice { device, .. } if is_known(device)) {
            self.conclude(Ok(Settlement::Found), session, state);
            return Ok(None);
        }
        session.objection(&entry.duty, &id).map_or(Ok(()), Err)?;
        if !session.is_logged_in()
            && state.duties.ledger.refused_login == Some(session.account().mark())
        {
            session.stop(ReportingError::PasswordWithheld);
        }
        let call = match task.stage {
            Stage::Ask => Call::asking(&entry.duty, &id)?,
            Stage::AskForRegister => Call::of_query(&Query::Register(id))?,
            Stage::Send => {
                let key = self.aes_key.as_ref().filter(|key| state.check_key(key).is_ok());
                Call::meeting(entry, &id, key)?
            }
        };
        let request = session.request(&call, now)?;
        if task.stage == Stage::Send
            && session.is_logged_in()
            && let Some(entry) = entry_mut(state, &task.duty)
        {
            *entry.progress_mut(mode) = Progress::Sent;
            task.has_sent = true;
        }
        self.posted = Some(call);
        Ok(Some(request))
    }

    fn take_in(
        &mut self,
        call: &Call,
        result: Result<Answer, ReportingError>,
        session: &mut Session,
        state: &mut State,
        now: i64,
    ) {
        let (mode, Some(task)) = (session.mode(), &mut self.task) else { return };
        let answer = match result {
            Ok(answer) => answer,
            Err(problem) => {
                if task.stage == Stage::Send && task.has_sent && !problem.is_refusal() {
                    task.before = Progress::Sent;
                    // The check may have failed, so it is not repeated before the next run.
                    task.refusal = task.duty.receipt_id().map(|_| problem.clone());
                    task.stage = Stage::Ask;
                }
                task.losses += 1;
                if task.losses >= LOSS_LIMIT {
                    self.given_up = Some(problem.clone());
                }
                if problem.is_refusal() {
                    self.conclude(Err(problem), session, state);
                }
                return;
            }
        };
        self.proofs.push(Proof {
            time: now,
            mode: mode.as_str().into(),
            tid: session.account().tid.clone(),
            duty: task.duty.name(),
            request: call.shown(),
            code: answer.code().into(),
            answer: answer.xml.clone(),
        });
        let Some(entry) = unsent(state, mode).find(|it| is_same(&it.duty, &task.duty)) else {
            return;
        };
        let case = Case { entry, state, mode, before: &task.before };
        let decision = match task.stage {
            Stage::Ask => case.after_query(&answer),
            Stage::Send => case.after_record(&answer, task.status, task.refusal.is_some()),
            Stage::AskForRegister if answer.is_success() => Decision::Met(Settlement::Found),
            Stage::AskForRegister => {
                Decision::Unmet(ReportingError::Refused(answer.clone().into()))
            }
        };
        task.status = answer.status;
        let result = match (decision, task.refusal.clone()) {
            (Decision::Met(settlement), _) => Ok(settlement),
            (Decision::Unmet(problem), _) | (Decision::Send, Some(problem)) => Err(problem),
            (Decision::Send, None) => return task.stage = Stage::Send,
            (Decision::AskForRegister, _) => return task.stage = Stage::AskForRegister,
            (Decision::AskAgain, _) => {
                (task.stage, task.refusal) =
                    (Stage::Ask, Some(ReportingError::Refused(answer.into())));
                return;
            }
        };
        self.conclude(result, session, state);
    }

    fn conclude(
        &mut self,
        result: Result<Settlement, ReportingError>,
        session: &mut Session,
        state: &mut State,
    ) {
        let (mode, is_trial, Some(task)) = (session.mode(), state.is_trial(), self.task.take())
        else {
            return;
        };
        if let Some(entry) = entry_mut(state, &task.duty) {
            match (&result, &entry.duty) {
                (Ok(_), Duty::RegisterDevice { device, .. }) => {
                    session.registered.entry(device.clone()).or_insert(public_key(entry));
                }
                (Ok(_), Duty::ReportRetirement { device, .. }) => {
                    _ = session.registered.remove(device)
                }
                _ => {}
            }
            let progress = entry.progress_mut(mode);
            match &result {
                Ok(_) => *progress = Progress::Done,
                // An earlier request may still have arrived, so a refusal does not erase that doubt.
                Err(problem) if problem.is_refusal() && *problem != ReportingError::StillInUse => {
                    *progress = match problem.return_code() {
                        Some(code) if super::return_codes::is_failed_check(code) => {
                            Progress::Refused(code.into())
                        }
                        Some(code)
                            if matches!(task.before, Progress::Unsent | Progress::Refused(_)) =>
                        {
                            Progress::Refused(code.into())
                        }
                        _ => task.before.clone(),
                    };
                }
                Err(_) => {}
            }
            // A trial has no production, so its duties end with the test. It keeps its registration,
            // for the next place that it is tested against.
            let stays = mode == Mode::Test && !(is_trial && task.duty.is_recurring());
            if result.is_ok() && !stays {
                state.duties.ledger.entries.retain(|entry| !is_same(&entry.duty, &task.duty));
            }
        }
        self.outcome.items.push(Item { duty: task.duty, result });
    }
}

fn public_key(entry: &Entry) -> Option<String> {
    match &entry.content {
        Some(Content::Key { public_key, .. }) => Some(public_key.clone()),
        _ => None,
    }
}

impl core::fmt::Debug for Reporter {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Reporter").field("outcome", &self.outcome).finish_non_exhaustive()
    }
}
