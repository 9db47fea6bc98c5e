//! The QR codes and the text in a PDF. Each page is first surveyed. Only the part that can hold a code is
//! then drawn, and searched like a photo.

mod canvas;
mod first_pass;

use std::panic::{self, AssertUnwindSafe};

use hayro_interpret::hayro_syntax::page::Page;
use hayro_interpret::hayro_syntax::{LoadPdfError, Pdf};
use hayro_interpret::kurbo::{Affine, Rect};
use hayro_interpret::{
    Context, InterpreterCache, InterpreterSettings, TransformExt, interpret_page,
};
use tillseal_core::client::PdfPage;
use tillseal_core::verify::PictureError;

use self::canvas::Canvas;
use self::first_pass::FirstPass;
use crate::input::picture::{self, PIXEL_LIMIT};

/// The most pixels that are drawn, and the longest side.
const DRAWN_PIXELS: f64 = 12e6;
const DRAWN_SIDE: f64 = 8000.0;

/// None if it has more than `most` pages.
pub(crate) fn read(file: &[u8], most: usize) -> Result<Option<Vec<PdfPage>>, PictureError> {
    // The format is vast, and its reader is not ours.
    let pages = panic::catch_unwind(AssertUnwindSafe(|| pages(file, most)));
    pages.unwrap_or_else(|_| Err(undecodable("it is damaged")))
}

fn undecodable(reason: &str) -> PictureError {
    PictureError::Undecodable(reason.into())
}

fn pages(file: &[u8], most: usize) -> Result<Option<Vec<PdfPage>>, PictureError> {
    let pdf = Pdf::new(file.to_vec()).map_err(|error| match error {
        LoadPdfError::Decryption(_) => undecodable("it needs a password"),
        LoadPdfError::Invalid => undecodable("it is damaged"),
    })?;
    (pdf.pages().len() <= most).then(|| pdf.pages().iter().map(read_page).collect()).transpose()
}

fn read_page<'a>(page: &'a Page<'a>) -> Result<PdfPage, PictureError> {
    let cache = InterpreterCache::new();
    let context = |place: Affine, size: Rect| {
        let place = place * page.initial_transform(true).to_kurbo();
        Context::new(place, size, &cache, page.xref(), InterpreterSettings::default())
    };
    let ((width, height), mut survey) = (page.render_dimensions(), FirstPass::default());
    let whole = Rect::new(0.0, 0.0, width.into(), height.into());
    interpret_page(page, &mut context(Affine::IDENTITY, whole), &mut survey);
    if survey.most_pixels > PIXEL_LIMIT {
        return Err(PictureError::TooManyPixels);
    }
    let mut read = PdfPage::default();
    if let Some(area) = survey.area().map(|area| area.intersect(whole)).filter(|it| it.area() > 1.0)
    {
        let most = (DRAWN_PIXELS / area.area()).sqrt().min(DRAWN_SIDE / area.size().max_side());
        let scale = survey.scale().min(most);
        let size = (area.size() * scale).ceil();
        let mut canvas = Canvas::new(size.width as u32, size.height as u32);
        let place = Affine::translate(-area.origin().to_vec2()).then_scale(scale);
        interpret_page(page, &mut context(place, size.to_rect()), &mut canvas);
        let has_ink =
            canvas.grey.iter().filter(|grey| **grey < 160).count() > canvas.grey.len() / 1000;
        read.is_scan = canvas.has_lost_picture || (survey.scan_scale.is_some() && has_ink);
        read.found = picture::search(canvas.grey);
    }
    read.text = survey.text;
    Ok(read)
}
