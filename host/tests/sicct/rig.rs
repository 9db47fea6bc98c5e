//! A terminal with cards that tell what reached them.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::{Arc, Condvar, Mutex};
use std::time::{Duration, Instant};

use tillseal_core::iso7816::{Card, CardError};
use tillseal_host::sicct::{
    Client, ClientOptions, Identity, Server, ServerOptions, Transport, Trust,
};

pub(crate) const LONG: Duration = Duration::from_secs(30);
pub(crate) const ATR: [u8; 4] = [0x3b, 0x80, 0x01, 0x81];
pub(crate) const OK: [u8; 2] = [0x90, 0x00];
/// The card does not answer it until [`Spy::release`].
pub(crate) const STALL: [u8; 4] = [0x00, 0xee, 0x00, 0x00];
/// The card answers with all the bytes that a frame can hold.
pub(crate) const GUSH: [u8; 4] = [0x00, 0xed, 0x00, 0x00];
/// VERIFY without data.
pub(crate) const PIN_STATE: [u8; 4] = [0x00, 0x20, 0x00, 0x81];
/// An anonymous INIT CT SESSION (SICCT 5.10).
pub(crate) const LOGIN: &str = "6B 0000 0000 00 0000000E 80280000 08 6906 1300 1300 1300 00";

pub(crate) fn hex(text: &str) -> Vec<u8> {
    data_encoding::HEXUPPER.decode(text.replace(' ', "").as_bytes()).unwrap()
}

pub(crate) fn loopback() -> SocketAddr {
    "127.0.0.1:0".parse().unwrap()
}

#[track_caller]
pub(crate) fn until(mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < LONG);
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Answers a command with that command and 9000.
#[derive(Clone, Default)]
pub(crate) struct Spy(Arc<(Mutex<Seen>, Condvar)>);

#[derive(Default)]
struct Seen {
    commands: Vec<Vec<u8>>,
    verified: bool,
    released: bool,
}

impl Spy {
    pub(crate) fn commands(&self) -> Vec<Vec<u8>> {
        self.0.0.lock().unwrap().commands.clone()
    }

    pub(crate) fn release(&self) {
        self.0.0.lock().unwrap().released = true;
        self.0.1.notify_all();
    }
}

impl Card for Spy {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        self.0.0.lock().unwrap().verified = false;
        Ok(ATR.into())
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        let mut seen = self.0.0.lock().unwrap();
        seen.commands.push(command.into());
        match command {
            [_, 0x20, _, _] if !seen.verified => return Ok(vec![0x63, 0xc3]),
            [_, 0x20, ..] => seen.verified = true,
            [_, 0xed, ..] => return Ok([&[7; 65_536][..], &OK].concat()),
            [_, 0xee, ..] => drop(self.0.1.wait_timeout_while(seen, LONG, |seen| !seen.released)),
            [_, 0xef, ..] => {
                drop(seen);
                panic!("a fault in the card's code");
            }
            _ => return Ok([command, &OK].concat()),
        }
        Ok(OK.into())
    }

    fn end(&mut self) {}
}

/// Slots 1 and 2 hold a card, and slot 3 is empty.
pub(crate) struct Rig {
    pub server: Server,
    pub cards: [Spy; 2],
    transport: Transport,
}

impl Rig {
    pub(crate) fn plain() -> Self {
        Self::with(ServerOptions::plain(loopback(), 3))
    }

    pub(crate) fn tls() -> Self {
        Self::with(ServerOptions::tls(loopback(), 3, Identity::generate("test").unwrap()))
    }

    pub(crate) fn with(options: ServerOptions) -> Self {
        let pin = |own: &Identity| Trust::pinned(&own.certificate().fingerprint()).unwrap();
        let transport = options.identity.as_ref().map(pin).map_or(Transport::Plain, Transport::Tls);
        let rig =
            Self { server: Server::start(options).unwrap(), cards: Default::default(), transport };
        for (card, slot) in rig.cards.iter().zip(1..) {
            rig.server.insert(slot, card.clone()).unwrap();
        }
        rig
    }

    pub(crate) fn client(&self) -> Client {
        self.client_with(|_| {})
    }

    pub(crate) fn client_with(&self, change: impl FnOnce(&mut ClientOptions)) -> Client {
        let mut options =
            ClientOptions::new("127.0.0.1", self.server.address().port(), self.transport.clone());
        options.timeout = LONG;
        change(&mut options);
        Client::new(options).unwrap()
    }

    /// A connection on which `frames` were written.
    pub(crate) fn raw(&self, frames: &str) -> TcpStream {
        let mut socket = TcpStream::connect(self.server.address()).unwrap();
        socket.set_read_timeout(Some(LONG)).unwrap();
        socket.set_nodelay(true).unwrap();
        socket.write_all(&hex(frames)).unwrap();
        socket
    }

    /// A new client gets an answer from the card in slot 2.
    #[track_caller]
    pub(crate) fn assert_serves(&self) {
        let mut card = self.client().slot(2);
        assert_eq!(card.begin().unwrap(), ATR);
        assert_eq!(card.transmit(&[0, 1, 2, 3]).unwrap(), [0, 1, 2, 3, 0x90, 0]);
    }
}

/// One frame, read without tillseal's help.
pub(crate) fn read_frame(stream: &mut impl Read) -> Vec<u8> {
    let mut frame = vec![0; 10];
    stream.read_exact(&mut frame).unwrap();
    frame.resize(10 + u32::from_be_bytes(frame[6..].try_into().unwrap()) as usize, 0);
    stream.read_exact(&mut frame[10..]).unwrap();
    frame
}
