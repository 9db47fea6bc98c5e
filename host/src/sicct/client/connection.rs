//! One connection: the core's client on a socket.

use std::io::{self, ErrorKind};
use std::net::TcpStream;
use std::sync::Arc;
use std::time::{Duration, Instant};

use mio::{Events, Poll, Registry, Token, Waker};
use tillseal_core::sicct::{self, ClientConfig, Ticket};
use zeroize::Zeroizing;

use crate::sicct::SicctError;
use crate::sicct::link::{CHUNK, Link};
use crate::sicct::trace::Tracer;

const SOCKET: Token = Token(0);
const WAKER: Token = Token(1);
/// After so long without a look at the socket, the terminal may have hung up.
const FRESH: Duration = Duration::from_millis(1);

pub(super) struct Connection {
    pub(super) link: Link,
    pub(super) machine: sicct::Client,
    /// Absent while a thread waits with it.
    pub(super) poller: Option<Poller>,
    /// Why the socket failed.
    pub(super) fault: Option<SicctError>,
    registry: Registry,
    waker: Arc<Waker>,
    tracer: Option<Tracer>,
    made: Instant,
    serviced: Instant,
    chunk: Vec<u8>,
    plain: Zeroizing<Vec<u8>>,
}

/// The right to wait for the socket, which needs no lock.
pub(super) struct Poller {
    poll: Poll,
    events: Events,
    /// Its signal must outlive the connection.
    _waker: Arc<Waker>,
}

impl Poller {
    pub(super) fn wait(&mut self, timeout: Duration) -> io::Result<()> {
        match self.poll.poll(&mut self.events, Some(timeout)) {
            Err(error) if error.kind() != ErrorKind::Interrupted => Err(error),
            _ => Ok(()),
        }
    }
}

impl Connection {
    pub(super) fn new(
        socket: TcpStream,
        tls: Option<rustls::Connection>,
        config: ClientConfig,
        tracer: Option<Tracer>,
    ) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        let poll = Poll::new()?;
        let registry = poll.registry().try_clone()?;
        let waker = Arc::new(Waker::new(&registry, WAKER)?);
        Ok(Self {
            link: Link::new(mio::net::TcpStream::from_std(socket), tls, &registry, SOCKET)?,
            machine: sicct::Client::new(config, Duration::ZERO),
            poller: Some(Poller { poll, events: Events::with_capacity(4), _waker: waker.clone() }),
            fault: None,
            registry,
            waker,
            tracer,
            made: Instant::now(),
            serviced: Instant::now(),
            chunk: vec![0; CHUNK],
            plain: Zeroizing::default(),
        })
    }

    /// Gives the machine a command, and writes it.
    pub(super) fn submit<T>(
        &mut self,
        command: impl FnOnce(&mut sicct::Client, Duration) -> Result<T, tillseal_core::Error>,
    ) -> Result<T, SicctError> {
        let ticket = command(&mut self.machine, self.made.elapsed())?;
        let written = self.write();
        self.check(written);
        Ok(ticket)
    }

    pub(super) fn close_session(&mut self) -> Option<Ticket> {
        self.submit(sicct::Client::close_session).ok()
    }

    /// How long nothing needs doing, unless the socket stirs.
    pub(super) fn longest_wait(&self) -> Duration {
        match self.machine.poll_timeout() {
            _ if self.link.is_readable() => Duration::ZERO,
            Some(due) => due.saturating_sub(self.made.elapsed()),
            None => Duration::MAX,
        }
    }

    /// Interrupts the thread that waits at the socket, if one does: what it waits for may have come
    /// through another thread.
    pub(super) fn wake(&self) {
        if self.poller.is_none() {
            self.waker.wake().ok();
        }
    }

    /// Takes the poller back after its wait.
    pub(super) fn woken(&mut self, poller: Poller, waited: io::Result<()>) {
        let about_socket = poller.events.iter().filter(|event| event.token() == SOCKET);
        about_socket.for_each(|event| self.link.notice(event));
        self.poller = Some(poller);
        self.check(waited.map_err(Into::into));
        self.service();
    }

    /// Reads what came while nobody waited, so that no command is sent into a closed connection.
    pub(super) fn catch_up(&mut self) {
        if self.serviced.elapsed() > FRESH {
            // Once for a farewell, and once for the end behind it.
            for _ in 0..2 {
                self.link.suspect_input();
                self.service();
            }
        }
    }

    /// Does what is due, without waiting.
    pub(super) fn service(&mut self) {
        self.serviced = Instant::now();
        let now = self.serviced - self.made;
        let read = self.read(now);
        self.check(read);
        if self.machine.poll_timeout().is_some_and(|due| due <= now) {
            self.machine.handle_timeout(now);
        }
        let written = self.write();
        self.check(written);
    }

    fn read(&mut self, now: Duration) -> Result<(), SicctError> {
        if !self.link.is_readable() {
            return Ok(());
        }
        let read = self.link.receive(&mut self.chunk, &mut self.plain);
        self.tracer.iter_mut().for_each(|tracer| tracer.received(&self.plain));
        self.machine.receive(&self.plain, now);
        read
    }

    /// A frame stays with the machine while the socket is full, since only there it counts as not sent.
    fn write(&mut self) -> Result<(), SicctError> {
        self.link.flush(&self.registry)?;
        while self.link.backlog() == 0
            && let Some(frame) = self.machine.poll_transmit()
        {
            self.tracer.iter_mut().for_each(|tracer| tracer.sent(&frame));
            self.link.send(&frame)?;
            self.link.flush(&self.registry)?;
        }
        Ok(())
    }

    fn check(&mut self, result: Result<(), SicctError>) {
        if let Err(fault) = result {
            self.fault.get_or_insert(fault);
            self.machine.disconnected();
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.wake();
    }
}
