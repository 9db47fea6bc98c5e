//! An input as a caller has it: a path, bytes or a stream.

use std::io::{Cursor, Read};

use tillseal_core::Zeroizing;
use tillseal_core::verify::{Audit, Keys};

use crate::Result;

/// A file for an audit, with the name that reports and errors give it.
pub enum Source<'a> {
    /// It is read when it is needed. The path `-` is standard input.
    #[cfg(feature = "host")]
    Path(std::path::PathBuf),
    /// Its name and its content.
    Bytes(String, &'a [u8]),
    /// Its name, and what can be read only once.
    Stream(String, Box<dyn Read + 'a>),
}

/// What a file of keys is said to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyRole {
    /// The ministry's key container.
    Container,
    /// Certificates or bare public keys.
    Certificates,
    /// An AES key.
    AesKey,
    /// A revocation list.
    RevocationList,
    /// Any of these, recognised by its content.
    Any,
}

impl KeyRole {
    /// Adds a file to `keys`, and has reports list it as `name`.
    pub fn add(self, keys: &mut Keys, name: &str, file: &[u8]) -> Result<()> {
        let added = match self {
            Self::Container => keys.add_container(file),
            Self::Certificates => keys.add_certificates(file),
            Self::AesKey => keys.add_aes_key_file(file),
            Self::RevocationList => keys.add_revocation_list(file),
            Self::Any => keys.add(file).map(drop),
        };
        added.map_err(|error| error.problem().in_file(name))?;
        keys.note_file(name, file);
        Ok(())
    }
}

impl<'a> Source<'a> {
    /// What reports and errors call it.
    pub fn name(&self) -> String {
        match self {
            #[cfg(feature = "host")]
            Self::Path(path) => path.to_string_lossy().into(),
            Self::Bytes(name, _) | Self::Stream(name, _) => name.clone(),
        }
    }

    /// All of it, up to the limit for a file that is read whole.
    pub fn read(self) -> Result<Vec<u8>> {
        let name = self.name();
        let read: Result<_> = match self {
            #[cfg(feature = "host")]
            Self::Path(path) => tillseal_host::read(&path).map_err(Into::into),
            Self::Bytes(_, mut bytes) => read_whole(&mut bytes),
            Self::Stream(_, mut stream) => read_whole(&mut stream),
        };
        read.map_err(|problem| problem.in_file(&name))
    }

    /// Adds it to the keys that the user vouches for.
    pub fn add_as_keys(self, keys: &mut Keys, role: KeyRole) -> Result<()> {
        role.add(keys, &self.name(), &Zeroizing::new(self.read()?))
    }

    pub(crate) fn add_to(self, audit: &mut Audit<'a>) -> Result<()> {
        let name = self.name();
        let added: Result<()> = match self {
            #[cfg(feature = "host")]
            Self::Path(path) => tillseal_host::add_file(audit, &path).map_err(Into::into),
            Self::Bytes(_, bytes) => audit.add(&name, Cursor::new(bytes)).map_err(Into::into),
            Self::Stream(_, mut stream) => audit.add_stream(&name, &mut stream).map_err(Into::into),
        };
        added.map_err(|problem| problem.in_file(&name))
    }

    pub(crate) fn add_as_printed(self, audit: &mut Audit<'_>) -> Result<()> {
        let name = self.name();
        let added: Result<()> = match self {
            #[cfg(feature = "host")]
            Self::Path(path) => tillseal_host::add_printed_file(audit, &path).map_err(Into::into),
            other => audit.add_printed(&name, Cursor::new(other.read()?)).map_err(Into::into),
        };
        added.map_err(|problem| problem.in_file(&name))
    }
}

#[cfg(feature = "host")]
fn read_whole(reader: &mut dyn Read) -> Result<Vec<u8>> {
    Ok(tillseal_host::read_from(reader)?)
}

/// Without a host, all that can be read lies in memory already.
#[cfg(not(feature = "host"))]
fn read_whole(reader: &mut dyn Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).map_err(crate::error::misuse)?;
    Ok(bytes)
}
