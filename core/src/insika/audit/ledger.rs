//! What the card's sums must be, worked out from an earlier report and the bookings since (TIM 8.2).

use core::array::from_fn;

use super::messages as says;
use crate::insika::totals::{ExactAmount, Totals};
use crate::insika::vat::WHOLE;
use crate::insika::{Booking, DailyReport, Month};
use crate::report::{Issue, Phrase};

/// The figures of a report, side by side.
const TURNOVERS: usize = 0;
const NEGATIVES: usize = 6;
const SIDE_SUMS: usize = 12;
const COUNTS: usize = 15;
const FIGURES: usize = 18;

pub(super) const CLASSES: [Phrase; 6] = [
    Phrase("VAT class 1", "die USt-Klasse 1"),
    Phrase("VAT class 2", "die USt-Klasse 2"),
    Phrase("VAT class 3", "die USt-Klasse 3"),
    Phrase("VAT class 4", "die USt-Klasse 4"),
    Phrase("VAT class 5", "die USt-Klasse 5"),
    Phrase("VAT class 6", "die USt-Klasse 6"),
];
const SIDES: [Phrase; 3] = [
    Phrase("agency business", "Agenturgeschäfte"),
    Phrase("delivery notes", "Lieferscheine"),
    Phrase("training", "Training"),
];

fn name(figure: usize) -> Phrase {
    if figure < SIDE_SUMS { CLASSES[figure % 6] } else { SIDES[figure % 3] }
}

/// The least and the most that a store can hold, in ten-thousandths of a cent, which a report hides.
#[derive(Clone, Copy, Default)]
struct Store {
    least: i128,
    most: i128,
}

impl Store {
    /// All that is rounded to `cents`.
    fn reported(cents: i128) -> Self {
        let (middle, half) = (cents * WHOLE, WHOLE / 2);
        Self {
            least: middle - half + i128::from(cents <= 0),
            most: middle + half - i128::from(cents >= 0),
        }
    }

    fn and(self, other: Self) -> Option<Self> {
        let both = Self { least: self.least.max(other.least), most: self.most.min(other.most) };
        (both.least <= both.most).then_some(both)
    }

    fn cents(self) -> i128 {
        ExactAmount(self.least.midpoint(self.most)).cents()
    }
}

/// A report's figures. One whose store has overflowed is None.
pub(super) struct Figures([Option<i128>; FIGURES]);

impl Figures {
    pub(super) fn of(report: &DailyReport) -> Self {
        let mut figures = [Some(0); FIGURES];
        for sum in &report.classes {
            figures[TURNOVERS + sum.class as usize] = Some(sum.turnover).filter(|_| !sum.overflow);
            figures[NEGATIVES + sum.class as usize] = Some(sum.negative).filter(|_| !sum.overflow);
        }
        let sides = [report.third_party, report.delivery_notes, report.training];
        for (side, sum) in sides.into_iter().enumerate() {
            let Some(sum) = sum else { continue };
            figures[SIDE_SUMS + side] = Some(sum.turnover).filter(|_| !sum.overflow);
            figures[COUNTS + side] = Some(sum.count.into()).filter(|_| !sum.overflow);
        }
        Self(figures)
    }

    pub(super) fn overflows(&self) -> impl Iterator<Item = Issue> {
        let sums = (TURNOVERS..NEGATIVES).chain(SIDE_SUMS..COUNTS);
        sums.filter(|figure| self.0[*figure].is_none())
            .map(|figure| says::OVERFLOW.issue().words("sum", name(figure)).about(figure))
    }
}

/// What the card booked beyond the records at hand, in cents.
#[derive(Clone, Copy)]
pub(super) struct Missing {
    pub turnover: i128,
    pub negative: i128,
    pub delivery_notes: i128,
    pub training: i128,
}

#[derive(Clone)]
pub(super) struct Ledger {
    /// None where nothing is known.
    stores: [Option<Store>; FIGURES],
    /// For each class, the month of its last net booking and the latest such month.
    net_months: [Option<(Month, Month)>; 6],
}

