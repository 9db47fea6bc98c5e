//! A booking's receipts, for the terminal, for programs and for the printer.

use tillseal_core::rksv::register::{Duty, Issued, Purpose};
use tillseal_core::rksv::{Paper, QrCode, ReceiptKind};
use tillseal_host::journal::Booked;
use tillseal_host::{Output, OutputKind};

use super::args::ReceiptOutput;
use crate::outputs::{self, check_unused};
use crate::prelude::*;

type Draw = fn(&[&Issued]) -> Result<Vec<u8>>;

fn codes(all: &[&Issued]) -> Result<Vec<QrCode>> {
    all.iter().map(|issued| Ok(QrCode::of(&issued.receipt)?)).collect()
}

fn paper(issued: &Issued) -> Paper {
    Paper::of(&issued.receipt, &issued.purposes)
}

/// The files are opened before the receipt is made, so that a wrong path makes none.
pub(super) struct Printer<'a> {
    args: &'a ReceiptOutput,
    files: Vec<(&'a Path, Output, Draw)>,
}

impl<'a> Printer<'a> {
    pub(super) fn open(args: &'a ReceiptOutput, inputs: &[&Path]) -> Result<Self> {
        let formats: [(_, _, Draw); 3] = [
            (&args.png, OutputKind::Png, |all| Ok(QrCode::column_to_png(&codes(all)?))),
            (&args.svg, OutputKind::Svg, |all| Ok(QrCode::column_to_svg(&codes(all)?).into())),
            (&args.escpos, OutputKind::EscPos, |all| {
                all.iter().try_fold(Vec::new(), |before, it| {
                    Ok([before, paper(it).to_escpos()?].concat())
                })
            }),
        ];
        let (mut files, mut in_use) = (Vec::new(), inputs.to_vec());
        for (path, kind, draw) in formats {
            let Some(path) = path.as_deref() else { continue };
            check_unused(path, &in_use)?;
            in_use.push(path);
            files.push((path, Output::open(path, kind).map_err(in_file(path))?, draw));
        }
        Ok(Self { args, files })
    }

    /// `more` goes before the text, or into the JSON.
    pub(super) fn print(
        self,
        booked: &Booked,
        more: Option<(String, Value)>,
        console: &Console,
    ) -> Outcome {
        let language = console.style.language;
        let (heading, members) = more.unwrap_or((String::new(), json!({})));
        for failure in &booked.failures {
            let (text, problem) = (failure.message(language), failure.error.problem());
            console.warn(&console.hints.add(&text, &problem, language));
        }
        // A heading says what comes next.
        if !console.json && heading.is_empty() {
            let due = booked.due.iter().filter(|duty| **duty != Duty::CollectiveReceipt);
            due.for_each(|duty| console.warn(&duty.message(language)));
        }
        let all: Vec<_> = booked.preceding.iter().chain([&booked.requested]).collect();
        let texts: Result<Vec<_>> = all.iter().map(|it| text(it, self.args, language)).collect();
        let members = booking_json(booked, members, console);
        let printed =
            texts.and_then(|texts| console.deliver(&(heading + &texts.join("\n")), members));
        let mut files = self.files.into_iter();
        let drawn =
            files.try_for_each(|(path, file, draw)| outputs::write((path, file), draw(&all)?));
        let number = booked.requested.receipt.fields().receipt_id.as_str();
        printed.and(drawn).map_err(|cause| not_shown(number, "rksv show", cause))
    }
}

fn booking_json(booked: &Booked, members: Value, console: &Console) -> Value {
    let Booked { requested, preceding, failures, due, repeated, .. } = booked;
    let failures = failures.iter().map(|failure| {
        let mut members = console.error(&failure.error.problem());
        members["device"] = failure.device.as_str().into();
        members["fault"] = failure.error.is_fault().into();
        members
    });
    let mut members = with_receipt(members, requested);
    members["preceding"] = preceding.iter().map(|it| with_receipt(json!({}), it)).collect();
    members["failures"] = failures.collect();
    members["due"] = due_json(due, console.style.language);
    members["repeated"] = (*repeated).into();
    members
}

