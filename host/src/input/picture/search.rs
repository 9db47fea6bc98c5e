//! One search of one picture. A QR code has a square mark in three of its corners. Each mark is tried
//! with its nearest neighbours, and marks that are left over betray a code that cannot be read.

use std::panic::{AssertUnwindSafe, catch_unwind};

use image::GrayImage;
use rxing::common::cpp_essentials::ConcentricPattern as Mark;
use rxing::common::{BitMatrix, DetectorRXingResult, HybridBinarizer};
use rxing::qrcode::cpp_port::decoder::Decode;
use rxing::qrcode::cpp_port::detector::{
    FindFinderPatterns, FinderPatternSet, GenerateFinderPatternSets, SampleQR,
};
use rxing::{Binarizer, Luma8LuminanceSource, Point, point};

/// The marks of 500 codes.
const MARK_LIMIT: usize = 1500;
/// On a tight sheet, a dozen marks of other codes are nearer than the farthest of the same code.
const NEIGHBOURS: usize = 15;
/// The most sets of three marks that are read as a code in one search.
const TRY_LIMIT: usize = 4000;

pub(super) enum Sighting {
    Read(String, Outline),
    /// With the centres of its marks.
    Unread(Outline, Vec<Point>),
    /// There are the marks of this many codes, too many to search.
    Crowd(usize),
}

/// The four corners of a code, in order.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Outline(pub [Point; 4]);

impl Outline {
    pub(super) fn map(self, place: impl Fn(Point) -> Point) -> Self {
        Self(self.0.map(place))
    }

    pub(super) fn centre(&self) -> Point {
        (self.0[0] + self.0[1] + self.0[2] + self.0[3]) / 4.0
    }

    pub(super) fn grown(&self, share: f32) -> Self {
        self.map(|corner| corner + (corner - self.centre()) * share)
    }

    pub(super) fn contains(&self, at: Point) -> bool {
        let turn = |edge: usize| (self.0[(edge + 1) % 4] - self.0[edge]).cross(at - self.0[edge]);
        (0..4).all(|edge| turn(edge) >= 0.0) || (0..4).all(|edge| turn(edge) <= 0.0)
    }
}

pub(super) fn codes(picture: GrayImage) -> Vec<Sighting> {
    let (width, height) = picture.dimensions();
    let Ok(source) = Luma8LuminanceSource::new(picture.into_raw(), width, height) else {
        return Vec::new();
    };
    let binarizer = HybridBinarizer::new(source);
    let Ok(bits) = binarizer.get_black_matrix() else { return Vec::new() };
    // A screen in dark mode shows light codes.
    let mut inverted = bits.clone();
    inverted.flip_self();
    [bits, &inverted].into_iter().flat_map(dark_codes).collect()
}

fn dark_codes(bits: &BitMatrix) -> Vec<Sighting> {
    let mut marks = survive(|| Some(FindFinderPatterns(bits, true, 0))).unwrap_or_default();
    if marks.len() > MARK_LIMIT {
        marks.retain(|mark| is_clear(bits, *mark));
    }
    if marks.len() > MARK_LIMIT {
        return vec![Sighting::Crowd(marks.len() / 3)];
    }
    let (mut sightings, mut tries) = (Vec::new(), TRY_LIMIT);
    for mark in marks.clone() {
        let sets = sets_round(mark, &marks, bits).into_iter().take(tries);
        if let Some((text, outline)) = sets.inspect(|_| tries -= 1).find_map(|set| read(bits, &set))
        {
            marks.retain(|mark| !outline.contains(mark.p));
            sightings.push(Sighting::Read(text, outline));
        }
    }
    marks.retain(|mark| is_clear(bits, *mark));
    sightings.extend(unread(bits, marks));
    sightings
}

/// A picture that makes the library panic is one more picture without a code.
fn survive<T>(work: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok().flatten()
}

/// The sets that have `corner` between the other two marks, the likeliest first.
fn sets_round(corner: Mark, marks: &[Mark], bits: &BitMatrix) -> Vec<FinderPatternSet> {
    if !marks.contains(&corner) {
        return Vec::new();
    }
    let mut near = neighbours(corner, marks, bits);
    near.push(corner);
    let mut sets = GenerateFinderPatternSets(&mut near);
    sets.retain(|set| set.tl == corner);
    sets
}

