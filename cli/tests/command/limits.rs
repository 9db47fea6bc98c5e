//! Each limit in `docs/command.md` ends the command quickly, in little memory and with its name.
//! Only the billion receipts are out of a test's reach.

#![cfg(target_os = "linux")]

use std::fs::File;

use serde_json::json;
use tillseal_testkit::{BASE64, Device, Till, edit_payload, export_of, qr_text};

use crate::archives::{gzip, zip};
use crate::shell::{Ran, Shell};

/// Runs a line of shell with 512 MiB of address space, and 30 seconds of processor time for each
/// process.
fn capped(shell: &Shell, line: &str) -> Ran {
    let mut script = shell.script(&format!("ulimit -v 524288; ulimit -t 30; {line}"));
    // Otherwise the address space of the threads depends on the number of cores.
    script.envs([("MALLOC_ARENA_MAX", "1"), ("RUST_MIN_STACK", "1048576")]);
    Ran::of(script)
}

#[track_caller]
fn refused(shell: &Shell, lines: &[&str], limit: &str) {
    for line in lines {
        capped(shell, line).refuses(&["limit", &format!("at most {limit}")]);
    }
}

const VERIFY: &str = "tillseal verify f";
const IMPORT: &str = "tillseal rksv import j f --keys keys.json --trial";
const SCENARIO: &str = "tillseal rksv scenario f --out out";
const AS_KEYS: [&str; 3] = [
    "tillseal verify dep.json --keys f",
    "tillseal inspect qr.txt --keys f",
    "tillseal rksv import j dep.json --keys f --trial",
];
const AS_LIST: [&str; 2] = ["tillseal inspect f", "tillseal verify dep.json --printed f"];

/// With `dep.json`, `keys.json` and `qr.txt`.
fn shell() -> Shell {
    let till = Till::with_sales(1);
    let shell = Shell::with(&till);
    shell.write("qr.txt", qr_text(&till.receipts[1]));
    shell
}

/// Makes the file `f` longer, without taking room on the disk.
fn extend(shell: &Shell, length: u64) {
    File::options().write(true).open(shell.path("f")).unwrap().set_len(length).unwrap();
}

/// Certificates that differ in their serial, or else in their signature, which is false either way.
fn certificates(count: u16, same_serial: bool) -> impl Iterator<Item = String> {
    let der = Device::new("5ae957ba").certificate();
    let serial = der.windows(2).position(|bytes| bytes == [0x57, 0xba]).unwrap();
    let at = if same_serial { der.len() - 2 } else { serial };
    (0..count).map(move |number| {
        BASE64.encode(&[&der[..at], &number.to_be_bytes(), &der[at + 2..]].concat())
    })
}

fn groups(certificates: impl Iterator<Item = String>) -> String {
    let groups: Vec<_> = certificates.map(|one| json!({"Signaturzertifikat": one})).collect();
    json!({"Belege-Gruppe": groups}).to_string()
}

#[test]
fn the_length_of_a_receipt_or_a_certificate() {
    let (shell, long) = (shell(), "A".repeat(65_537));
    let export = export_of(None, &[format!("eyJ{long}")]);
    refused(shell.write("f", export), &[VERIFY, IMPORT], "65536 bytes");
    refused(shell.write("f", groups([long.clone()].into_iter())), &[VERIFY], "65536 bytes");
    for list in [format!("_R1-{long}"), format!("[\"_R1-{long}\"]")] {
        refused(shell.write("f", list), &[VERIFY, AS_LIST[0], AS_LIST[1]], "65536 bytes");
    }
    shell.write("f", [b"\x30\x83\x01\x00\x01", long.as_bytes()].concat());
    refused(&shell, &["tillseal verify dep.json --cert f"], "65536 bytes");
}

#[test]
fn json_nesting() {
    let shell = shell();
    shell.write("f", format!("{{\"a\":{}{}}}", "[".repeat(256), "]".repeat(256)));
    refused(
        &shell,
        &[VERIFY, IMPORT, SCENARIO, "tillseal verify dep.json --state f"],
        "256 levels",
    );
    refused(&shell, &AS_KEYS, "256 levels");
    // A list has no nesting at all.
    capped(shell.write("f", "[".repeat(300)), VERIFY).refuses(&["looks like a receipt"]);
}

