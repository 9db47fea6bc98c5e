//! A key on a PKCS#11 token, such as a hardware security module.

mod module;
mod objects;
mod selection;
mod token;

use std::time::Duration;

use tillseal_core::crypto::PublicKey;
use tillseal_core::rksv::{Payload, SecretSource, Signer, SignerError, SignerIdentity};

use self::token::{Access, Stop, Token};
use super::PinFolder;
use super::secret::Secret;
use crate::spec::Pkcs11Uri;
use crate::system::device_thread::DeviceThread;

/// Stays logged in between signatures, and starts afresh after any failure.
pub(super) struct Pkcs11Signer {
    access: Access,
    pin: Secret,
    thread: DeviceThread<Token>,
}

impl Pkcs11Signer {
    pub(super) fn new(
        uri: Pkcs11Uri,
        pin: SecretSource,
        guard: PinFolder,
        expected: Option<PublicKey>,
        timeout: Duration,
    ) -> Self {
        let access = Access { uri, guard, expected, pin: None };
        Self { access, pin: Secret::new("PIN", pin), thread: DeviceThread::new(timeout) }
    }

    fn call<T: Send + 'static>(
        &mut self,
        action: impl Fn(&mut Token, &mut Access) -> Result<T, Stop> + Copy + Send + 'static,
    ) -> Result<T, SignerError> {
        let mut access = self.access.clone();
        loop {
            let mut given = access.clone();
            let outcome = self.thread.run(move |kept| with_token(kept, &mut given, action));
            match outcome.map_err(|late| SignerError::Unreachable(format!("PKCS#11: {late}")))? {
                Ok(value) => return Ok(value),
                Err(Stop::Failed(error)) => return self.pin.review(Err(error)),
                // Here and not on the thread, so that the time-out does not run while a person types.
                Err(Stop::NeedsPin) => access.pin = Some(self.pin.get()?),
            }
        }
    }
}

fn with_token<T>(
    kept: &mut Option<Token>,
    access: &mut Access,
    action: impl Fn(&mut Token, &mut Access) -> Result<T, Stop>,
) -> Result<T, Stop> {
    // A session from an earlier call may have died unnoticed. A PIN is never sent twice for that.
    let mut may_retry = kept.is_some() && access.pin.is_none();
    loop {
        let mut token = kept.take().map_or_else(|| Token::connect(&access.uri), Ok)?;
        match action(&mut token, access) {
            Err(Stop::Failed(SignerError::Unreachable(_))) if may_retry => may_retry = false,
            Err(Stop::Failed(error)) => return Err(error.into()),
            result => {
                *kept = Some(token);
                return result;
            }
        }
    }
}

impl Signer for Pkcs11Signer {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        self.call(Token::identity)
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        let digest = payload.digest();
        self.call(move |token, access| token.sign(access, &digest))
    }
}
