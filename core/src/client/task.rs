//! The check of one register, which needs nothing but the files and can travel to another process.

use std::collections::{BTreeMap, HashSet};
use std::io::{self};
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use super::grouping::Member;
use super::key_use::SharedKeys;
use super::printed::Printed;
use super::register::Register;
use super::wire;
use crate::Error;
use crate::crypto::Workers;
use crate::report::Input;
use crate::review::Figures;
use crate::rksv::Scratch;
use crate::rksv::messages::input::SCRATCH;

/// What all tasks of a plan have in common.
#[derive(Serialize, Deserialize)]
pub(super) struct Shared {
    pub now: Option<i64>,
    pub trust_export_certificates: bool,
    pub link_hashes: HashSet<[u8; 8]>,
    pub keys: SharedKeys,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Work {
    pub index: usize,
    pub id: String,
    pub is_insika: bool,
    pub parts: Vec<Member>,
    /// The name of each file that holds parts, by its number.
    pub names: BTreeMap<usize, String>,
    /// Its share of those files' bytes.
    pub size: u64,
    pub printed: Vec<Printed>,
    /// The check values of the AES keys that are meant for it.
    pub likely_keys: Vec<String>,
    /// The files beside its parts that were not read, with their places among the inputs.
    pub unread: Vec<(usize, Input)>,
    /// The hashes of other registers' start receipts that it is chained to, with their ids.
    pub sisters: Vec<([u8; 8], String)>,
}

/// What the caller lends to a [`Task`]. Start from `default()`.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct RunOptions<'a> {
    /// Threads for the work. The result does not depend on them.
    pub workers: Option<&'a dyn Workers>,
    /// Gives room for what must wait. Without it that waits in memory.
    pub scratch: Option<fn() -> Box<dyn Scratch>>,
    /// The file at whose end each register's receipts are noted, in some 30 bytes each. The workbook
    /// and the table of receipts are made from it. All tasks of a plan get the same file.
    pub ledger: Option<&'a Mutex<dyn Scratch + 'a>>,
    /// Hears of the bytes that each step has done. They add up to [`Task::size`].
    pub on_progress: Option<&'a (dyn Fn(u64) + Sync)>,
}

/// The check of all parts that name one register. It holds the client's keys.
#[derive(Clone)]
pub struct Task {
    pub(super) shared: Arc<Shared>,
    pub(super) work: Work,
}

/// What a [`Task`] gives, for [`Plan::finish`](super::Plan::finish). It holds no key.
#[derive(Serialize, Deserialize)]
pub struct Checked {
    pub(super) index: usize,
    /// Several, if registers share their id.
    pub(super) registers: Vec<(Register, Figures)>,
    /// What became of the parts, each with its place among the inputs.
    pub(super) inputs: Vec<(usize, Input)>,
    /// Customers' receipts of yet another register with this id.
    pub(super) strays: Vec<Printed>,
    pub(super) printed_found: u64,
    pub(super) links_found: Vec<[u8; 8]>,
}

impl Task {
    /// The register's id, or the name of the TIM.
    pub fn id(&self) -> &str {
        &self.work.id
    }

    /// The numbers of the files that it reads.
    pub fn files(&self) -> impl Iterator<Item = usize> {
        self.work.names.keys().copied()
    }

    /// About how many bytes it reads.
    pub fn size(&self) -> u64 {
        self.work.size
    }

    /// For a process of the same release. The bytes hold the AES keys.
    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new(wire::to_bytes(&(&*self.shared, &self.work)))
    }

    /// Reads what [`Self::to_bytes`] gave.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let (shared, work): (Shared, Work) = wire::from_bytes(bytes)?;
        Ok(Self { shared: Arc::new(shared), work })
    }
}

impl Checked {
    /// For a process of the same release.
    pub fn to_bytes(&self) -> Vec<u8> {
        wire::to_bytes(self)
    }

    /// Reads what [`Self::to_bytes`] gave. The task had a ledger of its own, which the caller has copied
    /// into the plan's at `ledger_start`.
    pub fn from_bytes(bytes: &[u8], ledger_start: u64) -> Result<Self, Error> {
        let mut checked: Self = wire::from_bytes(bytes)?;
        for (Register { ledger, .. }, _) in &mut checked.registers {
            let moved = |at: u64| at.saturating_add(ledger_start);
            *ledger = moved(ledger.start)..moved(ledger.end);
        }
        Ok(checked)
    }
}

pub(super) fn scratch_failure(error: io::Error) -> Error {
    SCRATCH.issue().show("reason", error).into()
}
