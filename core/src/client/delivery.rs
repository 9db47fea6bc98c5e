//! Everything that was handed in for one client, until it is shared out among the registers.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::grouping::{self, Folders, Group, Member, Part};
use super::item::{Role, relisted};
use super::key_use::ClientKeys;
use super::messages as says;
use super::plan::Plan;
use super::printed::{Link, Printed, PrintedReceipts};
use super::result::PrintedCounts;
use super::settings::Settings;
use super::sorted_file::SortedFile;
use super::task::{Shared, Task, Work};
use crate::Error;
use crate::report::{Input, Issue, UsedAs, Weight};
use crate::review::{self, Books, Day};
use crate::rksv::messages::{input::LISTED, limit};
use crate::rksv::{ChainValue, LocalTime};
use crate::verify::intake::{ExportNames, FILE_LIMIT};
use crate::verify::messages::tail;

/// The most receipts and links of customers.
const PRINTED_LIMIT: usize = 100_000;

/// Takes the files of one client, in an order that does not change from run to run.
pub struct Delivery {
    settings: Settings,
    inputs: Vec<Input>,
    /// The name and the size of each file.
    files: Vec<(String, u64)>,
    parts: Vec<Part>,
    /// Lists that may be a part or customers' receipts. Their receipts are in `printed` too.
    lists: Vec<Part>,
    printed: Vec<Printed>,
    links: Vec<Link>,
    keys: ClientKeys,
    books: Option<Books>,
    /// The inputs that were not read, and may be exports.
    unread: Vec<usize>,
    /// The inputs that are passed over unless they are named like an export, with why they are none.
    unexplained: Vec<(usize, Error)>,
    /// None unless something was handed in as customers' receipts. Then whether it gave any, read or not.
    has_printed: Option<bool>,
}

impl Delivery {
    /// Fails if the period ends before it begins.
    pub fn new(settings: Settings) -> Result<Self, Error> {
        if let review::Settings { from: Some(from), to: Some(to), .. } = settings.review
            && from > to
        {
            return Err(says::PERIOD.issue().show("from", from).show("to", to).into());
        }
        Ok(Self {
            settings,
            inputs: Vec::new(),
            files: Vec::new(),
            parts: Vec::new(),
            lists: Vec::new(),
            printed: Vec::new(),
            links: Vec::new(),
            keys: ClientKeys::default(),
            books: None,
            unread: Vec::new(),
            unexplained: Vec::new(),
            has_printed: None,
        })
    }

    /// Fails if so many files pass the limit, before any of them is read.
    pub fn check_count(files: usize) -> Result<(), Error> {
        FILE_LIMIT.check(files as u64)
    }

    /// Says that the user has named keys or customers' receipts, be it as a folder that is empty. It is
    /// then a mistake if none are found.
    pub fn expect(&mut self, role: Role) {
        self.keys.is_expected |= role == Role::Keys;
        self.has_printed = self.has_printed.or((role == Role::Printed).then_some(false));
    }

    /// Takes the next file. A [`Task`] asks for files by their number, counted from 0 in the order of
    /// these calls. Fails if a limit is passed.
    pub fn add(&mut self, sorted: SortedFile) -> Result<(), Error> {
        let SortedFile { role, size, items, books } = sorted;
        Self::check_count(self.inputs.len() + items.len())?;
        if let Some(books) = books
            && self.books.replace(books).is_some()
        {
            return Err(says::BOOKS_TWICE.issue().into());
        }
        let file = self.files.len();
        self.files.push((items.first().map(|it| it.input.path.clone()).unwrap_or_default(), size));
        for item in items {
            let (input, is_unread) = (self.inputs.len(), item.input.used_as == UsedAs::Unreadable);
            if role == Role::Printed {
                *self.has_printed.get_or_insert_default() |= is_unread || !item.printed.is_empty();
            }
            if let Some(form) = item.part {
                let parts = if form.is_chained() && item.printed.is_empty() {
                    &mut self.parts
                } else {
                    &mut self.lists
                };
                let member = Member { input, file, route: item.route };
                parts.push(Part { member, path: item.input.path.clone(), form });
            }
            if let Some(keys) = item.keys {
                self.keys.add(input, &item.input.path, keys, role.vouches())?;
            }
            self.unread.extend((is_unread && item.may_be_export).then_some(input));
            self.unexplained.extend(item.unexplained_refusal.map(|refusal| (input, refusal)));
            self.inputs.push(item.input);
            self.add_printed(item.printed, input)?;
        }
        Ok(())
    }

