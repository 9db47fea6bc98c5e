//! What lies beside an export, in an archive or among the parts.

use std::io::Cursor;

use serde_json::json;
use tillseal_core::report::Verdict::{Incomplete, Invalid, Valid};
use tillseal_core::verify::{Audit, AuditOptions, Keys};
use tillseal_testkit::{BASE64, edit_payload, qr_text, sha256};

use crate::handing::*;

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn every_file_and_member_is_listed_with_its_digest() {
    let till = daily_till(5);
    let inner = [file("b.gz", gzip(part(&till, 2..)))];
    let members =
        [file("a", part(&till, ..2)), file("in.zip", zip(&inner)), file("keys", till.keys())];
    let files = [file("all.zip", zip(&members)), file("README", "Read me")];
    let mut keys = keys_of(&till);
    keys.note_file("k.json", till.keys().as_bytes());
    let listed =
        [&files[0], &members[0], &members[1], &inner[0], &members[2], &files[1], &members[2]];
    for audited in audits(&files, &keys) {
        expect(&audited, Valid, &[]);
        let expected = "all.zip=other all.zip/a=export all.zip/in.zip=other all.zip/in.zip/b.gz=export \
                        all.zip/keys=other README=other k.json=keys";
        assert_eq!(uses(&audited).join(" "), expected);
        let digests: Vec<_> = audited.report().inputs.iter().map(|input| input.sha256).collect();
        assert_eq!(digests, listed.map(|(_, content)| Some(sha256(content))));
    }
    for audited in audits(&[file("a.gz", gzip(till.export()))], &keys) {
        assert_eq!(audited.report().inputs[0].sha256, Some(sha256(gzip(till.export()))));
    }
}

