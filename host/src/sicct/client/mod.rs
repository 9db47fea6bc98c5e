//! The blocking client.

mod connection;
mod ct_api;
mod dial;
mod options;
mod pairing;
mod pending;
mod shared;
mod slot;
mod status;

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tillseal_core::crypto::Certificate;
use tillseal_core::sicct::{self, Answer, Command, Event, Ticket, Unit};

pub use self::options::{ClientOptions, Transport};
pub use self::pending::Pending;
use self::shared::Shared;
pub use self::slot::Slot;
pub use self::status::TerminalStatus;
use super::{LONGEST_WAIT, SicctError};

/// Of events that nobody fetches, the oldest are dropped beyond this many.
const MOST_EVENTS: usize = 1024;
/// Some terminals never answer CLOSE CT SESSION properly.
const FAREWELL: Duration = Duration::from_secs(1);

/// A session with a terminal. Its clones share one connection, and any threads may use them at once.
///
/// It connects and logs in when it is first used, and again after the connection was lost. It never
/// repeats a command by itself. Dropping the last clone closes the session.
#[derive(Clone)]
pub struct Client(Arc<Owner>);

struct Owner(Arc<Shared>);

impl Client {
    /// Touches no network yet.
    pub fn new(mut options: ClientOptions) -> Result<Self, SicctError> {
        options.timeout = options.timeout.min(LONGEST_WAIT);
        Ok(Self(Arc::new(Owner(Arc::new(Shared::new(options)?)))))
    }

    /// Connects and logs in now, unless that is done.
    pub fn connect(&self) -> Result<(), SicctError> {
        self.shared().connect().map(drop)
    }

    /// Ends the session and the connection. The next use makes new ones.
    pub fn close(&self) {
        self.0.close();
    }

    /// The certificate that the terminal showed. None without TLS.
    pub fn certificate(&self) -> Result<Option<Certificate>, SicctError> {
        let number = self.shared().connect()?;
        self.shared().with(|state| {
            let shown = state.connection(number).ok_or_else(lost)?.link.peer_certificate();
            Ok(shown.map(Certificate::from_der).transpose()?)
        })
    }

    /// The card in slot `number`, counted from 1.
    pub fn slot(&self, number: u8) -> Slot {
        Slot::new(self.clone(), number)
    }

    /// Runs a command of the terminal. An answer that reports a failure is still an answer.
    pub fn run(&self, command: &Command) -> Result<Answer, SicctError> {
        self.start(command)?.wait()
    }

    /// Sends a command of the terminal without waiting for its answer.
    pub fn start(&self, command: &Command) -> Result<Pending, SicctError> {
        self.start_on(self.shared().connect()?, Unit::TERMINAL, |machine, now| {
            machine.send(command, now)
        })
    }

    /// Sends an APDU as it is: to the card in a slot, or to [`Unit::TERMINAL`].
    pub fn send(&self, to: Unit, apdu: &[u8]) -> Result<Answer, SicctError> {
        self.start_apdu(to, apdu)?.wait()
    }

    /// As [`Self::send`], without waiting for the answer.
    pub fn start_apdu(&self, to: Unit, apdu: &[u8]) -> Result<Pending, SicctError> {
        self.start_on(self.shared().connect()?, to, |machine, now| machine.send_apdu(to, apdu, now))
    }

    /// The oldest event that was not fetched, or None if none comes within `timeout`. A lost
    /// connection is an error once; the next call reconnects.
    pub fn next_event(&self, timeout: Duration) -> Result<Option<Event>, SicctError> {
        let shared = self.shared();
        shared.current();
        if let Some(event) = shared.with(|state| state.events.pop_front()) {
            return Ok(Some(event));
        }
        let number = shared.connect()?;
        let next = shared.wait(Instant::now() + timeout.min(LONGEST_WAIT), |state| {
            let event = state.events.pop_front().map(Ok);
            event.or_else(|| state.connection(number).is_none().then(|| Err(lost())))
        });
        next.transpose()
    }

    fn shared(&self) -> &Arc<Shared> {
        &self.0.0
    }

    /// Sends on that connection or not at all.
    fn start_on(
        &self,
        connection: u64,
        address: Unit,
        command: impl FnOnce(&mut sicct::Client, Duration) -> Result<Ticket, tillseal_core::Error>,
    ) -> Result<Pending, SicctError> {
        let ticket = self.shared().with(|state| {
            let ticket = state.connection(connection).ok_or_else(lost)?.submit(command)?;
            state.results.insert((connection, ticket), None);
            Ok::<_, SicctError>(ticket)
        })?;
        Ok(Pending { client: self.clone(), connection, ticket, address })
    }
}

fn lost() -> SicctError {
    SicctError::Unreachable("the connection was lost".into())
}

impl Owner {
    fn close(&self) {
        let closing = self.0.with(|state| {
            let key = (state.number, state.connection.as_mut()?.close_session()?);
            state.results.insert(key, None);
            Some(key)
        });
        let Some(key) = closing else { return };
        let deadline = Instant::now() + self.0.timeout.min(FAREWELL);
        self.0.wait(deadline, |state| state.results.get(&key)?.as_ref().map(drop));
        self.0.with(|state| {
            state.results.remove(&key);
            state.hang_up(key.0);
        });
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        self.close();
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client").finish_non_exhaustive()
    }
}
