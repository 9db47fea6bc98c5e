//! The flags on the clock, which every command that signs takes.

use clap::{Args, ValueEnum};
use tillseal_core::rksv::register::Clock;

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
