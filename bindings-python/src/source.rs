//! An input, as `tillseal._sources` has prepared it.

use std::io::{self, Cursor, Read};
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use tillseal_core::client::Role;
use tillseal_core::verify::{Audit, Keys};
use tillseal_host::client::Files;
use zeroize::Zeroizing;

use crate::calls::ask;
use crate::error::{Raised, Result};

#[derive(FromPyObject)]
pub(crate) struct Source {
    pub name: String,
    content: Content,
}

#[derive(FromPyObject)]
enum Content {
    Bytes(PyBackedBytes),
    Path(PathBuf),
    /// Gives the next bytes, and none at the end.
    Reader(Py<PyAny>),
}

pub(crate) type AddKeys = fn(&mut Keys, &[u8]) -> Result<(), tillseal_core::Error>;

impl Source {
    /// Adds it to an audit, as evidence.
    pub(crate) fn add_to<'a>(&'a self, audit: &mut Audit<'a>) -> Result<()> {
        match &self.content {
            Content::Path(path) => self.named(tillseal_host::add_file(audit, path)),
            Content::Bytes(bytes) => self.named(audit.add(&self.name, Cursor::new(&bytes[..]))),
            Content::Reader(next) => {
                self.named(audit.add_stream(&self.name, &mut Chunks::of(next)))
            }
        }
    }

    /// Adds it to an audit, as receipts that customers were given.
    pub(crate) fn add_as_printed(&self, audit: &mut Audit<'_>) -> Result<()> {
        match &self.content {
            Content::Path(path) => self.named(tillseal_host::add_printed_file(audit, path)),
            _ => self.named(audit.add_printed(&self.name, Cursor::new(self.read()?))),
        }
    }

    /// Adds it to `keys` by the method `add`, and has reports list it.
    pub(crate) fn add_as_keys(&self, keys: &mut Keys, add: AddKeys) -> Result<()> {
        let file = Zeroizing::new(self.read()?);
        self.named(add(keys, &file))?;
        keys.note_file(&self.name, &file);
        Ok(())
    }

    /// Adds it to the files of a client's audit.
    pub(crate) fn add_to_client(&self, files: &mut Files, role: Role) -> Result<()> {
        match &self.content {
            Content::Path(path) => {
                self.named(files.add(path, role).map_err(|failure| failure.error))
            }
            _ => self.read().map(|bytes| files.add_bytes(&self.name, bytes, role)),
        }
    }

    /// Puts its name before an error.
    pub(crate) fn named<T>(
        &self,
        outcome: Result<T, impl Into<tillseal_host::Error>>,
    ) -> Result<T> {
        outcome.map_err(|error| Raised::in_file(&self.name, error))
    }

    fn read(&self) -> Result<Vec<u8>> {
        self.named(match &self.content {
            Content::Path(path) => tillseal_host::read(path),
            Content::Bytes(bytes) => tillseal_host::read_from(&mut &bytes[..]),
            Content::Reader(next) => tillseal_host::read_from(&mut Chunks::of(next)),
        })
    }
}

struct Chunks<'a> {
    next: &'a Py<PyAny>,
    chunk: Cursor<Vec<u8>>,
}

impl<'a> Chunks<'a> {
    fn of(next: &'a Py<PyAny>) -> Self {
        Self { next, chunk: Cursor::default() }
    }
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
