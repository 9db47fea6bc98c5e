//! Takes the parts through the audit, and decides what becomes of those that do not go with the rest.

use super::engine::Engine;
use super::export_names::ExportNames;
use super::file::damaged;
use super::inventory::{Inventory, Part, Source, is_fatal};
use super::order;
use super::sniffer::Form;
use crate::Error;
use crate::report::{Input, Issue, UsedAs};
use crate::rksv::audit::{Fit, Shape};
use crate::rksv::messages::input::{EMPTY, UNRECOGNISED};
use crate::verify::picture::Code;
use crate::verify::{AuditOptions, Audited, Keys, messages as says};

pub(super) struct Series<'a> {
    pub inventory: Inventory<'a>,
    pub keys: Keys,
    /// Until the engine takes them.
    pub options: AuditOptions<'a>,
    pub engine: Option<Engine<'a>>,
    /// What is wrong with the QR codes of printed receipts.
    pub findings: Vec<Issue>,
    /// A part has come from another register with the same id.
    has_namesake: bool,
}

impl<'a> Series<'a> {
    pub(super) fn new(inventory: Inventory<'a>, keys: &Keys, options: AuditOptions<'a>) -> Self {
        let (keys, findings) = (keys.clone(), Vec::new());
        Self { inventory, keys, options, engine: None, findings, has_namesake: false }
    }

    /// Why `form` cannot be in this audit, whatever else comes.
    pub(super) fn check_form(&self, form: &Form) -> Result<(), Error> {
        let mismatch = match (&self.engine, self.inventory.parts.first()) {
            (Some(engine), _) => Engine::mismatch(engine.is_insika(), engine.is_chained(), form),
            (None, Some(part)) => {
                Engine::mismatch(part.form.is_insika(), part.form.is_chained(), form)
            }
            (None, None) => None,
        };
        mismatch.map_or(Ok(()), Err)?;
        if form.is_insika() { self.options.check_for_insika(&self.keys) } else { Ok(()) }
    }

    /// Whether a part can be checked now, with no regard for those that are yet to come.
    pub(super) fn is_due(&mut self, form: &Form) -> Result<bool, Error> {
        let begins = match form {
            Form::Rksv(shape) => shape.first.as_ref().is_some_and(|first| first.is_start),
            Form::Insika(beginning) => beginning.is_start(),
        };
        let resumes = self.options.state.is_some() && !form.is_insika();
        if self.engine.is_none() && form.is_chained() && (begins || resumes) {
            // The part that was given first decides the standard and the register.
            let given_first = self.inventory.parts.iter().find(|part| part.form.is_chained());
            let register = |form: &Form| form.first_receipt().map(|first| first.register.clone());
            if given_first.is_none_or(|part| register(&part.form) == register(form)) {
                self.start(form)?;
            }
        }
        Ok(self.engine.as_mut().is_some_and(|engine| engine.fit(form) == Fit::Joins))
    }