#[test]
fn harmless_company_changes_nothing() {
    let till = daily_till(5);
    let keys = keys_of(&till);
    let state = try_audit(&[file("a", till.export())], Way::Stream, &keys).unwrap();
    let records =
        format!(r#"{{"JWS-Kompakt":"{}","Belegnummer":"2","Anfrage-ID":"eyJ"}}"#, till.receipts[1]);
    let company: [Vec<u8>; _] = [
        "# Export\nThe \"Belege-Gruppe\" has codes like _R1-AT1_….\n".into(),
        b"Gr\xfc\xdfe von Ihrer Kasse".into(),
        utf16("[.ShellClassInfo]\r\nIconResource=x"),
        b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n1 0 obj\0\x01 and a longer stream of bytes".into(),
        [&b"\0\x05\x16\x07\0\x02\0\0Mac OS X"[..], &[0; 100]].concat(),
        [&b"\0\0\0\x01Bud1"[..], &[0; 100]].concat(),
        [&b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"[..], &[0; 100]].concat(),
        format!("{}  dep.json\n", "0123abcd".repeat(8)).into(),
        json!({"version": 2, "Kassen-ID": "KASSE"}).to_string().into(),
        "<?xml version=\"1.0\"?><DataSet/>".into(),
        zip(&[file("[Content_Types].xml", "<Types/>"), file("empty.bin", "")]),
        till.keys().into(),
        till.device.certificate(),
        BASE64.encode(&till.device.certificate()).into(),
        BASE64.encode(&till.aes_key).into(),
        state.state().unwrap().to_json().into(),
        records.into(),
    ];
    for content in company {
        let files = [file("2025.json", content), file("dep", till.export())];
        for audited in [audits(&files, &keys), audits(&[file("z", zip(&files))], &keys)].concat() {
            expect(&audited, Valid, &[]);
        }
        assert!(try_audit(&files[..1], Way::Seekable, &keys).is_err());
    }
}

#[test]
fn whatever_may_hold_receipts_and_was_not_read_leaves_the_verdict_incomplete() {
    let till = daily_till(9);
    let (year, receipts) = (part(&till, 4..), &till.receipts[4..]);
    let doubtful: [Vec<u8>; _] = [
        Vec::new(),
        " \r\n".into(),
        "{}".into(),
        "[]".into(),
        vec![0; 4096],
        year[..9].into(),
        year[..60].into(),
        year.replace("Belege-kompakt", "belege").into(),
        json!({"receipts": receipts}).to_string().into(),
        json!([{"Belegnummer": "5", "Betrag": 5}]).to_string().into(),
        utf16(&json!({"codes": [{"qr": qr_text(&receipts[0])}]}).to_string()),
        format!("[{year}]").into(),
        BASE64.encode(year.as_bytes()).into(),
        format!("{}{year}", "A line of a letter.\n".repeat(5000)).into(),
        [&b"7z\xbc\xaf\x27\x1c"[..], &[7; 9]].concat(),
        (0..=255).collect(),
        gzip(&year)[..30].into(),
        zip(&[]).into_iter().take(9).collect(),
        zip(&[
            file("[Content_Types].xml", "<Types/>"),
            file("sheet", format!("<t>{}</t>", receipts[0])),
        ]),
    ];
    for (index, content) in doubtful.into_iter().enumerate() {
        let files = [file("README.txt", content), file("dep", part(&till, ..4))];
        let keys = keys_of(&till);
        for audited in [audits(&files, &keys), audits(&[file("z", zip(&files))], &keys)].concat() {
            println!("{index}");
            expect(&audited, Incomplete, &["format.unread"]);
            says(&audited, "format.unread", &["README.txt"]);
        }
    }
}

#[test]
fn a_member_that_is_damaged_or_encrypted_is_not_read() {
    let till = daily_till(9);
    let members = [file("a", part(&till, ..4)), file("b", part(&till, 4..))];
    let whole = zip_with(&members, zip::CompressionMethod::Stored);
    let last = |mark: &[u8]| whole.windows(mark.len()).rposition(|bytes| bytes == mark).unwrap();
    // A byte of the last receipt, and the flag for encryption in the directory (APPNOTE 4.4.4).
    for at in [last(b"eyJ") + 40, last(b"PK\x01\x02") + 8] {
        let mut damaged = whole.clone();
        damaged[at] ^= 1;
        for audited in audits(&[file("z", damaged)], &keys_of(&till)) {
            expect(&audited, Incomplete, &["format.unread"]);
            assert_eq!(uses(&audited), ["z=other", "z/a=export", "z/b=unreadable"]);
        }
    }
    for audited in audits(&[file("z", &whole[..last(b"eyJ")])], &keys_of(&till)) {
        expect(&audited, Incomplete, &["format.unread"]);
        assert_eq!(uses(&audited), ["z=unreadable", "z/a=export"]);
    }
}

#[test]
fn no_name_hides_a_member() {
    let till = daily_till(5);
    let mut tampered = till.clone();
    edit_payload(&mut tampered.receipts[2], 5, "0,01");
    for name in ["Thumbs.db", "__MACOSX/._dep.json", ".DS_Store", "mimetype", "folder/"] {
        for [one, other] in [[&till, &tampered], [&tampered, &till]] {
            let members = [file("dep-export.json", one.export()), file(name, other.export())];
            let audited = try_audit(&[file("z", zip(&members))], Way::Seekable, &keys_of(&till));
            assert_eq!(audited.unwrap().report().verdict, Invalid, "{name}");
        }
    }
}

#[test]
fn keys_in_an_archive_are_not_used() {
    let till = daily_till(3);
    let files = [file("z", zip(&[file("dep", till.export()), file("keys", till.keys())]))];
    for audited in audits(&files, &Keys::new()) {
        assert_eq!((audited.report().verdict, audited.report().turnover_cents), (Incomplete, None));
    }
}

#[test]
fn a_journals_records_are_handed_on() {
    let till = daily_till(3);
    let records = format!("{{\"JWS-Kompakt\":\"{}\",\"Daten\":1}}\n", till.receipts[1]);
    let files = [file("dep", till.export()), file("records", &records)];
    for (files, way) in [(&files[..], Way::Pushed), (&[file("z", zip(&files))], Way::Seekable)] {
        let mut heard = Vec::new();
        let mut options = AuditOptions::default();
        options.on_records = Some(Box::new(|chunk| heard.extend_from_slice(chunk)));
        handed(files, way, &keys_of(&till), options).unwrap().finish().unwrap();
        assert_eq!(heard, records.as_bytes());
    }
}

#[test]
fn a_file_that_is_pushed_or_fed_must_hold_receipts() {
    let till = daily_till(3);
    let begin = || Audit::new(&keys_of(&till), AuditOptions::default()).unwrap();
    for (content, code) in [
        (b"Read me".into(), "input.unrecognised"),
        (zip(&[file("a", "Read me")]), "input.archive"),
        (gzip(till.export())[..12].into(), "input.archive"),
    ] {
        let (mut pushed, mut fed) = (begin(), begin());
        let errors = [
            pushed.push(&content).and_then(|()| pushed.end_part("file")).unwrap_err(),
            fed.feed("file", Cursor::new(content), &|_| {}).unwrap_err(),
            pushed.finish().unwrap_err(),
        ];
        assert_eq!(errors.map(|error| error.code()), [code; 3]);
    }
}
