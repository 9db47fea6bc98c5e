//! The processor's vector instructions. The only `unsafe` of the crate.
//!
//! With [`Vectors`] the compiler builds the same loops once for each instruction set, and vectorises
//! them as far as that set allows. NEON belongs to AArch64's baseline, and `scripts/build-web` puts
//! SIMD into WebAssembly's.
//!
//! Only `avx2`, `ifma` and `sha256` name instructions, where the compiler does not find good ones by itself.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod ifma;
#[cfg(target_arch = "x86_64")]
mod sha256;

#[cfg(target_arch = "x86_64")]
pub(super) use self::{ifma::Ifma, sha256::WideSha256};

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

    #[cfg(target_arch = "x86_64")]
    pub(super) fn avx2(self) -> Option<avx2::Avx2> {
        // SAFETY: `available` has detected AVX2.
        matches!(self.0, Set::Avx2).then(|| unsafe { avx2::Avx2::new() })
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

/// Starts to bring a value into the cache, on processors that can be asked to.
#[inline(always)]
pub(crate) fn prefetch<T: ?Sized>(value: &T) {
    const LINE: usize = 64;
    let first = core::ptr::from_ref(value).cast::<u8>();
    // A value that is not aligned to a line can reach into one more.
    let reach = size_of_val(value) + LINE.saturating_sub(align_of_val(value));
    for offset in (0..reach).step_by(LINE) {
        let _address = first.wrapping_add(offset);
        // SAFETY: every x86-64 processor has SSE, and a prefetch takes any address.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(_address.cast());
        }
        // SAFETY: a prefetch takes any address, and changes nothing.
        #[cfg(target_arch = "aarch64")]
        unsafe {
            core::arch::asm!("prfm pldl1keep, [{}]", in(reg) _address, options(nostack, readonly));
        }
    }
}

/// Has the caller align its stack to a line of the cache. The compiler does not do so for the
/// vectors that it keeps there, and then a multiplication can take nearly twice as long.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[inline(always)]
fn align_stack() {
    #[repr(align(64))]
    struct Line(core::mem::MaybeUninit<u8>);
    core::hint::black_box(&mut Line(core::mem::MaybeUninit::uninit()).0);
}

#[inline(never)]
fn baseline<A, B, C>(a: &mut A, b: &B, c: &C, work: impl FnOnce(&mut A, &B, &C)) {
    work(a, b, c);
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[target_feature(enable = "avx2")]
fn avx2<A, B, C>(a: &mut A, b: &B, c: &C, work: impl FnOnce(&mut A, &B, &C)) {
    align_stack();
    work(a, b, c);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn avx512<A, B, C>(a: &mut A, b: &B, c: &C, work: impl FnOnce(&mut A, &B, &C)) {
    align_stack();
    work(a, b, c);
}
