//! `reset-pin` and `new-card`.

use tillseal_core::iso7816::Pin;
use tillseal_core::report::printable;
use tillseal_host::journal;
use tillseal_host::{card, signer};

use super::args::{NewCard, Target};
use super::{Outcome, access, parse};
use crate::console::Console;
use crate::outcome::{Failure, about};

/// The journal need not exist, since a PIN can be refused during `init`.
pub(super) fn reset_pin(args: &Target, console: &Console) -> Outcome {
    let folder = journal::pin_folder(&args.journal);
    let language = console.style.language;
    console.print(match signer::reset_refused_pins(&folder).map_err(about(&folder))? {
        0 => language.pick("No PIN was withheld.\n", "Es wurde keine PIN zurückgehalten.\n"),
        _ => language.pick(
            "The PIN will be sent with the next receipt. Make sure that it is right: a few wrong ones block the card.\n",
            "Die PIN wird mit dem nächsten Beleg gesendet. Stellen Sie sicher, dass sie stimmt: Wenige falsche sperren die Karte.\n",
        ),
    })
}

pub(super) fn new_card(args: &NewCard, console: &Console) -> Outcome {
    let language = console.style.language;
    let pin = access::stored_secret(args.secret_file.as_deref(), None)?
        .or_else(|| access::ask(None, language));
    let pin = pin.ok_or_else(|| {
        Failure::usage(
            "The card needs a PIN, from --secret-file or TILLSEAL_SECRET.",
            "Die Karte braucht eine PIN, aus --secret-file oder TILLSEAL_SECRET.",
        )
    })?;
    let pin = Pin::new(&pin).map_err(Failure::Content)?;
    let certificate = card::create_emulated_card(&args.file, parse(&args.kind)?, &pin)
        .map_err(about(&args.file))?;
    let (serial, name) = (certificate.serial(), printable(&args.file.to_string_lossy()));
    console.print(&language.pick(
        format!("Made a test card with the serial {serial}. Use it with --signer emulated:{name}\n"),
        format!("Testkarte mit der Seriennummer {serial} erstellt. Verwenden Sie sie mit --signer emulated:{name}\n"),
    ))
}
