//! What the user may set for a client's audit.

use crate::review;

/// What the user may set. Start from `default()`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The client's name. By default it is the holder that the certificates name.
    pub name: Option<String>,
    /// What the delivery is called, such as its folder. It stands in if no holder is known.
    pub delivery_name: String,
    /// The user vouches for the certificates inside the exports.
    pub trust_export_certificates: bool,
    /// The period, the present and the special rate. Every receipt is checked whatever the period, but
    /// customers' receipts from outside it are left out.
    pub review: review::Settings,
}
