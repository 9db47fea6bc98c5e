//! SICCT: the network protocol of card terminals, from both ends. Sections are those of version 1.21.
//!
//! A [`Frame`] carries a [`Command`], its [`Answer`] or [`Event`]s, and [`Discovery`] finds
//! terminals. [`decode`] and [`encode`] reach every data object as a tree of fields.

mod answer;
mod charset;
mod codes;
mod command;
mod discovery;
mod event;
mod fields;
mod frame;
mod instruction;
pub(crate) mod messages;
mod outcome;
mod tag;
mod unit;

pub use answer::{Answer, DownloadLimits, Manufacturer};
pub use codes::{
    CharacterSet, ControlAction, FrameKind, KeyCode, ProtocolFault, Security, SlotStatus,
    StatusObject,
};
pub use command::{
    CardReport, Command, Dialog, Echo, Equipment, InputLength, Login, PairingSecret, PairingStep,
    PinFormat, PinTemplate, Pps, TerminalReport,
};
pub use discovery::{Discovery, ServiceDescription, ServiceRequest};
pub use event::Event;
pub use fields::{Explainer, Layout, decode, encode};
pub use frame::{Frame, FrameReader};
pub use instruction::{Instruction, Mode};
pub use outcome::Outcome;
pub use unit::{Unit, UnitKind};

/// The standard port, for TCP and for discovery over UDP.
pub const PORT: u16 = 4742;
