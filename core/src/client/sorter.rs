//! Decides what one file or member is used as, by its content and by what it was handed in as.

use zeroize::Zeroizing;

use super::item::{Item, Role};
use super::key_file::KeyFile;
use super::messages as says;
use super::printed::PrintedReceipts;
use super::readers::{PdfPage, Readers};
use crate::Error;
use crate::report::{Issue, Phrase, UsedAs};
use crate::review::sheet;
use crate::verify::PictureError;
use crate::verify::intake::{FileKind, Form, Listed};
use crate::verify::messages::{self as files, plain};

/// The most pages of a PDF that are searched. A page with a picture can take seconds.
const PRINTED_PAGES: usize = 1000;
const DELIVERED_PAGES: usize = 20;
/// A longer log is no sample of receipts, even if it has gaps.
const SAMPLE_LIMIT: u64 = 1000;
const SYSTEM_NAMES: [&str; 6] =
    ["thumbs.db", "ehthumbs.db", "desktop.ini", ".ds_store", ".gitkeep", "icon\r"];
const SYSTEM_PREFIXES: [&str; 3] = ["._", "~$", ".~lock."];

pub(super) struct Sorter<'a> {
    pub listed: Listed<'a>,
    pub role: Role,
    /// Begins as what the audit of one register would make of it.
    pub item: Item,
}

