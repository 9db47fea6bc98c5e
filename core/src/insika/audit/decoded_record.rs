//! An element of the XML, decoded into its record.

use super::messages as says;
use crate::insika::Record;
use crate::insika::xml::{Encoded, Place, messages::RECORD};
use crate::report::Issue;

/// A record that waits for its signature to be checked.
pub(super) struct DecodedRecord {
    pub record: Result<Record, Issue>,
    pub is_report: bool,
    pub had_pin: bool,
    pub place: Place,
}

impl DecodedRecord {
    pub(super) fn decode(is_report: bool, encoded: Result<Encoded, Issue>, place: Place) -> Self {
        let mut had_pin = false;
        let record = encoded.and_then(|Encoded { items, profile, request, response }| {
            let read = if is_report { Record::report } else { Record::transaction };
            let record = read(&request, &response).map_err(|error| {
                place.issue(&RECORD).and(says::BECAUSE).because("reason", &error.into_issue())
            })?;
            had_pin = record.request().len() < request.len();
            Ok(match items {
                Some(items) => record.with_items(items, profile),
                None => record,
            })
        });
        Self { record, is_report, had_pin, place }
    }
}