    fn add_printed(&mut self, printed: PrintedReceipts, input: usize) -> Result<(), Error> {
        self.printed.extend(printed.receipts.into_iter().map(|one| Printed { input, ..one }));
        for mut link in printed.links {
            link.input = input;
            self.links.push(link);
        }
        match self.printed.len() + self.links.len() > PRINTED_LIMIT {
            true => Err(limit(PRINTED_LIMIT, LISTED).into()),
            false => Ok(()),
        }
    }

    /// Shares the files out among the registers. Fails if there is no export, or if what was handed in
    /// as keys or as customers' receipts holds none.
    pub fn plan(mut self) -> Result<Plan, Error> {
        self.keys.check()?;
        if self.has_printed == Some(false) {
            return Err(says::NO_PRINTED.issue().into());
        }
        self.settle_lists();
        self.find_failed_downloads();
        let (parts, empty): (Vec<Part>, Vec<Part>) =
            core::mem::take(&mut self.parts).into_iter().partition(|part| part.form.has_entries());
        let groups = grouping::groups(parts);
        if groups.is_empty() {
            return Err(self.no_export(&empty));
        }
        let folders = Folders::of(&groups);
        let issues = empty.iter().map(|part| self.empty_export(part, &folders)).collect();
        let mut works = self.works(&groups, &folders);
        let (counts, strays) = self.share_out_printed(&mut works);
        let mut seen = HashSet::new();
        self.links.retain(|link| seen.insert(link.text.clone()));
        let shared = Arc::new(Shared {
            now: self.settings.review.now,
            trust_export_certificates: self.settings.trust_export_certificates,
            link_hashes: self.links.iter().flat_map(|link| link.hashes.clone()).collect(),
            keys: self.keys.take_for_tasks(),
        });
        Ok(Plan {
            tasks: works.into_iter().map(|work| Task { shared: shared.clone(), work }).collect(),
            settings: self.settings,
            inputs: self.inputs,
            issues,
            strays,
            links: self.links,
            counts,
            keys: self.keys,
            books: self.books,
        })
    }

    /// A log with gaps is a sample of receipts if its register has an export. A list that is too short
    /// for a log is a part if its register has one.
    fn settle_lists(&mut self) {
        let register = |part: &Part| Some(part.form.first_receipt()?.register.clone());
        let mut joined = HashSet::new();
        for is_log in [true, false] {
            let others = self.parts.iter().filter(|part| part.form.is_list() != is_log);
            let others: HashSet<String> = others.filter_map(register).collect();
            let is_part = |list: &mut Part| {
                let has_others = register(list).is_some_and(|id| others.contains(&id));
                list.form.is_chained() == is_log && has_others != is_log
            };
            for part in self.lists.extract_if(.., is_part) {
                joined.insert(part.member.input);
                self.parts.push(part);
            }
        }
        self.printed.retain(|printed| !joined.contains(&printed.input));
    }

    fn find_failed_downloads(&mut self) {
        let names = ExportNames::like(self.parts.iter().map(|part| part.path.as_str()));
        for (at, refusal) in core::mem::take(&mut self.unexplained) {
            let input = &mut self.inputs[at];
            if names.include(&input.path) {
                *input = relisted(input, UsedAs::Unreadable).with_note(|it| refusal.message(it));
                self.unread.push(at);
            }
        }
        self.unread.sort_unstable();
    }