impl Sorter<'_> {
    fn is_printed(&self) -> bool {
        self.role == Role::Printed
    }

    pub(super) fn finish(mut self) -> Item {
        // An export's digest is taken while it is checked.
        if self.item.input.used_as != UsedAs::Export {
            self.listed.complete_digest();
        }
        self.item.input.sha256 = self.listed.input.sha256;
        let is_unused = self.item.input.used_as == UsedAs::Other && self.item.keys.is_none();
        let is_delivered = matches!(self.role, Role::Delivered | Role::Vouched);
        let is_open = is_unused && is_delivered && self.item.may_be_export;
        let unexplained_refusal = self.listed.unexplained_refusal.filter(|_| is_open);
        Item { route: self.listed.route, unexplained_refusal, ..self.item }
    }

    pub(super) fn sort(&mut self, readers: &mut Readers<'_>) -> Result<(), Error> {
        match &self.listed.kind {
            FileKind::Result => self.pass_over(says::IS_RESULT),
            FileKind::Other { stored: false, printed: false } if self.has_system_name() => {
                self.pass_over(says::IS_SYSTEM_FILE);
            }
            FileKind::Nothing => {}
            _ if matches!(self.role, Role::Keys | Role::AmongKeys) => self.sort_keys()?,
            FileKind::Receipts(form) => self.sort_receipts(form.clone())?,
            FileKind::Picture => self.sort_picture(readers)?,
            FileKind::Document if self.is_printed() => {
                self.item.may_be_export = false;
                self.item.set(UsedAs::Unreadable, Some(says::NOT_READ_AS_PRINTED));
            }
            FileKind::Document => {}
            &FileKind::Sheets { shows_receipts } => self.sort_workbook(shows_receipts)?,
            &FileKind::Other { stored, printed } => self.sort_other(stored, printed, readers)?,
        }
        Ok(())
    }

    /// For a file of which it is known what else it is.
    fn pass_over(&mut self, note: Phrase) {
        self.item.set(UsedAs::Other, Some(note));
        self.listed.unexplained_refusal = None;
    }

    fn has_system_name(&self) -> bool {
        let name = self.item.input.path.rsplit('/').next().unwrap_or_default().to_lowercase();
        SYSTEM_NAMES.contains(&name.as_str())
            || SYSTEM_PREFIXES.iter().any(|it| name.starts_with(it))
    }

    fn sort_keys(&mut self) -> Result<(), Error> {
        let may_be_keys =
            matches!(self.listed.kind, FileKind::Sheets { .. } | FileKind::Other { .. })
                || matches!(&self.listed.kind, FileKind::Receipts(form) if !form.is_chained());
        self.item.set(UsedAs::Other, Some(says::NOT_KEYS));
        if may_be_keys && let Ok(file) = self.listed.read() {
            self.take_keys(&file)?;
        }
        Ok(())
    }

    /// Damaged keys say nothing about the receipts, so only the user's own choice is refused for it.
    fn take_keys(&mut self, file: &[u8]) -> Result<(), Error> {
        match KeyFile::read(file, self.role.vouches()) {
            Ok(keys) => self.item.keys = keys,
            Err(error) if self.role == Role::Keys => return Err(error),
            Err(error) if self.item.input.used_as == UsedAs::Other => {
                self.item.set_failed(UsedAs::Other, &error);
            }
            Err(_) => {}
        }
        Ok(())
    }

    fn sort_receipts(&mut self, form: Form) -> Result<(), Error> {
        // Whether it may be customers' receipts, and whether it may be a part. The other files decide.
        let (may_be_printed, may_be_part) = match &form {
            Form::Rksv(list) if list.is_list && self.is_printed() => (true, false),
            Form::Rksv(list) if list.is_list && list.is_chained => {
                (!list.is_unbroken && list.entries <= SAMPLE_LIMIT, true)
            }
            Form::Rksv(list) if list.is_list => (true, list.is_unbroken),
            _ => (false, true),
        };
        form.early_fault().map_or(Ok(()), Err)?;
        if !form.has_entries() {
            self.listed.complete_digest();
        }
        let is_log = form.is_chained() && may_be_part;
        (self.item.part, self.item.may_be_export) =
            (may_be_part.then_some(form), !self.is_printed());
        if !may_be_printed {
            return Ok(());
        }
        let outcome = self.listed.read().and_then(|file| {
            self.item.printed.add_text(&file, true)?;
            self.take_keys(&file)?;
            self.settle_printed(None)
        });
        if is_log && outcome.is_err() {
            // The check of the chain says what is wrong with it.
            self.item.printed = PrintedReceipts::default();
            return Ok(());
        }
        outcome.inspect_err(|_| self.item.part = None)
    }

    fn sort_picture(&mut self, readers: &mut Readers<'_>) -> Result<(), Error> {
        self.item.may_be_export = false;
        let file = self.listed.read()?;
        let found = match &mut readers.pictures {
            Some(read) => read(&self.item.input.path, &file),
            None => Err(PictureError::Undecodable("no reader of pictures is set".into())),
        };
        let found = found.map_err(|error| error.about(&file))?;
        self.item.printed.add_codes(&found, self.is_printed());
        let is_lacking = found.unread > 0 || (self.item.printed.is_empty() && self.is_printed());
        self.item.set(UsedAs::Other, Some(says::NO_RECEIPT_SHOWS));
        self.settle_printed(found.shortfall().filter(|_| is_lacking))
    }

    fn sort_pdf(&mut self, file: &[u8], readers: &mut Readers<'_>) -> Result<(), Error> {
        self.item.may_be_export = false;
        let most = if self.is_printed() { PRINTED_PAGES } else { DELIVERED_PAGES };
        let pages = match &mut readers.pdf {
            Some(read) => read(file, most),
            None => Err(PictureError::Undecodable("PDF files are not read here".into())),
        };
        let failure = says::PDF.issue();
        let error: Error = match pages {
            Ok(Some(pages)) => return self.sort_pages(&pages),
            Ok(None) if self.is_printed() => failure.and(says::TOO_LONG).show("pages", most).into(),
            Ok(None) => {
                self.item.set(UsedAs::Other, Some(says::IS_MANUAL));
                return Ok(());
            }
            Err(PictureError::Undecodable(reason)) => {
                failure.and(files::UNDECODABLE).show("reason", plain(&reason)).into()
            }
            Err(error) => error.into(),
        };
        if self.is_printed() {
            return Err(error);
        }
        // A client's PDF is mostly a manual or a letter.
        self.item.set_failed(UsedAs::Other, &error);
        Ok(())
    }

    fn sort_pages(&mut self, pages: &[PdfPage]) -> Result<(), Error> {
        let failure = says::PDF.issue();
        let mut shortfall: Option<Issue> = None;
        for (index, PdfPage { found, text, is_scan }) in pages.iter().enumerate() {
            let (is_printed, printed) = (self.is_printed(), &mut self.item.printed);
            let before = printed.len();
            printed.add_codes(found, is_printed);
            // A page may cut off or garble the text beside a code, which adds nothing to it anyway.
            let mut written = PrintedReceipts::default();
            written.add_text(text.as_bytes(), is_printed)?;
            printed.unread += if found.codes.is_empty() { written.unread } else { 0 };
            printed.receipts.append(&mut written.receipts);
            printed.links.append(&mut written.links);
            let issue = if found.unread > 0 {
                let issue = failure.clone().and(files::CODES_UNREAD).show("unread", found.unread);
                issue.show("seen", found.unread.saturating_add(found.codes.len()))
            } else if is_printed && *is_scan && printed.len() == before {
                failure.clone().and(files::NO_CODE)
            } else {
                continue;
            };
            shortfall.get_or_insert(issue.and(says::ON_PAGE).show("page", index + 1));
        }
        if self.item.printed.is_empty() && self.is_printed() {
            shortfall.get_or_insert(failure.and(says::NO_RECEIPT_SHOWS));
        }
        self.item.set(UsedAs::Other, Some(says::NO_RECEIPT_SHOWS));
        self.settle_printed(shortfall.map(Error::from))
    }

    fn sort_workbook(&mut self, shows_receipts: bool) -> Result<(), Error> {
        let must_be_read = shows_receipts || self.is_printed();
        self.item.may_be_export = !self.is_printed();
        let file = match self.listed.read() {
            Err(_) if !must_be_read => return Ok(()),
            file => file?,
        };
        self.take_keys(&file)?;
        if !must_be_read {
            return Ok(());
        }
        let rows = sheet::read(&file)?.into_iter().flat_map(|sheet| sheet.rows);
        let cells = rows.flat_map(|row| row.cells).map(|cell| cell.text() + "\n");
        let text = Zeroizing::new(cells.collect::<String>());
        self.item.printed.add_text(text.as_bytes(), self.is_printed())?;
        if shows_receipts && self.item.printed.is_empty() {
            self.item.set(UsedAs::Unreadable, Some(says::NOT_READ_AS_PRINTED));
        }
        self.settle_printed(None)
    }

    /// `stored` and `printed` say in which forms it shows receipts.
    fn sort_other(
        &mut self,
        stored: bool,
        printed: bool,
        readers: &mut Readers<'_>,
    ) -> Result<(), Error> {
        self.item.may_be_export = !self.is_printed();
        let file = match self.listed.read() {
            Err(_) if !self.is_printed() => return Ok(()),
            file => file?,
        };
        if !stored && is_own_result(&file) {
            self.pass_over(says::IS_RESULT);
            return Ok(());
        }
        // What is left of an export must not pass for a few printed receipts.
        if stored {
            return Ok(());
        }
        if file.starts_with(b"%PDF") {
            return self.sort_pdf(&file, readers);
        }
        self.take_keys(&file)?;
        // Only text can be searched in full.
        let is_text = sheet::read(&file).is_ok();
        if is_text && (printed || self.item.keys.is_none()) {
            self.item.printed.add_text(&file, self.is_printed())?;
        }
        self.settle_printed(None)
    }

    /// What could be read of a file is used, even if it is listed as unreadable for the rest.
    fn settle_printed(&mut self, shortfall: Option<Error>) -> Result<(), Error> {
        shortfall.map_or(Ok(()), Err)?;
        if self.item.printed.unread > 0 {
            return Err(says::PRINTED_UNREAD
                .issue()
                .show("unread", self.item.printed.unread)
                .into());
        }
        if !self.item.printed.is_empty() {
            self.item.set(UsedAs::Printed, None);
        }
        Ok(())
    }
}

/// A report or its JSON shows receipts and digests, but they are no evidence and no keys.
fn is_own_result(file: &[u8]) -> bool {
    let head = String::from_utf8_lossy(&file[..file.len().min(64 << 10)]);
    (head.starts_with("<!DOCTYPE html>") && head.contains("content=\"tillseal audit\""))
        || (head.starts_with("{\"verdict\":") && head.contains("\"inputs\":[{\"path\":"))
}
