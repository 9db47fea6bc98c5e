//! The tasks of one client's audit, and how their results are joined.

use std::collections::{BTreeMap, HashSet};

use super::grouping::natural;
use super::key_use::ClientKeys;
use super::messages as says;
use super::printed::{Link, Printed};
use super::register::{Firm, FirmSort, Register, amend, graver};
use super::result::{ClientAudit, PrintedCounts, UnknownRegister};
use super::settings::Settings;
use super::task::{Checked, Task};
use crate::Error;
use crate::report::{Collector, Input, Issue, UsedAs};
use crate::review::{Books, Review};
use crate::verify::messages::tail;

/// One [`Task`] for each register, and all that is needed to join their results.
pub struct Plan {
    pub(super) tasks: Vec<Task>,
    pub(super) settings: Settings,
    pub(super) inputs: Vec<Input>,
    pub(super) issues: Vec<Issue>,
    /// Customers' receipts whose register has no export.
    pub(super) strays: Vec<Printed>,
    pub(super) links: Vec<Link>,
    pub(super) counts: PrintedCounts,
    pub(super) keys: ClientKeys,
    pub(super) books: Option<Books>,
}

impl Plan {
    /// They can run in any order, and side by side.
    pub fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    /// Joins the results, which may come in any order. Fails unless there is one for each task.
    pub fn finish(mut self, mut results: Vec<Checked>) -> Result<ClientAudit, Error> {
        results.sort_by_key(|checked| checked.index);
        if !results.iter().map(|checked| checked.index).eq(0..self.tasks.len()) {
            return Err(says::TASK.issue().into());
        }
        // The unread files that some register's report names.
        let mut reported: HashSet<usize> =
            self.tasks.iter().flat_map(|task| &task.work.unread).map(|(at, _)| *at).collect();
        let (mut registers, mut figures, mut links) = (Vec::new(), Vec::new(), HashSet::new());
        let mut unfit_keys = HashSet::new();
        for mut checked in results {
            for (at, input) in core::mem::take(&mut checked.inputs) {
                let listed = self.inputs.get_mut(at).ok_or_else(|| says::TASK.issue())?;
                let path = core::mem::take(&mut listed.path);
                (*listed, _) = (input, reported.insert(at));
                listed.path = path;
            }
            self.name_namesakes(&mut checked);
            if checked.registers.iter().any(|(register, _)| register.aes_key.is_none()) {
                unfit_keys.extend(self.tasks[checked.index].work.likely_keys.iter().cloned());
            }
            for (mut register, own) in checked.registers {
                let note = register.aes_key.as_ref().and_then(|it| self.keys.delivered_note(it));
                amend(&mut register.report, note.map(|issue| (issue, None)));
                figures.push((register.id.clone(), own));
                registers.push(register);
            }
            self.strays.extend(checked.strays);
            self.counts.found += checked.printed_found;
            links.extend(checked.links_found);
        }
        self.issues.extend(self.keys.account(&registers, &mut self.inputs, unfit_keys));
        self.issues.extend(several_firms(&registers));
        self.account_for_links(&links);
        let unknown_registers = self.unknown_registers(&registers);
        let unread =
            self.inputs.iter().enumerate().filter(|(at, input)| {
                input.used_as == UsedAs::Unreadable && !reported.contains(at)
            });
        let mut collector = Collector::new(false);
        for issue in unread.map(|(_, input)| says::unread(input)).chain(self.issues) {
            collector.add_late(issue, None);
        }
        let (verdict, findings) = collector.finish();
        let settings = self.settings.review;
        Ok(ClientAudit {
            name: self
                .settings
                .name
                .or_else(|| holder(&registers))
                .unwrap_or(self.settings.delivery_name),
            verdict: registers.iter().map(|register| register.report.verdict).fold(verdict, graver),
            inputs: self.inputs,
            findings,
            registers,
            unknown_registers,
            printed: self.counts,
            review: Review::new(figures, self.books.as_ref(), settings),
            settings,
        })
    }

    fn name_namesakes(&mut self, checked: &mut Checked) {
        let count = checked.registers.len();
        let [(first, _), _, ..] = &checked.registers[..] else { return };
        self.issues.push(says::SAME_ID.issue().show("count", count).quote("register", &first.id));
        for (register, _) in &mut checked.registers {
            let file = register.parts.first().map_or("", |part| tail(&part.name));
            register.name = format!("{} ({file})", register.id);
        }
    }

    fn account_for_links(&mut self, found: &HashSet<[u8; 8]>) {
        for link in &self.links {
            self.counts.receipts += 1;
            if link.hashes.iter().any(|hash| found.contains(hash)) {
                self.counts.found += 1;
            } else {
                let issue = says::LINK.issue().quote("link", &link.text);
                self.issues.push(issue.quote("file", tail(&self.inputs[link.input].path)));
            }
        }
    }

    fn unknown_registers(&mut self, known: &[Register]) -> Vec<UnknownRegister> {
        let mut unknown: BTreeMap<String, UnknownRegister> = BTreeMap::new();
        for printed in &self.strays {
            let fields = printed.scan().fields;
            let id: String = fields.register_id.as_ref().map_or("", |id| id.as_str()).into();
            let register =
                unknown.entry(id.clone()).or_insert(UnknownRegister { id, ..Default::default() });
            register.receipts += 1;
            register.cents += fields.amounts.map_or(0, |amounts| amounts.total());
            register.first = register.first.into_iter().chain(fields.time).min();
            register.last = register.last.max(fields.time);
            let path = self.inputs.get(printed.input).map(|input| &input.path);
            if register.files.last() != path {
                register.files.extend(path.cloned());
            }
        }
        let mut unknown: Vec<UnknownRegister> = unknown.into_values().collect();
        unknown.sort_by_cached_key(|register| natural(&register.id));
        for UnknownRegister { id, receipts, cents, files, .. } in &unknown {
            let issue =
                says::UNKNOWN_REGISTER.issue().quote("register", id).cents("amount", *cents);
            let issue = issue
                .show("receipts", receipts)
                .quote("file", files.first().map_or("", |it| tail(it)));
            let is_namesake = known.iter().any(|register| register.id == *id);
            self.issues.push(if is_namesake { issue.and(says::NAMESAKE_UNKNOWN) } else { issue });
        }
        unknown
    }
}

fn firms(registers: &[Register]) -> impl Iterator<Item = (&str, &Firm)> {
    registers.iter().filter_map(|register| Some((register.name.as_str(), register.firm.as_ref()?)))
}

/// The first two registers that sign for different firms.
fn differing(registers: &[Register]) -> Option<[(&str, &Firm); 2]> {
    firms(registers).find_map(|other| {
        let first = firms(registers).find(|(_, firm)| firm.sort == other.1.sort)?;
        (first.1.id != other.1.id).then_some([first, other])
    })
}

fn several_firms(registers: &[Register]) -> Option<Issue> {
    let [(register, firm), (other_register, other_firm)] = differing(registers)?;
    let issue = says::FIRMS.issue().quote("register", register).quote("firm", &firm.name);
    Some(issue.quote("other_register", other_register).quote("other_firm", &other_firm.name))
}

/// The name in the certificates, if they agree on one.
fn holder(registers: &[Register]) -> Option<String> {
    let is_named = |firm: &Firm| matches!(firm.sort, FirmSort::TaxId | FirmSort::HolderName);
    let (_, firm) = firms(registers).find(|(_, firm)| is_named(firm))?;
    differing(registers).is_none().then(|| firm.name.clone())
}
