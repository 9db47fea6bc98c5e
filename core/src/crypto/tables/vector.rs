//! Runs plain Rust with the processor's vector instructions. The only `unsafe` of the crate.
//!
//! There is no code for a particular processor: the compiler builds the same loops once for each
//! instruction set, and vectorises them as far as that set allows.

#![allow(unsafe_code)]

/// An instruction set that this processor has. Only [`Self::available`] makes one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Instructions(Set);

#[derive(Clone, Copy, Debug)]
enum Set {
    Baseline,
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Instructions {
    /// All of them, the fastest last.
    pub(super) fn available() -> impl Iterator<Item = Self> {
        let sets = [
            Some(Set::Baseline),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            is_x86_feature_detected!("avx2").then_some(Set::Avx2),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx512f").then_some(Set::Avx512),
        ];
        sets.into_iter().flatten().map(Self)
    }

    pub(super) fn fastest() -> Self {
        Self::available().last().unwrap_or(Self(Set::Baseline))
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
pub(super) fn prefetch(number: &u32) {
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