    fn no_export(&self, empty: &[Part]) -> Error {
        let issue = says::NO_EXPORT.issue();
        let issue = match (self.unread.first().map(|at| &self.inputs[*at]), empty.first()) {
            (Some(input), _) => {
                let issue = issue.and(says::FIRST_UNREAD).quote("file", tail(&input.path));
                issue.arg("reason", says::reason(input))
            }
            (None, Some(part)) => {
                issue.and(says::EMPTY_EXPORT.message).quote("file", tail(&part.path))
            }
            (None, None) => issue,
        };
        issue.into()
    }

    /// Among one register's parts it stands for an idle period. Elsewhere it may be all of a register.
    fn empty_export(&mut self, part: &Part, folders: &Folders) -> Issue {
        let input = &mut self.inputs[part.member.input];
        *input =
            relisted(input, UsedAs::Export).with_note(|it| says::IS_EMPTY_EXPORT.get(it).into());
        let issue = says::EMPTY_EXPORT.issue().quote("file", tail(&part.path));
        if folders.is_beside_parts(&part.path) { issue.weighing(Weight::Warning) } else { issue }
    }

    fn works(&mut self, groups: &[Group], folders: &Folders) -> Vec<Work> {
        let mut parts_in = vec![0_u64; self.files.len()];
        let members =
            |group: &Group| Vec::from_iter(group.parts.iter().map(|it| it.member.clone()));
        groups.iter().flat_map(members).for_each(|member| parts_in[member.file] += 1);
        let mut works = Vec::new();
        for (index, (group, sisters)) in groups.iter().zip(grouping::sisters(groups)).enumerate() {
            let parts = members(group);
            works.push(Work {
                index,
                id: group.id.clone(),
                is_insika: group.is_insika,
                size: parts.iter().map(|it| self.files[it.file].1 / parts_in[it.file]).sum(),
                names: parts.iter().map(|it| (it.file, self.files[it.file].0.clone())).collect(),
                parts,
                printed: Vec::new(),
                likely_keys: self.keys.likely_for(index, group, folders),
                unread: Vec::new(),
                sisters,
            });
        }
        for (at, input) in self.unread.iter().map(|at| (*at, &self.inputs[*at])) {
            // The check of a part reports the damaged archive round it.
            let archive = format!("{}/", input.path);
            let is_new = |owner: &usize| {
                !groups[*owner].parts.iter().any(|it| it.path.starts_with(&archive))
            };
            if let Some(owner) = folders.owner(&input.path).filter(is_new) {
                works[owner].unread.push((at, input.clone()));
            }
        }
        works
    }

    /// Gives the receipts that belong to no register. One that was scanned twice counts once.
    fn share_out_printed(&mut self, works: &mut [Work]) -> (PrintedCounts, Vec<Printed>) {
        let rksv = works.iter().filter(|work| !work.is_insika);
        let places: HashMap<String, usize> = rksv.map(|it| (it.id.clone(), it.index)).collect();
        let (mut counts, mut strays) = (PrintedCounts::default(), Vec::new());
        let mut seen = HashSet::new();
        for printed in core::mem::take(&mut self.printed) {
            let scan = printed.scan();
            if !seen.insert(scan.jws.as_ref().map(ChainValue::of)) {
                continue;
            }
            if scan.fields.time.is_some_and(|time| !self.is_in_period(time)) {
                counts.outside_period += 1;
                continue;
            }
            counts.receipts += 1;
            match scan.fields.register_id.and_then(|id| places.get(id.as_str())) {
                Some(place) => works[*place].printed.push(printed),
                None => strays.push(printed),
            }
        }
        (counts, strays)
    }

    fn is_in_period(&self, time: LocalTime) -> bool {
        let time = time.civil();
        let day = Day::new(time.year(), time.month(), time.day());
        day.is_none_or(|day| self.settings.review.contains(day))
    }
}
