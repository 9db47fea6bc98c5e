use p256::elliptic_curve::bigint::{NonZero, U640};

use super::super::Prime;
use super::super::digits::Digits;
use super::super::field::{Arithmetic, Field, Pairs};
use super::super::instructions::{Instructions, with_arithmetic};
use super::super::words::{self, LANES, Number, Point, Words};
use super::{Dice, instruction_sets, on_both_curves};

fn wide(number: &Number) -> U640 {
    words::to_uint(number).resize()
}

/// Numbers below m: round 0 and m, with limbs of either size all ones or zeros, and random.
fn operands(m: &Number) -> Vec<Number> {
    let (mut dice, less) = (Dice(1), |by: u64| words::subtract(m, &[by, 0, 0, 0]).0);
    let mut all = vec![[0; 4], words::ONE, less(1), less(2)];
    while all.len() < 2 * LANES {
        let (choices, random) = (dice.bytes(), words::from_bytes(&dice.bytes()));
        let mut number = [0; 4];
        for bit in 0..words::to_uint(m).bit_width() as usize - 1 {
            let choice = choices[bit / [29, 52][all.len() % 2]] % 4;
            number[bit / 64] |=
                [0, 1, 1, words::bits(&random, bit, 1)][usize::from(choice)] << (bit % 64);
        }
        all.push(number);
    }
    all
}

/// The same numbers modulo m, but above m: 0 − (m − x) is 2m − m + x.
fn raised<A: Arithmetic, P: Prime>(field: Field<A, P>, words: &Words) -> A::Lanes {
    let (mut lanes, opposite) =
        (A::Lanes::default(), |lane| words::subtract(&P::VALUE, &words.get(lane)).0);
    field.subtract(&mut lanes, &field.load(&Words::from_fn(opposite)));
    lanes
}

fn check_operations<A: Arithmetic, P: Prime>(arithmetic: A) {
    let (field, m, operands) =
        (Field::<A, P>::new(arithmetic), wide(&P::VALUE), operands(&P::VALUE));
    let reduced = |number: U640| number.rem_vartime(&NonZero::new(m).unwrap());
    let cases = operands.iter().flat_map(|b| operands.chunks(LANES).map(move |row| (row, b)));
    for ((row, b), raise) in cases.flat_map(|case| [(case, 0), (case, 7), (case, 1), (case, 6)]) {
        let given = [
            Words::from_fn(|lane| row[lane]),
            Words::all(*b),
            Words::from_fn(|lane| row[LANES - 1 - lane]),
        ];
        let [a, b, c] = [0, 1, 2].map(|index| match raise >> index & 1 {
            0 => field.load(&given[index]),
            _ => raised(field, &given[index]),
        });
        let masks = core::array::from_fn(|lane| -i64::from(lane % 3 == 0));
        let mut loose = a;
        field.subtract_loosely(&mut loose, &b);
        let plain = field.load(&field.leave(&field.enter(&given[0])));
        let mut results = [a, b, a, a, plain, loose, loose];
        field.multiply(&mut results[0], &b);
        field.subtract_from_square(&mut results[1], &a, &c);
        field.subtract(&mut results[2], &b);
        field.negate_where(&mut results[3], &masks);
        field.multiply(&mut results[5], &loose);
        field.subtract_from_square(&mut results[6], &a, &c);
        let results = results.map(|result| field.store(&result));
        for (lane, mask) in masks.into_iter().enumerate() {
            let found = results.map(|result| wide(&result.get(lane)));
            // Storing takes m off once, so this shows that each result was below 2m.
            assert!(found.iter().all(|number| *number < m));
            let [product, rest, difference, signed, plain, loose_square, loose_rest] = found;
            let [a, b, c] = given.map(|words| wide(&words.get(lane)));
            let times_r = |number: U640| reduced(number.shl_vartime(A::BITS as u32));
            assert_eq!(times_r(product), reduced(a.wrapping_mul(&b)));
            assert_eq!(times_r(rest + b + c + c), reduced(a.wrapping_mul(&a)));
            assert_eq!(reduced(difference + b), a);
            assert_eq!(signed, reduced(if mask == 0 { a } else { m - a }));
            assert_eq!(plain, a);
            assert_eq!(times_r(loose_square), reduced(difference.wrapping_mul(&difference)));
            assert_eq!(times_r(loose_rest + difference + c + c), reduced(a.wrapping_mul(&a)));
        }
    }
}

