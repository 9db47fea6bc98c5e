//! Proves that an INSIKA journal holds every record as it was stored.

use std::ops::ControlFlow;

use tillseal_core::insika::{Record, Sequence, State};

use crate::journal::Damage;
use crate::journal::error::{Result, readable};
use crate::journal::rows::{Entry, Table};
use crate::journal::store::Store;
use crate::journal::tim::rows;

pub(in crate::journal) static RECORDS: Table = Table {
    name: "records",
    columns: &[
        "is_report",
        "number",
        "date",
        "request",
        "response",
        "items",
        "profile",
        "request_id",
    ],
    is_row: |entry| entry.integer("number").is_some() && entry.bytes("response").is_some(),
};

/// A journal at one moment, as far as it is readable.
pub(in crate::journal::tim) struct Snapshot {
    /// Even one that is damaged names the card.
    pub state: Option<State>,
    /// The position of the last record.
    pub last: Option<i64>,
    /// The states before the gaps that were accepted. None if they or the state are damaged.
    gaps: Option<Vec<State>>,
}

impl Snapshot {
    /// Call it inside a transaction.
    pub(in crate::journal::tim) fn take(source: &Store) -> Result<Self> {
        let state = readable(rows::load_state(source))?.map(|(state, _)| state);
        let gaps = readable(source.check_state().and_then(|()| {
            let mut query = source.prepare("SELECT state FROM gaps")?;
            let states = query.query_map([], |row| row.get::<_, String>(0))?;
            states
                .map(|json| Ok(State::from_json(json?.as_bytes()).ok()))
                .collect::<Result<Option<_>>>()
        }))?;
        let gaps = gaps.flatten().filter(|_| state.is_some());
        Ok(Self { state, last: RECORDS.last_position(source)?, gaps })
    }

    /// Gives `visit` each row from the position `first` to `last`, or else to the end of the snapshot,
    /// with its record if that is readable. Returns the damage that was found.
    pub(in crate::journal::tim) fn prove(
        &self,
        source: &Store,
        first: i64,
        last: Option<i64>,
        mut visit: impl FnMut(&Entry, Option<&Record>) -> Result<()>,
    ) -> Result<Vec<Damage>> {
        let mut damage = Vec::from_iter(self.gaps.is_none().then_some(Damage::State));
        let end = last.or(self.last);
        let (mut next, mut after) = (first, None);
        // The latest number of each sequence, while nothing in between is in doubt.
        let mut numbers = [None; 2];
        let structure = RECORDS.walk(source, first, self.last, |entry| {
            if end.is_some_and(|end| entry.position > end) {
                return Ok(ControlFlow::Break(()));
            }
            if entry.position > next {
                damage.push(Damage::Missing {
                    count: entry.position.abs_diff(next),
                    after: after.take(),
                });
                numbers = [None; 2];
            }
            let record = record_of(entry);
            after = entry.integer("number").map(|number| number.to_string());
            match record.as_ref().filter(|record| self.is_intact(entry, record)) {
                Some(record) => {
                    let index = usize::from(record.is_report());
                    let before = numbers[index].replace(record.sequence());
                    let lost = self.lost(
                        Sequence::ALL[index],
                        before,
                        record.sequence().saturating_sub(1),
                    );
                    let after = before.map(|number: u32| number.to_string());
                    damage.extend(lost.map(|count| Damage::Missing { count, after }));
                }
                None => {
                    damage.push(entry.changed(after.clone()));
                    numbers = [None; 2];
                }
            }
            next = entry.position.saturating_add(1);
            visit(entry, record.as_ref()).map(ControlFlow::Continue)
        })?;
        let ends_early = |state: &State| {
            let mut ends = Sequence::ALL.iter().zip(numbers);
            ends.any(|(&sequence, number)| {
                self.lost(sequence, number, state.last(sequence)).is_some()
            })
        };
        if end.is_some_and(|end| next <= end)
            || (last.is_none() && self.state.as_ref().is_some_and(ends_early))
        {
            damage.push(Damage::End { after });
        }
        damage.extend(structure);
        Ok(damage)
    }

    /// A row of format version 1 has no checksum, but the card's signature covers nearly all of it.
    fn is_intact(&self, entry: &Entry, record: &Record) -> bool {
        entry.is_intact().unwrap_or_else(|| {
            let date = record.time().map(|time| time.date().to_string());
            entry.integer("number") == Some(record.sequence().into())
                && entry.text("date") == date.as_deref()
                && self.state.as_ref().is_none_or(|state| record.is_signed_by(state.certificate()))
        })
    }

    /// How many numbers after `stored` and up to `wanted` are absent without an accepted gap.
    fn lost(&self, sequence: Sequence, stored: Option<u32>, wanted: u32) -> Option<u64> {
        let stored = stored?;
        let is_accepted = self.gaps.as_ref()?.iter().any(|before| before.last(sequence) == stored);
        (wanted > stored && !is_accepted).then(|| (wanted - stored).into())
    }
}

pub(in crate::journal) fn record_of(entry: &Entry) -> Option<Record> {
    let read = if entry.integer("is_report")? == 0 { Record::transaction } else { Record::report };
    let record = read(entry.bytes("request")?, entry.bytes("response")?).ok()?;
    Some(match entry.bytes("items") {
        Some(items) => record.with_items(items.into(), entry.text("profile").map(String::from)),
        None => record,
    })
}
