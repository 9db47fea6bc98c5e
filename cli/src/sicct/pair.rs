//! `pair`.

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use data_encoding::HEXUPPER;
use tillseal_core::sicct::PairingSecret;
use tillseal_host::{Error, Output, OutputKind};
use zeroize::Zeroizing;

use super::args::Pair;
use super::{Outcome, access};
use crate::console::Console;
use crate::hex;
use crate::outcome::{Failure, about};

pub(super) fn run(args: &Pair, console: &Console) -> Outcome {
    let language = console.style.language;
    if args.check || args.join {
        let secret = read(&args.file)?;
        let (client, _) = access::connect(&args.terminal)?;
        if args.join {
            client.join_pairing(&secret)?;
        }
        client.check_pairing(&secret)?;
    } else {
        if args.file.symlink_metadata().is_ok() {
            let error = io::Error::new(ErrorKind::AlreadyExists, "the file exists already");
            return Err(about(&args.file)(Error::Write(error)));
        }
        // First, so that the terminal keeps no pairing whose secret could not be stored.
        let mut file = Output::open(&args.file, OutputKind::Secret).map_err(about(&args.file))?;
        let (client, _) = access::connect(&args.terminal)?;
        console.warn(language.pick("Confirm at the terminal.", "Bestätigen Sie am Terminal."));
        let digits = Zeroizing::new(HEXUPPER.encode(client.pair(&args.text)?.reveal()));
        let written = writeln!(file, "{}", *digits).map_err(Error::Write);
        written.and_then(|()| file.commit()).map_err(about(&args.file))?;
    }
    console.print(language.pick("The terminal is paired.\n", "Das Terminal ist gepairt.\n"))
}

fn read(path: &Path) -> Result<PairingSecret, Failure> {
    let digits = tillseal_host::read_secret(path).map_err(about(path))?;
    hex::read(&digits).and_then(|bytes| bytes.try_into().ok()).map(PairingSecret::new).ok_or_else(
        || {
            Failure::usage(
                "The file does not hold a pairing secret of 32 hexadecimal digits.",
                "Die Datei enthält kein Pairing-Geheimnis aus 32 Hexadezimalziffern.",
            )
        },
    )
}
