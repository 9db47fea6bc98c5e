//! The journal, through the public API.

mod backup;
mod booking;
mod devices;
mod export;
#[cfg(feature = "services")]
mod finanzonline;
mod flipped_bits;
mod home;
mod import;
#[cfg(unix)]
mod property;
mod reading;
mod shop;
mod storage;
mod versions;
