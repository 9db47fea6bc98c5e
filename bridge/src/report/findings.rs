//! The verdict and the findings.

use tillseal_core::report::{self, Language};
use tillseal_core::verify::Audited;

use super::{
    InputKind, Severity, Span, Summary, Text, Time, Total, UsedAs, Verdict, count, each, time,
};

records! { $ report_records, #[derive(Clone)]
    /// The verdict on one input, with all that was found.
    Report {
        /// What the input was.
        kind: InputKind,
        /// The conclusion.
        verdict: Verdict,
        /// How many receipts were read.
        receipts: i64,
        /// The RKSV turnover counter after the last receipt, where it is known.
        turnover_cents: Option<Total>,
        /// Those about the whole input first, then by the position of their first receipt.
        findings: Vec<Finding>,
        /// What the receipts add up to.
        summary: Summary,
        /// Every file and member of an archive, with what it was used as.
        inputs: Vec<InputFile>,
    }

    /// One fault or remark, however many receipts it concerns.
    Finding {
        /// The stable code, `family.detail`.
        code: String,
        /// The part of the code before the dot.
        family: String,
        /// How much it weighs.
        severity: Severity,
        /// A check could not run, so the verdict is at best incomplete.
        incomplete: bool,
        /// The position in the input, from 1, of the first receipt concerned.
        receipt: Option<i64>,
        /// That receipt's own number.
        receipt_id: Option<String>,
        /// The position of the last receipt concerned.
        last_receipt: Option<i64>,
        /// How often it occurs. The message describes the first occurrence.
        count: i64,
        /// The rule that it cites.
        rule: String,
        /// What was found, what was expected, and the likely cause.
        message: Text,
        /// What to do about it.
        advice: Text,
        /// The first hundred runs of positions at which it occurs.
        positions: Vec<Span>,
        /// Every receipt at which it occurs, in order.
        affected: Vec<Affected>,
    }

    /// A receipt that a finding concerns. Beyond 5,000 receipts of one finding, it is a run of them.
    Affected {
        /// The receipt, or the first of them.
        first: ReceiptPlace,
        /// The last, if there are several.
        last: Option<ReceiptPlace>,
        /// How many receipts from `first` to `last` are concerned.
        count: i64,
    }

    /// A receipt, by what people and programs find it by.
    ReceiptPlace {
        /// Its position in the input, from 1.
        position: i64,
        /// Its own number.
        receipt_id: Option<String>,
        /// The time on it.
        time: Option<Time>,
    }

    /// A file or a member of an archive that an audit was given.
    InputFile {
        /// Its name. A member's follows its archive's, as in `2024.zip/dep.json`.
        path: String,
        /// Its SHA-256 digest in hexadecimal, unless it could not be read to its end.
        sha256: Option<String>,
        /// What it was used as.
        used_as: UsedAs,
        /// Why it was not read, or not used.
        note: Option<Text>,
    }
}

impl From<&Audited> for Report {
    fn from(audited: &Audited) -> Self {
        let report::Report { kind, verdict, receipts, turnover_cents, findings, inputs } =
            audited.report();
        Self {
            kind: *kind,
            verdict: *verdict,
            receipts: count(*receipts),
            turnover_cents: turnover_cents.map(Total),
            findings: each(findings),
            inputs: each(inputs),
            summary: match audited {
                Audited::Rksv(audited) => (&audited.summary).into(),
                Audited::Insika(audited) => (&audited.summary).into(),
            },
        }
    }
}

impl From<&report::Finding> for Finding {
    fn from(it: &report::Finding) -> Self {
        let runs = it.positions.iter();
        Self {
            code: it.code.into(),
            family: it.family().into(),
            severity: it.severity,
            incomplete: it.incomplete,
            receipt: it.receipt.map(count),
            receipt_id: it.receipt_id.clone(),
            last_receipt: it.last_receipt.map(count),
            count: count(it.count),
            rule: it.rule.into(),
            message: Text::new(|language| it.message(language).into()),
            advice: Text::new(|language| it.advice(language).into()),
            positions: runs.map(|run| [*run.start(), *run.end()].into()).collect(),
            affected: each(&it.affected),
        }
    }
}

impl From<[u64; 2]> for Span {
    fn from([first, last]: [u64; 2]) -> Self {
        Self { first: count(first), last: count(last) }
    }
}

impl From<&report::Affected> for Affected {
    fn from(it: &report::Affected) -> Self {
        let place = |it: &report::Place| ReceiptPlace {
            position: count(it.position),
            receipt_id: it.receipt_id.clone(),
            time: time(it.time()),
        };
        Self { first: place(&it.first), last: it.last.as_ref().map(place), count: count(it.count) }
    }
}

impl From<&report::Input> for InputFile {
    fn from(it: &report::Input) -> Self {
        let note = |_| Text::new(|language| it.note(language).unwrap_or_default().into());
        Self {
            path: it.path.clone(),
            sha256: it.sha256_hex(),
            used_as: it.used_as,
            note: it.note(Language::English).map(note),
        }
    }
}
