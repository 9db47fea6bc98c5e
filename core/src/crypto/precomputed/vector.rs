//! The processor's vector instructions. The only `unsafe` of the crate.
//!
//! [`Vectors`] has no code for a particular processor: the compiler builds the same loops once for
//! each instruction set, and vectorises them as far as that set allows. NEON and WebAssembly's SIMD
//! belong to their targets' baseline. No compiler finds IFMA by itself, so `Ifma` names it.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
pub(super) use self::ifma::Ifma;

/// An instruction set that this processor has. Only [`Self::available`] makes one.
#[derive(Clone, Copy)]
pub(super) struct Vectors(Set);

#[derive(Clone, Copy)]
enum Set {
    Baseline,
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Vectors {
    /// All of them with their names, the fastest last.
    pub(super) fn available() -> impl Iterator<Item = (&'static str, Self)> {
        let sets = [
            Some(("baseline", Set::Baseline)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            is_x86_feature_detected!("avx2").then_some(("avx2", Set::Avx2)),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx512f").then_some(("avx512", Set::Avx512)),
        ];
        sets.into_iter().flatten().map(|(name, set)| (name, Self(set)))
    }

    /// `work` must be `#[inline(always)]`, like all that it calls, or it is built only once. Its
    /// references come as arguments, since only then does the compiler know that they do not overlap.
    #[inline(always)]
    pub(super) fn run<A, B, C>(self, a: &mut A, b: &B, c: &C, work: impl FnOnce(&mut A, &B, &C)) {
        match self.0 {
            Set::Baseline => baseline(a, b, c, work),
            // SAFETY: `available` has detected AVX2.
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Set::Avx2 => unsafe { avx2(a, b, c, work) },
            // SAFETY: `available` has detected AVX-512F.
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => unsafe { avx512(a, b, c, work) },
        }
    }
}

/// Starts to bring a number into the cache.
#[inline(always)]
pub(super) fn prefetch(number: &u64) {
    // SAFETY: every x86-64 processor has SSE.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(core::ptr::from_ref(number).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    core::hint::black_box(*number);
}

#[inline(never)]
fn baseline<A, B, C>(a: &mut A, b: &B, c: &C, work: impl FnOnce(&mut A, &B, &C)) {
    work(a, b, c);
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[target_feature(enable = "avx2")]
fn avx2<A, B, C>(a: &mut A, b: &B, c: &C, work: impl FnOnce(&mut A, &B, &C)) {
    work(a, b, c);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn avx512<A, B, C>(a: &mut A, b: &B, c: &C, work: impl FnOnce(&mut A, &B, &C)) {
    work(a, b, c);
}

#[cfg(target_arch = "x86_64")]
mod ifma {
    use core::arch::x86_64::{
        __m512i, _mm512_add_epi64, _mm512_and_si512, _mm512_madd52hi_epu64, _mm512_madd52lo_epu64,
        _mm512_srai_epi64, _mm512_sub_epi64,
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
        fn add_low(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
            unsafe { _mm512_madd52lo_epu64(sum, a, b) }
        }

        #[inline(always)]
        fn add_high(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
            unsafe { _mm512_madd52hi_epu64(sum, a, b) }
        }
    }
}
