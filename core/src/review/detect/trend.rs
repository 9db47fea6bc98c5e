//! Finds the stretch of days in which a share is raised, and weighs the evidence for it.

use std::ops::Range;

/// One day's or week's part, and the whole that it is compared with.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Point {
    pub part: f64,
    pub whole: f64,
}

pub(super) fn total<'a>(points: impl IntoIterator<Item = &'a Point>) -> Point {
    let add = |sum: Point, point: &Point| Point {
        part: sum.part + point.part,
        whole: sum.whole + point.whole,
    };
    points.into_iter().fold(Point::default(), add)
}

pub(super) fn rate<'a>(points: impl IntoIterator<Item = &'a Point>) -> f64 {
    let Point { part, whole } = total(points);
    if whole > 0.0 { part / whole } else { 0.0 }
}

/// How many points have any part.
pub(super) fn occasions(points: &[Point]) -> usize {
    points.iter().filter(|point| point.part > 0.0).count()
}

/// The points before and after `run`.
pub(super) fn outside(points: &[Point], run: &Range<usize>) -> Vec<Point> {
    [&points[..run.start], &points[run.end..]].concat()
}

/// The runs in which the scores add up to something, each ending where its sum is highest.
pub(super) fn runs(scores: impl Iterator<Item = f64>) -> Vec<(Range<usize>, f64)> {
    let (mut runs, mut start, mut sum) = (Vec::<(Range<usize>, f64)>::new(), 0, 0.0);
    for (index, score) in scores.enumerate() {
        sum += score;
        if sum <= 0.0 {
            (start, sum) = (index + 1, 0.0);
        } else if runs.last().is_none_or(|(run, best)| run.start != start || sum > *best) {
            runs.pop_if(|(run, _)| run.start == start);
            runs.push((start..index + 1, sum));
        }
    }
    runs
}

/// The run that lies furthest above `level`. It is empty if no point does.
pub(super) fn above(points: &[Point], level: f64) -> Range<usize> {
    let runs = runs(points.iter().map(|point| point.part - level * point.whole));
    runs.into_iter().max_by(|one, other| one.1.total_cmp(&other.1)).unwrap_or_default().0
}

/// The run whose rate stands out most from the rest. It starts from the mean, and then draws the line
/// between the two rates that it has found.
pub(super) fn rise(points: &[Point]) -> Range<usize> {
    let mut run = above(points, rate(points));
    for _ in 0..4 {
        let (inside, rest) = (rate(&points[run.clone()]), rate(&outside(points, &run)));
        run = above(points, rest + (inside - rest) / 3.0);
    }
    run
}

/// By how many standard errors the points lie above `level`. The error is taken from the points
/// themselves, so that one huge day counts as 1, and `n` days as the root of `n` at most.
pub(super) fn evidence(points: &[Point], level: f64) -> f64 {
    let excess = || points.iter().map(|point| point.part - level * point.whole);
    let spread = excess().map(|excess| excess * excess).sum::<f64>().sqrt();
    if spread > 0.0 { excess().sum::<f64>() / spread } else { 0.0 }
}

/// The highest rate that could have given these points by chance, if one event adds `event`.
pub(super) fn highest_rate(points: &[Point], event: f64) -> f64 {
    let (Point { part, whole }, usual) = (total(points), rate(points));
    let spread = points.iter().map(|point| (point.part - usual * point.whole).powi(2)).sum::<f64>();
    if whole > 0.0 { (part + 2.5 * spread.sqrt() + 3.0 * event) / whole } else { f64::INFINITY }
}

/// How unlikely `seen` events are where `expected` are usual: the logarithm of Poisson's likelihood
/// ratio. It is 0 for fewer than expected.
pub(super) fn surprise(seen: f64, expected: f64) -> f64 {
    if seen > expected { seen * (seen / expected.max(0.1)).ln() - (seen - expected) } else { 0.0 }
}
