//! Austria's cash-register regulation.

pub mod booking;
pub mod card;
pub mod counter;
pub mod device;
pub mod files;
pub mod finanzonline;
pub mod journal;
pub mod options;
pub mod reading;
pub mod receipt;
pub mod register;
pub mod restore;
pub mod signer;
pub mod status;
pub mod store;
