//! Pictures of printed receipts.

use image::{GrayImage, Luma, LumaA, imageops};
use tillseal_testkit::{Till, qr_text};

use crate::shell::Shell;

pub(crate) fn code(text: &str) -> GrayImage {
    qrcode::QrCode::new(text).unwrap().render::<Luma<u8>>().module_dimensions(6, 6).build()
}

fn umlaut_till() -> Till {
    let mut till = Till { register_id: "Büro".into(), ..Till::default() };
    till.null().sales(2);
    till
}

#[test]
fn a_faded_blurred_and_turned_jpeg_is_verified() {
    let till = umlaut_till();
    let shell = Shell::with(&till);
    let mut photo = imageops::blur(&imageops::rotate90(&code(&qr_text(&till.receipts[2]))), 1.5);
    photo.iter_mut().for_each(|grey| *grey = 130 + *grey / 4);
    photo.save(shell.path("photo.jpg")).unwrap();
    let report = shell.run("verify photo.jpg --keys keys.json --json").exits(0).json();
    assert_eq!(
        (&report["kind"], &report["turnover_cents"]),
        (&"rksv-codes".into(), &serde_json::json!(till.total))
    );
    shell.run("verify dep.json --keys keys.json --printed photo.jpg").exits(0);
}

#[test]
fn a_png_on_a_transparent_ground_is_read() {
    let till = umlaut_till();
    let (shell, text) = (Shell::new(), qr_text(&till.receipts[1]));
    let ink = code(&text);
    let picture = image::ImageBuffer::from_fn(ink.width(), ink.height(), |x, y| {
        LumaA([0, 255 - ink[(x, y)][0]])
    });
    picture.save(shell.path("code.png")).unwrap();
    assert_eq!(shell.run("inspect code.png --to qr").exits(0).out, text + "\n");
}

#[test]
fn every_receipt_on_a_page_is_read_and_other_codes_are_not() {
    let till = umlaut_till();
    let shell = Shell::with(&till);
    let mut page = GrayImage::from_pixel(1500, 500, Luma([255]));
    for (index, text) in (0..).zip([
        &qr_text(&till.receipts[1]),
        "https://example.com/",
        &qr_text(&till.receipts[2]),
    ]) {
        imageops::replace(&mut page, &code(text), 500 * index, 0);
    }
    page.save(shell.path("page.png")).unwrap();
    assert_eq!(shell.run("verify page.png --keys keys.json --json").exits(0).json()["receipts"], 2);
}

#[test]
fn a_picture_without_a_receipt_is_refused() {
    let shell = Shell::new();
    GrayImage::from_pixel(40, 30, Luma([255])).save(shell.path("blank.png")).unwrap();
    shell.run("verify blank.png").refuses(&["blank.png", "No QR code"]);
    code("https://example.com/").save(shell.path("link.png")).unwrap();
    shell.run("verify link.png").refuses(&["not an RKSV receipt", "https://example.com/"]);
    shell
        .write("cut.png", b"\x89PNG\r\n\x1a\n\0\0")
        .run("verify cut.png")
        .refuses(&["cannot be decoded"]);
}

/// Codes with three pixels to a module, so many to a row.
fn sheet(till: &Till, columns: u32) -> GrayImage {
    let rows = (till.receipts.len() as u32).div_ceil(columns);
    let mut page = GrayImage::from_pixel(210 * columns, 210 * rows, Luma([255]));
    for (index, jws) in (0..).zip(&till.receipts) {
        let code = qrcode::QrCode::new(qr_text(jws)).unwrap();
        let code = code.render::<Luma<u8>>().module_dimensions(3, 3).build();
        let [x, y] = [index % columns, index / columns].map(|place| i64::from(210 * place));
        imageops::replace(&mut page, &code, x, y);
    }
    page
}

#[test]
fn every_code_of_a_column_and_of_a_sheet_is_read() {
    for (count, columns) in [(8, 1), (30, 5)] {
        let till = Till::with_sales(count - 1);
        let shell = Shell::with(&till);
        sheet(&till, columns).save(shell.path("sheet.png")).unwrap();
        let report = shell.run("verify sheet.png --keys keys.json --json").exits(0).json();
        assert_eq!(report["receipts"], count);
    }
}

#[test]
fn a_code_that_is_seen_but_not_read_leaves_the_verdict_incomplete() {
    let till = Till::with_sales(3);
    let shell = Shell::with(&till);
    let (smudged, torn) = ((270, 270, 110, 110), (210, 310, 210, 110));
    for (x, y, width, height) in [smudged, torn] {
        let mut page = sheet(&till, 2);
        imageops::replace(&mut page, &GrayImage::from_pixel(width, height, Luma([255])), x, y);
        page.save(shell.path("sheet.png")).unwrap();
        let report = shell.run("verify sheet.png --keys keys.json --json").exits(3).json();
        assert_eq!(report["receipts"], 3);
        shell.run("verify dep.json --keys keys.json --printed sheet.png").exits(3);
    }
}

#[test]
fn a_code_that_holds_another_form_than_the_qr_text_gets_a_warning() {
    let till = Till::with_sales(1);
    let shell = Shell::with(&till);
    let ocr = till.receipts[1].parse::<tillseal_core::rksv::Receipt>().unwrap().to_ocr();
    for (text, cause) in [(&ocr, "It holds the OCR text"), (&till.receipts[1], "It holds the JWS")]
    {
        code(text).save(shell.path("code.png")).unwrap();
        let findings = shell.run("verify code.png --keys keys.json --json").exits(0).json();
        assert!(findings.to_string().contains(cause), "{findings}");
    }
}

#[test]
fn a_faded_code_beside_a_clear_one_is_read() {
    let till = Till::with_sales(2);
    let (shell, mut faded) = (Shell::with(&till), code(&qr_text(&till.receipts[2])));
    faded.iter_mut().for_each(|grey| *grey = (*grey).max(215));
    let mut page = GrayImage::from_pixel(2 * faded.width() + 100, faded.height() + 50, Luma([255]));
    imageops::replace(&mut page, &code(&qr_text(&till.receipts[1])), 0, 0);
    imageops::replace(&mut page, &faded, i64::from(faded.width()) + 50, 0);
    page.save(shell.path("page.png")).unwrap();
    assert_eq!(shell.run("verify page.png --keys keys.json --json").exits(0).json()["receipts"], 2);
}
