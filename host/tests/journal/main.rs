//! The journal, through the public API.

mod backup;
mod booking;
mod commit_log;
mod devices;
mod export;
#[cfg(feature = "services")]
mod finanzonline;
mod flipped_bits;
#[cfg(unix)]
mod handles;
mod home;
mod home_row;
mod import;
mod overwritten;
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
