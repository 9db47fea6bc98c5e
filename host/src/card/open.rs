//! Turns a SPEC into a card.

use std::path::Path;
use std::time::Duration;

use tillseal_core::iso7816::Card;

use super::file::CardFile;
use super::options::CardOptions;
use crate::Error;
#[cfg(feature = "sicct")]
use crate::sicct::{Server, SicctError};
use crate::spec::CardSpec;

/// The card that `spec` names. This touches no device and no file: a card that is absent shows when
/// it is used.
pub fn open(spec: &str, options: CardOptions) -> Result<Box<dyn Card>, Error> {
    Ok(open_parsed(CardSpec::parse(spec)?, options))
}

/// `spec` with its file paths made absolute, to be stored and used from any folder. It refuses what
/// [`open`] refuses, so the result holds no secret.
pub fn absolute_spec(spec: &str) -> Result<String, Error> {
    CardSpec::parse(spec)?.absolute()
}

pub(crate) fn open_parsed(spec: CardSpec<'_>, options: CardOptions) -> Box<dyn Card> {
    // Deadlines are sums, which a caller's `Duration::MAX` would overflow.
    let timeout = options.timeout.min(Duration::from_secs(86_400));
    match spec {
        CardSpec::Emulated(path) => Box::new(CardFile::new(Path::new(path), timeout)),
        CardSpec::Tim(path) => Box::new(CardFile::tim(Path::new(path), timeout)),
        #[cfg(feature = "pcsc")]
        CardSpec::Pcsc(reader) => Box::new(
            super::pcsc::PcscCard::new(reader, timeout)
                .preferring(options.preferred)
                .resetting(options.resets),
        ),
        #[cfg(feature = "sicct")]
        CardSpec::Sicct(address) => {
            Box::new(super::terminal_slot::TerminalSlot::new(*address, options))
        }
    }
}

#[cfg(feature = "sicct")]
impl Server {
    /// Connects a slot to the reader or the file that a card's SPEC names. The slot is empty whenever
    /// there is no card in that reader or no such file.
    pub fn attach(&self, slot: u8, spec: &str) -> Result<(), SicctError> {
        let open = |resets| {
            open(spec, CardOptions { resets, ..CardOptions::default() }).map_err(SicctError::System)
        };
        self.put(slot, open(true)?, Some(open(false)?))
    }
}
