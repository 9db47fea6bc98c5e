//! A client and a terminal on loopback.

mod addresses;
mod client;
mod discovery;
mod floods;
mod health;
mod openssl;
mod other_makers;
mod panel;
mod rig;
mod turns;
