//! Draws a page as far as a code needs it: shapes and pictures in grey, without text, patterns or
//! blending, and cut to the box round each clip.

use hayro_interpret::font::{Glyph, GlyphRun};
use hayro_interpret::kurbo::{Affine, BezPath, PathEl, Rect, Shape};
use hayro_interpret::{
    BlendMode, ClipPath, Device, DrawMode, DrawProps, FillRule, Image, ImageData, ImageDrawProps,
    LumaData, Paint, SoftMask,
};
use image::{GrayImage, Luma, RgbImage, imageops};
use tiny_skia::{Mask, PathBuilder, Stroke};

use super::first_pass::letters;

pub(super) struct Canvas {
    pub grey: GrayImage,
    clips: Vec<Rect>,
    /// A picture could not be decoded.
    pub has_lost_picture: bool,
}

/// The shade and the opacity of a plain colour.
fn ink(paint: &Paint<'_>) -> Option<[u8; 2]> {
    let Paint::Color(colour) = paint else { return None };
    let [red, green, blue, opacity] = colour.to_rgba().to_rgba8();
    Some([((u16::from(red) + 2 * u16::from(green) + u16::from(blue)) / 4) as u8, opacity])
}

fn plane(LumaData { width, height, data, .. }: LumaData) -> Option<GrayImage> {
    GrayImage::from_raw(width, height, data)
}

impl Canvas {
    /// Of white paper.
    pub(super) fn new(width: u32, height: u32) -> Self {
        let clips = vec![Rect::new(0.0, 0.0, width.into(), height.into())];
        Self {
            grey: GrayImage::from_pixel(width, height, Luma([255])),
            clips,
            has_lost_picture: false,
        }
    }

    /// The whole pixels that `bounds` touch inside the clip.
    fn visible(&self, bounds: Rect) -> Rect {
        self.clips.last().map_or(Rect::ZERO, |clip| clip.intersect(bounds.expand()))
    }

    /// `ink_at` gives the shade and the opacity for each pixel of a visible `area`.
    fn paint(&mut self, area: Rect, ink_at: impl Fn(u32, u32) -> Option<[u8; 2]>) {
        let (width, height) = self.grey.dimensions();
        for y in area.y0 as u32..height.min(area.y1 as u32) {
            for x in area.x0 as u32..width.min(area.x1 as u32) {
                if let Some([shade, opacity]) = ink_at(x, y).map(|ink| ink.map(u32::from)) {
                    let Luma([paper]) = self.grey.get_pixel_mut(x, y);
                    *paper = ((shade * opacity + u32::from(*paper) * (255 - opacity)) / 255) as u8;
                }
            }
        }
    }

    /// Without smoothing, which would leave seams between the modules of a code.
    fn fill(
        &mut self,
        path: &tiny_skia::Path,
        rule: FillRule,
        place: Affine,
        ink: [u8; 2],
    ) -> Option<()> {
        let bounds = path.bounds();
        let [left, top, right, bottom] =
            [bounds.left(), bounds.top(), bounds.right(), bounds.bottom()].map(f64::from);
        let area = self.visible(place.transform_rect_bbox(Rect::new(left, top, right, bottom)));
        let mut mask = Mask::new(area.width() as u32, area.height() as u32)?;
        let [a, b, c, d, e, f] =
            place.then_translate(-area.origin().to_vec2()).as_coeffs().map(|it| it as f32);
        let rule = match rule {
            FillRule::NonZero => tiny_skia::FillRule::Winding,
            FillRule::EvenOdd => tiny_skia::FillRule::EvenOdd,
        };
        mask.fill_path(path, rule, false, tiny_skia::Transform::from_row(a, b, c, d, e, f));
        let (left, top, width) = (area.x0 as u32, area.y0 as u32, mask.width());
        self.paint(area, |x, y| {
            (*mask.data().get(((y - top) * width + x - left) as usize)? > 0).then_some(ink)
        });
        Some(())
    }

    /// `place` takes the unit square to the canvas, and `ink_at` gets a point in that square.
    fn stretch(&mut self, place: Affine, ink_at: impl Fn([f32; 2]) -> Option<[u8; 2]>) {
        let [a, b, c, d, e, f] = place.inverse().as_coeffs();
        let area = self.visible(place.transform_rect_bbox(Rect::new(0.0, 0.0, 1.0, 1.0)));
        self.paint(area, |x, y| {
            let (x, y) = (f64::from(x) + 0.5, f64::from(y) + 0.5);
            ink_at([(a * x + c * y + e) as f32, (b * x + d * y + f) as f32])
        });
    }
}

