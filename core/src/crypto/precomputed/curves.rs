//! The curves that have tables. Their primes are from FIPS 186-4, D.1.2.

use ecdsa::EcdsaCurve;
use p192::NistP192;
use p256::NistP256;
use p256::elliptic_curve::CurveArithmetic;
use p256::elliptic_curve::bigint::U256;

use super::words::{self, Number};

/// Names a modulus in a type, so that the compiler can fold its limbs into the code.
pub(crate) trait Prime: Copy {
    const VALUE: Number;
    /// What `instructions::known_answer` must give, as Python's integers compute it.
    const KNOWN_ANSWER: u64;
}

/// A curve y² = x³ − 3x + b of prime order n over the field of p, both of at most 256 bits.
pub(crate) trait Curve: CurveArithmetic + EcdsaCurve {
    /// The bits of n.
    const BITS: usize;
    type P: Prime;
    type N: Prime;
}

macro_rules! primes {
    ($($prime:ident = $hex:literal, $answer:literal;)*) => {$(
        #[derive(Clone, Copy)]
        pub(crate) struct $prime;

        impl Prime for $prime {
            const VALUE: Number = words::from_uint(&U256::from_be_hex($hex));
            const KNOWN_ANSWER: u64 = $answer;
        }
    )*};
}

primes! {
    P256 = "ffffffff00000001000000000000000000000000ffffffffffffffffffffffff", 0x6e67_52f7_7e10_2688;
    N256 = "ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551", 0xefcd_a67b_5677_cf59;
    P192 = "0000000000000000fffffffffffffffffffffffffffffffeffffffffffffffff", 0x4eab_5fdb_e75c_fb5e;
    N192 = "0000000000000000ffffffffffffffffffffffff99def836146bc9b1b4d22831", 0xe884_8234_2dee_9163;
}

impl Curve for NistP256 {
    const BITS: usize = 256;
    type P = P256;
    type N = N256;
}

impl Curve for NistP192 {
    const BITS: usize = 192;
    type P = P192;
    type N = N192;
}
