//! Exports in gzip and zip files.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use tillseal_testkit::Till;
use zip::write::SimpleFileOptions;

use crate::shell::Shell;

pub(crate) fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn zip(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        writer
            .start_file(
                *name,
                SimpleFileOptions::default().compression_method(zip::CompressionMethod::Deflated),
            )
            .unwrap();
        writer.write_all(content.as_ref()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn a_packed_export_gives_the_report_of_the_plain_one() {
    let till = Till::with_sales(5);
    let (shell, export) = (Shell::with(&till), till.export());
    let report = |shell: &Shell| {
        let mut report = shell.run("verify dep.json --keys keys.json --json").exits(0).json();
        (report["inputs"], report["summary"]["parts"]) = Default::default();
        report
    };
    let plain = report(&shell);
    let (head, tail) = export.split_at(900);
    for file in [
        gzip(&export),
        [gzip(head), gzip(tail), vec![0; 512]].concat(),
        zip(&[("dep", &export)]),
        zip(&[("keys.json.gz", gzip(till.keys())), ("dep.json.gz", gzip(&export))]),
        zip(&[
            ("notes.docx", zip(&[("[Content_Types].xml", "")])),
            ("dep.json", export.clone().into()),
        ]),
        zip(&[
            ("May/keys.json", till.keys().as_str()),
            ("__MACOSX/May/._dep.json", "\0"),
            ("May/dep.json", format!("\n{export}").as_str()),
        ]),
    ] {
        assert_eq!(report(shell.write("dep.json", &file)), plain);
        shell.pipe(file, "verify - --keys keys.json").exits(0);
        shell.run("verify dep.json").exits(3);
    }
}

#[test]
fn an_archive_that_is_cut_off_is_checked_as_far_as_it_goes_and_is_never_valid() {
    let till = Till::with_sales(200);
    let shell = Shell::with(&till);
    for whole in [gzip(till.export()), zip(&[("dep.json", &till.export())])] {
        // The last bytes of a zip file are its directory, without which its export is still whole.
        let at_end =
            if whole.starts_with(b"PK") { (3, "format.unread") } else { (1, "format.cut_short") };
        for (kept, (exit, code)) in
            [(whole.len() / 2, (1, "format.cut_short")), (whole.len() - 3, at_end)]
        {
            let report = shell
                .write("cut", &whole[..kept])
                .run("verify cut --keys keys.json --json")
                .exits(exit)
                .json();
            assert_eq!(report["findings"][0]["code"], code);
            assert!(report["summary"]["counts"]["good_signatures"].as_u64().unwrap() > 50);
        }
        shell.write("cut", &whole[..14]).run("verify cut").refuses(&["cut", "archive"]);
    }
}

#[test]
fn a_changed_bit_in_an_archive_is_not_held_against_the_register() {
    let till = Till::with_sales(200);
    let shell = Shell::with(&till);
    for mut file in [gzip(till.export()), zip(&[("dep.json", &till.export())])] {
        let middle = file.len() / 2;
        file[middle] ^= 4;
        shell.write("bad", &file).run("verify bad --keys keys.json").refuses(&["bad", "archive"]);
        shell.pipe(file, "verify - --keys keys.json").refuses(&["archive"]);
    }
}

#[test]
fn an_archive_without_receipts_is_refused() {
    let shell = Shell::new();
    shell.pipe(zip(&[("a.txt", "a"), ("b.txt", "b")]), "verify -").refuses(&["a.txt, b.txt"]);
}

#[test]
fn a_second_export_in_an_archive_is_never_passed_over() {
    let (till, later) = (Till::with_sales(1), Till::with_sales(3).export());
    let (shell, export) = (Shell::with(&till), till.export());
    for (name, packed) in [("2024.gz", gzip(&later)), ("2024.doc", zip(&[("dep", &later)]))] {
        let file = zip(&[("2023.json", export.as_bytes()), (name, &packed[..])]);
        let report = shell.pipe(file, "verify - --keys keys.json --json").exits(0).json();
        assert_eq!(report["receipts"], 4);
    }
    // As a program leaves it that appends to an archive. The library refuses to write that.
    let mut twins = zip(&[("dep-1.json", "{}"), ("dep-2.json", export.as_str())]);
    while let Some(at) = twins.windows(10).position(|name| name == b"dep-2.json") {
        twins[at + 4] = b'1';
    }
    shell.pipe(twins, "verify -").refuses(&["two files of the same name"]);
}
