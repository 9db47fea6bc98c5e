//! Every expected value comes from the library's arithmetic.

mod arithmetic;
mod signatures;
mod twin;

use ecdsa::signature::hazmat::PrehashVerifier;
use ecdsa::{Signature, VerifyingKey};
use p256::elliptic_curve::bigint::U256;
use p256::elliptic_curve::ff::BatchInverter;
use p256::elliptic_curve::group::{Curve as _, Group};
use p256::elliptic_curve::ops::Reduce;
use p256::elliptic_curve::point::{AffineCoordinates, DecompressPoint};
use p256::elliptic_curve::{Field, FieldBytes, PrimeField, PublicKey};
use ring::signature::{ECDSA_P256_SHA256_FIXED, UnparsedPublicKey};

pub(super) use self::twin::Twin;
use super::limbs52::Limbs52;
use super::{Curve, Instructions, Prime, words};
use crate::crypto::sha256;

/// Declares a test that runs a generic function on P-256 and P-192.
macro_rules! on_both_curves {
    ($($(#[$attribute:meta])* fn $name:ident<C>() $body:block)*) => {$(
        #[test]
        $(#[$attribute])*
        fn $name() {
            fn on<C: $crate::crypto::precomputed::tests::TestCurve>() $body
            on::<p256::NistP256>();
            on::<p192::NistP192>();
        }
    )*};
}
pub(crate) use on_both_curves;

pub(crate) trait TestCurve: Curve<AffinePoint: DecompressPoint<Self>> {}

impl<C: Curve<AffinePoint: DecompressPoint<C>>> TestCurve for C {}

/// Those of this processor, and the twin of IFMA.
fn instruction_sets() -> Vec<(&'static str, Instructions)> {
    let twin = ("twin", Instructions::Twin(Limbs52(Twin { faulty_lane: None })));
    Instructions::available().into_iter().chain([twin]).collect()
}

fn order<C: Curve>() -> U256 {
    words::to_uint(&C::N::VALUE)
}

/// Seeded random numbers.
pub(crate) struct Dice(pub u64);

impl Dice {
    pub(crate) fn bytes(&mut self) -> [u8; 32] {
        self.0 += 1;
        sha256(self.0.to_le_bytes())
    }

    pub(crate) fn below(&mut self, limit: usize) -> usize {
        u32::from_le_bytes(*self.bytes().first_chunk().unwrap()) as usize % limit
    }

    pub(crate) fn scalar<C: Curve>(&mut self) -> C::Scalar {
        scalar::<C>(&self.bytes()[..C::BITS / 8])
    }
}

/// The bytes modulo n.
pub(crate) fn scalar<C: Curve>(bytes: &[u8]) -> C::Scalar {
    C::Scalar::reduce(&field_bytes::<C>(bytes))
}

/// Pads or cuts at the front.
fn field_bytes<C: Curve>(bytes: &[u8]) -> FieldBytes<C> {
    let padded = [&[0; 32], bytes].concat();
    FieldBytes::<C>::try_from(&padded[padded.len() - C::BITS / 8..]).unwrap()
}

pub(crate) fn key_of<C: Curve>(point: C::ProjectivePoint) -> VerifyingKey<C> {
    PublicKey::<C>::from_affine(point.to_affine()).unwrap().into()
}

#[derive(Clone, Debug)]
pub(crate) struct Signed {
    pub digest: Vec<u8>,
    pub signature: Vec<u8>,
    /// What the digest was made of, if that is known.
    message: [u8; 8],
}

impl Signed {
    fn new<C: Curve>(digest: &[u8], r: C::Scalar, s: C::Scalar) -> Self {
        Self {
            digest: digest.into(),
            signature: [r.to_repr(), s.to_repr()].concat(),
            message: [0; 8],
        }
    }

    /// A signature whose check computes a·G + b·key. It is good unless that is infinite.
    pub(crate) fn summing<C: Curve>(key: C::ProjectivePoint, a: C::Scalar, b: C::Scalar) -> Self {
        let sum = C::ProjectivePoint::generator() * a + key * b;
        let r = if sum.is_identity().into() {
            C::Scalar::ONE
        } else {
            scalar::<C>(&sum.to_affine().x())
        };
        let s = r * b.invert().unwrap();
        Self::new::<C>(&(a * s).to_repr(), r, s)
    }

    /// A key and a good signature whose point has the first x from `start` on, and r of x modulo n.
    fn with_x<C: TestCurve>(start: U256) -> (C::ProjectivePoint, Self) {
        let xs = (1_u32..).map(|step| field_bytes::<C>(&(start + U256::from(step)).to_be_bytes()));
        let mut points = xs.filter_map(|x| C::AffinePoint::decompress(&x, 0.into()).into_option());
        let (sum, mut dice) = (points.next().unwrap(), Dice(7));
        let (a, b) = (dice.scalar::<C>(), dice.scalar::<C>());
        let key = (-C::ProjectivePoint::generator() * a + sum) * b.invert().unwrap();
        (key, Self::summing::<C>(key, a, b))
    }

    pub(crate) fn with_x_above_the_order<C: TestCurve>() -> (C::ProjectivePoint, Self) {
        Self::with_x::<C>(order::<C>())
    }

    pub(crate) fn holds<C: Curve>(&self, key: &VerifyingKey<C>) -> bool {
        Signature::<C>::from_slice(&self.signature)
            .is_ok_and(|signature| key.verify_prehash(&self.digest, &signature).is_ok())
    }

    /// The same by `ring`, which is five times as fast, but takes only P-256 and whole messages.
    fn holds_for_ring<C: Curve>(&self, key: &VerifyingKey<C>) -> bool {
        if C::BITS != 256 || sha256(self.message)[..] != self.digest {
            return self.holds(key);
        }
        let point = *PublicKey::from(key).as_affine();
        let key = [&[4], &point.x()[..], &point.y()[..]].concat();
        let key = UnparsedPublicKey::new(&ECDSA_P256_SHA256_FIXED, key);
        key.verify(&self.message, &self.signature).is_ok()
    }

    /// Changes it in one of several ways, of which only the first keeps it good.
    pub(crate) fn change<C: Curve>(&mut self, dice: &mut Dice) {
        let size = C::BITS / 8;
        let mut flip = |bytes: &mut [u8]| bytes[dice.below(bytes.len())] ^= 1 << dice.below(8);
        let negate = |bytes: &mut [u8]| bytes.copy_from_slice(&(-scalar::<C>(bytes)).to_repr());
        let kind = self.signature[size - 1] % 10;
        let (r, s) = self.signature.split_at_mut(size);
        let order = field_bytes::<C>(&order::<C>().to_be_bytes());
        let extremes: [&[u8]; 3] = [&[0; 32][..size], &order, &[0xff; 32][..size]];
        match kind {
            0 => negate(s),
            1 => negate(r),
            2 | 3 => flip(r),
            4 | 5 => flip(s),
            6 => flip(&mut self.digest),
            7 => r.swap_with_slice(s),
            8 => r.copy_from_slice(extremes[dice.below(3)]),
            _ => s.copy_from_slice(extremes[dice.below(3)]),
        }
    }
}

/// Signs quickly, since each nonce is the last plus a fixed step.
pub(crate) struct Signer<C: Curve> {
    secret: C::Scalar,
    pub point: C::ProjectivePoint,
    step: (C::Scalar, C::ProjectivePoint),
    nonce: (C::Scalar, C::ProjectivePoint),
}

impl<C: Curve> Signer<C> {
    pub(crate) fn new(secret: C::Scalar, dice: &mut Dice) -> Self {
        let (generator, step) = (C::ProjectivePoint::generator(), dice.scalar::<C>());
        let step = (step, generator * step);
        Self { secret, point: generator * secret, step, nonce: step }
    }

    pub(crate) fn random(dice: &mut Dice) -> Self {
        Self::new(dice.scalar::<C>(), dice)
    }

    pub(crate) fn sign(&mut self, digest: &[u8]) -> Signed {
        self.nonce = (self.nonce.0 + self.step.0, self.nonce.1 + self.step.1);
        let r = scalar::<C>(&self.nonce.1.to_affine().x());
        let s = (scalar::<C>(digest) + r * self.secret) * self.nonce.0.invert().unwrap();
        Signed::new::<C>(digest, r, s)
    }

    /// Over digests of the size that the standards use with the curve.
    pub(crate) fn sign_many(&mut self, count: usize, dice: &mut Dice) -> Vec<Signed> {
        let size = if C::BITS == 192 { 20 } else { 32 };
        let step = |_| {
            self.nonce = (self.nonce.0 + self.step.0, self.nonce.1 + self.step.1);
            self.nonce
        };
        let (mut inverses, points): (Vec<_>, Vec<_>) = (0..count).map(step).unzip();
        let mut affine = vec![self.point.to_affine(); count];
        C::ProjectivePoint::batch_normalize(&points, &mut affine);
        BatchInverter::invert_with_external_scratch(
            &mut inverses,
            &mut vec![C::Scalar::ZERO; count],
        );
        let sign = |(point, inverse): (&C::AffinePoint, C::Scalar)| {
            let (digest, r) = (&dice.bytes()[..size], scalar::<C>(&point.x()));
            let signed =
                Signed::new::<C>(digest, r, (scalar::<C>(digest) + r * self.secret) * inverse);
            Signed { message: dice.0.to_le_bytes(), ..signed }
        };
        affine.iter().zip(inverses).map(sign).collect()
    }
}
