//! The audit of some members of files that were listed before.

use std::io::{Read, Seek};

use super::file::{File, Location};
use super::inventory::Purpose;
use super::{Audit, Route};
use crate::Error;
use crate::report::{Input, Issue, UsedAs, Weight};
use crate::verify::{Audited, messages as says};

/// What became of a member, or of an archive round it.
pub(crate) struct Selected {
    /// The caller's number for its file.
    pub file: usize,
    pub route: Route,
    pub input: Input,
    /// It was left out, as a part of another register with the same id.
    pub is_namesake: bool,
}

impl<'a> Audit<'a> {
    /// Takes those members of a file that lie on `routes`. The empty route is the file itself.
    pub(crate) fn select(
        &mut self,
        (number, name): (usize, &str),
        file: impl Read + Seek + Send + 'a,
        routes: Vec<Route>,
    ) -> Result<(), Error> {
        let inventory = &mut self.series.inventory;
        inventory.purpose = Purpose::Selection(routes);
        let entry = inventory.enter(name, number)?;
        inventory.examine(entry, Location::whole(File::measured(file)?.0, 0), false)
    }

    /// Checks what was selected, and adds `findings`. Gives no report if no part could be read.
    /// `progress` hears of the bytes that each step has read.
    pub(crate) fn finish_selection(
        self,
        findings: Vec<Issue>,
        progress: &mut dyn FnMut(u64),
    ) -> Result<(Option<Audited>, Vec<Selected>), Error> {
        let mut series = self.series;
        series.check_all(true, progress)?;
        let selected = series.inventory.entries.iter().map(|entry| Selected {
            file: entry.file,
            route: entry.route.clone(),
            input: entry.input(),
            is_namesake: entry
                .refusal
                .clone()
                .is_some_and(|it| it.into_issue().has(says::NAMESAKE)),
        });
        let selected: Vec<Selected> = selected.collect();
        let Some(engine) = &mut series.engine else { return Ok((None, selected)) };
        if findings.iter().any(|issue| issue.weight == Weight::Unchecked)
            || selected.iter().any(|one| one.input.used_as == UsedAs::Unreadable)
        {
            engine.note_unread_part();
        }
        series.findings.extend(findings);
        Ok((Some(series.finish(&[])?), selected))
    }
}
