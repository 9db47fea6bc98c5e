//! One number modulo a prime m below 2^256, in nine limbs of 29 bits.
//!
//! A product of two limbs has 58 bits, so a whole column of them fits a `u64` without carries. That
//! needs only a 32 × 32 → 64 bit multiplication, which 32-bit processors, WebAssembly and every
//! vector unit have. No function branches on its numbers, so that loops over them vectorise.
//!
//! **Invariant:** every limb is below 2^29, and the number is below 2m. Each function needs that of
//! its arguments and gives it to its result.

use p256::elliptic_curve::bigint::{U256, Word};

pub(super) const LIMBS: usize = 9;
const BITS: usize = 29;
const MASK: u32 = (1 << BITS) - 1;

/// The least significant first.
pub(super) type Limbs = [u32; LIMBS];

pub(super) const ONE: Limbs = [1, 0, 0, 0, 0, 0, 0, 0, 0];

/// Writes a loop out. The compiler vectorises only the innermost loop, which must be the caller's.
macro_rules! each_limb {
    ($index:ident => $body:expr) => {
        each_limb!($index, $body, 0 1 2 3 4 5 6 7 8)
    };
    ($index:ident, $body:expr, $($value:literal)*) => {{
        $(#[allow(unused_assignments)] { let $index: usize = $value; $body; })*
    }};
}
pub(super) use each_limb;

/// An odd m, with what Montgomery's multiplication needs for R = 2^261.
pub(crate) struct Modulus {
    pub(super) value: U256,
    pub(super) limbs: Limbs,
    twice: Limbs,
    /// −1/m modulo 2^29.
    factor: u32,
    /// m + 1, which for the primes of NIST's fields has few limbs that are not zero.
    successor: Limbs,
    /// R² modulo m.
    pub(super) r_squared: Limbs,
}

impl Modulus {
    pub(super) const fn new(value: U256) -> Self {
        let limbs = from_uint(&value);
        // Each step of Newton's method doubles the number of right bits.
        let (mut inverse, mut step) = (1_u32, 0);
        while step < 5 {
            inverse = inverse.wrapping_mul(2_u32.wrapping_sub(limbs[0].wrapping_mul(inverse)));
            step += 1;
        }
        let mut modulus = Self {
            value,
            limbs,
            twice: add(&limbs, &limbs),
            factor: inverse.wrapping_neg() & MASK,
            successor: add(&limbs, &ONE),
            r_squared: ONE,
        };
        let mut doublings = 0;
        while doublings < 2 * LIMBS * BITS {
            let negative = modulus.subtract(&[0; LIMBS], &modulus.r_squared);
            modulus.r_squared = modulus.subtract(&modulus.r_squared, &negative);
            doublings += 1;
        }
        modulus
    }

    /// a − b, plus 2m if that is negative.
    #[inline(always)]
    pub(super) const fn subtract(&self, a: &Limbs, b: &Limbs) -> Limbs {
        let (mut difference, mut borrow) = ([0; LIMBS], 0);
        each_limb!(i => {
            let limb = a[i] as i32 - b[i] as i32 + borrow;
            (difference[i], borrow) = (limb as u32 & MASK, limb >> BITS);
        });
        // The borrow is now 0 or all ones. The carry out of the sum cancels it.
        let mut correction = [0; LIMBS];
        each_limb!(i => correction[i] = self.twice[i] & borrow as u32);
        add(&difference, &correction)
    }

    /// a·b/R.
    #[inline(always)]
    pub(super) fn multiply(&self, a: &Limbs, b: &Limbs) -> Limbs {
        let mut columns = [0; 2 * LIMBS];
        each_limb!(i => each_limb!(j => columns[i + j] += a[i] as u64 * b[j] as u64));
        self.reduce(columns)
    }

    /// a·a/R, with each mixed product taken once and doubled.
    #[inline(always)]
    pub(super) fn square(&self, a: &Limbs) -> Limbs {
        let mut columns = [0; 2 * LIMBS];
        each_limb!(i => each_limb!(j => if i <= j {
            columns[i + j] += (a[i] << (i < j) as u32) as u64 * a[j] as u64;
        }));
        self.reduce(columns)
    }

    /// Adds the multiple q·m, with q < R, that clears the lower nine columns, and drops them.
    ///
    /// A column gets at most 18 products and a carry, so it stays below 2^63. The result is below
    /// (2m·2m + R·m)/R, which is below 2m because R > 4m.
    #[inline(always)]
    fn reduce(&self, mut columns: [u64; 2 * LIMBS]) -> Limbs {
        // If m ends in 29 ones, then q·m = q·(m + 1) − q, and −q clears just the bits that the
        // shift drops anyway.
        let addend = if self.factor == 1 { &self.successor } else { &self.limbs };
        each_limb!(i => {
            let q = (columns[i] as u32).wrapping_mul(self.factor) & MASK;
            each_limb!(j => columns[i + j] += q as u64 * addend[j] as u64);
            columns[i + 1] += columns[i] >> BITS;
        });
        let (mut result, mut carry) = ([0; LIMBS], 0);
        each_limb!(i => {
            let column = columns[LIMBS + i] + carry;
            (result[i], carry) = (column as u32 & MASK, column >> BITS);
        });
        result
    }
}

/// Modulo 2^261.
#[inline(always)]
pub(super) const fn add(a: &Limbs, b: &Limbs) -> Limbs {
    let (mut sum, mut carry) = ([0; LIMBS], 0);
    each_limb!(i => {
        let limb = a[i] + b[i] + carry;
        (sum[i], carry) = (limb & MASK, limb >> BITS);
    });
    sum
}

#[inline(always)]
pub(super) const fn from_uint(value: &U256) -> Limbs {
    const SIZE: usize = Word::BITS as usize;
    let (words, mut limbs) = (value.as_words().as_slice(), [0; LIMBS]);
    each_limb!(i => {
        let (word, shift) = (i * BITS / SIZE, i * BITS % SIZE);
        let next = if word + 1 < words.len() { words[word + 1] } else { 0 };
        limbs[i] = ((words[word] >> shift | next << 1 << (SIZE - 1 - shift)) & MASK as Word) as _;
    });
    limbs
}

/// The number must be below 2^256.
pub(super) fn to_uint(limbs: &Limbs) -> U256 {
    let append = |high: U256, limb: &u32| high.shl_vartime(BITS as u32) | U256::from_u32(*limb);
    limbs.iter().rev().fold(U256::ZERO, append)
}

/// `count` bits from bit `first` on, where `count` is at most 29.
#[inline(always)]
pub(super) fn bits(limbs: &Limbs, first: usize, count: usize) -> u32 {
    let limb = |index| limbs.get(index).map_or(0, |limb| u64::from(*limb));
    let pair = limb(first / BITS) | limb(first / BITS + 1) << BITS;
    (pair >> (first % BITS)) as u32 & ((1 << count) - 1)
}
