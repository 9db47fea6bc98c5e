//! Pictures of printed receipts.

use image::{GrayImage, Luma, LumaA, imageops};
use tillseal_testkit::{Till, qr_text};

use crate::shell::Shell;

fn code(text: &str) -> GrayImage {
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
