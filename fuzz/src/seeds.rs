//! Seeds from the conformance vectors, and inputs that hold a series of messages.

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use data_encoding::HEXLOWER;
use serde_json::Value;

pub(crate) fn file(path: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)).expect(path)
}

/// The input of each case in the named files.
pub(crate) fn inputs(files: &[&str]) -> Vec<Value> {
    let cases = |name: &&str| {
        let suite = file(&format!("conformance-vectors/{name}.json"));
        let suite: Value = serde_json::from_slice(&suite).expect(name);
        list(&suite["cases"]).iter().map(|case| case["input"].clone()).collect::<Vec<_>>()
    };
    files.iter().flat_map(cases).collect()
}

pub(crate) fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub(crate) fn text(value: &Value) -> Option<Vec<u8>> {
    value.as_str().map(Into::into)
}

pub(crate) fn hex(value: &Value) -> Option<Vec<u8>> {
    HEXLOWER.decode(&text(value)?).ok()
}

/// The bytes of each tree whose layout begins with one of `layouts`.
pub(crate) fn trees(layouts: &[&str]) -> Vec<Vec<u8>> {
    let insika = ["insika/objects", "insika/commands", "insika/examples"];
    let sicct = ["sicct/objects", "sicct/commands", "sicct/network"];
    let is_meant = |input: &&Value| {
        layouts.iter().any(|one| input["layout"].as_str().is_some_and(|name| name.starts_with(one)))
    };
    let all = inputs(&[insika, sicct].concat());
    all.iter().filter(is_meant).filter_map(|input| hex(&input["bytes"])).collect()
}

pub(crate) fn texts(texts: &[&str]) -> Vec<Vec<u8>> {
    texts.iter().map(|text| text.as_bytes().into()).collect()
}

/// A zip file whose checksums fit, which no mutation of a finished one would keep. A member whose
/// name is taken is left out.
pub(crate) fn zip<'a>(members: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default();
    for (name, content) in members {
        if zip.start_file(name, options.compression_method(zip::CompressionMethod::Stored)).is_ok()
        {
            zip.write_all(content).expect("it is in memory");
        }
    }
    zip.finish().expect("it is in memory").into_inner()
}

/// The first line, and the rest.
pub(crate) fn headed(input: &[u8]) -> (String, &[u8]) {
    let mut parts = input.splitn(2, |byte| *byte == b'\n');
    let head = String::from_utf8_lossy(parts.next().unwrap_or_default());
    (head.into(), parts.next().unwrap_or_default())
}

/// Stands between two messages of a series. Unlike a length, it survives most mutations.
const SEPARATOR: &[u8] = b"\n--\n";

pub(crate) fn join(messages: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    messages.into_iter().collect::<Vec<_>>().join(SEPARATOR)
}

pub(crate) fn split(input: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut rest = Some(input);
    std::iter::from_fn(move || {
        let bytes = rest?;
        let end = bytes.windows(SEPARATOR.len()).position(|window| window == SEPARATOR);
        rest = end.map(|end| &bytes[end + SEPARATOR.len()..]);
        Some(&bytes[..end.unwrap_or(bytes.len())])
    })
}
