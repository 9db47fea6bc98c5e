//! The monthly turnover as stacked bars. Like all money here, it is computed without floats.

use maud::{Markup, html};

use super::{Turnover, TurnoverMonth as Month};
use crate::report::Language;
use crate::report::wording::{euros, money};

const WIDTH: i128 = 820;
const HEIGHT: i128 = 250;
const TOP: i128 = 10;
const BOTTOM: i128 = 224;
/// Idle months are shown within this span. A longer one comes from a wrong clock.
const SPAN_LIMIT: i32 = 180;

pub(crate) fn svg(turnover: &Turnover, language: Language, name: fn(&Month) -> String) -> Markup {
    let (title, rates, months) =
        (turnover.title, turnover.used(), with_idle_months(&turnover.months));
    let side = |month: &Month, sign: i128| {
        month.cents.iter().filter(|cents| cents.signum() == sign).sum::<i128>()
    };
    let highest = months.iter().map(|month| side(month, 1)).max().unwrap_or(0);
    let lowest = months.iter().map(|month| side(month, -1)).min().unwrap_or(0);
    let step = round_step((highest - lowest) / 5);
    let (top, bottom) = (-(-highest).div_euclid(step), lowest.div_euclid(step));
    let y = |cents: i128| {
        BOTTOM - (cents - bottom * step) * (BOTTOM - TOP) / ((top - bottom).max(1) * step)
    };
    // Steps are whole euros, so the decimals can go.
    let label = |tick: i128| {
        let text = euros(tick * step, language);
        text[..text.len() - 3].to_owned()
    };
    let left = 14 + 7 * label(top).len().max(label(bottom).len()) as i128;

    let count = months.len().max(1) as i128;
    let bar = ((WIDTH - left) * 7 / 10 / count).clamp(1, 64);
    let bars = |month: &Month, middle: i128| {
        let (mut above, mut below) = (0, 0);
        let mut stack = |cents: i128| {
            let stack = if cents > 0 { &mut above } else { &mut below };
            *stack += cents;
            (y(*stack - cents), y(*stack))
        };
        html! {
            @for (column, rate) in rates.iter().filter(|(column, _)| month.cents[*column] != 0) {
                @let cents = month.cents[*column];
                @let (from, to) = stack(cents);
                rect class=(rate.class) x=(middle - bar / 2) y=(from.min(to))
                    width=(bar) height=(from.abs_diff(to)) {
                    title { (name(month)) ", " (rate.label) ": " (money(cents, language)) }
                } "\n"
            }
        }
    };
    html! {
        figure {
            svg viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img" aria-label=(title) { "\n"
                @for tick in bottom..=top {
                    @let y = y(tick * step);
                    line class=[(tick == 0).then_some("axis")] x1=(left) x2=(WIDTH) y1=(y) y2=(y) {}
                    text x=(left - 8) y=(y + 4) text-anchor="end" { (label(tick)) } "\n"
                }
                @for (index, month) in (0..).zip(&months) {
                    @let middle = left + (WIDTH - left) * (2 * index + 1) / (2 * count);
                    (bars(month, middle))
                    @if index % ((count + 11) / 12) == 0 && middle + 26 <= WIDTH {
                        text x=(middle) y=(BOTTOM + 18) text-anchor="middle" { (name(month)) } "\n"
                    }
                }
            } "\n"
            figcaption {
                @for (_, rate) in &rates { span { i class=(rate.class) {} (rate.label) } " " }
            }
        } "\n"
    }
}

pub(super) fn with_idle_months(months: &[Month]) -> Vec<Month> {
    let serial = |month: &Month| i32::from(month.year) * 12 + i32::from(month.month) - 1;
    let span = months.first().zip(months.last()).map(|(first, last)| (serial(first), serial(last)));
    let Some((first, last)) = span.filter(|(first, last)| last - first < SPAN_LIMIT) else {
        return months.to_vec();
    };
    let month = |wanted: i32| {
        let idle = Month {
            year: (wanted / 12) as i16,
            month: (wanted % 12 + 1) as i8,
            receipts: 0,
            cents: vec![0; months[0].cents.len()],
        };
        months.iter().find(|month| serial(month) == wanted).cloned().unwrap_or(idle)
    };
    (first..=last).map(month).collect()
}

/// The least of 1, 2, 5, 10, 20, … euros that is at least `cents`.
fn round_step(cents: i128) -> i128 {
    let mut steps = (2..36).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i128.pow(power)));
    steps.find(|step| *step >= cents).unwrap_or(cents)
}
