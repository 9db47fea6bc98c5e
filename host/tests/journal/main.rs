//! The journal, through the public API.

mod backup;
mod booking;
mod devices;
mod export;
mod import;
mod shop;
mod storage;
