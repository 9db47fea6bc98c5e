//! A shop's days: what it sells, the honest oddities of any till, and what is planted.

use jiff::ToSpan;
use jiff::civil::{Date, Weekday};
use tillseal_core::report::SignatureStatus;
use tillseal_core::review::{Collector, Entry, EntryKind, Figures};

use super::numbers::Series;
use super::{Client, Dice, Plant, Trade};

/// Austria's, with the movable ones as they fell in one year.
const HOLIDAYS: [(i8, i8); 13] = [
    (1, 1),
    (1, 6),
    (4, 10),
    (5, 1),
    (5, 18),
    (5, 29),
    (6, 8),
    (8, 15),
    (10, 26),
    (11, 1),
    (12, 8),
    (12, 25),
    (12, 26),
];
const HOUR: f64 = 3600.0;

struct Event {
    /// Seconds after the day's midnight.
    at: f64,
    register: usize,
    /// None for a number that gets no receipt.
    kind: Option<EntryKind>,
    cents: i64,
    is_signed: bool,
}

/// When one register works, and how busy it is.
pub(super) struct Calendar {
    trade: &'static Trade,
    size: f64,
    growth: f64,
    /// The day of the year on which its leave begins, and for how many days.
    leave: (i16, i16),
}

impl Calendar {
    pub(super) fn new(trade: &'static Trade, dice: &mut Dice) -> Self {
        let leave = (dice.below(340) as i16, [0, 7, 14, 21][dice.below(4) as usize]);
        Self { trade, size: dice.factor(0.4), growth: dice.between(-0.12, 0.15), leave }
    }

    /// The times of a day's sales, in seconds and in order, and when it closes.
    pub(super) fn sales(&self, day: Date, dice: &mut Dice) -> (Vec<f64>, f64) {
        let (trade, (leave, length)) = (self.trade, self.leave);
        let earlier = trade.winter.filter(|_| !(5..=9).contains(&day.month()));
        let closes = trade
            .saturday_closes
            .filter(|_| day.weekday() == Weekday::Saturday)
            .unwrap_or(trade.hours.1);
        let closes = closes - earlier.unwrap_or(0.0);
        // Leave moves a little from year to year.
        let is_closed = (0..length).contains(&(day.day_of_year() - leave - day.year() % 3 * 7))
            || (trade.keeps_holidays && HOLIDAYS.contains(&(day.month(), day.day())))
            || (earlier.is_some() && day.weekday() == Weekday::Monday)
            || dice.chance(trade.rained_off + 0.004);
        let usual = trade.weekdays[day.weekday().to_monday_zero_offset() as usize]
            * trade.months[day.month() as usize - 1];
        let mean = trade.sales_a_day
            * self.size
            * usual
            * (1.0 + self.growth).powi(i32::from(day.year()) - 2023);
        let mean = if is_closed { 0.0 } else { mean * dice.factor(0.2) };
        // Trade thins out towards the end of the day.
        let time = |dice: &mut Dice| {
            (trade.hours.0 + (closes - trade.hours.0) * dice.between(0.0, 1.0).powf(1.25)) * HOUR
        };
        let mut times: Vec<f64> = (0..dice.count(mean)).map(|_| time(dice)).collect();
        times.sort_by(f64::total_cmp);
        (times, closes * HOUR)
    }

    fn busiest_weekday(&self) -> i8 {
        (0..7)
            .max_by(|one, other| self.trade.weekdays[*one].total_cmp(&self.trade.weekdays[*other]))
            .unwrap() as i8
    }
}

struct Till {
    dice: Dice,
    calendar: Calendar,
    /// Sisters with the same dice change their prices together.
    price_dice: Dice,
    prices: Vec<i64>,
    /// How much its customers favour the first prices, and how much they buy.
    taste: f64,
    appetite: f64,
    mistakes: f64,
    /// The share of the mistakes for which only one item is cancelled.
    partial: f64,
    has_traded: bool,
    outage_until: Option<Date>,
}

