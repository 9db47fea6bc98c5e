//! The arguments that the journals of both standards take.

use std::iter::once;

use clap::{Args, ValueEnum};
use serde::Serialize;
use tillseal_core::Error;
use tillseal_core::insika::Date;
use tillseal_core::review::Day;
use tillseal_core::rksv::register::Clock;
use tillseal_host::journal::{Days, Page, Paging};

use crate::prelude::*;

#[derive(Args)]
pub(crate) struct JournalFile {
    /// The journal's file
    pub journal: PathBuf,
}

#[derive(Args)]
pub(crate) struct Backup {
    /// The journal's file
    pub journal: PathBuf,
    /// The file to make
    pub backup: PathBuf,
}

#[derive(Args)]
pub(crate) struct ClockArgs {
    /// If the clock has jumped: use its time, or hold the last signed time
    #[arg(long, value_name = "ACTION")]
    clock: Option<Action>,
    /// After so many days without a signature, the clock counts as having jumped [default: 45]
    #[arg(long, value_name = "DAYS", value_parser = clap::value_parser!(u32).range(1..))]
    pub clock_limit: Option<u32>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Action {
    Confirm,
    Hold,
}

impl ClockArgs {
    pub(crate) fn action(&self) -> Clock {
        match self.clock {
            None => Clock::Check,
            Some(Action::Confirm) => Clock::Confirm,
            Some(Action::Hold) => Clock::Hold,
        }
    }
}

#[derive(Args)]
pub(crate) struct Selected {
    /// The journal's file, or a backup
    pub journal: PathBuf,
    /// A day (2026-12-24 or 24.12.2026), a month (2026-12) or a year [default: all]
    #[arg(conflicts_with_all = ["from", "to"])]
    period: Option<String>,
    /// The first day, month or year
    #[arg(long, value_name = "PERIOD")]
    from: Option<String>,
    /// The last day, month or year
    #[arg(long, value_name = "PERIOD")]
    to: Option<String>,
    /// Begin with the receipt that has this number
    #[arg(long, value_name = "NUMBER")]
    pub from_number: Option<String>,
    /// End with the receipt that has this number
    #[arg(long, value_name = "NUMBER")]
    pub to_number: Option<String>,
}

impl Selected {
    pub(crate) fn days(&self) -> Result<Days> {
        let days = |end: &Option<String>| -> Result<Days> {
            let Some(text) = end.as_ref().or(self.period.as_ref()) else {
                return Ok(Days::default());
            };
            let one_day = |_| day(text).map(|day| Days { from: Some(day), until: Some(day) });
            Ok(text.parse().or_else(one_day)?)
        };
        match (days(&self.from)?.from, days(&self.to)?.until) {
            (Some(from), Some(to)) if from > to => {
                Err(usage(says::REVERSED.issue().show("end", "to")))
            }
            (from, until) => Ok(Days { from, until }),
        }
    }
}

/// The days, to follow a title.
pub(crate) fn span(days: Days) -> String {
    let end = |day: Option<Date>| day.map_or("…".into(), |day| day.to_string());
    match days {
        Days { from: None, until: None } => String::new(),
        Days { from, until } if from == until => format!(", {}", end(from)),
        Days { from, until } => format!(", {} – {}", end(from), end(until)),
    }
}

#[derive(Args)]
pub(crate) struct Listed {
    #[command(flatten)]
    pub selected: Selected,
    /// Only the newest N, the newest first
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    last: Option<u32>,
}

impl Listed {
    /// Prints one page after another, so that a long journal needs little memory. The fourth column
    /// is an amount.
    pub(crate) fn print<T, J: Serialize, const N: usize>(
        &self,
        read: impl Fn(&Paging) -> Result<Page<T>>,
        heading: [&str; N],
        row: impl Fn(T) -> [String; N],
        line: impl Fn(T) -> J,
        console: &Console,
    ) -> Outcome {
        let mut paging = Paging { limit: self.last, newest_first: self.last.is_some(), next: None };
        loop {
            let Page { entries, unreadable, next } = read(&paging)?;
            warn_of_unreadable(unreadable, console);
            (paging.next, paging.limit) = (next, paging.limit.map(|it| it - entries.len() as u32));
            if console.json {
                entries.into_iter().try_for_each(|entry| console.show("", line(entry)))?;
            } else if entries.is_empty() {
                console
                    .print(console.pick("Nothing was found.\n", "Es wurde nichts gefunden.\n"))?;
            } else {
                let rows = once(heading.map(Into::into)).chain(entries.into_iter().map(&row));
                console.print(&table(&Vec::from_iter(rows), &[3]))?;
            }
            if next.is_none() || paging.limit == Some(0) {
                return Ok(());
            }
        }
    }
}

pub(crate) fn warn_of_unreadable(count: u64, console: &Console) {
    if count > 0 {
        console.warn(&console.pick(
            format!("Imported receipts that cannot be read, and are left out: {count}."),
            format!("Übernommene Belege, die nicht lesbar sind und daher fehlen: {count}."),
        ));
    }
}

/// Takes `2026-01-31` and `31.1.2026`.
pub(crate) fn day(text: &str) -> Result<Date, Error> {
    text.parse::<Day>()?.to_string().parse()
}
