//! The QR codes in a photo or a scan. The picture is searched in several sizes, and what was read is
//! painted over. A code that is seen but not read gets a closer look, and is counted if that fails too.

mod search;

use std::borrow::Cow;
use std::io::Cursor;

use image::imageops::{self, FilterType};
use image::{DynamicImage, GrayImage, ImageReader, Limits, Luma};
use rxing::{Point, point};
use tillseal_core::verify::{Found, PictureError};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use self::search::{Outline, Sighting};

pub(crate) const PIXEL_LIMIT: u64 = 128_000_000;
/// Enough for the most pixels at four bytes each.
const MEMORY_LIMIT: u64 = 512 << 20;
/// The side of a square with as many pixels as are searched at most.
const SEARCH_SIDE: f32 = 3500.0;
/// The sizes at which a picture is tried after its own, likewise. Shrinking evens out the grain of a
/// large photo and the streaks of thermal print; enlarging helps with a small screenshot.
const SIDES: [f32; 5] = [2100.0, 1400.0, 950.0, 700.0, 450.0];
/// The same for the surroundings of one code.
const CLOSE_SIDES: [f32; 3] = [900.0, 600.0, 400.0];
/// How many codes of a picture get a closer look.
const CLOSE_LIMIT: usize = 40;

/// Every code in a PNG or JPEG file, from top to bottom.
pub(crate) fn read(file: &[u8]) -> Result<Found, PictureError> {
    decode(file).map(search)
}

/// Every code in a picture, from top to bottom.
pub(crate) fn search(grey: GrayImage) -> Found {
    let mut sheet = Sheet { grey, read: Vec::new(), seen: Vec::new(), crowded: 0 };
    let whole = [0, 0, sheet.grey.width(), sheet.grey.height()];
    sheet.search(whole, &[&[side(&sheet.grey).min(SEARCH_SIDE)][..], &SIDES].concat());
    for (outline, _) in sheet.seen.clone().iter().take(CLOSE_LIMIT) {
        if sheet.seen.iter().any(|(seen, _)| seen == outline) {
            sheet.search(sheet.bounds(outline, 0.5), &CLOSE_SIDES);
        }
    }
    sheet.read.sort_by(|(_, one), (_, other)| one.centre().y.total_cmp(&other.centre().y));
    let mut codes = Vec::new();
    for (text, _) in sheet.read {
        if !codes.contains(&text) {
            codes.push(text);
        }
    }
    Found { codes, unread: sheet.seen.len().max(sheet.crowded) }
}

struct Sheet {
    grey: GrayImage,
    read: Vec<(String, Outline)>,
    /// Codes that are not read so far, each with those of its marks that no read code explains.
    seen: Vec<(Outline, Vec<Point>)>,
    /// How many codes there may be in a picture that has too many to search.
    crowded: usize,
}

impl Sheet {
    fn search(&mut self, [left, top, width, height]: [u32; 4], sides: &[f32]) {
        let is_whole = (width, height) == self.grey.dimensions();
        // Once the clear codes are painted over, a faded one may show.
        let mut read_before = 0;
        for (attempt, wanted) in sides.iter().enumerate() {
            let has_changed =
                core::mem::replace(&mut read_before, self.read.len()) < self.read.len();
            let part = match is_whole {
                true => Cow::Borrowed(&self.grey),
                false => {
                    Cow::Owned(imageops::crop_imm(&self.grey, left, top, width, height).to_image())
                }
            };
            let scale = wanted / side(&part);
            let is_needless =
                is_whole && scale > 1.0 && attempt > 0 && !self.read.is_empty() && !has_changed;
            if is_blank(&part) || self.crowded > 0 || scale > 8.0 || is_needless {
                continue;
            }
            let (resized, margin) = with_margin(&resized(part, scale));
            let origin = point(left as f32, top as f32) - point(1.0, 1.0) * (margin as f32 / scale);
            for sharpen in [false, true] {
                let mut picture = if sharpen { sharpened(&resized) } else { resized.clone() };
                stretch_contrast(&mut picture);
                let before = self.read.len();
                for sighting in search::codes(picture) {
                    self.note(sighting, |at| origin + at / scale);
                }
                if self.read.len() > before && self.seen.is_empty() {
                    break;
                }
            }
        }
    }

    /// `place` gives a point's place in the sheet.
    fn note(&mut self, sighting: Sighting, place: impl Fn(Point) -> Point) {
        match sighting {
            Sighting::Read(text, outline) => {
                let outline = outline.map(place);
                self.seen.retain_mut(|(_, marks)| {
                    marks.retain(|mark| !outline.contains(*mark));
                    !marks.is_empty()
                });
                self.paint_over(&outline);
                self.read.push((text, outline));
            }
            Sighting::Unread(outline, marks) => {
                let known = self.read.iter().map(|(_, read)| read);
                let known = known.chain(self.seen.iter().map(|(seen, _)| seen));
                let is_new = |mark: &Point| !known.clone().any(|known| known.contains(*mark));
                let marks: Vec<Point> = marks.into_iter().map(&place).filter(is_new).collect();
                if marks.len() > 1 {
                    self.seen.push((outline.map(place), marks));
                }
            }
            Sighting::Crowd(codes) => self.crowded = codes,
        }
    }

