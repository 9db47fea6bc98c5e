//! Sixteen numbers side by side, which all go through the same steps, and the points made of them.
//!
//! A number x is kept as x·R (Montgomery's form) unless it is called plain. The product of a plain
//! number and one in that form is plain.

use core::marker::PhantomData;

use p256::elliptic_curve::bigint::Odd;

use super::curves::Prime;
use super::digits::Digits;
use super::words::{self, LANES, ONE, Point, Words};

/// Operations modulo m on numbers below 2m.
pub(super) trait Arithmetic: Copy {
    type Lanes: Copy + Default + Send + 'static;
    /// R is 2 to this power.
    const BITS: usize;

    fn load(self, a: &mut Self::Lanes, b: &Words);
    /// The numbers come out below m.
    fn store<P: Prime>(self, a: &mut Words, b: &Self::Lanes);
    /// a becomes a·b/R.
    fn multiply<P: Prime>(self, a: &mut Self::Lanes, b: &Self::Lanes);
    /// a becomes a − b.
    fn subtract<P: Prime>(self, a: &mut Self::Lanes, b: &Self::Lanes);
    /// The same, but it may leave a number below 4m. That is fit only for `multiply`, and for the a
    /// of `subtract_from_square`.
    fn subtract_loosely<P: Prime>(self, a: &mut Self::Lanes, b: &Self::Lanes);
    /// a becomes b²/R − a − 2c.
    fn subtract_from_square<P: Prime>(self, a: &mut Self::Lanes, b: &Self::Lanes, c: &Self::Lanes);
    /// a becomes −a in the lanes whose mask is −1, and stays in those where it is 0.
    fn negate_where<P: Prime>(self, a: &mut Self::Lanes, masks: &[i64; LANES]);

    /// Puts into each lane the entry that its digit names, with the digit's sign. The entries'
    /// coordinates are below m.
    fn fetch<P: Prime>(self, pairs: &mut Pairs<Self::Lanes>, entries: &[Point], digits: &Digits) {
        Field::<_, P>::new(self).gather(pairs, |lane| &entries[digits.index[lane] as usize]);
        self.negate_where::<P>(&mut pairs.y, &digits.negative);
    }
}

/// Points of a curve, or the fractions y/x.
#[derive(Clone, Copy, Default)]
pub(super) struct Pairs<L> {
    pub x: L,
    pub y: L,
}

/// Arithmetic modulo `P`.
#[derive(Clone, Copy)]
pub(super) struct Field<A, P>(A, PhantomData<P>);

impl<A: Arithmetic, P: Prime> Field<A, P> {
    pub(super) fn new(arithmetic: A) -> Self {
        Self(arithmetic, PhantomData)
    }

    pub(super) fn multiply(self, a: &mut A::Lanes, b: &A::Lanes) {
        self.0.multiply::<P>(a, b);
    }

    pub(super) fn subtract(self, a: &mut A::Lanes, b: &A::Lanes) {
        self.0.subtract::<P>(a, b);
    }

    pub(super) fn subtract_loosely(self, a: &mut A::Lanes, b: &A::Lanes) {
        self.0.subtract_loosely::<P>(a, b);
    }

    pub(super) fn subtract_from_square(self, a: &mut A::Lanes, b: &A::Lanes, c: &A::Lanes) {
        self.0.subtract_from_square::<P>(a, b, c);
    }

    pub(super) fn negate_where(self, a: &mut A::Lanes, masks: &[i64; LANES]) {
        self.0.negate_where::<P>(a, masks);
    }

    pub(super) fn fetch(self, pairs: &mut Pairs<A::Lanes>, entries: &[Point], digits: &Digits) {
        self.0.fetch::<P>(pairs, entries, digits);
    }

    pub(super) fn load(self, words: &Words) -> A::Lanes {
        let mut lanes = A::Lanes::default();
        self.0.load(&mut lanes, words);
        lanes
    }

    pub(super) fn store(self, lanes: &A::Lanes) -> Words {
        let mut words = Words::default();
        self.0.store::<P>(&mut words, lanes);
        words
    }

    /// The product of plain numbers and `b`.
    pub(super) fn product(self, plain: &Words, b: &A::Lanes) -> A::Lanes {
        let mut a = self.load(plain);
        self.multiply(&mut a, b);
        a
    }

    pub(super) fn enter(self, plain: &Words) -> A::Lanes {
        let r_squared = const { words::power_of_two(2 * A::BITS, &P::VALUE) };
        self.product(plain, &self.load(&Words::all(r_squared)))
    }

    pub(super) fn leave(self, a: &A::Lanes) -> Words {
        self.store(&self.product(&Words::all(ONE), a))
    }

    pub(super) fn one(self) -> A::Lanes {
        self.load(&Words::all(const { words::power_of_two(A::BITS, &P::VALUE) }))
    }

