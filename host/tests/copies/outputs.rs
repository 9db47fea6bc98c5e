//! An output replaces only an empty file, or an earlier output of its kind.

use std::fs;
use std::io::Write;

use tillseal_core::crypto::{Certificate, SigningKey};
use tillseal_core::report::{CsvDialect, InputKind, Language};
use tillseal_core::rksv::QrCode;
use tillseal_core::verify::{self, Audit, AuditOptions, CsvWriter, Keys};
use tillseal_host::{Output, OutputKind};
use tillseal_testkit::Till;

use crate::spoil::files_in;

const KINDS: [OutputKind; 8] = [
    OutputKind::Html,
    OutputKind::Csv,
    OutputKind::State,
    OutputKind::Png,
    OutputKind::Svg,
    OutputKind::EscPos,
    OutputKind::Certificate,
    OutputKind::Secret,
];

/// The kinds of output that replace a file with this content.
fn replaced_by(content: &[u8]) -> Vec<OutputKind> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    let replaces = |kind: &OutputKind| {
        fs::write(&path, content).unwrap();
        let written = Output::open(&path, *kind).and_then(|mut output| {
            output.write_all(b"new").unwrap();
            output.commit()
        });
        let expected = if written.is_ok() { b"new" } else { content };
        assert_eq!(Vec::from_iter(files_in(folder.path()).into_values()), [expected]);
        written.inspect_err(|error| assert_eq!(error.code(), "output.exists")).is_ok()
    };
    KINDS.into_iter().filter(replaces).collect()
}

fn table(kind: InputKind, dialect: CsvDialect) -> Vec<u8> {
    CsvWriter::new(Vec::new(), dialect).unwrap().finish(kind).unwrap()
}

#[test]
fn each_output_is_replaced_by_its_own_kind_alone() {
    let till = Till::with_sales(1);
    let mut options = AuditOptions::default();
    options.needs_state = true;
    let mut audit = Audit::new(&Keys::new(), options).unwrap();
    audit.push(till.export().as_bytes()).unwrap();
    let audited = [audit.finish().unwrap()];
    let codes = [0, 1].map(|index| QrCode::of(&till.receipts[index].parse().unwrap()).unwrap());
    let certificate = Certificate::from_der(&till.device.certificate()).unwrap();
    for (kind, content) in [
        (OutputKind::Html, verify::html(&audited, Language::English, None).into_bytes()),
        (OutputKind::Html, verify::html(&audited, Language::German, Some(0)).into()),
        (OutputKind::Csv, table(InputKind::RksvExport, CsvDialect::Comma)),
        (OutputKind::Csv, table(InputKind::Insika, CsvDialect::Semicolon)),
        (OutputKind::State, audited[0].state().unwrap().to_json().into()),
        (OutputKind::Png, codes[0].to_png()),
        (OutputKind::Png, QrCode::column_to_png(&codes)),
        (OutputKind::Svg, codes[0].to_svg().into()),
        (OutputKind::Svg, QrCode::column_to_svg(&codes).into()),
        (OutputKind::EscPos, codes[0].to_escpos()),
        (OutputKind::Certificate, certificate.to_pem().into()),
    ] {
        assert_eq!(replaced_by(&content), [kind]);
    }
    assert_eq!(replaced_by(b""), KINDS);
}

#[test]
fn evidence_and_other_peoples_files_of_the_same_format_are_never_replaced() {
    let till = Till::with_sales(1);
    let drawn = QrCode::of(&till.receipts[1].parse().unwrap()).unwrap().to_png();
    let [mut photo, mut scan] = [drawn.clone(), drawn.clone()];
    photo[24..26].copy_from_slice(&[8, 2]);
    scan.splice(33..33, *b"\0\0\0\x09pHYs\0\0\x2e\x23\0\0\x2e\x23\x01\x78\xa5\x3f\x76");
    let header = String::from_utf8(table(InputKind::RksvExport, CsvDialect::Comma)).unwrap();
    let pem = Certificate::from_der(&till.device.certificate()).unwrap().to_pem();
    let key = SigningKey::from_bytes(&[2; 32]).unwrap().to_pem();
    let files: [&[u8]; 15] = [
        b"PK\x03\x04\x14\0",
        b"\x1f\x8b\x08\0",
        b"SQLite format 3\0",
        b"\xff\xd8\xff\xe0\0\x10JFIF",
        &[0x9c; 32],
        b"\n",
        &till.export().into_bytes(),
        &till.keys().into_bytes(),
        b"<!DOCTYPE html>\n<html lang=\"de\">\n<head><title>tillseal notes</title></head>",
        b"register_id,aes_key,file\nKASSE-1,BwcHBwcHBwcHBwcHBwcHBwcHBwcHBwcHBwcHBwcHBwc=,dep.json\n",
        &header.replace("file", "file,my notes").into_bytes(),
        b"<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 9 9\"><circle r=\"4\"/></svg>",
        &format!("{pem}{}{pem}", *key).into_bytes(),
        &photo,
        &scan,
    ];
    for content in files {
        assert_eq!(replaced_by(content), [], "{}", String::from_utf8_lossy(content));
    }
}

#[test]
fn a_file_that_appears_meanwhile_is_kept_and_so_is_a_journals_side_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    let output = Output::open(&path, OutputKind::Html).unwrap();
    fs::write(&path, "evidence").unwrap();
    assert_eq!(output.commit().unwrap_err().code(), "output.exists");
    Output::open(&folder.path().join("file-wal"), OutputKind::Html).unwrap_err();
    assert_eq!(files_in(folder.path()), [("file".into(), b"evidence".into())].into());
}

#[test]
fn a_private_output_removes_abandoned_drafts_but_none_that_is_being_written() {
    let folder = tempfile::tempdir().unwrap();
    let [abandoned, busy] =
        ["a", "b"].map(|name| folder.path().join(format!(".tillseal-draft-{name}")));
    for path in [&abandoned, &busy] {
        fs::write(path, "a key").unwrap();
    }
    let writer = fs::File::open(&busy).unwrap();
    writer.lock().unwrap();
    Output::open(&folder.path().join("secret"), OutputKind::Secret).unwrap();
    assert_eq!([abandoned.exists(), busy.exists()], [false, true]);
}
