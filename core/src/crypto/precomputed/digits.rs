//! Scalars as odd, signed digits.
//!
//! With W windows of w bits, an odd k < 2^(wW) is the sum of dᵢ·2^(wi), where dᵢ = 2bᵢ + 1 − 2^w
//! and the bᵢ are the windows of (k − 1)/2 + 2^(wW − 1). Each dᵢ is odd and lies between −2^w and
//! 2^w. So no term is the point at infinity, and only the positive odd multiples need to be known.
//! An even k is replaced by −(n − k).

use super::curves::{Curve, Prime};
use super::words::{self, LANES, Words};

/// Sixteen scalars, each as an odd number and a sign.
pub(super) struct Scalars {
    odd: Words,
    /// −1 or 0.
    negative: [i64; LANES],
}

/// One digit of each.
#[derive(Clone, Copy)]
pub(super) struct Digits {
    /// The j of ±(2j + 1).
    pub index: [u32; LANES],
    /// −1 or 0.
    pub negative: [i64; LANES],
}

impl Scalars {
    /// From plain numbers below n.
    pub(super) fn new<C: Curve>(plain: &Words) -> Self {
        let negative = plain.0[0].map(|word| (word & 1).cast_signed() - 1);
        let odd = Words::from_fn(|lane| {
            let (k, mask) = (plain.get(lane), negative[lane].cast_unsigned());
            let opposite = words::subtract(&C::N::VALUE, &k).0;
            core::array::from_fn(|word| k[word] & !mask | opposite[word] & mask)
        });
        Self { odd, negative }
    }

    #[inline(always)]
    pub(super) fn digits<C: Curve>(&self, window: usize, width: usize) -> Digits {
        let (half, first) = (1 << (width - 1), 1 + window * width);
        let top = if (window + 1) * width >= C::BITS { half } else { 0 };
        let row = |word: usize| self.odd.0.get(word).unwrap_or(&[0; LANES]);
        let (low, high, shift) = (row(first / 64), row(first / 64 + 1), first % 64);
        let mut digits = Digits { index: [0; LANES], negative: self.negative };
        for lane in 0..LANES {
            let b = low[lane] >> shift | high[lane] << 1 << (63 - shift) | top;
            // d is 2(b − half) + 1, or below half it is −(2(half − 1 − b) + 1).
            let below = (b >> (width - 1) & 1).wrapping_sub(1);
            digits.index[lane] = ((b ^ below) & (half - 1)) as u32;
            digits.negative[lane] ^= below.cast_signed();
        }
        digits
    }
}