/// The nearest marks that can belong to the same code.
fn neighbours(mark: Mark, marks: &[Mark], bits: &BitMatrix) -> Vec<Mark> {
    let is_alike = |other: &Mark| other.size.max(mark.size) <= 2 * other.size.min(mark.size);
    let mut near: Vec<Mark> =
        marks.iter().copied().filter(|other| *other != mark && is_alike(other)).collect();
    near.sort_by(|one, other| one.p.distance(mark.p).total_cmp(&other.p.distance(mark.p)));
    near.truncate(NEIGHBOURS);
    near.retain(|other| has_modules_between(bits, mark, *other));
    near
}

fn read(bits: &BitMatrix, set: &FinderPatternSet) -> Option<(String, Outline)> {
    survive(|| {
        let sampled = SampleQR(bits, set).ok()?;
        let decoded = Decode(sampled.getBits()).ok().filter(|decoded| decoded.isValid())?;
        let mut outline = Outline(sampled.getPoints().try_into().ok()?);
        // The library gives the corners in no fixed order.
        let centre = outline.centre();
        let angle = |corner: &Point| (corner.y - centre.y).atan2(corner.x - centre.x);
        outline.0.sort_by(|one, other| angle(one).total_cmp(&angle(other)));
        Some((decoded.text(), outline))
    })
}

/// Codes with three marks, and then those that are torn or cut off and have two.
fn unread(bits: &BitMatrix, mut marks: Vec<Mark>) -> Vec<Sighting> {
    let mut sightings = Vec::new();
    for wants_three in [true, false] {
        for mark in marks.clone() {
            let outline = if wants_three {
                let is_square = |set: &&FinderPatternSet| {
                    let [down, across] = [set.bl, set.tr].map(|other| other.p.distance(mark.p));
                    down.max(across) < 1.3 * down.min(across)
                };
                let sets = sets_round(mark, &marks, bits);
                sets.iter().find(is_square).map(|FinderPatternSet { bl, tl, tr }| {
                    Outline([tl.p, tr.p, tr.p + bl.p - tl.p, bl.p]).grown(0.15)
                })
            } else {
                let near = neighbours(mark, &marks, bits);
                // The code may lie on either side of the two.
                near.first().filter(|_| marks.contains(&mark)).map(|other| {
                    let side = point(mark.p.y - other.p.y, other.p.x - mark.p.x) * 0.15;
                    Outline([mark.p - side, other.p - side, other.p + side, mark.p + side])
                        .grown(0.15)
                })
            };
            if let Some(outline) = outline {
                let inside = marks.extract_if(.., |mark| outline.contains(mark.p));
                sightings.push(Sighting::Unread(outline, inside.map(|mark| mark.p).collect()));
            }
        }
    }
    sightings
}

/// The lengths of the dark and light runs along a line.
fn runs(bits: &BitMatrix, from: Point, to: Point) -> Vec<(bool, usize)> {
    let steps = from.distance(to).ceil().max(1.0);
    let is_dark = |step: u32| {
        let at = from + (to - from) * (step as f32 / steps);
        bits.is_in(at) && bits.get_point(at)
    };
    let line: Vec<bool> = (0..=steps as u32).map(is_dark).collect();
    line.chunk_by(|one, other| one == other).map(|run| (run[0], run.len())).collect()
}

/// Letters and the inside of codes pass for marks along one line. A true one has its dark core, light
/// ring and dark ring in nearly every direction.
fn is_clear(bits: &BitMatrix, mark: Mark) -> bool {
    let fits = |turn: &u8| {
        let (sin, cos) = (f32::from(*turn) * std::f32::consts::TAU / 16.0).sin_cos();
        match runs(bits, mark.p, mark.p + point(cos, sin) * mark.size as f32)[..] {
            [(true, core), (_, light), (_, dark), _, ..] => {
                let module = (core + light + dark) as f32 / 3.5;
                [(core, 1.5), (light, 1.0), (dark, 1.0)]
                    .iter()
                    .all(|(length, modules)| (*length as f32 / module - modules).abs() < 0.6)
            }
            _ => false,
        }
    };
    (0..16).filter(fits).count() >= 14
}

/// Between two marks of one code, dark and light change every few modules. Between the radio buttons
/// of a form there is mostly paper.
fn has_modules_between(bits: &BitMatrix, one: Mark, other: Mark) -> bool {
    let marks_apart = 2.0 * one.p.distance(other.p) / (one.size + other.size) as f32;
    (1.5..30.0).contains(&marks_apart)
        && runs(bits, one.p, other.p).len() as f32 > marks_apart + 5.0
}
