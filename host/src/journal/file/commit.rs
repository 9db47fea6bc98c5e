//! An atomic commit within one file. `docs/formats.md` describes the log.
//!
//! The changed pages are first written as a log to the end of the file, behind the database, where
//! SQLite never looks. Once the disk has the log, the commit holds. Then the pages are written to
//! their places, and once the disk has those, the log is wiped. After a crash, a log with a wrong
//! digest belongs to a commit that has touched nothing, and a whole log can be applied any number of
//! times. Wherever the file is moved or linked, the log is with it.

use std::io;

use sha2::{Digest, Sha256};

use super::{Disk, Pages, locks};

const MAGIC: &[u8; 16] = b"tillseal commit\0";
/// The magic, the length of the pages' part, the change counter before and after, and the digest.
const TRAILER: usize = 64;
/// Far more than the largest booking changes.
const LOG_LIMIT: u64 = 64 << 20;
/// The file grows in steps, since a sync costs more when the length has changed. No page is larger.
const STEP: u64 = 64 << 10;

/// The first bytes of the database, and the length of the file.
#[derive(Default, PartialEq)]
pub(super) struct Header {
    bytes: [u8; 32],
    file_length: u64,
}

impl Header {
    pub(super) fn read(disk: &Disk) -> io::Result<Self> {
        let mut header = Self { bytes: [0; 32], file_length: disk.len()? };
        disk.read_at(&mut header.bytes, 0)?;
        Ok(header)
    }

    /// As it will be once `pages` are in their places.
    fn after(&self, pages: &Pages) -> Self {
        let bytes = pages.get(&0).and_then(|page| page.first_chunk()).unwrap_or(&self.bytes);
        Self { bytes: *bytes, ..*self }
    }

    fn is_sqlite(&self) -> bool {
        self.bytes.starts_with(b"SQLite format 3\0")
    }

    pub(super) fn has_wal(&self) -> bool {
        self.is_sqlite() && self.bytes[19] == 2
    }

    pub(super) fn is_cut_short(&self) -> bool {
        self.database_length() > self.file_length
    }

    /// Keeps SQLite from looking for a write-ahead log itself.
    pub(super) fn hide_wal(first_page: &mut [u8]) {
        if let Some(versions @ [2, 2]) = first_page.get_mut(18..20) {
            versions.fill(1);
        }
    }

    fn number(&self, offset: usize) -> u32 {
        u32::from_be_bytes(std::array::from_fn(|index| self.bytes[offset + index]))
    }

    fn change_counter(&self) -> u32 {
        self.number(24)
    }

    fn database_length(&self) -> u64 {
        let page_size = match self.number(16) >> 16 {
            1 => 1 << 16,
            size => u64::from(size),
        };
        page_size * u64::from(self.number(28))
    }
}

/// The log of one commit.
pub(super) struct Log {
    start: u64,
    bytes: Vec<u8>,
    pages: Pages,
}

