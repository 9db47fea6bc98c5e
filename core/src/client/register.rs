//! What the audit of one register leaves for the client's report.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{messages as says, wire};
use crate::report::{
    At, Collector, Input, InputKind, Issue, Language, Outline, OutlineTable, Part, Report, UsedAs,
    Verdict, json_line,
};
use crate::rksv::{ContainerKey, Rules};
use crate::verify::Audited;
use crate::{insika, rksv};

/// One register, or one TIM.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Register {
    /// Its Kassen-ID or the TIM's name. If no receipt in a file can be read, that file's path.
    pub id: String,
    /// Its id. Where two registers share one, its first file follows in brackets.
    pub name: String,
    /// Its verdict and its findings. The inputs are its own parts, and the archives round them.
    #[serde(with = "wire::report")]
    pub report: Report,
    /// Its files, in the order of the chain.
    pub parts: Vec<Part>,
    /// The days of its earliest and its latest receipt, such as `2024-12-31`.
    pub period: Option<[String; 2]>,
    /// Where its receipts lie in [`RunOptions::ledger`](super::RunOptions::ledger).
    pub ledger: Range<u64>,
    /// The summary, as `tillseal verify --json` gives it.
    pub(super) summary: String,
    /// The check value of the AES key that fits.
    pub(super) aes_key: Option<String>,
    pub(super) firm: Option<Firm>,
    /// In English and in German.
    details: [Details; 2],
}

/// In whose name a register signs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Firm {
    /// Only ids of one sort can be compared.
    pub sort: FirmSort,
    pub id: String,
    pub name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum FirmSort {
    TaxId,
    HolderName,
    ClosedSystem,
    Taxpayer,
}

/// What the report on one register says beside its findings and its turnover.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Details {
    /// Labels and their values. A value may have several lines.
    pub facts: Vec<(String, String)>,
    /// Outages or gaps, if there are any.
    pub tables: Vec<DetailTable>,
    /// What the check cannot show.
    pub limits: Vec<String>,
}

/// A table of the [`Details`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct DetailTable {
    /// Its heading.
    pub title: String,
    /// The names of its columns.
    pub head: Vec<String>,
    /// Its cells.
    pub rows: Vec<Vec<String>>,
    /// Its sums.
    pub foot: Option<Vec<String>>,
    /// How many columns, from the left, hold text rather than figures.
    pub text_columns: usize,
}

impl Details {
    fn of(outline: Outline) -> Self {
        let table = |OutlineTable { title, head, rows, foot, text_columns }| {
            let head = head.into_iter().map(String::from).collect();
            DetailTable { title, head, rows, foot, text_columns }
        };
        Self {
            facts: outline.facts.into_iter().map(|(label, value)| (label.into(), value)).collect(),
            tables: outline.tables.into_iter().map(table).collect(),
            limits: outline.limits,
        }
    }
}

impl Firm {
    fn of_rksv(summary: &rksv::Summary) -> Option<Self> {
        let key = summary.keys.iter().max_by_key(|key| key.receipts)?;
        let (sort, id, name) = match (key.serial.split_once(':'), &key.key) {
            (Some(_), _) => {
                let company = key.serial.split('-').next()?;
                (FirmSort::ClosedSystem, company.into(), company.into())
            }
            (None, ContainerKey::Certificate(certificate)) => match certificate.holder() {
                (_, Some(id)) => (FirmSort::TaxId, id, certificate.holder_name()),
                (id, None) => (FirmSort::HolderName, id, certificate.holder_name()),
            },
            (None, ContainerKey::PublicKey(_)) => return None,
        };
        Some(Self { sort, id, name })
    }

    fn of_insika(summary: &insika::Summary) -> Option<Self> {
        let id = summary.cards.iter().find_map(|card| card.tim.as_ref())?.taxpayer.clone();
        Some(Self { sort: FirmSort::Taxpayer, name: id.clone(), id })
    }
}

impl Register {
    pub(super) fn of(id: &str, audited: Audited, aes_key: Option<String>) -> Self {
        fn days<T: ToString>(first: Option<T>, last: Option<T>) -> Option<[String; 2]> {
            Some([first?, last?].map(|time| time.to_string().chars().take(10).collect()))
        }
        let details =
            [Language::English, Language::German].map(|it| Details::of(audited.outline(it)));
        let (report, summary, period, firm, parts) = match audited {
            Audited::Rksv(audited) => {
                let rksv::Audited { report, summary: it, .. } = *audited;
                (
                    report,
                    json_line(&it),
                    days(it.first_time, it.last_time),
                    Firm::of_rksv(&it),
                    it.parts,
                )
            }
            Audited::Insika(audited) => {
                let insika::Audited { report, summary: it } = *audited;
                (
                    report,
                    json_line(&it),
                    days(it.first_time, it.last_time),
                    Firm::of_insika(&it),
                    it.parts,
                )
            }
        };
        let (id, name) = (id.into(), id.into());
        Self { id, name, report, parts, period, ledger: 0..0, summary, aes_key, firm, details }
    }

    /// A register of which no part could be read.
    pub(super) fn unread(id: &str, kind: InputKind, inputs: Vec<Input>) -> Self {
        let mut report = Report::new(kind, (Verdict::Incomplete, Vec::new()), 0, None);
        let unread = inputs.iter().filter(|input| input.used_as == UsedAs::Unreadable);
        amend(&mut report, unread.map(|input| (says::unread(input), None)));
        report.inputs = inputs;
        Self { details: Default::default(), ..Self::of(id, bare(report, Vec::new()), None) }
    }

    /// Its verdict and its findings in words. The outline has no facts, tables, turnover or limits:
    /// [`Self::details`] and the client's review have those.
    pub fn outline(&self, language: Language) -> Outline {
        let outline = bare(self.report.clone(), self.parts.clone()).outline(language);
        Outline { facts: Vec::new(), limits: Vec::new(), ..outline }
    }

    /// Its period, counts and keys, its outages or gaps, and what the check cannot show.
    pub fn details(&self, language: Language) -> &Details {
        language.pick(&self.details[0], &self.details[1])
    }
}

/// A report with an empty summary, which is enough to word its findings.
fn bare(report: Report, parts: Vec<Part>) -> Audited {
    if report.kind == InputKind::Insika {
        let summary = insika::Summary { parts, ..insika::Summary::default() };
        return Audited::Insika(Box::new(insika::Audited { report, summary }));
    }
    let mut summary = rksv::Summary::new(Rules::Law, 0);
    summary.parts = parts;
    rksv::Audited { report, summary, state: None }.into()
}

/// Adds findings to a finished report.
pub(super) fn amend(report: &mut Report, issues: impl IntoIterator<Item = (Issue, Option<At>)>) {
    let mut collector = Collector::new(false);
    issues.into_iter().for_each(|(issue, at)| collector.add_late(issue, at));
    let (verdict, findings) = collector.finish();
    report.verdict = graver(report.verdict, verdict);
    report.findings.extend(findings);
    report.findings.sort_by_key(|finding| finding.receipt);
}

pub(super) fn graver(one: Verdict, other: Verdict) -> Verdict {
    match (one, other) {
        (Verdict::Invalid, _) | (_, Verdict::Valid) => one,
        _ => other,
    }
}
