//! The multiples of one point, from which any other multiple is a short sum.
//!
//! With W windows of w bits, an odd k < 2^(wW) is the sum of dᵢ·2^(wi), where dᵢ = 2bᵢ + 1 − 2^w
//! and the bᵢ are the windows of (k − 1)/2 + 2^(wW − 1). Each dᵢ is odd and lies between −2^w and
//! 2^w. So no term is the point at infinity, and the table needs only the positive odd digits.

use core::array;
use core::marker::PhantomData;

use p256::elliptic_curve::group::{Curve as _, CurveAffine, Group};
use p256::elliptic_curve::point::AffineCoordinates;

use super::curves::Curve;
use super::field::{Field, LANES, Lanes, Pairs, Prime};
use super::limbs::{self, LIMBS, Limbs};
use super::number;
use super::vector::{Instructions, prefetch};

/// Entries that are computed with one inversion.
const STRIDE: usize = 2048;

/// x and y.
type Point = [Limbs; 2];

pub(crate) struct Table<C> {
    width: usize,
    windows: usize,
    /// (2j + 1)·2^(wi) times the point, at i·2^(w − 1) + j.
    entries: Vec<Point>,
    curve: PhantomData<C>,
}

impl<C: Curve> Table<C> {
    /// `point` must be finite and on the curve, as a public key is. `width` is from 2 to 16.
    pub(crate) fn new(point: C::AffinePoint, width: usize) -> Option<Self> {
        let field = Field::<C::P>::new(Instructions::fastest());
        // The scalars in `terms` are below 3n.
        let windows = (C::BITS + 2).div_ceil(width);
        let powers = powers::<C>(field, point, width * windows);
        let half = 1 << (width - 1);
        let mut entries = vec![Point::default(); windows * half];
        for window in 0..windows {
            entries[window * half] = powers[window * width];
        }
        // Adding 2^bit to the odd digits below it gives those up to 2^(bit + 1).
        for bit in 1..width {
            let known = 1 << (bit - 1);
            for first in (0..windows * known).step_by(STRIDE) {
                let count = STRIDE.min(windows * known - first);
                let window = |index: usize| (first + index) >> (bit - 1);
                let place = |index: usize| window(index) * half + ((first + index) & (known - 1));
                let mut sums = pack(count, |index| entries[place(index)]);
                let mut steps = pack(count, |index| powers[window(index) * width + bit]);
                field.add_points(&mut sums, &mut steps)?;
                for (index, sum) in unpack(&sums).take(count).enumerate() {
                    entries[place(index) + known] = sum;
                }
            }
        }
        Some(Self { width, windows, entries, curve: PhantomData })
    }

    pub(super) fn windows(&self) -> usize {
        self.windows
    }

    /// Writes a row of points for each window. Each column adds up to its scalar times the point.
    /// The scalars are plain.
    pub(super) fn terms(&self, field: Field<C::P>, scalars: &[Lanes], rows: &mut [Pairs]) {
        assert_eq!(rows.len(), self.windows * scalars.len());
        // Adding n, which is odd, does not change the multiple.
        let make_odd =
            |k: Limbs| if k[0] & 1 == 1 { k } else { limbs::add(&k, &C::N::MODULUS.limbs) };
        let odd: Vec<[Limbs; LANES]> =
            scalars.iter().map(|k| array::from_fn(|lane| make_odd(k.get(lane)))).collect();
        let picks_in = |window| odd.iter().map(move |scalars| self.pick(window, scalars));
        let (mut picks, mut rows) =
            ((0..self.windows).flat_map(picks_in).peekable(), rows.iter_mut());
        while let Some(((points, negative), Pairs { x, y })) = picks.next().zip(rows.next()) {
            // The next points travel to the cache while these are copied.
            picks.peek();
            for (lane, point) in points.into_iter().enumerate() {
                x.set(lane, point[0]);
                y.set(lane, point[1]);
            }
            field.negate_where(y, &negative);
        }
    }

    /// The entry for each odd scalar's digit in a window, and all ones if that digit is negative.
    fn pick(&self, window: usize, scalars: &[Limbs; LANES]) -> ([&Point; LANES], [u32; LANES]) {
        let half = 1 << (self.width - 1);
        let entries = &self.entries[window * half as usize..];
        let top = if window == self.windows - 1 { half } else { 0 };
        let (mut points, mut negative) = ([&entries[0]; LANES], [0; LANES]);
        for lane in 0..LANES {
            // d is 2(b − half) + 1, or below half it is −(2(half − 1 − b) + 1).
            let b = limbs::bits(&scalars[lane], 1 + window * self.width, self.width) | top;
            negative[lane] = if b < half { u32::MAX } else { 0 };
            points[lane] = &entries[((b ^ negative[lane]) & (half - 1)) as usize];
            prefetch(&points[lane][0][0]);
            prefetch(&points[lane][1][LIMBS - 1]);
        }
        (points, negative)
    }
}

/// 1, 2, 4 and so on times the point, doubled by the library. None is infinite, since n is odd.
fn powers<C: Curve>(field: Field<C::P>, point: C::AffinePoint, count: usize) -> Vec<Point> {
    let doubled = core::iter::successors(Some(point.into()), |last| Some(Group::double(last)));
    let projective: Vec<C::ProjectivePoint> = doubled.take(count).collect();
    let mut affine = vec![<C::AffinePoint as CurveAffine>::identity(); count];
    C::ProjectivePoint::batch_normalize(&projective, &mut affine);
    let mut powers = pack(count, |index| {
        [affine[index].x(), affine[index].y()].map(|bytes| limbs::from_uint(&number(&bytes)))
    });
    for Pairs { x, y } in &mut powers {
        (*x, *y) = (field.enter(x), field.enter(y));
    }
    unpack(&powers).take(count).collect()
}

/// Spare lanes repeat the last point.
fn pack(count: usize, point: impl Fn(usize) -> Point) -> Vec<Pairs> {
    let pairs = |first: usize| {
        let points: [Point; LANES] = array::from_fn(|lane| point((first + lane).min(count - 1)));
        Pairs {
            x: Lanes::from_fn(|lane| points[lane][0]),
            y: Lanes::from_fn(|lane| points[lane][1]),
        }
    };
    (0..count).step_by(LANES).map(pairs).collect()
}

fn unpack(pairs: &[Pairs]) -> impl Iterator<Item = Point> {
    pairs.iter().flat_map(|Pairs { x, y }| (0..LANES).map(|lane| [x.get(lane), y.get(lane)]))
}
