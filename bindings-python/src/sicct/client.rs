//! A session with a terminal, and discovery.

use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use tillseal_core::report::Language;
use tillseal_core::sicct::{
    Answer, Command, Dialog, Event, PairingSecret, PinFormat, PinTemplate, SlotStatus, Unit,
};
use tillseal_host::sicct::{self, Address, SicctError};

use crate::calls::{Handle, work};
use crate::card::{BuiltinCard, fixed_secret};
use crate::convert::{Object, Seconds, choose, each, object};
use crate::crypto::Certificate;
use crate::error::Result;

/// How long a wait for an event goes without a look for Ctrl-C.
const SLICE: Duration = Duration::from_millis(100);

/// A session with a terminal at `sicct://[USER@]HOST[:PORT]`, with a query as in a card's SPEC.
///
/// It connects when it is first used, and again after a loss, but never repeats a command. Threads
/// may share it. `timeout` is 10 seconds unless given.
#[pyclass(frozen, module = "tillseal.sicct")]
pub(crate) struct Client(Handle<sicct::Client>);

impl Client {
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&sicct::Client) -> Result<T, SicctError> + Send,
    ) -> Result<T> {
        self.0.with(py, |client| Ok(job(client)?))
    }
}

#[pymethods]
impl Client {
    #[new]
    #[pyo3(signature = (address, *, password = None, timeout = None))]
    fn new(address: &str, password: Option<String>, timeout: Option<Seconds>) -> Result<Self> {
        let address: Address = address.parse().map_err(tillseal_host::Error::from)?;
        let mut options = address.options()?;
        options.password = password.map(fixed_secret);
        options.timeout = timeout.map_or(options.timeout, |timeout| timeout.0);
        Ok(Self(Handle::new(sicct::Client::new(options)?)))
    }

    /// Connects and logs in now, unless that is done.
    fn connect(&self, py: Python<'_>) -> Result<()> {
        self.with(py, sicct::Client::connect)
    }

    /// Ends the session and the connection. The next use makes new ones.
    fn close(&self, py: Python<'_>) -> Result<()> {
        self.with(py, |client| {
            client.close();
            Ok(())
        })
    }

    /// The certificate that the terminal showed. None without TLS.
    fn certificate(&self, py: Python<'_>) -> Result<Option<Certificate>> {
        Ok(self.with(py, sicct::Client::certificate)?.map(Certificate))
    }

