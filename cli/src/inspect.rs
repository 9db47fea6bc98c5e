//! `tillseal inspect`.

use std::io::{self, IsTerminal};

use tillseal_core::insika::Layout;
use tillseal_core::report::Severity;
use tillseal_core::rksv::{self, Receipt};
use tillseal_core::tree::{self, Field};

use crate::args::{InspectArgs, Target};
use crate::prelude::*;
use crate::{hints, insika, sicct};

pub(crate) fn run(args: &InspectArgs, console: &Console) -> Result<Status> {
    let (bytes, is_argument) = input(&args.receipt)?;
    if let Some(outcome) = messages(&bytes, args.layout, console) {
        return outcome;
    }
    // A line feed inside one receipt is a fault to explain, not the start of another.
    let codes = match is_argument {
        true => vec![args.receipt.to_string_lossy().into()],
        false => rksv::read_codes(&bytes).map_err(in_file(&args.receipt))?,
    };
    receipts(&codes, args, console)
}

/// None unless `bytes` are meant as the messages of a terminal or a TIM.
pub(crate) fn messages(
    bytes: &[u8],
    layout: Option<Layout>,
    console: &Console,
) -> Option<Result<Status>> {
    match layout.is_none().then(|| sicct::inspect::explain(bytes)).flatten() {
        Some(streams) => Some(sicct::inspect::show(streams, console)),
        None => insika::inspect::run(&tillseal_core::decode_text(bytes), layout, console),
    }
}

fn receipts(codes: &[String], args: &InspectArgs, console: &Console) -> Result<Status> {
    let language = console.style.language;
    let keys = args.keys.load(&[])?;
    if keys.aes_key().is_none() && (args.keys.keys.is_some() || args.keys.aes_key_file.is_some()) {
        console.warn(language.pick(
            "That file holds no AES key of 32 bytes, so the counter stays encrypted.",
            "Diese Datei enthält keinen AES-Schlüssel mit 32 Bytes; der Umsatzzähler bleibt verschlüsselt.",
        ));
    }
    let mut status = Status::Valid;
    for (index, code) in codes.iter().enumerate() {
        let inspection = match rksv::inspect(code, keys.aes_key(), language) {
            Ok(inspection) => inspection,
            Err(error) => {
                console.warn(&format!("{}: {}", index + 1, console.explain(&error.into())));
                status = Status::CouldNotRun;
                continue;
            }
        };
        if inspection.receipt.is_none() {
            status = status.max(Status::Invalid);
        }
        match (args.to, &inspection.receipt) {
            (Some(target), Some(receipt)) => console.print(&(convert(receipt, target) + "\n"))?,
            (Some(_), None) => {
                for finding in
                    inspection.findings.iter().filter(|finding| finding.severity == Severity::Error)
                {
                    console.warn(&format!("{}: {}", index + 1, finding.message(language)));
                }
            }
            (None, _) if console.json => console.print(&(inspection.json(language) + "\n"))?,
            (None, _) => {
                let gap = if index > 0 { "\n\n" } else { "" };
                let hint = console.hints.word(hints::VERIFY, language).unwrap_or_default();
                console.print(&format!("{gap}{}{hint}\n", inspection.text(console.style)))?;
            }
        }
    }
    Ok(status)
}

/// The argument is the input itself if it reads as a receipt or as hexadecimal, and otherwise the name
/// of a file.
fn input(argument: &Path) -> Result<(Vec<u8>, bool)> {
    let bytes = argument.as_os_str().as_encoded_bytes();
    let is_hex = || hex::is_meant(&argument.to_string_lossy());
    let is_file = argument.exists() && !argument.is_dir();
    match !is_file && (rksv::read_codes(bytes).is_ok() || is_hex()) {
        true => Ok((bytes.into(), true)),
        false => Ok((tillseal_host::read_unpacked(argument).map_err(in_file(argument))?, false)),
    }
}

fn convert(receipt: &Receipt, target: Target) -> String {
    let text = match target {
        Target::Jws => receipt.to_jws(),
        Target::Qr => receipt.to_qr(),
        Target::Ocr => receipt.to_ocr(),
        Target::Payload => receipt.payload().as_str().into(),
        Target::ReceiptJson => receipt.fields().to_json(),
        Target::LinkHash => receipt.link_hash(),
    };
    if io::stdout().is_terminal() { printable(&text) } else { text }
}

/// One message of a card or a terminal: its fields, and its fault if it has one.
pub(crate) fn show_message(
    title: &str,
    kind: &str,
    fields: &[Field],
    fault: Option<&Problem>,
    console: &Console,
) -> Outcome {
    if console.json {
        let error = fault.map(|fault| console.error(fault));
        return console.show("", json!({"kind": kind, "fields": fields, "error": error}));
    }
    let fault =
        fault.map(|it| format!("{}: {}", console.pick("Fault", "Fehler"), console.explain(it)));
    let body = tree::to_text(fields);
    let lines = body.lines().chain(fault.as_deref()).flat_map(|line| ["  ", line, "\n"]);
    console.print(&format!("{title}\n{}", lines.collect::<String>()))
}
