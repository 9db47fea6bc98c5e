//! Slows down whoever guesses passwords, without ever locking a till out.

use alloc::collections::BTreeMap;
use core::net::{IpAddr, Ipv6Addr};
use core::time::Duration;

/// So many wrong passwords from one address cost no time.
const FREE_GUESSES: u32 = 5;
const FIRST_PAUSE: Duration = Duration::from_millis(500);
/// Well within a client's time-out, so that a till on the guesser's computer still gets in.
const LONGEST_PAUSE: Duration = Duration::from_secs(4);
/// After so long without a wrong password, an address starts afresh.
const MEMORY: Duration = Duration::from_secs(15 * 60);
const MOST_ADDRESSES: usize = 1024;

/// The wrong passwords from each address. Clients whose address is not known count as one.
#[derive(Default)]
pub(super) struct Guesses(BTreeMap<Option<IpAddr>, Tally>);

#[derive(Clone, Copy)]
struct Tally {
    count: u32,
    last: Duration,
}

/// One computer may have all addresses of an IPv6 subnet.
fn source(address: Option<IpAddr>) -> Option<IpAddr> {
    address.map(|address| match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        other => other,
    })
}

impl Guesses {
    pub(super) fn note_wrong(&mut self, address: Option<IpAddr>, now: Duration) {
        self.0.retain(|_, tally| now < tally.last + MEMORY);
        let count = self.0.remove(&source(address)).map_or(0, |tally| tally.count);
        if self.0.len() >= MOST_ADDRESSES
            && let Some((&oldest, _)) = self.0.iter().min_by_key(|(_, tally)| tally.last)
        {
            self.0.remove(&oldest);
        }
        self.0.insert(source(address), Tally { count: count.saturating_add(1), last: now });
    }

    /// When its next password may be looked at. A right one waits too, or the delay would give it away.
    pub(super) fn next_try(&self, address: Option<IpAddr>) -> Option<Duration> {
        let Tally { count, last } = *self.0.get(&source(address))?;
        let doublings = count.checked_sub(FREE_GUESSES)?.min(8);
        Some(last + (FIRST_PAUSE * (1 << doublings)).min(LONGEST_PAUSE))
    }
}