    fn paint_over(&mut self, outline: &Outline) {
        let [left, top, width, height] = self.bounds(outline, 0.05);
        let part = imageops::crop_imm(&self.grey, left, top, width, height).to_image();
        let paper = Luma([part.iter().copied().max().unwrap_or(255)]);
        let outline = outline.grown(0.05);
        for (x, y) in (top..top + height).flat_map(|y| (left..left + width).map(move |x| (x, y))) {
            if outline.contains(point(x as f32, y as f32)) {
                self.grey.put_pixel(x, y, paper);
            }
        }
    }

    /// The left, top, width and height of an outline that is larger by this share, inside the sheet.
    fn bounds(&self, outline: &Outline, share: f32) -> [u32; 4] {
        let corners = outline.grown(share).0;
        let span = |along: fn(&Point) -> f32, length: u32| {
            let places = corners.map(|corner| (along(&corner) as u32).min(length - 1));
            let start = places.into_iter().min().unwrap_or(0);
            (start, places.into_iter().max().unwrap_or(0) + 1 - start)
        };
        let (left, width) = span(|at| at.x, self.grey.width());
        let (top, height) = span(|at| at.y, self.grey.height());
        [left, top, width, height]
    }
}

/// In shades of grey, with anything transparent on white paper.
fn decode(file: &[u8]) -> Result<GrayImage, PictureError> {
    let failure = |error: image::ImageError| PictureError::Undecodable(error.to_string());
    let reader =
        || ImageReader::new(Cursor::new(file)).with_guessed_format().map_err(|e| failure(e.into()));
    let (width, height) = reader()?.into_dimensions().map_err(failure)?;
    if u64::from(width) * u64::from(height) > PIXEL_LIMIT {
        return Err(PictureError::TooManyPixels);
    }
    if let Some(grey) =
        brightness_of_jpeg(file).and_then(|grey| GrayImage::from_raw(width, height, grey))
    {
        return Ok(grey);
    }
    let (mut reader, mut limits) = (reader()?, Limits::default());
    limits.max_alloc = Some(MEMORY_LIMIT);
    reader.limits(limits);
    let picture = reader.decode().map_err(failure)?;
    if !picture.has_alpha() {
        return Ok(picture.into_luma8());
    }
    let picture = picture.into_luma_alpha8();
    Ok(GrayImage::from_fn(picture.width(), picture.height(), |x, y| {
        let [grey, alpha] = picture.get_pixel(x, y).0.map(u32::from);
        Luma([(255 - (255 - grey) * alpha / 255) as u8])
    }))
}

/// A camera's JPEG stores its brightness apart, and its colours would take three times the memory.
fn brightness_of_jpeg(file: &[u8]) -> Option<Vec<u8>> {
    let options = DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::Luma);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(file), options);
    decoder.decode_headers().ok()?;
    (decoder.input_colorspace()? == ColorSpace::YCbCr).then(|| decoder.decode().ok())?
}

/// Of a square with as many pixels.
fn side(picture: &GrayImage) -> f32 {
    (picture.len().max(1) as f32).sqrt()
}

fn is_blank(picture: &GrayImage) -> bool {
    picture.iter().all(|grey| grey.abs_diff(picture.as_raw()[0]) < 8)
}

fn resized(picture: Cow<'_, GrayImage>, scale: f32) -> GrayImage {
    let [width, height] = [picture.width(), picture.height()]
        .map(|length| ((length as f32 * scale).round() as u32).max(1));
    match side(&picture) {
        _ if (width, height) == picture.dimensions() => picture.into_owned(),
        // Resizing with a filter takes 16 bytes a pixel, and plain averaging none.
        own if own > SEARCH_SIDE => imageops::thumbnail(&*picture, width, height),
        _ => DynamicImage::from(picture.into_owned())
            .resize_exact(width, height, FilterType::Triangle)
            .into(),
    }
}

fn sharpened(picture: &GrayImage) -> GrayImage {
    DynamicImage::from(picture.clone()).unsharpen(2.0, 0).into()
}

/// A code that was cropped tightly needs its quiet zone back.
fn with_margin(picture: &GrayImage) -> (GrayImage, u32) {
    let margin = picture.width().min(picture.height()) / 16 + 4;
    let paper = picture.iter().copied().max().unwrap_or(255);
    let mut framed = GrayImage::from_pixel(
        picture.width() + 2 * margin,
        picture.height() + 2 * margin,
        Luma([paper]),
    );
    imageops::replace(&mut framed, picture, margin.into(), margin.into());
    (framed, margin)
}

/// Thermal paper fades.
fn stretch_contrast(picture: &mut GrayImage) {
    let darkest = picture.iter().copied().min().unwrap_or(0);
    let range = u32::from(picture.iter().copied().max().unwrap_or(255) - darkest).max(1);
    picture.iter_mut().for_each(|grey| *grey = (u32::from(*grey - darkest) * 255 / range) as u8);
}
