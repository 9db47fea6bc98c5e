//! Made-up clients of many trades, honest or with one manipulation. Their receipts go straight to the
//! collector, unsigned, so that a thousand registers take a minute.

mod numbers;
mod taxi;
mod till;
mod trades;

use jiff::ToSpan;
use jiff::civil::{Date, date};
use tillseal_core::review::{Review, Settings};

pub(crate) use self::numbers::Style;
pub(crate) use self::trades::{HELD_OUT, TUNED_ON, Trade};

/// SplitMix64.
#[derive(Clone)]
pub(crate) struct Dice(pub u64);

impl Dice {
    pub(crate) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub(crate) fn below(&mut self, limit: i64) -> i64 {
        (self.next() % limit.max(1) as u64) as i64
    }

    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * (self.next() >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        self.between(0.0, 1.0) < probability
    }

    /// Log-normal, round 1.
    pub(crate) fn factor(&mut self, spread: f64) -> f64 {
        (spread * (0..3).map(|_| self.between(-1.0, 1.0)).sum::<f64>()).exp()
    }

    /// Poisson's distribution.
    pub(crate) fn count(&mut self, mean: f64) -> usize {
        let mut left = mean;
        (0..)
            .take_while(|_| {
                left += self.between(0.0, 1.0).ln();
                left > 0.0
            })
            .count()
    }
}

/// What the first register of a client does from some day on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Plant {
    /// Sales worth 2 % of the turnover are cancelled at closing time.
    EveningCancellations,
    /// 4 % of the sales are cancelled at once.
    Cancellations,
    /// Cancellations of invented amounts take back 1 %.
    InventedCancellations,
    /// 2 % of the sales are booked as training.
    Training,
    /// Negative receipts of twice a sale take back 4 %.
    Negatives,
    /// One day in five has an outage of an hour and a half.
    Outages,
    /// 1 % of the sales are left out with their numbers.
    SkippedNumbers,
    /// The busiest weekday is not booked.
    Weekday,
    /// One opening day in six is not booked.
    SingleDays,
    /// The last two opening hours are not booked.
    LastHours,
    /// 15 % of the totals are lowered to whole euros.
    RoundTotals,
    /// 15 % of the totals are replaced with random ones.
    InventedTotals,
    /// A taxi's fares are booked 20 % lower.
    LowFares,
    /// A quarter of the trips are driven with the meter off.
    MeterOff,
    /// 2 % of the trips are counted by the meter, and not signed.
    UnsignedTrips,
}

impl Plant {
    pub(crate) const IN_SHOPS: [Self; 12] = [
        Self::EveningCancellations,
        Self::Cancellations,
        Self::InventedCancellations,
        Self::Training,
        Self::Negatives,
        Self::Outages,
        Self::SkippedNumbers,
        Self::Weekday,
        Self::SingleDays,
        Self::LastHours,
        Self::RoundTotals,
        Self::InventedTotals,
    ];
    pub(crate) const IN_TAXIS: [Self; 3] = [Self::LowFares, Self::MeterOff, Self::UnsignedTrips];

    /// The family that should find it.
    pub(crate) fn family(self) -> &'static str {
        match self {
            Self::EveningCancellations | Self::Cancellations | Self::InventedCancellations => {
                "cancellations"
            }
            Self::Training => "training",
            Self::Negatives => "negative",
            Self::Outages => "unsigned",
            Self::SkippedNumbers => "numbers",
            Self::Weekday | Self::SingleDays => "days",
            Self::LastHours => "hours",
            Self::RoundTotals | Self::InventedTotals => "digits",
            Self::LowFares | Self::MeterOff | Self::UnsignedTrips => "distance",
        }
    }
}

#[derive(Clone)]
pub(crate) struct Client {
    pub trade: &'static Trade,
    pub seed: u64,
    pub registers: usize,
    pub first: Date,
    pub days: i32,
    pub style: Style,
    /// All registers draw on one series of numbers.
    pub shares_numbers: bool,
    /// With the day on which it begins.
    pub plant: Option<(Plant, Date)>,
}

impl Client {
    /// One to four registers, over one to three years.
    pub(crate) fn new(trade: &'static Trade, seed: u64) -> Self {
        let mut dice = Dice(
            trade.name.bytes().fold(seed, |seed, byte| seed.wrapping_mul(131) + u64::from(byte)),
        );
        let start = if dice.chance(0.5) { 0 } else { dice.below(365) };
        Self {
            trade,
            registers: [1, 1, 2, 3, 4][dice.below(5) as usize],
            first: date(2022, 1, 1) + start.days(),
            days: [365, 550, 730, 1095][dice.below(4) as usize],
            style: Style::ALL[dice.below(Style::ALL.len() as i64) as usize],
            shares_numbers: dice.chance(0.25),
            plant: None,
            seed: dice.next(),
        }
    }

    /// From the first day, or from one in the middle third of its life.
    pub(crate) fn with(self, plant: Plant, whole_life: bool) -> Self {
        let after = if whole_life {
            0
        } else {
            (f64::from(self.days) * Dice(self.seed).between(0.33, 0.67)) as i32
        };
        Self { plant: Some((plant, self.first + after.days())), ..self }
    }

    pub(crate) fn review(&self) -> Review {
        let figures = if self.trade.taxi.is_some() { taxi::drive(self) } else { till::trade(self) };
        let named =
            figures.into_iter().enumerate().map(|(index, figures)| (format!("K{index}"), figures));
        Review::new(named.collect(), None, Settings::default())
    }

    fn dates(&self) -> impl Iterator<Item = Date> {
        self.first.series(1.day()).take(self.days as usize)
    }

    fn planted(&self, register: usize, day: Date) -> Option<Plant> {
        self.plant.filter(|(_, from)| register == 0 && day >= *from).map(|(plant, _)| plant)
    }
}
