//! `list` and `totals`.

use serde::Serialize;
use serde_json::value::RawValue;
use tillseal_core::rksv::ReceiptKind;
use tillseal_host::journal::{Journal, ReceiptEntry, Selection, Sum, Totals};

use super::opening::open;
use super::receipt::kind_words;
use crate::journal_args::{Listed, Selected, span, warn_of_unreadable};
use crate::prelude::*;

fn selection(args: &Selected) -> Result<Selection> {
    let (from_number, until_number) = (parse(&args.from_number)?, parse(&args.to_number)?);
    Ok(Selection { from_number, until_number, ..args.days()?.into() })
}

pub(super) fn list(args: &Listed, console: &Console) -> Outcome {
    let (selection, journal) =
        (selection(&args.selected)?, open(&args.selected.journal, None, console)?);
    let heading = console.pick(
        ["No.", "Time", "Kind", "Amount", "Request id", "Record"],
        ["Nr.", "Zeit", "Art", "Betrag", "Anfrage-ID", "Datensatz"],
    );
    let read = |paging: &_| journal.with(|it| it.entries(&selection, paging));
    args.print(read, heading, |entry| row(entry, console), line, console)
}

/// JSON breaks lines only between its tokens.
fn one_line(record: String) -> String {
    record.split(['\n', '\r']).map(str::trim).collect()
}

fn row(entry: ReceiptEntry, console: &Console) -> [String; 6] {
    let language = console.style.language;
    let outage = if entry.outage { console.pick(", not signed", ", nicht signiert") } else { "" };
    let amount = (entry.kind != ReceiptKind::Null).then(|| money(entry.amounts.total(), language));
    [
        entry.receipt_id.to_string(),
        clock(Some(entry.time)),
        kind_words(entry.kind, &entry.purposes, language) + outage,
        amount.unwrap_or_default(),
        entry.request_id.unwrap_or_default(),
        entry.record.map(one_line).unwrap_or_default(),
    ]
}

/// The record stays as the till wrote it, so that no float touches its numbers.
#[derive(Serialize)]
struct Line {
    #[serde(flatten)]
    members: Value,
    record: Option<Box<RawValue>>,
}

fn line(entry: ReceiptEntry) -> Line {
    let ReceiptEntry {
        position,
        receipt_id,
        time,
        kind,
        amounts,
        device,
        outage,
        purposes,
        time_held,
        request_id,
        record,
        jws,
        qr,
    } = entry;
    let members = json!({
        "position": position, "receipt_id": receipt_id.as_str(), "time": time, "kind": kind.as_str(),
        "amounts": by_rate(amounts.0.map(Into::into), amounts.total()), "device": device.as_str(),
        "signed": !outage, "purposes": Value::from_iter(purposes.iter().map(|it| it.as_str())),
        "time_held": time_held, "request_id": request_id, "jws": jws, "qr": qr,
    });
    Line { members, record: record.and_then(|text| RawValue::from_string(one_line(text)).ok()) }
}

fn by_rate(amounts: [i128; 5], total: i128) -> Value {
    let [normal, reduced_1, reduced_2, zero, special] = amounts.map(cents);
    json!({
        "normal_cents": normal, "reduced_1_cents": reduced_1, "reduced_2_cents": reduced_2,
        "zero_cents": zero, "special_cents": special, "total_cents": cents(total),
    })
}

pub(super) fn totals(args: &Selected, console: &Console) -> Outcome {
    let (selection, journal) = (selection(args)?, open(&args.journal, None, console)?);
    let id = journal.with(Journal::status)?.state.register_id().clone();
    let Totals {
        receipts,
        turnover,
        sales,
        cancellations,
        training,
        null_receipts,
        outage_receipts,
        unreadable,
        first_number,
        last_number,
    } = journal.with(|it| it.totals(&selection))?;
    warn_of_unreadable(unreadable, console);
    let sum = |sum: Sum| {
        let mut members = by_rate(sum.cents, sum.total_cents);
        members["count"] = sum.count.into();
        members
    };
    let [first, last] = [first_number, last_number].map(|it| it.map(|it| it.to_string()));
    let members = json!({
        "register_id": id.as_str(), "from": selection.days.from, "to": selection.days.until,
        "receipts": receipts, "first_receipt_id": first, "last_receipt_id": last,
        "turnover": sum(turnover), "sales": sum(sales), "cancellations": sum(cancellations),
        "training": sum(training), "null_receipts": null_receipts,
        "outage_receipts": outage_receipts, "unreadable": unreadable,
    });

    let say = |english, german| console.pick(english, german);
    let numbers = first.zip(last).map(|(first, last)| format!("{first} – {last}"));
    let title = format!(
        "{} \"{id}\"{}",
        say("Totals of register", "Summen der Kasse"),
        span(selection.days)
    );
    let counts = [
        (say("Receipts", "Belege"), receipts.to_string()),
        (say("Their numbers", "Ihre Nummern"), numbers.unwrap_or_default()),
        (say("Null receipts", "Nullbelege"), null_receipts.to_string()),
        (say("Not signed", "Nicht signiert"), outage_receipts.to_string()),
    ];
    let sums = sums_table([sales, cancellations, turnover, training], console);
    console.show(&format!("{}\n{sums}", facts(&title, &counts)), members)
}

fn sums_table(sums: [Sum; 4], console: &Console) -> String {
    let row = |label: &str, cell: &dyn Fn(&Sum) -> String| {
        let [sales, cancellations, turnover, training] = sums.each_ref().map(cell);
        [format!("  {label}"), sales, cancellations, turnover, training]
    };
    let heading = console.pick(
        ["  Gross", "Sales", "Cancellations", "Turnover", "Training"],
        ["  Brutto", "Verkäufe", "Stornos", "Umsatz", "Training"],
    );
    let rates = console.pick(
        ["Normal, 20 %", "Reduced 1, 10 %", "Reduced 2, 13 %", "Zero", "Special"],
        ["Normal, 20 %", "Ermäßigt 1, 10 %", "Ermäßigt 2, 13 %", "Null", "Besonders"],
    );
    let money = |cents| money(cents, console.style.language);
    let mut rows = vec![heading.map(Into::into)];
    rows.extend((0..5).map(|rate| row(rates[rate], &|sum| money(sum.cents[rate]))));
    rows.push(row(console.pick("Total", "Summe"), &|sum| money(sum.total_cents)));
    rows.push(row(console.pick("Receipts", "Belege"), &|sum| sum.count.to_string()));
    table(&rows, &[1, 2, 3, 4])
}
