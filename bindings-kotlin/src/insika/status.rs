//! What a TIM tells about itself.

use crate::prelude::*;

enums! {
    /// A TIM's curve, and with it its hash function.
    TimMode = insika::Mode {
        /// ECDSA on P-192 with SHA-1, the only mode of T.1.1.0 cards.
        P192,
        /// ECDSA on P-256 with SHA-256.
        P256,
    }

    /// Where a TIM stands (Lebenszyklus). It only ever moves on.
    LifeCycle = insika::LifeCycle {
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

records! {
    /// Names one TIM.
    #[derive(PartialEq, Eq, Hash)]
    TimId from insika::TimId {
        /// The taxpayer's id (Steuerpflichtigen-ID).
        taxpayer: String,
        /// The card's number among those of the taxpayer.
        number: i64,
    }

    /// All that a TIM tells about itself.
    Survey from (insika::Survey { mode, status, booked, memory } in insika::Survey) {
        /// The card.
        tim: TimId = carry(status.tim),
        /// Its mode.
        mode: TimMode,
        /// Where it stands.
        life_cycle: LifeCycle = status.life_cycle,
        /// Such as `V.2.1.0`. A `T` in front marks a test card.
        version: String = status.version,
        /// As in ISO 4217: 978 is the euro.
        currency: i32 = status.currency.into(),
        /// The last month in which it books.
        last_month: CalendarMonth = carry(status.last_month),
        /// The number of its last transaction, or 0.
        last_transaction: i64 = status.last_transaction.into(),
        /// The number of its last signed report, or 0.
        last_report: i64 = status.last_report.into(),
        /// When it was activated. T.1.1.0 cards do not say.
        activated: Option<CalendarDay> = carry(status.activated),
        /// When it was deactivated. T.1.1.0 cards do not say.
        deactivated: Option<CalendarDay> = carry(status.deactivated),
        /// The months with turnover.
        booked_months: Vec<CalendarMonth> = carry(booked.months),
        /// The months whose sums fail their checksum.
        corrupt_months: Vec<CalendarMonth> =
            memory.as_ref().map_or(Vec::new(), |it| carry(&it.corrupt.months)),
        /// Whether its configuration fails its checksum.
        configuration_corrupt: bool = memory.is_some_and(|it| it.configuration_corrupt),
    }
}
