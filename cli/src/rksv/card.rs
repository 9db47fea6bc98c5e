//! `reset-pin` and `new-card`.

use tillseal_core::iso7816::Pin;
use tillseal_core::report::printable;
use tillseal_host::card;
use tillseal_host::journal::{Journal, Options};

use super::args::{NewCard, Target};
use super::{Outcome, access, parse};
use crate::console::Console;
use crate::outcome::{Failure, about, in_journal};

/// The journal need not exist, since a PIN can be refused during `init`.
pub(super) fn reset_pin(args: &Target, console: &Console) -> Outcome {
    let (path, language) = (&args.journal, console.style.language);
    let count = Journal::reset_refused_pins_at(path, &Options::default());
    console.print(match count.map_err(in_journal(path))? {
        0 => language.pick(
            "No PIN or password of this journal's devices was withheld.\n",
            "Für die Einheiten dieses Journals wurde weder eine PIN noch ein Passwort zurückgehalten.\n",
        ),
        _ => language.pick(
            "The PIN or password will be sent with the next receipt. Make sure that it is right: a few wrong ones block the card or the account.\n",
            "Die PIN oder das Passwort wird mit dem nächsten Beleg gesendet. Stellen Sie sicher, dass die Angabe stimmt: Wenige falsche sperren die Karte oder das Konto.\n",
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
