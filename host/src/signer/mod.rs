//! Signing devices by name. [`open`] turns a SPEC such as `pcsc:` into a [`Signer`];
//! `docs/signers.md` lists them all.
//!
//! ```
//! use tillseal_core::iso7816::Pin;
//! use tillseal_core::rksv::card::CardKind;
//! use tillseal_host::signer::{self, SignerOptions};
//!
//! let folder = tempfile::tempdir()?;
//! let card = folder.path().join("card.json");
//! let certificate = tillseal_host::card::create_emulated_card(&card, CardKind::AcosId, &Pin::new("123456")?)?;
//!
//! let mut options = SignerOptions::new(folder.path().join("pins"));
//! options.secret = Some(Box::new(|| Some(String::from("123456").into())));
//! options.expected_key = certificate.public_key();
//! let mut signer = signer::open(&format!("emulated:{}", card.display()), options)?;
//! assert_eq!(signer.identity()?.certificate, Some(certificate));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod calling_thread;
mod key_file;
pub(crate) mod pin_folder;
#[cfg(feature = "pkcs11")]
mod pkcs11;
#[cfg(any(feature = "pkcs11", feature = "services"))]
mod secret;
#[cfg(feature = "services")]
pub(crate) mod service;

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use tillseal_core::crypto::PublicKey;
use tillseal_core::rksv::card::{CardKind, CardSigner};
use tillseal_core::rksv::{SecretSource, Signer};

use self::calling_thread::password_on_calling_thread;
pub use self::calling_thread::{on_calling_thread, secret_on_calling_thread};
pub use self::pin_folder::{PinFolder, refused_pins, reset_refused_pins};
#[cfg(feature = "journal")]
pub(crate) use self::pin_folder::{can_hold_marks, reset_refused_pins_of};
use crate::Error;
use crate::card::{CardOptions, open_parsed};
use crate::spec::SignerSpec;

pub(crate) const TIMEOUT: Duration = Duration::from_secs(10);

/// What a signer needs besides its SPEC.
#[non_exhaustive]
pub struct SignerOptions {
    /// Where refused PINs and passwords are marked. It is made when first needed. All who use one card should
    /// name the same folder.
    pub pin_folder: PathBuf,
    /// Gives the PIN, the password or the token. It is asked only when one is needed.
    pub secret: Option<SecretSource>,
    /// Gives the password of the user in a `sicct:` SPEC.
    pub terminal_password: Option<SecretSource>,
    /// How long to wait for a device or a service. The default is 10 seconds.
    pub timeout: Duration,
    /// The registered key. A card or token that shows another one does not get the PIN.
    pub expected_key: Option<PublicKey>,
}

impl SignerOptions {
    /// No secret and no expected key.
    pub fn new(pin_folder: PathBuf) -> Self {
        Self {
            pin_folder,
            secret: None,
            terminal_password: None,
            timeout: TIMEOUT,
            expected_key: None,
        }
    }
}

impl fmt::Debug for SignerOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SignerOptions")
            .field("pin_folder", &self.pin_folder)
            .field("timeout", &self.timeout)
            .field("expected_key", &self.expected_key.as_ref().map(PublicKey::fingerprint))
            .finish_non_exhaustive()
    }
}

/// The signer that `spec` names. This touches no device and no file: one that is absent shows when
/// the signer is used, so that the shop can still sell.
pub fn open(spec: &str, options: SignerOptions) -> Result<Box<dyn Signer>, Error> {
    let SignerOptions { pin_folder, secret, terminal_password, timeout, expected_key } = options;
    // Deadlines are sums, which a caller's `Duration::MAX` would overflow.
    let timeout = timeout.min(Duration::from_secs(86_400));
    let secret = secret.unwrap_or_else(|| Box::new(|| None));
    let terminal_password = terminal_password.map(password_on_calling_thread);
    let guard = PinFolder::new(&pin_folder, timeout);
    Ok(match SignerSpec::parse(spec)? {
        SignerSpec::KeyFile(path) => Box::new(key_file::KeyFile::new(path.into())),
        SignerSpec::Card(card) => {
            let preferred = |atr: &[u8]| CardKind::of_atr(atr).is_some();
            let card = open_parsed(
                card,
                CardOptions { timeout, terminal_password, preferred, resets: false },
            );
            Box::new(CardSigner::new(card, secret_on_calling_thread(secret), guard, expected_key))
        }
        #[cfg(feature = "pkcs11")]
        SignerSpec::Pkcs11(uri) => {
            let pin = secret_on_calling_thread(secret);
            Box::new(pkcs11::Pkcs11Signer::new(uri, pin, guard, expected_key, timeout))
        }
        #[cfg(feature = "services")]
        SignerSpec::ASign { user, address } => {
            Box::new(service::ASign::new(user, address, secret, guard, timeout))
        }
        #[cfg(feature = "services")]
        SignerSpec::PrimeSign(address) => Box::new(service::PrimeSign::new(
            address,
            secret,
            guard,
            expected_key.as_ref(),
            timeout,
        )),
    })
}

/// Whether `spec` names a software key.
#[cfg(feature = "journal")]
pub(crate) fn is_key_file(spec: &str) -> bool {
    matches!(SignerSpec::parse(spec), Ok(SignerSpec::KeyFile(_)))
}

/// Where the device that `spec` names keeps its key.
#[cfg(feature = "journal")]
pub(crate) fn kind_of(spec: &str) -> Option<tillseal_core::rksv::register::DeviceKind> {
    use tillseal_core::rksv::register::DeviceKind;
    Some(match SignerSpec::parse(spec).ok()? {
        SignerSpec::KeyFile(_) => DeviceKind::Software,
        SignerSpec::Card(_) => DeviceKind::Card,
        #[cfg(feature = "pkcs11")]
        SignerSpec::Pkcs11(_) => DeviceKind::OwnHsm,
        #[cfg(feature = "services")]
        SignerSpec::ASign { .. } | SignerSpec::PrimeSign(_) => DeviceKind::Service,
    })
}

/// `spec` with its file paths made absolute, to be stored and used from any folder. It refuses what
/// [`open`] refuses, so the result holds no secret.
pub fn absolute_spec(spec: &str) -> Result<String, Error> {
    SignerSpec::absolute(spec)
}
