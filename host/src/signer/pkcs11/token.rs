//! A session with one token: logging in and signing.

use std::fs;

use cryptoki::error::{Error, RvError};
use cryptoki::mechanism::Mechanism;
use cryptoki::object::{ObjectClass, ObjectHandle};
use cryptoki::session::{Session, SessionState, UserType};
use cryptoki::slot::{Slot, TokenInfo};
use cryptoki::types::AuthPin;
use tillseal_core::crypto::PublicKey;
use tillseal_core::rksv::{PinAttempt, PinOutcome, SignerError, SignerIdentity};
use zeroize::Zeroizing;

use super::module::Module;
use super::objects;
use crate::signer::PinFolder;
use crate::spec::Pkcs11Uri;

/// All that a call on the worker's thread needs.
#[derive(Clone)]
pub(super) struct Access {
    pub uri: Pkcs11Uri,
    pub guard: PinFolder,
    pub expected: Option<PublicKey>,
    pub pin: Option<Zeroizing<String>>,
}

/// Why a call ended early.
pub(super) enum Stop {
    NeedsPin,
    Failed(SignerError),
}

impl From<SignerError> for Stop {
    fn from(error: SignerError) -> Self {
        Self::Failed(error)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(failure(&error))
    }
}

pub(super) struct Token {
    // Before the module, so that it is closed first.
    session: Session,
    module: Module,
    slot: Slot,
    key: Option<ObjectHandle>,
}

impl Token {
    pub(super) fn connect(uri: &Pkcs11Uri) -> Result<Self, Stop> {
        let path = uri.module_file().and_then(|file| fs::canonicalize(file).ok());
        let module = Module::open(path.unwrap_or_else(|| uri.module.clone().into()))?;
        let mut slots = module.api.get_slots_with_token()?;
        // A stranger's card that the module cannot read must not hide our token.
        slots.retain(|slot| uri.selects(&module, *slot).unwrap_or(false));
        match slots[..] {
            [] => {
                Err(SignerError::Unreachable("no token that fits the URI is present".into()).into())
            }
            [slot] => {
                Ok(Self { session: module.api.open_ro_session(slot)?, module, slot, key: None })
            }
            _ => Err(fault("several tokens fit the URI; add token= or serial=")),
        }
    }

    /// Logs in only if the token shows too little without.
    pub(super) fn identity(&mut self, access: &mut Access) -> Result<SignerIdentity, Stop> {
        if let Some(identity) = objects::identity(&self.session, &access.uri.object())? {
            return Ok(identity);
        }
        let key = self.private_key(access)?;
        objects::identity(&self.session, &objects::relatives(&self.session, key)?)?
            .ok_or_else(|| fault("the token holds no certificate or public key for the key"))
    }

    pub(super) fn sign(
        &mut self,
        access: &mut Access,
        digest: &[u8; 32],
    ) -> Result<[u8; 64], Stop> {
        let key = self.private_key(access)?;
        // CKM_ECDSA takes the digest, and every token with the curve offers it.
        let signature = self.session.sign(&Mechanism::Ecdsa, key, digest)?;
        signature.try_into().map_err(|_| fault("the token's signature does not have 64 bytes"))
    }

    fn private_key(&mut self, access: &mut Access) -> Result<ObjectHandle, Stop> {
        if let Some(key) = self.key {
            return Ok(key);
        }
        let template = access.uri.object();
        if let Some(expected) = &access.expected
            && objects::identity(&self.session, &template)?
                .is_some_and(|shown| shown.public_key != *expected)
        {
            return Err(SignerError::WrongCertificate.into());
        }
        self.log_in(access)?;
        match objects::keys(&self.session, ObjectClass::PRIVATE_KEY, &template)?[..] {
            [] => Err(fault("the token holds no private key on P-256 that fits the URI")),
            [key] if objects::needs_pin_each_time(&self.session, key)? => {
                Err(fault("keys with CKA_ALWAYS_AUTHENTICATE are not supported"))
            }
            [key] => Ok(*self.key.insert(key)),
            _ => Err(fault("several keys fit the URI; add object= or id=")),
        }
    }

    fn log_in(&self, access: &mut Access) -> Result<(), Stop> {
        let token = self.module.token_info(self.slot)?;
        // A login holds for every session of the process.
        let state = self.session.get_session_info()?.session_state();
        if !token.login_required() || state == SessionState::RoUser {
            return Ok(());
        }
        if token.user_pin_locked() {
            return Err(SignerError::PinBlocked.into());
        }
        let names = [token.manufacturer_id(), token.model(), token.serial_number(), token.label()];
        let device = names.join("\n");
        let attempt = PinAttempt::begin(&mut access.guard, &device)?;
        let pin = AuthPin::from(access.pin.as_ref().ok_or(Stop::NeedsPin)?.as_str());
        // A token does not count aloud, but flags a wrong PIN since its last login.
        let harmless = !token.user_pin_count_low() && !token.user_pin_final_try();
        Ok(attempt.send(None, harmless, || self.send_pin(&pin))?)
    }

    fn send_pin(&self, pin: &AuthPin) -> PinOutcome {
        use RvError::*;
        let Err(error) = self.session.login(UserType::User, Some(pin)) else {
            return PinOutcome::Accepted;
        };
        match error {
            Error::Pkcs11(UserAlreadyLoggedIn, _) => PinOutcome::Accepted,
            Error::Pkcs11(PinLocked, _) => PinOutcome::Refused { tries_left: Some(0) },
            Error::Pkcs11(
                UserPinNotInitialized
                | UserAnotherAlreadyLoggedIn
                | SessionHandleInvalid
                | CryptokiNotInitialized
                | OperationActive
                | OperationNotInitialized
                | UserTooManyTypes
                | UserTypeInvalid,
                _,
            ) => PinOutcome::NotSent(failure(&error)),
            // These say nothing about the PIN. The token's flags tell next time whether it counted one.
            Error::Pkcs11(
                DeviceError | DeviceMemory | DeviceRemoved | TokenNotPresent | SessionClosed
                | GeneralError | FunctionFailed | FunctionCanceled | HostMemory,
                _,
            ) => PinOutcome::Unknown(failure(&error)),
            // Anything else may be this module's word for a wrong PIN.
            _ => {
                let token = self.module.token_info(self.slot).ok();
                PinOutcome::Refused { tries_left: token.as_ref().and_then(tries_left) }
            }
        }
    }
}

fn tries_left(token: &TokenInfo) -> Option<u8> {
    token.user_pin_locked().then_some(0).or(token.user_pin_final_try().then_some(1))
}

fn fault(reason: &str) -> Stop {
    SignerError::Misconfigured(reason.into()).into()
}

fn failure(error: &Error) -> SignerError {
    use RvError::*;
    let Error::Pkcs11(code, function) = error else {
        return SignerError::Misconfigured(format!("the PKCS#11 module is unusable: {error}"));
    };
    // The code's name, because its description runs to a paragraph.
    let reason = format!("the PKCS#11 module answered C_{function:?} with {code:?}");
    match code {
        MechanismInvalid
        | KeyFunctionNotPermitted
        | KeyTypeInconsistent
        | FunctionNotSupported
        | PinExpired
        | UserPinNotInitialized
        | TokenNotRecognized
        | CantLock => SignerError::Misconfigured(reason),
        _ => SignerError::Unreachable(reason),
    }
}
