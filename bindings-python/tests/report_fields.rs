//! Python's `Report` is read from the command's JSON, which is also what its pickles hold. A field that
//! the bridge's records gain is a compile error here, until it is listed and so declared in Python.

use tillseal_bridge::report::*;

const SOURCES: [&str; 2] =
    [include_str!("../python/tillseal/_report.py"), include_str!("../python/tillseal/_summary.py")];

fn declares(class: &str, field: &str) -> bool {
    let bodies = SOURCES.iter().filter_map(|source| source.split_once(&format!("class {class}:")));
    bodies.into_iter().any(|(_, rest)| {
        rest.split("\nclass ").next().is_some_and(|body| body.contains(&format!("\n    {field}: ")))
    })
}

/// Each record with the Python classes that have its fields. Those after `;` have another shape there.
macro_rules! shown {
    ($($record:ident in [$($class:ident),*] { $($field:ident),* $(; $($other:ident),*)? })*) => {$({
        let _ = |$record { $($field: _,)* $($($other: _,)*)? }: $record| ();
        let (classes, fields): (&[&str], &[&str]) =
            (&[$(stringify!($class)),*], &[$(stringify!($field)),*]);
        for field in fields {
            assert!(classes.iter().any(|class| declares(class, field)), "{classes:?} lack {field}");
        }
    })*};
}

#[test]
fn python_declares_every_field_of_the_report() {
    shown! {
        Report in [Report] { kind, verdict, receipts, turnover_cents, findings, summary, inputs }
        // `family` is a property.
        Finding in [Finding] {
            code, severity, incomplete, receipt, receipt_id, last_receipt, count, rule, message,
            advice, positions, affected; family
        }
        // An `Affected` is its own first place, whose position is called `receipt`.
        Affected in [Affected] { last, count; first }
        ReceiptPlace in [Affected] { receipt_id, time; position }
        InputFile in [Input] { path, sha256, used_as, note }
        Summary in [Report, RksvSummary, InsikaSummary] {
            rules, parts, first_time, last_time, last_receipt, counts, months, keys, registers,
            earlier_receipts, start, outages, outage_count, aes_key_checksum, printed, printed_found,
            is_message, cards, gaps
        }
        Part in [Part] { name, first, receipts }
        LastReceipt in [LastReceipt] { id, time }
        MonthSum in [MonthSum] {
            month, receipts, cents, third_party_cents, delivery_note_cents, training_cents
        }
        KeyUse in [KeyUse] {
            name, fingerprint, subject, vouched, receipts, basis, holder, provider, issuer
        }
        // `from` is a keyword, and so is called `since`.
        Outage in [Outage] { first, receipts, cents, until, ended; from }
        Gap in [Gap] { position, first, last, transactions, cents }
        CardUse in [CardUse] {
            tim, version, transactions, reports, reports_confirmed, reported_cents,
            before_first_report, after_last_report, deactivated
        }
        // It is one text. `Counts` is a dict, which gets a new member by itself.
        CardName in [] { ; taxpayer, number }
    }
}
