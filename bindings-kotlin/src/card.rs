//! The one way to a smart card, in both directions: an app's card for the core, and the core's
//! cards for an app.

use tillseal_bridge::callback::before_any_command;
use tillseal_host::card::CardOptions;

use crate::prelude::*;

/// How long to wait for another user of the folder in which refused PINs are marked.
pub(crate) const PATIENCE: Duration = Duration::from_secs(10);

/// The way to a smart card. Implement it for NFC or a USB reader.
///
/// Calls come as `begin`, any number of `transmit`, then `end`. A `Journal` makes them on a thread
/// of its own, and all else on the thread that called the library. Between two such sequences the
/// card may be reset or swapped.
#[uniffi::export(foreign)]
pub trait Card: Send + Sync {
    /// Connects, anew if need be, and keeps all others from the card until `end`. Returns the
    /// answer to reset (ATR). If it throws, `end` is not called.
    fn begin(&self) -> std::result::Result<Vec<u8>, CardError>;

    /// Sends a command APDU, once, and returns the response with its two status bytes. The command
    /// may hold a PIN, so do not log it. A foreign exception counts as `OutcomeUnknown`.
    fn transmit(&self, command: Vec<u8>) -> std::result::Result<Vec<u8>, CardError>;

    /// Lets others use the card again, also after a failed `transmit`. What it throws is ignored.
    fn end(&self) -> std::result::Result<(), CardError>;
}

/// Why a card gave no response.
#[derive(uniffi::Error)]
pub enum CardError {
    /// The command certainly did not reach the card, for instance because there is none.
    NotSent {
        /// A technical detail.
        reason: String,
    },
    /// The card may have run the command. When in doubt, this is the one to throw.
    OutcomeUnknown {
        /// A technical detail.
        reason: String,
    },
    /// The card was reset or removed during the sequence, perhaps after it ran the command. A new
    /// sequence may succeed at once.
    ResetOrRemoved,
    /// Nothing was sent, and nothing can be until someone mends the set-up.
    Unusable {
        /// A technical detail.
        reason: String,
    },
}

printed!(CardError as |_| "the card gave no response");

impl From<uniffi::UnexpectedUniFFICallbackError> for CardError {
    fn from(error: uniffi::UnexpectedUniFFICallbackError) -> Self {
        thrown(error).of_transmit().into()
    }
}

impl From<iso7816::CardError> for CardError {
    fn from(error: iso7816::CardError) -> Self {
        match error {
            iso7816::CardError::NotSent(reason) => Self::NotSent { reason },
            iso7816::CardError::OutcomeUnknown(reason) => Self::OutcomeUnknown { reason },
            iso7816::CardError::ResetOrRemoved => Self::ResetOrRemoved,
            iso7816::CardError::Unusable(reason) => Self::Unusable { reason },
        }
    }
}

impl From<CardError> for iso7816::CardError {
    fn from(error: CardError) -> Self {
        match error {
            CardError::NotSent { reason } => Self::NotSent(reason),
            CardError::OutcomeUnknown { reason } => Self::OutcomeUnknown(reason),
            CardError::ResetOrRemoved => Self::ResetOrRemoved,
            CardError::Unusable { reason } => Self::Unusable(reason),
        }
    }
}

/// An app's card, as the core uses it.
pub(crate) struct AppCard {
    pub(crate) card: Arc<dyn Card>,
    pub(crate) needs_calling_thread: bool,
}

impl AppCard {
    pub(crate) fn new(card: Arc<dyn Card>) -> Self {
        Self { card, needs_calling_thread: false }
    }
}

impl iso7816::Card for AppCard {
    fn begin(&mut self) -> std::result::Result<Vec<u8>, iso7816::CardError> {
        self.card.begin().map_err(|error| before_any_command(error.into()))
    }

    fn transmit(&mut self, command: &[u8]) -> std::result::Result<Vec<u8>, iso7816::CardError> {
        Ok(self.card.transmit(command.into())?)
    }

    fn end(&mut self) {
        // The sequence has its result already, and a broken link shows at the next one.
        let _ = self.card.end();
    }

    fn needs_calling_thread(&self) -> bool {
        self.needs_calling_thread
    }
}

/// Makes a `Card` of an object whose first field is a [`SharedCard`].
macro_rules! export_card {
    ($name:ident) => {
        #[uniffi::export]
        impl Card for $name {
            fn begin(&self) -> std::result::Result<Vec<u8>, CardError> {
                Ok(self.0.begin()?)
            }

            fn transmit(&self, command: Vec<u8>) -> std::result::Result<Vec<u8>, CardError> {
                Ok(self.0.transmit(&command)?)
            }

            fn end(&self) -> std::result::Result<(), CardError> {
                self.0.end();
                Ok(())
            }
        }
    };
}
pub(crate) use export_card;

/// A card that the library reaches by itself. `openCard` gives one.
#[derive(uniffi::Object)]
pub struct BuiltinCard(SharedCard<Box<dyn iso7816::Card>>);

export_card!(BuiltinCard);

/// The card that a SPEC names: `sicct://HOST/SLOT`, `pcsc:` on a desktop, or `tim:FILE`. One that is
/// absent shows only when it is used. `terminalPassword` is that of the user in a `sicct:` SPEC. The
/// default `timeout` is 10 seconds.
#[uniffi::export(default(terminal_password = None, timeout = None))]
pub fn open_card(
    spec: &str,
    terminal_password: Option<Arc<dyn SecretSource>>,
    timeout: Option<Duration>,
) -> Result<BuiltinCard> {
    let mut options = CardOptions::default();
    options.terminal_password = terminal_password.map(|source| asker(source, None));
    options.timeout = timeout.unwrap_or(options.timeout);
    Ok(BuiltinCard(SharedCard::new(tillseal_host::card::open(spec, options)?)))
}