    #[inline(always)]
    pub(super) fn gather<'a>(
        self,
        pairs: &mut Pairs<A::Lanes>,
        point: impl Fn(usize) -> &'a Point,
    ) {
        let (mut xs, mut ys) = (Words::default(), Words::default());
        for lane in 0..LANES {
            let Point([x, y]) = point(lane);
            xs.set(lane, x);
            ys.set(lane, y);
        }
        self.0.load(&mut pairs.x, &xs);
        self.0.load(&mut pairs.y, &ys);
    }

    /// Makes `packed` `count` points in lanes. Spare lanes repeat the last.
    pub(super) fn pack<'a>(
        self,
        packed: &mut Vec<Pairs<A::Lanes>>,
        count: usize,
        point: impl Fn(usize) -> &'a Point,
    ) {
        packed.resize(count.div_ceil(LANES), Pairs::default());
        for (column, pairs) in packed.iter_mut().enumerate() {
            self.gather(pairs, |lane| point((column * LANES + lane).min(count - 1)));
        }
    }

    /// The same for plain points.
    pub(super) fn pack_plain(self, points: &[Point]) -> Vec<Pairs<A::Lanes>> {
        let mut packed = Vec::new();
        self.pack(&mut packed, points.len(), |index| &points[index]);
        for Pairs { x, y } in &mut packed {
            (*x, *y) = (self.enter(&self.store(x)), self.enter(&self.store(y)));
        }
        packed
    }

    pub(super) fn unpack(self, pairs: &[Pairs<A::Lanes>]) -> impl Iterator<Item = Point> {
        pairs.iter().flat_map(move |Pairs { x, y }| {
            let (x, y) = (self.store(x), self.store(y));
            (0..LANES).map(move |lane| Point([x.get(lane), y.get(lane)]))
        })
    }

    /// Replaces each y with y/x, by one inversion of the product of all x (Montgomery's trick).
    /// That product is zero if any x is, and then there is no result.
    pub(super) fn divide(self, fractions: &mut [Pairs<A::Lanes>]) -> Option<()> {
        let mut product = self.one();
        fractions.iter_mut().for_each(|fraction| self.pass(fraction, &mut product));
        let mut inverse = self.invert(product)?;
        fractions.iter_mut().rev().for_each(|fraction| self.pass(fraction, &mut inverse));
        Some(())
    }

    /// One step of that trick, which is the same on the way there and back.
    fn pass(self, fraction: &mut Pairs<A::Lanes>, running: &mut A::Lanes) {
        self.multiply(&mut fraction.y, running);
        self.multiply(running, &fraction.x);
    }

    /// The same trick across the lanes. Each ends with the product of all, and that of the others.
    fn invert(self, mut all: A::Lanes) -> Option<A::Lanes> {
        let mut others = self.one();
        for bit in 0..LANES.ilog2() {
            let words = self.store(&all);
            let partner = self.load(&Words::from_fn(|lane| words.get(lane ^ 1 << bit)));
            self.multiply(&mut all, &partner);
            self.multiply(&mut others, &partner);
        }
        let modulus = Odd::new(words::to_uint(&P::VALUE)).into_option()?;
        let product = words::to_uint(&self.leave(&all).get(0));
        let inverse = product.invert_odd_mod_vartime(&modulus).into_option()?;
        self.multiply(&mut others, &self.enter(&Words::all(words::from_uint(&inverse))));
        Some(others)
    }

    /// Adds each of `others` to its point in `sums` by the chord rule, and spoils `others`.
    ///
    /// The rule holds for any two finite points with different x, and gives a finite point. Equal
    /// and opposite points have the same x, so they make the division fail.
    pub(super) fn add_points(
        self,
        sums: &mut [Pairs<A::Lanes>],
        others: &mut [Pairs<A::Lanes>],
    ) -> Option<()> {
        self.add_points_while(sums, others, || {})
    }

    /// The same, with one call of `meanwhile` for each of `sums`, spread over the work.
    pub(super) fn add_points_while(
        self,
        sums: &mut [Pairs<A::Lanes>],
        others: &mut [Pairs<A::Lanes>],
        mut meanwhile: impl FnMut(),
    ) -> Option<()> {
        let mut product = self.one();
        for (sum, other) in sums.iter_mut().zip(others.iter()) {
            self.subtract_loosely(&mut sum.x, &other.x);
            self.subtract_loosely(&mut sum.y, &other.y);
            self.pass(sum, &mut product);
        }
        let mut inverse = self.invert(product)?;
        for (sum, other) in sums.iter_mut().zip(others).rev() {
            self.pass(sum, &mut inverse);
            meanwhile();
            self.follow_line(sum, other);
        }
        Some(())
    }

    /// Doubles each point by the tangent rule, whose slope is 3/2 · (x² − 1)/y. No y is zero, since
    /// the curve's order is odd.
    pub(super) fn double_points(self, points: &mut [Pairs<A::Lanes>], times: usize) -> Option<()> {
        let (zero, one) = (A::Lanes::default(), self.one());
        // For an odd p, 3/2 is (p − 1)/2 + 2.
        let half = words::to_uint(&P::VALUE).shr_vartime(1);
        let three_halves =
            self.enter(&Words::all(words::from_uint(&half.wrapping_add(&2_u8.into()))));
        let mut others = points.to_vec();
        for _ in 0..times {
            others.copy_from_slice(points);
            for (fraction, point) in points.iter_mut().zip(&others) {
                (fraction.x, fraction.y) = (point.y, one);
                self.subtract_from_square(&mut fraction.y, &point.x, &zero);
                self.multiply(&mut fraction.y, &three_halves);
            }
            self.divide(points)?;
            for (double, point) in points.iter_mut().zip(&mut others) {
                double.x = zero;
                self.follow_line(double, point);
            }
        }
        Some(())
    }

    /// `line` has x₁ − x₂ and the slope, and becomes the sum. `second` is spoiled.
    fn follow_line(self, line: &mut Pairs<A::Lanes>, second: &mut Pairs<A::Lanes>) {
        let Pairs { x, y } = line;
        // x₃ = slope² − x₁ − x₂.
        self.subtract_from_square(x, y, &second.x);
        // y₃ = slope·(x₂ − x₃) − y₂.
        self.subtract_loosely(&mut second.x, x);
        self.multiply(y, &second.x);
        self.subtract(y, &second.y);
    }
}
