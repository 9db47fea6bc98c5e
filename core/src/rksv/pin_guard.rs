//! Keeps a wrong PIN from being sent twice. A till signs unattended, so it would use up a card's
//! tries within a few sales.

use core::fmt;

use super::SignerError;

/// What became of the last PIN that was sent to a device. It holds nothing about the PIN itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum PinRecord {
    /// It was accepted, or none was sent, or the user has reset the record.
    #[default]
    Clear,
    /// It is under way, or its answer was lost.
    Unanswered {
        /// The device's tries before it was sent, if the device tells them.
        tries_left: Option<u8>,
    },
    /// It was refused.
    Refused {
        /// What the device said. 0 means that it is blocked.
        tries_left: Option<u8>,
    },
}

/// Durable storage for one [`PinRecord`] per device, shared by all processes that use the device.
/// The user's reset sets a record back to [`PinRecord::Clear`].
pub trait PinGuard: Send {
    /// Keeps all other threads and processes from the record of `device` until [`Self::unlock`],
    /// and returns it. If it fails, `unlock` is not called.
    fn lock(&mut self, device: &str) -> Result<PinRecord, SignerError>;

    /// Replaces the locked record, and returns only once that would survive a power cut.
    fn store(&mut self, device: &str, record: PinRecord) -> Result<(), SignerError>;

    /// Ends the lock.
    fn unlock(&mut self, device: &str);
}

/// What a device made of a PIN.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PinOutcome {
    /// It was right.
    Accepted,
    /// It was not accepted.
    Refused {
        /// What the device said. 0 means that it is blocked.
        tries_left: Option<u8>,
    },
    /// It certainly did not reach the device.
    NotSent(SignerError),
    /// There was no answer.
    Unknown(SignerError),
}

/// The right to send a device one PIN. Every signer that has a PIN sends it through this.
pub struct PinAttempt<'a> {
    guard: &'a mut dyn PinGuard,
    device: &'a str,
    record: PinRecord,
}

impl<'a> PinAttempt<'a> {
    /// Locks the device's record until the attempt is dropped. Fails if it tells of a refusal.
    pub fn begin(guard: &'a mut dyn PinGuard, device: &'a str) -> Result<Self, SignerError> {
        let attempt = Self { record: guard.lock(device)?, guard, device };
        match attempt.record {
            PinRecord::Refused { tries_left } => Err(withheld(tries_left)),
            _ => Ok(attempt),
        }
    }

    /// Whether the last PIN went unanswered.
    pub(crate) fn follows_lost_answer(&self) -> bool {
        matches!(self.record, PinRecord::Unanswered { .. })
    }

    /// Runs `send` once the attempt is on record, so that no crash can lose a refusal.
    ///
    /// `tries_left` is the device's count now, if it tells it. After a lost answer the PIN is sent
    /// only if that count has not fallen or, where the counts are not known, if the caller has other
    /// grounds to hold it `harmless`.
    pub fn send(
        self,
        tries_left: Option<u8>,
        harmless: bool,
        send: impl FnOnce() -> PinOutcome,
    ) -> Result<(), SignerError> {
        if let PinRecord::Unanswered { tries_left: before } = self.record
            && !before.zip(tries_left).map_or(harmless, |(before, now)| now >= before)
        {
            self.guard.store(self.device, PinRecord::Refused { tries_left })?;
            return Err(withheld(tries_left));
        }
        self.guard.store(self.device, PinRecord::Unanswered { tries_left })?;
        let (record, result) = match send() {
            PinOutcome::Accepted => (PinRecord::Clear, Ok(())),
            PinOutcome::NotSent(error) => (PinRecord::Clear, Err(error)),
            PinOutcome::Unknown(error) => return Err(error),
            PinOutcome::Refused { tries_left } => {
                let error = match tries_left {
                    Some(0) => SignerError::PinBlocked,
                    _ => SignerError::WrongPin { tries_left },
                };
                (PinRecord::Refused { tries_left }, Err(error))
            }
        };
        // If this fails the attempt stays on record as unanswered, which errs on the safe side.
        let _ = self.guard.store(self.device, record);
        result
    }

    /// Runs `send`, which gives a signing service a password or token. Only
    /// [`SignerError::CredentialsRefused`] is put on record: a service does not tell its tries, and a
    /// lost answer is nearly always the network's fault.
    pub fn send_password<T>(
        self,
        send: impl FnOnce() -> Result<T, SignerError>,
    ) -> Result<T, SignerError> {
        let result = send();
        if let Err(SignerError::CredentialsRefused(_)) = result {
            // The refusal matters more to the user than a failure to mark it.
            let _ = self.guard.store(self.device, PinRecord::Refused { tries_left: None });
        }
        result
    }
}

fn withheld(tries_left: Option<u8>) -> SignerError {
    match tries_left {
        Some(0) => SignerError::PinBlocked,
        _ => SignerError::PinWithheld { tries_left },
    }
}

impl Drop for PinAttempt<'_> {
    fn drop(&mut self) {
        self.guard.unlock(self.device);
    }
}

impl fmt::Debug for PinAttempt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PinAttempt({}, {:?})", self.device, self.record)
    }
}
