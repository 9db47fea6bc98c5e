//! What the threads of one client share.
//!
//! No thread exists only to read. Whoever waits for something reads the socket, for all the others
//! too, so that a lone caller gets its answer without a switch between threads.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

use tillseal_core::sicct::{Answer, ClientEvent, Event, Failure, Ticket, Unit};

use super::connection::Connection;
use super::dial::Dialer;
use super::{ClientOptions, MOST_EVENTS};
use crate::sicct::{SicctError, lock};

/// How often an unused connection is looked after.
const CARE: Duration = Duration::from_millis(200);

pub(super) struct Shared {
    pub(super) timeout: Duration,
    idle_timeout: Option<Duration>,
    dialer: Mutex<Dialer>,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
pub(super) struct State {
    pub(super) connection: Option<Connection>,
    /// Counts the connections, and so names the present one.
    pub(super) number: u64,
    /// An entry for each command whose `Pending` exists, by connection and ticket.
    pub(super) results: BTreeMap<(u64, Ticket), Option<Result<Answer, Failure>>>,
    pub(super) events: VecDeque<Event>,
    /// The slots that are in a sequence.
    pub(super) reserved: BTreeSet<Unit>,
    /// Counts the uses, by which an idle connection shows.
    pub(super) uses: u64,
    sleepers: usize,
}

impl State {
    /// The connection, if it is still the one with this number.
    pub(super) fn connection(&mut self, number: u64) -> Option<&mut Connection> {
        self.connection.as_mut().filter(|_| self.number == number)
    }

    pub(super) fn hang_up(&mut self, number: u64) {
        self.connection(number)
            .into_iter()
            .for_each(|connection| connection.machine.disconnected());
    }

    fn collect(&mut self) {
        while let Some(event) = self.connection.as_mut().and_then(|one| one.machine.poll_event()) {
            match event {
                ClientEvent::Answered(ticket, answer) => self.settle(ticket, Ok(answer)),
                ClientEvent::Failed(ticket, failure) => self.settle(ticket, Err(failure)),
                ClientEvent::Terminal(event) => self.remember(event),
                ClientEvent::Closed(_) => self.connection = None,
                _ => {}
            }
        }
    }

    fn settle(&mut self, ticket: Ticket, result: Result<Answer, Failure>) {
        self.results.entry((self.number, ticket)).and_modify(|entry| *entry = Some(result));
    }

    fn remember(&mut self, event: Event) {
        // An unknown one may be as long as a frame, and a terminal could fill the memory with them.
        if matches!(&event, Event::Unknown(_, value) if value.len() > 1024) {
            return;
        }
        if self.events.len() >= MOST_EVENTS {
            self.events.pop_front();
        }
        self.events.push_back(event);
    }
}

impl Shared {
    pub(super) fn new(options: ClientOptions) -> Result<Self, SicctError> {
        Ok(Self {
            timeout: options.timeout,
            idle_timeout: options.idle_timeout,
            dialer: Mutex::new(Dialer::new(options)?),
            state: Mutex::default(),
            changed: Condvar::new(),
        })
    }

    /// Changes the state, and tells those who wait.
    pub(super) fn with<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let mut state = lock(&self.state);
        let result = change(&mut state);
        self.publish(&mut state);
        result
    }

    fn publish(&self, state: &mut State) {
        state.collect();
        state.connection.iter().for_each(Connection::wake);
        if state.sleepers > 0 {
            self.changed.notify_all();
        }
    }

    /// Counts as a use. The number of the connection, if it is alive as far as anyone can tell.
    pub(super) fn current(&self) -> Option<u64> {
        self.with(|state| {
            state.uses += 1;
            state.connection.as_mut()?.catch_up();
            state.collect();
            state.connection.as_ref().map(|_| state.number)
        })
    }

    /// The number of a connection with a session, which is made if there is none.
    pub(super) fn connect(self: &Arc<Self>) -> Result<u64, SicctError> {
        if let Some(number) = self.current() {
            return Ok(number);
        }
        let asked = Instant::now();
        let mut dialer = lock(&self.dialer);
        if let Some(number) = self.current() {
            return Ok(number);
        }
        // Otherwise each thread in the line would wait for a dead terminal in turn.
        if asked.elapsed() > self.timeout {
            return Err(SicctError::Unreachable(
                "another thread failed to connect just now".into(),
            ));
        }
        let (connection, events) = dialer.dial()?;
        self.with(|state| {
            let (shared, number) = (Arc::downgrade(self), state.number + 1);
            let carer = std::thread::Builder::new().name("tillseal sicct".into());
            carer.spawn(move || look_after(&shared, number))?;
            (state.connection, state.number) = (Some(connection), number);
            events.into_iter().for_each(|event| state.remember(event));
            Ok(number)
        })
    }

    /// Keeps the connection going until `found` has something, or until the deadline.
    pub(super) fn wait<T>(
        &self,
        deadline: Instant,
        mut found: impl FnMut(&mut State) -> Option<T>,
    ) -> Option<T> {
        let mut state = lock(&self.state);
        loop {
            let (result, left) =
                (found(&mut state), deadline.saturating_duration_since(Instant::now()));
            if result.is_some() || left.is_zero() {
                return result;
            }
            let pause = state.connection.as_ref().map_or(left, |one| one.longest_wait().min(left));
            state = self.pause(state, pause);
        }
    }

    fn pause<'a>(
        &'a self,
        mut state: MutexGuard<'a, State>,
        pause: Duration,
    ) -> MutexGuard<'a, State> {
        let number = state.number;
        if let Some(mut poller) = state.connection.as_mut().and_then(|one| one.poller.take()) {
            drop(state);
            let waited = poller.wait(pause);
            state = lock(&self.state);
            if let Some(connection) = state.connection(number) {
                connection.woken(poller, waited);
            }
        } else {
            state.sleepers += 1;
            let woken = self.changed.wait_timeout(state, pause);
            let (guard, timer) = woken.unwrap_or_else(PoisonError::into_inner);
            state = guard;
            state.sleepers -= 1;
            if !timer.timed_out() {
                return state;
            }
            // The thread at the socket may have begun to wait before this deadline was set.
            state.connection.iter_mut().for_each(Connection::service);
        }
        self.publish(&mut state);
        state
    }
}

/// Collects events and sends keep-alives while no caller does, as long as the connection lasts.
fn look_after(shared: &Weak<Shared>, number: u64) {
    let (mut uses, mut used) = (0, Instant::now());
    let mut look = |shared: &Shared, state: &mut State| {
        let waited_on = state.connection(number)?.poller.is_none();
        if waited_on
            || state.uses != uses
            || !state.reserved.is_empty()
            || !state.results.is_empty()
        {
            (uses, used) = (state.uses, Instant::now());
        }
        let connection = state.connection(number)?;
        connection.catch_up();
        if shared.idle_timeout.is_some_and(|limit| used.elapsed() > limit.max(CARE / 2)) {
            connection.close_session();
            state.hang_up(number);
        }
        Some(())
    };
    loop {
        std::thread::sleep(CARE);
        if shared.upgrade().and_then(|shared| shared.with(|state| look(&shared, state))).is_none() {
            return;
        }
    }
}
