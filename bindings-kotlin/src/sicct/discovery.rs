//! Finding terminals.

use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use tillseal_core::sicct;

use crate::error::{Result, TillsealError};
use crate::values::narrow;

/// A terminal that has answered. Nothing proves what it says about itself.
#[derive(uniffi::Record)]
pub struct ServiceDescription {
    /// Its name.
    pub name: String,
    /// Where it accepts connections, as `ADDRESS:PORT`.
    pub address: String,
    /// Its MAC address, in hexadecimal with colons.
    pub mac: String,
    /// The versions of TLS that it offers. Empty for plain TCP.
    pub security: Vec<String>,
}

/// Asks at an IPv4 address, which is one terminal or a broadcast address, and gives each terminal
/// that answers within `wait`.
#[uniffi::export(default(port = 4742))]
pub fn discover_terminals(
    address: &str,
    wait: Duration,
    port: i32,
) -> Result<Vec<ServiceDescription>> {
    let address: Ipv4Addr =
        address.parse().map_err(|_| TillsealError::out_of_range("address", address))?;
    let target = SocketAddrV4::new(address, narrow("port", port)?);
    let found = |terminal: sicct::ServiceDescription| ServiceDescription {
        name: terminal.name,
        address: terminal.address.to_string(),
        mac: terminal.mac.map(|byte| format!("{byte:02x}")).join(":"),
        security: terminal.security.iter().map(|offered| offered.meaning().into()).collect(),
    };
    Ok(tillseal_host::sicct::discover(target, wait)?.into_iter().map(found).collect())
}
