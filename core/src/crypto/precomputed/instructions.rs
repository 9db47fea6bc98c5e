//! Chooses the fastest arithmetic that this processor has, and that gives a known answer.

use core::array::from_fn;
use std::sync::OnceLock;

use super::curves::{N192, N256, P192, P256, Prime};
use super::digits::Digits;
use super::field::{Arithmetic, Field, Pairs};
#[cfg(any(target_arch = "x86_64", test))]
use super::limbs52::Limbs52;
use super::vector::Vectors;
use super::words::{self, LANES, Words};

#[derive(Clone, Copy)]
pub(super) enum Instructions {
    Limbs29(Vectors),
    #[cfg(target_arch = "x86_64")]
    Ifma(Limbs52<super::vector::Ifma>),
    #[cfg(test)]
    Twin(Limbs52<super::tests::Twin>),
}

/// Evaluates the body with the arithmetic of an instruction set.
macro_rules! with_arithmetic {
    ($instructions:expr, |$arithmetic:ident| $body:expr) => {
        match $instructions {
            Instructions::Limbs29($arithmetic) => $body,
            #[cfg(target_arch = "x86_64")]
            Instructions::Ifma($arithmetic) => $body,
            #[cfg(test)]
            Instructions::Twin($arithmetic) => $body,
        }
    };
}
pub(super) use with_arithmetic;

static CHOSEN: OnceLock<Option<(&str, Instructions)>> = OnceLock::new();

/// Names the instruction set with which audits check signatures: `baseline`, `avx2`, `avx512` or
/// `ifma`. If no audit has chosen one yet, it is `wanted` where the processor has that, and otherwise
/// the fastest. None means that no set computes rightly, and that a slower library does all the work.
pub fn instruction_set(wanted: Option<&str>) -> Option<&'static str> {
    choose(wanted).map(|(name, _)| name)
}

/// A wider window than this gains less in additions than it loses in cache misses.
pub(crate) fn widest_window() -> usize {
    if instruction_set(None) == Some("ifma") { 12 } else { 13 }
}

fn choose(wanted: Option<&str>) -> Option<(&'static str, Instructions)> {
    *CHOSEN.get_or_init(|| {
        let mut sets = Instructions::available();
        sets.sort_by_key(|(name, _)| Some(*name) == wanted);
        sets.into_iter().rfind(|(_, set)| set.gives_known_answers())
    })
}

impl Instructions {
    pub(super) fn chosen() -> Option<Self> {
        choose(None).map(|(_, set)| set)
    }

    /// All of them with their names, the fastest last.
    pub(super) fn available() -> Vec<(&'static str, Self)> {
        let sets = Vectors::available().map(|(name, vectors)| (name, Self::Limbs29(vectors)));
        #[cfg(target_arch = "x86_64")]
        let sets = sets
            .chain(super::vector::Ifma::detect().map(|unit| ("ifma", Self::Ifma(Limbs52(unit)))));
        sets.collect()
    }

    pub(super) fn gives_known_answers(self) -> bool {
        fn holds<A: Arithmetic, P: Prime>(arithmetic: A, _: P) -> bool {
            known_answer(Field::<A, P>::new(arithmetic)) == P::KNOWN_ANSWER
        }
        with_arithmetic!(self, |a| holds(a, P256)
            && holds(a, N256)
            && holds(a, P192)
            && holds(a, N192))
    }
}

/// Takes different numbers in every lane through every operation, and folds the results into a word.
fn known_answer<A: Arithmetic, P: Prime>(field: Field<A, P>) -> u64 {
    let near_m = |lane| words::subtract(&P::VALUE, &[1 + lane as u64, 0, 0, 0]).0;
    let full_limbs = |lane| [(1 << 52) - 1 - lane as u64, u64::MAX, 4 * (lane as u64 + 1), 0];
    let (x, y) = (field.enter(&Words::from_fn(near_m)), field.enter(&Words::from_fn(full_limbs)));
    let mut pairs = Pairs { x, y };
    let digits = Digits {
        index: from_fn(|lane| ((5 * lane + 3) % LANES) as u32),
        negative: from_fn(|lane| -i64::from(lane % 3 == 0)),
    };
    for _ in 0..3 {
        let Pairs { x: a, y: b } = &mut pairs;
        field.multiply(a, b);
        field.subtract_loosely(b, a);
        field.subtract_from_square(b, a, a);
        field.subtract(a, b);
        field.negate_where(b, &digits.negative);
        let entries: Vec<_> = field.unpack(&[pairs]).collect();
        field.fetch(&mut pairs, &entries, &digits);
    }
    let plain = field.leave(&pairs.y);
    let words = (0..LANES).flat_map(|lane| plain.get(lane));
    words.fold(0, |folded: u64, word| folded.wrapping_mul(31).wrapping_add(word))
}
