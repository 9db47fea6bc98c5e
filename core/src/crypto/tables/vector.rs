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

    /// `work` must be `#[inline(always)]`, like all that it calls, or it is built only once.
    #[inline(always)]
    pub(super) fn run<T>(self, work: impl FnOnce() -> T) -> T {
        match self.0 {
            Set::Baseline => baseline(work),
            // SAFETY: `available` has detected AVX2.
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Set::Avx2 => unsafe { avx2(work) },
            // SAFETY: `available` has detected AVX-512F.
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => unsafe { avx512(work) },
        }
    }
}

#[inline(never)]
fn baseline<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[target_feature(enable = "avx2")]
fn avx2<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn avx512<T>(work: impl FnOnce() -> T) -> T {
    work()
}
