//! Finding terminals.

use std::net::SocketAddrV4;
use std::time::Duration;

use tillseal_core::sicct::PORT;

use crate::prelude::*;

/// What a terminal says about itself in discovery. Nothing proves it.
#[repr(C)]
pub struct tillseal_sicct_service_description {
    /// Its name.
    pub name: *const c_char,
    /// Where it accepts connections, such as "192.168.1.20:4742".
    pub address: *const c_char,
    /// Whether it offers TLS.
    pub has_tls: c_int,
    /// Its MAC address.
    pub mac: [c_uchar; 6],
}

/// The terminals that answered.
#[repr(C)]
pub struct tillseal_sicct_service_descriptions {
    /// One for each.
    pub items: *const *const tillseal_sicct_service_description,
    /// How many.
    pub count: usize,
}

/// [host] Asks at an IPv4 address, with or without a port: that of one terminal, or a broadcast address.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_sicct_discover(
    target: *const c_char,
    wait_ms: c_uint,
    found: *mut *mut tillseal_sicct_service_descriptions,
) -> c_int {
    produce(found, |arena| {
        let target: &str = text!(target);
        let target =
            target.parse().or_else(|_| target.parse().map(|ip| SocketAddrV4::new(ip, PORT)));
        let target = target.map_err(|_| misuse("target is no IPv4 address."))?;
        let found = tillseal_host::sicct::discover(target, Duration::from_millis(wait_ms.into()))?;
        let items = arena.list(&found, |terminal, arena| tillseal_sicct_service_description {
            name: arena.text(&terminal.name),
            address: arena.text(terminal.address.to_string()),
            has_tls: (!terminal.security.is_empty()).into(),
            mac: terminal.mac,
        });
        Ok(tillseal_sicct_service_descriptions { items, count: found.len() })
    })
}
