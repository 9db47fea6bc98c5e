//! INSIKA: the TIM card that signs bookings and daily reports.

pub mod client;
pub mod emulator;
pub mod journal;
pub mod order;
pub mod reading;
pub mod record;
pub mod status;
