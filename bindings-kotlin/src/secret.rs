//! PINs and passwords, kept out of every `toString`.

use crate::prelude::*;

/// Says how a type is printed, by `Debug` and `Display` alike. A record that exports both is printed
/// by them, and not member by member.
macro_rules! printed {
    ($name:ident as |$it:pat_param| $text:expr) => {
        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let $it = self;
                write!(f, "{}", $text)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    };
}
pub(crate) use printed;

/// A PIN of 4 to 12 digits. Printing it does not show them.
#[derive(uniffi::Object)]
pub struct Pin(pub(crate) iso7816::Pin);

#[uniffi::export]
impl Pin {
    /// Takes ASCII digits. The error does not repeat them.
    #[uniffi::constructor]
    pub fn new(digits: &str) -> Result<Self> {
        Ok(Self(iso7816::Pin::new(digits)?))
    }
}

/// Why a secret source gave nothing.
#[derive(uniffi::Error)]
pub enum SecretError {
    /// There is none to be had. Any other exception counts as this.
    Unavailable,
}

printed!(SecretError as |_| "there is no secret");

impl From<uniffi::UnexpectedUniFFICallbackError> for SecretError {
    fn from(_: uniffi::UnexpectedUniFFICallbackError) -> Self {
        Self::Unavailable
    }
}

/// Where a PIN, a password or a token comes from. It is asked when one is first needed, and again
/// after a refusal, on the thread that needs it.
#[uniffi::export(foreign)]
pub trait SecretSource: Send + Sync {
    /// The secret, or null if there is none to be had. `serial` names the signing device, where a
    /// journal asks for one that it knows.
    fn secret(&self, serial: Option<String>) -> std::result::Result<Option<String>, SecretError>;
}

pub(crate) fn asker(source: Arc<dyn SecretSource>, serial: Option<String>) -> rksv::SecretSource {
    Box::new(move || source.secret(serial.clone()).ok().flatten().map(Into::into))
}
