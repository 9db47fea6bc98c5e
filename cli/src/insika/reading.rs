//! `show`, `list` and `totals`.

use tillseal_core::insika::Sequence;
use tillseal_host::journal::{TimEntry, TimJournal, TimRateSum, TimSelection, TimSum, TimTotals};

use super::args::{List, Show};
use super::journal::{open, open_and_repair};
use super::json;
use super::record::Printer;
use crate::journal_args::{Selected, span};
use crate::prelude::*;

pub(super) fn show(args: &Show, console: &Console) -> Outcome {
    let journal = open_and_repair(&args.journal, None, console)?;
    let sequence = if args.report { Sequence::Reports } else { Sequence::Transactions };
    let record = match &args.request_id {
        Some(id) => journal.with(|it| it.look_up(id))?.ok_or_else(unknown_request)?,
        None => {
            let record = journal.with(|it| it.record(sequence, args.number))?;
            record.ok_or_else(|| usage(says::NO_RECORD.issue()))?
        }
    };
    Printer::new(&journal, console)?.record(&record, false)
}

fn selection(args: &Selected, sequence: Option<Sequence>) -> Result<TimSelection> {
    let number = |flag: &str, text: &Option<String>| {
        let unfit =
            |text: &str| usage(says::NO_NUMBER.issue().show("flag", flag).quote("found", text));
        text.as_ref().map(|text| text.parse().map_err(|_| unfit(text))).transpose()
    };
    let from_number = number("--from-number", &args.from_number)?;
    let until_number = number("--to-number", &args.to_number)?;
    Ok(TimSelection { sequence, from_number, until_number, ..args.days()?.into() })
}

pub(super) fn list(List { listed, reports }: &List, console: &Console) -> Outcome {
    let selection = selection(&listed.selected, reports.then_some(Sequence::Reports))?;
    let journal = open(&listed.selected.journal, None)?;
    let printer = Printer::new(&journal, console)?;
    let heading = console.pick(
        ["No.", "Time", "Kind", "Amount", "Request id"],
        ["Nr.", "Zeit", "Art", "Betrag", "Anfrage-ID"],
    );
    let line = |TimEntry { position, record, request_id }| {
        let mut members = json::record(&record);
        (members["position"], members["request_id"]) = (position.into(), request_id.into());
        members
    };
    let row = |TimEntry { position: _, record, request_id }| {
        let (number, time) = (record.sequence().to_string(), clock(record.time()));
        let amount = json::paid(&record).map(|cents| printer.money(cents)).unwrap_or_default();
        [number, time, printer.title(&record).into(), amount, request_id.unwrap_or_default()]
    };
    let read = |paging: &_| journal.with(|it| it.entries(&selection, paging));
    listed.print(read, heading, row, line, console)
}

pub(super) fn totals(args: &Selected, console: &Console) -> Outcome {
    let (selection, journal) = (selection(args, None)?, open(&args.journal, None)?);
    let (printer, state) = (Printer::new(&journal, console)?, journal.with(TimJournal::state)?);
    let TimTotals {
        transactions,
        reports,
        turnover,
        rates,
        third_party,
        delivery_notes,
        training,
        first_number,
        last_number,
        missing,
    } = journal.with(|it| it.totals(&selection))?;
    let sum =
        |TimSum { count, total_cents }| json!({"count": count, "total_cents": cents(total_cents)});
    let class = |&TimRateSum { class, rate, cents: gross, negative_cents, vat_cents }| {
        json!({
            "class": class.number(), "rate": rate, "turnover_cents": cents(gross),
            "negative_cents": cents(negative_cents), "vat_cents": cents(vat_cents),
        })
    };
    let members = json!({
        "tim": state.tim().to_string(), "from": selection.days.from, "to": selection.days.until,
        "transactions": transactions, "first_transaction": first_number, "last_transaction": last_number,
        "reports": reports, "classes": Value::from_iter(rates.iter().map(class)), "turnover": sum(turnover),
        "third_party": sum(third_party), "delivery_notes": sum(delivery_notes), "training": sum(training),
        "missing": missing,
    });

    let say = |english: &str, german: &str| console.pick(english, german).to_owned();
    let numbers = first_number.zip(last_number).map(|(first, last)| format!("{first} – {last}"));
    let mut rows = vec![
        (say("Transactions", "Buchungen"), transactions.to_string()),
        (say("Their numbers", "Ihre Nummern"), numbers.unwrap_or_default()),
        (say("Reports", "Tagesabschlüsse"), reports.to_string()),
    ];
    rows.extend(rates.iter().map(|sum| {
        let text = printer.with_vat(sum.cents, sum.vat_cents, false, sum.negative_cents);
        (printer.class(sum.class, sum.rate), text)
    }));
    let counted = |sum: TimSum| printer.counted(sum.total_cents, sum.count);
    rows.push((say("Turnover", "Umsatz"), counted(turnover)));
    let sides = printer.side_labels().into_iter().zip([third_party, delivery_notes, training]);
    rows.extend(sides.filter(|(_, sum)| sum.count > 0).map(|(label, sum)| (label, counted(sum))));
    if missing > 0 {
        let label = say("Lost in a gap, and in no sum", "In einer Lücke verloren, in keiner Summe");
        rows.push((label, missing.to_string()));
    }
    let title = format!(
        "{} {}{}",
        say("Totals of TIM", "Summen des TIM"),
        state.tim(),
        span(selection.days)
    );
    console.show(&facts(&title, &rows), members)
}