/// The nearest pixel to a point in the unit square.
fn sample(picture: &GrayImage, [x, y]: [f32; 2]) -> Option<u8> {
    let (column, row) = ((x * picture.width() as f32) as u32, (y * picture.height() as f32) as u32);
    Some(picture.get_pixel_checked(column, row).filter(|_| x >= 0.0 && y >= 0.0)?.0[0])
}

fn converted(path: &BezPath) -> Option<tiny_skia::Path> {
    let mut builder = PathBuilder::new();
    for element in path.iter() {
        match element {
            PathEl::MoveTo(to) => builder.move_to(to.x as f32, to.y as f32),
            PathEl::LineTo(to) => builder.line_to(to.x as f32, to.y as f32),
            PathEl::QuadTo(by, to) => {
                builder.quad_to(by.x as f32, by.y as f32, to.x as f32, to.y as f32)
            }
            PathEl::CurveTo(one, two, to) => {
                let [a, b, c, d, x, y] =
                    [one.x, one.y, two.x, two.y, to.x, to.y].map(|it| it as f32);
                builder.cubic_to(a, b, c, d, x, y);
            }
            PathEl::ClosePath => builder.close(),
        }
    }
    builder.finish()
}

impl<'a> Device<'a> for Canvas {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        let Some((path, ink)) = converted(path).zip(ink(&props.paint)) else { return };
        if let DrawMode::Fill(rule) | DrawMode::FillAndStroke(rule, _) = mode {
            self.fill(&path, *rule, props.transform, ink);
        }
        if let DrawMode::Stroke(pen) | DrawMode::FillAndStroke(_, pen) = mode
            && let Some(outline) =
                path.stroke(&Stroke { width: pen.line_width, ..Stroke::default() }, 1.0)
        {
            self.fill(&outline, FillRule::NonZero, props.transform, ink);
        }
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        let place = props.transform
            * Affine::scale_non_uniform(image.width().into(), image.height().into());
        let mut is_drawn = false;
        match image {
            Image::Stencil(stencil) => stencil.with_stencil(
                |shape, paint| {
                    let ([shade, _], shape) =
                        (ink(paint).unwrap_or_default(), plane(shape).unwrap_or_default());
                    self.stretch(place, |at| Some([shade, sample(&shape, at)?]));
                    is_drawn = !shape.is_empty();
                },
                None,
            ),
            Image::Raster(raster) => raster.with_rgba(
                |colours, opacity| {
                    let grey = match colours {
                        ImageData::Luma(grey) => plane(grey),
                        ImageData::Rgb(it) => RgbImage::from_raw(it.width, it.height, it.data)
                            .map(|it| imageops::grayscale(&it)),
                    };
                    let (grey, opacity) = (grey.unwrap_or_default(), opacity.and_then(plane));
                    let opacity_at =
                        |at| opacity.as_ref().map_or(Some(255), |opacity| sample(opacity, at));
                    self.stretch(place, |at| Some([sample(&grey, at)?, opacity_at(at)?]));
                    is_drawn = !grey.is_empty();
                },
                None,
            ),
        }
        self.has_lost_picture |= !is_drawn;
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        for glyph in run.glyphs().iter().filter(|glyph| letters(glyph).is_none()) {
            match &**glyph {
                Glyph::Outline(own) => {
                    self.draw_path(&(glyph.transform() * own.outline()), props.clone(), mode)
                }
                Glyph::Type3(own) => {
                    own.interpret(self, props.transform, glyph.transform(), &props.paint)
                }
            }
        }
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.clips.push(self.visible(clip.path.bounding_box()));
    }

    fn pop_clip(&mut self) {
        self.clips.truncate(self.clips.len().max(2) - 1);
    }

    fn push_transparency_group(
        &mut self,
        _: f32,
        _: Option<SoftMask<'a>>,
        _: BlendMode,
        _: bool,
        _: bool,
    ) {
    }

    fn pop_transparency_group(&mut self) {}
}
