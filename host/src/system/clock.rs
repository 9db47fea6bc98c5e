//! The system's clock.

use std::time::SystemTime;

use tillseal_core::insika::Moment;
#[cfg(feature = "journal")]
use tillseal_core::rksv::register::Uptime;

use crate::Error;

/// Seconds since 1970.
pub fn unix_now() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() as i64)
}

/// The machine's own clock, which runs on while it sleeps.
#[cfg(all(feature = "journal", any(target_os = "linux", target_os = "android")))]
pub(crate) fn uptime() -> Option<Uptime> {
    let boot = std::fs::read_to_string("/proc/sys/kernel/random/boot_id").ok()?;
    let seconds = rustix::time::clock_gettime(rustix::time::ClockId::Boottime).tv_sec;
    Some(Uptime::new(u32::from_str_radix(boot.get(..8)?, 16).ok()?, seconds))
}

/// Windows names no boot, so this clock starts with the process.
#[cfg(all(feature = "journal", windows))]
pub(crate) fn uptime() -> Option<Uptime> {
    static START: std::sync::LazyLock<Option<(u32, std::time::Instant)>> =
        std::sync::LazyLock::new(|| Some((getrandom::u32().ok()?, std::time::Instant::now())));
    START.map(|(boot, start)| Uptime::new(boot, start.elapsed().as_secs() as i64))
}

/// Elsewhere the steady clock stops during sleep, and a night would look like a jump.
#[cfg(all(feature = "journal", not(any(target_os = "linux", target_os = "android", windows))))]
pub(crate) fn uptime() -> Option<Uptime> {
    None
}

/// The present minute in the system's time zone, as a TIM signs it.
pub fn local_now() -> Result<Moment, Error> {
    Ok(format!("{:.0}", jiff::ZonedDateTime::now().datetime()).parse()?)
}
