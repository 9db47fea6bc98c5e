//! The bytes of a file or of an archive's member, out of any gzip round them, as often as needed.

use std::cell::{Cell, RefCell};
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex};

use sha2::{Digest, Sha256};
use zip::ZipArchive;

use super::gzip::{Gzip, is_gzip};
use super::limits::{self, Limit};
use super::lock;
use crate::Error;
use crate::verify::messages as says;

/// Enough to tell any kind of file that has a signature.
pub(super) const HEAD_SIZE: usize = 16;
pub(super) const CHUNK_SIZE: usize = 1 << 16;
/// Enough for each round of an audit to split the bytes of the next.
const LARGE_CHUNK_SIZE: u64 = 1 << 20;
/// Below this size any expansion is harmless.
const EXPANSION_FREE: u64 = 64 << 20;

/// What one of the user's files has cost, with all that was unpacked from it.
#[derive(Clone, Default)]
pub(super) struct Meter(Arc<Mutex<Reading>>);

#[derive(Default)]
struct Reading {
    size: u64,
    unpacked: u64,
    /// A fault of the disk or a limit, which the decoders pass on as if it were damage.
    failure: Option<Error>,
}

impl Meter {
    pub(super) fn add_size(&self, bytes: u64) {
        lock(&self.0).size += bytes;
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        lock(&self.0).failure.clone().map_or(Ok(()), Err)
    }

    fn add_unpacked(&self, bytes: u64) -> io::Result<()> {
        let reading = &mut *lock(&self.0);
        reading.unpacked += bytes;
        if reading.unpacked > EXPANSION_FREE
            && let Err(error) = limits::EXPANSION.check(reading.unpacked / reading.size.max(1))
        {
            reading.failure = Some(error);
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        Ok(())
    }

    /// Reads from the caller's own file, whose errors are no damage.
    pub(super) fn read(&self, file: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match file.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    lock(&self.0).failure = Some(unreadable(&error));
                    return Err(error);
                }
                read => return read,
            }
        }
    }
}

pub(super) fn damaged(reason: &str) -> Error {
    says::ARCHIVE.issue().and(says::NOT_UNPACKED).show("reason", says::plain(reason)).into()
}

fn unreadable(error: &io::Error) -> Error {
    says::READ.issue().show("reason", says::plain(&error.to_string())).into()
}

trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// A file that the members of an archive share.
#[derive(Clone)]
pub(super) struct File<'a> {
    /// With the number of bytes read from it so far.
    shared: Arc<Mutex<(Box<dyn Seekable + 'a>, u64)>>,
    pub meter: Meter,
    /// Zero where it is not known.
    size: u64,
}

impl<'a> File<'a> {
    pub(super) fn new(file: impl Read + Seek + Send + 'a, meter: Meter) -> Self {
        Self { shared: Arc::new(Mutex::new((Box::new(file), 0))), meter, size: 0 }
    }

    /// One of the user's files, and its size.
    pub(super) fn measured(mut file: impl Read + Seek + Send + 'a) -> Result<(Self, u64), Error> {
        let size = file.seek(SeekFrom::End(0)).map_err(|error| unreadable(&error))?;
        let meter = Meter::default();
        meter.add_size(size);
        Ok((Self { size, ..Self::new(file, meter) }, size))
    }

    /// For the many small reads of a zip file's directory.
    pub(super) fn buffered(&self) -> Self {
        Self::new(BufReader::with_capacity(CHUNK_SIZE, self.clone()), self.meter.clone())
    }

    pub(super) fn bytes_read(&self) -> u64 {
        lock(&self.shared).1
    }

    /// A caller's file may close itself here, until it is read again.
    pub(super) fn put_aside(&self) -> Result<(), Error> {
        lock(&self.shared).0.rewind().map_err(|error| unreadable(&error))
    }
}

impl Read for File<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (file, count) = &mut *lock(&self.shared);
        self.meter.read(file, buffer).inspect(|length| *count += *length as u64)
    }
}

impl Seek for File<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        lock(&self.shared).0.seek(to)
    }
}

/// Where some bytes can be read again.
pub(super) struct Location<'a> {
    pub file: File<'a>,
    member: Option<(ZipArchive<File<'a>>, usize)>,
    /// How many archives are round them.
    pub layers: usize,
    /// How much of what they unpack to the meter knows already.
    metered: Cell<u64>,
}

