//! Words the gaps that no later record has filled, with the turnover that they held.

use std::collections::BTreeMap;

use super::ledger::Missing;
use super::numbers::{Gap, Numbers};
use super::{messages as says, summary};
use crate::report::{Collector, Issue, Kind};

/// By period, with the number of the report that ends it.
pub(super) type MissingSums = BTreeMap<u64, (u32, Missing)>;

pub(super) fn of_reports(reports: &Numbers, name: &str, findings: &mut Collector) {
    for gap in reports.gaps.values() {
        findings.add_late(gap_issue(&says::REPORT_GAP, gap).about(name), Some(gap.at.clone()));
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
            let issue = held(gap_issue(&says::GAP, gap).about(name), missing, period.len());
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

fn gap_issue(kind: &'static Kind, Gap { numbers, .. }: &Gap) -> Issue {
    let count = numbers.end - numbers.start;
    let issue = kind.issue().and(if count == 1 { says::ONE_MISSING } else { says::MANY_MISSING });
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
