//! PINs, passwords and time limits for a device.

use tillseal_core::crypto::PublicKey;
use tillseal_core::rksv::{ContainerKey, SecretSource};
use zeroize::Zeroizing;

use crate::prelude::*;

/// Tokens of signing services can be long.
const SECRET_ROOM: usize = 8192;

/// What a device needs besides its address. NULL in its place gives the defaults.
#[repr(C)]
pub struct tillseal_access {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// The signer's PIN, password or token.
    pub secret: *const c_char,
    /// Without `secret`: writes it to `buffer`, with a NUL, and returns 0, or anything else if there is
    /// none. It is asked when needed, and again after a refusal. A journal names the device in
    /// `serial`; otherwise that is NULL.
    pub ask_secret: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            serial: *const c_char,
            buffer: *mut c_char,
            capacity: usize,
        ) -> c_int,
    >,
    /// Passed to `ask_secret`.
    pub context: *mut c_void,
    /// The password of the user in a "sicct:" address.
    pub terminal_password: *const c_char,
    /// Where refused PINs are marked. The default is tillseal/pins in the user's folder for state.
    pub pin_folder: *const c_char,
    /// For a signer: the registered certificate or public key, in DER. A card with another key never
    /// gets the PIN. A journal knows it already.
    pub expected_key: tillseal_bytes,
    /// How long to wait for the device. The default is 10000.
    pub timeout_ms: c_uint,
}

growable_after!(tillseal_access.timeout_ms);

type Ask = unsafe extern "C" fn(*mut c_void, *const c_char, *mut c_char, usize) -> c_int;

/// A [`tillseal_access`] that outlives its call.
#[derive(Clone)]
#[cfg_attr(not(feature = "host"), expect(dead_code))]
pub(crate) struct Access {
    secret: Option<Zeroizing<String>>,
    ask: Option<(Ask, Context)>,
    pub(crate) terminal_password: Option<Zeroizing<String>>,
    pub(crate) pin_folder: Option<PathBuf>,
    pub(crate) expected_key: Option<PublicKey>,
    pub(crate) timeout: Option<std::time::Duration>,
}

impl Access {
    pub(crate) unsafe fn read(access: *const tillseal_access) -> Result<Self> {
        let access = args::options(access, "access")?;
        let key = access.expected_key.optional("access.expected_key")?;
        Ok(Self {
            secret: text!(access.secret),
            ask: access.ask_secret.map(|ask| (ask, Context(access.context))),
            terminal_password: text!(access.terminal_password),
            pin_folder: text!(access.pin_folder),
            expected_key: key.map(public_key).transpose()?,
            timeout: args::given(access.timeout_ms.into()).map(std::time::Duration::from_millis),
        })
    }

    pub(crate) fn secret(&self, serial: Option<&str>) -> Option<Zeroizing<String>> {
        self.secret.clone().or_else(|| {
            let (ask, context) = self.ask?;
            let serial = serial.and_then(|serial| CString::new(serial).ok());
            let serial = serial.as_deref().map_or(ptr::null(), CStr::as_ptr);
            let mut buffer = Zeroizing::new(vec![0_u8; SECRET_ROOM]);
            // SAFETY: the program gave this function for this context.
            let status =
                unsafe { ask(context.get(), serial, buffer.as_mut_ptr().cast(), SECRET_ROOM) };
            let text = CStr::from_bytes_until_nul(&buffer).ok().filter(|_| status == 0)?;
            Some(String::from(text.to_str().ok()?).into())
        })
    }

    pub(crate) fn secret_source(&self) -> SecretSource {
        let access = self.clone();
        Box::new(move || access.secret(None))
    }
}

#[cfg(feature = "host")]
impl Access {
    pub(crate) fn card_options(&self) -> tillseal_host::card::CardOptions {
        let mut options = tillseal_host::card::CardOptions::default();
        let password = self.terminal_password.clone();
        options.terminal_password = Some(Box::new(move || password.clone()));
        options.timeout = self.timeout.unwrap_or(options.timeout);
        options
    }
}

/// The key in a certificate or a SubjectPublicKeyInfo.
pub(crate) fn public_key(der: &[u8]) -> Result<PublicKey> {
    Ok(match ContainerKey::from_der(der)? {
        ContainerKey::Certificate(certificate) => {
            tillseal_core::rksv::SignerIdentity::of_certificate(certificate)?.public_key
        }
        _ => PublicKey::from_der(der)?,
    })
}
