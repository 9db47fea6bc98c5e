//! Which receipts were checked with each key, and when they were made.

use super::{Binding, KeyIndex, Keyring, Known};
use crate::report::{At, Issue};
use crate::rksv::LocalTime;
use crate::rksv::audit::serial;
use crate::rksv::messages::signing as says;

pub(super) struct Usage {
    /// The serial under which it first checked a signature.
    pub serial: String,
    pub at: At,
    pub good: u64,
    /// The earliest and the latest time, in seconds since 1970.
    pub span: Option<(i64, i64)>,
    /// Each time at which some list revokes the serial, and the receipts from then on. Whether that
    /// list counts is known only at the end.
    pub since: Vec<(i64, Option<At>)>,
}

impl Usage {
    fn widen(&mut self, (first, last): (i64, i64)) {
        let (from, until) = self.span.unwrap_or((first, last));
        self.span = Some((from.min(first), until.max(last)));
    }
}

impl Known {
    /// Takes over the receipts of a recovered key.
    pub(super) fn absorb(&mut self, other: Usage) {
        let Some(usage) = &mut self.usage else { return self.usage = Some(other) };
        usage.at.join(&other.at);
        usage.good += other.good;
        other.span.into_iter().for_each(|span| usage.widen(span));
        usage.since.extend(other.since);
    }
}

/// The day of a time in seconds since 1970.
pub(super) fn day(seconds: i64) -> String {
    let time = LocalTime::from_unix_seconds(seconds);
    time.map_or("9999-12-31".into(), |time| time.civil().date().to_string())
}

impl Keyring {
    /// Counts a signature that was checked with a key, and notes a time outside its validity.
    pub(crate) fn count(
        &mut self,
        binding: &Binding,
        good: bool,
        time: Option<LocalTime>,
        at: &At,
    ) -> Option<Issue> {
        let index = binding.key?;
        match &mut self.known[index].usage {
            Some(usage) => usage.at.join(at),
            None => self.known[index].usage = Some(self.first_use(index, &binding.serial, at)),
        }
        let usage = self.known[index].usage.as_mut()?;
        usage.good += u64::from(good);
        let seconds = time?.unix_seconds();
        usage.widen((seconds, seconds));
        for (_, receipts) in usage.since.iter_mut().filter(|(since, _)| *since <= seconds) {
            at.add_to(receipts);
        }
        self.validity(index, &binding.serial, seconds)
    }

    fn first_use(&self, index: KeyIndex, serial: &str, at: &At) -> Usage {
        let serials: Vec<String> = match &self.known[index].serial {
            Some(own) => vec![own.clone()],
            None => serial::readings(serial).into_iter().map(|(_, serial)| serial).collect(),
        };
        let entries =
            self.lists.iter().flat_map(|list| serials.iter().filter_map(|it| list.entry(it)));
        let mut since: Vec<_> = entries.map(|entry| (entry.since, None)).collect();
        since.dedup();
        Usage { serial: serial.into(), at: at.clone(), good: 0, span: None, since }
    }

    pub(super) fn validity(&self, index: KeyIndex, serial: &str, seconds: i64) -> Option<Issue> {
        let (from, until) = self.certificate(index)?.validity();
        let cause = match seconds {
            _ if seconds > until => says::EXPIRED,
            _ if seconds < from => says::NOT_YET_VALID,
            _ => return None,
        };
        let issue = says::VALIDITY.issue().and(cause).quote("serial", serial);
        Some(issue.show("from", day(from)).show("until", day(until)))
    }

    /// Notes that an unsigned receipt names a key.
    pub(crate) fn mention(&mut self, binding: &Binding) {
        if let Some(index) = binding.key {
            self.known[index].named_unsigned.get_or_insert_with(|| binding.serial.clone());
        }
    }

    /// The issue of a signature that does not fit this key.
    pub(crate) fn invalid(&self, index: KeyIndex) -> Issue {
        let issue = says::INVALID.issue().about(index);
        if self.known[index].recovered { issue.and(says::OTHERS_SHARE_IT) } else { issue }
    }
}