/// The square is zero, and b + 2c passes each multiple of m and of the power of two above it.
fn check_large_differences<A: Arithmetic, P: Prime>(arithmetic: A) {
    let (field, m) = (Field::<A, P>::new(arithmetic), wide(&P::VALUE));
    let bits = words::to_uint(&P::VALUE).bit_width();
    let unit = U640::ONE.shl_vartime((bits - 1) / 29 * 29);
    let near_ends = (0..6_u8).flat_map(|units| {
        let step = unit.wrapping_mul(&U640::from(units));
        let middle = m.shr_vartime(1);
        [step, step + unit - U640::ONE, middle - step, middle + step, m - step - U640::ONE]
    });
    let numbers: Vec<Number> = near_ends.map(|number| words::from_uint(&number.resize())).collect();
    for (row, c) in numbers.iter().flat_map(|c| numbers.chunks(LANES).map(move |row| (row, c))) {
        let given = [Words::from_fn(|lane| row[lane % row.len()]), Words::all(*c)];
        for raise in 0..8 {
            let [mut rest, twice] = [0, 1].map(|index| match raise >> index & 1 {
                0 => field.load(&given[index]),
                _ => raised(field, &given[index]),
            });
            if raise >= 4 {
                field.subtract_loosely(&mut rest, &A::Lanes::default());
            }
            field.subtract_from_square(&mut rest, &A::Lanes::default(), &twice);
            let rest = field.store(&rest);
            for lane in 0..LANES {
                let [rest, b, c] = [rest, given[0], given[1]].map(|words| wide(&words.get(lane)));
                assert!(rest < m);
                assert_eq!((rest + b + c + c).rem_vartime(&NonZero::new(m).unwrap()), U640::ZERO);
            }
        }
    }
}

fn check_fetching<A: Arithmetic, P: Prime>(arithmetic: A) {
    let (field, operands) = (Field::<A, P>::new(arithmetic), operands(&P::VALUE));
    let entries: Vec<_> =
        operands.iter().zip(operands.iter().rev()).map(|(x, y)| Point([*x, *y])).collect();
    for (start, sign) in (0..entries.len()).flat_map(|start| [(start, 0), (start, 1)]) {
        let digits = Digits {
            index: core::array::from_fn(|lane| ((start + 7 * lane) % entries.len()) as u32),
            negative: core::array::from_fn(|lane| -i64::from(lane % 2 == sign)),
        };
        let mut pairs = Pairs::default();
        field.fetch(&mut pairs, &entries, &digits);
        for (lane, Point(found)) in field.unpack(&[pairs]).enumerate() {
            let Point([x, y]) = entries[digits.index[lane] as usize];
            let is_negated = digits.negative[lane] != 0 && y != [0; 4];
            assert_eq!(found, [x, if is_negated { words::subtract(&P::VALUE, &y).0 } else { y }]);
        }
    }
}

fn check_division<A: Arithmetic, P: Prime>(arithmetic: A) {
    let (field, mut dice) = (Field::<A, P>::new(arithmetic), Dice(2));
    let mut random = || {
        let numbers: [Number; LANES] =
            core::array::from_fn(|_| words::from_bytes(&dice.bytes()[..23]));
        Words::from_fn(|lane| numbers[lane])
    };
    let given: [Pairs<Words>; 3] = core::array::from_fn(|_| Pairs { x: random(), y: random() });
    let load = |given: [Pairs<Words>; 3]| {
        given.map(|Pairs { x, y }| Pairs { x: field.load(&x), y: field.load(&y) })
    };
    let mut fractions = load(given);
    field.divide(&mut fractions).unwrap();
    for (Pairs { x, y }, quotient) in given.iter().zip(fractions) {
        assert_eq!(field.store(&field.product(x, &quotient.y)).0, y.0);
    }
    for place in 0..given.len() * LANES {
        let mut fractions = given;
        fractions[place / LANES].x.set(place % LANES, &[[0; 4], P::VALUE][place / 3 % 2]);
        assert!(field.divide(&mut load(fractions)).is_none());
    }
}

on_both_curves! {
    fn every_operation_agrees_with_long_division_and_keeps_the_invariant<C>() {
        for (_, instructions) in instruction_sets() {
            with_arithmetic!(instructions, |a| (check_operations::<_, C::P>(a), check_operations::<_, C::N>(a)));
        }
    }

    fn a_difference_is_brought_into_range_from_every_multiple_of_the_modulus<C>() {
        for (_, instructions) in instruction_sets() {
            with_arithmetic!(instructions, |a| (check_large_differences::<_, C::P>(a), check_large_differences::<_, C::N>(a)));
        }
    }

    fn each_lane_gets_the_entry_that_its_digit_names<C>() {
        for (_, instructions) in instruction_sets() {
            with_arithmetic!(instructions, |a| check_fetching::<_, C::P>(a));
        }
    }

    fn division_is_exact_and_fails_on_a_zero_in_any_place<C>() {
        for (_, instructions) in instruction_sets() {
            with_arithmetic!(instructions, |a| (check_division::<_, C::P>(a), check_division::<_, C::N>(a)));
        }
    }
}

#[test]
fn each_instruction_set_gives_the_known_answers_and_a_faulty_one_does_not() {
    for (name, instructions) in instruction_sets() {
        assert!(instructions.gives_known_answers(), "{name}");
    }
    let faulty = super::super::limbs52::Limbs52(super::Twin { faulty_lane: Some(5) });
    assert!(!Instructions::Twin(faulty).gives_known_answers());
}
