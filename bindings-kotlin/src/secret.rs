//! PINs and passwords, kept out of every `toString`.

use std::sync::Arc;

use tillseal_core::iso7816;

use crate::error::Result;

/// Gives a record that holds a secret the `Debug` of its `Display`. A record that exports both is
/// printed by them, and not member by member.
macro_rules! debug_as_display {
    ($name:ident) => {
        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    };
}
pub(crate) use debug_as_display;

/// What is printed in place of a secret.
pub(crate) fn hidden<T>(secret: &Option<T>) -> &'static str {
    if secret.is_some() { "<hidden>" } else { "none" }
}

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
#[derive(Debug, uniffi::Error)]
pub enum SecretError {
    /// There is none to be had. Any other exception counts as this.
    Unavailable,
}

impl std::fmt::Display for SecretError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("there is no secret")
    }
}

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

pub(crate) fn asker(
    source: Arc<dyn SecretSource>,
    serial: Option<String>,
) -> tillseal_core::rksv::SecretSource {
    Box::new(move || source.secret(serial.clone()).ok().flatten().map(Into::into))
}
