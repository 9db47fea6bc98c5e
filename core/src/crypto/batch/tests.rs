use p256::NistP256;
use p256::elliptic_curve::group::Group;

use super::*;
use crate::crypto::precomputed::tests::{Dice, Signed, Signer, key_of, on_both_curves};
use crate::crypto::run_tasks;

fn verify<'a, C: Curve>(
    verifier: &mut Verifier<C>,
    pairs: impl IntoIterator<Item = (&'a VerifyingKey<C>, &'a Signed)>,
) -> Vec<bool> {
    let check = |(key, Signed { digest, signature, .. }): (_, &'a Signed)| {
        Some(Check { key, digest, signature })
    };
    verifier.verify(pairs.into_iter().map(check), |tasks| run_tasks(None, tasks))
}

/// Past the size of a small input.
fn under_way<C: Curve>() -> Verifier<C> {
    Verifier { now: INPUT_MINIMUM, ..Verifier::default() }
}

fn find_one_bad_at_each_position<C: Curve>(count: usize) {
    let (mut dice, mut verifier) = (Dice(1), Verifier::<C>::default());
    let mut signer = Signer::<C>::random(&mut dice);
    let (key, good) = (key_of::<C>(signer.point), signer.sign_many(count, &mut dice));
    for bad in 0..count {
        let mut batch = good.clone();
        // An r of zero also leaves a gap among those that go to the tables.
        match bad % 3 {
            0 => batch[bad].signature[..C::BITS / 8].fill(0),
            _ => batch[bad].digest[3] ^= 1,
        }
        let found = verify(&mut verifier, batch.iter().map(|signed| (&key, signed)));
        assert_eq!(found, (0..count).map(|index| index != bad).collect::<Vec<_>>());
    }
}

on_both_curves! {
    fn one_bad_signature_is_found_at_each_position_and_no_other<C>() {
        find_one_bad_at_each_position::<C>(35);
    }

    #[ignore = "slow in a debug build"]
    fn one_bad_signature_is_found_at_each_position_of_several_tasks<C>() {
        find_one_bad_at_each_position::<C>(3 * TASK_SIZE + 5);
    }

    fn the_library_decides_what_the_tables_leave_open<C>() {
        let (mut dice, base) = (Dice(2), C::ProjectivePoint::generator());
        let k = dice.scalar::<C>();
        let (unusual_key, above) = Signed::with_x_above_the_order::<C>();
        let cases = [
            (unusual_key, above, true),
            (base, Signed::summing::<C>(base, k, k), true),
            (-base, Signed::summing::<C>(-base, k, k), false),
        ];
        for (point, signed, holds) in cases {
            let key = key_of::<C>(point);
            let found = verify(&mut under_way(), [(&key, &signed); TABLE_MINIMUM]);
            assert_eq!(found, [holds; TABLE_MINIMUM]);
        }
    }

    fn keys_that_are_small_multiples_of_the_generator_get_the_verdict_of_the_library<C>() {
        let (mut dice, mut verifier) = (Dice(3), under_way::<C>());
        for secret in [1, 2, 3, 32].map(C::Scalar::from).into_iter().flat_map(|k| [k, -k]) {
            let mut signer = Signer::<C>::new(secret, &mut dice);
            let (key, mut batch) = (key_of::<C>(signer.point), signer.sign_many(TABLE_MINIMUM, &mut dice));
            batch[..5].iter_mut().for_each(|signed| signed.change::<C>(&mut dice));
            let expected: Vec<bool> = batch.iter().map(|signed| signed.holds(&key)).collect();
            assert_eq!(verify(&mut verifier, batch.iter().map(|signed| (&key, signed))), expected);
            // One at a time, most do not meet equal points, and so stay with the tables.
            for (signed, holds) in batch.iter().zip(expected).take(10) {
                assert_eq!(verify(&mut verifier, [(&key, signed)]), [holds]);
            }
        }
    }
}

#[test]
fn each_signature_is_held_to_its_own_key_and_few_tables_are_kept() {
    let (mut dice, mut verifier) = (Dice(4), Verifier::<NistP256>::default());
    let mut signers: Vec<_> =
        (0..KEPT_LIMIT + 3).map(|_| Signer::<NistP256>::random(&mut dice)).collect();
    let keys: Vec<_> = signers.iter().map(|signer| key_of(signer.point)).collect();
    let mut batch = Vec::new();
    for _ in 0..TABLE_MINIMUM * keys.len() {
        let named = batch.len() % keys.len();
        let signer = (named + dice.below(2)) % keys.len();
        batch.push((&keys[named], signers[signer].sign(&dice.bytes()), signer == named));
    }
    let mut run = |count: usize| {
        let found =
            verify(&mut verifier, batch[..count].iter().map(|(key, signed, _)| (*key, signed)));
        assert!(found.into_iter().eq(batch[..count].iter().map(|(.., holds)| *holds)));
        (verifier.keys.len(), verifier.generator.table.table.get().is_some())
    };
    assert_eq!(run(3 * keys.len()), (0, true));
    assert_eq!(run(batch.len()), (KEPT_LIMIT, true));
    assert_eq!(run(keys.len()), (KEPT_LIMIT, true));

    let absent = verifier.verify((0..IDLE_LIMIT).map(|_| None), |_| {});
    assert!(!absent.contains(&true));
    verify(&mut verifier, []);
    assert!(verifier.keys.is_empty());
}

#[test]
fn a_small_input_gets_no_table() {
    let (mut dice, mut verifier) = (Dice(5), Verifier::<NistP256>::default());
    let mut signer = Signer::<NistP256>::random(&mut dice);
    let (key, signed) = (key_of(signer.point), signer.sign(&dice.bytes()));
    assert!(!verify(&mut verifier, [(&key, &signed); INPUT_MINIMUM as usize - 1]).contains(&false));
    assert!(verifier.keys.is_empty() && verifier.generator.table.table.get().is_none());
}

#[test]
fn a_large_input_gives_the_generator_and_only_the_first_key_their_large_tables_at_once() {
    let (mut dice, mut verifier) = (Dice(6), under_way::<NistP256>());
    verifier.expect(600);
    for _ in 0..2 {
        let mut signer = Signer::<NistP256>::random(&mut dice);
        let (key, signed) = (key_of(signer.point), signer.sign(&dice.bytes()));
        assert!(!verify(&mut verifier, [(&key, &signed); TABLE_MINIMUM]).contains(&false));
    }
    let tables = [&verifier.generator, &verifier.keys[0], &verifier.keys[1]];
    assert_eq!(tables.map(|kept| kept.table.width), [width(600), width(600), width(0)]);
}
