//! Words the gaps that no later record has filled, with the turnover that they held.

use std::collections::{BTreeMap, BTreeSet};

use super::ledger::Missing;
use super::numbers::{Gap, Numbers, Seam};
use super::{clock, messages as says, summary};
use crate::report::{Collector, Issue, Kind, Phrase};

/// By period, with the number of the report that ends it.
pub(super) type MissingSums = BTreeMap<u64, (u32, Missing)>;

/// A missing part is reported once, so by its transactions if it has any.
pub(super) fn of_reports(
    reports: &Numbers,
    transactions: &Numbers,
    name: &str,
    findings: &mut Collector,
) {
    let reported: BTreeSet<Seam> = transactions.gaps.values().filter_map(|gap| gap.seam).collect();
    for gap in reports.gaps.values() {
        if gap.seam.is_none_or(|seam| !reported.contains(&seam)) {
            let issue = gap_issue(&says::REPORT_GAP, says::OF_REPORTS, gap);
            findings.add_late(issue.about(name), Some(gap.at.clone()));
        }
    }
}

pub(super) fn of_transactions(
    transactions: &Numbers,
    sums: &MissingSums,
    name: &str,
    findings: &mut Collector,
) -> Vec<summary::Gap> {
    let gaps: Vec<&Gap> = transactions.gaps.values().collect();
    let all_known = gaps.iter().all(|gap| sums.contains_key(&gap.period));
    let mut listed = Vec::new();
    for period in gaps.chunk_by(|a, b| a.period == b.period) {
        let (first, last) = (period[0], period[period.len() - 1]);
        let missing = sums.get(&first.period);
        for (index, gap) in period.iter().enumerate() {
            let issue = held(
                gap_issue(&says::GAP, says::OF_TRANSACTIONS, gap).about(name),
                missing,
                period.len(),
            );
            let share =
                missing.filter(|_| all_known && index == 0).map(|(_, missing)| missing.turnover);
            findings.add_late(share.into_iter().fold(issue, Issue::summing), Some(gap.at.clone()));
        }
        listed.push(summary::Gap {
            position: first.at.first(),
            first: first.numbers.start,
            last: last.numbers.end - 1,
            transactions: period.iter().map(|gap| gap.numbers.end - gap.numbers.start).sum(),
            cents: missing.map(|(_, missing)| missing.turnover),
        });
    }
    listed
}

fn gap_issue(kind: &'static Kind, whose: Phrase, Gap { numbers, seam, .. }: &Gap) -> Issue {
    let count = numbers.end - numbers.start;
    let missing = if count == 1 { says::ONE_MISSING } else { says::MANY_MISSING };
    let issue = match seam.map(|times| times.map(|time| time.map_or("?".into(), clock))) {
        Some([after, before]) => {
            let issue = says::MISSING_PART.issue().show("after", after).show("before", before);
            issue.and(missing).and(whose)
        }
        None => kind.issue().and(missing),
    };
    issue.show("first", numbers.start).show("last", numbers.end - 1).show("count", count)
}

/// Adds what the `gaps` of one period held.
fn held(issue: Issue, missing: Option<&(u32, Missing)>, gaps: usize) -> Issue {
    let Some(&(report, missing)) = missing else { return issue.and(says::HELD_UNKNOWN) };
    let mut issue = issue.and(if gaps == 1 { says::HELD } else { says::HELD_TOGETHER });
    issue = issue.show("report", report).show("gaps", gaps).cents("turnover", missing.turnover);
    if missing.negative != 0 {
        issue = issue.and(says::HELD_NEGATIVE).cents("negative", missing.negative);
    }
    if missing.delivery_notes != 0 || missing.training != 0 {
        issue = issue.and(says::HELD_ASIDE).cents("delivery", missing.delivery_notes);
    }
    issue.cents("training", missing.training)
}
