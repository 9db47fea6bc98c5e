//! The curves that have tables. Their primes are from FIPS 186-4, D.1.2.

use ecdsa::EcdsaCurve;
use p192::NistP192;
use p256::NistP256;
use p256::elliptic_curve::CurveArithmetic;
use p256::elliptic_curve::bigint::U256;

use super::field::Prime;
use super::limbs::Modulus;

/// A curve of prime order n over the field of p, both of at most 256 bits.
pub(crate) trait Curve: CurveArithmetic + EcdsaCurve {
    /// The bits of n.
    const BITS: usize;
    type P: Prime;
    type N: Prime;
}

macro_rules! curve {
    ($curve:ty, $bits:literal, $p:ident = $p_hex:literal, $n:ident = $n_hex:literal) => {
        curve!($p = $p_hex);
        curve!($n = $n_hex);

        impl Curve for $curve {
            const BITS: usize = $bits;
            type P = $p;
            type N = $n;
        }
    };
    ($prime:ident = $hex:literal) => {
        #[derive(Clone, Copy)]
        pub(crate) struct $prime;

        impl Prime for $prime {
            const MODULUS: Modulus = Modulus::new(U256::from_be_hex($hex));
        }
    };
}

curve!(
    NistP256,
    256,
    P256 = "ffffffff00000001000000000000000000000000ffffffffffffffffffffffff",
    N256 = "ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551"
);

curve!(
    NistP192,
    192,
    P192 = "0000000000000000fffffffffffffffffffffffffffffffeffffffffffffffff",
    N192 = "0000000000000000ffffffffffffffffffffffff99def836146bc9b1b4d22831"
);
