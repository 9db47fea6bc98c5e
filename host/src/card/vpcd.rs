//! The card's side of vpcd, the virtual reader of the vsmartcard project. The card connects over
//! TCP; each message has two bytes of length, and one of a single byte controls the power.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, TryRecvError};
use std::thread::JoinHandle;
use std::time::Duration;

use tillseal_core::iso7816::Card;
use zeroize::Zeroizing;

const POWER_OFF: u8 = 0;
const POWER_ON: u8 = 1;
const RESET: u8 = 2;
const GET_ATR: u8 = 4;

/// How soon a request to stop is noticed.
const GLANCE: Duration = Duration::from_millis(50);
/// For connecting, and for the rest of a message that has begun.
const LINK_TIMEOUT: Duration = Duration::from_secs(2);
/// Longer than pcscd's 400 ms between two looks at a reader, so that it sees the card leave.
const PAUSE: Duration = Duration::from_millis(700);

/// A card in a virtual reader. Dropping it pulls the card, and waits a moment for pcscd to notice.
#[derive(Debug)]
#[must_use = "dropping it pulls the card"]
pub struct PluggedCard {
    running: Option<(Sender<()>, JoinHandle<()>)>,
}

/// Puts `card` into the reader of the vpcd at `address`, by default port 35963. The link is not
/// encrypted, so keep it on loopback.
///
/// It fails if nothing listens there. From then on a thread serves the card: the reader is empty
/// while the card gives errors, and the link is made again whenever it breaks. The card is held
/// exclusively while the reader powers it.
pub fn plug_into_vpcd(card: impl Card + 'static, address: SocketAddr) -> io::Result<PluggedCard> {
    let mut link = Some(TcpStream::connect_timeout(&address, LINK_TIMEOUT)?);
    let (stop, stopped) = mpsc::channel();
    let mut slot = Slot { card, atr: None };
    let thread = std::thread::Builder::new().name("tillseal vpcd".into()).spawn(move || {
        loop {
            if let Some(link) = link {
                // Whatever went wrong, closing the link shows it as a pulled card.
                let _ = slot.serve(link, &stopped);
                slot.power_off();
            }
            if stopped.recv_timeout(PAUSE) != Err(RecvTimeoutError::Timeout) {
                return;
            }
            link = slot.atr().and_then(|_| TcpStream::connect_timeout(&address, LINK_TIMEOUT)).ok();
        }
    })?;
    Ok(PluggedCard { running: Some((stop, thread)) })
}

impl Drop for PluggedCard {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            let _ = thread.join();
            std::thread::sleep(PAUSE);
        }
    }
}

struct Slot<C> {
    card: C,
    /// Set while the card has power, which is one sequence to it.
    atr: Option<Vec<u8>>,
}

impl<C: Card> Slot<C> {
    fn serve(&mut self, mut link: TcpStream, stopped: &Receiver<()>) -> io::Result<()> {
        link.set_nodelay(true)?;
        link.set_write_timeout(Some(LINK_TIMEOUT))?;
        while stopped.try_recv() == Err(TryRecvError::Empty) {
            let Some(message) = receive(&mut link)? else { continue };
            match message[..] {
                [POWER_OFF] => self.power_off(),
                [POWER_ON | RESET] => {
                    self.power_off();
                    self.power_on()?;
                }
                [GET_ATR] => send(&mut link, &self.atr()?)?,
                _ => {
                    self.power_on()?;
                    send(&mut link, &self.card.transmit(&message).map_err(io::Error::other)?)?;
                }
            }
        }
        Ok(())
    }

    fn power_on(&mut self) -> io::Result<()> {
        if self.atr.is_none() {
            self.atr = Some(self.card.begin().map_err(io::Error::other)?);
        }
        Ok(())
    }

    fn power_off(&mut self) {
        if self.atr.take().is_some() {
            self.card.end();
        }
    }

    /// vpcd also asks for it to learn whether a card without power is still there.
    fn atr(&mut self) -> io::Result<Vec<u8>> {
        if let Some(atr) = &self.atr {
            return Ok(atr.clone());
        }
        let atr = self.card.begin().map_err(io::Error::other)?;
        self.card.end();
        Ok(atr)
    }
}

/// None if no message begins for a moment.
fn receive(link: &mut TcpStream) -> io::Result<Option<Zeroizing<Vec<u8>>>> {
    use ErrorKind::{Interrupted, TimedOut, WouldBlock};
    link.set_read_timeout(Some(GLANCE))?;
    match link.peek(&mut [0]) {
        Err(error) if matches!(error.kind(), WouldBlock | TimedOut | Interrupted) => {
            return Ok(None);
        }
        other => other?,
    };
    link.set_read_timeout(Some(LINK_TIMEOUT))?;
    let mut length = [0; 2];
    link.read_exact(&mut length)?;
    let mut message = Zeroizing::new(vec![0; u16::from_be_bytes(length).into()]);
    link.read_exact(&mut message)?;
    Ok(Some(message))
}

fn send(link: &mut TcpStream, message: &[u8]) -> io::Result<()> {
    let length = u16::try_from(message.len()).map_err(io::Error::other)?;
    link.write_all(&[&length.to_be_bytes(), message].concat())
}
