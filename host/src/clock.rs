//! The system's clock.

use std::time::SystemTime;

use tillseal_core::insika::Moment;

use crate::Error;

/// Seconds since 1970.
pub fn unix_now() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() as i64)
}

/// The present minute in the system's time zone, as a TIM signs it.
pub fn local_now() -> Result<Moment, Error> {
    Ok(format!("{:.0}", jiff::ZonedDateTime::now().datetime()).parse()?)
}
