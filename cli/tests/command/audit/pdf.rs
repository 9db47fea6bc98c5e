//! Customers' receipts in PDF files, which are written here from ISO 32000.

use std::io::Cursor;

use image::{GrayImage, ImageFormat};
use tillseal_testkit::qr_text;

use super::printed::{AUDIT, two_registers};
use super::{codes, input, put, till};
use crate::pictures::code;

/// An A4 page for each content. They know `picture` as `/P`, which without one is a damaged JPEG.
fn pdf(contents: &[String], picture: Option<&GrayImage>) -> Vec<u8> {
    let stream = |entries: String, data: &[u8]| {
        [format!("<<{entries}/Length {}>>\nstream\n", data.len()).as_bytes(), data, b"\nendstream"]
            .concat()
    };
    let mut jpeg = Cursor::new(Vec::new());
    picture.inspect(|picture| picture.write_to(&mut jpeg, ImageFormat::Jpeg).unwrap());
    let (width, height) = picture.map_or((100, 100), GrayImage::dimensions);
    let kids: String = (0..contents.len()).map(|page| format!("{} 0 R ", 4 + 2 * page)).collect();
    let resources = "/Resources<</XObject<</P 3 0 R>>/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Courier>>>>>>";
    let mut objects: Vec<Vec<u8>> = vec![
        b"<</Type/Catalog/Pages 2 0 R>>".into(),
        format!("<</Type/Pages/Kids[{kids}]/Count {}>>", contents.len()).into(),
        stream(
            format!(
                "/Subtype/Image/Width {width}/Height {height}/ColorSpace/DeviceGray/BitsPerComponent 8/Filter/DCTDecode"
            ),
            jpeg.get_ref(),
        ),
    ];
    for content in contents {
        let next = objects.len() + 2;
        objects.push(
            format!(
                "<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]{resources}/Contents {next} 0 R>>"
            )
            .into(),
        );
        objects.push(stream(String::new(), content.as_bytes()));
    }
    let (mut file, mut table) = (b"%PDF-1.4\n".to_vec(), String::new());
    for (index, object) in objects.iter().enumerate() {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{} 0 obj\n", index + 1).as_bytes(), object, b"\nendobj\n"].concat());
    }
    let (size, start) = (objects.len() + 1, file.len());
    let end = format!(
        "xref\n0 {size}\n0000000000 65535 f \n{table}trailer\n<</Size {size}/Root 1 0 R>>\nstartxref\n{start}\n%%EOF\n"
    );
    [file, end.into()].concat()
}

/// A rectangle for each dark module.
fn drawn(text: &str) -> String {
    let code = qrcode::QrCode::new(text).unwrap();
    let dark =
        code.to_colors().into_iter().enumerate().filter(|(_, it)| *it == qrcode::Color::Dark);
    dark.map(|(at, _)| {
        format!("{} {} 1 1 re f\n", 100 + at % code.width(), 700 - at / code.width())
    })
    .collect()
}

/// In lines of 40 characters, as on a paper roll.
fn written(text: &str) -> String {
    let lines =
        text.as_bytes().chunks(40).map(|line| format!("({}) ' ", str::from_utf8(line).unwrap()));
    format!("BT /F 9 Tf 11 TL 50 800 Td (Summe 12,30) ' {}(Danke!) ' ET", lines.collect::<String>())
}

#[test]
fn drawn_codes_pictures_and_text_are_read_from_each_page() {
    let (shell, one, two) = two_registers();
    let pages = [
        drawn(&qr_text(&one.receipts[1])),
        "q 80 0 0 80 300 300 cm /P Do Q".into(),
        written(&qr_text(&till(9, 1).receipts[1])),
        written("A page without a receipt"),
    ];
    shell.write("p/belege.pdf", pdf(&pages, Some(&code(&qr_text(&two.receipts[2])))));
    let audit = shell.run(AUDIT).exits(3).json();
    assert_eq!(input(&audit, "p/belege.pdf")["used_as"], "printed");
    assert_eq!([&audit["printed"]["receipts"], &audit["printed"]["found"]], [3, 2]);
    assert_eq!(audit["unknown_registers"], serde_json::json!(["KASSE-9"]));
}

#[test]
fn a_pdf_without_receipts_is_harmless_in_the_delivery_and_unread_in_the_pile() {
    let (shell, one, _) = two_registers();
    let manual = pdf(&[written("The code begins with _R1-AT1_ and is long")], None);
    put(&shell, "d/Handbuch.pdf", &manual);
    put(&shell, "d/long.pdf", pdf(&vec![written(&qr_text(&till(9, 0).receipts[0])); 21], None));
    let audit = shell.run("audit d --keys keys --json").exits(0).json();
    assert_eq!(input(&audit, "Handbuch.pdf")["used_as"], "other");
    assert!(input(&audit, "long.pdf")["note"].as_str().unwrap().contains("manual"));

    let pages = [written(&qr_text(&one.receipts[1])), "q 30 0 0 30 0 0 cm /P Do Q".into()];
    shell
        .write("p/a.pdf", &manual)
        .write("p/b.pdf", &manual[..60])
        .write("p/c.pdf", pdf(&pages, None));
    let audit = shell.run(AUDIT).exits(3).json();
    assert_eq!((codes(&audit), &audit["printed"]["found"]), (vec!["format.unread"; 3], &1.into()));
    assert!(input(&audit, "p/c.pdf")["note"].as_str().unwrap().contains("page 2"));
}
