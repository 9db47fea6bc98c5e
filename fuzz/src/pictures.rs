//! Our drawing of a PDF page and our search of a picture. The input is what is drawn, and the file
//! round it is made here, since the decoders are not ours. Both are small, because a search is slow.

use std::io::Cursor;

use image::{DynamicImage, GrayAlphaImage, GrayImage, ImageFormat, Luma, LumaA};
use qrcode::{Color, QrCode};
use tillseal_core::client::PdfPage;
use tillseal_core::verify::Found;

use crate::group::Reader;
use crate::seeds::{self, headed};

pub(crate) const READERS: &[Reader] = &[
    Reader(b'p', |input| drop(picture(input)), picture_seeds),
    Reader(b'd', |input| drop(pdf(input)), pdf_seeds),
];

const TEXT: &str = "tillseal";
/// The most in a picture. It is just enough that the largest are also searched enlarged.
const PIXELS: usize = 3200;

fn search(picture: DynamicImage, format: ImageFormat) -> Found {
    let mut file = Cursor::new(Vec::new());
    picture.write_to(&mut file, format).expect("it is in memory");
    tillseal_host::pictures()("picture", file.get_ref()).expect("it is a picture")
}

/// A byte for the form, one for the width, and then one for each pixel.
fn picture(input: &[u8]) -> Option<Found> {
    let [form, width @ 1..=u8::MAX, pixels @ ..] = input else { return None };
    let (scale, width) = (u32::from(form & 1) + 1, u32::from(*width));
    let height = pixels.len().min(PIXELS / (scale * scale) as usize) as u32 / width;
    if height == 0 {
        return None;
    }
    let shade = |x: u32, y: u32| pixels[(y / scale * width + x / scale) as usize];
    let (width, height) = (width * scale, height * scale);
    let grey = DynamicImage::from(GrayImage::from_fn(width, height, |x, y| Luma([shade(x, y)])));
    if form & 6 == 2 {
        return Some(search(grey.into_rgb8().into(), ImageFormat::Jpeg));
    }
    let found = search(grey, ImageFormat::Png);
    if form & 6 == 4 {
        // Black ink on a transparent sheet looks the same on white paper.
        let ink = GrayAlphaImage::from_fn(width, height, |x, y| LumaA([0, !shade(x, y)]));
        assert_eq!(search(ink.into(), ImageFormat::Png), found);
    }
    Some(found)
}

/// The modules of the smallest code, row by row.
fn modules() -> impl Iterator<Item = bool> {
    QrCode::new(TEXT).expect("a code").into_colors().into_iter().map(|it| it == Color::Dark)
}

fn picture_seeds() -> Vec<Vec<u8>> {
    let shades: Vec<u8> = modules().map(|is_dark| if is_dark { 30 } else { 220 }).collect();
    let all = [1, 3, 5].map(|form| [&[form, 21], &shades[..]].concat());
    assert_eq!(picture(&all[0]).expect("a picture").codes, [TEXT]);
    all.into()
}

/// A line with more entries for the page, and then its content.
fn pdf(input: &[u8]) -> Option<PdfPage> {
    let (entries, content) = headed(input);
    let font = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>";
    let symbols = "<</Type/Font/Subtype/Type1/BaseFont/ZapfDingbats>>";
    let page = format!(
        "<</Type/Page/Parent 2 0 R/Contents 4 0 R/Resources<</Font<</F {font}/Z {symbols}>>>>\
         {entries}/MediaBox[0 0 12 12]/UserUnit 1>>"
    );
    let stream = format!("<</Length {}>>stream\n", content.len());
    let objects: [&[u8]; 4] = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Count 1/Kids[3 0 R]>>",
        page.as_bytes(),
        &[stream.as_bytes(), content, b"\nendstream"].concat(),
    ];
    let (mut file, mut table) = (b"%PDF-1.7\n".to_vec(), String::from("0000000000 65535 f \n"));
    for (object, number) in objects.iter().zip(1..) {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{number} 0 obj\n").as_bytes(), object, b"\nendobj\n"].concat());
    }
    let end = format!("trailer<</Size 5/Root 1 0 R>>\nstartxref\n{}\n%%EOF\n", file.len());
    file.extend(format!("xref\n0 5\n{table}{end}").bytes());
    tillseal_host::fuzzing::pdf(&file, 1).ok()??.pop()
}

fn pdf_seeds() -> Vec<Vec<u8>> {
    let dark = modules().enumerate().filter(|(_, is_dark)| *is_dark);
    let squares = dark.map(|(at, _)| format!("{} {} 1 1 re ", at % 21, 20 - at / 21));
    let shades = modules().map(|is_dark| if is_dark { '!' } else { '~' });
    let all = seeds::texts(&[
        "\nBT /F 1 Tf 1 9 Td (_R1-AT1_K) Tj 4 0 Td (1) Tj 0 -2 Td /Z 2 Tf (nn) Tj ET",
        &format!("\n.48 0 0 .48 1 1 cm {}f", String::from_iter(squares)),
        &format!(
            "/Rotate 90\n10 0 0 10 1 1 cm BI /W 21 /H 21 /BPC 8 /CS /G ID {} EI",
            String::from_iter(shades)
        ),
        "/CropBox[1 1 9 9]\nq 1 1 8 8 re W n 9 0 0 9 0 0 cm BI /W 24 /H 1 /IM true ID aZ3 EI Q \
         1 0 0 RG .5 w 1 1 m 5 9 l 2 3 4 5 9 1 c h B* BT /Z 4 Tf (n) Tj ET \
         BI /W 1 /H 1 /BPC 8 /CS /RGB ID abc EI",
    ]);
    assert!(pdf(&all[0]).expect("a page").text.contains("_R1-AT1_K"));
    assert_eq!(pdf(&all[2]).expect("a page").found.codes, [TEXT]);
    all
}