impl Log {
    /// Writes the log, but does not wait for the disk. After an error there is none.
    pub(super) fn write(disk: &Disk, before: &Header, pages: Pages) -> io::Result<Self> {
        let after = before.after(&pages);
        let bytes = encode(&pages, [before, &after].map(Header::change_counter));
        let length = bytes.len() as u64;
        if length > LOG_LIMIT {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let database = (before.database_length().min(before.file_length))
            .max(after.database_length())
            .max(end_of(&pages));
        let end = end_of_log(before.file_length, database, length);
        // With zeros and not as a hole, so that a full disk shows before anything is committed.
        let room = vec![0; (end - before.file_length) as usize];
        if let Err(error) = disk.write_at(&room, before.file_length) {
            let _ = disk.set_len(before.file_length);
            return Err(error);
        }
        disk.write_at(&bytes, end - length)?;
        Ok(Self { start: end - length, bytes, pages })
    }

    /// The log that a crash has left, if it is whole.
    pub(super) fn read(disk: &Disk, header: &Header) -> io::Result<Option<Self>> {
        let mut trailer = [0; TRAILER];
        disk.read_at(&mut trailer, header.file_length.saturating_sub(TRAILER as u64))?;
        let Some(length) = trailer.strip_prefix(MAGIC).and_then(|rest| rest.first_chunk()) else {
            return Ok(None);
        };
        let length = u64::from_be_bytes(*length).saturating_add(TRAILER as u64);
        if length > LOG_LIMIT.min(header.file_length) {
            return Ok(None);
        }
        let (start, mut bytes) = (header.file_length - length, vec![0; length as usize]);
        disk.read_at(&mut bytes, start)?;
        let Some((pages, counters)) = decode(&bytes, start) else { return Ok(None) };
        // Another program may have changed the database since, and a till's own data can look like a log.
        let belongs = !header.is_sqlite()
            || counters.contains(&header.change_counter()) && header.database_length() <= start;
        Ok(belongs.then_some(Self { start, bytes, pages }))
    }

    pub(super) fn pages(&self) -> &Pages {
        &self.pages
    }

    /// Applies a log that the disk has. It is wiped because it may hold the key of a retired device.
    pub(super) fn apply(&self, disk: &Disk) -> io::Result<()> {
        write_in_place(disk, &self.pages)?;
        disk.write_at(&vec![0; self.bytes.len()], self.start)
    }

    /// Applies a log that was found. After a failed sync, only what is written again reaches the disk.
    /// But a log that the disk has is never written again: the pages in their places may be torn, and
    /// a second power cut would tear the log too.
    pub(super) fn finish(&self, disk: &Disk) -> io::Result<()> {
        disk.sync()?;
        disk.empty_cache();
        let mut stored = vec![0; self.bytes.len()];
        disk.read_at(&mut stored, self.start)?;
        if stored != self.bytes {
            disk.write_at(&self.bytes, self.start)?;
            disk.sync()?;
        }
        self.apply(disk)
    }
}

pub(super) fn write_in_place(disk: &Disk, pages: &Pages) -> io::Result<()> {
    pages.iter().try_for_each(|(offset, page)| disk.write_at(page, *offset))?;
    disk.sync()
}

pub(super) fn end_of(pages: &Pages) -> u64 {
    pages.last_key_value().map_or(0, |(offset, page)| offset + page.len() as u64)
}

/// The length that the file needs for a log behind the database. Windows lets nobody else read
/// bytes that are locked, so the log keeps clear of them.
fn end_of_log(file_length: u64, database: u64, length: u64) -> u64 {
    let behind = |start: u64| match start + length {
        needed if needed <= file_length => file_length,
        needed => needed.next_multiple_of(STEP),
    };
    let (end, locked) = (behind(database), locks::BYTES);
    if end - length < locked.end && locked.start < end { behind(locked.end) } else { end }
}

fn encode(pages: &Pages, counters: [u32; 2]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(pages.values().map(|page| page.len() + 76).sum());
    for (offset, page) in pages {
        bytes.extend(offset.to_be_bytes());
        bytes.extend((page.len() as u32).to_be_bytes());
        bytes.extend_from_slice(page);
    }
    let length = bytes.len() as u64;
    bytes.extend(MAGIC);
    bytes.extend(length.to_be_bytes());
    bytes.extend(counters.map(u32::to_be_bytes).as_flattened());
    bytes.extend(Sha256::digest(&bytes));
    bytes
}

/// The pages, which all lie before `start`, and both counters.
fn decode(bytes: &[u8], start: u64) -> Option<(Pages, [u32; 2])> {
    let (content, digest) = bytes.split_last_chunk::<32>()?;
    if Sha256::digest(content)[..] != digest[..] {
        return None;
    }
    let (rest, after) = content.split_last_chunk()?;
    let (rest, before) = rest.split_last_chunk()?;
    let (mut rest, _) = rest.split_last_chunk::<24>()?;
    let mut pages = Pages::new();
    while let Some((offset, tail)) = rest.split_first_chunk() {
        let (length, tail) = tail.split_first_chunk()?;
        let (page, tail) = tail.split_at_checked(u32::from_be_bytes(*length) as usize)?;
        let offset = u64::from_be_bytes(*offset);
        if offset.checked_add(page.len() as u64)? > start {
            return None;
        }
        pages.insert(offset, page.to_vec());
        rest = tail;
    }
    Some((pages, [*before, *after].map(u32::from_be_bytes)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_log_lies_behind_the_database_and_beside_the_locked_bytes() {
        let gigabyte = 1 << 30;
        for database in (gigabyte - 4 * STEP..gigabyte + 2 * STEP).step_by(4096) {
            for (file_length, length) in [(database, 28_820), (database + STEP, 4172)] {
                let end = end_of_log(file_length, database, length);
                assert!(end >= file_length && end - length >= database);
                assert!(end <= gigabyte || end - length >= locks::BYTES.end);
            }
        }
    }

    #[test]
    fn a_log_that_would_not_be_read_after_a_crash_is_not_written() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let disk = Disk::open(file.path()).unwrap();
        let pages = Pages::from([(0, vec![0; 64 << 20])]);
        let refusal = Log::write(&disk, &Header::default(), pages).err().map(|error| error.kind());
        assert_eq!((refusal, disk.len().unwrap()), (Some(io::ErrorKind::FileTooLarge), 0));
    }

    #[test]
    fn a_log_with_any_byte_changed_is_none() {
        let pages = Pages::from([(0, vec![1; 512]), (1024, vec![2; 512])]);
        let bytes = encode(&pages, [7, 8]);
        assert_eq!(bytes.len(), 2 * (12 + 512) + TRAILER);
        assert_eq!(decode(&bytes, 1536), Some((pages, [7, 8])));
        assert_eq!(decode(&bytes, 1535), None);
        for index in 0..bytes.len() {
            let mut torn = bytes.clone();
            torn[index] ^= 1;
            assert_eq!(decode(&torn, 1536), None);
        }
    }
}
