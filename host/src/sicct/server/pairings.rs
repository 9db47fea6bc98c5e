//! The file in which a terminal keeps its pairings.

use std::io::{self, ErrorKind};
use std::path::Path;

use data_encoding::HEXUPPER_PERMISSIVE as HEX;
use serde::{Deserialize, Serialize};
use tillseal_core::sicct::{Pairing, PairingSecret};
use zeroize::Zeroizing;

use crate::sicct::SicctError;
use crate::{Error, secret_file};

const FORMAT: &str = "tillseal-sicct-pairings";
const VERSION: u32 = 1;

#[derive(Deserialize, Serialize)]
struct File {
    format: String,
    version: u32,
    pairings: Vec<Entry>,
}

#[derive(Deserialize, Serialize)]
struct Entry {
    secret: String,
    keys: Vec<String>,
}

/// A file that is absent is made, so that a place which cannot be written shows at the start.
pub(super) fn load(path: &Path) -> Result<Vec<Pairing>, SicctError> {
    let unknown = || io::Error::other("it is not a file of pairings in version 1");
    match secret_file::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => store(path, &[]).map(|()| Vec::new()),
        read => read
            .and_then(|bytes| parse(&bytes).ok_or_else(unknown))
            .map_err(|error| SicctError::File(path.into(), Error::Read(error))),
    }
}

pub(crate) fn parse(bytes: &[u8]) -> Option<Vec<Pairing>> {
    let file: File =
        serde_json::from_str(&Zeroizing::new(tillseal_core::decode_text(bytes))).ok()?;
    let decode = |text: &String| HEX.decode(text.as_bytes()).ok();
    let pairing = |entry: &Entry| {
        let secret = PairingSecret::new(decode(&entry.secret)?.try_into().ok()?);
        Some(Pairing::new(secret, entry.keys.iter().map(decode).collect::<Option<_>>()?))
    };
    (file.format == FORMAT && file.version == VERSION)
        .then(|| file.pairings.iter().map(pairing).collect())?
}

pub(super) fn store(path: &Path, pairings: &[Pairing]) -> Result<(), SicctError> {
    let entry = |pairing: &Pairing| Entry {
        secret: HEX.encode(pairing.secret.reveal()),
        keys: pairing.keys.iter().map(|key| HEX.encode(key)).collect(),
    };
    let file = File {
        format: FORMAT.into(),
        version: VERSION,
        pairings: pairings.iter().map(entry).collect(),
    };
    let json = serde_json::to_vec_pretty(&file).map(Zeroizing::new).map_err(io::Error::from);
    json.and_then(|json| secret_file::replace(path, &json))
        .map_err(|error| SicctError::File(path.into(), Error::Write(error)))
}
