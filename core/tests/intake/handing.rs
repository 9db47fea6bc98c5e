//! Files, archives, and the ways to hand them to an audit.

use std::io::{Cursor, Write};
use std::ops::RangeBounds;

use flate2::Compression;
use flate2::write::GzEncoder;
use tillseal_core::Error;
use tillseal_core::report::{Language, Severity, Verdict};
use tillseal_core::verify::{Audit, AuditOptions, Audited, Keys};
use tillseal_testkit::{Till, export_of};
use zip::write::SimpleFileOptions;

pub(crate) type File = (String, Vec<u8>);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Way {
    Seekable,
    Stream,
    Pushed,
}

pub(crate) const WAYS: [Way; 3] = [Way::Seekable, Way::Stream, Way::Pushed];

pub(crate) fn file(name: &str, content: impl AsRef<[u8]>) -> File {
    (name.into(), content.as_ref().into())
}

pub(crate) fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn zip(files: &[File]) -> Vec<u8> {
    zip_with(files, zip::CompressionMethod::Deflated)
}

pub(crate) fn zip_with(files: &[File], method: zip::CompressionMethod) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        writer.start_file(name, SimpleFileOptions::default().compression_method(method)).unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub(crate) fn keys_of(till: &Till) -> Keys {
    let mut keys = Keys::new();
    keys.add_container(till.keys().as_bytes()).unwrap();
    keys
}

pub(crate) fn part(till: &Till, range: impl RangeBounds<usize>) -> String {
    let range = (range.start_bound().cloned(), range.end_bound().cloned());
    export_of(Some(&till.device), &till.receipts[range])
}

/// A start receipt on 1 May 2024, and then on each day one sale of as many euros as the day's number.
pub(crate) fn daily_till(last_day: i64) -> Till {
    let mut till = Till::default();
    till.at("2024-05-01T10:00").null();
    sell_daily(&mut till, 2..=last_day);
    till
}

pub(crate) fn sell_daily(till: &mut Till, days: impl IntoIterator<Item = i64>) {
    for day in days {
        till.at(&format!("2024-05-{day:02}T10:00")).sale(100 * day);
    }
}

pub(crate) fn handed<'a>(
    files: &[File],
    way: Way,
    keys: &Keys,
    options: AuditOptions<'a>,
) -> Result<Audit<'a>, Error> {
    let mut audit = Audit::new(keys, options)?;
    for (name, content) in files {
        match way {
            Way::Seekable => audit.add(name, Cursor::new(content.clone()))?,
            Way::Stream => audit.add_stream(name, &mut &content[..])?,
            Way::Pushed => {
                audit.begin_file(name)?;
                content.chunks(997).try_for_each(|chunk| audit.push(chunk))?;
                audit.end_part("")?;
            }
        }
    }
    Ok(audit)
}

pub(crate) fn try_audit(files: &[File], way: Way, keys: &Keys) -> Result<Audited, Error> {
    handed(files, way, keys, AuditOptions::default())?.finish()
}

/// The report for each way of handing the files in.
pub(crate) fn audits(files: &[File], keys: &Keys) -> [Audited; 3] {
    WAYS.map(|way| try_audit(files, way, keys).unwrap())
}

/// Asserts the verdict, and the codes of all errors and warnings.
#[track_caller]
pub(crate) fn expect(audited: &Audited, verdict: Verdict, codes: &[&str]) {
    let findings = audited.report().findings.iter();
    let weighty = findings.filter(|finding| finding.severity != Severity::Note);
    let found: Vec<_> = weighty.map(|finding| finding.code).collect();
    let text = audited.text(Default::default());
    assert_eq!((audited.report().verdict, &found[..]), (verdict, codes), "{text}");
}

#[track_caller]
pub(crate) fn says(audited: &Audited, code: &str, words: &[&str]) {
    let finding = audited.report().findings.iter().find(|finding| finding.code == code);
    let message = finding.expect(code).message(Language::English);
    assert!(words.iter().all(|word| message.contains(word)), "{words:?}: {message}");
}

/// Each input as `path=use`.
pub(crate) fn uses(audited: &Audited) -> Vec<String> {
    let inputs = audited.report().inputs.iter();
    inputs.map(|input| format!("{}={}", input.path, input.used_as.as_str())).collect()
}
