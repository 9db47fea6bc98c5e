//! A first pass over a page, which gives its text and shows where a code can be.

use hayro_interpret::font::{GlyphRun, PositionedGlyph};
use hayro_interpret::hayro_cmap::BfString;
use hayro_interpret::kurbo::{BezPath, Point, Rect, Shape};
use hayro_interpret::{
    BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, SoftMask,
};

/// Pixels to a point, at 300 dpi.
const SCALE: f64 = 300.0 / 72.0;
/// A picture of this side is a scan or a photo, and has enough pixels of its own.
const SCAN_SIDE: u32 = 1000;
/// The smallest QR code has this many modules to a side, and more corners than `FEWEST_CORNERS`.
const MODULES: u32 = 21;
const FEWEST_CORNERS: usize = 200;

/// What a glyph says, unless it is a block or a symbol from which a code may be put together.
pub(super) fn letters(glyph: &PositionedGlyph<'_>) -> Option<String> {
    match glyph.as_unicode()? {
        BfString::Char(letter) => (letter < '\u{2500}').then(|| letter.into()),
        BfString::String(letters) => Some(letters),
    }
}

#[derive(Default)]
pub(super) struct FirstPass {
    pub text: String,
    /// Where the last letter stood.
    pen: Point,
    pictures: Option<Rect>,
    shapes: Option<Rect>,
    corners: usize,
    pub most_pixels: u64,
    /// The pixels to a point of the finest scan or photo.
    pub scan_scale: Option<f64>,
}

impl FirstPass {
    /// The pixels to a point at which its codes can be read.
    pub(super) fn scale(&self) -> f64 {
        self.scan_scale.filter(|_| self.corners < FEWEST_CORNERS).unwrap_or(SCALE)
    }

    /// The part of the page that can hold a code.
    pub(super) fn area(&self) -> Option<Rect> {
        let shapes = self.shapes.filter(|_| self.corners >= FEWEST_CORNERS);
        Some(
            self.pictures
                .into_iter()
                .chain(shapes)
                .reduce(|all, one| all.union(one))?
                .inflate(8.0, 8.0),
        )
    }

    fn add_shape(&mut self, bounds: Rect, corners: usize) {
        self.shapes = Some(self.shapes.map_or(bounds, |all| all.union(bounds)));
        self.corners += corners;
    }
}

impl<'a> Device<'a> for FirstPass {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, _: &DrawMode) {
        self.add_shape(
            props.transform.transform_rect_bbox(path.bounding_box()),
            path.elements().len(),
        );
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        let (width, height) = (image.width(), image.height());
        self.most_pixels = self.most_pixels.max(u64::from(width) * u64::from(height));
        let bounds =
            props.transform.transform_rect_bbox(Rect::new(0.0, 0.0, width.into(), height.into()));
        // Printer drivers cut a picture into strips.
        if width.max(height) < MODULES {
            return self.add_shape(bounds, 4);
        }
        self.pictures = Some(self.pictures.map_or(bounds, |all| all.union(bounds)));
        if width.max(height) >= SCAN_SIDE && bounds.area() > 1.0 {
            let scale = (f64::from(width) * f64::from(height) / bounds.area()).sqrt();
            self.scan_scale = Some(self.scan_scale.map_or(scale, |finest| finest.max(scale)));
        }
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, _: &DrawMode) {
        for glyph in run.glyphs() {
            // A glyph is drawn on a square of 1000 units.
            let place = props.transform * glyph.transform();
            let (at, size) = (place * Point::ZERO, place.determinant().abs().sqrt() * 1000.0);
            let along = (place * Point::new(1.0, 0.0) - at).normalize();
            let step = at - core::mem::replace(&mut self.pen, at);
            if step.cross(along).abs() > size / 2.0 {
                self.text.push('\n');
            } else if step.dot(along) > 1.5 * size {
                self.text.push(' ');
            }
            match letters(glyph) {
                Some(letters) => self.text += &letters,
                None => self.add_shape(Rect::from_center_size(at, (2.0 * size, 2.0 * size)), 4),
            }
        }
    }

    fn push_clip_path(&mut self, _: &ClipPath) {}

    fn push_transparency_group(
        &mut self,
        _: f32,
        _: Option<SoftMask<'a>>,
        _: BlendMode,
        _: bool,
        _: bool,
    ) {
    }

    fn pop_clip(&mut self) {}

    fn pop_transparency_group(&mut self) {}
}
