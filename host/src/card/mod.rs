//! Ways to a [`Card`], whatever it is for. [`open`] turns a SPEC such as `pcsc:` into one, and
//! [`plug_into_vpcd`] makes any card appear in a reader of this computer.

mod file;
#[cfg(feature = "pcsc")]
mod pcsc;
mod spec;
mod spec_error;
pub(crate) mod spec_text;
mod vpcd;

use std::fmt;
use std::time::Duration;

use tillseal_core::iso7816::Card;
use tillseal_core::rksv::SecretSource;

pub use self::file::{CardFile, create_emulated_card, create_emulated_tim};
#[cfg(feature = "pcsc")]
pub use self::pcsc::PcscCard;
#[doc(hidden)]
pub(crate) use self::spec::CardSpec;
pub use self::spec_error::SpecError;
pub use self::vpcd::{PluggedCard, plug_into_vpcd};
use crate::Error;

/// What a card needs besides its SPEC.
#[non_exhaustive]
pub struct CardOptions {
    /// How long to wait for the card, or for another user of it. The default is 10 seconds.
    pub timeout: Duration,
    /// Gives the password of the user in a `sicct:` SPEC. It is asked only when one is needed.
    pub terminal_password: Option<SecretSource>,
    /// Where several readers hold a card, the first whose ATR passes this test is taken.
    pub preferred: fn(&[u8]) -> bool,
    /// Resets a card in a reader before and after each sequence. The other kinds always are reset.
    pub resets: bool,
}

impl Default for CardOptions {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(10),
            terminal_password: None,
            preferred: |_| true,
            resets: false,
        }
    }
}

impl fmt::Debug for CardOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CardOptions").field("timeout", &self.timeout).finish_non_exhaustive()
    }
}

/// The card that `spec` names. This touches no device and no file: a card that is absent shows when
/// it is used.
pub fn open(spec: &str, options: CardOptions) -> Result<Box<dyn Card>, Error> {
    Ok(CardSpec::parse(spec)?.open(options))
}

/// `spec` with its file paths made absolute, to be stored and used from any folder. It refuses what
/// [`open`] refuses, so the result holds no secret.
pub fn absolute_spec(spec: &str) -> Result<String, Error> {
    CardSpec::parse(spec)?.absolute()
}
