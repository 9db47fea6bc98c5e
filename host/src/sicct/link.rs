//! A connection that never blocks, with or without TLS.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::net::Shutdown;

use mio::event::Event;
use mio::net::TcpStream;
use mio::{Interest, Registry, Token};
use zeroize::Zeroize;

use super::SicctError;

/// One TLS record.
pub(super) const CHUNK: usize = 16 << 10;

pub(super) struct Link {
    socket: TcpStream,
    tls: Option<rustls::Connection>,
    /// What the socket has not taken yet, after any encryption.
    backlog: VecDeque<u8>,
    /// False once the socket was found empty, until [`Self::notice`] says otherwise.
    readable: bool,
    hung_up: bool,
    /// Whether the poll wakes for room to write. It would after each write, if it always could.
    awaits_room: bool,
    token: Token,
}

impl Link {
    pub(super) fn new(
        mut socket: TcpStream,
        mut tls: Option<rustls::Connection>,
        registry: &Registry,
        token: Token,
    ) -> io::Result<Self> {
        socket.set_nodelay(true)?;
        registry.register(&mut socket, token, Interest::READABLE)?;
        // The callers bound what they send.
        tls.iter_mut().for_each(|tls| tls.set_buffer_limit(None));
        let backlog = VecDeque::new();
        Ok(Self { socket, tls, backlog, readable: true, hung_up: false, awaits_room: false, token })
    }

    pub(super) fn is_established(&self) -> bool {
        self.tls.as_ref().is_none_or(|tls| !tls.is_handshaking())
    }

    pub(super) fn peer_certificate(&self) -> Option<&[u8]> {
        Some(self.tls.as_ref()?.peer_certificates()?.first()?)
    }

    pub(super) fn backlog(&self) -> usize {
        self.backlog.len()
    }

    pub(super) fn is_readable(&self) -> bool {
        self.readable
    }

    /// Makes the next turn read, although no poll has said so.
    pub(super) fn suspect_input(&mut self) {
        self.readable = true;
    }

    pub(super) fn notice(&mut self, event: &Event) {
        self.hung_up |= event.is_read_closed() || event.is_error();
        self.readable |= event.is_readable() || self.hung_up;
    }

    /// Reads from the socket once, and leaves what that gave in `plain`, which may be nothing.
    pub(super) fn receive(
        &mut self,
        chunk: &mut [u8],
        plain: &mut Vec<u8>,
    ) -> Result<(), SicctError> {
        plain.as_mut_slice().zeroize();
        plain.clear();
        let count = match self.socket.read(chunk) {
            Ok(0) => {
                return Err(SicctError::Unreachable("the other end closed the connection".into()));
            }
            Ok(count) => count,
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                self.readable = false;
                return Ok(());
            }
            Err(error) => return Err(error.into()),
        };
        // On Unix a short read has emptied the socket, which saves a system call for each message.
        self.readable = !cfg!(unix) || count == chunk.len() || self.hung_up;
        let Some(tls) = &mut self.tls else {
            plain.extend_from_slice(&chunk[..count]);
            chunk[..count].zeroize();
            return Ok(());
        };
        let mut records = &chunk[..count];
        // After the peer's close_notify it takes nothing more.
        while !records.is_empty() && tls.read_tls(&mut records)? > 0 {
            let state = tls.process_new_packets().map_err(super::tls::failure)?;
            let start = plain.len();
            plain.resize(start + state.plaintext_bytes_to_read(), 0);
            tls.reader().read_exact(&mut plain[start..])?;
            if state.peer_has_closed() {
                // The next read then reports the end, after the caller has had these bytes.
                self.socket.shutdown(Shutdown::Read).ok();
                self.readable = true;
                break;
            }
        }
        Ok(())
    }

    /// Queues bytes for [`Self::flush`].
    pub(super) fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.tls {
            Some(tls) => tls.writer().write_all(bytes),
            None => self.backlog.write_all(bytes),
        }
    }

    /// Writes as much as the socket takes.
    pub(super) fn flush(&mut self, registry: &Registry) -> io::Result<()> {
        self.write()?;
        if self.awaits_room == self.backlog.is_empty() {
            self.awaits_room = !self.awaits_room;
            let interest = match self.awaits_room {
                true => Interest::READABLE | Interest::WRITABLE,
                false => Interest::READABLE,
            };
            registry.reregister(&mut self.socket, self.token, interest)?;
        }
        Ok(())
    }

    fn write(&mut self) -> io::Result<()> {
        while let Some(tls) = self.tls.as_mut().filter(|tls| tls.wants_write()) {
            tls.write_tls(&mut self.backlog)?;
        }
        while !self.backlog.is_empty() {
            match self.socket.write(self.backlog.make_contiguous()) {
                Ok(count) => drop(self.backlog.drain(..count)),
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl Drop for Link {
    /// Sends what is left, such as an alert, if that needs no waiting.
    fn drop(&mut self) {
        self.tls.iter_mut().for_each(|tls| tls.send_close_notify());
        self.write().ok();
        self.socket.shutdown(Shutdown::Write).ok();
        // Closing with unread bytes resets the connection, and the peer may lose the last words.
        io::copy(&mut (&self.socket).take(16 * CHUNK as u64), &mut io::sink()).ok();
    }
}
