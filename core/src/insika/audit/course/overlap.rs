//! Where two files of a series meet. An excerpt begins with the last report before it, so that its
//! sums can be checked alone, and thus repeats the end of the excerpt before it.

use sha2::{Digest, Sha256};

use crate::insika::Record;
use crate::insika::audit::messages as says;
use crate::report::{At, Collector};

/// A report and the transactions after it, as their hash.
struct Run {
    report: u32,
    hasher: Sha256,
}

impl Run {
    fn of(report: &Record) -> Self {
        let mut run = Self { report: report.sequence(), hasher: Sha256::new() };
        run.add(report);
        run
    }

    fn add(&mut self, record: &Record) {
        self.hasher.update(record.request());
        self.hasher.update(record.response());
    }

    fn equals(&self, other: &Self) -> bool {
        self.hasher.clone().finalize() == other.hasher.clone().finalize()
    }
}

#[derive(Default)]
pub(super) struct Overlap {
    /// The records that came in order, from the last report on.
    tail: Option<Run>,
    /// The card's next record is its first in another file.
    at_seam: bool,
    /// The repeats with which the file began, until they are judged.
    head: Option<(Run, At)>,
}

impl Overlap {
    pub(super) fn end_part(&mut self) {
        self.at_seam = true;
    }

    /// Takes a record whose number came before. True if it may be part of an overlap, and so gets
    /// its finding here, later.
    pub(super) fn excuses(&mut self, record: &Record, at: &At, findings: &mut Collector) -> bool {
        let at_seam = core::mem::take(&mut self.at_seam);
        match &mut self.head {
            Some((head, all)) if !at_seam && !record.is_report() => {
                head.add(record);
                all.join(at);
            }
            _ => {
                self.judge(false, findings);
                let last_report = self.tail.as_ref().map(|tail| tail.report);
                if at_seam && record.is_report() && last_report == Some(record.sequence()) {
                    self.head = Some((Run::of(record), at.clone()));
                }
            }
        }
        self.head.is_some()
    }

    /// Takes a record that comes in order.
    pub(super) fn follow(&mut self, record: &Record, findings: &mut Collector) {
        let same_file = !core::mem::take(&mut self.at_seam);
        self.judge(same_file, findings);
        match &mut self.tail {
            _ if record.is_report() => self.tail = Some(Run::of(record)),
            Some(tail) => tail.add(record),
            None => {}
        }
    }

    pub(super) fn finish(&mut self, findings: &mut Collector) {
        self.judge(false, findings);
    }

    /// A file that brings nothing new was passed twice, which stays an error.
    fn judge(&mut self, goes_on: bool, findings: &mut Collector) {
        let Some((head, at)) = self.head.take() else { return };
        let issue = match goes_on && self.tail.as_ref().is_some_and(|tail| tail.equals(&head)) {
            true => says::OVERLAP.issue(),
            false => says::REPEAT.issue().show("number", head.report),
        };
        findings.add_late(issue, Some(at));
    }
}
