//! Austria's RKSV: its formats, signers, the register and the journal.

pub mod receipt;

pub mod counter;
pub mod documents;
pub mod export;

pub mod signer;

pub mod card_signer;

pub mod booking;
pub mod device;

#[cfg(feature = "host")]
pub mod journal;
#[cfg(feature = "host")]
pub mod journal_files;
pub mod register;
pub mod status;

#[cfg(feature = "host")]
pub mod finanzonline;
