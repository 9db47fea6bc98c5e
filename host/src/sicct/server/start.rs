//! Opening a terminal's sockets, and starting its threads.

use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4};
use std::sync::mpsc::{channel, sync_channel};
use std::sync::{Arc, Mutex};
use std::{io, thread};

use mio::net::TcpListener;
use mio::{Interest, Poll, Waker};
use sha2::{Digest, Sha256};
use tillseal_core::iso7816::CardError;
use tillseal_core::sicct::{Security, ServiceDescription, Terminal, Unit};

use super::baton::Baton;
use super::engine::{Engine, Order, Work};
use super::peers::{DISCOVERY, Peers, WAKER};
use super::{Common, Server, ServerOptions, pairings};
use crate::random_bytes;
use crate::sicct::discovery::Responder;
use crate::sicct::{SicctError, lock, tls};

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

        let ((orders, inbox), (outbox, events)) = (channel(), sync_channel(MOST_EVENTS));
        let waker = Waker::new(poll.registry(), WAKER).map_err(failed)?;
        let common =
            Arc::new(Common { orders, waker, trays: Mutex::default(), screen: Mutex::default() });
        let units = options.terminal.equipment.units.clone();
        let engine = Engine {
            most_connections: options.terminal.most_connections,
            terminal: Terminal::new(options.terminal, random_bytes().map_err(SicctError::System)?),
            peers: Peers::new(listener, poll.registry(), tls.transpose()?, options.trace)
                .map_err(failed)?,
            poll,
            responder,
            announce: options.announce,
            identity: options.identity,
            pairings: options.pairings,
            common: common.clone(),
            orders: inbox,
            events: outbox,
            work: Work::new(),
        };
        engine.announce()?;
        let watcher = Mutex::new(Some(watch(Box::new(engine)).map_err(failed)?));
        Ok(Self { address, discovery, units, is_open, common, events: Mutex::new(events), watcher })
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

/// Starts the thread that gives the loop a thread whenever it has none. It ends with the loop.
fn watch(engine: Box<Engine>) -> io::Result<thread::JoinHandle<()>> {
    let spawn = |work: Box<dyn FnOnce() + Send>| {
        thread::Builder::new().name("tillseal terminal".into()).spawn(work)
    };
    let baton = Arc::new(Baton::new());
    baton.lay_down(engine);
    spawn(Box::new(move || {
        while baton.await_neglect() {
            let baton = baton.clone();
            // If this fails, the loop is found lying again.
            spawn(Box::new(move || drive(&baton))).ok();
        }
    }))
}

/// Runs the loop and the cards' jobs, until a job takes so long that another thread has the loop.
fn drive(baton: &Baton<Box<Engine>>) {
    let mut finish = Finish(Some(baton));
    let Some(mut engine) = baton.pick_up() else { return finish.0 = None };
    let common = engine.common.clone();
    while let Some((slot, job)) = engine.next_job() {
        let (result, regained) = baton.during(engine, || {
            let tray = lock(&common.trays).get(&slot).map(|held| held.tray.clone());
            let tray = tray.ok_or_else(|| CardError::NotSent("the slot is empty".into()))?;
            lock(&tray).work(&job)
        });
        let Some(regained) = regained else {
            common.order(Order::Done(slot, result));
            return finish.0 = None;
        };
        engine = regained;
        engine.obey(Order::Done(slot, result));
    }
}

/// Ends the watcher with the loop, also if a trace function panics.
struct Finish<'a>(Option<&'a Baton<Box<Engine>>>);

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        self.0.inspect(|baton| baton.finish());
    }
}