impl<'a> Location<'a> {
    pub(super) fn whole(file: File<'a>, layers: usize) -> Self {
        Self { file, member: None, layers, metered: Cell::new(0) }
    }

    pub(super) fn member(&self, archive: &ZipArchive<File<'a>>, index: usize) -> Self {
        let member = Some((archive.clone(), index));
        Self { member, ..Self::whole(self.file.clone(), self.layers + 1) }
    }

    /// How many bytes to expect, as far as that is known without reading them.
    pub(super) fn expected_size(&self) -> u64 {
        if self.is_member() { 0 } else { self.file.size }
    }

    pub(super) fn is_member(&self) -> bool {
        self.member.is_some()
    }

    /// Reads from the beginning. Fails with `input.archive` for a member that cannot be opened.
    pub(super) fn read<T>(
        &mut self,
        read: impl FnOnce(&mut Content<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let meter = self.file.meter.clone();
        let unpacking = Unpacking { meter: &meter, metered: &self.metered, count: Cell::new(0) };
        let outcome = match &mut self.member {
            Some((archive, index)) => match archive.by_index(*index) {
                Ok(member) => unpacking.read(unpacking.counted(member), self.layers, read),
                Err(error) => Err(damaged(&error.to_string())),
            },
            None => self
                .file
                .put_aside()
                .and_then(|()| unpacking.read(&mut self.file, self.layers, read)),
        };
        meter.check().and(self.file.put_aside()).and(outcome)
    }

    /// As [`Self::read`], for what a decoder makes of these bytes.
    pub(super) fn read_unpacked<T>(
        &self,
        decoder: impl Read,
        read: impl FnOnce(&mut Content<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let meter = &self.file.meter;
        let unpacking = Unpacking { meter, metered: &self.metered, count: Cell::new(0) };
        let outcome = unpacking.read(unpacking.counted(decoder), self.layers + 1, read);
        meter.check().and(self.file.put_aside()).and(outcome)
    }

    /// The digest, unless the bytes cannot all be read.
    pub(super) fn digest(&mut self) -> Result<Option<[u8; 32]>, Error> {
        let digest = self.read(|content| Ok(content.digest()));
        self.file.meter.check().map(|()| digest.ok().flatten())
    }
}

/// As [`Location::read`], for bytes that come only once.
pub(super) fn read_stream<T>(
    stream: &mut dyn Read,
    meter: &Meter,
    read: impl FnOnce(&mut Content<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let stream = ReadWith(|buffer: &mut [u8]| {
        meter.read(stream, buffer).inspect(|length| meter.add_size(*length as u64))
    });
    let unpacking = Unpacking { meter, metered: &Cell::new(0), count: Cell::new(0) };
    let outcome = unpacking.read(stream, 0, read);
    meter.check().and(outcome)
}

pub(super) struct ReadWith<F>(pub F);

impl<F: FnMut(&mut [u8]) -> io::Result<usize>> Read for ReadWith<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (self.0)(buffer)
    }
}

/// One pass over some bytes.
struct Unpacking<'u> {
    meter: &'u Meter,
    metered: &'u Cell<u64>,
    count: Cell<u64>,
}

impl Unpacking<'_> {
    fn counted(&self, mut decoder: impl Read) -> impl Read {
        ReadWith(move |buffer: &mut [u8]| {
            let length = decoder.read(buffer)?;
            self.count.set(self.count.get() + length as u64);
            let new = self.count.get().saturating_sub(self.metered.get());
            self.metered.set(self.metered.get() + new);
            self.meter.add_unpacked(new).map(|()| length)
        })
    }

    fn read<T>(
        &self,
        raw: impl Read,
        mut layers: usize,
        read: impl FnOnce(&mut Content<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let hasher = &RefCell::new(Some(Sha256::new()));
        let raw = RefCell::new(Hashed { raw, hasher });
        let mut reader: Box<dyn Read + '_> =
            Box::new(ReadWith(|buffer: &mut [u8]| raw.borrow_mut().read(buffer)));
        let (outer, mut head, mut damage) = (layers, Vec::new(), None);
        loop {
            limits::LAYERS.check(layers as u64)?;
            if let Err(error) = reader.by_ref().take(HEAD_SIZE as u64).read_to_end(&mut head) {
                damage = Some(error.to_string());
            }
            if !is_gzip(&head) || damage.is_some() {
                break;
            }
            let packed = Cursor::new(core::mem::take(&mut head)).chain(reader);
            (reader, layers) = (Box::new(self.counted(Gzip::new(packed))), layers + 1);
        }
        let digest = &|| raw.borrow_mut().finish();
        let (is_gzipped, meter) = (layers > outer, self.meter);
        read(&mut Content {
            head,
            layers,
            is_gzipped,
            damage,
            is_garbled: false,
            begun: false,
            chunk_size: CHUNK_SIZE,
            reader,
            hasher,
            digest,
            meter,
        })
    }
}