impl Till {
    fn new(client: &Client, index: usize) -> Self {
        let (mut shared, mut dice) = (Dice(client.seed), Dice(client.seed + 1 + index as u64));
        let (count, lowest, highest, step) = client.trade.prices;
        let mut price = || {
            let cents = (lowest * (highest / lowest).powf(shared.between(0.0, 1.0))) as i64;
            if step == 1 { cents / 10 * 10 + 9 } else { (cents / step).max(1) * step }
        };
        let prices = (0..count).map(|_| price()).collect();
        let mistakes = shared.between(0.002, 0.015) * dice.factor(0.3);
        let partial = [0.0, 0.3, 1.0][shared.below(3) as usize];
        let price_dice = if shared.chance(0.7) { shared } else { Dice(dice.next()) };
        let (calendar, taste, appetite) =
            (Calendar::new(client.trade, &mut dice), dice.between(1.2, 2.2), dice.factor(0.2));
        Self {
            dice,
            calendar,
            price_dice,
            prices,
            taste,
            appetite,
            mistakes,
            partial,
            has_traded: false,
            outage_until: None,
        }
    }

    /// About once a year, for all prices or for some.
    fn change_prices(&mut self) {
        let (dice, step) = (&mut self.price_dice, self.calendar.trade.prices.3);
        if dice.chance(1.0 / 330.0) {
            let (share, rise) = ([0.3, 1.0][dice.below(2) as usize], dice.between(0.03, 0.12));
            let step = if step == 1 { 10 } else { step };
            for price in self.prices.iter_mut().filter(|_| dice.chance(share)) {
                *price += ((*price as f64 * rise) as i64 / step).max(1) * step;
            }
        }
    }

    fn item(&mut self, day: Date) -> i64 {
        // Some goods sell better in summer.
        let taste = self.taste * if (5..=9).contains(&day.month()) { 0.8 } else { 1.0 };
        let price = self.prices
            [(self.dice.between(0.0, 1.0).powf(taste) * self.prices.len() as f64) as usize];
        if self.dice.chance(self.calendar.trade.weighed) {
            (price as f64 * self.dice.factor(0.5)) as i64 + 1
        } else {
            price
        }
    }

    /// The total, and its first item.
    fn sale(&mut self, day: Date) -> (i64, i64) {
        let (trade, is_december) = (self.calendar.trade, day.month() == 12);
        if self.dice.chance(if is_december { 0.04 } else { 0.004 }) {
            let voucher = [1000, 2000, 2500, 5000][self.dice.below(4) as usize];
            return (voucher, voucher);
        }
        let (first, further) = (
            self.item(day),
            self.dice
                .count(trade.further_items * self.appetite * if is_december { 1.3 } else { 1.0 }),
        );
        let total = first + (0..further).map(|_| self.item(day)).sum::<i64>();
        (if self.dice.chance(trade.tipped) { (total / 100 + 1) * 100 } else { total }, first)
    }

    fn day(&mut self, register: usize, day: Date, plant: Option<Plant>, events: &mut Vec<Event>) {
        self.change_prices();
        let (trade, is) = (self.calendar.trade, |wanted: Plant| plant == Some(wanted));
        let (mut times, closes) = self.calendar.sales(day, &mut self.dice);
        if (is(Plant::Weekday)
            && day.weekday().to_monday_zero_offset() == self.calendar.busiest_weekday())
            || (is(Plant::SingleDays) && self.dice.chance(1.0 / 6.0))
        {
            times.clear();
        }
        times.retain(|at| !is(Plant::LastHours) || *at < (trade.hours.1 - 2.0) * HOUR);
        let (Some(&first), Some(&last)) = (times.first(), times.last()) else { return };
        if self.dice.chance(1.0 / 400.0) {
            self.outage_until = Some(day + self.dice.below(3).days());
        }
        let pulled =
            (is(Plant::Outages) && self.dice.chance(0.2)).then(|| self.dice.between(first, last));
        let is_out = self.outage_until.is_some_and(|until| day <= until);
        let mut add = |at: f64, kind: Option<EntryKind>, cents: i64| {
            let is_signed = !is_out && pulled.is_none_or(|from| (at - from).abs() > 0.75 * HOUR);
            events.push(Event { at, register, kind, cents, is_signed });
        };
        // Training on the first day, and now and then for new staff.
        if !std::mem::replace(&mut self.has_traded, true) || self.dice.chance(1.0 / 150.0) {
            for minute in 0..5 + self.dice.below(20) {
                add(first + 60.0 * minute as f64, Some(EntryKind::Training), self.sale(day).0);
            }
        }
        let (sale, cancel) = (Some(EntryKind::Standard), Some(EntryKind::Cancellation));
        for at in times {
            let (mut total, item) = self.sale(day);
            let other = if is(Plant::InventedCancellations) || is(Plant::Negatives) {
                self.sale(day).0
            } else {
                0
            };
            let dice = &mut self.dice;
            match plant {
                Some(Plant::SkippedNumbers) if dice.chance(0.01) => add(at, None, 0),
                Some(Plant::Training) if dice.chance(0.02) => {
                    add(at, Some(EntryKind::Training), total)
                }
                _ => {
                    if is(Plant::RoundTotals) && dice.chance(0.15) {
                        total = (total * 7 / 1000).max(1) * 100;
                    } else if is(Plant::InventedTotals) && dice.chance(0.15) {
                        total = 100 + dice.below(total);
                    }
                    // A slip of the finger, put right at once.
                    let is_slip = dice.chance(0.0002);
                    total *= if is_slip { 100 } else { 1 };
                    add(at, sale, total);
                    if is_slip || (is(Plant::Cancellations) && dice.chance(0.04)) {
                        add(at + 30.0, cancel, -total);
                    } else if dice.chance(self.mistakes) {
                        add(
                            at + 60.0 * dice.factor(1.2),
                            cancel,
                            if dice.chance(self.partial) { -item } else { -total },
                        );
                    } else if is(Plant::EveningCancellations) && dice.chance(0.02) {
                        add(
                            at.max(last.min(closes) + dice.between(-600.0, 1200.0)) + 1.0,
                            cancel,
                            -total,
                        );
                    }
                }
            }
            if is(Plant::InventedCancellations) && dice.chance(0.005) {
                add(at + 5.0, cancel, -(2 * other + dice.below(100)));
            } else if is(Plant::Negatives) && dice.chance(0.02) {
                add(at + 5.0, sale, -2 * other);
            } else if dice.chance(trade.returns) {
                add(at + 5.0, sale, -item);
            } else if dice.chance(trade.deposits * if day.year() >= 2024 { 1.5 } else { 0.5 }) {
                add(at + 5.0, sale, -25 * (1 + dice.below(12)));
            }
        }
    }
}

