//! How long a booking waits for each device.
//!
//! A device that fails at once costs nothing, and is tried on every sale. One that hangs would make
//! every till in the line wait, so the journal notes its [`Silence`] for all processes: it rests for
//! a few seconds, and then a sale tries it briefly.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use rusqlite::{Connection, params};
use serde::{Deserialize, Serialize};
use tillseal_core::rksv::register::{Device, Request};
use tillseal_core::rksv::{Payload, Signer, SignerError};

use super::opened::{Devices, Opened};
use super::timed::{LastCall, TimedSigner, still_running};
use crate::journal::{Options, Result};

/// What a sale hardly notices. A device that needs longer to fail is left to rest.
const BRIEF: Duration = Duration::from_millis(500);
const REST_SECONDS: u64 = 5;
/// A try on the calling thread cannot be cut short for the till that makes it, so it is rarer.
const CALLING_THREAD_REST_SECONDS: u64 = 30;

/// A device that took long, and did not sign.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "SavedSilence", into = "SavedSilence")]
struct Silence {
    /// When the booking that last tried it began, in seconds since 1970.
    tried: i64,
    /// How many seconds that booking had waited by the end of the try.
    waited: u64,
    /// How many tries have followed the first.
    tries: u32,
    reason: String,
    is_fault: bool,
}

/// The JSON in the column `silence`. These names are the format.
#[derive(Serialize, Deserialize)]
struct SavedSilence {
    tried: i64,
    waited: u64,
    tries: u32,
    reason: String,
    is_fault: bool,
}

impl From<SavedSilence> for Silence {
    fn from(SavedSilence { tried, waited, tries, reason, is_fault }: SavedSilence) -> Self {
        Self { tried, waited, tries, reason, is_fault }
    }
}

impl From<Silence> for SavedSilence {
    fn from(Silence { tried, waited, tries, reason, is_fault }: Silence) -> Self {
        Self { tried, waited, tries, reason, is_fault }
    }
}

impl Silence {
    fn error(&self) -> SignerError {
        let reason = self.reason.clone();
        match self.is_fault {
            true => SignerError::Misconfigured(reason),
            false => SignerError::Unreachable(reason + ", when it was last tried"),
        }
    }

    /// For a program that ends after each sale, and so never hears a late answer. A device that is
    /// back but slow must get its chance all the same.
    fn next_time_limit(&self, timeout: Duration) -> Duration {
        match self.tries % 16 {
            15 => timeout,
            3 | 7 | 11 => timeout / 4,
            _ => Duration::ZERO,
        }
    }
}

/// The devices during one booking.
pub(in crate::journal) struct Signing<'a> {
    devices: &'a mut Devices,
    waits: Waits,
}

struct Waits {
    timeout: Duration,
    now: i64,
    stored: HashMap<String, Silence>,
    silences: HashMap<String, Silence>,
    /// It tries even a device that rests, and for the whole time-out.
    insists: bool,
    /// On devices that did not sign.
    spent: Duration,
}

impl Devices {
    /// Inside the booking's transaction. `arrived` is when it began to wait for its turn.
    pub(in crate::journal) fn signing(
        &mut self,
        connection: &Connection,
        request: &Request,
        arrived: Instant,
        now: i64,
        options: &Options,
    ) -> Result<Signing<'_>> {
        let mut query = connection
            .prepare_cached("SELECT serial, silence FROM device_notes WHERE silence IS NOT NULL")?;
        let mut stored = HashMap::new();
        for row in query.query_map([], |row| row.try_into())? {
            let (serial, json): (String, String) = row?;
            stored.extend(serde_json::from_str(&json).ok().map(|silence| (serial, silence)));
        }
        // A null receipt is worth nothing unsigned. But one that stood in line behind a try knows enough.
        let insists = request.is_null() && arrived.elapsed() < BRIEF;
        let (silences, timeout) = (stored.clone(), options.timeout());
        let waits = Waits { timeout, now, stored, silences, insists, spent: Duration::ZERO };
        Ok(Signing { devices: self, waits })
    }
}

