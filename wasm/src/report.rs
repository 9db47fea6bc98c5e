//! What an audit gives, as the types of `lib/report.ts`.

use tillseal_core::report::{
    Affected, Finding, Input, Language, Outline, OutlineInput, OutlineTable, Part, Place,
    StartCheck,
};
use tillseal_core::verify::{Audited, Row};
use tillseal_core::{insika, report, rksv};
use wasm_bindgen::JsValue;

use crate::value::{RATES, ToJs, by_name, list, object_of};

/// The values of `ClassName`, in the order of `VatClass::ALL`.
const CLASSES: [&str; 6] = ["standard", "reduced1", "reduced2", "exempt", "special1", "special2"];

pub(crate) fn report(audited: &Audited, language: Language) -> JsValue {
    let it = audited.report();
    object! {
        it.{receipts, turnover_cents},
        kind: it.kind.as_str(),
        verdict: it.verdict.as_str(),
        findings: list(it.findings.iter().map(|found| finding(found, language))),
        inputs: list(it.inputs.iter().map(|it| input(it, language))),
        summary: match audited {
            // The page shows a receipt's outline, and its small module has no room for more.
            _ if cfg!(not(feature = "full")) => JsValue::NULL,
            Audited::Rksv(audited) => audited.summary.to_js(),
            Audited::Insika(audited) => audited.summary.to_js(),
            _ => JsValue::NULL,
        },
    }
}

fn input(it: &Input, language: Language) -> JsValue {
    object! {
        it.{path},
        sha256: it.sha256_hex(),
        used_as: it.used_as.as_str(),
        note: it.note(language),
    }
}

pub(crate) fn finding(it: &Finding, language: Language) -> JsValue {
    object! {
        it.{code, incomplete, receipt, receipt_id, last_receipt, count, affected, rule},
        family: it.family(),
        severity: it.severity.as_str(),
        positions: list(it.positions.iter().map(|run| [run.start(), run.end()])),
        message: it.message(language),
        advice: it.advice(language),
    }
}

pub(crate) fn outline(audited: &Audited, language: Language) -> JsValue {
    outline_of(&audited.outline(language), language)
}

pub(crate) fn outline_of(it: &Outline, language: Language) -> JsValue {
    let findings = it.findings.iter().zip(&it.affected).map(|((label, place, found), affected)| {
        object! { label: label, place: place, finding: finding(found, language), affected: affected }
    });
    object! {
        it.{title, rules, verdict, conclusion, misses_duties, turnover, rates, tables, inputs_title, inputs, limits},
        facts: list(it.facts.iter().map(|(label, value)| object! { label: label, value: value })),
        findings: list(findings),
        months: list(it.months.iter().map(|(month, cents)| object! { month: month, cents: cents })),
    }
}

pub(crate) fn rksv_row(it: &rksv::Row) -> JsValue {
    object! {
        it.{position, part, register_id, receipt_id, time, amounts, counter_cents, serial, jws, duplicate, findings},
        standard: "rksv",
        file: &*it.file,
        kind: it.kind.map(rksv::ReceiptKind::as_str),
        total_cents: it.amounts.map(|amounts| amounts.total()),
        signature: it.signature.as_str(),
        chain: it.chain.map(|chain| chain.to_string()),
        start: it.start.map(StartCheck::as_str),
    }
}

/// The table's cells, since those leave out what no signature covers.
pub(crate) fn insika_row(it: &insika::Row) -> JsValue {
    let row = Row::Insika(it);
    let cells = row.columns().iter().zip(row.cells()).map(|(name, cell)| {
        let value = match cell {
            report::Cell::Text(text) => text.to_js(),
            report::Cell::Integer(cents) if name.ends_with("_cents") => cents.to_js(),
            report::Cell::Integer(number) => (number as u64).to_js(),
            _ => JsValue::NULL,
        };
        (*name, value)
    });
    let cells: Vec<_> = cells.collect();
    let file = row.file();
    let mut members: Vec<(&str, &dyn ToJs)> =
        cells.iter().map(|(name, value)| (*name, value as &dyn ToJs)).collect();
    members.extend::<[(&str, &dyn ToJs); 5]>([
        ("standard", &"insika"),
        ("part", &it.part),
        ("file", &file),
        ("duplicate", &it.duplicate),
        ("findings", &it.findings),
    ]);
    object_of(&members)
}

objects! {
    OutlineTable => |it| object! { it.{title, head, rows, foot, text_columns} };
    OutlineInput => |it| object! { it.{path, label, note, sha256}, used_as: it.used_as.as_str() };
    Affected => |it| object! { it.{first, last, count} };
    Place => |it| object! { it.{position, receipt_id}, time: it.time() };
    Part => |it| object! { it.{name, first, receipts} };

    rksv::Summary => |it| object! {
        it.{parts, earlier_receipts, registers, first_time, last_time, counts, months, outages,
            outage_count, keys, aes_key_checksum, printed, printed_found},
        rules: it.rules.as_str(),
        last_receipt: it.last_receipt.as_ref().map(|(id, time)| object! { id: id, time: time }),
    };
    rksv::Counts => |it| object! {
        it.{standard, cancellation, training, null, unreadable, duplicate, good_signatures,
            bad_signatures, unchecked_signatures, unsigned}
    };
    rksv::MonthSum => |it| object! { it.{year, month, receipts}, cents: by_name(&RATES, &it.cents) };
    rksv::Outage => |it| object! { it.{first, receipts, cents, from, until, ended} };
    rksv::KeyUse => |it| object! { it.{serial, fingerprint, subject, holder, provider, vouched, receipts}, basis: it.basis.as_str() };

    insika::Summary => |it| object! {
        it.{parts, is_message, cards, first_time, last_time, counts, months, gaps, keys},
        last_receipt: it.last_receipt.as_ref().map(|(id, time)| object! { id: id, time: time }),
    };
    insika::Counts => |it| object! {
        it.{bookings, delivery_notes, training, data, reports, unreadable, duplicate,
            good_signatures, bad_signatures, unchecked_signatures}
    };
    insika::MonthSum => |it| object! {
        it.{year, month, receipts, third_party_cents, delivery_note_cents, training_cents},
        cents: by_name(&CLASSES, &it.cents),
    };
    insika::Gap => |it| object! { it.{position, first, last, transactions, cents} };
    insika::CardUse => |it| object! {
        it.{tim, version, transactions, reports, reports_confirmed, reported_cents,
            before_first_report, after_last_report, deactivated}
    };
    insika::KeyUse => |it| object! { it.{name, fingerprint, subject, issuer, vouched, receipts} };
}
