//! The sums that a TIM keeps (TIM 8.2).

use super::vat::{WHOLE, rounded};
use super::{Booking, ClassSum, SideSum, Turnover, VatClass};

/// A gross amount in ten-thousandths of a cent, in which every net amount converts exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ExactAmount(pub i128);

impl ExactAmount {
    pub(crate) fn cents(self) -> i128 {
        rounded(self.0, WHOLE)
    }

    fn add(&mut self, other: Self) {
        self.0 = self.0.saturating_add(other.0);
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ClassTotal {
    pub turnover: ExactAmount,
    pub negative: ExactAmount,
    pub rate: u16,
    pub rate_changed: bool,
    pub overflow: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct SideTotal {
    pub turnover: ExactAmount,
    pub count: u32,
    pub overflow: bool,
}

/// The nine containers. One that was never booked is None.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Totals {
    /// In the order of [`VatClass::ALL`].
    pub classes: [Option<ClassTotal>; 6],
    pub third_party: Option<SideTotal>,
    pub delivery_notes: Option<SideTotal>,
    pub training: Option<SideTotal>,
}

impl Totals {
    /// Adds a booking as a card adds it to the store of its month.
    pub(crate) fn book(&mut self, booking: &Booking) {
        let gross = |cents: i64, part: &Turnover| {
            ExactAmount(
                i128::from(cents) * (WHOLE + if booking.net { part.rate.into() } else { 0 }),
            )
        };
        let count = |side: &mut Option<SideTotal>, amount: fn(&Turnover) -> i64| {
            let side = side.get_or_insert_default();
            side.count = side.count.saturating_add(1);
            for part in &booking.turnovers {
                side.turnover.add(gross(amount(part), part));
            }
        };
        if booking.training {
            return count(&mut self.training, |part| part.turnover);
        }
        if booking.delivery_note {
            return count(&mut self.delivery_notes, |part| part.turnover);
        }
        if booking.turnovers.iter().any(|part| part.third_party != 0) {
            count(&mut self.third_party, |part| part.third_party);
        }
        for part in &booking.turnovers {
            let fresh = ClassTotal { rate: part.rate, ..ClassTotal::default() };
            let class = self.classes[part.class as usize].get_or_insert(fresh);
            class.turnover.add(gross(part.turnover, part));
            class.negative.add(gross(part.negative, part));
            class.rate_changed |= class.rate != part.rate;
            class.rate = part.rate;
        }
    }

    /// Adds the store of a later month. A rate that changes between two months sets no flag.
    pub(crate) fn merge(&mut self, later: &Self) {
        for (class, later) in self.classes.iter_mut().zip(later.classes) {
            let Some(later) = later else { continue };
            let class = class.get_or_insert_default();
            class.turnover.add(later.turnover);
            class.negative.add(later.negative);
            class.rate = later.rate;
            class.rate_changed |= later.rate_changed;
            class.overflow |= later.overflow;
        }
        let later = [later.third_party, later.delivery_notes, later.training];
        for (side, later) in self.sides_mut().into_iter().zip(later) {
            let Some(later) = later else { continue };
            let side = side.get_or_insert_default();
            side.turnover.add(later.turnover);
            side.count = side.count.saturating_add(later.count);
            side.overflow |= later.overflow;
        }
    }

    pub(super) fn sides_mut(&mut self) -> [&mut Option<SideTotal>; 3] {
        [&mut self.third_party, &mut self.delivery_notes, &mut self.training]
    }

    /// Rounded to cents, as a report gives them.
    pub(crate) fn class_sums(&self) -> impl Iterator<Item = ClassSum> {
        VatClass::ALL.iter().zip(self.classes).filter_map(|(&class, total)| {
            let ClassTotal { turnover, negative, rate, rate_changed, overflow } = total?;
            let (turnover, negative) = (turnover.cents(), negative.cents());
            Some(ClassSum { class, rate, turnover, negative, overflow, rate_changed })
        })
    }
}

impl SideTotal {
    /// Rounded to cents, as a report gives it.
    pub(crate) fn sum(self) -> SideSum {
        SideSum { turnover: self.turnover.cents(), count: self.count, overflow: self.overflow }
    }
}
