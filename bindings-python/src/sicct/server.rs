//! A terminal in this process.

use std::net::{IpAddr, Ipv4Addr, SocketAddr, SocketAddrV4};
use std::thread;

use tillseal_core::sicct::{Key, Screen, Unit};
use tillseal_host::sicct::{self, Identity, ServerOptions};

use crate::card::PythonCard;
use crate::prelude::*;

/// A terminal with slots, a display and a keypad, which serves from threads of its own.
///
/// It listens on a free port of loopback, with TLS and a new certificate, unless told otherwise.
/// `certificate` is a PEM file that also holds its key. `password` is that of the account `user`,
/// ends the default accounts, and is needed beyond loopback and for a real card. With a `discovery_port` it answers
/// discovery requests there.
#[pyclass(frozen, module = "tillseal.sicct")]
pub(crate) struct Server {
    handle: Closable<sicct::Server>,
    address: SocketAddr,
    /// The SHA-256 digest of its certificate. None without TLS.
    #[pyo3(get)]
    fingerprint: Option<String>,
    /// The UDP port on which it answers discovery requests.
    #[pyo3(get)]
    discovery_port: Option<u16>,
}

#[pymethods]
impl Server {
    #[new]
    #[pyo3(signature = (
        *, slots = 2, name = "tillseal", host = "127.0.0.1", port = 0, plain = false,
        certificate = None, password = None, discovery_port = None
    ))]
    fn new(
        py: Python<'_>,
        slots: u8,
        name: &str,
        host: &str,
        port: u16,
        plain: bool,
        certificate: Option<PathBuf>,
        password: Option<&str>,
        discovery_port: Option<u16>,
    ) -> Result<Self> {
        let listen = SocketAddr::new(host.parse::<IpAddr>().map_err(PyErr::from)?, port);
        let mut options = match (plain, certificate) {
            (true, None) => ServerOptions::plain(listen, slots),
            (true, Some(_)) => Err(misuse("A plain terminal shows no certificate."))?,
            (false, None) => ServerOptions::tls(listen, slots, Identity::generate(name)?),
            (false, Some(file)) => {
                ServerOptions::tls(listen, slots, Identity::from_files(&file, &file)?)
            }
        };
        if let Some(port) = discovery_port {
            let host: Ipv4Addr = host.parse().map_err(PyErr::from)?;
            options.discovery = Some(SocketAddrV4::new(host, port));
        }
        let terminal = &mut options.terminal;
        terminal.names.push((Unit::TERMINAL, name.into()));
        terminal.idle_text = name.into();
        options.set_passwords(password, None)?;
        let fingerprint = options.identity.as_ref().map(|own| own.certificate().fingerprint());
        let server = work(py, || Ok(sicct::Server::start(options)?))?;
        let discovery_port = server.discovery_address().map(|address| address.port());
        let address = server.address();
        Ok(Self { handle: Closable::new(server), address, fingerprint, discovery_port })
    }

    /// The TCP port on which it accepts connections.
    #[getter]
    fn port(&self) -> u16 {
        self.address.port()
    }

    /// Its address for a `Client`, or with a `slot` the SPEC of that card. It pins the certificate.
    #[pyo3(signature = (slot = None, *, user = None))]
    fn spec(&self, slot: Option<u8>, user: Option<&str>) -> String {
        let user = user.map(|user| format!("{user}@")).unwrap_or_default();
        let slot = slot.map(|slot| format!("/{slot}")).unwrap_or_default();
        let pinned = self.fingerprint.as_ref().map(|digits| format!("fingerprint={digits}"));
        format!("sicct://{user}{}{slot}?{}", self.address, pinned.as_deref().unwrap_or("plain"))
    }

    /// Puts a `Card`, or the card at a SPEC, into a slot.
    ///
    /// A card's `begin` must reset it: only that keeps one client from another's verified PIN.
    fn insert(&self, py: Python<'_>, slot: u8, card: &Object<'_>) -> Result<()> {
        if let Ok(spec) = card.extract::<String>() {
            return self.handle.run(py, |server| server.attach(slot, &spec));
        }
        let card: PythonCard = card.extract()?;
        self.handle.run(py, |server| server.insert(slot, card))
    }

    /// Signs off from every client, powers the cards off and closes the sockets.
    fn close(&self, py: Python<'_>) {
        self.handle.close(py);
    }
}

closes_on_exit!(Server);

calls!(Server, |it| {
    /// Empties a slot.
    remove(slot: u8) => it.remove(slot);
    /// Presses keys as soon as a command asks for some: digits, `ok`, `cancel` and `back`.
    ///
    /// Whichever command asks next gets them, so they should hold no real PIN.
    #[pyo3(signature = (*keys))]
    press(keys: Vec<String>) => Key::from_words(&keys.join(" "))
        .map(|keys| it.press_when_asked(&keys))
        .ok_or_else(|| misuse("The keys are digits, 'ok', 'cancel' and 'back'."));
    /// What the display shows.
    screen() => {
        let Screen { text, entry, secure, awaits_keys, .. } = it.screen();
        Result::<_>::Ok(object!(sicct.Screen { text, entry, secure, awaits_keys }))
    };
});

/// Stopping waits for threads that may be inside a Python card, and while the interpreter exits those
/// never return. So a terminal that was not closed is stopped from the side.
impl Drop for Server {
    fn drop(&mut self) {
        if let Some(server) = self.handle.take() {
            let _ = thread::Builder::new().spawn(move || drop(server));
        }
    }
}
