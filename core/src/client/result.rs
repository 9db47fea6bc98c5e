//! The result of a client's audit.

use serde::Serialize;

use super::Register;
use crate::report::render::counted;
use crate::report::{Finding, Input, Language, Verdict};
use crate::review::{self, Review};
use crate::rksv::LocalTime;

/// The verdict on a whole client, and where to look.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClientAudit {
    /// The client's name. It may be empty.
    pub name: String,
    /// The gravest of the registers' verdicts and of what `findings` earn.
    pub verdict: Verdict,
    /// Every file and archive member that was handed in, with what it was used as.
    pub inputs: Vec<Input>,
    /// Those that belong to no one register, the gravest first.
    pub findings: Vec<Finding>,
    /// The RKSV registers and then the TIMs, each in the order of their ids.
    pub registers: Vec<Register>,
    /// The registers that customers' receipts name, and that have no export.
    pub unknown_registers: Vec<UnknownRegister>,
    /// What became of customers' receipts.
    pub printed: PrintedCounts,
    /// The figures and indicators, in the order of `registers`.
    pub review: Review,
    /// The period, the present and the special rate.
    pub settings: review::Settings,
}

/// A register that is known only from customers' receipts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct UnknownRegister {
    /// Its Kassen-ID.
    #[serde(rename = "register_id")]
    pub id: String,
    /// How many different receipts name it.
    pub receipts: u64,
    /// The sum of their amounts.
    #[serde(rename = "amount_cents")]
    pub cents: i128,
    /// The earliest time on them.
    pub first: Option<LocalTime>,
    /// The latest time on them.
    pub last: Option<LocalTime>,
    /// The files that hold them.
    pub files: Vec<String>,
}

/// Customers' receipts and links. One that was scanned twice counts once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PrintedCounts {
    /// How many were looked for.
    pub receipts: u64,
    /// How many of them are in an export.
    pub found: u64,
    /// How many more were left out, since they are from outside the period.
    pub outside_period: u64,
}

impl ClientAudit {
    /// What the verdict means, and how many registers and indicators there are.
    pub fn conclusion(&self, language: Language) -> String {
        let meaning = match self.verdict {
            Verdict::Valid => language.pick(
                "Every check ran and found no error.",
                "Alle Prüfungen liefen und fanden keinen Fehler.",
            ),
            Verdict::Invalid => language.pick(
                "The proof does not hold for every register.",
                "Der Nachweis hält nicht bei jeder Kasse.",
            ),
            Verdict::Incomplete => language.pick(
                "No error was found, but something is unproven or was not read.",
                "Kein Fehler gefunden, aber etwas ist unbewiesen oder wurde nicht gelesen.",
            ),
        };
        let with = |verdict| {
            self.registers.iter().filter(|it| it.report.verdict == verdict).count() as u64
        };
        let own = (0..self.registers.len()).map(|index| self.review.indicators(index).len());
        let indicators = (own.sum::<usize>() + self.review.client_indicators().len()) as u64;
        let counts = counted(
            language,
            [
                (
                    with(Verdict::Valid),
                    ["valid register", "valid registers", "gültige Kasse", "gültige Kassen"],
                ),
                (
                    with(Verdict::Invalid),
                    [
                        "invalid register",
                        "invalid registers",
                        "ungültige Kasse",
                        "ungültige Kassen",
                    ],
                ),
                (
                    with(Verdict::Incomplete),
                    [
                        "incomplete register",
                        "incomplete registers",
                        "unvollständige Kasse",
                        "unvollständige Kassen",
                    ],
                ),
                (
                    self.unknown_registers.len() as u64,
                    [
                        "register not shown",
                        "registers not shown",
                        "nicht vorgelegte Kasse",
                        "nicht vorgelegte Kassen",
                    ],
                ),
                (indicators, ["indicator", "indicators", "Auffälligkeit", "Auffälligkeiten"]),
            ],
        );
        format!("{meaning} {counts}.")
    }
}
