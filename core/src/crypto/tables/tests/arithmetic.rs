use p256::elliptic_curve::bigint::{NonZero, U640};

use super::super::field::{Field, LANES, Lanes, Pairs, Prime};
use super::super::limbs::{self, LIMBS, Limbs};
use super::super::vector::Instructions;
use super::super::{U256, number};
use super::{Dice, on_both_curves};

const ONES: u32 = (1 << 29) - 1;

fn wide(limbs: &Limbs) -> U640 {
    limbs.iter().rev().fold(U640::ZERO, |high, limb| high.shl_vartime(29) + U640::from(*limb))
}

fn narrow(number: U640) -> Limbs {
    core::array::from_fn(|i| number.shr_vartime(29 * i as u32).as_words()[0] as u32 & ONES)
}

/// Numbers below 2m: round 0, m and 2m, with limbs of all ones, and random.
fn operands(m: U640) -> Vec<Limbs> {
    let (one, twice, mut dice) = (U640::ONE, m + m, Dice(1));
    let mut numbers = vec![U640::ZERO, one, m - one, m, m + one, twice - one];
    numbers.extend([1, 2, 30].map(|less| one.shl_vartime(twice.bit_width() - less) - one));
    let mut all: Vec<Limbs> = numbers.into_iter().map(narrow).collect();
    while all.len() < 2 * LANES {
        let bytes = dice.bytes();
        let random = limbs::from_uint(&number(&dice.bytes()));
        let limbs = core::array::from_fn(|i| [0, ONES, ONES, random[i]][usize::from(bytes[i] % 4)]);
        let below = one.shl_vartime(twice.bit_width() - 1) - one;
        all.push(narrow(wide(&limbs) & below));
    }
    all
}

fn check_operations<P: Prime>() {
    let m: U640 = P::MODULUS.value.resize();
    let reduced = |number: U640| number.rem_vartime(&NonZero::new(m).unwrap());
    let operands = operands(m);
    for field in Instructions::available().map(Field::<P>::new) {
        for (row, b) in
            operands.iter().flat_map(|b| operands.chunks(LANES).map(move |row| (row, b)))
        {
            let (a, all_b) = (Lanes::from_fn(|lane| row[lane]), Lanes::all(*b));
            let masks = core::array::from_fn(|lane| if lane % 3 == 0 { u32::MAX } else { 0 });
            let c = Lanes::from_fn(|lane| row[LANES - 1 - lane]);
            let mut results = [a, all_b, a, a, field.leave(&field.enter(&a))];
            field.multiply(&mut results[0], &all_b);
            field.subtract_from_square(&mut results[1], &a, &c);
            field.subtract(&mut results[2], &all_b);
            field.negate_where(&mut results[3], &masks);
            for lane in 0..LANES {
                let [product, rest, difference, signed, plain] = results.map(|result| {
                    let limbs = result.get(lane);
                    assert!(limbs.iter().all(|limb| *limb <= ONES) && wide(&limbs) < m + m);
                    wide(&limbs)
                });
                let (a, b, c) = (wide(&row[lane]), wide(b), wide(&c.get(lane)));
                let times_r = |number: U640| reduced(number.shl_vartime(29 * LIMBS as u32));
                assert_eq!(times_r(product), reduced(a.wrapping_mul(&b)));
                assert_eq!(times_r(rest + b + c + c), reduced(a.wrapping_mul(&a)));
                assert_eq!(reduced(difference + b), reduced(a));
                assert_eq!(reduced(signed), reduced(if masks[lane] == 0 { a } else { m + m - a }));
                assert!(plain <= m && reduced(plain) == reduced(a));
            }
        }
    }
}

fn check_division<P: Prime>() {
    let (field, mut dice) = (Field::<P>::new(Instructions::fastest()), Dice(2));
    let mut random = || {
        let numbers: [Limbs; LANES] =
            core::array::from_fn(|_| limbs::from_uint(&number(&dice.bytes()[..23])));
        Lanes::from_fn(|lane| numbers[lane])
    };
    let given: [Pairs; 3] = core::array::from_fn(|_| Pairs { x: random(), y: random() });
    let mut fractions = given;
    field.divide(&mut fractions).unwrap();
    for (Pairs { x, y }, quotient) in given.iter().zip(fractions) {
        let (found, expected) = (field.leave(&field.product(quotient.y, x)), field.leave(y));
        assert!((0..LANES).all(|lane| found.get(lane) == expected.get(lane)));
    }
    for place in 0..given.len() * LANES {
        for zero in [[0; LIMBS], P::MODULUS.limbs] {
            let (mut fractions, row) = (given, place / LANES);
            fractions[row].x =
                Lanes::from_fn(
                    |lane| if lane == place % LANES { zero } else { given[row].x.get(lane) },
                );
            assert!(field.divide(&mut fractions).is_none());
        }
    }
}

on_both_curves! {
    fn every_operation_agrees_with_long_division_and_keeps_the_invariant<C>() {
        check_operations::<C::P>();
        check_operations::<C::N>();
    }

    fn division_is_exact_and_fails_on_a_zero_in_any_place<C>() {
        check_division::<C::P>();
        check_division::<C::N>();
    }
}

#[test]
fn numbers_keep_their_value_as_limbs() {
    let mut dice = Dice(3);
    for value in (0..50).map(|_| number(&dice.bytes())).chain([U256::ZERO, U256::MAX]) {
        let limbs = limbs::from_uint(&value);
        assert_eq!((wide(&limbs), limbs::to_uint(&limbs)), (value.resize(), value));
    }
}
