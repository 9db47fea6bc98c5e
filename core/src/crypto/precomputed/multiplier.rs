//! The steps of the multiplication in `limbs29`, which instruction sets take in different ways.

use super::limbs29::{BITS, MASK};

/// Works on one lane, or on several at once.
pub(super) trait Multiplier: Copy {
    /// 32 bits for each lane.
    type Limb: Copy;
    /// 64 bits for each lane.
    type Column: Copy;

    fn limb(self, value: u32) -> Self::Limb;
    fn zero(self) -> Self::Column;
    fn twice(self, a: Self::Limb) -> Self::Limb;
    fn add_product(self, sum: Self::Column, a: Self::Limb, b: Self::Limb) -> Self::Column;
    /// The same with a limb that the compiler knows.
    #[inline(always)]
    fn add_multiple(self, sum: Self::Column, a: Self::Limb, constant: u32) -> Self::Column {
        self.add_product(sum, a, self.limb(constant))
    }
    /// The lower 29 bits.
    fn low(self, column: Self::Column) -> Self::Limb;
    /// `sum` plus the other bits of `column`.
    fn add_carry(self, sum: Self::Column, column: Self::Column) -> Self::Column;
}

/// For a loop over the lanes, which the compiler vectorises.
#[derive(Clone, Copy)]
pub(super) struct OneLane {
    /// Zero, which the compiler cannot know. So it cannot turn two shifts back into a product.
    hidden_zero: u64,
}

impl OneLane {
    pub(super) fn new() -> Self {
        Self { hidden_zero: core::hint::black_box(0) }
    }

    /// The product, if the ones of `constant` are one run, which is a difference of two powers of
    /// two. The limbs of the fields' primes are such.
    #[inline(always)]
    fn by_shifts(self, a: u32, constant: u32) -> Option<u64> {
        let (low, high) = (constant.trailing_zeros(), u32::BITS - constant.leading_zeros());
        if constant.count_ones() < 2 || constant.count_ones() != high - low {
            return None;
        }
        Some(((a as u64) << high) - ((a as u64 | self.hidden_zero) << low))
    }
}

impl Multiplier for OneLane {
    type Limb = u32;
    type Column = u64;

    #[inline(always)]
    fn limb(self, value: u32) -> u32 {
        value
    }

    #[inline(always)]
    fn zero(self) -> u64 {
        0
    }

    #[inline(always)]
    fn twice(self, a: u32) -> u32 {
        a << 1
    }

    #[inline(always)]
    fn add_product(self, sum: u64, a: u32, b: u32) -> u64 {
        sum + a as u64 * b as u64
    }

    /// For WebAssembly the compiler would multiply 64-bit lanes here, which takes an engine many steps.
    #[inline(always)]
    fn add_multiple(self, sum: u64, a: u32, constant: u32) -> u64 {
        match self.by_shifts(a, constant) {
            Some(product) if cfg!(target_arch = "wasm32") => sum + product,
            _ => self.add_product(sum, a, constant),
        }
    }

    #[inline(always)]
    fn low(self, column: u64) -> u32 {
        column as u32 & MASK
    }

    #[inline(always)]
    fn add_carry(self, sum: u64, column: u64) -> u64 {
        sum + (column >> BITS)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shifts_give_the_product_with_a_run_of_ones_and_refuse_any_other_constant() {
        for (low, high) in (0..BITS).flat_map(|low| (low + 2..=BITS).map(move |high| (low, high))) {
            let run = (1 << high) - (1 << low);
            for a in [0, 1, 0x0123_4567, MASK] {
                assert_eq!(OneLane::new().by_shifts(a, run), Some(u64::from(a) * u64::from(run)));
            }
        }
        for other in [0, 8, 0b101, 0b1101_1000] {
            assert_eq!(OneLane::new().by_shifts(7, other), None);
        }
    }
}
