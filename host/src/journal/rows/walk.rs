//! Reads the receipts or records of a journal, past any damage.

use std::ops::ControlFlow;

use super::pages::Pages;
use super::table::{Entry, Table};
use crate::journal::damage::Damage;
use crate::journal::error::{Result, readable};
use crate::journal::store::Store;

impl Table {
    /// Gives `visit` each readable row from the position `first` on, in order, until it breaks off.
    /// `last` is the position at which the table is known to end. Returns the damage to the file's
    /// structure; the caller sees from the positions which rows are missing.
    pub(in crate::journal) fn walk(
        &'static self,
        source: &Store,
        first: i64,
        last: Option<i64>,
        mut visit: impl FnMut(&Entry) -> Result<ControlFlow<()>>,
    ) -> Result<Option<Damage>> {
        let (mut next, mut pages, mut recovered) = (first, None, 0);
        'walk: loop {
            let mut piece = Vec::new();
            let is_clean = readable(self.read_piece(source, next, &mut piece))?.is_some();
            let found = piece.first().map(|entry| entry.position);
            if found.is_none() && is_clean && last.is_some_and(|last| last < next) {
                break;
            }
            if found != Some(next) {
                let pages = pages.get_or_insert_with(|| Pages::scan(source, self));
                match pages.first_from(source, next) {
                    Some(entry) if entry.position == next => {
                        (piece, recovered) = (vec![entry], recovered + 1);
                    }
                    // From there on the tree may lead to the rows again.
                    Some(entry) if found.is_none_or(|found| entry.position < found) => {
                        next = entry.position;
                        continue;
                    }
                    _ => {}
                }
            }
            let Some(end) = piece.last().and_then(|entry| entry.position.checked_add(1)) else {
                break;
            };
            for entry in &piece {
                if visit(entry)?.is_break() {
                    break 'walk;
                }
            }
            next = end;
        }
        Ok((recovered > 0).then_some(Damage::Structure(recovered)))
    }
}
