//! What a TIM tells about itself.

use tillseal_core::insika;

use crate::values::{CalendarDay, CalendarMonth, mirror};

mirror! {
    /// A TIM's curve, and with it its hash function.
    TimMode to from: insika::Mode {
        /// ECDSA on P-192 with SHA-1, the only mode of T.1.1.0 cards.
        P192,
        /// ECDSA on P-256 with SHA-256.
        P256,
    }
}

mirror! {
    /// Where a TIM stands (Lebenszyklus). It only ever moves on.
    LifeCycle to from: insika::LifeCycle {
        /// It has nothing yet.
        Undefined,
        /// It has the TIM software, but no owner.
        Initialised,
        /// It belongs to a taxpayer, and waits for its transport PIN.
        Personalised,
        /// It books.
        Activated,
        /// It books no more, but still reports.
        Deactivated,
    }
}

/// Names one TIM.
#[derive(PartialEq, Eq, Hash, uniffi::Record)]
pub struct TimId {
    /// The taxpayer's id (Steuerpflichtigen-ID).
    pub taxpayer: String,
    /// The card's number among those of the taxpayer.
    pub number: i64,
}

impl From<&insika::TimId> for TimId {
    fn from(id: &insika::TimId) -> Self {
        Self { taxpayer: id.taxpayer.clone(), number: id.number.into() }
    }
}

/// All that a TIM tells about itself.
#[derive(uniffi::Record)]
pub struct Survey {
    /// The card.
    pub tim: TimId,
    /// Its mode.
    pub mode: TimMode,
    /// Where it stands.
    pub life_cycle: LifeCycle,
    /// Such as `V.2.1.0`. A `T` in front marks a test card.
    pub version: String,
    /// As in ISO 4217: 978 is the euro.
    pub currency: i32,
    /// The last month in which it books.
    pub last_month: CalendarMonth,
    /// The number of its last transaction, or 0.
    pub last_transaction: i64,
    /// The number of its last signed report, or 0.
    pub last_report: i64,
    /// When it was activated. T.1.1.0 cards do not say.
    pub activated: Option<CalendarDay>,
    /// When it was deactivated. T.1.1.0 cards do not say.
    pub deactivated: Option<CalendarDay>,
    /// The months with turnover.
    pub booked_months: Vec<CalendarMonth>,
    /// The months whose sums fail their checksum.
    pub corrupt_months: Vec<CalendarMonth>,
    /// Whether its configuration fails its checksum.
    pub configuration_corrupt: bool,
}

impl From<insika::Survey> for Survey {
    fn from(insika::Survey { mode, status, booked, memory, .. }: insika::Survey) -> Self {
        let months = |some: &insika::Months| some.months.iter().map(CalendarMonth::of).collect();
        Self {
            tim: (&status.tim).into(),
            mode: mode.into(),
            life_cycle: status.life_cycle.into(),
            version: status.version,
            currency: status.currency.into(),
            last_month: CalendarMonth::of(status.last_month),
            last_transaction: status.last_transaction.into(),
            last_report: status.last_report.into(),
            activated: status.activated.map(CalendarDay::of),
            deactivated: status.deactivated.map(CalendarDay::of),
            booked_months: months(&booked),
            corrupt_months: memory.as_ref().map_or_else(Vec::new, |memory| months(&memory.corrupt)),
            configuration_corrupt: memory.is_some_and(|memory| memory.configuration_corrupt),
        }
    }
}
