//! SICCT: the network protocol of card terminals, from both ends. Sections are those of version 1.21.
//!
//! [`Client`] and [`Terminal`] are state machines: bytes and time go in; bytes, events and the next
//! deadline come out. A [`Frame`] carries a [`Command`], its [`Answer`] or [`Event`]s, and
//! [`Discovery`] finds terminals. [`Layout`] reaches every data object as a tree of fields.
//!
//! ```
//! use core::time::Duration;
//! use tillseal_core::sicct::{Client, ClientEvent, Command, Login, Terminal, TerminalConfig};
//!
//! let now = Duration::ZERO;
//! let mut terminal = Terminal::new(TerminalConfig::new(2), [7; 32]); // random bytes, in earnest
//! let connection = terminal.connect(None, now).unwrap();
//! let mut client = Client::new(Default::default(), now);
//!
//! client.send(&Command::InitSession(Login::new("user", "user")?), now)?;
//! terminal.receive(connection, &client.poll_transmit().unwrap(), now);
//! client.receive(&terminal.poll_transmit(connection).unwrap(), now);
//!
//! let Some(ClientEvent::Answered(_, answer)) = client.poll_event() else { panic!() };
//! assert_eq!(answer.require_success()?.session_id()?.len(), 12);
//! # Ok::<(), tillseal_core::Error>(())
//! ```

mod answer;
mod byte_codes;
mod charset;
mod client;
mod command;
mod discovery;
mod event;
mod fields;
mod frame;
mod instruction;
pub(crate) mod messages;
mod outcome;
mod tag;
mod terminal;
mod unit;

pub use answer::{Answer, DownloadLimits, Manufacturer};
pub use byte_codes::{
    CharacterSet, ControlAction, FrameKind, KeyCode, ProtocolFault, Security, SlotStatus,
    StatusObject,
};
pub use client::{Client, ClientConfig, ClientEvent, Failure, Ticket};
pub use command::{
    CardReport, Command, Dialog, Echo, Equipment, InputLength, Login, PairingSecret, PairingStep,
    PinFormat, PinTemplate, Pps, TerminalReport,
};
pub use discovery::{Discovery, ServiceDescription, ServiceRequest};
pub use event::Event;
pub use fields::{Explainer, Layout};
pub use frame::{Frame, FrameReader};
pub use instruction::{Instruction, Mode};
pub use outcome::Outcome;
pub use terminal::{
    CardJob, ConnectionId, Firmware, Key, Pairing, Screen, Terminal, TerminalConfig, TerminalOutput,
};
pub use unit::{Unit, UnitKind};

/// The standard port, for TCP and for discovery over UDP.
pub const PORT: u16 = 4742;
