//! A session with a terminal, and the cards in its slots.

use std::num::NonZeroU8;

use tillseal_core::sicct::{Command, Dialog, Echo, InputLength, PairingSecret, PinTemplate, Unit};
use tillseal_host::sicct::{self, Address, Identity, Transport};

use super::replies::{TerminalAnswer, TerminalEvent, TerminalStatus};
use crate::prelude::*;
use crate::tree::{Field, encode_fields};

arguments! {
    /// What a session needs besides the terminal's address. Printing it shows no secret.
    #[uniffi::export(Debug, Display)]
    SicctOptions {
        /// Gives the password of the user in the address.
        password: Option<Arc<dyn SecretSource>> = None,
        /// Trusts these certificates and those that they issued, as `ca` in the address does.
        issuers: Vec<Certificate> = [],
        /// The content of a PEM file with the client's certificate and its unencrypted key.
        identity: Option<Vec<u8>> = None,
        /// How long to wait for a connection, a busy card or an answer. The default is 10 seconds.
        timeout: Option<Duration> = None,
        /// Hangs up after so long without use, since most terminals serve one client at a time. By
        /// default the connection is kept alive.
        idle_timeout: Option<Duration> = None,
    }
}

printed!(SicctOptions as |_| "SicctOptions(<hidden>)");

/// A session with a card terminal, which any threads may use at once.
///
/// It connects and logs in when it is first used, and again after the connection was lost. It never
/// repeats a command by itself. The session lasts while the client or one of its slots is open.
#[derive(uniffi::Object)]
pub struct SicctClient(sicct::Client);

#[uniffi::export]
impl SicctClient {
    /// Touches no network yet. `address` is `sicct://USER@HOST:PORT`, of which only the host is
    /// needed, with the query `fingerprint=HEX`, `ca=FILE` or `plain`.
    #[uniffi::constructor(default(options))]
    pub fn new(address: &str, options: SicctOptions) -> Result<Self> {
        let address: Address = address.parse().map_err(tillseal_host::Error::from)?;
        let mut core = address.options()?;
        if let Transport::Tls(trust) = &mut core.transport {
            trust.issuers.extend(Certificate::all(&options.issuers)?);
        }
        if let Some(pem) = &options.identity {
            core.identity = Some(Identity::new(pem, pem)?);
        }
        core.password = options.password.map(|source| asker(source, None));
        core.timeout = options.timeout.unwrap_or(core.timeout);
        core.idle_timeout = options.idle_timeout;
        Ok(Self(sicct::Client::new(core)?))
    }

    /// Connects and logs in now, unless that is done.
    pub fn connect(&self) -> Result<()> {
        Ok(self.0.connect()?)
    }

    /// Ends the session and the connection. The next use makes new ones.
    pub fn disconnect(&self) {
        self.0.close();
    }

    /// The certificate that the terminal showed. Null without TLS.
    pub fn certificate(&self) -> Result<Option<Certificate>> {
        Ok(carry(self.0.certificate()?))
    }

    /// Asks for the terminal's status.
    pub fn status(&self) -> Result<TerminalStatus> {
        Ok(carry(self.0.status()?))
    }

    /// The card in a slot, counted from 1.
    pub fn slot(&self, number: i32) -> Result<SicctSlot> {
        let number = NonZeroU8::new(narrow("number", number)?)
            .ok_or_else(|| out_of_range("number", number))?;
        Ok(SicctSlot(SharedCard::new(self.0.slot(number.get())), Unit::slot(number.get())))
    }

    /// Shows a text, and holds it for up to 255 `seconds`.
    #[uniffi::method(default(seconds = None))]
    pub fn show(&self, text: &str, seconds: Option<i32>) -> Result<TerminalAnswer> {
        let dialog = dialog(Some(text), seconds)?;
        Ok(carry(self.0.run(&Command::Output { unit: Unit::DISPLAY, idle: false, dialog })?))
    }

