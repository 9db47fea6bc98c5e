//! The 29-bit multiplication in AVX2. There are only sixteen registers, and left to itself the
//! compiler orders the products so that most of them pass through memory.

use core::arch::asm;
use core::arch::x86_64::{
    __m256i, _mm256_add_epi64, _mm256_and_si256, _mm256_mul_epu32, _mm256_or_si256,
    _mm256_set1_epi64x, _mm256_slli_epi64, _mm256_srli_epi64,
};
use core::mem::transmute;

use super::super::limbs29::{BITS, LIMBS, MASK};
use super::super::multiplier::Multiplier;
use super::super::words::LANES;

/// The limbs that one vector holds in memory. Their products take two.
const WIDTH: usize = 8;

/// Proof that this processor has AVX2.
#[derive(Clone, Copy)]
pub(in super::super) struct Avx2(());

// SAFETY, for every block below: `self` proves that the processor has the instructions. A vector and
// eight `u32` have the same size, and any bits are valid for both.
impl Avx2 {
    /// # Safety
    ///
    /// The processor must have AVX2.
    pub(super) unsafe fn new() -> Self {
        Self(())
    }

    /// Sets the numbers of `a` to `work` of themselves and those of `b`, four lanes at a time.
    #[inline(always)]
    pub(in super::super) fn combine<const B: usize>(
        self,
        a: &mut [[u32; LANES]; LIMBS],
        b: &[[u32; LANES]; B],
        work: impl Fn(&[__m256i; LIMBS], &[__m256i; B]) -> [__m256i; LIMBS],
    ) {
        unsafe {
            super::avx2(
                a,
                b,
                &(),
                #[inline(always)]
                |a, b, ()| {
                    for part in 0..LANES / WIDTH {
                        let even = work(&self.load::<_, 0>(a, part), &self.load::<_, 0>(b, part));
                        let odd = work(&self.load::<_, 32>(a, part), &self.load::<_, 32>(b, part));
                        for (row, (even, odd)) in a.iter_mut().zip(even.iter().zip(&odd)) {
                            let both = _mm256_or_si256(*even, _mm256_slli_epi64::<32>(*odd));
                            row.as_chunks_mut().0[part] = transmute::<__m256i, [u32; WIDTH]>(both);
                        }
                    }
                },
            );
        }
    }

    #[inline(always)]
    fn load<const N: usize, const SHIFT: i32>(
        self,
        rows: &[[u32; LANES]; N],
        part: usize,
    ) -> [__m256i; N] {
        let mut limbs = [self.zero(); N];
        for (limb, row) in limbs.iter_mut().zip(rows) {
            let both = unsafe { transmute::<[u32; WIDTH], __m256i>(row.as_chunks().0[part]) };
            *limb = unsafe { _mm256_srli_epi64::<SHIFT>(both) };
        }
        limbs
    }
}

/// Does nothing, but the compiler must have the value in a register by now.
#[target_feature(enable = "avx2")]
#[inline]
fn in_order(mut value: __m256i) -> __m256i {
    // SAFETY: there is no instruction.
    unsafe { asm!("/* {} */", inout(ymm_reg) value, options(nomem, nostack, preserves_flags)) };
    value
}

impl Multiplier for Avx2 {
    /// In the lower half of each 64 bits. The multiplication ignores the upper half.
    type Limb = __m256i;
    type Column = __m256i;

    #[inline(always)]
    fn limb(self, value: u32) -> __m256i {
        unsafe { _mm256_set1_epi64x(value.into()) }
    }

    #[inline(always)]
    fn zero(self) -> __m256i {
        self.limb(0)
    }

    #[inline(always)]
    fn twice(self, a: __m256i) -> __m256i {
        unsafe { _mm256_add_epi64(a, a) }
    }

    #[inline(always)]
    fn add_product(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        unsafe { in_order(_mm256_add_epi64(sum, _mm256_mul_epu32(a, b))) }
    }

    #[inline(always)]
    fn low(self, column: __m256i) -> __m256i {
        unsafe { _mm256_and_si256(column, self.limb(MASK)) }
    }

    #[inline(always)]
    fn add_carry(self, sum: __m256i, column: __m256i) -> __m256i {
        unsafe { _mm256_add_epi64(sum, _mm256_srli_epi64::<{ BITS as i32 }>(column)) }
    }
}