impl Ledger {
    /// Of a card that has booked nothing.
    pub(super) fn empty() -> Self {
        Self { stores: [Some(Store::default()); FIGURES], net_months: [None; 6] }
    }

    pub(super) fn of(figures: &Figures) -> Self {
        Self { stores: figures.0.map(|cents| cents.map(Store::reported)), net_months: [None; 6] }
    }

    pub(super) fn book(&mut self, booking: &Booking) {
        let mut totals = Totals::default();
        totals.book(booking);
        let month = booking.time.date().month();
        let mut add = |figure: usize, fine: i128, doubt: i128| {
            if let Some(store) = &mut self.stores[figure] {
                *store =
                    Store { least: store.least + fine - doubt, most: store.most + fine + doubt };
            }
        };
        for (class, total) in totals.classes.into_iter().enumerate() {
            let Some(total) = total else { continue };
            let doubt = if booking.net { turn_to(&mut self.net_months[class], month) } else { 0 };
            add(TURNOVERS + class, total.turnover.0, doubt);
            add(NEGATIVES + class, total.negative.0, doubt);
        }
        // The finer precision is promised for the six classes only; elsewhere a card may round each
        // net amount as it converts it.
        let doubt = if booking.net { booking.turnovers.len() as i128 * WHOLE / 2 } else { 0 };
        let sides = [totals.third_party, totals.delivery_notes, totals.training];
        for (side, total) in sides.into_iter().enumerate() {
            let Some(total) = total else { continue };
            add(SIDE_SUMS + side, total.turnover.0, doubt);
            add(COUNTS + side, WHOLE, 0);
        }
    }

    /// What is known once the report is, or the error if the two disagree.
    pub(super) fn confirm(&self, figures: &Figures) -> Result<Self, Issue> {
        let mut differing = Vec::new();
        let narrowed = from_fn(|figure| {
            let found = figures.0[figure]?;
            let Some(expected) = self.stores[figure] else { return Some(Store::reported(found)) };
            let both = expected.and(Store::reported(found));
            differing.extend(both.is_none().then_some((figure, found, expected.cents())));
            both
        });
        let is_negative = |figure: usize| (NEGATIVES..SIDE_SUMS).contains(&figure);
        let Some(&(figure, found, expected)) =
            differing.iter().min_by_key(|(figure, ..)| is_negative(*figure))
        else {
            return Ok(Self { stores: narrowed, ..*self });
        };
        let issue = if is_negative(figure) { says::NEGATIVE.issue() } else { says::TOTALS.issue() };
        let issue = match figure {
            COUNTS.. => {
                issue.and(says::COUNT_DIFFERS).show("found", found).show("expected", expected)
            }
            _ => issue.and(says::SUM_DIFFERS).cents("found", found).cents("expected", expected),
        };
        let issue = issue.words("sum", name(figure));
        Err(if differing.len() > 1 {
            issue.and(says::MORE_DIFFER).show("sums", differing.len())
        } else {
            issue
        })
    }

    pub(super) fn missing(&self, figures: &Figures) -> Option<Missing> {
        let lack = |figure: usize| Some(figures.0[figure]? - self.stores[figure]?.cents());
        Some(Missing {
            turnover: (TURNOVERS..NEGATIVES).map(lack).sum::<Option<_>>()?,
            negative: (NEGATIVES..SIDE_SUMS).map(lack).sum::<Option<_>>()?,
            delivery_notes: lack(SIDE_SUMS + 1)?,
            training: lack(SIDE_SUMS + 2)?,
        })
    }
}

/// A card may round each month before it adds them up. Gives what that can change when the bookings
/// turn to `month`: the one that is left gets rounded, and an earlier one gets its fraction back.
fn turn_to(months: &mut Option<(Month, Month)>, month: Month) -> i128 {
    let (last, latest) = months.unwrap_or((month, month));
    *months = Some((month, latest.max(month)));
    match month {
        _ if month == last => 0,
        _ if month > latest => WHOLE / 2,
        _ => WHOLE,
    }
}
