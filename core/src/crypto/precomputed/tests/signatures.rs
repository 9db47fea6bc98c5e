//! The arithmetic alone, without the library behind it.

use ecdsa::VerifyingKey;
use p256::elliptic_curve::Field;
use p256::elliptic_curve::bigint::U256;
use p256::elliptic_curve::group::{Curve as _, Group};

use super::super::digits::Digits;
use super::super::field;
use super::super::instructions::with_arithmetic;
use super::super::words::LANES;
use super::super::{Claim, Curve, Instructions, Keys, Table, decide, words};
use super::{Dice, Signed, Signer, instruction_sets, key_of, on_both_curves, order};

/// The tables of the generator and of a key.
fn tables<C: Curve>(
    set: Instructions,
    key: C::ProjectivePoint,
    widths: [usize; 2],
) -> [Table<C>; 2] {
    [(C::ProjectivePoint::generator(), widths[0]), (key, widths[1])]
        .map(|(point, width)| Table::with(set, point.to_affine(), width).unwrap())
}

fn claim<C: Curve>(signed: &Signed) -> Option<Claim> {
    Claim::new::<C>(&signed.digest, &signed.signature)
}

/// With the key's table, where every instruction set must agree.
fn decide_all<C: Curve>(
    key: C::ProjectivePoint,
    widths: [usize; 2],
    signed: &[Signed],
) -> Option<Vec<bool>> {
    let claims: Vec<Claim> = signed.iter().map(|signed| claim::<C>(signed).unwrap()).collect();
    let results = instruction_sets().into_iter().map(|(_, set)| {
        let [generator, key] = tables::<C>(set, key, widths);
        decide(&generator, &Keys::Table(&key), &claims)
    });
    let mut results: Vec<_> = results.collect();
    results.dedup();
    assert_eq!(results.len(), 1);
    results.remove(0)
}

/// Half of the signatures are changed. Each instruction set must agree with the library on all. Gives
/// the counts of bad and of good ones.
fn compare<C: Curve>(
    seed: u64,
    widths: &[[usize; 2]],
    batches: &[usize],
    library: fn(&Signed, &VerifyingKey<C>) -> bool,
) -> [usize; 2] {
    let (mut dice, mut counts) = (Dice(seed), [0, 0]);
    for widths in widths {
        let mut signer = Signer::<C>::random(&mut dice);
        let key = key_of::<C>(signer.point);
        let sets = instruction_sets().into_iter();
        let sets: Vec<_> =
            sets.map(|(name, set)| (name, tables::<C>(set, signer.point, *widths))).collect();
        for size in batches {
            let (mut claims, mut expected) = (Vec::new(), Vec::new());
            for mut signed in signer.sign_many(*size, &mut dice) {
                if dice.below(2) == 0 {
                    signed.change::<C>(&mut dice);
                }
                let (claim, holds) = (claim::<C>(&signed), library(&signed, &key));
                assert!(claim.is_some() || !holds);
                counts[usize::from(holds)] += 1;
                expected.extend(claim.map(|_| holds));
                claims.extend(claim);
            }
            for (name, [generator, key]) in &sets {
                let found = decide(generator, &Keys::Table(key), &claims);
                assert_eq!(found.as_ref(), Some(&expected), "{name}, {widths:?}");
            }
        }
    }
    assert!(counts[0] > counts[1] / 2 && counts[1] > counts[0] / 2);
    counts
}

/// The same with another key for each signature. The first scalars lie at the edges.
fn compare_without_tables<C: Curve>(seed: u64, count: usize) {
    let (mut dice, base) = (Dice(seed), C::ProjectivePoint::generator());
    let mut edges = [1, 3, 16, 17].map(C::Scalar::from).into_iter().flat_map(|k| [k, -k]);
    let (mut keys, mut claims, mut expected) = (Vec::new(), Vec::new(), Vec::new());
    while claims.len() < count {
        let key = base * dice.scalar::<C>();
        let factor = edges.next().unwrap_or_else(|| dice.scalar::<C>());
        let mut signed = Signed::summing::<C>(key, dice.scalar::<C>(), factor);
        if edges.clone().next().is_none() && dice.below(2) == 0 {
            signed.change::<C>(&mut dice);
        }
        if let Some(claim) = claim::<C>(&signed) {
            keys.push(key.to_affine());
            claims.push(claim);
            expected.push(signed.holds(&key_of::<C>(key)));
        }
    }
    for (name, set) in instruction_sets() {
        let generator = Table::<C>::with(set, base.to_affine(), 5).unwrap();
        assert_eq!(
            decide(&generator, &Keys::Each(&keys), &claims).as_ref(),
            Some(&expected),
            "{name}"
        );
    }
}

/// `cargo test --release -p tillseal-core --lib -- --ignored --nocapture ten_million`
#[test]
#[ignore = "takes half an hour of processor time"]
fn ten_million_random_and_changed_signatures_get_the_verdict_of_the_library() {
    const WIDTHS: [[usize; 2]; 5] = [[13, 13], [12, 12], [10, 8], [8, 6], [5, 5]];
    let batches = [256, 144, 1, 399].repeat(250);
    let run = |seed: u64| {
        for round in seed << 8..(seed << 8) + 5 {
            let p256 =
                compare::<p256::NistP256>(round << 32, &WIDTHS, &batches, Signed::holds_for_ring);
            let p192 =
                compare::<p192::NistP192>(round << 32, &WIDTHS, &batches[..20], Signed::holds);
            compare_without_tables::<p256::NistP256>(round << 32, 5000);
            compare_without_tables::<p192::NistP192>(round << 32, 1000);
            println!("bad and good: {p256:?} on P-256, {p192:?} on P-192");
        }
    };
    std::thread::scope(|scope| {
        scope.spawn(|| run(1));
        run(2);
    });
}

