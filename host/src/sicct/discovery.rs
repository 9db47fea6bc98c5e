//! Finding terminals over UDP (SICCT 6.1.3).

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::time::{Duration, Instant};

use tillseal_core::sicct::{Discovery, ServiceDescription, ServiceRequest};

use super::{LONGEST_WAIT, SicctError};

/// Far more than a packet needs.
const DATAGRAM: usize = 1500;
/// Bounds the memory that a flood of answers takes.
const MOST_TERMINALS: usize = 1024;
/// A request is repeated, since it or an answer may be lost.
const REPEAT: Duration = Duration::from_secs(1);

/// Asks at `target`, which is one terminal or a broadcast address, and gives each terminal that
/// answers within `wait`. Nothing proves what a terminal says about itself.
pub fn discover(
    target: SocketAddrV4,
    wait: Duration,
) -> Result<Vec<ServiceDescription>, SicctError> {
    let ask = || {
        let own = own_address_towards(target)?;
        let socket = UdpSocket::bind((own, 0))?;
        socket.set_broadcast(true)?;
        let reply_to = SocketAddrV4::new(own, socket.local_addr()?.port());
        let request = ServiceRequest::new(reply_to).to_bytes();
        collect(&socket, wait, || socket.send_to(&request, target).map(drop))
    };
    ask().map_err(|error| SicctError::Socket(target.into(), error))
}

/// Gives each terminal that announces itself at `local` within `wait`.
pub fn announcements(
    local: SocketAddrV4,
    wait: Duration,
) -> Result<Vec<ServiceDescription>, SicctError> {
    let listen = || collect(&UdpSocket::bind(local)?, wait, || Ok(()));
    listen().map_err(|error| SicctError::Socket(local.into(), error))
}

fn collect(
    socket: &UdpSocket,
    wait: Duration,
    ask: impl Fn() -> io::Result<()>,
) -> io::Result<Vec<ServiceDescription>> {
    let (mut found, mut datagram) = (Vec::new(), [0; DATAGRAM]);
    let mut next_request = Instant::now();
    let end = next_request + wait.min(LONGEST_WAIT);
    while found.len() < MOST_TERMINALS {
        let now = Instant::now();
        if now >= end {
            break;
        }
        if now >= next_request {
            ask()?;
            next_request = now + REPEAT;
        }
        socket.set_read_timeout(Some(end.min(next_request) - now))?;
        match socket.recv(&mut datagram).map(|count| Discovery::from_bytes(&datagram[..count])) {
            Ok(Ok(Discovery::Description(terminal))) if !found.contains(&terminal) => {
                found.push(terminal)
            }
            Err(error) if !is_passing(&error) => return Err(error),
            _ => {}
        }
    }
    found.sort_by_key(|terminal| terminal.address);
    Ok(found)
}

/// Windows reports a closed port at the other end as a reset.
fn is_passing(error: &io::Error) -> bool {
    use ErrorKind::{ConnectionReset, Interrupted, TimedOut, WouldBlock};
    matches!(error.kind(), WouldBlock | TimedOut | Interrupted | ConnectionReset)
}

/// The address from which this computer would send to `peer`. Nothing is sent.
fn own_address_towards(peer: SocketAddrV4) -> io::Result<Ipv4Addr> {
    let probe = UdpSocket::bind((Ipv4Addr::UNSPECIFIED, 0))?;
    probe.set_broadcast(true)?;
    probe.connect(peer)?;
    match probe.local_addr()? {
        SocketAddr::V4(own) => Ok(*own.ip()),
        SocketAddr::V6(_) => Err(ErrorKind::AddrNotAvailable.into()),
    }
}

/// The terminal's side.
pub(super) struct Responder {
    pub(super) socket: mio::net::UdpSocket,
    pub(super) description: ServiceDescription,
}

impl Responder {
    /// Answers one request. False if none was waiting.
    pub(super) fn answer(&self) -> bool {
        let mut datagram = [0; DATAGRAM];
        let (count, sender) = match self.socket.recv_from(&mut datagram) {
            Ok(received) => received,
            Err(error) => return error.kind() != ErrorKind::WouldBlock && is_passing(&error),
        };
        // Answering to another address would let anyone aim this terminal's packets at a third party.
        if let Ok(Discovery::Request(request)) = Discovery::from_bytes(&datagram[..count])
            && sender.ip() == IpAddr::V4(*request.reply_to.ip())
        {
            self.describe_to(request.reply_to).ok();
        }
        true
    }

    pub(super) fn announce(&self, target: SocketAddrV4) -> io::Result<()> {
        self.socket.set_broadcast(true)?;
        let sent = self.describe_to(target);
        self.socket.set_broadcast(false).and(sent)
    }

    fn describe_to(&self, peer: SocketAddrV4) -> io::Result<()> {
        let mut description = self.description.clone();
        if description.address.ip().is_unspecified() {
            description.address.set_ip(own_address_towards(peer)?);
        }
        let datagram = description.to_bytes().map_err(io::Error::other)?;
        self.socket.send_to(&datagram, peer.into()).map(drop)
    }
}
