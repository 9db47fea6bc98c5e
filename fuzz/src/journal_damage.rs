//! Ways to damage a journal's file. Those with a digest or a checksum get one that fits, since the
//! fuzzer would never find it.

use std::path::Path;

use rusqlite::Connection;
use rusqlite::types::Value;
use tillseal_testkit::sha256;

use crate::seeds::{self, headed, split};

const PAGE: usize = 4096;

/// Each four bytes say where to write which byte, and how often. The place is counted among the bytes
/// that are not zero, since most of a page is empty.
pub(crate) fn overwrite(file: &mut Vec<u8>, input: &[u8]) {
    let used: Vec<usize> = (0..file.len()).filter(|at| file[*at] != 0).collect();
    for &[high, low, byte, count] in input.as_chunks().0.iter().take(16) {
        let place = usize::from(u16::from_be_bytes([high, low]));
        let Some(at) = place.checked_rem(used.len()).map(|place| used[place]) else { return };
        match count {
            u8::MAX => file.truncate(at),
            _ => {
                file.iter_mut().skip(at).take(usize::from(count % 8) + 1).for_each(|it| *it = byte)
            }
        }
    }
}

/// Appends the log of a commit, whose pages' part is `pages`.
pub(crate) fn append_log(file: &mut Vec<u8>, pages: &[u8]) {
    let (length, counter) = ((pages.len() as u64).to_be_bytes(), &file[24..28]);
    let log = [pages, b"tillseal commit\0", &length, counter, counter].concat();
    file.extend(log.iter().chain(&sha256(&log)));
}

/// SQLite's write-ahead log. Each ten bytes give a frame its page's number, the count of pages after
/// its commit, the page of `file` that it holds, and a change to that.
pub(crate) fn write_ahead_log(file: &[u8], input: &[u8]) -> Vec<u8> {
    let mut sums = [0_u32; 2];
    let mut summed = |bytes: &[u8]| {
        for [one, other] in bytes.as_chunks().0.as_chunks().0 {
            sums[0] = sums[0].wrapping_add(u32::from_be_bytes(*one)).wrapping_add(sums[1]);
            sums[1] = sums[1].wrapping_add(u32::from_be_bytes(*other)).wrapping_add(sums[0]);
        }
        sums.map(u32::to_be_bytes).concat()
    };
    let mut log = [0x377f_0683, 3_007_000, PAGE as u32, 0, 1, 2].map(u32::to_be_bytes).concat();
    log.extend(summed(&log));
    for &[a, b, c, d, count, source, ref change @ ..] in input.as_chunks::<10>().0.iter().take(4) {
        let mut page = file.chunks(PAGE).cycle().nth(source.into()).expect("a page").to_vec();
        overwrite(&mut page, change);
        page.resize(PAGE, 0);
        let head = [a, b, c, d, 0, 0, 0, count];
        summed(&head);
        log.extend([&head[..], &log[16..24], &summed(&page), &page].concat());
    }
    log
}

/// Each message names a table, a column and a row in its first line, and then has the new value.
pub(crate) fn set_cells(path: &Path, input: &[u8]) {
    let connection = Connection::open(path).expect("a sample");
    let triggers = rusqlite::config::DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER;
    connection.set_db_config(triggers, false).expect("SQLite has the setting");
    connection.execute_batch("PRAGMA synchronous = OFF; BEGIN").expect("a sample");
    for (head, bytes) in split(input).take(4).map(headed) {
        let is_name = |name: &str| name.bytes().all(|it| it.is_ascii_lowercase() || it == b'_');
        let [table, column, row] = Vec::from_iter(head.split(' '))[..] else { continue };
        if !is_name(table) || !is_name(column) {
            continue;
        }
        let text = String::from_utf8_lossy(bytes).into_owned();
        let update = format!("UPDATE [{table}] SET [{column}] = ? WHERE rowid = ?");
        // A strict table takes only the value that has the column's type.
        let values = [Value::Text(text), Value::Blob(bytes.into())];
        let mut values = bytes.is_empty().then_some(Value::Null).into_iter().chain(values);
        if values.any(|value| connection.execute(&update, (value, row)).is_ok()) {
            let unchecked = format!("UPDATE [{table}] SET checksum = NULL WHERE rowid = ?");
            let _ = connection.execute(&unchecked, [row]);
        }
    }
    vouch_for_home(&connection);
    connection.execute_batch("COMMIT").expect("it is a temporary file");
}

/// The row `home` names the journal's earlier path, at which a journal looks. That is emptied, so
/// that no input leads out of the temporary folder.
fn vouch_for_home(connection: &Connection) -> Option<()> {
    let text = |query| connection.query_one(query, [], |row| row.get::<_, String>(0)).ok();
    let state = text("SELECT state FROM register")
        .or_else(|| text("SELECT state || ifnull(request_id, '') FROM tim"))?;
    let mut home: serde_json::Map<_, _> =
        serde_json::from_str(&text("SELECT content FROM home")?).ok()?;
    match home.get_mut("place") {
        Some(serde_json::Value::Object(place)) => drop(place.insert("path".into(), "".into())),
        _ => drop(home.insert("place".into(), serde_json::Value::Null)),
    }
    let content = serde_json::to_string(&home).ok()?;
    let digest = sha256(format!("{content}{state}"));
    connection.execute("UPDATE home SET content = ?, digest = ?", (content, digest)).ok().map(drop)
}

/// Inputs for [`set_cells`] that together hold each table's last row.
pub(crate) fn cells(path: &Path) -> Vec<Vec<u8>> {
    let connection = Connection::open(path).expect("a sample");
    let query = "SELECT t.name, c.name FROM sqlite_schema t, pragma_table_info(t.name) c";
    let mut query = connection.prepare(query).expect("a query");
    let columns = query.query_map([], |row| <(String, String)>::try_from(row)).expect("a query");
    let cell = |(table, column)| {
        let last = format!("SELECT max(rowid), CAST({column} AS BLOB) FROM {table}");
        let (row, value): (i64, Option<Vec<u8>>) =
            connection.query_one(&last, [], |row| row.try_into()).ok()?;
        Some([format!("{table} {column} {row}\n").into(), value.unwrap_or_default()].concat())
    };
    let cells: Vec<_> = columns.flatten().filter_map(cell).collect();
    cells.chunks(4).map(|some| seeds::join(some.to_vec())).collect()
}
