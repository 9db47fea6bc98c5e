//! A register in three pictures: its days as a calendar, its hours by weekday, and its months.

use std::collections::{BTreeMap, BTreeSet};

use maud::{Markup, html};

use crate::client::render::Renderer;
use crate::client::render::activity::{KINDS, Tallies};
use crate::report::money;
use crate::report::render::{Series, Turnover, TurnoverMonth, chart_svg};
use crate::report::wording::euros;
use crate::review::calendar::hours_text;
use crate::review::calendar::{Day, Month, weekday_name};

/// How many shades there are, and the side of a day's square with its gap.
const SHADES: i128 = 5;
const CELL: i32 = 14;
/// More years than these come from a wrong clock. The busiest are drawn.
const YEARS: usize = 12;
/// The colours of `report.css`, in the order of the amount fields.
const FIELD_CLASSES: [&str; 6] =
    ["normal", "reduced_1", "reduced_2", "zero", "special", "special_2"];

/// Turns an amount into a shade. The darkest begins near the top, whatever a few outliers are.
struct Scale(i128);

impl Scale {
    fn of(amounts: impl Iterator<Item = i128>) -> Self {
        let mut amounts: Vec<i128> = amounts.filter(|cents| *cents > 0).collect();
        amounts.sort_unstable();
        let top = amounts.get(amounts.len() * 97 / 100).copied().unwrap_or(1);
        // A step of two significant digits, and of whole euros.
        let unit = 10_i128.pow((top / SHADES).max(1).ilog10().saturating_sub(1).max(2));
        Self((top / SHADES + unit - 1).max(unit) / unit * unit)
    }

    fn class(&self, cents: Option<i128>) -> String {
        format!("s{}", cents.map_or(0, |cents| (cents / self.0 + 1).clamp(1, SHADES)))
    }
}

