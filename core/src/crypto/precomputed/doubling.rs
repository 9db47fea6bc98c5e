//! Multiples of points that have no table, by doubling and adding, with another point in each lane.

use super::curves::Curve;
use super::digits::{Digits, Scalars};
use super::field::{Arithmetic, Field, Pairs};
use super::words::{LANES, Point};

const WIDTH: usize = 4;

/// Each of the plain `points` times its scalar.
pub(super) fn multiples<A: Arithmetic, C: Curve>(
    field: Field<A, C::P>,
    points: &[Point],
    scalars: &[Scalars],
) -> Option<Vec<Pairs<A::Lanes>>> {
    let mut sums = field.pack_plain(points);
    let mut doubles = sums.clone();
    field.double_points(&mut doubles, 1)?;
    // 2j + 1 times each point.
    let mut odd: Vec<Vec<Point>> = vec![field.unpack(&sums).collect()];
    while odd.len() < 1 << (WIDTH - 1) {
        field.add_points(&mut sums, &mut doubles.clone())?;
        odd.push(field.unpack(&sums).collect());
    }

    let pick = |window: usize, terms: &mut [Pairs<A::Lanes>]| {
        for (column, (term, scalars)) in terms.iter_mut().zip(scalars).enumerate() {
            let Digits { index, negative } = scalars.digits::<C>(window, WIDTH);
            field.gather(term, |lane| &odd[index[lane] as usize][column * LANES + lane]);
            field.negate_where(&mut term.y, &negative);
        }
    };
    let (last, mut terms) = (C::BITS.div_ceil(WIDTH) - 1, doubles);
    pick(last, &mut sums);
    for window in (0..last).rev() {
        field.double_points(&mut sums, WIDTH)?;
        pick(window, &mut terms);
        field.add_points(&mut sums, &mut terms)?;
    }
    Some(sums)
}
