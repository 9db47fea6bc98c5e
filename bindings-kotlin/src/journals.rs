//! What the journals of both standards share.

use tillseal_host::journal::Days;

use crate::prelude::*;

enums! {
    /// Whether a journal signs in this file. Any can be read and exported.
    Standing = journal::Standing {
        /// It signs.
        Ready,
        /// It is a backup, which only exports.
        Backup,
        /// The file cannot be written.
        ReadOnly,
        /// It is a copy of the file that the journal lives in.
        Copy,
        /// The journal has gone on since this state, in this file or another.
        Outdated,
        /// It was handed over, to go on elsewhere.
        HandedOver,
        /// The file was deleted or replaced while it was open.
        Moved,
        /// Its file system's locks would not keep a second till out.
        Locks,
        /// Its state is damaged.
        Damaged,
    }
}

arguments! {
    /// Which page of a selection to read.
    Paging {
        /// The most entries that the page is to have, from 1 to 10,000. The default is 1000.
        limit: Option<i32> = None,
        /// Begin with the newest entry, and go back.
        newest_first: bool = false,
        /// Where to go on: `next` of the page before.
        next: Option<i64> = None,
    }
}

impl Paging {
    pub(crate) fn core(self) -> Result<journal::Paging> {
        let (limit, next) =
            (narrow_optional("limit", self.limit)?, narrow_optional("next", self.next)?);
        Ok(journal::Paging { limit, newest_first: self.newest_first, next })
    }
}

pub(crate) fn days(from: Option<CalendarDay>, until: Option<CalendarDay>) -> Result<Days> {
    Ok(Days::between(from.as_ref().map(|day| &*day.0), until.as_ref().map(|day| &*day.0))?)
}