impl Signing<'_> {
    pub(in crate::journal) fn sign(
        &mut self,
        device: &Device,
        payload: &Payload,
    ) -> std::result::Result<[u8; 64], SignerError> {
        let serial = device.serial();
        match (self.devices.attached.get_mut(serial), self.devices.opened.get_mut(serial)) {
            (Some(signer), _) | (_, Some(Opened::Device(signer))) => {
                self.waits.sign(serial.as_str(), signer, payload)
            }
            (_, Some(Opened::Key(signer))) => signer.sign(payload),
            (_, Some(Opened::Unusable(reason))) => Err(SignerError::Misconfigured(reason.clone())),
            (None, None) => Err(SignerError::Misconfigured("there is no signer for it".into())),
        }
    }

    /// Tells the other tills what this booking has learnt.
    pub(in crate::journal) fn finish(self, connection: &Connection) -> Result<()> {
        let Waits { stored, silences, .. } = self.waits;
        for serial in stored.keys().chain(silences.keys()) {
            let silence = silences.get(serial);
            if silence != stored.get(serial) {
                let json = silence.and_then(|silence| serde_json::to_string(silence).ok());
                connection.execute(
                    "INSERT INTO device_notes (serial, silence) VALUES (?1, ?2)
                     ON CONFLICT DO UPDATE SET silence = ?2",
                    params![serial, json],
                )?;
            }
        }
        Ok(())
    }
}

impl Waits {
    fn sign(
        &mut self,
        serial: &str,
        signer: &mut TimedSigner,
        payload: &Payload,
    ) -> std::result::Result<[u8; 64], SignerError> {
        let timeout = self.timeout;
        let brief = BRIEF.min(timeout / 2);
        // The devices share one time-out, but the last must still have time to sign.
        let most = timeout.saturating_sub(self.spent).max(timeout / 4);
        let time_limit = self.time_limit(serial, signer)?.min(most).max(brief);

        let attempt = signer.sign_within(payload, time_limit);
        let tries = self.silences.remove(serial).map_or(0, |earlier| earlier.tries.wrapping_add(1));
        if let Err(error) = &attempt.result {
            self.spent += attempt.waited;
            if let SignerError::Unreachable(reason) | SignerError::Misconfigured(reason) = error
                && attempt.waited >= brief
            {
                let (tried, waited, reason) = (self.now, self.spent.as_secs(), reason.clone());
                let silence = Silence { tried, waited, tries, reason, is_fault: error.is_fault() };
                self.silences.insert(serial.into(), silence);
            }
        }
        attempt.result
    }

    /// How long the device deserves, where zero is a brief try. An error if it is not to be tried.
    fn time_limit(
        &self,
        serial: &str,
        signer: &mut TimedSigner,
    ) -> std::result::Result<Duration, SignerError> {
        let (last, timeout) = (signer.last_call(), self.timeout);
        if self.insists {
            return Ok(timeout);
        }
        let silence = match (self.silences.get(serial), last) {
            (_, LastCall::Running) => return Err(still_running()),
            (None, _) => return Ok(timeout),
            (_, LastCall::Answered(took)) if took < timeout => return Ok(timeout),
            (_, LastCall::Answered(_)) if !signer.needs_calling_thread() => {
                return Ok(Duration::ZERO);
            }
            (Some(silence), _) => silence,
        };
        let (waited, rest) = match (signer.needs_calling_thread(), last) {
            (false, _) => (silence.waited, REST_SECONDS),
            // The till was held until the call returned, so its rest begins only then.
            (true, LastCall::Failed(took) | LastCall::Answered(took)) => {
                (silence.waited.max(took.as_secs()), CALLING_THREAD_REST_SECONDS)
            }
            (true, _) => (silence.waited, CALLING_THREAD_REST_SECONDS),
        };
        // A clock that was set back ends the rest.
        let since = u64::try_from(self.now.saturating_sub(silence.tried));
        if since.is_ok_and(|since| since < waited.saturating_add(rest)) {
            return Err(silence.error());
        }
        // If this try is too short, a program that stays hears the late answer.
        Ok(match last {
            LastCall::Unremarkable => silence.next_time_limit(timeout),
            _ => Duration::ZERO,
        })
    }
}
