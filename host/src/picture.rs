//! The QR codes of receipts in a photo or a scan.

use std::io::Cursor;

use image::imageops::{self, FilterType};
use image::{GrayImage, ImageReader, Limits, Luma};
use rxing::{BarcodeFormat, DecodeHints, helpers};

use crate::Error;

/// Enough for a photo of 100 megapixels.
const MEMORY_LIMIT: u64 = 512 << 20;
/// The longer sides at which a picture is tried after its own. Shrinking evens out the grain of a
/// large photo and the streaks of thermal print; enlarging helps with a small screenshot.
const SIDES: [u32; 5] = [2400, 1600, 1100, 800, 500];

/// The texts of the receipts in a PNG or JPEG file. At least one.
pub(crate) fn codes_in(file: &[u8]) -> Result<Vec<String>, Error> {
    let grey = decode(file).map_err(|error| Error::Picture(error.to_string()))?;
    let longer = grey.width().max(grey.height()).max(1);
    let mut other = None;
    for side in
        [longer.min(4000)].into_iter().chain(SIDES.into_iter().filter(|side| *side <= longer * 8))
    {
        let scale =
            |length: u32| (u64::from(length) * u64::from(side) / u64::from(longer)).max(1) as u32;
        let resized = with_margin(&imageops::resize(
            &grey,
            scale(grey.width()),
            scale(grey.height()),
            FilterType::Triangle,
        ));
        for sharpen in [false, true] {
            let mut attempt =
                if sharpen { imageops::unsharpen(&resized, 2.0, 0) } else { resized.clone() };
            stretch_contrast(&mut attempt);
            let (receipts, others): (Vec<_>, Vec<_>) =
                scan(attempt).into_iter().partition(|text| text.starts_with("_R"));
            if !receipts.is_empty() {
                return Ok(receipts);
            }
            other = other.or(others.into_iter().next());
        }
    }
    Err(Error::NoCode(other))
}

/// In shades of grey, with anything transparent on white paper.
fn decode(file: &[u8]) -> image::ImageResult<GrayImage> {
    let mut reader = ImageReader::new(Cursor::new(file)).with_guessed_format()?;
    let mut limits = Limits::default();
    limits.max_alloc = Some(MEMORY_LIMIT);
    reader.limits(limits);
    let picture = reader.decode()?.into_luma_alpha8();
    Ok(GrayImage::from_fn(picture.width(), picture.height(), |x, y| {
        let [grey, alpha] = picture.get_pixel(x, y).0.map(u32::from);
        Luma([(255 - (255 - grey) * alpha / 255) as u8])
    }))
}

/// A code that was cropped tightly needs its quiet zone back.
fn with_margin(picture: &GrayImage) -> GrayImage {
    let margin = picture.width().min(picture.height()) / 16 + 4;
    let paper = picture.iter().copied().max().unwrap_or(255);
    let mut framed = GrayImage::from_pixel(
        picture.width() + 2 * margin,
        picture.height() + 2 * margin,
        Luma([paper]),
    );
    imageops::replace(&mut framed, picture, margin.into(), margin.into());
    framed
}

/// Thermal paper fades.
fn stretch_contrast(picture: &mut GrayImage) {
    let darkest = picture.iter().copied().min().unwrap_or(0);
    let range = u32::from(picture.iter().copied().max().unwrap_or(255) - darkest).max(1);
    picture.iter_mut().for_each(|grey| *grey = (u32::from(*grey - darkest) * 255 / range) as u8);
}

fn scan(picture: GrayImage) -> Vec<String> {
    let (width, height) = picture.dimensions();
    let hints = || DecodeHints {
        PossibleFormats: Some([BarcodeFormat::QR_CODE].into()),
        TryHarder: Some(true),
        AlsoInverted: Some(true),
        ..DecodeHints::default()
    };
    // A picture that makes the reader panic is one more picture without a code.
    let found = std::panic::catch_unwind(|| {
        helpers::detect_multiple_in_luma_with_hints(picture.into_raw(), width, height, &mut hints())
    });
    let mut texts = Vec::new();
    for code in found.into_iter().flatten().flatten() {
        let text =
            code.getText().trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}').to_owned();
        if !texts.contains(&text) {
            texts.push(text);
        }
    }
    texts
}
