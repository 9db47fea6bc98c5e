//! Smart cards, as in ISO/IEC 7816-4.
//!
//! A [`Card`] carries bytes to a card and back, wherever that card sits. [`Exclusive`] holds one for
//! a sequence of [`Command`]s, each answered by a [`Response`] with a [`Status`].
//!
//! ```
//! use tillseal_core::iso7816::{Command, Response, Status};
//!
//! let read = Command::new([0x00, 0xb0, 0x01, 0x00], &[], 256)?;
//! assert_eq!(*read.to_bytes(), [0x00, 0xb0, 0x01, 0x00, 0x00]);
//! assert_eq!(Response::from_bytes(&[0x2a, 0x62, 0x82])?.status, Status::END_OF_FILE);
//! # Ok::<(), tillseal_core::Error>(())
//! ```

mod card;
pub(crate) mod card_messages;
mod command;
pub(crate) mod messages;
mod pin;
mod response;

pub use card::{Card, CardError, Exclusive};
pub use command::Command;
pub use pin::Pin;
pub use response::{Response, Status};
