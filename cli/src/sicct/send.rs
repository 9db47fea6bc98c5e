//! `send` and `show`.

use data_encoding::HEXUPPER;
use tillseal_core::iso7816::{Card, Response};
use tillseal_core::sicct::{Command, Dialog, Layout, Mode, PinFormat, PinTemplate, Unit};
use tillseal_core::tree::{Field, Value};
use tillseal_host::sicct::Slot;
use zeroize::Zeroizing;

use super::args::{Send, Show};
use super::connection;
use crate::prelude::*;

pub(crate) enum Step {
    Apdu(Zeroizing<Vec<u8>>),
    Terminal(Zeroizing<Vec<u8>>),
    Pin(PinTemplate),
}

impl Step {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let apdu = |text| hex::read(text).filter(|bytes| bytes.len() >= 4).map(Zeroizing::new);
        if let Some(rest) = text.strip_prefix("terminal:") {
            return apdu(rest).map(Self::Terminal);
        }
        let Some(rest) = text.strip_prefix("pin:") else { return apdu(text).map(Self::Apdu) };
        let (format, rest) = rest.split_once(':')?;
        let format = match format {
            "ascii" => PinFormat::Ascii,
            "bcd" => PinFormat::Bcd,
            "format2" => PinFormat::Format2,
            _ => return None,
        };
        Some(Self::Pin(PinTemplate::new(format, &apdu(rest)?)))
    }

    pub(crate) fn holds_secret(&self) -> bool {
        match self {
            Self::Apdu(apdu) => holds_pin(apdu) || holds_password(apdu),
            // The terminal's own instructions have other classes, and some the same codes as a card's.
            Self::Terminal(apdu) => holds_password(apdu) || apdu[0] == 0 && holds_pin(apdu),
            Self::Pin(_) => false,
        }
    }
}

/// Judged by the header, since a PIN behind a mistyped length is still a PIN.
fn holds_pin(apdu: &[u8]) -> bool {
    let with_data = Layout::CardCommand.decode(&[&apdu[..4], &[1, 0]].concat());
    let has_data = tillseal_core::iso7816::Command::from_bytes(apdu)
        .map_or(apdu.len() > 5, |command| !command.data().is_empty());
    has_data && with_data.is_ok_and(|fields| fields.iter().any(|field| field.secret))
}

fn holds_password(apdu: &[u8]) -> bool {
    fn is_among(fields: &[Field]) -> bool {
        fields.iter().any(|field| match &field.value {
            Value::Group(members) => is_among(members),
            Value::Text(text) if text.is_empty() => false,
            _ => matches!(&*field.name, "password" | "shared_secret"),
        })
    }
    Layout::Command.decode(apdu).is_ok_and(|fields| is_among(&fields))
}

/// All are read before the first is sent. A faulty one is not repeated, since it may hold a PIN.
fn steps(args: &Send) -> Result<Vec<Step>> {
    let input = Path::new("-");
    let typed = !args.steps.is_empty() && args.steps != ["-"];
    let text = if typed {
        args.steps.join("\n")
    } else {
        tillseal_host::read_text(input).map_err(in_file(input))?
    };
    let text = Zeroizing::new(text);
    let lines = hex::bare_lines(&text).map(str::trim);
    let parse = |(line, number): (_, u64)| {
        Step::parse(line).ok_or_else(|| usage(says::STEP.issue().show("entry", number)))
    };
    let steps: Vec<Step> =
        lines.zip(1..).filter(|(line, _)| !line.is_empty()).map(parse).collect::<Result<_>>()?;
    if typed && let Some(index) = steps.iter().position(Step::holds_secret) {
        return Err(usage(says::SECRET_STEP.issue().show("entry", index + 1)));
    }
    Ok(steps)
}

pub(super) fn send(args: &Send, console: &Console) -> Outcome {
    let steps = steps(args)?;
    let (client, number) = connection::connect(&args.terminal)?;
    let mut slot = number.map(|number| client.slot(number));
    slot.as_mut().map(Slot::begin).transpose()?;
    for step in steps {
        let to_terminal =
            |apdu: &[u8]| client.send(Unit::TERMINAL, apdu).map(|answer| answer.to_bytes());
        let answer = match (step, slot.as_mut().zip(number)) {
            (Step::Apdu(apdu), Some((slot, _))) => slot.transmit(&apdu)?,
            (Step::Apdu(apdu), None) | (Step::Terminal(apdu), _) => to_terminal(&apdu)?,
            (Step::Pin(template), Some((_, number))) => {
                let command = Command::PerformVerification {
                    slot: Unit::slot(number),
                    template,
                    dialog: Dialog::default(),
                };
                to_terminal(&command.to_apdu(Mode::Sicct)?)?
            }
            (Step::Pin(_), None) => {
                return Err(usage(says::NO_SLOT.issue()));
            }
        };
        let Response { data, status, .. } = Response::from_bytes(&answer)?;
        let (data, status) = (HEXUPPER.encode(&data), format!("{:04X}", status.word()));
        let members = json!({"data": data, "status": status});
        console.show(format!("{data} {status}\n").trim_start(), members)?;
    }
    Ok(())
}

pub(super) fn show(args: &Show, console: &Console) -> Outcome {
    let (client, _) = connection::connect(&args.terminal)?;
    let dialog = Dialog::showing(&args.text);
    let dialog = if args.seconds > 0 { dialog.waiting(args.seconds) } else { dialog };
    let answer = client.run(&Command::Output { unit: Unit::DISPLAY, idle: false, dialog })?;
    answer.require_success()?;
    console.show("", json!({"shown": args.text}))
}