on_both_curves! {
    fn random_and_changed_signatures_get_the_verdict_of_the_library<C>() {
        compare::<C>(0, &[[5, 6]], &[72, 1, 32], Signed::holds);
        compare::<C>(1, &[[5, 5]], &[16], Signed::holds_for_ring);
    }

    fn signatures_under_keys_without_tables_get_the_verdict_of_the_library<C>() {
        compare_without_tables::<C>(0, 19);
    }

    fn scalars_at_the_edges_of_the_windows_and_of_the_order_are_summed_exactly<C>() {
        let mut dice = Dice(1);
        let key = Signer::<C>::random(&mut dice).point;
        let power = |bits: usize| C::Scalar::from(2).pow_vartime([bits as u64]);
        let small = [1, 2, 3, 31, 32, 33, 255, 256, 257].map(C::Scalar::from);
        let large = [C::BITS - 1, C::BITS, 29, 52, 64, 250].map(power);
        let edges = small.into_iter().chain(large).chain(large.map(|k| k - C::Scalar::ONE));
        let mut signed = vec![Signed::summing::<C>(key, C::Scalar::ZERO, dice.scalar::<C>())];
        for edge in edges.flat_map(|k| [k, -k]) {
            signed.push(Signed::summing::<C>(key, edge, dice.scalar::<C>()));
            signed.push(Signed::summing::<C>(key, dice.scalar::<C>(), edge));
        }
        assert_eq!(decide_all::<C>(key, [5, 8], &signed), Some(vec![true; signed.len()]));
    }

    fn digests_of_zero_and_above_the_order_are_confirmed<C>() {
        let mut signer = Signer::<C>::random(&mut Dice(2));
        let signed = [[0; 32], [0xff; 32]].map(|digest| signer.sign(&digest[..C::BITS / 8]));
        assert!(signed.iter().all(|signed| signed.holds(&key_of::<C>(signer.point))));
        assert_eq!(decide_all::<C>(signer.point, [3, 3], &signed), Some(vec![true; 2]));
    }

    fn a_sum_at_infinity_gives_no_answer<C>() {
        let (mut dice, base) = (Dice(3), C::ProjectivePoint::generator());
        let (k, secret) = (dice.scalar::<C>(), dice.scalar::<C>());
        for (key, a, b) in [(-base, k, k), (base * secret, -k * secret, k)] {
            assert_eq!(decide_all::<C>(key, [3, 3], &[Signed::summing::<C>(key, a, b)]), None);
        }
    }

    fn equal_or_opposite_points_in_any_lane_give_no_sum<C>() {
        for (name, set) in instruction_sets() {
            let table = Table::<C>::with(set, C::ProjectivePoint::generator().to_affine(), 6).unwrap();
            for (lane, sign) in (0..=LANES).flat_map(|lane| [(lane, 0), (lane, -1)]) {
                // Only in that lane do both name the same entry.
                let digits = [(0, 0), (LANES, sign)].map(|(offset, sign)| Digits {
                    index: core::array::from_fn(|at| (if at == lane { at } else { at + offset }) as u32),
                    negative: [sign; LANES],
                });
                let sum = with_arithmetic!(set, |a| {
                    let field = field::Field::<_, C::P>::new(a);
                    let [mut sums, mut others] = digits.map(|digits| {
                        let mut pairs = Default::default();
                        field.fetch(&mut pairs, table.window(0), &digits);
                        [pairs]
                    });
                    field.add_points(&mut sums, &mut others)
                });
                assert_eq!(sum.is_some(), lane == LANES, "{name}");
            }
        }
    }

    fn an_x_above_the_order_is_reduced_and_an_r_is_not<C>() {
        let (key, above) = Signed::with_x_above_the_order::<C>();
        assert!(above.holds(&key_of::<C>(key)));
        assert_eq!(decide_all::<C>(key, [3, 3], &[above]), Some(vec![true]));

        let (key, mut small) = Signed::with_x::<C>(U256::ZERO);
        assert_eq!(decide_all::<C>(key, [3, 3], &[small.clone()]), Some(vec![true]));
        let size = C::BITS / 8;
        let r = words::to_uint(&words::from_bytes(&small.signature[..size])) + order::<C>();
        small.signature[..size].copy_from_slice(&r.to_be_bytes()[32 - size..]);
        assert!(claim::<C>(&small).is_none());
    }

    fn r_and_s_must_be_in_range_and_all_parts_of_the_right_size<C>() {
        let (size, n, one) = (C::BITS / 8, order::<C>(), U256::ONE);
        let is_taken = |r: U256, s: U256| {
            let signature = [r, s].map(|k| k.to_be_bytes()[32 - size..].to_vec()).concat();
            Claim::new::<C>(&[1; 20], &signature).is_some()
        };
        assert!(is_taken(one, n - one) && is_taken(n - one, one));
        for wrong in [U256::ZERO, n, n + one, U256::MAX] {
            assert!(!is_taken(wrong, one) && !is_taken(one, wrong));
        }
        for (digest, signature) in [(size + 1, 2 * size), (0, 2 * size), (size, 2 * size - 1), (size, 0)] {
            assert!(Claim::new::<C>(&vec![1; digest], &vec![1; signature]).is_none());
        }
    }
}