#[test]
fn entries_of_a_key_file() {
    let (shell, entries) = (shell(), format!("{{{}\"\":0}}", "\"\":0,".repeat(10_000)));
    refused(shell.write("f", &entries), &AS_KEYS, "10000 members");
    shell.write("f", format!("{{\"certificateOrPublicKeyMap\":{entries}}}"));
    refused(&shell, &AS_KEYS, "10000 different certificates");
}

#[test]
fn certificates_of_an_audit() {
    let shell = shell();
    shell.write("f", groups(certificates(10_001, false)));
    refused(&shell, &[VERIFY], "10000 different certificates");
    let block = |one| format!("-----BEGIN CERTIFICATE-----\n{one}\n-----END CERTIFICATE-----\n");
    shell.write("f", certificates(10_001, false).map(block).collect::<String>());
    refused(&shell, &["tillseal verify dep.json --cert f"], "10000 different certificates");
}

#[test]
fn certificates_of_a_serial_and_of_a_group() {
    let shell = shell();
    shell.write("f", groups(certificates(101, true)));
    refused(&shell, &[VERIFY, IMPORT], "100 certificates with one serial");
    let issuers: Vec<_> = certificates(101, false).collect();
    shell.write("f", json!({"Belege-Gruppe": [{"Zertifizierungsstellen": issuers}]}).to_string());
    refused(&shell, &[VERIFY, IMPORT], "100 issuers");
}

/// Unsigned receipts that differ in one field.
fn receipts(count: usize, field: usize) -> Vec<String> {
    let jws = Till::with_sales(0).outage(|till| till.sale(1)).receipts.remove(1);
    let changed = |number: usize| {
        let mut jws = jws.clone();
        edit_payload(&mut jws, field, &number.to_string());
        jws
    };
    (100..100 + count).map(changed).collect()
}

#[test]
fn serials() {
    let shell = shell();
    refused(
        shell.write("f", receipts(10_001, 11).join("\n")),
        &[VERIFY],
        "10000 different serials",
    );
}

#[test]
fn further_findings_are_counted_and_not_kept() {
    let shell = shell();
    // In the order of their numbers they would be a log.
    shell.write("f", Vec::from_iter(receipts(1010, 3).into_iter().rev()).join("\n"));
    for (line, code, kept) in [
        (
            "tillseal verify dep.json --keys keys.json --printed f --json",
            "chain.printed_missing",
            1000,
        ),
        ("tillseal verify f --keys keys.json --json", "outage.unsigned", 1),
    ] {
        let report = capped(&shell, line).json();
        let findings = report["findings"].as_array().unwrap().iter();
        let counts: Vec<_> = findings
            .filter(|finding| finding["code"] == code)
            .map(|finding| finding["count"].as_u64().unwrap())
            .collect();
        assert_eq!((counts.len(), counts.iter().sum()), (kept, 1010), "{code}");
    }
}

#[test]
fn files_that_are_read_whole() {
    let shell = shell();
    std::os::unix::fs::symlink("/dev/zero", shell.path("f")).unwrap();
    let others = ["cert", "aes-key-file", "state"]
        .map(|flag| format!("tillseal verify dep.json --{flag} f"));
    for lines in [&AS_KEYS[..], &AS_LIST, &[SCENARIO], &others.each_ref().map(String::as_str)] {
        refused(&shell, lines, "32 MiB");
    }
    refused(&shell, &["tillseal rksv new-card card --secret-file f"], "1 MiB");
    capped(&shell, VERIFY).refuses(&["not text"]);
    refused(&shell, &["yes _R1- | head -n 100001 | tillseal inspect"], "100000 receipts");
}

#[test]
fn a_saved_state_may_be_larger_than_other_files() {
    let shell = shell();
    shell.run("verify dep.json --keys keys.json --save-state f").exits(0);
    extend(&shell, 33 << 20);
    capped(&shell, "tillseal verify dep.json --state f").refuses(&["It is damaged"]);
    extend(&shell, (1 << 30) + 1);
    refused(&shell, &["tillseal verify dep.json --state f"], "1024 MiB");
}

