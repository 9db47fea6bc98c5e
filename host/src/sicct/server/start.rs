//! Opening a terminal's sockets, and starting its threads.

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4};
use std::sync::mpsc::{channel, sync_channel};
use std::sync::{Arc, Mutex};
use std::{io, thread};

use mio::net::TcpListener;
use mio::{Interest, Poll, Waker};
use sha2::{Digest, Sha256};
use tillseal_core::sicct::{Security, ServiceDescription, Terminal, Unit};

use super::event_loop::{EventLoop, Progress};
use super::peers::{DISCOVERY, Peers, WAKER};
use super::shared::Shared;
use super::slots::Slot;
use super::{Server, ServerOptions, Threads, pairings};
use crate::random_bytes;
use crate::sicct::discovery::Responder;
use crate::sicct::{SicctError, tls};

/// Events that nobody fetches are dropped beyond this many.
const MOST_EVENTS: usize = 256;

impl Server {
    /// Listens, and serves from threads of its own. The slots are empty.
    pub fn start(mut options: ServerOptions) -> Result<Self, SicctError> {
        options.check()?;
        let (listen, is_open) = (options.listen, options.is_open());
        let failed = |error| SicctError::Socket(listen, error);
        let listener = TcpListener::bind(listen).map_err(failed)?;
        let address = listener.local_addr().map_err(failed)?;
        let poll = Poll::new().map_err(failed)?;
        if let Some(path) = &options.pairings {
            options.terminal.pairings.extend(pairings::load(path)?);
        }

        let issuers = options.clients.iter().flat_map(|trust| &trust.issuers);
        let tls13 = tls::allows_tls13(
            issuers.chain(options.identity.as_ref().map(|own| own.certificate())),
        );
        let mandatory = !options.terminal.pairing_required;
        let tls = options
            .identity
            .as_ref()
            .map(|own| tls::server_config(own, options.clients.clone(), mandatory, tls13));
        let description = describe(&options, address, tls13);
        let responder = options.discovery.map(|local| {
            description.to_bytes()?;
            responder(local, description, &poll)
                .map_err(|error| SicctError::Socket(local.into(), error))
        });
        let responder = responder.transpose()?;
        let discovery = responder.as_ref().and_then(|one| one.socket.local_addr().ok());

        let ((messages, inbox), (outbox, events)) = (channel(), sync_channel(MOST_EVENTS));
        let waker = Waker::new(poll.registry(), WAKER).map_err(failed)?;
        let shared = Arc::new(Shared { messages, waker, screen: Mutex::default() });
        let (mut slots, mut jobs, (alive, workers)) = (BTreeMap::new(), BTreeMap::new(), channel());
        let units = &options.terminal.equipment.units;
        for number in (0..=u8::MAX).filter(|number| units.contains(&Unit::slot(*number))) {
            let (slot, (sender, inbox)) = (Arc::new(Slot::new(number, shared.clone())), channel());
            let (served, alive) = (slot.clone(), alive.clone());
            let worker = spawn("tillseal slot", move || {
                served.serve(&inbox);
                drop(alive);
            });
            worker.map_err(failed)?;
            slots.insert(number, slot);
            jobs.insert(Unit::slot(number), sender);
        }
        let event_loop = EventLoop {
            most_connections: options.terminal.most_connections,
            terminal: Terminal::new(options.terminal, random_bytes().map_err(SicctError::System)?),
            peers: Peers::new(listener, poll.registry(), tls.transpose()?, options.trace)
                .map_err(failed)?,
            poll,
            responder,
            announce: options.announce,
            identity: options.identity,
            pairings: options.pairings,
            shared: shared.clone(),
            messages: inbox,
            events: outbox,
            jobs,
            progress: Progress::new(),
        };
        event_loop.announce()?;
        let event_loop = spawn("tillseal terminal", move || event_loop.run()).map_err(failed)?;
        let threads = Mutex::new(Some(Threads { event_loop, workers }));
        Ok(Self { address, discovery, slots, is_open, shared, events: Mutex::new(events), threads })
    }
}

fn describe(options: &ServerOptions, address: SocketAddr, tls13: bool) -> ServiceDescription {
    let named = options.terminal.names.iter().find(|(unit, _)| *unit == Unit::TERMINAL);
    let name = named.map_or("Terminal", |(_, name)| name);
    let ip = match address {
        SocketAddr::V4(address) => *address.ip(),
        SocketAddr::V6(_) => Ipv4Addr::UNSPECIFIED,
    };
    let offers = [Security::Tls12, Security::Tls13];
    let offers = options.identity.as_ref().map_or(&[][..], |_| &offers[..1 + usize::from(tls13)]);
    // Clients recognise a terminal by its MAC address, so this one lasts. 02 marks it as made up.
    let certificate = options.identity.as_ref().map_or(&[][..], |own| own.certificate().der());
    let digest = Sha256::new().chain_update(certificate).chain_update(name).finalize();
    let mac = [0x02, digest[0], digest[1], digest[2], digest[3], digest[4]];
    ServiceDescription::new(SocketAddrV4::new(ip, address.port()), mac, name, offers)
}

fn responder(
    local: SocketAddrV4,
    description: ServiceDescription,
    poll: &Poll,
) -> io::Result<Responder> {
    let mut socket = mio::net::UdpSocket::bind(local.into())?;
    poll.registry().register(&mut socket, DISCOVERY, Interest::READABLE)?;
    Ok(Responder { socket, description })
}

fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<thread::JoinHandle<()>> {
    thread::Builder::new().name(name.into()).spawn(work)
}