    /// Asks for the terminal's name, versions and slots.
    fn status<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        let status = self.with(py, sicct::Client::status)?;
        let slot = |py, (number, state): (u8, SlotStatus)| {
            object!(py, sicct.SlotStatus {
                number: number,
                has_card: state.has_card(),
                is_powered: state.is_powered(),
            })
        };
        Ok(object!(py, sicct.TerminalStatus {
            name: status.name,
            maker: status.manufacturer.maker,
            sicct_version: status.manufacturer.sicct_version,
            software_version: status.manufacturer.software_version,
            slots: each(py, status.slots, slot)?,
        })?)
    }

    /// The card in a slot, counted from 1.
    fn slot(&self, py: Python<'_>, number: u8) -> Result<BuiltinCard> {
        self.with(py, |client| Ok(BuiltinCard::new(client.slot(number))))
    }

    /// Sends any command to the terminal itself; `tillseal.layout` encodes them all.
    ///
    /// An answer that reports a failure is still an answer.
    fn send<'py>(&self, py: Python<'py>, apdu: &[u8]) -> Result<Object<'py>> {
        Ok(answer(py, self.with(py, |client| client.send(Unit::TERMINAL, apdu))?)?)
    }

    /// Shows a text on the display, and returns after `seconds`.
    #[pyo3(signature = (text, seconds = 0))]
    fn show(&self, py: Python<'_>, text: &str, seconds: u8) -> Result<()> {
        let dialog = Dialog::showing(text);
        let dialog = if seconds > 0 { dialog.waiting(seconds) } else { dialog };
        let command = Command::Output { unit: Unit::DISPLAY, idle: false, dialog };
        self.with(py, |client| Ok(client.run(&command)?.require_success().map(drop)?))
    }

    /// Has a PIN typed on the keypad and put into `apdu`, as `ascii`, `bcd` or `format2`.
    ///
    /// Call it within a sequence of that slot's card.
    fn verify_pin<'py>(
        &self,
        py: Python<'py>,
        slot: u8,
        apdu: &[u8],
        format: &str,
    ) -> Result<Object<'py>> {
        let formats =
            [("ascii", PinFormat::Ascii), ("bcd", PinFormat::Bcd), ("format2", PinFormat::Format2)];
        let template = PinTemplate::new(choose("format", format, &formats)?, apdu);
        let (slot, dialog) = (Unit::slot(slot), Dialog::default());
        let command = Command::PerformVerification { slot, template, dialog };
        Ok(answer(py, self.with(py, |client| client.run(&command))?)?)
    }

    /// The oldest event that was not fetched. None if none comes within `timeout`.
    #[pyo3(signature = (timeout = None))]
    fn next_event<'py>(
        &self,
        py: Python<'py>,
        timeout: Option<Seconds>,
    ) -> Result<Option<Object<'py>>> {
        let (start, timeout) = (Instant::now(), timeout.map_or(Duration::MAX, |time| time.0));
        loop {
            let left = timeout.saturating_sub(start.elapsed());
            match self.with(py, |client| client.next_event(left.min(SLICE)))? {
                None if left <= SLICE => return Ok(None),
                None | Some(Event::KeepAlive) => py.check_signals()?,
                Some(told) => return Ok(Some(event(py, &told)?)),
            }
        }
    }

    /// Pairs with a health-care terminal once the person there has confirmed `text`. Gives the secret.
    fn pair(&self, py: Python<'_>, text: &str) -> Result<Vec<u8>> {
        Ok(self.with(py, |client| client.pair(text))?.reveal().to_vec())
    }

    /// Checks that the terminal knows `secret`, and has paired it with this client's certificate.
    fn check_pairing(&self, py: Python<'_>, secret: &[u8]) -> Result<()> {
        let secret = pairing_secret(secret)?;
        self.with(py, |client| client.check_pairing(&secret))
    }

    /// Adds this client's certificate to the pairing that has `secret`.
    fn join_pairing(&self, py: Python<'_>, secret: &[u8]) -> Result<()> {
        let secret = pairing_secret(secret)?;
        self.with(py, |client| client.join_pairing(&secret))
    }

    fn __enter__(this: Bound<'_, Self>) -> Result<Bound<'_, Self>> {
        this.get().connect(this.py())?;
        Ok(this)
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, py: Python<'_>, _exception: &Bound<'_, PyTuple>) -> Result<()> {
        self.close(py)
    }
}

fn pairing_secret(bytes: &[u8]) -> PyResult<PairingSecret> {
    let bytes = bytes.try_into().map_err(|_| PyValueError::new_err("the secret has 16 bytes"))?;
    Ok(PairingSecret::new(bytes))
}

fn answer(py: Python<'_>, answer: Answer) -> PyResult<Object<'_>> {
    object!(py, sicct.Answer {
        data: answer.data(),
        status: answer.status().word(),
        is_success: answer.outcome().is_success(),
        meaning: answer.outcome().meaning(Language::English),
    })
}

fn event<'py>(py: Python<'py>, event: &Event) -> PyResult<Object<'py>> {
    object!(py, sicct.Event {
        kind: event.name(),
        unit: event.unit().map(Unit::number),
        text: event.to_string(),
        data: event.to_bytes(),
    })
}

/// Asks at an IPv4 address, which is one terminal's or a broadcast address, and lists who answers.
///
/// It waits 2 seconds unless told otherwise. Nothing proves what a terminal says about itself.
#[pyfunction]
#[pyo3(signature = (host, port = 4742, *, wait = None))]
pub(crate) fn discover<'py>(
    py: Python<'py>,
    host: &str,
    port: u16,
    wait: Option<Seconds>,
) -> Result<Vec<Object<'py>>> {
    let host: Ipv4Addr = host.parse().map_err(PyErr::from)?;
    let wait = wait.map_or(Duration::from_secs(2), |wait| wait.0);
    let found = work(py, || Ok(sicct::discover(SocketAddrV4::new(host, port), wait)?))?;
    Ok(each(py, found, |py, terminal| {
        object!(py, sicct.ServiceDescription {
            name: terminal.name,
            host: terminal.address.ip().to_string(),
            port: terminal.address.port(),
            mac: terminal.mac.map(|byte| format!("{byte:02x}")).join(":"),
            security: terminal.security.iter().map(|offer| offer.meaning()).collect::<Vec<_>>(),
        })
    })?)
}
