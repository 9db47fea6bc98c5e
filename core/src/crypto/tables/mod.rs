//! ECDSA verification of many signatures under one key. Its time depends on its input, so it is for
//! public data only.
//!
//! A signature (r, s) on the digest e holds if the x of (e/s)·G + (r/s)·Q is r modulo n (SEC 1,
//! 4.1.4). [`confirm`] computes that point for each signature: nothing is left to chance, and no
//! signature's result depends on another's. It saves time in three ways:
//!
//! - A [`Table`] for G and one for Q turn both products into a sum of some fifty points.
//! - The points are added in affine form, and all additions of a round share one inversion.
//! - Sixteen signatures go through each step together, in vector registers where there are any.
//!
//! Whatever is unusual is left to the library: r or s out of range, an addition of equal or opposite
//! points (which covers a sum at infinity), and an x at or above n.

mod curves;
mod field;
mod limbs;
mod table;
#[cfg(test)]
pub(super) mod tests;
mod vector;

use p256::elliptic_curve::bigint::U256;

pub(crate) use self::curves::Curve;
use self::field::{Field, LANES, Lanes, Pairs, Prime};
pub(crate) use self::table::Table;
use self::vector::Instructions;

/// A signature and the digest that it should fit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    digest: U256,
    r: U256,
    s: U256,
}

impl Claim {
    /// None unless r and s are from 1 to n − 1, and the digest has from half to all of the bits of
    /// n. So all three are below 2n, as the arithmetic needs.
    pub(crate) fn new<C: Curve>(digest: &[u8], signature: &[u8]) -> Option<Self> {
        let size = C::BITS / 8;
        if !(size / 2..=size).contains(&digest.len()) || signature.len() != 2 * size {
            return None;
        }
        let [digest, r, s] = [digest, &signature[..size], &signature[size..]].map(number);
        let in_range =
            |k: U256| !k.is_zero_vartime() && k.cmp_vartime(&C::N::MODULUS.value).is_lt();
        (in_range(r) && in_range(s)).then_some(Self { digest, r, s })
    }
}

/// At most 32 bytes, the most significant first.
fn number(bytes: &[u8]) -> U256 {
    let mut padded = [0; 32];
    padded[32 - bytes.len()..].copy_from_slice(bytes);
    U256::from_be_slice(&padded)
}

/// For each claim, whether its point has exactly the x of r, which proves the signature good.
/// None if an addition met equal or opposite points, which takes a contrived key or signature.
pub(crate) fn confirm<C: Curve>(
    generator: &Table<C>,
    key: &Table<C>,
    claims: &[Claim],
) -> Option<Vec<bool>> {
    confirm_with(Instructions::fastest(), generator, key, claims)
}

fn confirm_with<C: Curve>(
    instructions: Instructions,
    generator: &Table<C>,
    key: &Table<C>,
    claims: &[Claim],
) -> Option<Vec<bool>> {
    let (field, scalars) = (Field::<C::P>::new(instructions), Field::<C::N>::new(instructions));
    // Spare lanes repeat a claim.
    let plain = |part: fn(&Claim) -> &U256| {
        claims.chunks(LANES).map(move |claims| {
            Lanes::from_fn(|lane| limbs::from_uint(part(claims.get(lane).unwrap_or(&claims[0]))))
        })
    };
    let one = scalars.enter(&Lanes::all(limbs::ONE));
    let mut inverses: Vec<Pairs> =
        plain(|claim| &claim.s).map(|s| Pairs { x: scalars.enter(&s), y: one }).collect();
    scalars.divide(&mut inverses)?;
    let over_s = |part| -> Vec<Lanes> {
        plain(part).zip(&inverses).map(|(k, inverse)| scalars.product(k, &inverse.y)).collect()
    };

    let (columns, mut rows) = (inverses.len(), generator.windows() + key.windows());
    let mut points = vec![Pairs::default(); rows * columns];
    let (first, second) = points.split_at_mut(generator.windows() * columns);
    generator.terms(field, &over_s(|claim| &claim.digest), first);
    key.terms(field, &over_s(|claim| &claim.r), second);
    // Each round adds the last rows to the first, and so halves their number.
    while rows > 1 {
        let (added, left) = (rows / 2, rows.div_ceil(2));
        let (sums, others) = points.split_at_mut(left * columns);
        field.add_points(&mut sums[..added * columns], &mut others[..added * columns])?;
        rows = left;
    }

    let mut confirmed = Vec::with_capacity(claims.len());
    for (sum, claims) in points.iter().zip(claims.chunks(LANES)) {
        let x = field.leave(&sum.x);
        let fits = |(lane, claim): (usize, &Claim)| x.get(lane) == limbs::from_uint(&claim.r);
        confirmed.extend(claims.iter().enumerate().map(fits));
    }
    Some(confirmed)
}