    /// Begins the audit, for parts like `form`. Loose receipts beside an export are printed ones.
    pub(super) fn start(&mut self, form: &Form) -> Result<&mut Engine<'a>, Error> {
        let engine = match self.engine.take() {
            Some(engine) => engine,
            None => {
                if form.is_chained() && !form.is_insika() {
                    self.take_printed(0, |part| !part.form.is_chained())?;
                }
                let options = core::mem::take(&mut self.options);
                Engine::new(form, &self.keys, options, &self.inventory.store)?
            }
        };
        Ok(self.engine.insert(engine))
    }

    /// Uses those parts from `first` on that are `wanted` as printed receipts.
    pub(super) fn take_printed(
        &mut self,
        first: usize,
        wanted: impl Fn(&Part<'a>) -> bool,
    ) -> Result<(), Error> {
        let parts: Vec<_> = self.inventory.parts.extract_if(first.., |part| wanted(part)).collect();
        for mut part in parts {
            match part.codes().and_then(|codes| check_printed(&codes).map(|()| codes)) {
                Err(error) if is_fatal(&error) => {
                    return Err(self.inventory.placed(part.entry, error));
                }
                Err(error) => self.inventory.drop_part(part, error)?,
                Ok(codes) => {
                    self.inventory.entries[part.entry].used_as = UsedAs::Printed;
                    self.inventory.complete_digest(&mut part)?;
                    for (code, issue) in codes {
                        self.options.printed.push(code);
                        self.findings.extend(issue);
                    }
                }
            }
        }
        Ok(())
    }

    /// Checks the waiting parts that are due. `progress` hears of the bytes that each step has read.
    pub(super) fn advance(&mut self, progress: &mut dyn FnMut(u64)) -> Result<(), Error> {
        self.sift()?;
        let mut index = 0;
        while let Some(form) = self.inventory.parts.get(index).map(|part| part.form.clone()) {
            let (entry, was_idle) = (self.inventory.parts[index].entry, self.engine.is_none());
            let is_due = self.is_due(&form)?;
            let parts = &mut self.inventory.parts;
            index = if was_idle && self.engine.is_some() { 0 } else { index + 1 };
            if let Some(at) = parts.iter().position(|part| part.entry == entry).filter(|_| is_due) {
                let part = parts.remove(at);
                self.check(part, false, progress)?;
                index = 0;
            }
        }
        Ok(())
    }

    /// Checks all waiting parts. `is_end` says that no more will come.
    pub(super) fn check_all(
        &mut self,
        is_end: bool,
        progress: &mut dyn FnMut(u64),
    ) -> Result<(), Error> {
        self.sift()?;
        let parts = &self.inventory.parts;
        let leading = parts.iter().find(|part| part.form.is_chained()).or(parts.first());
        if let Some(form) = leading.map(|part| part.form.clone()) {
            self.start(&form)?;
        }
        let Some(engine) = &self.engine else { return Ok(()) };
        let (is_insika, is_chained) = (engine.is_insika(), engine.is_chained());
        for part in core::mem::take(&mut self.inventory.parts) {
            match Engine::mismatch(is_insika, is_chained, &part.form) {
                // Only in an archive can they be mixed without the caller's doing.
                Some(error)
                    if part.form.is_insika() != is_insika
                        && !self.inventory.entries[part.entry].is_member =>
                {
                    return Err(self.inventory.placed(part.entry, error));
                }
                Some(error) => self.inventory.drop_part(part, error)?,
                None => self.inventory.parts.push(part),
            }
        }
        while let Some(engine) = self.engine.as_mut().filter(|_| !self.inventory.parts.is_empty()) {
            let next = order::next(&mut self.inventory.parts, engine)?;
            let part = self.inventory.parts.remove(next);
            match self.misfit(&part.form) {
                Some(error) => self.inventory.drop_part(part, error)?,
                None => self.check(part, is_end && self.inventory.parts.is_empty(), progress)?,
            }
        }
        Ok(())
    }

    /// Why a part does not belong with those that have been checked.
    pub(super) fn misfit(&mut self, form: &Form) -> Option<Error> {
        let engine = self.engine.as_mut()?;
        let fit = match engine.fit(form) {
            // It may be the namesake's, after a change of certificate.
            Fit::Apart if self.has_namesake && !engine.knows_serial(form) => Fit::Namesake,
            fit => fit,
        };
        self.has_namesake |= fit == Fit::Namesake;
        let other = |cause| {
            let register = form.first_receipt().map_or("", |first| first.register.as_str());
            let issue = says::OTHER_REGISTER.issue().and(cause).quote("register", register);
            issue.quote("checked", engine.register().unwrap_or_default()).about(register).into()
        };
        match fit {
            Fit::Joins | Fit::Apart => {
                Engine::mismatch(engine.is_insika(), engine.is_chained(), form)
            }
            Fit::Earlier => Some(says::EARLIER.issue().into()),
            Fit::OtherRegister => Some(other(says::OTHER_ID)),
            Fit::Namesake => Some(other(says::NAMESAKE)),
        }
    }

    /// Among several parts, one that is damaged is left out rather than blamed on the register, and a
    /// short list goes with a log if it is one unbroken piece of chain.
    fn sift(&mut self) -> Result<(), Error> {
        let mut parts = core::mem::take(&mut self.inventory.parts);
        let is_log = |form: &Form| matches!(form, Form::Rksv(Shape { is_list: true, .. }));
        let logs: Vec<String> = (parts.iter().map(|part| &part.form))
            .filter(|form| is_log(form) && form.is_chained())
            .filter_map(|form| Some(form.first_receipt()?.register.clone()))
            .collect();
        for part in &mut parts {
            if let Form::Rksv(shape) = &mut part.form
                && shape.first.as_ref().is_some_and(|first| logs.contains(&first.register))
            {
                shape.is_chained |= shape.is_unbroken;
            }
        }
        let chained = parts.iter().filter(|part| part.form.is_chained()).count();
        if chained + usize::from(self.engine.is_some()) < 2 {
            self.inventory.parts = parts;
            return Ok(());
        }
        for mut part in parts {
            match test(&mut part) {
                Ok(()) => self.inventory.parts.push(part),
                Err(error) if is_fatal(&error) => {
                    return Err(self.inventory.placed(part.entry, error));
                }
                Err(error) => self.inventory.drop_part(part, error)?,
            }
        }
        Ok(())
    }

    fn check(
        &mut self,
        Part { entry, form, source, damage, .. }: Part<'a>,
        is_last: bool,
        progress: &mut dyn FnMut(u64),
    ) -> Result<(), Error> {
        let path = self.inventory.entries[entry].path.clone();
        let engine = self.start(&form)?;
        let checked = match source {
            Source::Picture(codes) => engine.take_codes(codes, &path).map(|()| None),
            Source::Text(mut location) => {
                let file = location.file.clone();
                let mut counted = file.bytes_read();
                engine.begin_part(&path, &form, is_last);
                let size = location.expected_size();
                engine.expect_bytes(size);
                location.read(|content| {
                    content.for_each_large_chunk(size, |chunk, hasher| {
                        let before = core::mem::replace(&mut counted, file.bytes_read());
                        progress(counted - before);
                        engine.push_ahead(chunk, hasher)
                    })?;
                    engine.catch_up()?;
                    content.check_true()?;
                    engine.end_part(&path, content.damage.as_deref().or(damage.as_deref()))?;
                    Ok(content.digest())
                })
            }
        };
        let digest = checked.map_err(|error| self.inventory.placed(entry, error))?;
        self.inventory.set_digest(entry, digest);
        Ok(())
    }

    /// All parts must have been checked. `listed` are the files that the caller has read itself.
    pub(super) fn finish(mut self, listed: &[Input]) -> Result<Audited, Error> {
        let Some(engine) = self.engine else {
            let nothing = || UNRECOGNISED.issue().and(EMPTY).into();
            return Err(self.inventory.refusal(0).unwrap_or_else(nothing));
        };
        let entries = &mut self.inventory.entries;
        for entry in entries.iter_mut().filter(|entry| entry.may_be_decoration) {
            entry.used_as = if engine.is_chained() { UsedAs::Other } else { entry.used_as };
        }
        let exports = entries.iter().filter(|entry| entry.used_as == UsedAs::Export);
        let names = ExportNames::like(exports.map(|entry| entry.path.as_str()));
        for entry in entries.iter_mut() {
            if entry.unexplained_refusal().is_some() && names.include(&entry.path) {
                entry.used_as = UsedAs::Unreadable;
            }
        }
        self.findings.extend(entries.iter().filter_map(|entry| entry.finding()));
        let mut audited = engine.finish(self.findings)?;
        audited.report_mut().inputs =
            entries.iter().map(|entry| entry.input()).chain(listed.iter().cloned()).collect();
        Ok(audited)
    }
}

/// Reads a packed part to its end, where the checksum is.
fn test(part: &mut Part<'_>) -> Result<(), Error> {
    if let (Source::Text(location), true) = (&mut part.source, part.is_untested) {
        location.read(|content| {
            content.for_each_chunk(|_| Ok(())).and_then(|()| content.check_whole())
        })?;
        part.is_untested = false;
    }
    match (part.form.early_fault(), &part.damage) {
        (Some(_), Some(reason)) => Err(damaged(reason)),
        (fault, _) => fault.map_or(Ok(()), Err),
    }
}

/// Fails if one of them cannot be read.
pub(super) fn check_printed(codes: &[Code]) -> Result<(), Error> {
    let printed = codes.iter().map(|(code, _)| code.clone()).collect();
    AuditOptions { printed, ..AuditOptions::default() }.rksv(&Keys::new()).map(drop)
}
