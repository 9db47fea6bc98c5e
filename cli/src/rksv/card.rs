//! `reset-pin` and `new-card`.

use tillseal_core::iso7816::Pin;
use tillseal_host::card;
use tillseal_host::journal::{Journal, Options};

use super::args::NewCard;
use crate::prelude::*;

/// The journal need not exist, since a PIN can be refused during `init`.
pub(super) fn reset_pin(path: &Path, console: &Console) -> Outcome {
    let count = Journal::reset_refused_pins_at(path, &Options::default()).map_err(in_file(path))?;
    let text = match count {
        0 => console.pick(
            "No PIN or password of this journal's devices was withheld.\n",
            "Für die Einheiten dieses Journals wurde weder eine PIN noch ein Passwort zurückgehalten.\n",
        ),
        _ => console.pick(
            "The PIN or password will be sent with the next receipt. Make sure that it is right: a few wrong ones block the card or the account.\n",
            "Die PIN oder das Passwort wird mit dem nächsten Beleg gesendet. Stellen Sie sicher, dass die Angabe stimmt: Wenige falsche sperren die Karte oder das Konto.\n",
        ),
    };
    console.show(text, json!({"reset": count}))
}

pub(super) fn new_card(args: &NewCard, console: &Console) -> Outcome {
    let pin =
        Pin::new(&secrets::required(args.secret_file.as_deref(), secrets::VARIABLE, "PIN: ")?)?;
    let made = card::create_emulated_card(&args.file, args.kind.parse()?, &pin);
    let (serial, name) =
        (made.map_err(in_file(&args.file))?.serial().to_string(), shown(&args.file));
    let text = console.pick(
        format!("Made a test card with the serial {serial}. Use it with --signer emulated:{name}\n"),
        format!("Testkarte mit der Seriennummer {serial} erstellt. Verwenden Sie sie mit --signer emulated:{name}\n"),
    );
    console
        .show(&text, json!({"serial": serial, "spec": format!("emulated:{}", args.file.display())}))
}