pub(super) fn trade(client: &Client) -> Vec<Figures> {
    let mut tills: Vec<Till> =
        (0..client.registers).map(|index| Till::new(client, index)).collect();
    let mut collectors: Vec<Collector<'_>> = tills.iter().map(|_| Collector::new(None)).collect();
    let mut series: Vec<Series> = tills.iter().map(|_| Series::default()).collect();
    let mut dice = Dice(!client.seed);
    for day in client.dates() {
        let mut events = Vec::new();
        for (register, till) in tills.iter_mut().enumerate() {
            till.day(register, day, client.planted(register, day), &mut events);
            if day == day.last_of_month() {
                let at = events.iter().map(|event| event.at).fold(22.0 * HOUR, f64::max) + 1.0;
                events.push(Event {
                    at,
                    register,
                    kind: Some(EntryKind::Null),
                    cents: 0,
                    is_signed: true,
                });
            }
        }
        events.sort_by(|one, other| one.at.total_cmp(&other.at));
        let dates = [day, day + 1.day(), day + 2.days()];
        let time = |event: &Event| {
            let second = event.at as usize;
            dates[second / 86_400].at(
                (second / 3600 % 24) as i8,
                (second / 60 % 60) as i8,
                (second % 60) as i8,
                0,
            )
        };
        let mut number = |event: &Event| {
            let letter = [Some(EntryKind::Standard), Some(EntryKind::Cancellation)]
                .iter()
                .position(|kind| *kind == event.kind.or(Some(EntryKind::Standard)));
            let series = &mut series[if client.shares_numbers { 0 } else { event.register }];
            series.next(client.style, event.register, time(event), letter.unwrap_or(2), &mut dice)
        };
        let mut numbers: Vec<String> = events.iter().map(&mut number).collect();
        for index in (1..events.len()).filter(|_| client.trade.has_tables && dice.chance(0.2)) {
            if (events[index - 1].register, events[index - 1].kind)
                == (events[index].register, events[index].kind)
            {
                numbers.swap(index - 1, index);
            }
        }
        for (event, number) in events.iter().zip(&numbers) {
            let Some(kind) = event.kind else { continue };
            let mut entry = Entry::new(number, Some(time(event)), kind);
            entry.cents[1] = event.cents;
            entry.signature =
                if event.is_signed { SignatureStatus::Good } else { SignatureStatus::Unsigned };
            collectors[event.register].add_entry(&entry);
        }
    }
    collectors.into_iter().map(|collector| collector.finish().unwrap()).collect()
}
