//! Inputs, as `tillseal._sources` prepares them.

use std::io::{self, Cursor, Read};

use tillseal_bridge::{KeyRole, Source};
use tillseal_core::verify::Keys;

use crate::prelude::*;

#[derive(FromPyObject)]
pub(crate) enum Prepared {
    Bytes {
        name: String,
        content: PyBackedBytes,
    },
    Path {
        content: PathBuf,
    },
    /// Its content gives the next bytes, and none at the end.
    Stream {
        name: String,
        content: Py<PyAny>,
    },
}

impl Prepared {
    /// The files in the argument `name`, which is one file or several.
    pub(crate) fn take(options: &Keywords<'_>, name: &str) -> PyResult<Vec<Self>> {
        let Some(given) = options.take::<Object<'_>>(name)? else { return Ok(Vec::new()) };
        find(given.py(), &["_sources", "prepare_all"])?.call1((given, name))?.extract()
    }

    pub(crate) fn source(&self) -> Source<'_> {
        match self {
            Self::Bytes { name, content } => Source::Bytes(name.clone(), content),
            Self::Path { content } => Source::Path(content.clone()),
            Self::Stream { name, content: next } => {
                Source::Stream(name.clone(), Box::new(Chunks { next, chunk: Cursor::default() }))
            }
        }
    }
}

/// The keys in the arguments that `verify` has for them.
pub(crate) fn keys(py: Python<'_>, options: &Keywords<'_>) -> Result<Keys> {
    let roles = [
        ("keys", KeyRole::Container),
        ("certificates", KeyRole::Certificates),
        ("aes_key", KeyRole::AesKey),
        ("revocation_lists", KeyRole::RevocationList),
    ];
    let mut keys = Keys::new();
    for (name, role) in roles {
        for file in Prepared::take(options, name)? {
            work(py, || Ok(file.source().add_as_keys(&mut keys, role)?))?;
        }
    }
    Ok(keys)
}

struct Chunks<'a> {
    next: &'a Py<PyAny>,
    chunk: Cursor<Vec<u8>>,
}

impl Read for Chunks<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            // The file object's own exception ends the work, lest it pass for a damaged archive.
            let chunk = ask(|py| self.next.bind(py).call0()?.extract());
            self.chunk = Cursor::new(chunk.ok_or(io::ErrorKind::BrokenPipe)?);
        }
        self.chunk.read(buffer)
    }
}
