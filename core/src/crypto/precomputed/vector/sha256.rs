//! SHA-256 (FIPS 180-4) of sixteen texts at once, in AVX-512. That takes a third of the time that the
//! processor's own SHA instructions need for one after the other. No library that we know offers it.

use core::arch::x86_64::{
    __m512i, _mm512_add_epi32 as add, _mm512_mask_mov_epi32, _mm512_permutex2var_epi32,
    _mm512_ror_epi32 as rotate, _mm512_set1_epi32, _mm512_srli_epi32 as shift,
    _mm512_ternarylogic_epi32 as logic,
};
use core::mem::transmute;

use super::super::words::LANES;

const BLOCK: usize = 64;
/// Truth tables of three inputs.
const XOR: i32 = 0x96;
const CHOOSE: i32 = 0xca;
const MAJORITY: i32 = 0xe8;

const ROUND_CONSTANTS: [u32; 64] = fractions_of_roots(3);
const START: [u32; 8] = fractions_of_roots(2);

type Texts<'a> = [&'a [u8]; LANES];
type Digests = [[u8; 32]; LANES];
type State = [__m512i; 8];

/// Proof that this processor has AVX-512F. Only [`Self::detect`] makes one.
#[derive(Clone, Copy)]
pub(in super::super) struct WideSha256(());

impl WideSha256 {
    pub(in super::super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx512f").then_some(Self(()))
    }

