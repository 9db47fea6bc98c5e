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
        /// No error, but something is unproven or was not read. The findings say what to supply.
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

mirror! {
    /// What a file was used as.
    UsedAs from: report::UsedAs {
        /// Receipts that were checked.
        Export,
        /// Keys or certificates.
        Keys,
        /// Customers' receipts, which were looked for in the export.
        Printed,
        /// It holds no receipts, and was not used.
        Other,
        /// It may hold receipts, and was not read.
        Unreadable,
    }
}

mirror! {
    /// Where a key comes from.
    KeyBasis from: tillseal_core::crypto::KeyBasis {
        /// The user passed it.
        User,
        /// It is from the export, and the user vouches for the export's certificates.
        Export,
        /// It is from the export, and the user passed one of its issuers.
        Issuer,
        /// It is from the export, and leads to a built-in root.
        Root,
        /// It is from the export, and does not count.
        Unvouched,
        /// It was worked out from the signatures, and does not count.
        Recovered,
    }
}

/// A file or a member of an archive that an audit was given.
#[derive(uniffi::Record)]
pub struct InputFile {
    /// Its name. A member's follows its archive's, as in `2024.zip/dep.json`.
    pub path: String,
    /// Its SHA-256 digest in hexadecimal, unless it could not be read to its end.
    pub sha256: Option<String>,
    /// What it was used as.
    pub used_as: UsedAs,
    /// What there is to say about it.
    pub note: Option<Wording>,
}

/// A receipt, by what people and programs find it by.
#[derive(uniffi::Record)]
pub struct ReceiptPlace {
    /// Its position in the input, from 1.
    pub position: i64,
    /// Its own number.
    pub receipt_id: Option<String>,
    /// The time on it.
    pub time: Option<WallTime>,
}

/// A receipt that a finding concerns. Beyond 5,000 receipts of one finding, it is a run of them.
#[derive(uniffi::Record)]
pub struct Affected {
    /// The receipt, or the first of them.
    pub first: ReceiptPlace,
    /// The last, if there are several.
    pub last: Option<ReceiptPlace>,
    /// How many receipts from `first` to `last` are concerned.
    pub count: i64,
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
    /// Every file and member of an archive, with what it was used as.
    #[uniffi(default)]
    pub inputs: Vec<InputFile>,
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
    /// Every receipt at which it occurs, in order.
    #[uniffi(default)]
    pub affected: Vec<Affected>,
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
    /// Whether it counts as proof.
    pub vouched: bool,
    /// How many signatures were checked with it.
    pub receipts: i64,
    /// RKSV only: where it comes from.
    #[uniffi(default)]
    pub basis: Option<KeyBasis>,
    /// RKSV only: the common name in `subject`.
    #[uniffi(default)]
    pub holder: Option<String>,
    /// RKSV only: the provider of the built-in root to which it leads.
    #[uniffi(default)]
    pub provider: Option<String>,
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
            inputs: each(&report.inputs),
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
            affected: each(&finding.affected),
        }
    }
}

impl From<&report::Affected> for Affected {
    fn from(affected: &report::Affected) -> Self {
        let place = |place: &report::Place| ReceiptPlace {
            position: place.position.cast_signed(),
            receipt_id: place.receipt_id.clone(),
            time: place.time().map(WallTime::of),
        };
        let (first, last) = (place(&affected.first), affected.last.as_ref().map(place));
        Self { first, last, count: affected.count.cast_signed() }
    }
}

impl From<&report::Input> for InputFile {
    fn from(input: &report::Input) -> Self {
        let note = Wording::of(|language| input.note(language).unwrap_or_default());
        Self {
            path: input.path.clone(),
            sha256: input.sha256_hex(),
            used_as: input.used_as.into(),
            note: Some(note).filter(|note| !note.english.is_empty()),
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
            basis: Some(key.basis.into()),
            holder: key.holder.clone(),
            provider: key.provider.map(Into::into),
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
            basis: None,
            holder: None,
            provider: None,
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
