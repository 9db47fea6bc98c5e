//! Numbers below 2^256 in four words of 64 bits: the form in which tables hold them, and in which
//! they enter and leave each kind of arithmetic.

use p256::elliptic_curve::bigint::{U256, Word};

/// How many numbers go through each step together.
pub(super) const LANES: usize = 16;

/// The least significant word first.
pub(super) type Number = [u64; 4];

pub(super) const ONE: Number = [1, 0, 0, 0];

/// x and y, in one line of the cache.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Point(pub [Number; 2]);

/// Word by word, so that a vector register holds the same word of several numbers.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Words(pub [[u64; LANES]; 4]);

impl Words {
    #[inline(always)]
    pub(super) fn from_fn(number: impl Fn(usize) -> Number) -> Self {
        let mut words = Self::default();
        for lane in 0..LANES {
            words.set(lane, &number(lane));
        }
        words
    }

    pub(super) fn all(number: Number) -> Self {
        Self([[number[0]; LANES], [number[1]; LANES], [number[2]; LANES], [number[3]; LANES]])
    }

    #[inline(always)]
    pub(super) fn get(&self, lane: usize) -> Number {
        [self.0[0][lane], self.0[1][lane], self.0[2][lane], self.0[3][lane]]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, lane: usize, number: &Number) {
        [self.0[0][lane], self.0[1][lane], self.0[2][lane], self.0[3][lane]] = *number;
    }
}

/// At most 32 bytes, the most significant first.
#[inline]
pub(super) fn from_bytes(bytes: &[u8]) -> Number {
    let (mut number, (head, whole)) = ([0; 4], bytes.as_rchunks());
    for (word, bytes) in number.iter_mut().zip(whole.iter().rev()) {
        *word = u64::from_be_bytes(*bytes);
    }
    for byte in head {
        number[whole.len()] = number[whole.len()] << 8 | u64::from(*byte);
    }
    number
}

pub(super) const fn from_uint(value: &U256) -> Number {
    const SIZE: usize = Word::BITS as usize;
    let (mut number, mut index) = ([0; 4], 0);
    while index < U256::LIMBS {
        #[allow(clippy::unnecessary_cast, reason = "a word has 32 bits on some processors")]
        let word = value.as_words()[index] as u64;
        number[index * SIZE / 64] |= word << (index * SIZE % 64);
        index += 1;
    }
    number
}

pub(super) fn to_uint(number: &Number) -> U256 {
    U256::from_le_slice(number.map(u64::to_le_bytes).as_flattened())
}

/// a − b modulo 2^256, and whether a is less than b.
#[inline(always)]
pub(super) const fn subtract(a: &Number, b: &Number) -> (Number, bool) {
    let (mut difference, mut borrow, mut index) = ([0; 4], false, 0);
    while index < 4 {
        let (word, first) = a[index].overflowing_sub(b[index]);
        let (word, second) = word.overflowing_sub(borrow as u64);
        (difference[index], borrow) = (word, first | second);
        index += 1;
    }
    (difference, borrow)
}

/// `count` bits from bit `first` on, where `count` is below 64.
#[inline(always)]
pub(super) const fn bits(number: &Number, first: usize, count: usize) -> u64 {
    let (word, shift) = (first / 64, first % 64);
    let low = if word < 4 { number[word] } else { 0 };
    let high = if word < 3 { number[word + 1] } else { 0 };
    (low >> shift | high << 1 << (63 - shift)) & ((1 << count) - 1)
}

/// 2^exponent modulo m.
pub(super) const fn power_of_two(exponent: usize, m: &Number) -> Number {
    let (mut power, mut step) = (ONE, 0);
    while step < exponent {
        // Twice the power is power − (m − power), plus m if that is negative.
        let (doubled, is_negative) = subtract(&power, &subtract(m, &power).0);
        power = if is_negative { subtract(&doubled, &subtract(&[0; 4], m).0).0 } else { doubled };
        step += 1;
    }
    power
}

/// −1/m modulo 2^64, for an odd m.
pub(super) const fn negative_inverse(m: &Number) -> u64 {
    // Each step of Newton's method doubles the number of right bits.
    let (mut inverse, mut step) = (1_u64, 0);
    while step < 6 {
        inverse = inverse.wrapping_mul(2_u64.wrapping_sub(m[0].wrapping_mul(inverse)));
        step += 1;
    }
    inverse.wrapping_neg()
}
