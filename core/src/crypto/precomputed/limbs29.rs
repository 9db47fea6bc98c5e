//! The arithmetic for any processor: nine limbs of 29 bits, and R = 2^261.
//!
//! A product of two limbs has 58 bits, so a whole column of them fits a `u64` without carries. That
//! needs only a 32 × 32 → 64 bit multiplication, which 32-bit processors, WebAssembly and every
//! vector unit have. No function branches on its numbers, so that loops over them vectorise.
//!
//! **Invariant:** every limb is below 2^29, and the number is below 2m. Each function needs that of
//! its arguments and gives it to its result, but for what [`Arithmetic::subtract_loosely`] says.

use super::curves::Prime;
use super::field::Arithmetic;
use super::multiplier::{Multiplier, OneLane};
use super::vector::Vectors;
use super::words::{self, LANES, Number, Words};

pub(super) const LIMBS: usize = 9;
pub(super) const BITS: usize = 29;
pub(super) const MASK: u32 = (1 << BITS) - 1;

/// The least significant first.
type Limbs = [u32; LIMBS];

const ONE: Limbs = [1, 0, 0, 0, 0, 0, 0, 0, 0];

/// Writes a loop out. The compiler vectorises only the innermost loop, which must be the caller's.
macro_rules! each_limb {
    ($index:ident => $body:expr) => {
        each_limb!($index, $body, 0 1 2 3 4 5 6 7 8)
    };
    ($index:ident, $body:expr, $($value:literal)*) => {{
        $(#[allow(unused_assignments)] { let $index: usize = $value; $body; })*
    }};
}

/// Limb by limb, so that a vector register holds the same limb of several numbers.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Lanes([[u32; LANES]; LIMBS]);

impl Lanes {
    #[inline(always)]
    fn get(&self, lane: usize) -> Limbs {
        let mut number = [0; LIMBS];
        each_limb!(i => number[i] = self.0[i][lane]);
        number
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, number: Limbs) {
        each_limb!(i => self.0[i][lane] = number[i]);
    }
}

/// Runs the body for each lane, with the instructions of `vectors`.
macro_rules! each_lane {
    ($vectors:expr, $a:ident, $b:ident, $c:ident, |$lane:ident| $body:expr) => {
        $vectors.run(
            $a,
            $b,
            $c,
            #[inline(always)]
            |$a, $b, $c| {
                let _ = ($b, $c);
                for $lane in 0..LANES {
                    $body;
                }
            },
        )
    };
}

impl Arithmetic for Vectors {
    type Lanes = Lanes;
    const BITS: usize = LIMBS * BITS;

    fn load(self, a: &mut Lanes, b: &Words) {
        let c = &();
        each_lane!(self, a, b, c, |lane| a.set(lane, split(&b.get(lane))));
    }

    fn store<P: Prime>(self, a: &mut Words, b: &Lanes) {
        let c = &();
        each_lane!(self, a, b, c, |lane| {
            let m = const { &Modulus::new(&P::VALUE) };
            a.set(lane, &join(&difference(&b.get(lane), &m.limbs, &m.limbs)));
        });
    }

    fn multiply<P: Prime>(self, a: &mut Lanes, b: &Lanes) {
        let c = &();
        #[cfg(target_arch = "x86_64")]
        if let Some(unit) = self.avx2() {
            return unit.combine(
                &mut a.0,
                &b.0,
                #[inline(always)]
                |a, b| const { &Modulus::new(&P::VALUE) }.multiply(unit, a, b),
            );
        }
        let unit = OneLane::new();
        each_lane!(self, a, b, c, |lane| {
            let m = const { &Modulus::new(&P::VALUE) };
            a.set(lane, m.multiply(unit, &a.get(lane), &b.get(lane)));
        });
    }

    fn subtract<P: Prime>(self, a: &mut Lanes, b: &Lanes) {
        let c = &();
        each_lane!(self, a, b, c, |lane| {
            let m = const { &Modulus::new(&P::VALUE) };
            a.set(lane, m.subtract(&a.get(lane), &b.get(lane)));
        });
    }

    fn subtract_loosely<P: Prime>(self, a: &mut Lanes, b: &Lanes) {
        let c = &();
        each_lane!(self, a, b, c, |lane| {
            let m = const { &Modulus::new(&P::VALUE) };
            a.set(lane, m.subtract_loosely(&a.get(lane), &b.get(lane)));
        });
    }

    fn subtract_from_square<P: Prime>(self, a: &mut Lanes, b: &Lanes, c: &Lanes) {
        let mut square = *b;
        self.square::<P>(&mut square);
        let b = &square;
        each_lane!(self, a, b, c, |lane| {
            let m = const { &Modulus::new(&P::VALUE) };
            a.set(lane, m.subtract_three(&b.get(lane), &a.get(lane), &c.get(lane)));
        });
    }

    fn negate_where<P: Prime>(self, a: &mut Lanes, b: &[i64; LANES]) {
        let c = &();
        each_lane!(self, a, b, c, |lane| {
            let (mut kept, mut negated, mask) = (a.get(lane), a.get(lane), b[lane] as u32);
            each_limb!(i => (kept[i], negated[i]) = (kept[i] & !mask, negated[i] & mask));
            a.set(lane, const { &Modulus::new(&P::VALUE) }.subtract(&kept, &negated));
        });
    }
}

impl Vectors {
    fn square<P: Prime>(self, a: &mut Lanes) {
        #[cfg(target_arch = "x86_64")]
        if let Some(unit) = self.avx2() {
            return unit.combine(
                &mut a.0,
                &[],
                #[inline(always)]
                |a, _| const { &Modulus::new(&P::VALUE) }.square(unit, a),
            );
        }
        let (b, c, unit) = (&(), &(), OneLane::new());
        each_lane!(self, a, b, c, |lane| {
            let m = const { &Modulus::new(&P::VALUE) };
            a.set(lane, m.square(unit, &a.get(lane)));
        });
    }
}

/// An odd m, with what Montgomery's multiplication needs.
struct Modulus {
    limbs: Limbs,
    twice: Limbs,
    fourfold: Limbs,
    eightfold: Limbs,
    /// The index of its highest limb, and the bits of that limb, which are all ones.
    top: (usize, u32),
    /// −1/m modulo 2^29.
    factor: u32,
    /// m + 1, which for the primes of NIST's fields has few limbs that are not zero.
    successor: Limbs,
}

impl Modulus {
    const fn new(value: &Number) -> Self {
        let (limbs, factor) = (split(value), words::negative_inverse(value) as u32 & MASK);
        let (twice, successor, mut top) = (add(&limbs, &limbs), add(&limbs, &ONE), LIMBS - 1);
        while limbs[top] == 0 {
            top -= 1;
        }
        // `subtract_three` needs an m just below a power of two, and room for 4m in the same limb.
        assert!((limbs[top] + 1).is_power_of_two() && limbs[top] <= MASK >> 2);
        assert!(limbs[top - 1] > MASK - (MASK >> 4));
        let top = (top, limbs[top].count_ones());
        let fourfold = add(&twice, &twice);
        Self {
            limbs,
            twice,
            fourfold,
            eightfold: add(&fourfold, &fourfold),
            top,
            factor,
            successor,
        }
    }

    #[inline(always)]
    fn subtract(&self, a: &Limbs, b: &Limbs) -> Limbs {
        difference(a, b, &self.twice)
    }

    /// a − b + 2m.
    #[inline(always)]
    fn subtract_loosely(&self, a: &Limbs, b: &Limbs) -> Limbs {
        let (mut result, mut carry) = ([0; LIMBS], 0);
        each_limb!(i => {
            let sum = a[i] as i32 - b[i] as i32 + self.twice[i] as i32 + carry;
            (result[i], carry) = (sum as u32 & MASK, sum >> BITS);
        });
        result
    }

    /// a − b − 2c, with a single chain of carries.
    ///
    /// That difference d lies between −8m and 2m. Let u be the weight of the highest limb, and 2^B
    /// the power of two just above m, so that 2^B − m is below u/16. The highest limbs alone give a t
    /// with (t − 3)·u < d < (t + 1)·u. If t is at least 4, then d is positive and stays. Otherwise k is
    /// the least number with (t − 4)·u + k·2^B ≥ 0, which is at most 9. Then d + k·m is above
    /// u − 9u/16, and below 2^B + 5u.
    #[inline(always)]
    fn subtract_three(&self, a: &Limbs, b: &Limbs, c: &Limbs) -> Limbs {
        let limb = |i: usize| a[i] as i32 - b[i] as i32 - 2 * c[i] as i32;
        let k = -((limb(self.top.0) - 4) >> self.top.1).min(0);
        let (once, twice) = (k << 31 >> 31, k << 30 >> 31);
        let (fourfold, eightfold) = (k << 29 >> 31, k << 28 >> 31);
        let (mut result, mut carry) = ([0; LIMBS], 0);
        each_limb!(i => {
            // At most four limbs and a carry of 3 are added, so the sum stays below 2^31.
            let sum = limb(i)
                + (self.limbs[i] as i32 & once)
                + (self.twice[i] as i32 & twice)
                + (self.fourfold[i] as i32 & fourfold)
                + (self.eightfold[i] as i32 & eightfold)
                + carry;
            (result[i], carry) = (sum as u32 & MASK, sum >> BITS);
        });
        result
    }

    /// a·b/R.
    #[inline(always)]
    fn multiply<M: Multiplier>(
        &self,
        unit: M,
        a: &[M::Limb; LIMBS],
        b: &[M::Limb; LIMBS],
    ) -> [M::Limb; LIMBS] {
        let mut columns = [unit.zero(); 2 * LIMBS];
        each_limb!(i => {
            each_limb!(j => columns[i + j] = unit.add_product(columns[i + j], a[i], b[j]));
            self.clear(unit, &mut columns, i);
        });
        upper_half(unit, columns)
    }

    /// a·a/R, with each mixed product taken once and doubled.
    #[inline(always)]
    fn square<M: Multiplier>(&self, unit: M, a: &[M::Limb; LIMBS]) -> [M::Limb; LIMBS] {
        let mut columns = [unit.zero(); 2 * LIMBS];
        each_limb!(i => {
            each_limb!(j => if i <= j {
                let factor = if i < j { unit.twice(a[i]) } else { a[i] };
                columns[i + j] = unit.add_product(columns[i + j], factor, a[j]);
            });
            self.clear(unit, &mut columns, i);
        });
        upper_half(unit, columns)
    }

    /// Adds the multiple of m that clears column i, which has all its products. Doing so row by row
    /// leaves few columns to keep in registers.
    ///
    /// All nine steps add q·m with q < R. So the result is below (4m·4m + R·m)/R, which is below 2m
    /// because R > 16m. A column gets at most 18 products and a carry, so it stays below 2^63.
    #[inline(always)]
    fn clear<M: Multiplier>(&self, unit: M, columns: &mut [M::Column; 2 * LIMBS], i: usize) {
        let mut q = unit.low(columns[i]);
        // If m ends in 29 ones, then q·m = q·(m + 1) − q, and −q clears just the bits that the
        // carry drops anyway.
        let mut addend = &self.successor;
        if self.factor != 1 {
            (q, addend) =
                (unit.low(unit.add_product(unit.zero(), q, unit.limb(self.factor))), &self.limbs);
        }
        each_limb!(j => if addend[j] != 0 {
            columns[i + j] = unit.add_multiple(columns[i + j], q, addend[j]);
        });
        columns[i + 1] = unit.add_carry(columns[i + 1], columns[i]);
    }
}

/// Drops the nine columns that are cleared.
#[inline(always)]
fn upper_half<M: Multiplier>(unit: M, mut columns: [M::Column; 2 * LIMBS]) -> [M::Limb; LIMBS] {
    let mut result = [unit.limb(0); LIMBS];
    each_limb!(i => {
        if i > 0 {
            columns[LIMBS + i] = unit.add_carry(columns[LIMBS + i], columns[LIMBS + i - 1]);
        }
        result[i] = unit.low(columns[LIMBS + i]);
    });
    result
}

/// Modulo 2^261.
#[inline(always)]
const fn add(a: &Limbs, b: &Limbs) -> Limbs {
    let (mut sum, mut carry) = ([0; LIMBS], 0);
    each_limb!(i => {
        let limb = a[i] + b[i] + carry;
        (sum[i], carry) = (limb & MASK, limb >> BITS);
    });
    sum
}

/// a − b, plus `correction` if that is negative.
#[inline(always)]
fn difference(a: &Limbs, b: &Limbs, correction: &Limbs) -> Limbs {
    let (mut difference, mut borrow) = ([0; LIMBS], 0);
    each_limb!(i => {
        let limb = a[i] as i32 - b[i] as i32 + borrow;
        (difference[i], borrow) = (limb as u32 & MASK, limb >> BITS);
    });
    // The borrow is now 0 or all ones. The carry out of the sum cancels it.
    let mut correction = *correction;
    each_limb!(i => correction[i] &= borrow as u32);
    add(&difference, &correction)
}

#[inline(always)]
const fn split(number: &Number) -> Limbs {
    let mut limbs = [0; LIMBS];
    each_limb!(i => limbs[i] = words::bits(number, i * BITS, BITS) as u32);
    limbs
}

/// The number must be below 2^256.
#[inline(always)]
fn join(limbs: &Limbs) -> Number {
    let mut words = [0; 5];
    each_limb!(i => {
        let (limb, word, shift) = (u64::from(limbs[i]), i * BITS / 64, i * BITS % 64);
        words[word] |= limb << shift;
        words[word + 1] |= limb >> 1 >> (63 - shift);
    });
    [words[0], words[1], words[2], words[3]]
}
