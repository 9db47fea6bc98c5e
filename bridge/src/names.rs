//! How choices are spelled in the languages that pass them as text.

use tillseal_core::report::{Language, ProblemKind};
use tillseal_core::rksv::register::{Clock, DeviceKind, Request};
use tillseal_core::rksv::{Amounts, Rules};

use crate::{Result, error, messages as says};

/// A choice among a few values, each with a stable name.
pub trait Named: Clone + 'static {
    /// Every value with its name.
    const NAMES: &[(&str, Self)];

    /// The value with the name `given`. The error calls the argument `argument`.
    fn named(argument: &str, given: &str) -> Result<Self> {
        choose(argument, given, Self::NAMES)
    }
}

/// The one of `choices` with the name `given`. The error calls the argument `argument`.
pub fn choose<T: Clone>(argument: &str, given: &str, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|(name, _)| *name == given);
    found.map(|(_, value)| value.clone()).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
        let issue = says::CHOICE.issue().show("name", argument).show("choices", names.join(", "));
        issue.quote("value", given).problem(ProblemKind::Argument)
    })
}

macro_rules! named {
    ($($type:ty { $($name:literal: $variant:ident),* })*) => {$(
        impl Named for $type {
            const NAMES: &[(&str, Self)] = &[$(($name, Self::$variant)),*];
        }

        // A new variant must get a name.
        const _: fn($type) = |value| match value { $(<$type>::$variant => ()),* };
    )*};
}

named! {
    Clock { "check": Check, "confirm": Confirm, "hold": Hold }
    DeviceKind { "card": Card, "own-hsm": OwnHsm, "service": Service, "software": Software }
    Language { "en": English, "de": German }
    Rules { "law": Law, "bmf": Bmf }
    RequestKind {
        "sale": Sale, "cancellation": Cancellation, "training": Training, "start": Start,
        "null": Null, "monthly": Monthly, "yearly": Yearly, "closing": Closing
    }
}

/// Which receipt a till asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestKind {
    /// A sale or a payout.
    Sale,
    /// A cancellation (Storno).
    Cancellation,
    /// A training receipt.
    Training,
    /// The start receipt.
    Start,
    /// A null receipt.
    Null,
    /// The monthly receipt.
    Monthly,
    /// The yearly receipt.
    Yearly,
    /// The closing receipt.
    Closing,
}

impl RequestKind {
    /// The request. Amounts on a null receipt are refused, since they would be dropped.
    pub fn request(self, amounts: Amounts) -> Result<Request> {
        let request = match self {
            Self::Sale => return Ok(Request::sale(amounts)),
            Self::Cancellation => return Ok(Request::cancellation(amounts)),
            Self::Training => return Ok(Request::training(amounts)),
            Self::Start => Request::start(),
            Self::Null => Request::null(),
            Self::Monthly => Request::monthly(),
            Self::Yearly => Request::yearly(),
            Self::Closing => Request::closing(),
        };
        match amounts.is_zero() {
            true => Ok(request),
            false => Err(error::misuse("The amounts must be left out of a null receipt.")),
        }
    }
}
