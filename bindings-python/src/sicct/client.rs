//! A session with a terminal, and discovery.

use std::net::{Ipv4Addr, SocketAddrV4};

use tillseal_core::sicct::{
    self as rules, Command, Dialog, Event, PairingSecret, PinFormat, PinTemplate,
    ServiceDescription, SlotStatus, Unit,
};
use tillseal_host::sicct::{self, Address, TerminalStatus};

use crate::card::{BuiltinCard, fixed_secret};
use crate::prelude::*;

/// How long a wait for an event goes without a look for Ctrl-C.
const SLICE: Duration = Duration::from_millis(100);

/// A session with a terminal at `sicct://[USER@]HOST[:PORT]`, with a query as in a card's SPEC.
///
/// It connects when it is first used, and again after a loss, but never repeats a command. Threads
/// may share it. `timeout` is 10 seconds unless given.
#[pyclass(frozen, module = "tillseal.sicct")]
pub(crate) struct Client {
    handle: Closable<sicct::Client>,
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
        Ok(Self { handle: Closable::new(sicct::Client::new(options)?) })
    }

    /// The card in a slot, counted from 1.
    fn slot(&self, py: Python<'_>, number: u8) -> Result<BuiltinCard> {
        self.handle.run(py, |it| Result::<_>::Ok(BuiltinCard::new(it.slot(number))))
    }

    /// The oldest event that was not fetched. None if none comes within `timeout`.
    #[pyo3(signature = (timeout = None))]
    fn next_event(&self, py: Python<'_>, timeout: Option<Seconds>) -> Answer {
        let (start, timeout) = (Instant::now(), timeout.map_or(Duration::MAX, |time| time.0));
        loop {
            let left = timeout.saturating_sub(start.elapsed());
            match self.handle.run(py, |it| it.next_event(left.min(SLICE)))? {
                None if left <= SLICE => return Ok(py.None()),
                None | Some(Event::KeepAlive) => py.check_signals()?,
                Some(event) => return event.to_python(py),
            }
        }
    }
}

closes_on_exit!(Client, connect);

calls!(Client, |it| {
    /// Connects and logs in now, unless that is done.
    connect() => it.connect();
    /// Ends the session and the connection. The next use makes new ones.
    close() => {
        it.close();
        Result::<_>::Ok(())
    };
    /// The certificate that the terminal showed. None without TLS.
    certificate() => it.certificate();
    /// Asks for the terminal's name, versions and slots.
    status() => it.status();
    /// Sends any command to the terminal itself; `tillseal.layout` encodes them all.
    ///
    /// An answer that reports a failure is still an answer.
    send(apdu: &[u8]) => it.send(Unit::TERMINAL, apdu);
    /// Shows a text on the display, and returns after `seconds`.
    #[pyo3(signature = (text, seconds = 0))]
    show(text: &str, seconds: u8) {
        let dialog = Dialog::showing(text);
        let dialog = if seconds > 0 { dialog.waiting(seconds) } else { dialog };
        let command = Command::Output { unit: Unit::DISPLAY, idle: false, dialog };
    } => it.run(&command).and_then(|answer| Ok(answer.require_success().map(drop)?));
    /// Has a PIN typed on the keypad and put into `apdu`, as `ascii`, `bcd` or `format2`.
    ///
    /// Call it within a sequence of that slot's card.
    verify_pin(slot: u8, apdu: &[u8], format: &str) {
        let formats =
            [("ascii", PinFormat::Ascii), ("bcd", PinFormat::Bcd), ("format2", PinFormat::Format2)];
        let template = PinTemplate::new(choose("format", format, &formats)?, apdu);
        let (slot, dialog) = (Unit::slot(slot), Dialog::default());
    } => it.run(&Command::PerformVerification { slot, template, dialog });
    /// Pairs with a health-care terminal once the person there has confirmed `text`. Gives the secret.
    pair(text: &str) => it.pair(text).map(|secret| secret.reveal().to_vec());
    /// Checks that the terminal knows `secret`, and has paired it with this client's certificate.
    check_pairing(secret: Secret) => it.check_pairing(&secret.0);
    /// Adds this client's certificate to the pairing that has `secret`.
    join_pairing(secret: Secret) => it.join_pairing(&secret.0);
});

struct Secret(PairingSecret);

extracted!(Secret, |given| {
    let bytes = given.extract::<&[u8]>()?.try_into();
    let unfit = |_| Raised::from(misuse("The secret has 16 bytes."));
    Ok(Self(PairingSecret::new(bytes.map_err(unfit)?)))
});

values! {
    rules::Answer => |it| object!(sicct.Answer {
        data: it.data(),
        status: it.status().word(),
        is_success: it.outcome().is_success(),
        meaning: it.outcome().meaning(Language::English),
    });
    Event => |it| object!(sicct.Event {
        kind: it.name(),
        unit: it.unit().map(Unit::number),
        text: it.to_string(),
        data: it.to_bytes(),
    });
    (u8, SlotStatus) => |(number, it)| object!(sicct.SlotStatus {
        number: u16::from(*number),
        has_card: it.has_card(),
        is_powered: it.is_powered(),
    });
    TerminalStatus => |Self { name, manufacturer, units: _, slots }| object!(sicct.TerminalStatus {
        name,
        maker: &manufacturer.maker,
        sicct_version: &manufacturer.sicct_version,
        software_version: &manufacturer.software_version,
        slots,
    });
    ServiceDescription => |Self { version: _, address, mac, name, security, unknown: _ }|
        object!(sicct.ServiceDescription {
            name,
            host: address.ip().to_string(),
            port: address.port(),
            mac: mac.map(|byte| format!("{byte:02x}")).join(":"),
            security: Vec::from_iter(security.iter().map(|offer| offer.meaning())),
        });
}

/// Asks at an IPv4 address, which is one terminal's or a broadcast address, and lists who answers.
///
/// It waits 2 seconds unless told otherwise. Nothing proves what a terminal says about itself.
#[pyfunction]
#[pyo3(signature = (host, port = 4742, *, wait = None))]
pub(crate) fn discover(py: Python<'_>, host: &str, port: u16, wait: Option<Seconds>) -> Answer {
    let host: Ipv4Addr = host.parse().map_err(PyErr::from)?;
    let wait = wait.map_or(Duration::from_secs(2), |wait| wait.0);
    work(py, || Ok(sicct::discover(SocketAddrV4::new(host, port), wait)?))?.to_python(py)
}
