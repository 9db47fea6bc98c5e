//! Everything that the RKSV code says, in English and German, with each finding's weight under the
//! law and under the ministry's verifier.

pub(crate) mod chain;
pub(crate) mod format;
pub(crate) mod input;
pub(crate) mod register;
pub(crate) mod signer;
pub(crate) mod signing;
pub(crate) mod timeline;

use crate::report::{Issue, Phrase};

/// The refusal of input that has more than `most` of something.
pub(crate) fn limit(most: usize, what: Phrase) -> Issue {
    input::LIMIT.issue().show("limit", most).words("what", what)
}
