//! Finding terminals.

use std::net::{Ipv4Addr, SocketAddrV4};

use tillseal_core::sicct;

use crate::prelude::*;

records! {
    /// A terminal that has answered. Nothing proves what it says about itself.
    ServiceDescription from (sicct::ServiceDescription {
        version: _, address, mac, name, security, unknown: _,
    } in sicct::ServiceDescription) {
        /// Its name.
        name: String,
        /// Where it accepts connections, as `ADDRESS:PORT`.
        address: String = address.to_string(),
        /// Its MAC address, in hexadecimal with colons.
        mac: String = mac.map(|byte| format!("{byte:02x}")).join(":"),
        /// The versions of TLS that it offers. Empty for plain TCP.
        security: Vec<String> = security.iter().map(|offered| offered.meaning().into()).collect(),
    }
}

/// Asks at an IPv4 address, which is one terminal or a broadcast address, and gives each terminal
/// that answers within `wait`.
#[uniffi::export(default(port = 4742))]
pub fn discover_terminals(
    address: &str,
    wait: Duration,
    port: i32,
) -> Result<Vec<ServiceDescription>> {
    let address: Ipv4Addr = address.parse().map_err(|_| out_of_range("address", address))?;
    let target = SocketAddrV4::new(address, narrow("port", port)?);
    Ok(carry(tillseal_host::sicct::discover(target, wait)?))
}
