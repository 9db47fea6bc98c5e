//! The register's state machine, through the public API.

mod booking;
mod clock;
mod duties;
mod finanzonline;
mod mistakes;
mod printing;
mod properties;
mod scenarios;
mod shop;
mod stored;
mod takeover;
