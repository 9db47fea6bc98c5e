//! Pictures, with a reader that finds one code in each line after a PNG's signature.

use std::io::Cursor;

use tillseal_core::report::Verdict::{Incomplete, Valid};
use tillseal_core::verify::{self, Audit, AuditOptions, Audited, Found, PictureError};
use tillseal_testkit::{Till, qr_text};

use crate::handing::*;

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
const BLURRED: &str = "blurred";

pub(crate) fn picture(name: &str, codes: &[&str]) -> File {
    file(name, [SIGNATURE, codes.join("\n").as_bytes()].concat())
}

pub(crate) fn options() -> AuditOptions<'static> {
    let mut options = AuditOptions::default();
    options.pictures = Some(Box::new(|_, bytes| {
        let text = str::from_utf8(&bytes[SIGNATURE.len()..]).unwrap();
        if text == "damaged" {
            return Err(PictureError::Undecodable("It ends early".into()));
        }
        let codes = text.lines().filter(|line| *line != BLURRED).map(String::from).collect();
        Ok(Found { codes, unread: text.matches(BLURRED).count() })
    }));
    options
}

fn audit(files: &[File], till: &Till) -> Audited {
    handed(files, Way::Seekable, &keys_of(till), options()).unwrap().finish().unwrap()
}

#[test]
fn a_picture_or_a_code_that_is_not_read_leaves_the_rest_incomplete() {
    let till = daily_till(5);
    let code = qr_text(&till.receipts[1]);
    expect(&audit(&[picture("a", &[&code, "https://example.org"])], &till), Valid, &[]);
    for (codes, words) in [
        (&[&code, BLURRED, BLURRED][..], "seen: 3; of those not read: 2"),
        (&["damaged"], "It ends early"),
        (&["https://example.org"], "not an RKSV receipt"),
        (&[], "No QR code"),
    ] {
        let files = [picture("a", &[&code]), picture("b", codes)];
        for audited in [audit(&files, &till), audit(&[file("z", zip(&files))], &till)] {
            expect(&audited, Incomplete, &["format.unread"]);
            says(&audited, "format.unread", &["b\"", words]);
        }
    }
}

#[test]
fn a_sheet_is_no_log_and_a_logo_beside_an_export_is_harmless() {
    let till = daily_till(20);
    let codes: Vec<String> = till.receipts.iter().step_by(2).map(|jws| qr_text(jws)).collect();
    let sheet = picture("sheet", &Vec::from_iter(codes.iter().map(String::as_str)));
    expect(&audit(std::slice::from_ref(&sheet), &till), Valid, &[]);
    let audited =
        audit(&[file("z", zip(&[sheet, picture("logo", &[]), file("dep", till.export())]))], &till);
    expect(&audited, Valid, &[]);
    assert_eq!(uses(&audited), ["z=other", "z/sheet=printed", "z/logo=other", "z/dep=export"]);
}

#[test]
fn printed_receipts_that_were_not_all_read_leave_the_verdict_incomplete() {
    let till = daily_till(5);
    let code = qr_text(&till.receipts[1]);
    for (codes, is_used) in [(&[&code, BLURRED][..], true), (&[BLURRED], false)] {
        let mut audit = Audit::new(&keys_of(&till), options()).unwrap();
        let (name, photo) = picture("photo", codes);
        assert_eq!(audit.add_printed(&name, Cursor::new(photo.clone())).is_ok(), is_used);
        audit.add("dep", Cursor::new(till.export())).unwrap();
        expect(&audit.finish().unwrap(), Incomplete, &["format.unread"]);
        let unpacked = verify::unpack(&mut &photo[..], options().pictures);
        assert_eq!(unpacked.unwrap_err().code(), "input.picture");
    }
}

#[test]
fn a_code_that_holds_the_jws_gets_a_warning_alone_and_beside_an_export() {
    let till = daily_till(3);
    let files = [picture("photo", &[&till.receipts[1]]), file("dep", till.export())];
    for files in [&files[..1], &files] {
        expect(&audit(files, &till), Valid, &["format.qr_content"]);
    }
}
