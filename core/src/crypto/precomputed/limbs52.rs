//! The arithmetic for processors that multiply 52 bits in each lane: five limbs, and R = 2^260.
//!
//! It is written over the few operations of [`Unit`]. AVX-512 IFMA has them, and the tests have a
//! portable twin, so that they cover this file on any processor.
//!
//! **Invariant:** every limb is below 2^52, and the number is below 2m. Each function needs that of
//! its arguments and gives it to its result, but for what [`Arithmetic::subtract_loosely`] says.

// The indexes are those of the formulas.
#![allow(clippy::needless_range_loop)]

use super::curves::Prime;
use super::digits::Digits;
use super::field::{Arithmetic, Pairs};
use super::words::{self, LANES, Number, Point, Words};

const LIMBS: usize = 5;
const BITS: usize = 52;
const MASK: u64 = (1 << BITS) - 1;
/// The lanes of one vector.
pub(super) const WIDTH: usize = 8;

/// Operations on eight lanes of 64 bits. Sums and differences wrap.
pub(super) trait Unit: Copy {
    type Vector: Copy;

    /// Calls `work` where the other operations may be used. See `Vectors::run`.
    fn run<A, B, C>(self, a: &mut A, b: &B, c: &C, work: impl FnOnce(&mut A, &B, &C));
    fn vector(self, lanes: [u64; WIDTH]) -> Self::Vector;
    fn lanes(self, vector: Self::Vector) -> [u64; WIDTH];
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The lane as a signed number, divided by 2^52 and rounded down.
    fn carry(self, a: Self::Vector) -> Self::Vector;
    fn shift_left(self, a: Self::Vector, bits: u64) -> Self::Vector;
    /// Of the lane as an unsigned number.
    fn shift_right(self, a: Self::Vector, bits: u64) -> Self::Vector;
    /// The lanes with these indexes, where those of b follow those of a.
    fn choose(self, a: Self::Vector, b: Self::Vector, indexes: [u64; WIDTH]) -> Self::Vector;
    /// `sum` plus the lower 52 bits of the product of the lower 52 bits of a and b.
    fn add_low(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The same with the upper 52 bits of that product.
    fn add_high(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
}

/// Limb by limb, so that a vector holds the same limb of several numbers.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Lanes([[u64; LANES]; LIMBS]);

/// Eight numbers, the least significant limb first.
type Limbs<U> = [<U as Unit>::Vector; LIMBS];

#[derive(Clone, Copy)]
pub(super) struct Limbs52<U>(pub U);

/// Sets `a` to the body's value, for each vector of its lanes.
macro_rules! each_vector {
    ($this:ident, $a:ident, $b:ident, $c:ident, |$part:ident| $body:expr) => {
        $this.0.run(
            $a,
            $b,
            $c,
            #[inline(always)]
            |$a, $b, $c| {
                let _ = $c;
                for $part in 0..LANES / WIDTH {
                    let limbs = $body;
                    $this.set($a, $part, limbs);
                }
            },
        )
    };
}

impl<U: Unit> Arithmetic for Limbs52<U> {
    type Lanes = Lanes;
    const BITS: usize = LIMBS * BITS;

    fn load(self, a: &mut Lanes, b: &Words) {
        self.0.run(
            a,
            b,
            &(),
            #[inline(always)]
            |a, b, ()| {
                for lane in 0..LANES {
                    let [l0, l1, l2, l3, l4] = &mut a.0;
                    [l0[lane], l1[lane], l2[lane], l3[lane], l4[lane]] = split(&b.get(lane));
                }
            },
        );
    }

    fn store<P: Prime>(self, words: &mut Words, b: &Lanes) {
        let (a, c) = (&mut Lanes::default(), &());
        each_vector!(self, a, b, c, |part| {
            let m = self.constant(const { split(&P::VALUE) });
            self.difference(self.get(b, part), m, m)
        });
        for lane in 0..LANES {
            let limb = |index: usize| a.0[index][lane];
            let word = |i: usize| limb(i) >> (12 * i) | limb(i + 1) << (BITS - 12 * i);
            words.set(lane, &[word(0), word(1), word(2), word(3)]);
        }
    }

    fn multiply<P: Prime>(self, a: &mut Lanes, b: &Lanes) {
        let c = &();
        each_vector!(self, a, b, c, |part| self.product::<P>(self.get(a, part), self.get(b, part)));
    }

    fn subtract<P: Prime>(self, a: &mut Lanes, b: &Lanes) {
        let c = &();
        each_vector!(self, a, b, c, |part| self.minus::<P>(self.get(a, part), self.get(b, part)));
    }

    fn subtract_loosely<P: Prime>(self, a: &mut Lanes, b: &Lanes) {
        let (unit, c) = (self.0, &());
        each_vector!(self, a, b, c, |part| {
            let (mut a, b, m) = (self.get(a, part), self.get(b, part), const { split(&P::VALUE) });
            for i in 0..LIMBS {
                a[i] = unit.sub(unit.add(a[i], self.all(2 * m[i])), b[i]);
            }
            self.carried(a)
        });
    }

    fn subtract_from_square<P: Prime>(self, a: &mut Lanes, b: &Lanes, c: &Lanes) {
        let unit = self.0;
        each_vector!(self, a, b, c, |part| {
            let (a, c, m) = (self.get(a, part), self.get(c, part), const { split(&P::VALUE) });
            let mut rest = self.square::<P>(self.get(b, part));
            for i in 0..LIMBS {
                let taken = unit.add(a[i], unit.add(c[i], c[i]));
                rest[i] = unit.add(rest[i], unit.sub(self.all(9 * m[i]), taken));
            }
            self.shortened::<P>(rest)
        });
    }

    fn negate_where<P: Prime>(self, a: &mut Lanes, b: &[i64; LANES]) {
        let c = &();
        each_vector!(self, a, b, c, |part| {
            let mask = self.masks(b, part);
            let (mut kept, mut negated) = (self.get(a, part), self.get(a, part));
            for i in 0..LIMBS {
                negated[i] = self.0.and(negated[i], mask);
                kept[i] = self.0.sub(kept[i], negated[i]);
            }
            self.minus::<P>(kept, negated)
        });
    }

    fn fetch<P: Prime>(self, pairs: &mut Pairs<Lanes>, entries: &[Point], digits: &Digits) {
        let unit = self.0;
        unit.run(
            pairs,
            &entries,
            digits,
            #[inline(always)]
            |pairs, entries, digits| {
                for part in 0..LANES / WIDTH {
                    let mut points = [self.all(0); WIDTH];
                    for lane in 0..WIDTH {
                        let Point([[x0, x1, x2, x3], [y0, y1, y2, y3]]) =
                            entries[digits.index[part * WIDTH + lane] as usize];
                        points[lane] = unit.vector([x0, x1, x2, x3, y0, y1, y2, y3]);
                    }
                    let [x0, x1, x2, x3, y0, y1, y2, y3] = self.transposed(points);
                    self.set(&mut pairs.x, part, self.split([x0, x1, x2, x3]));

                    // m − y is y + (m − 2y).
                    let (mut y, m) = (self.split([y0, y1, y2, y3]), const { split(&P::VALUE) });
                    let mask = self.masks(&digits.negative, part);
                    for i in 0..LIMBS {
                        let step = unit.sub(self.all(m[i]), unit.add(y[i], y[i]));
                        y[i] = unit.add(y[i], unit.and(step, mask));
                    }
                    self.set(&mut pairs.y, part, self.carried(y));
                }
            },
        );
    }
}

impl<U: Unit> Limbs52<U> {
    #[inline(always)]
    fn all(self, value: u64) -> U::Vector {
        self.0.vector([value; WIDTH])
    }

    #[inline(always)]
    fn constant(self, [l0, l1, l2, l3, l4]: [u64; LIMBS]) -> Limbs<U> {
        [self.all(l0), self.all(l1), self.all(l2), self.all(l3), self.all(l4)]
    }

    #[inline(always)]
    fn get(self, lanes: &Lanes, part: usize) -> Limbs<U> {
        let mut limbs = [self.all(0); LIMBS];
        for i in 0..LIMBS {
            limbs[i] = self.0.vector(lanes.0[i].as_chunks().0[part]);
        }
        limbs
    }

    #[inline(always)]
    fn set(self, lanes: &mut Lanes, part: usize, limbs: Limbs<U>) {
        for i in 0..LIMBS {
            lanes.0[i].as_chunks_mut().0[part] = self.0.lanes(limbs[i]);
        }
    }

    #[inline(always)]
    fn masks(self, masks: &[i64; LANES], part: usize) -> U::Vector {
        let mut lanes = [0; WIDTH];
        for lane in 0..WIDTH {
            lanes[lane] = masks[part * WIDTH + lane].cast_unsigned();
        }
        self.0.vector(lanes)
    }

    /// Lane j of vector i becomes lane i of vector j. Three perfect shuffles do that.
    #[inline(always)]
    fn transposed(self, mut vectors: [U::Vector; WIDTH]) -> [U::Vector; WIDTH] {
        for _ in 0..WIDTH.ilog2() {
            let before = vectors;
            for i in 0..WIDTH / 2 {
                let (a, b) = (before[i], before[i + WIDTH / 2]);
                vectors[2 * i] = self.0.choose(a, b, [0, 8, 1, 9, 2, 10, 3, 11]);
                vectors[2 * i + 1] = self.0.choose(a, b, [4, 12, 5, 13, 6, 14, 7, 15]);
            }
        }
        vectors
    }

    /// [`split`] in each lane.
    #[inline(always)]
    fn split(self, words: [U::Vector; 4]) -> Limbs<U> {
        let (unit, mask) = (self.0, self.all(MASK));
        let mut limbs = [unit.and(words[0], mask); LIMBS];
        for i in 1..LIMBS - 1 {
            let low = unit.shift_right(words[i - 1], 64 - 12 * i as u64);
            limbs[i] = unit.and(unit.add(low, unit.shift_left(words[i], 12 * i as u64)), mask);
        }
        limbs[LIMBS - 1] = unit.shift_right(words[3], 16);
        limbs
    }

    #[inline(always)]
    fn minus<P: Prime>(self, a: Limbs<U>, b: Limbs<U>) -> Limbs<U> {
        let [l0, l1, l2, l3, l4] = const { split(&P::VALUE) };
        self.difference(a, b, self.constant([2 * l0, 2 * l1, 2 * l2, 2 * l3, 2 * l4]))
    }

    /// a − b, plus `correction` if that is negative.
    #[inline(always)]
    fn difference(self, mut a: Limbs<U>, b: Limbs<U>, correction: Limbs<U>) -> Limbs<U> {
        let (unit, mut borrow) = (self.0, self.all(0));
        for i in 0..LIMBS {
            a[i] = unit.sub(a[i], b[i]);
            borrow = unit.carry(unit.add(a[i], borrow));
        }
        // The borrow is now 0 or all ones.
        for i in 0..LIMBS {
            a[i] = unit.add(a[i], unit.and(correction[i], borrow));
        }
        self.carried(a)
    }

    /// Takes a multiple of m off a number from m to 11m, whose limbs are from −3·2^52 to 10·2^52.
    ///
    /// With 2^k just above m, the highest limb less 4 gives a q with q·2^k at most the number, and
    /// less than 2^k and 15 of that limb's units below it. Each prime is within 2^(k − 31) of 2^k. So
    /// taking q·m off leaves from 0 to 1.001m.
    #[inline(always)]
    fn shortened<P: Prime>(self, mut limbs: Limbs<U>) -> Limbs<U> {
        let (unit, m) = (self.0, const { split(&P::VALUE) });
        let top = if m[LIMBS - 1] == 0 { LIMBS - 2 } else { LIMBS - 1 };
        let shift = u64::from(m[top].ilog2()) + 1;
        let q = unit.shift_right(unit.sub(limbs[top], self.all(4)), shift);
        let mut multiple = [self.all(0); 2 * LIMBS];
        for i in 0..LIMBS {
            if m[i] != 0 {
                self.accumulate(&mut multiple, i, q, self.all(m[i]));
            }
            limbs[i] = unit.sub(limbs[i], multiple[i]);
        }
        self.carried(limbs)
    }

    /// Signed limbs of a number from 0 to 2^260.
    #[inline(always)]
    fn carried(self, mut limbs: Limbs<U>) -> Limbs<U> {
        for i in 1..LIMBS {
            limbs[i] = self.0.add(limbs[i], self.0.carry(limbs[i - 1]));
            limbs[i - 1] = self.0.and(limbs[i - 1], self.all(MASK));
        }
        limbs
    }

    /// Adds a·b to a column and the next.
    #[inline(always)]
    fn accumulate(
        self,
        columns: &mut [U::Vector; 2 * LIMBS],
        i: usize,
        a: U::Vector,
        b: U::Vector,
    ) {
        columns[i] = self.0.add_low(columns[i], a, b);
        columns[i + 1] = self.0.add_high(columns[i + 1], a, b);
    }

    /// a·b/R.
    #[inline(always)]
    fn product<P: Prime>(self, a: Limbs<U>, b: Limbs<U>) -> Limbs<U> {
        let mut columns = [self.all(0); 2 * LIMBS];
        for i in 0..LIMBS {
            for j in 0..LIMBS {
                self.accumulate(&mut columns, i + j, a[i], b[j]);
            }
        }
        self.reduce::<P>(columns)
    }

    /// a·a/R, with each mixed product taken once and doubled.
    #[inline(always)]
    fn square<P: Prime>(self, a: Limbs<U>) -> Limbs<U> {
        let mut columns = [self.all(0); 2 * LIMBS];
        for i in 0..LIMBS {
            for j in 0..LIMBS {
                if i < j {
                    self.accumulate(&mut columns, i + j, a[i], a[j]);
                }
            }
        }
        for column in &mut columns {
            *column = self.0.add(*column, *column);
        }
        for i in 0..LIMBS {
            self.accumulate(&mut columns, 2 * i, a[i], a[i]);
        }
        self.reduce::<P>(columns)
    }

    /// Adds the multiple q·m, with q < R, that clears the lower five columns, and drops them.
    ///
    /// A column gets at most 20 halves of products and a carry, so it stays below 2^57. The result is
    /// below (4m·4m + R·m)/R, which is below 2m because R > 16m.
    #[inline(always)]
    fn reduce<P: Prime>(self, mut columns: [U::Vector; 2 * LIMBS]) -> Limbs<U> {
        let factor = const { words::negative_inverse(&P::VALUE) & MASK };
        // If m ends in 52 ones, then q·m = q·(m + 1) − q, and −q clears just the bits that the
        // shift drops anyway. For the primes of NIST's fields, some limbs of m + 1 are zero.
        let successor = const { split(&words::subtract(&P::VALUE, &[u64::MAX; 4]).0) };
        let addend = if factor == 1 { successor } else { const { split(&P::VALUE) } };
        for i in 0..LIMBS {
            let q = match factor {
                1 => columns[i],
                _ => self.0.add_low(self.all(0), columns[i], self.all(factor)),
            };
            for j in 0..LIMBS {
                if addend[j] != 0 {
                    self.accumulate(&mut columns, i + j, q, self.all(addend[j]));
                }
            }
            columns[i + 1] = self.0.add(columns[i + 1], self.0.carry(columns[i]));
        }
        let [.., l0, l1, l2, l3, l4] = columns;
        self.carried([l0, l1, l2, l3, l4])
    }
}

#[inline(always)]
const fn split(number: &Number) -> [u64; LIMBS] {
    let [w0, w1, w2, w3] = *number;
    [
        w0 & MASK,
        (w0 >> 52 | w1 << 12) & MASK,
        (w1 >> 40 | w2 << 24) & MASK,
        (w2 >> 28 | w3 << 36) & MASK,
        w3 >> 16,
    ]
}
