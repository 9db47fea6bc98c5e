//! A file of an export. It replaces only a file that it covers: one that holds nothing that it lacks.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use tillseal_core::rksv::KeyContainer;
use zeroize::Zeroizing;

use crate::journal::records_file::{Line, read_line};
use crate::journal::{CopyError, JournalError, Result};
use crate::{Error, Limit, Output};

/// What a file of an export holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::journal) enum Content {
    /// RKSV receipts or INSIKA records, one in each line.
    Receipts,
    Records,
    Keys,
}

pub(in crate::journal) struct ExportFile {
    path: PathBuf,
    content: Content,
    output: Output,
    is_empty: bool,
}

impl ExportFile {
    pub(in crate::journal) fn begin(path: &Path, content: Content) -> Result<Self> {
        let output =
            Output::begin(path, content == Content::Keys).map_err(|error| match error {
                Error::OtherKind => JournalError::Exists(path.into()),
                error => JournalError::File(path.into(), error),
            })?;
        Ok(Self { path: path.into(), content, output, is_empty: true })
    }

    pub(in crate::journal) fn write(&mut self, text: &str) -> Result<()> {
        self.is_empty &= text.is_empty();
        let written = self.output.write_all(text.as_bytes());
        written.map_err(|error| JournalError::File(self.path.clone(), Error::Write(error)))
    }

    /// Puts the files in their places, unless one of them does not cover what is there. A file into
    /// which nothing was written is not made, and covers only an empty one.
    pub(in crate::journal) fn commit<const N: usize>(mut files: [Self; N]) -> Result<()> {
        files.iter_mut().try_for_each(Self::check)?;
        // The receipts come first in the list, and last here, so that they never lack their keys.
        files.into_iter().rev().filter(|file| !file.is_empty).try_for_each(|file| {
            file.output.commit().map_err(|error| JournalError::File(file.path, error))
        })
    }

    fn check(&mut self) -> Result<()> {
        let failure = |error| JournalError::File(self.path.clone(), error);
        let new = self.output.read_back().map_err(Error::Write).map_err(failure)?;
        let has_content = self.path.metadata().is_ok_and(|about| about.len() > 0);
        let Some(new) = new.filter(|_| has_content) else { return Ok(()) };
        let is_covered = File::open(&self.path).and_then(|old| {
            let (new, old) = (BufReader::new(new), BufReader::new(&old));
            match self.content {
                Content::Receipts => has_lines(new, old, [receipts_line; 2]),
                Content::Records => covers_records(new, old),
                Content::Keys => covers_keys(new.into_inner(), old.into_inner()),
            }
        });
        match is_covered.map_err(Error::Read).map_err(failure)? {
            true => Ok(()),
            false => Err(CopyError::NotCovered(self.path.clone()).into()),
        }
    }
}

/// Whether `new` has the lines of `old`, in their order. Of each line only the gist counts, as the
/// first function gives it for `new` and the second for `old`; an empty gist is passed over.
fn has_lines(
    mut new: impl BufRead,
    mut old: impl BufRead,
    [mut gist_of_new, mut gist_of_old]: [impl FnMut(&[u8]) -> Vec<u8>; 2],
) -> io::Result<bool> {
    loop {
        let line = read_line(&mut old)?;
        if line.is_empty() {
            return Ok(true);
        }
        let wanted = gist_of_old(&line);
        while !wanted.is_empty() {
            let line = read_line(&mut new)?;
            if line.is_empty() {
                return Ok(false);
            }
            if gist_of_new(&line) == wanted {
                break;
            }
        }
    }
}

/// The last receipt of a list gains a comma, and a certificate may gain its issuers.
fn receipts_line(line: &[u8]) -> Vec<u8> {
    let line = line.trim_ascii();
    let line = line.strip_suffix(b",").unwrap_or(line);
    if line == b"\"Zertifizierungsstellen\": []" { Vec::new() } else { line.into() }
}

/// The retired devices move on to the newest receipt's line, so they are compared apart.
fn covers_records(mut new: BufReader<&File>, mut old: BufReader<&File>) -> io::Result<bool> {
    let [mut retired, mut retired_before] = [BTreeSet::new(), BTreeSet::new()];
    let gists = [&mut retired, &mut retired_before].map(|retired| {
        move |text: &[u8]| match Line::parse(text) {
            // A line that another program has written may have members that would be lost.
            Some(mut line)
                if line
                    .text()
                    .is_some_and(|own| own.trim_ascii().as_bytes() == text.trim_ascii()) =>
            {
                retired.extend(line.retired.take().into_iter().flatten());
                line.text().unwrap_or_default().into_bytes()
            }
            _ => text.trim_ascii().into(),
        }
    });
    if !has_lines(&mut new, &mut old, gists)? {
        return Ok(false);
    }
    for text in new.split(b'\n') {
        retired.extend(Line::parse(&text?).and_then(|line| line.retired).into_iter().flatten());
    }
    Ok(retired.is_superset(&retired_before))
}

fn covers_keys(new: &File, old: &File) -> io::Result<bool> {
    let read = |file: &File| {
        let mut json = Zeroizing::new(Vec::new());
        file.take(Limit::FILE.most()).read_to_end(&mut json)?;
        io::Result::Ok(KeyContainer::from_json(&json).ok())
    };
    let (Some(new), Some(old)) = (read(new)?, read(old)?) else { return Ok(false) };
    let [new_key, old_key] =
        [&new, &old].map(|keys| keys.aes_key.as_ref().map(|key| key.to_base64()));
    Ok((old_key.is_none() || old_key == new_key)
        && old.entries.iter().all(|entry| new.entries.contains(entry)))
}
