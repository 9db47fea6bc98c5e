//! The tables alone, without the library behind them.

use p256::elliptic_curve::Field;
use p256::elliptic_curve::group::{Curve as _, Group};

use super::super::vector::Instructions;
use super::super::{Claim, Curve, Prime, Table, U256, confirm, confirm_with};
use super::{Dice, Signed, Signer, key_of, on_both_curves};

fn table<C: Curve>(point: C::ProjectivePoint, width: usize) -> Table<C> {
    Table::new(point.to_affine(), width).unwrap()
}

fn generator<C: Curve>(width: usize) -> Table<C> {
    table(C::ProjectivePoint::generator(), width)
}

fn claim<C: Curve>(signed: &Signed) -> Option<Claim> {
    Claim::new::<C>(&signed.digest, &signed.signature)
}

fn confirm_all<C: Curve>(tables: [&Table<C>; 2], signed: &[Signed]) -> Option<Vec<bool>> {
    let claims: Vec<Claim> = signed.iter().map(|signed| claim::<C>(signed).unwrap()).collect();
    confirm(tables[0], tables[1], &claims)
}

/// Half of the signatures are changed. Each instruction set must agree with the library on all.
fn compare<C: Curve>(seed: u64, keys: usize, batches_each: usize) {
    const WIDTHS: [usize; 4] = [5, 6, 8, 10];
    let (mut dice, mut counts) = (Dice(seed), [0, 0]);
    for round in 0..keys {
        let mut signer = Signer::<C>::random(&mut dice);
        let key = key_of::<C>(signer.point);
        let tables =
            (generator::<C>(WIDTHS[round / 4 % 4]), table(signer.point, WIDTHS[round % 4]));
        for batch in 0..batches_each {
            let (mut claims, mut expected) = (Vec::new(), Vec::new());
            for mut signed in signer.sign_many([128, 72, 1, 199][batch % 4], &mut dice) {
                if dice.below(2) == 0 {
                    signed.change::<C>(&mut dice);
                }
                let (claim, holds) = (claim::<C>(&signed), signed.holds(&key));
                assert!(claim.is_some() || !holds);
                counts[usize::from(holds)] += 1;
                expected.extend(claim.map(|_| holds));
                claims.extend(claim);
            }
            for instructions in Instructions::available() {
                let found = confirm_with(instructions, &tables.0, &tables.1, &claims);
                assert_eq!(found.as_ref(), Some(&expected), "{instructions:?}, key {round}");
            }
        }
    }
    println!("{} bits: {} bad and {} good signatures", C::BITS, counts[0], counts[1]);
    assert!(counts[0] > counts[1] / 2 && counts[1] > counts[0]);
}

/// `cargo test --release -p tillseal-core --lib -- --ignored crypto`
#[test]
#[ignore = "takes minutes"]
fn a_million_random_and_changed_signatures_get_the_verdict_of_the_library() {
    std::thread::scope(|scope| {
        scope.spawn(|| compare::<p256::NistP256>(1 << 32, 50, 100));
        scope.spawn(|| compare::<p256::NistP256>(2 << 32, 50, 100));
        scope.spawn(|| compare::<p192::NistP192>(3 << 32, 100, 20));
    });
}

on_both_curves! {
    fn random_and_changed_signatures_get_the_verdict_of_the_library<C>() {
        compare::<C>(0, 3, 2);
    }

    fn scalars_at_the_edges_of_the_windows_and_of_the_order_are_summed_exactly<C>() {
        let mut dice = Dice(1);
        let key = Signer::<C>::random(&mut dice).point;
        let power = |bits: usize| C::Scalar::from(2).pow_vartime([bits as u64]);
        let small = [1, 2, 3, 31, 32, 33, 1023, 1024, 1025].map(C::Scalar::from);
        let large = [C::BITS - 1, C::BITS, 29, 250].map(power);
        let edges = small.into_iter().chain(large).chain(large.map(|k| k - C::Scalar::ONE));
        let mut signed = vec![Signed::summing::<C>(key, C::Scalar::ZERO, dice.scalar::<C>())];
        for edge in edges.flat_map(|k| [k, -k]) {
            signed.push(Signed::summing::<C>(key, edge, dice.scalar::<C>()));
            signed.push(Signed::summing::<C>(key, dice.scalar::<C>(), edge));
        }
        for widths in [[5, 10], [10, 6], [8, 8]] {
            let found = confirm_all([&generator::<C>(widths[0]), &table(key, widths[1])], &signed);
            assert_eq!(found, Some(vec![true; signed.len()]));
        }
    }

    fn digests_of_zero_and_above_the_order_are_confirmed<C>() {
        let mut signer = Signer::<C>::random(&mut Dice(2));
        let signed = [[0; 32], [0xff; 32]].map(|digest| signer.sign(&digest[..C::BITS / 8]));
        assert!(signed.iter().all(|signed| signed.holds(&key_of::<C>(signer.point))));
        let found = confirm_all([&generator::<C>(5), &table(signer.point, 5)], &signed);
        assert_eq!(found, Some(vec![true; 2]));
    }

    fn equal_opposite_and_infinite_points_give_no_answer<C>() {
        let (mut dice, base) = (Dice(3), C::ProjectivePoint::generator());
        let (generator, k, secret) = (generator::<C>(5), dice.scalar::<C>(), dice.scalar::<C>());
        // The first meet in the first round, and the last only in the final sum.
        for (key, a, b) in [(base, k, k), (-base, k, k), (base * secret, -k * secret, k)] {
            let signed = [Signed::summing::<C>(key, a, b)];
            assert_eq!(confirm_all([&generator, &table(key, 5)], &signed), None);
        }
    }

    fn an_x_is_confirmed_only_if_it_is_r_itself<C>() {
        let generator = generator::<C>(5);
        let (key, above) = Signed::with_x_above_the_order::<C>();
        assert!(above.holds(&key_of::<C>(key)));
        assert_eq!(confirm_all([&generator, &table(key, 5)], &[above]), Some(vec![false]));

        let (key, mut small) = Signed::with_x::<C>(U256::ZERO);
        assert_eq!(confirm_all([&generator, &table(key, 5)], &[small.clone()]), Some(vec![true]));
        let size = C::BITS / 8;
        let r = super::super::number(&small.signature[..size]) + C::N::MODULUS.value;
        small.signature[..size].copy_from_slice(&r.to_be_bytes()[32 - size..]);
        assert!(claim::<C>(&small).is_none());
    }

    fn r_and_s_must_be_in_range_and_all_parts_of_the_right_size<C>() {
        let (size, n, one) = (C::BITS / 8, C::N::MODULUS.value, U256::ONE);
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
