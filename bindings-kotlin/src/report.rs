//! What an audit concludes, for every standard.

use tillseal_core::{insika, report, rksv, verify};

use crate::values::{CalendarMonth, Total, WallTime, Wording, each, mirror};

mirror! {
    /// What an audit concludes.
    Verdict from: report::Verdict {
        /// Every check ran and none found an error. There may be warnings.
        Valid,
        /// At least one error.
        Invalid,
        /// No error, but a check could not run. The findings say what to supply.
        Incomplete,
    }
}

mirror! {
    /// How much a finding weighs.
    Severity from: report::Severity {
        /// A breach that harms the proof.
        Error,
        /// A departure whose meaning is clear, a missed duty, or a check that could not run.
        Warning,
        /// For information.
        Note,
    }
}

mirror! {
    /// What an input turned out to be.
    InputKind from: report::InputKind {
        /// An RKSV export (Datenerfassungsprotokoll, DEP).
        RksvExport,
        /// Loose RKSV receipts, each checked on its own.
        RksvCodes,
        /// An INSIKA export or message, in XML.
        Insika,
    }
}

/// The verdict on one input, with all that was found.
#[derive(uniffi::Record)]
pub struct Report {
    /// What the input was.
    pub kind: InputKind,
    /// The conclusion.
    pub verdict: Verdict,
    /// How many receipts were read.
    pub receipts: i64,
    /// The RKSV turnover counter after the last receipt, where it is known.
    pub turnover_cents: Option<Total>,
    /// Those about the whole input first, then by the position of their first receipt.
    pub findings: Vec<Finding>,
    /// What the receipts add up to.
    pub summary: Summary,
}

/// One fault or remark, however many receipts it concerns.
#[derive(uniffi::Record)]
pub struct Finding {
    /// The stable code, `family.detail`.
    pub code: String,
    /// The part of the code before the dot.
    pub family: String,
    /// How much it weighs.
    pub severity: Severity,
    /// A check could not run, so the verdict is at best incomplete.
    pub incomplete: bool,
    /// The position in the input, from 1, of the first receipt concerned.
    pub receipt: Option<i64>,
    /// That receipt's own number.
    pub receipt_id: Option<String>,
    /// The position of the last receipt concerned.
    pub last_receipt: Option<i64>,
    /// How often it occurs. The message describes the first occurrence.
    pub count: i64,
    /// The rule that it cites.
    pub rule: String,
    /// What was found, what was expected, and the likely cause.
    pub message: Wording,
    /// What to do about it.
    pub advice: Wording,
}

/// What the receipts of an audit add up to. It counts faulty receipts as they stand.
#[derive(uniffi::Record)]
pub struct Summary {
    /// The earliest time on a receipt.
    pub first_time: Option<WallTime>,
    /// The latest time on a receipt.
    pub last_time: Option<WallTime>,
    /// Each month that has a receipt, in order.
    pub months: Vec<MonthSum>,
    /// The keys that were used, to compare with what is registered.
    pub keys: Vec<KeyUse>,
    /// The AES key's check value, for the same purpose.
    pub aes_key_checksum: Option<String>,
}

/// The turnover of one calendar month, without training.
#[derive(uniffi::Record)]
pub struct MonthSum {
    /// The month.
    pub month: CalendarMonth,
    /// Receipts of every kind.
    pub receipts: i64,
    /// Gross cents: five in the order of `Amounts`, or under INSIKA six in that of `VatClass`.
    pub cents: Vec<Total>,
}

/// A key with which signatures were checked.
#[derive(uniffi::Record)]
pub struct KeyUse {
    /// The serial or key id on its receipts, or the name of its TIM.
    pub name: String,
    /// SHA-256 of its certificate, or of a bare key, in hexadecimal.
    pub fingerprint: String,
    /// The holder that its certificate names.
    pub subject: Option<String>,
    /// Whether the user vouches for it or for one of its issuers.
    pub vouched: bool,
    /// How many signatures were checked with it.
    pub receipts: i64,
}

impl From<&verify::Audited> for Report {
    fn from(audited: &verify::Audited) -> Self {
        let report = audited.report();
        Self {
            kind: report.kind.into(),
            verdict: report.verdict.into(),
            receipts: report.receipts.cast_signed(),
            turnover_cents: report.turnover_cents.map(Total),
            findings: each(&report.findings),
            summary: match audited {
                verify::Audited::Rksv(audited) => (&audited.summary).into(),
                verify::Audited::Insika(audited) => (&audited.summary).into(),
                _ => unreachable!("the binding lacks a standard of the core"),
            },
        }
    }
}

impl From<&report::Finding> for Finding {
    fn from(finding: &report::Finding) -> Self {
        Self {
            code: finding.code.into(),
            family: finding.family().into(),
            severity: finding.severity.into(),
            incomplete: finding.incomplete,
            receipt: finding.receipt.map(u64::cast_signed),
            receipt_id: finding.receipt_id.clone(),
            last_receipt: finding.last_receipt.map(u64::cast_signed),
            count: finding.count.cast_signed(),
            rule: finding.rule.into(),
            message: Wording::of(|language| finding.message(language)),
            advice: Wording::of(|language| finding.advice(language)),
        }
    }
}

impl MonthSum {
    fn new(year: i16, month: i8, receipts: u64, cents: &[i128]) -> Self {
        let (month, receipts) = (CalendarMonth::new(year, month), receipts.cast_signed());
        Self { month, receipts, cents: cents.iter().copied().map(Total).collect() }
    }
}

impl From<&rksv::Summary> for Summary {
    fn from(summary: &rksv::Summary) -> Self {
        let month =
            |sum: &rksv::MonthSum| MonthSum::new(sum.year, sum.month, sum.receipts, &sum.cents);
        let key = |key: &rksv::KeyUse| KeyUse {
            name: key.serial.clone(),
            fingerprint: key.fingerprint.clone(),
            subject: key.subject.clone(),
            vouched: key.vouched,
            receipts: key.receipts.cast_signed(),
        };
        Self {
            first_time: summary.first_time.map(WallTime::of),
            last_time: summary.last_time.map(WallTime::of),
            months: summary.months.iter().map(month).collect(),
            keys: summary.keys.iter().map(key).collect(),
            aes_key_checksum: summary.aes_key_checksum.clone(),
        }
    }
}

impl From<&insika::Summary> for Summary {
    fn from(summary: &insika::Summary) -> Self {
        let month =
            |sum: &insika::MonthSum| MonthSum::new(sum.year, sum.month, sum.receipts, &sum.cents);
        let key = |key: &insika::KeyUse| KeyUse {
            name: key.name.clone(),
            fingerprint: key.fingerprint.clone(),
            subject: Some(key.subject.clone()),
            vouched: key.vouched,
            receipts: key.receipts.cast_signed(),
        };
        Self {
            first_time: summary.first_time.map(WallTime::of),
            last_time: summary.last_time.map(WallTime::of),
            months: summary.months.iter().map(month).collect(),
            keys: summary.keys.iter().map(key).collect(),
            aes_key_checksum: None,
        }
    }
}
