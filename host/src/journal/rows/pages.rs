//! Finds rows in the pages of a file whose tree is broken, where SQLite no longer reaches them.
//! The layout is that of <https://www.sqlite.org/fileformat2.html>, sections 1.6 and 2.1.

use std::collections::BTreeMap;

use rusqlite::types::ValueRef;

use super::table::{Entry, Table};
use crate::journal::store::Store;

/// SQLite's default, which every journal has.
const PAGE_SIZE: usize = 4096;
/// The first byte of a page that holds a table's rows.
const TABLE_LEAF: u8 = 0x0d;
/// No row is longer, since a till's record has at most 1 MiB.
const ROW_LIMIT: usize = 16 << 20;

/// Where the rows of one table lie: for each position, the page's number and the offset in it.
pub(super) struct Pages {
    table: &'static Table,
    cells: BTreeMap<i64, (u32, usize)>,
}

impl Pages {
    pub(super) fn scan(source: &Store, table: &'static Table) -> Self {
        let mut pages = Self { table, cells: BTreeMap::new() };
        let count = source.len().map_or(0, |bytes| bytes.div_ceil(PAGE_SIZE as u64));
        // The first page holds the schema.
        for number in 2..=u32::try_from(count).unwrap_or(u32::MAX) {
            let Some(page) = read_page(source, number).filter(|page| page[0] == TABLE_LEAF) else {
                continue;
            };
            let cells = u16::from_be_bytes([page[3], page[4]]).into();
            for pointer in page[8..].as_chunks().0.iter().take(cells) {
                let offset = u16::from_be_bytes(*pointer).into();
                if let Some(entry) = pages.entry(source, &page, offset) {
                    pages.cells.entry(entry.position).or_insert((number, offset));
                }
            }
        }
        pages
    }

    /// The first row at or after a position.
    pub(super) fn first_from(&self, source: &Store, position: i64) -> Option<Entry> {
        self.cells.range(position..).find_map(|(wanted, &(page, offset))| {
            let entry = self.entry(source, &read_page(source, page)?, offset)?;
            (entry.position == *wanted).then_some(entry)
        })
    }

    /// None unless the cell is a row of the table. A page does not say whose it is, but no other table
    /// of a journal has a row of this shape.
    fn entry(&self, source: &Store, page: &[u8], offset: usize) -> Option<Entry> {
        let mut cell = page.get(offset..)?;
        let length =
            usize::try_from(varint(&mut cell)?).ok().filter(|bytes| *bytes <= ROW_LIMIT)?;
        let position = i64::try_from(varint(&mut cell)?).ok()?;
        let payload = payload(source, cell, length)?;
        let values = values(&payload)?;
        let (ValueRef::Null, values) = values.split_first()? else { return None };
        let fits = matches!(values.len().checked_sub(self.table.columns.len()), Some(0 | 1));
        let entry = Entry::new(self.table, position, values);
        (fits && (self.table.is_row)(&entry)).then_some(entry)
    }
}

fn read_page(source: &Store, number: u32) -> Option<Vec<u8>> {
    let start = u64::from(number.checked_sub(1)?) * PAGE_SIZE as u64;
    let mut page = vec![0; PAGE_SIZE];
    // A file may be cut off inside a page.
    (source.read_at(start, &mut page).ok()? > 0).then_some(page)
}

/// A long row begins in its cell, and goes on in a chain of overflow pages.
fn payload(source: &Store, cell: &[u8], length: usize) -> Option<Vec<u8>> {
    let (most, least) = (PAGE_SIZE - 35, (PAGE_SIZE - 12) * 32 / 255 - 23);
    if length <= most {
        return Some(cell.get(..length)?.into());
    }
    let fitting = least + (length - least) % (PAGE_SIZE - 4);
    let (local, rest) = cell.split_at_checked(if fitting <= most { fitting } else { least })?;
    let (mut payload, mut next) = (local.to_vec(), *rest.first_chunk()?);
    while payload.len() < length {
        let page = read_page(source, u32::from_be_bytes(next))?;
        let (link, content) = page.split_first_chunk()?;
        payload.extend(content.iter().take(length - payload.len()));
        next = *link;
    }
    Some(payload)
}

/// A row is a header with the type of each value, and then the values.
fn values(payload: &[u8]) -> Option<Vec<ValueRef<'_>>> {
    let header_length = usize::try_from(varint(&mut &payload[..])?).ok()?;
    let (mut types, mut body) = payload.split_at_checked(header_length)?;
    varint(&mut types)?;
    let mut values = Vec::new();
    while !types.is_empty() {
        let code = usize::try_from(varint(&mut types)?).ok()?;
        let length =
            [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0].get(code).map_or_else(|| (code - 12) / 2, |n| *n);
        let bytes = body.split_off(..length)?;
        values.push(match code {
            0 => ValueRef::Null,
            1..=6 => {
                let sign = i64::from(bytes[0].cast_signed() >> 7);
                ValueRef::Integer(bytes.iter().fold(sign, |sum, byte| sum << 8 | i64::from(*byte)))
            }
            8 | 9 => ValueRef::Integer((code == 9).into()),
            // A journal has no floating-point numbers, and the others are reserved.
            7 | 10 | 11 => return None,
            _ if code % 2 == 0 => ValueRef::Blob(bytes),
            _ => ValueRef::Text(bytes),
        });
    }
    Some(values)
}

/// Seven bits from each byte while its highest is set, and eight from a ninth.
fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for _ in 0..8 {
        let byte = *bytes.split_off_first()?;
        value = value << 7 | u64::from(byte & 0x7f);
        if byte < 0x80 {
            return Some(value);
        }
    }
    Some(value << 8 | u64::from(*bytes.split_off_first()?))
}