    /// The digests of each set of texts. In each lane the first `shared` bytes of all sets must be
    /// the same.
    pub(in super::super) fn digests<const SETS: usize>(
        self,
        sets: &[Texts<'_>; SETS],
        shared: usize,
    ) -> [Digests; SETS] {
        // SAFETY: `self` proves that the processor has the instructions.
        unsafe { digests(sets, shared / BLOCK) }
    }
}

#[target_feature(enable = "avx512f")]
fn digests<const SETS: usize>(sets: &[Texts<'_>; SETS], shared: usize) -> [Digests; SETS] {
    let mut state = [all(0); 8];
    for (word, start) in state.iter_mut().zip(START) {
        *word = all(start);
    }
    for block in 0..shared {
        state = compress(&state, sets[0].map(|text| &text.as_chunks().0[block]));
    }
    let mut digests = [[[0; 32]; LANES]; SETS];
    for (texts, digests) in sets.iter().zip(&mut digests) {
        finish(state, texts, shared, digests);
    }
    digests
}

/// Goes on after so many blocks. A lane that has ended keeps its state.
#[target_feature(enable = "avx512f")]
fn finish(mut state: State, texts: &Texts<'_>, done: usize, digests: &mut Digests) {
    let (mut tails, mut ends) = ([[[0; BLOCK]; 2]; LANES], [0; LANES]);
    for ((text, tail), end) in texts.iter().zip(&mut tails).zip(&mut ends) {
        let (whole, rest) = text.as_chunks::<BLOCK>();
        let blocks = (rest.len() + 9).div_ceil(BLOCK);
        tail[0][..rest.len()].copy_from_slice(rest);
        tail[0][rest.len()] = 0x80;
        tail[blocks - 1][BLOCK - 8..].copy_from_slice(&(8 * text.len() as u64).to_be_bytes());
        *end = whole.len() + blocks;
    }
    for block in done..ends.into_iter().max().unwrap_or(0) {
        let (mut blocks, mut active) = ([&[0; BLOCK]; LANES], 0);
        for lane in 0..LANES {
            let whole = texts[lane].as_chunks().0;
            blocks[lane] = whole.get(block).unwrap_or(&tails[lane][(block ^ whole.len()) & 1]);
            active |= u16::from(block < ends[lane]) << lane;
        }
        let next = compress(&state, blocks);
        for (word, next) in state.iter_mut().zip(next) {
            *word = _mm512_mask_mov_epi32(*word, active, next);
        }
    }
    let mut words = [all(0); LANES];
    for (word, state) in words.iter_mut().zip(state) {
        *word = swap_bytes(state);
    }
    for (digest, words) in digests.iter_mut().zip(transposed(words)) {
        // SAFETY: both have 64 bytes, and any bits are valid for both.
        [*digest, _] = unsafe { transmute::<__m512i, [[u8; 32]; 2]>(words) };
    }
}

#[target_feature(enable = "avx512f")]
fn compress(state: &State, blocks: [&[u8; BLOCK]; LANES]) -> State {
    super::align_stack();
    let mut w = [all(0); LANES];
    for (words, block) in w.iter_mut().zip(blocks) {
        // SAFETY: both have 64 bytes, and any bits are valid for both.
        *words = swap_bytes(unsafe { transmute::<[u8; BLOCK], __m512i>(*block) });
    }
    let (mut w, [mut a, mut b, mut c, mut d, mut e, mut f, mut g, mut h]) = (transposed(w), *state);
    for (pass, constants) in ROUND_CONSTANTS.as_chunks::<16>().0.iter().enumerate() {
        // Written out, so that the words stay in registers.
        macro_rules! rounds {
            ($($t:literal)*) => {$(
                if pass > 0 {
                    let (x, y) = (w[($t + 1) % 16], w[($t + 14) % 16]);
                    let s0 = logic::<XOR>(rotate::<7>(x), rotate::<18>(x), shift::<3>(x));
                    let s1 = logic::<XOR>(rotate::<17>(y), rotate::<19>(y), shift::<10>(y));
                    w[$t] = add(add(w[$t], s0), add(w[($t + 9) % 16], s1));
                }
                let s1 = logic::<XOR>(rotate::<6>(e), rotate::<11>(e), rotate::<25>(e));
                let s0 = logic::<XOR>(rotate::<2>(a), rotate::<13>(a), rotate::<22>(a));
                let t1 = add(add(h, add(w[$t], all(constants[$t]))), add(s1, logic::<CHOOSE>(e, f, g)));
                let t2 = add(s0, logic::<MAJORITY>(a, b, c));
                (h, g, f, e, d, c, b, a) = (g, f, e, add(d, t1), c, b, a, add(t1, t2));
            )*};
        }
        rounds!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    }
    let mut next = [a, b, c, d, e, f, g, h];
    for (next, word) in next.iter_mut().zip(state) {
        *next = add(*next, *word);
    }
    next
}

/// Lane j of vector i becomes lane i of vector j. Four perfect shuffles do that.
#[target_feature(enable = "avx512f")]
#[inline]
fn transposed(mut vectors: [__m512i; LANES]) -> [__m512i; LANES] {
    const LOW: [u32; LANES] = [0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23];
    // SAFETY: both have 64 bytes, and any bits are valid for both.
    let low = unsafe { transmute::<[u32; LANES], __m512i>(LOW) };
    let high = add(low, all(8));
    for _ in 0..LANES.ilog2() {
        let before = vectors;
        for i in 0..LANES / 2 {
            let (a, b) = (before[i], before[i + LANES / 2]);
            vectors[2 * i] = _mm512_permutex2var_epi32(a, low, b);
            vectors[2 * i + 1] = _mm512_permutex2var_epi32(a, high, b);
        }
    }
    vectors
}

#[target_feature(enable = "avx512f")]
#[inline]
fn swap_bytes(words: __m512i) -> __m512i {
    logic::<CHOOSE>(all(0xff00_ff00), rotate::<8>(words), rotate::<24>(words))
}

#[target_feature(enable = "avx512f")]
#[inline]
fn all(word: u32) -> __m512i {
    _mm512_set1_epi32(word.cast_signed())
}

/// The first 32 bits after the point, of this root of each of the first primes.
const fn fractions_of_roots<const COUNT: usize>(degree: u32) -> [u32; COUNT] {
    let (mut fractions, mut found, mut number) = ([0; COUNT], 0, 2_u128);
    while found < COUNT {
        let (mut divisor, mut root, mut bit) = (2, 0_u128, 1 << 35);
        while number % divisor != 0 {
            divisor += 1;
        }
        while bit > 0 {
            root += if (root + bit).pow(degree) <= number << (32 * degree) { bit } else { 0 };
            bit /= 2;
        }
        fractions[found] = root as u32;
        found += (divisor == number) as usize;
        number += 1;
    }
    fractions
}
