//! The driver of A-Trust's cards, and the emulated card.

mod emulator;
mod mishaps;
mod readers;
mod rig;
mod transcripts;
