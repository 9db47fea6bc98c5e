//! What an auditor would ask about a client's registers, beyond whether their receipts are genuine.
//!
//! A [`Collector`] is fed the rows of one register and gives its [`Figures`]. A [`Review`] compares
//! the figures of all registers with their own past, with each other and with the [`Books`], and gives
//! [`Indicator`]s. Those change no verdict. `docs/indicators.md` states each rule and how often it errs.
//!
//! ```
//! use tillseal_core::review::{Collector, Review, Settings};
//! use tillseal_core::verify::{Audit, AuditOptions, Keys};
//!
//! let mut keys = Keys::new();
//! keys.add_container(&std::fs::read("../examples/cafe/keys.json")?)?;
//! let mut collector = Collector::new(None);
//! let mut options = AuditOptions::default();
//! options.on_row = Some(Box::new(|row| collector.add(row)));
//! let mut audit = Audit::new(&keys, options)?;
//! audit.push(&std::fs::read("../examples/cafe/dep-export.json")?)?;
//! audit.finish()?;
//! let review = Review::new(vec![("Café".into(), collector.finish()?)], None, Settings::default());
//! assert!(review.indicators(0).is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod books;
pub(crate) mod calendar;
mod detect;
pub(crate) mod entry;
pub(crate) mod gather;
pub(crate) mod indicator;
pub(crate) mod ledger;
pub(crate) mod messages;
mod percent;
pub(crate) mod series;
mod settings;
pub mod sheet;
pub(crate) mod vat;

pub use self::books::Books;
pub use self::calendar::Day;
#[doc(hidden)]
pub use self::entry::{Entry, EntryKind};
pub use self::gather::{Collector, Figures};
pub use self::indicator::{Example, Indicator};
pub use self::percent::Percent;
pub use self::settings::Settings;
#[doc(hidden)]
pub use crate::insika::taxi::{Meter, Trip};

/// The figures of all registers of one client, and what stands out in them.
#[derive(Clone, Debug)]
pub struct Review {
    pub(crate) registers: Vec<(String, Figures)>,
    pub(crate) settings: Settings,
    /// For each register.
    indicators: Vec<Vec<Indicator>>,
    client_indicators: Vec<Indicator>,
    pub(crate) has_books: bool,
    pub(crate) books: Vec<books::Comparison>,
}

impl Review {
    /// Compares the registers, each of which comes with its id.
    pub fn new(
        registers: Vec<(String, Figures)>,
        books: Option<&Books>,
        settings: Settings,
    ) -> Self {
        let mut indicators = detect::all(&registers, &settings);
        let has_books = books.is_some();
        let books = books.map(|books| books.compare(&registers, &settings)).unwrap_or_default();
        let mut client_indicators = Vec::new();
        for (register, indicator) in detect::books::check(&books, &registers) {
            register.map_or(&mut client_indicators, |index| &mut indicators[index]).push(indicator);
        }
        Self { registers, settings, indicators, client_indicators, has_books, books }
    }

    /// The indicators of the register that was given at `index`.
    pub fn indicators(&self, index: usize) -> &[Indicator] {
        self.indicators.get(index).map_or(&[], Vec::as_slice)
    }

    /// The differences from books that belong to no one register.
    pub fn client_indicators(&self) -> &[Indicator] {
        &self.client_indicators
    }

    /// The gross turnover of the register at `index` within the period, without training.
    pub fn gross_cents(&self, index: usize) -> i128 {
        let gross = |(_, figures): &(_, Figures)| figures.gross(&self.settings).values().sum();
        self.registers.get(index).map_or(0, gross)
    }

    /// The settings that it was made with.
    pub fn settings(&self) -> Settings {
        self.settings
    }
}
