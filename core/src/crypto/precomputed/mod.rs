//! ECDSA verification of many signatures at once. Its time depends on its input, so it is for public
//! data only.
//!
//! A signature (r, s) on the digest e holds if the x of (e/s)·G + (r/s)·Q is r modulo n (SEC 1,
//! 4.1.4). [`decide`] computes that point for each signature: nothing is left to chance, and no
//! signature's result depends on another's. So a signature that does not fit is refuted by the same
//! arithmetic that confirms one that does. It saves time in three ways:
//!
//! - A [`Table`] for G and one for Q turn both products into a sum of some forty points.
//! - The points are added in affine form, and all additions of a round share one inversion.
//! - Sixteen signatures go through each step together, in vector registers where there are any.
//!
//! An addition of equal or opposite points, which covers a sum at infinity, is left to the library.

mod curves;
mod digests;
mod digits;
mod doubling;
mod field;
mod instructions;
mod limbs29;
#[cfg(any(target_arch = "x86_64", test))]
mod limbs52;
mod multiplier;
mod spare;
mod table;
mod terms;
#[cfg(test)]
pub(super) mod tests;
mod vector;
mod words;

use p256::elliptic_curve::point::AffineCoordinates;

pub(crate) use self::curves::Curve;
use self::curves::Prime;
pub(crate) use self::digests::sha256_each;
use self::digits::Scalars;
use self::field::{Arithmetic, Field, Pairs};
pub use self::instructions::instruction_set;
pub(crate) use self::instructions::widest_window;
use self::instructions::{Instructions, with_arithmetic};
pub(crate) use self::table::Table;
use self::terms::Terms;
pub(crate) use self::vector::prefetch;
use self::words::{LANES, Number, Point, Words};

/// Terms are added in blocks of so many rows, which stay in the cache.
const BLOCK_ROWS: usize = 11;

/// A signature and the digest that it should fit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    digest: Number,
    r: Number,
    s: Number,
}

impl Claim {
    /// None unless r and s are from 1 to n − 1, and the digest has from half to all of the bits of
    /// n. So all three are below 2n, as the arithmetic needs.
    pub(crate) fn new<C: Curve>(digest: &[u8], signature: &[u8]) -> Option<Self> {
        let size = C::BITS / 8;
        if !(size / 2..=size).contains(&digest.len()) || signature.len() != 2 * size {
            return None;
        }
        let (r, s) = signature.split_at(size);
        let (digest, r, s) =
            (words::from_bytes(digest), words::from_bytes(r), words::from_bytes(s));
        let in_range = |k: &Number| *k != [0; 4] && words::subtract(k, &C::N::VALUE).1;
        (in_range(&r) && in_range(&s)).then_some(Self { digest, r, s })
    }
}

/// The keys that some claims name.
pub(crate) enum Keys<'a, C: Curve> {
    /// The same for all. Its table is for the same instructions as the generator's.
    Table(&'a Table<C>),
    /// One for each claim, finite and on the curve.
    Each(&'a [C::AffinePoint]),
}

/// Whether each claim holds. None if an addition met equal or opposite points, which takes a contrived
/// key or signature.
pub(crate) fn decide<C: Curve>(
    generator: &Table<C>,
    keys: &Keys<'_, C>,
    claims: &[Claim],
) -> Option<Vec<bool>> {
    with_arithmetic!(generator.instructions, |a| decide_with(a, generator, keys, claims))
}

fn decide_with<A: Arithmetic, C: Curve>(
    arithmetic: A,
    generator: &Table<C>,
    keys: &Keys<'_, C>,
    claims: &[Claim],
) -> Option<Vec<bool>> {
    if claims.is_empty() {
        return Some(Vec::new());
    }
    let (field, scalars) = (Field::<A, C::P>::new(arithmetic), Field::<A, C::N>::new(arithmetic));
    // Spare lanes repeat the last claim.
    let plain = |part: fn(&Claim) -> Number| {
        let column = move |claims: &[Claim]| {
            Words::from_fn(|lane| part(&claims[lane.min(claims.len() - 1)]))
        };
        claims.chunks(LANES).map(column)
    };
    let one = scalars.one();
    let mut inverses: Vec<_> =
        plain(|claim| claim.s).map(|s| Pairs { x: scalars.enter(&s), y: one }).collect();
    scalars.divide(&mut inverses)?;
    let over_s = |part| -> Vec<Scalars> {
        let quotients =
            plain(part).zip(&inverses).map(|(k, inverse)| scalars.product(&k, &inverse.y));
        quotients.map(|quotient| Scalars::new::<C>(&scalars.store(&quotient))).collect()
    };

    let (of_generator, of_keys) = (over_s(|claim| claim.digest), over_s(|claim| claim.r));
    let mut products = vec![(generator, &of_generator[..])];
    if let Keys::Table(key) = keys {
        products.push((key, &of_keys));
    }

    let columns = inverses.len();
    let mut left: usize = products.iter().map(|(table, _)| table.windows()).sum();
    let mut rows = left.min(BLOCK_ROWS);
    let mut terms = Terms::new(&products, (rows + 1) * columns);
    generator.spare.lend(2 * rows * columns, |points| {
        let (points, others) = points.split_at_mut(rows * columns);
        terms.take(field, points);
        left -= rows;
        while left > 0 {
            let added = left.min(rows);
            let (sums, others) = (&mut points[..added * columns], &mut others[..added * columns]);
            terms.take(field, others);
            field.add_points_while(sums, others, || _ = terms.ask())?;
            left -= added;
        }
        if let Keys::Each(keys) = keys {
            let keys: Vec<Point> = keys.iter().map(plain_point::<C>).collect();
            let mut multiples = doubling::multiples::<A, C>(field, &keys, &of_keys)?;
            field.add_points(&mut points[..columns], &mut multiples)?;
        }
        // Each round adds the last rows to the first, and so halves their number.
        while rows > 1 {
            let (added, left) = (rows / 2, rows.div_ceil(2));
            let (sums, others) = points.split_at_mut(left * columns);
            field.add_points(&mut sums[..added * columns], &mut others[..added * columns])?;
            rows = left;
        }

        let mut results = Vec::with_capacity(claims.len());
        for (sum, claims) in points.iter().zip(claims.chunks(LANES)) {
            // x is below p, and p below 2n.
            let x = scalars.store(&scalars.load(&field.leave(&sum.x)));
            results.extend(claims.iter().enumerate().map(|(lane, claim)| x.get(lane) == claim.r));
        }
        Some(results)
    })
}

fn plain_point<C: Curve>(point: &C::AffinePoint) -> Point {
    Point([point.x(), point.y()].map(|bytes| words::from_bytes(&bytes)))
}