    /// Asks for digits up to the confirmation key, and waits `seconds` for the first. They come back
    /// to the client, so use `SicctSlot.verifyPin` for a PIN.
    #[uniffi::method(default(prompt = None, seconds = None, hidden = false))]
    pub fn input(
        &self,
        prompt: Option<String>,
        seconds: Option<i32>,
        hidden: bool,
    ) -> Result<TerminalAnswer> {
        let command = Command::Input {
            unit: Unit::KEYPAD,
            length: InputLength::Variable,
            echo: if hidden { Echo::Asterisks } else { Echo::Characters },
            dialog: dialog(prompt.as_deref(), seconds)?,
        };
        Ok(carry(self.0.run(&command)?))
    }

    /// Runs any command of the terminal, given as fields of the layout `sicct.command`. An answer
    /// that reports a failure is still an answer.
    pub fn run(&self, command: Vec<Field>) -> Result<TerminalAnswer> {
        self.send(encode_fields("sicct.command", command)?)
    }

    /// Sends the terminal an APDU as it is.
    pub fn send(&self, apdu: Vec<u8>) -> Result<TerminalAnswer> {
        Ok(carry(self.0.send(Unit::TERMINAL, &apdu)?))
    }

    /// The oldest event that was not fetched, or null if none comes within `timeout`. A lost
    /// connection throws once; the next call reconnects.
    pub fn next_event(&self, timeout: Duration) -> Result<Option<TerminalEvent>> {
        Ok(carry(self.0.next_event(timeout)?))
    }

    /// Pairs with a health-care terminal, once the person there has read `text` and confirmed.
    /// Keep the 16 bytes that it returns secret.
    pub fn pair(&self, text: &str) -> Result<Vec<u8>> {
        Ok(self.0.pair(text)?.reveal().into())
    }

    /// Throws unless the terminal knows `secret`, and has paired it with this client's certificate.
    pub fn check_pairing(&self, secret: Vec<u8>) -> Result<()> {
        Ok(self.0.check_pairing(&pairing_secret(&secret)?)?)
    }

    /// Adds this client's certificate to the pairing that has `secret`.
    pub fn join_pairing(&self, secret: Vec<u8>) -> Result<()> {
        Ok(self.0.join_pairing(&pairing_secret(&secret)?)?)
    }
}

fn pairing_secret(bytes: &[u8]) -> Result<PairingSecret> {
    let wrong_length = |_| out_of_range("secret.size", bytes.len());
    bytes.try_into().map(PairingSecret::new).map_err(wrong_length)
}

fn dialog(text: Option<&str>, seconds: Option<i32>) -> Result<Dialog> {
    let dialog = text.map(Dialog::showing).unwrap_or_default();
    Ok(match seconds {
        Some(seconds) => dialog.waiting(narrow("seconds", seconds)?),
        None => dialog,
    })
}

choice! {
    /// How the digits of a PIN become bytes.
    PinFormat of tillseal_core::sicct::PinFormat {
        /// Two digits in each byte.
        Bcd,
        /// One character in each byte.
        Ascii,
        /// The eight-byte block of ISO 9564 format 2.
        Format2,
    }
}

/// The card in a slot of a terminal. A sequence waits while another client has the card, and ends
/// by deactivating it, so that a verified PIN serves nobody else.
#[derive(uniffi::Object)]
pub struct SicctSlot(SharedCard<sicct::Slot>, Unit);

#[uniffi::export]
impl SicctSlot {
    /// Within a sequence, has a PIN typed on the terminal's keypad, and sends it to the card in the
    /// data of `apdu`. The PIN never reaches the client.
    #[uniffi::method(default(seconds = None))]
    pub fn verify_pin(
        &self,
        format: PinFormat,
        apdu: Vec<u8>,
        seconds: Option<i32>,
    ) -> Result<TerminalAnswer> {
        let (template, dialog) = (PinTemplate::new(format.into(), &apdu), dialog(None, seconds)?);
        let command = Command::PerformVerification { slot: self.1, template, dialog };
        Ok(carry(self.0.lock().run(&command)?))
    }
}

export_card!(SicctSlot);