impl Renderer<'_> {
    pub(super) fn pictures(&self, index: usize) -> Markup {
        let days = self.activity(index, Day::of_hour);
        let days: BTreeMap<Day, i128> = days
            .iter()
            .filter(|(_, kinds)| kinds[1..4].iter().any(|kind| kind.count > 0))
            .map(|(day, kinds)| (*day, kinds[0].cents))
            .collect();
        let week = self.activity(index, |hour| (Day::of_hour(hour).weekday(), hour.rem_euclid(24)));
        let indicators = self.indicators_of(Some(index));
        let stands_out = |kind: &usize| {
            *kind == 1 || indicators.iter().any(|one| one.family() == KINDS[*kind].1.0)
        };
        html! {
            @if !days.is_empty() {
                h2 { (self.say("Turnover by day", "Umsatz je Tag")) }
                (self.calendar(&days))
                h2 { (self.say("Hours by weekday", "Stunden je Wochentag")) }
                div.pair { @for kind in (1..KINDS.len()).filter(stands_out) { (self.week(&week, kind)) } }
                h2 { (self.say("Turnover by month, in EUR", "Umsatz je Monat in EUR")) }
                (self.months(index))
            }
        }
    }

    fn short_weekday(&self, weekday: usize) -> &'static str {
        &weekday_name(weekday, self.language)[..self.language.pick(3, 2)]
    }

    fn legend(&self, scale: &Scale) -> Markup {
        let whole = |steps: i128| {
            let text = euros(scale.0 * steps, self.language);
            text[..text.len() - 3].to_owned()
        };
        html! {
            span { i.s0 {} (self.say("none", "nichts")) }
            @for shade in 1..SHADES { span { i.{ "s" (shade) } {} "<\u{a0}" (whole(shade)) } }
            span { i.{ "s" (SHADES) } {} "≥\u{a0}" (whole(SHADES - 1)) "\u{a0}EUR" }
        }
    }

    fn calendar(&self, days: &BTreeMap<Day, i128>) -> Markup {
        let scale = Scale::of(days.values().copied());
        let mut years = BTreeMap::<i16, usize>::new();
        days.keys().for_each(|day| *years.entry(day.month().year()).or_default() += 1);
        let mut years = Vec::from_iter(years);
        years.sort_by_key(|(_, days)| std::cmp::Reverse(*days));
        let years: BTreeSet<i16> = years.into_iter().take(YEARS).map(|(year, _)| year).collect();
        let life =
            days.keys().next().zip(days.keys().next_back()).map(|(first, last)| *first..=*last);
        let names = self.language.pick(
            ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"],
            ["Jän", "Feb", "Mär", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"],
        );
        html! {
            figure.calendar {
                @for year in years {
                    @let (first, last) = (Month::new(year, 1).first_day(), Month::new(year, 12).last_day());
                    @let x = |day: Day| 46 + (day.week() - first.week()) * CELL;
                    svg viewBox={ "0 0 820 " (7 * CELL + 26) } role="img" aria-label={ (self.say("Turnover by day ", "Umsatz je Tag ")) (year) } {
                        text.year x="0" y="12" { (year) }
                        @for (number, name) in (1..).zip(names) { text x=(x(Month::new(year, number).first_day())) y="12" { (name) } }
                        @for weekday in 0..7 { text.small x="16" y=(28 + weekday as i32 * CELL) { (self.short_weekday(weekday)) } }
                        @for day in (first.0..=last.0).map(Day).filter(|day| life.as_ref().is_some_and(|life| life.contains(day))) {
                            @let cents = days.get(&day).copied();
                            rect.(scale.class(cents)) x=(x(day)) y=(18 + day.weekday() as i32 * CELL) width=(CELL - 2) height=(CELL - 2) {
                                title { (day.austrian()) @if let Some(cents) = cents { ": " (money(cents, self.language)) } }
                            }
                        }
                    }
                }
                figcaption { (self.legend(&scale)) }
            }
        }
    }

    fn week(&self, week: &BTreeMap<(usize, i32), Tallies>, kind: usize) -> Markup {
        let scale = Scale::of(week.values().map(|tallies| tallies[kind].cents));
        let name = self.say(KINDS[kind].1.1, KINDS[kind].1.2);
        html! {
            figure.week.marked[kind > 1] {
                h4 { (name) }
                svg viewBox={ "0 0 400 " (7 * 15 + 20) } role="img" aria-label=(name) {
                    @for hour in (0..24).step_by(3) { text.small x=(32 + hour * 15) y="11" { (hour) ":00" } }
                    @for weekday in 0..7 {
                        @let y = 17 + weekday as i32 * 15;
                        text.small x="0" y=(y + 10) { (self.short_weekday(weekday)) }
                        @for hour in 0..24 {
                            @let tally = week.get(&(weekday, hour)).map(|tallies| tallies[kind]).filter(|tally| tally.count > 0);
                            rect.(scale.class(tally.map(|tally| tally.cents))) x=(32 + hour * 15) y=(y) width="13" height="13" {
                                @if let Some(tally) = tally {
                                    title { (self.short_weekday(weekday)) " " (hours_text(hour, hour + 1)) ": " (money(tally.cents, self.language)) }
                                }
                            }
                        }
                    }
                }
                figcaption { (self.legend(&scale)) }
            }
        }
    }

    fn months(&self, index: usize) -> Markup {
        let mut series: Vec<Series> =
            FIELD_CLASSES.iter().map(|class| Series { label: "", class }).collect();
        let mut months: Vec<TurnoverMonth> = Vec::new();
        for ((month, rate), cents) in self.figures(index).gross(&self.audit.review.settings) {
            let (year, month, field) =
                (month.year(), month.number(), usize::from(rate.index) % series.len());
            let known = months.pop_if(|last| (last.year, last.month) == (year, month));
            let mut sums = known.unwrap_or(TurnoverMonth {
                year,
                month,
                receipts: 0,
                cents: vec![0; series.len()],
            });
            sums.cents[field] += cents;
            series[field].label = rate.name().1.get(self.language);
            months.push(sums);
        }
        let turnover = Turnover {
            title: self.say("Turnover by month", "Umsatz je Monat"),
            counted: "",
            series,
            months,
        };
        chart_svg(&turnover, self.language, |month| Month::new(month.year, month.month).austrian())
    }
}
