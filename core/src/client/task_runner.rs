//! Runs a task: once over all its parts, and then once for each register if several share their id.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::PoisonError;

use super::audit_run::AuditRun;
use super::grouping::Member;
use super::printed::Printed;
use super::task::{Checked, RunOptions, Task, scratch_failure};
use crate::Error;

impl Task {
    /// Checks the register. `open` gives a file by its number, and may be asked for it again. Fails if
    /// reading fails, or if a file has changed since it was sorted.
    pub fn run<F: Read + Seek + Send>(
        &self,
        mut open: impl FnMut(usize) -> io::Result<F>,
        options: &RunOptions<'_>,
    ) -> Result<Checked, Error> {
        let mut left = self.work.size;
        let mut progress = |bytes: u64| {
            let bytes = bytes.min(left);
            left -= bytes;
            options.on_progress.inspect(|tell| tell(bytes));
        };
        let mut run = |parts: &[Member], printed: &[Printed]| {
            AuditRun::run(self, (parts, printed), &mut open, options, &mut progress)
        };
        let mut done = run(&self.work.parts, &self.work.printed)?;
        let mut checked = Checked::of(self.work.index);
        if done.namesakes.is_empty() {
            checked.add(done, options)?;
        } else {
            // Only a check shows which parts belong together. Each such set is then checked by itself.
            let (mut sets, mut parts) = (Vec::new(), self.work.parts.clone());
            while !parts.is_empty() {
                parts.retain(|part| !done.namesakes.contains(part));
                sets.push((parts, core::mem::take(&mut done.serials)));
                parts = core::mem::take(&mut done.namesakes);
                if !parts.is_empty() {
                    done = run(&parts, &[])?;
                }
            }
            checked.strays.clone_from(&self.work.printed);
            for (parts, serials) in sets {
                let is_own = |printed: &mut Printed| {
                    printed.scan().fields.serial.is_some_and(|it| serials.contains(it.as_str()))
                };
                let printed: Vec<Printed> = checked.strays.extract_if(.., is_own).collect();
                checked.add(run(&parts, &printed)?, options)?;
            }
        }
        progress(u64::MAX);
        Ok(checked)
    }
}

impl Checked {
    fn of(index: usize) -> Self {
        Self {
            index,
            registers: Vec::new(),
            inputs: Vec::new(),
            strays: Vec::new(),
            printed_found: 0,
            links_found: Vec::new(),
        }
    }

    fn add(&mut self, mut done: AuditRun, options: &RunOptions<'_>) -> Result<(), Error> {
        if let (Some(own), Some(all)) = (&mut done.ledger, options.ledger) {
            let mut all = all.lock().unwrap_or_else(PoisonError::into_inner);
            let mut append = || {
                let start = own.rewind().and_then(|()| all.seek(SeekFrom::End(0)))?;
                io::copy(own, &mut *all).map(|length| start..start + length)
            };
            done.register.ledger = append().map_err(scratch_failure)?;
        }
        self.registers.push((done.register, done.figures));
        self.inputs.extend(done.inputs);
        self.printed_found += done.printed_found;
        self.links_found.extend(done.links_found);
        Ok(())
    }
}
