//! An input, as `tillseal._sources` has prepared it.

use std::io::{self, Cursor, Read};
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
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

impl Source {
    /// Gives the path to `with_path`, or else a reader to `with_reader`.
    pub(crate) fn open<S, T>(
        &self,
        shared: S,
        with_path: impl FnOnce(S, &std::path::Path) -> Result<T, tillseal_host::Error>,
        with_reader: impl FnOnce(S, &mut dyn Read) -> Result<T, tillseal_host::Error>,
    ) -> Result<T> {
        let outcome = match &self.content {
            Content::Path(path) => with_path(shared, path),
            Content::Bytes(bytes) => with_reader(shared, &mut &bytes[..]),
            Content::Reader(next) => {
                with_reader(shared, &mut Chunks { next, chunk: Cursor::default() })
            }
        };
        outcome.map_err(|error| Raised::in_file(&self.name, error))
    }

    /// Hands all of a file of keys to `take`.
    pub(crate) fn whole<T>(
        &self,
        take: impl FnOnce(&[u8]) -> Result<T, tillseal_core::Error>,
    ) -> Result<T> {
        let bytes = self.open(
            (),
            |(), path| tillseal_host::read(path),
            |(), reader| tillseal_host::read_from(reader),
        )?;
        take(&Zeroizing::new(bytes)).map_err(|error| Raised::in_file(&self.name, error))
    }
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