pub(super) fn due_json(due: &[Duty], language: Language) -> Value {
    let described = due.iter().map(|duty| {
        let mut members = match duty {
            Duty::MonthlyReceipt { year, month } => json!({"year": year, "month": month}),
            Duty::YearlyReceipt { year } => json!({"year": year}),
            Duty::CheckYearlyReceipt { year, .. } => json!({"year": year}),
            Duty::ReportOutage { from, until, .. } => json!({"from": from, "until": until}),
            _ => json!({}),
        };
        (members["code"], members["message"]) = (duty.code().into(), duty.message(language).into());
        (members["name"], members["deadline"]) = (duty.name().into(), json!(duty.deadline()));
        for (name, value) in [("device", duty.device()), ("receipt_id", duty.receipt_id())] {
            value.iter().for_each(|value| members[name] = (*value).into());
        }
        members
    });
    described.collect()
}

fn with_receipt(mut members: Value, Issued { receipt, purposes, time_held, .. }: &Issued) -> Value {
    let fields = receipt.fields();
    members["receipt_id"] = fields.receipt_id.as_str().into();
    members["register_id"] = fields.register_id.as_str().into();
    members["time"] = fields.time.to_string().into();
    members["kind"] = fields.kind().as_str().into();
    members["purposes"] = purposes.iter().map(|purpose| purpose.as_str()).collect();
    members["signed"] = receipt.signature().is_some().into();
    members["time_held"] = (*time_held).into();
    members["print"] = receipt.print_words().into();
    members["paper"] =
        serde_json::from_str(&Paper::of(receipt, purposes).to_json()).unwrap_or_default();
    members["qr"] = receipt.to_qr().into();
    members["ocr"] = receipt.to_ocr().into();
    members["jws"] = receipt.to_jws().into();
    members["link_hash"] = receipt.link_hash().into();
    members
}

fn text(
    Issued { receipt, purposes, time_held, .. }: &Issued,
    args: &ReceiptOutput,
    language: Language,
) -> Result<String> {
    let code = args.qr.then(|| QrCode::of(receipt)).transpose()?;
    let (code, paper) =
        (code.map(|it| it.to_terminal()).unwrap_or_default(), Paper::of(receipt, purposes));
    if args.paper {
        return Ok(paper.to_text() + &code);
    }
    let stated =
        paper.lines.iter().filter(|(label, value)| value != "0,00" || label.starts_with("Summe"));
    let stated = stated.map(|(label, value)| format!("{label} {value}"));
    let plain: Vec<String> = paper.captions.iter().map(|it| it.to_string()).chain(stated).collect();
    let say = |english, german| language.pick(english, german);
    let fields = receipt.fields();
    let what = match fields.kind() {
        ReceiptKind::Null => kind_words(ReceiptKind::Null, purposes, language),
        _ => money(fields.amounts.total(), language),
    };
    let held = if *time_held {
        say(" (held at the time of the receipt before)", " (Zeit des vorigen Belegs beibehalten)")
    } else {
        ""
    };
    let title = format!("{} {}: {what}", say("Receipt no.", "Beleg Nr."), fields.receipt_id);
    let lines = [
        (say("Time", "Zeit"), clock(Some(fields.time)) + held),
        (say("Plain text", "Klartext"), plain.join("; ")),
        (say("Must print", "Aufdruck"), receipt.print_words().join(", ")),
        (say("QR text", "QR-Text"), receipt.to_qr()),
        (say("OCR text", "OCR-Text"), receipt.to_ocr()),
        (say("Link hash", "Link-Hashwert"), receipt.link_hash()),
    ];
    Ok(facts(&title, &lines) + &code)
}

/// A null receipt is named by the duties that it meets.
pub(super) fn kind_words(kind: ReceiptKind, purposes: &[Purpose], language: Language) -> String {
    let say = |english, german| language.pick(english, german);
    let names = purposes.iter().map(|purpose| match purpose {
        Purpose::Start => say("start receipt", "Startbeleg"),
        Purpose::Collective => say("end of the outage", "Sammelbeleg"),
        Purpose::Monthly => say("monthly receipt", "Monatsbeleg"),
        Purpose::Yearly => say("yearly receipt", "Jahresbeleg"),
        Purpose::Closing => say("closing receipt", "Schlussbeleg"),
    });
    match kind {
        ReceiptKind::Standard => say("sale", "Verkauf").into(),
        ReceiptKind::Cancellation => say("cancellation", "Storno").into(),
        ReceiptKind::Training => say("training", "Training").into(),
        ReceiptKind::Null if purposes.is_empty() => say("null receipt", "Nullbeleg").into(),
        ReceiptKind::Null => names.collect::<Vec<_>>().join(", "),
    }
}
