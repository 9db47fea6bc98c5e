//! `new-card` and `fault`.

use std::time::Duration;

use tillseal_core::insika::{Fault, LifeCycle, Personalisation, Refusal, VatClass};
use tillseal_core::iso7816::Status;
use tillseal_host::card::{CardFile, create_emulated_tim};

use super::args::{self, Mishap, NewCard};
use super::signing::transport_pin;
use crate::prelude::*;

pub(super) fn new_card(args: &NewCard, console: &Console) -> Outcome {
    let today = || tillseal_host::local_now().map(|now| now.date()).map_err(in_file(&args.file));
    let mut card = Personalisation::new(args.from.map_or_else(today, Ok)?);
    (card.mode, card.tim.number) = (args.curve, args.number);
    if let Some(taxpayer) = &args.taxpayer {
        card.tim.taxpayer.clone_from(taxpayer);
    }
    if args.activated {
        card.life_cycle = LifeCycle::Activated;
    } else if let Some(pin) =
        secrets::stored("--secret-file", args.secret_file.as_deref(), secrets::VARIABLE)?
    {
        card.pin = Some(transport_pin(&pin)?);
    }
    create_emulated_tim(&args.file, &card).map_err(in_file(&args.file))?;

    let (tim, name) = (&card.tim, shown(&args.file));
    let pin = match (args.activated, card.pin) {
        (true, _) => "",
        (_, Some(_)) => console.pick(
            "It must be activated with the PIN that you gave.\n",
            "Sie muss mit der angegebenen PIN aktiviert werden.\n",
        ),
        (_, None) => console.pick(
            "It must be activated with the test PIN, 123456.\n",
            "Sie muss mit der Test-PIN 123456 aktiviert werden.\n",
        ),
    };
    let text = console.pick(
        format!("Made the test card {tim}. Use it with --card tim:{name}\n{pin}"),
        format!("Testkarte {tim} erstellt. Verwenden Sie sie mit --card tim:{name}\n{pin}"),
    );
    console.show(
        &text,
        json!({"tim": tim.to_string(), "spec": format!("tim:{}", args.file.display())}),
    )
}

pub(super) fn fault(args: &args::Fault, console: &Console) -> Outcome {
    let fault = match &args.mishap {
        Mishap::LoseCommand => Fault::LoseCommand,
        Mishap::LoseAnswer => Fault::LoseAnswer,
        Mishap::LoseAnswerForGood => Fault::LoseAnswerForGood,
        Mishap::Refuse { status } => {
            Fault::Refuse(refusal(status).ok_or_else(|| usage(says::STATUS_WORD.issue()))?)
        }
        Mishap::CorruptMonth { month } => Fault::CorruptMonth(*month),
        Mishap::CorruptConfiguration => Fault::CorruptConfiguration,
        Mishap::FillMonth { month } => Fault::FillMonth(*month, VatClass::Standard),
    };
    CardFile::tim(&args.file, Duration::from_secs(10))
        .inject(fault)
        .map_err(in_file(&args.file))?;
    console.show("", json!({"injected": true}))
}

fn refusal(text: &str) -> Option<Refusal> {
    Refusal::from_status(Status::new(u16::from_be_bytes(hex::read(text)?.try_into().ok()?)))
}
