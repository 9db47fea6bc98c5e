//! Files on their way into an audit.

use std::io::Read;
use std::path::Path;

use tillseal_core::verify::Audit;

use crate::Error;
use crate::unpack::{Source, pour};

/// Pours a file into `audit` as its next part: an export, a message or a list of receipts, plain or in
/// a gzip or zip archive, or a PNG or JPEG of printed receipts. The path `-` is standard input.
/// `progress` gets the number of bytes read so far. After a failure the audit gives no verdict.
pub fn feed(audit: &mut Audit<'_>, path: &Path, progress: &dyn Fn(u64)) -> Result<(), Error> {
    feed_part(audit, Source::Path(path), &path.to_string_lossy(), progress)
}

/// As [`feed`], for a file that is open already or lies in memory. The report calls it `name`.
pub fn feed_from(
    audit: &mut Audit<'_>,
    reader: &mut dyn Read,
    name: &str,
    progress: &dyn Fn(u64),
) -> Result<(), Error> {
    feed_part(audit, Source::Reader(reader), name, progress)
}

fn feed_part(
    audit: &mut Audit<'_>,
    source: Source<'_>,
    name: &str,
    progress: &dyn Fn(u64),
) -> Result<(), Error> {
    let damage = pour(source, progress, &mut |chunk| Ok(audit.push(chunk)?))
        .inspect_err(|_| audit.abandon(name))?;
    if let Some(reason) = &damage {
        audit.break_off(reason);
    }
    audit.end_part(name).map_err(|error| damage.map_or(error.into(), Error::Archive))
}
