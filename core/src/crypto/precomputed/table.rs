//! The multiples of one point, from which any other multiple is a short sum.

use core::marker::PhantomData;

use p256::elliptic_curve::group::{Curve as _, CurveAffine, Group};

use super::curves::Curve;
use super::field::{Arithmetic, Field};
use super::instructions::{Instructions, with_arithmetic};
use super::plain_point;
use super::spare::Spare;
use super::words::Point;

/// Entries that are computed with one inversion.
const STRIDE: usize = 2048;

pub(crate) struct Table<C> {
    /// The entries are in the Montgomery form of its arithmetic.
    pub(super) instructions: Instructions,
    pub(super) width: usize,
    /// (2j + 1)·2^(wi) times the point, at i·2^(w − 1) + j.
    entries: Vec<Point>,
    /// For the sums that begin with its terms.
    pub(super) spare: Spare,
    curve: PhantomData<C>,
}

impl<C: Curve> Table<C> {
    /// `point` must be finite and on the curve, as a public key is. `width` is from 2 to 16.
    pub(crate) fn new(point: C::AffinePoint, width: usize) -> Option<Self> {
        Self::with(Instructions::chosen()?, point, width)
    }

    pub(super) fn with(
        instructions: Instructions,
        point: C::AffinePoint,
        width: usize,
    ) -> Option<Self> {
        let entries =
            with_arithmetic!(instructions, |a| entries::<_, C>(Field::new(a), point, width))?;
        Some(Self { instructions, width, entries, spare: Spare::default(), curve: PhantomData })
    }

    pub(super) fn windows(&self) -> usize {
        C::BITS.div_ceil(self.width)
    }

    /// The multiples for one window.
    pub(super) fn window(&self, window: usize) -> &[Point] {
        let half = 1 << (self.width - 1);
        &self.entries[window * half..][..half]
    }
}

fn entries<A: Arithmetic, C: Curve>(
    field: Field<A, C::P>,
    point: C::AffinePoint,
    width: usize,
) -> Option<Vec<Point>> {
    let (windows, half) = (C::BITS.div_ceil(width), 1 << (width - 1));
    let powers = field.pack_plain(&powers::<C>(point, width * windows));
    let powers: Vec<Point> = field.unpack(&powers).collect();
    let mut entries = vec![Point::default(); windows * half];
    for window in 0..windows {
        entries[window * half] = powers[window * width];
    }
    let (mut sums, mut steps) = (Vec::new(), Vec::new());
    // Adding 2^bit to the odd digits below it gives those up to 2^(bit + 1).
    for bit in 1..width {
        let known = 1 << (bit - 1);
        for first in (0..windows * known).step_by(STRIDE) {
            let count = STRIDE.min(windows * known - first);
            let window = |index: usize| (first + index) >> (bit - 1);
            let place = |index: usize| window(index) * half + ((first + index) & (known - 1));
            field.pack(&mut sums, count, |index| &entries[place(index)]);
            field.pack(&mut steps, count, |index| &powers[window(index) * width + bit]);
            field.add_points(&mut sums, &mut steps)?;
            for (index, sum) in field.unpack(&sums).take(count).enumerate() {
                entries[place(index) + known] = sum;
            }
        }
    }
    Some(entries)
}

/// 1, 2, 4 and so on times the point, doubled by the library. None is infinite, since n is odd.
fn powers<C: Curve>(point: C::AffinePoint, count: usize) -> Vec<Point> {
    let doubled = core::iter::successors(Some(point.into()), |last| Some(Group::double(last)));
    let projective: Vec<C::ProjectivePoint> = doubled.take(count).collect();
    let mut affine = vec![<C::AffinePoint as CurveAffine>::identity(); count];
    C::ProjectivePoint::batch_normalize(&projective, &mut affine);
    affine.iter().map(plain_point::<C>).collect()
}