#[test]
fn input_without_end() {
    let shell = shell();
    let lines = [
        "yes ' ' | tillseal verify -",
        "(cat dep.json; yes '') | tillseal verify -",
        "(cat qr.txt; yes '') | tillseal verify -",
        "yes ' ' | tillseal rksv import j - --keys keys.json --trial",
    ];
    refused(&shell, &lines, "1048576 bytes of white space");
    refused(&shell, &["cat dep.json /dev/zero | tillseal verify -"], "4 GiB without a receipt");
    shell.write("f", gzip(shell.read("dep.json")));
    capped(&shell, "cat f /dev/zero | tillseal verify -").refuses(&["archive"]);
}

#[test]
fn pictures() {
    let shell = shell();
    refused(&shell, &[r"(printf '\211PNG'; cat /dev/zero) | tillseal verify -"], "128 MiB");
    let mut jpeg = Vec::new();
    image::GrayImage::new(8, 8)
        .write_with_encoder(image::codecs::jpeg::JpegEncoder::new(&mut jpeg))
        .unwrap();
    let frame = jpeg.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    jpeg[frame + 5..frame + 9].copy_from_slice([11_400_u16.to_be_bytes(); 2].as_flattened());
    refused(shell.write("f", jpeg), &[VERIFY, AS_LIST[0], AS_LIST[1]], "128 megapixels");
}

#[test]
fn expansion() {
    let (shell, mebibyte) = (shell(), "\0".repeat(1 << 20));
    let export = shell.read("dep.json");
    shell.write("f", [gzip(&export), gzip(&mebibyte).repeat(100)].concat());
    refused(&shell, &[VERIFY, IMPORT], "200 times");
    refused(
        shell.write("f", zip(&[("dep", &(export + &mebibyte.repeat(66)))])),
        &[VERIFY],
        "200 times",
    );
    // Only the outer archive swells: the inner one has nothing but empty members with long headers.
    let member =
        [&b"\x1f\x8b\x08\x04\0\0\0\0\0\0\xff\xff"[..], &[0; 0xffff], &[3], &[0; 9]].concat();
    refused(shell.write("f", gzip(member.repeat(16)).repeat(100)), &[VERIFY], "200 times");
}

#[test]
fn the_shape_of_an_archive() {
    let shell = shell();
    let three_deep = gzip(gzip(gzip(shell.read("dep.json"))));
    capped(shell.write("f", &three_deep), "tillseal verify f --keys keys.json").exits(0);
    refused(shell.write("f", gzip(three_deep)), &[VERIFY, IMPORT, AS_LIST[0]], "3 archives");
    let four_deep = (0..4).fold(shell.read("dep.json").into_bytes(), |file, _| zip(&[("a", file)]));
    refused(shell.write("f", four_deep), &[VERIFY], "3 archives");
    let names: Vec<_> = (0..1001).map(|number| number.to_string()).collect();
    let files: Vec<_> = names.iter().map(|name| (name.as_str(), "")).collect();
    refused(shell.write("f", zip(&files)), &[VERIFY, IMPORT], "1000 entries");
    // The end record of a ZIP64 file states the count, so the directory is not even read.
    let mut stated = zip(&[("a", "")]);
    let record =
        [&b"PK\x06\x06"[..], &[0; 28], &1_000_000_u64.to_le_bytes(), &[0; 16], b"PK\x06\x07"];
    stated.extend(record.concat());
    refused(shell.write("g", stated), &["tillseal verify g"], "1000 entries");
    refused(&shell, &["cat f /dev/zero | tillseal verify -"], "1024 MiB in a zip file");
}

#[test]
fn nothing_but_unreadable_receipts() {
    let (shell, mut entries) = (shell(), vec![String::new(); 10_000]);
    shell.write("f", export_of(None, &entries));
    capped(&shell, VERIFY).refuses(&["given up", "10000 entries", "The last of them"]);
    entries[9000] = Till::with_sales(1).receipts.remove(0);
    capped(shell.write("f", export_of(None, &entries)), VERIFY).exits(1);
}
