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
#[path = "../private_file/mod.rs"]
mod private_file;
mod processes;
#[cfg(unix)]
mod property;
mod reading;
mod shop;
mod storage;
mod versions;
#[cfg(windows)]
mod windows;
