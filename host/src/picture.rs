//! The QR codes of receipts in a photo or a scan.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use image::imageops::{self, FilterType};
use image::{GrayImage, ImageReader, Limits, Luma};
use rxing::common::HybridBinarizer;
use rxing::multi::{GenericMultipleBarcodeReader, MultipleBarcodeReader};
use rxing::{
    BarcodeFormat, Binarizer, BinaryBitmap, DecodeHints, Exceptions, Luma8LuminanceSource,
    MultiUseMultiFormatReader, RXingResult, Reader,
};

use crate::{Error, Limit};

/// Enough for the most pixels at four bytes each.
const MEMORY_LIMIT: u64 = 512 << 20;
/// The longest side at which a picture is searched.
const SEARCH_SIDE: u32 = 4000;
/// The most squares, as a QR code has three in its corners, that one search tries in every combination.
const CORNER_LIMIT: usize = 500;
/// The longer sides at which a picture is tried after its own. Shrinking evens out the grain of a
/// large photo and the streaks of thermal print; enlarging helps with a small screenshot.
const SIDES: [u32; 5] = [2400, 1600, 1100, 800, 500];

/// The texts of the receipts in a PNG or JPEG file. At least one.
pub(crate) fn codes_in(file: &[u8]) -> Result<Vec<String>, Error> {
    let grey = decode(file)?;
    let longer = grey.width().max(grey.height()).max(1);
    let mut other = None;
    for side in [longer.min(SEARCH_SIDE)]
        .into_iter()
        .chain(SIDES.into_iter().filter(|side| *side <= longer * 8))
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
fn decode(file: &[u8]) -> Result<GrayImage, Error> {
    let failure = |error: image::ImageError| Error::Picture(error.to_string());
    let reader = || ImageReader::new(Cursor::new(file)).with_guessed_format().map_err(Error::Read);
    let (width, height) = reader()?.into_dimensions().map_err(failure)?;
    Limit::PIXELS.check(u64::from(width) * u64::from(height))?;
    let (mut reader, mut limits) = (reader()?, Limits::default());
    limits.max_alloc = Some(MEMORY_LIMIT);
    reader.limits(limits);
    let mut picture = reader.decode().map_err(failure)?;
    // Resizing with a filter takes 16 bytes a pixel, and plain averaging none.
    if width.max(height) > 2 * SEARCH_SIDE {
        picture = picture.thumbnail(SEARCH_SIDE, SEARCH_SIDE);
    }
    let picture = picture.into_luma_alpha8();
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
    // A picture that makes the reader panic is one more picture without a code.
    let found = catch_unwind(|| {
        let mut reader = GenericMultipleBarcodeReader::new(Search { corner_limit: CORNER_LIMIT });
        reader.decode_multiple_with_hints(&mut bitmap(picture)?, &hints())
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

fn bitmap(picture: GrayImage) -> Result<BinaryBitmap<impl Binarizer>, Exceptions> {
    let (width, height) = picture.dimensions();
    let source = Luma8LuminanceSource::new(picture.into_raw(), width, height)?;
    Ok(BinaryBitmap::new(HybridBinarizer::new(source)))
}

fn hints() -> DecodeHints {
    DecodeHints {
        PossibleFormats: Some([BarcodeFormat::QR_CODE].into()),
        TryHarder: Some(true),
        AlsoInverted: Some(true),
        ..DecodeHints::default()
    }
}

/// The search for one code. The library's time grows with the cube of the corners that it sees, and
/// only unwinding out of its callback stops it.
struct Search {
    corner_limit: usize,
}

impl Reader for Search {
    fn decode<B: Binarizer>(
        &mut self,
        image: &mut BinaryBitmap<B>,
    ) -> Result<RXingResult, Exceptions> {
        self.decode_with_hints(image, &hints())
    }

    fn decode_with_hints<B: Binarizer>(
        &mut self,
        image: &mut BinaryBitmap<B>,
        hints: &DecodeHints,
    ) -> Result<RXingResult, Exceptions> {
        let (mut hints, corners, limit) = (hints.clone(), AtomicUsize::new(0), self.corner_limit);
        hints.NeedResultPointCallback = Some(Arc::new(move |_| {
            if corners.fetch_add(1, Ordering::Relaxed) == limit && cfg!(panic = "unwind") {
                resume_unwind(Box::new(()));
            }
        }));
        let search = || MultiUseMultiFormatReader::default().decode_with_hints(image, &hints);
        catch_unwind(AssertUnwindSafe(search)).unwrap_or(Err(Exceptions::ILLEGAL_STATE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_gives_up_among_too_many_corners() {
        let is_given_up = |corners_a_side: u32| {
            let ring = |at: u32| (at / 2 % 9).abs_diff(3);
            let picture = GrayImage::from_fn(18 * corners_a_side, 18 * corners_a_side, |x, y| {
                Luma([if matches!(ring(x).max(ring(y)), 0 | 1 | 3) { 0 } else { 255 }])
            });
            let mut search = Search { corner_limit: 5 };
            search.decode(&mut bitmap(picture).unwrap()).unwrap_err() == Exceptions::ILLEGAL_STATE
        };
        assert_eq!([2, 3].map(is_given_up), [false, true]);
    }
}
