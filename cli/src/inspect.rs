//! `tillseal inspect`.

use std::io::{self, IsTerminal};
use std::path::Path;

use tillseal_core::report::{Severity, printable};
use tillseal_core::rksv::{self, Receipt, render};

use crate::args::{InspectArgs, Target};
use crate::console::{Console, Failure, Status, about};
use crate::keys;

pub(crate) fn run(args: &InspectArgs, console: &Console) -> Result<Status, Failure> {
    let language = console.style.language;
    let keys = keys::load(&args.keys, &[])?;
    if keys.aes_key().is_none() && (args.keys.keys.is_some() || args.keys.aes_key_file.is_some()) {
        console.warn(language.pick(
            "That file holds no AES key of 32 bytes, so the counter stays encrypted.",
            "Diese Datei enthält keinen AES-Schlüssel mit 32 Bytes; der Umsatzzähler bleibt verschlüsselt.",
        ));
    }
    let mut status = Status::Valid;
    for (index, code) in codes(&args.receipt)?.iter().enumerate() {
        let inspection = match rksv::inspect(code, keys.aes_key(), language) {
            Ok(inspection) => inspection,
            Err(error) => {
                console.warn(&format!("{}: {}", index + 1, error.message(language)));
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
            (None, _) if args.json => {
                console.print(&(render::inspection_json(&inspection, language) + "\n"))?
            }
            (None, _) => {
                let gap = if index > 0 { "\n\n" } else { "" };
                console.print(&format!(
                    "{gap}{}",
                    render::inspection_text(&inspection, console.style)
                ))?;
            }
        }
    }
    Ok(status)
}

/// The argument is a receipt if it reads as one, and otherwise the name of a file.
fn codes(argument: &Path) -> Result<Vec<String>, Failure> {
    match rksv::read_codes(argument.as_os_str().as_encoded_bytes()) {
        // A line feed inside one receipt is a fault to explain, not the start of another.
        Ok(_) if !argument.is_file() => Ok(vec![argument.to_string_lossy().into()]),
        _ => tillseal_host::read_codes(argument).map_err(about(argument)),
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
