//! The operations of the 52-bit arithmetic in AVX-512 IFMA.

use core::arch::x86_64::{
    __m512i, _mm512_add_epi64, _mm512_and_si512, _mm512_madd52hi_epu64, _mm512_madd52lo_epu64,
    _mm512_permutex2var_epi64, _mm512_sllv_epi64, _mm512_srai_epi64, _mm512_srlv_epi64,
    _mm512_sub_epi64,
};
use core::mem::transmute;

use super::super::limbs52::{Unit, WIDTH};

/// Proof that this processor has AVX-512 IFMA. Only [`Self::detect`] makes one.
#[derive(Clone, Copy)]
pub(in super::super) struct Ifma(());

impl Ifma {
    pub(in super::super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma"))
            .then_some(Self(()))
    }
}

#[target_feature(enable = "avx512f,avx512ifma")]
fn enabled<A, B, C>(a: &mut A, b: &B, c: &C, work: impl FnOnce(&mut A, &B, &C)) {
    super::align_stack();
    work(a, b, c);
}

// SAFETY, for every block below: `self` proves that the processor has the instructions. A vector
// and eight `u64` have the same size, and any bits are valid for both.
impl Unit for Ifma {
    type Vector = __m512i;

    #[inline(always)]
    fn run<A, B, C>(self, a: &mut A, b: &B, c: &C, work: impl FnOnce(&mut A, &B, &C)) {
        unsafe { enabled(a, b, c, work) }
    }

    #[inline(always)]
    fn vector(self, lanes: [u64; WIDTH]) -> __m512i {
        unsafe { transmute(lanes) }
    }

    #[inline(always)]
    fn lanes(self, vector: __m512i) -> [u64; WIDTH] {
        unsafe { transmute(vector) }
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        unsafe { _mm512_add_epi64(a, b) }
    }

    #[inline(always)]
    fn sub(self, a: __m512i, b: __m512i) -> __m512i {
        unsafe { _mm512_sub_epi64(a, b) }
    }

    #[inline(always)]
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        unsafe { _mm512_and_si512(a, b) }
    }

    #[inline(always)]
    fn carry(self, a: __m512i) -> __m512i {
        unsafe { _mm512_srai_epi64::<52>(a) }
    }

    #[inline(always)]
    fn shift_left(self, a: __m512i, bits: u64) -> __m512i {
        unsafe { _mm512_sllv_epi64(a, self.vector([bits; WIDTH])) }
    }

    #[inline(always)]
    fn shift_right(self, a: __m512i, bits: u64) -> __m512i {
        unsafe { _mm512_srlv_epi64(a, self.vector([bits; WIDTH])) }
    }

    #[inline(always)]
    fn choose(self, a: __m512i, b: __m512i, indexes: [u64; WIDTH]) -> __m512i {
        unsafe { _mm512_permutex2var_epi64(a, self.vector(indexes), b) }
    }

    #[inline(always)]
    fn add_low(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
        unsafe { _mm512_madd52lo_epu64(sum, a, b) }
    }

    #[inline(always)]
    fn add_high(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
        unsafe { _mm512_madd52hi_epu64(sum, a, b) }
    }
}
