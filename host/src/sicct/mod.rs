//! Card terminals on the network, from both ends. `docs/sicct.md` is the guide.
//!
//! A [`Client`] talks to a terminal, and each of its [`Slot`]s is a card. A [`Server`] is a terminal
//! with any cards in its slots. [`discover`] finds terminals.
//!
//! ```
//! use tillseal_core::iso7816::{Card, Pin};
//! use tillseal_core::rksv::card::{CardKind, EmulatedCard};
//! use tillseal_host::sicct::{
//!     Client, ClientOptions, Identity, Server, ServerOptions, Transport, Trust,
//! };
//!
//! let identity = Identity::generate("counter")?;
//! let trust = Trust::pinned(&identity.certificate().fingerprint()).ok_or("no fingerprint")?;
//! let server = Server::start(ServerOptions::tls("127.0.0.1:0".parse()?, 1, identity))?;
//! let key = tillseal_host::random_signing_key()?;
//! server.insert(1, EmulatedCard::new(CardKind::AcosId, &Pin::new("123456")?, key, 0)?)?;
//!
//! let port = server.address().port();
//! let client = Client::new(ClientOptions::new("127.0.0.1", port, Transport::Tls(trust)))?;
//! let mut card = client.slot(1);
//! card.begin()?;
//! assert_eq!(card.transmit(&[0x00, 0xA4, 0x00, 0x0C, 0x02, 0x3F, 0x00])?, [0x90, 0x00]);
//! card.end();
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod client;
mod discovery;
mod error;
mod link;
pub(crate) mod messages;
pub(crate) mod server;
mod tls;
mod trace;

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub use self::client::{Client, ClientOptions, Pending, Slot, TerminalStatus, Transport};
pub use self::discovery::{announcements, discover};
pub use self::error::SicctError;
pub use self::server::{Server, ServerEvent, ServerOptions};
pub use self::tls::{Identity, Trust};
pub use self::trace::Trace;
pub use crate::spec::Address;

/// Deadlines are sums, which a caller's `Duration::MAX` would overflow.
const LONGEST_WAIT: Duration = Duration::from_secs(365 * 86_400);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
