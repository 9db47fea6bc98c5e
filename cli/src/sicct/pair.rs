//! `pair`.

use std::io::{self, ErrorKind, Write};

use data_encoding::HEXUPPER;
use tillseal_core::sicct::PairingSecret;
use tillseal_host::{Error, Output, OutputKind};
use zeroize::Zeroizing;

use super::args::Pair;
use super::connection;
use crate::prelude::*;

pub(super) fn run(args: &Pair, console: &Console) -> Outcome {
    let language = console.style.language;
    if args.check || args.join {
        let secret = read(&args.file)?;
        let (client, _) = connection::connect(&args.terminal)?;
        if args.join {
            client.join_pairing(&secret)?;
        }
        client.check_pairing(&secret)?;
    } else {
        if args.file.symlink_metadata().is_ok() {
            let error = io::Error::new(ErrorKind::AlreadyExists, "the file exists already");
            return Err(in_file(&args.file)(Error::Write(error)));
        }
        // First, so that the terminal keeps no pairing whose secret could not be stored.
        let mut file = Output::open(&args.file, OutputKind::Secret).map_err(in_file(&args.file))?;
        let (client, _) = connection::connect(&args.terminal)?;
        console.warn(language.pick("Confirm at the terminal.", "Bestätigen Sie am Terminal."));
        let digits = Zeroizing::new(HEXUPPER.encode(client.pair(&args.text)?.reveal()));
        let written = writeln!(file, "{}", *digits).map_err(Error::Write);
        written.and_then(|()| file.commit()).map_err(in_file(&args.file))?;
    }
    let text = language.pick("The terminal is paired.\n", "Das Terminal ist gepairt.\n");
    console.show(text, json!({"paired": true}))
}

fn read(path: &Path) -> Result<PairingSecret> {
    let digits = tillseal_host::read_secret(path).map_err(in_file(path))?;
    let bytes = hex::read(&digits).and_then(|bytes| bytes.try_into().ok());
    bytes.map(PairingSecret::new).ok_or_else(|| usage(says::PAIRING_SECRET.issue()))
}