struct Hashed<'h, R> {
    raw: R,
    /// None after an error, and while it is lent.
    hasher: &'h RefCell<Option<Sha256>>,
}

impl<R: Read> Hashed<'_, R> {
    fn finish(&mut self) -> Option<[u8; 32]> {
        io::copy(&mut BufReader::with_capacity(CHUNK_SIZE, &mut *self), &mut io::sink()).ok()?;
        Some(self.hasher.take()?.finalize().into())
    }
}

impl<R: Read> Read for Hashed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.raw.read(buffer).inspect_err(|_| _ = self.hasher.take())?;
        self.hasher.borrow_mut().iter_mut().for_each(|hasher| hasher.update(&buffer[..length]));
        Ok(length)
    }
}

/// What lies inside any gzip.
pub(super) struct Content<'c> {
    /// Its first [`HEAD_SIZE`] bytes, or as many as it has.
    pub head: Vec<u8>,
    pub layers: usize,
    pub is_gzipped: bool,
    /// Why an archive round it has ended it early.
    pub damage: Option<String>,
    /// The damage is more than a missing end, so the bytes before it may be false too.
    is_garbled: bool,
    begun: bool,
    chunk_size: usize,
    reader: Box<dyn Read + 'c>,
    hasher: &'c RefCell<Option<Sha256>>,
    digest: &'c dyn Fn() -> Option<[u8; 32]>,
    meter: &'c Meter,
}

impl Content<'_> {
    /// Hands the next chunks to `take`, for as long as it asks for more.
    pub(super) fn for_chunks_while(
        &mut self,
        mut take: impl FnMut(&[u8]) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let mut wanted = core::mem::replace(&mut self.begun, true) || take(&self.head)?;
        let mut buffer = vec![0; self.chunk_size];
        while wanted && self.damage.is_none() {
            match self.reader.read(&mut buffer) {
                Ok(0) => break,
                Ok(length) => wanted = take(&buffer[..length])?,
                Err(error) => {
                    self.is_garbled = error.kind() != io::ErrorKind::UnexpectedEof;
                    self.damage = Some(error.to_string());
                }
            }
        }
        self.meter.check()
    }

    pub(super) fn for_each_chunk(
        &mut self,
        mut take: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.for_chunks_while(|chunk| take(chunk).map(|()| true))
    }

    /// The same in chunks that suit so many bytes. Where `take` gets the file's hasher, it must give
    /// it the chunk.
    pub(super) fn for_each_large_chunk(
        &mut self,
        expected: u64,
        mut take: impl FnMut(&[u8], Option<&mut Sha256>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if !core::mem::replace(&mut self.begun, true) {
            take(&self.head, None)?;
        }
        let mut hasher = self.hasher.borrow_mut().take_if(|_| !self.is_gzipped);
        self.chunk_size = expected.clamp(CHUNK_SIZE as u64, LARGE_CHUNK_SIZE) as usize;
        self.for_each_chunk(|chunk| take(chunk, hasher.as_mut()))?;
        if hasher.is_some() && self.damage.is_none() {
            self.hasher.replace(hasher);
        }
        Ok(())
    }

    pub(super) fn check_whole(&self) -> Result<(), Error> {
        self.damage.as_deref().map_or(Ok(()), |reason| Err(damaged(reason)))
    }

    pub(super) fn read_whole(&mut self, limit: Limit) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.for_each_chunk(|chunk| {
            limit.check((bytes.len() + chunk.len()) as u64)?;
            bytes.extend_from_slice(chunk);
            Ok(())
        })?;
        self.check_whole().map(|()| bytes)
    }

    /// Reads to the end, and gives the digest of the bytes as they are stored, gzip and all.
    pub(super) fn digest(&mut self) -> Option<[u8; 32]> {
        (self.digest)()
    }

    /// Fails if what was read may differ from what was packed, which no register is to blame for.
    pub(super) fn check_true(&self) -> Result<(), Error> {
        if self.is_garbled { self.check_whole() } else { Ok(()) }
    }
}
