//! The audit of one standard or the other, behind one face.

use sha2::{Digest, Sha256};

use super::file::CHUNK_SIZE;
use super::limits::Blanks;
use super::sniffer::Form;
use super::spool::Store;
use crate::report::Issue;
use crate::rksv::audit::Fit;
use crate::rksv::messages::input::MIXED;
use crate::verify::picture::Code;
use crate::verify::{AuditOptions, Audited, Keys, messages as says};
use crate::{Error, insika, rksv};

enum Standard<'a> {
    Rksv(Box<rksv::Audit<'a>>),
    Insika(Box<insika::audit::Audit<'a>>),
}

pub(super) struct Engine<'a> {
    standard: Standard<'a>,
    is_chained: bool,
    blanks: Blanks,
}

impl<'a> Engine<'a> {
    /// For parts like `form`.
    pub(super) fn new(
        form: &Form,
        keys: &Keys,
        mut options: AuditOptions<'a>,
        store: &Store<'a>,
    ) -> Result<Self, Error> {
        let standard = if form.is_insika() {
            Standard::Insika(Box::new(options.insika(keys)?))
        } else {
            options.scratch = Some(Box::new(store.spool()));
            let mut audit = Box::new(options.rksv(keys)?);
            audit.keep_history_in(Box::new(store.spool()));
            Standard::Rksv(audit)
        };
        Ok(Self { standard, is_chained: form.is_chained(), blanks: Blanks::default() })
    }

    /// Why a part cannot be in one audit with the others.
    pub(super) fn mismatch(is_insika: bool, is_chained: bool, form: &Form) -> Option<Error> {
        if form.is_insika() != is_insika {
            return Some(says::STANDARDS.issue().into());
        }
        (form.is_chained() != is_chained).then(|| MIXED.issue().into())
    }

    pub(super) fn is_insika(&self) -> bool {
        matches!(self.standard, Standard::Insika(_))
    }

    pub(super) fn is_chained(&self) -> bool {
        self.is_chained
    }

    /// The RKSV register whose receipts have come so far.
    pub(super) fn register(&self) -> Option<&str> {
        match &self.standard {
            Standard::Rksv(audit) => audit.register(),
            Standard::Insika(_) => None,
        }
    }

    /// How a part stands to those that have been checked.
    pub(super) fn fit(&mut self, form: &Form) -> Fit {
        match (&mut self.standard, form) {
            (Standard::Insika(audit), Form::Insika(beginning)) => match audit.meets(beginning) {
                Some(core::cmp::Ordering::Less) => Fit::Earlier,
                Some(core::cmp::Ordering::Equal) => Fit::Joins,
                _ => Fit::Apart,
            },
            (Standard::Rksv(audit), _) if self.is_chained => {
                form.first_receipt().map_or(Fit::Apart, |first| audit.fit(first))
            }
            _ => Fit::Apart,
        }
    }

    /// Whether a part begins with a serial that the parts so far have named.
    pub(super) fn knows_serial(&self, form: &Form) -> bool {
        match (&self.standard, form.first_receipt()) {
            (Standard::Rksv(audit), Some(first)) => audit.knows_serial(first),
            _ => true,
        }
    }

    /// Says that a file which was not read may go on where the receipts end.
    pub(super) fn note_unread_part(&mut self) {
        if let Standard::Rksv(audit) = &mut self.standard {
            audit.note_unread_part();
        }
    }

    /// `is_last` says that no part follows, so that nothing need be kept to compare with one.
    pub(super) fn begin_part(&mut self, path: &str, form: &Form, is_last: bool) {
        self.blanks = Blanks::default();
        match &mut self.standard {
            Standard::Rksv(audit) => audit.begin_part(path, form.is_chained(), is_last),
            Standard::Insika(audit) => audit.begin_part(path, is_last),
        }
    }

    /// A large export is worth large tables from its first receipt on.
    pub(super) fn expect_bytes(&mut self, bytes: u64) {
        if let Standard::Rksv(audit) = &mut self.standard {
            audit.expect_bytes(bytes);
        }
    }

    pub(super) fn push(&mut self, chunk: &[u8]) -> Result<(), Error> {
        self.push_ahead(chunk, None)?;
        self.catch_up()
    }

    /// The end of the chunk may wait for [`Self::catch_up`]. `hasher` gets the chunk too.
    pub(super) fn push_ahead(
        &mut self,
        chunk: &[u8],
        hasher: Option<&mut Sha256>,
    ) -> Result<(), Error> {
        // A fault before too much white space is named first, however large the chunk.
        let mut allowed = 0;
        let refusal = chunk
            .chunks(CHUNK_SIZE)
            .try_for_each(|slice| self.blanks.check(slice).map(|()| allowed += slice.len()));
        let chunk = &chunk[..allowed];
        match &mut self.standard {
            Standard::Rksv(audit) => audit.push_ahead(chunk, hasher),
            Standard::Insika(audit) => {
                hasher.into_iter().for_each(|hasher| hasher.update(chunk));
                audit.push(chunk)
            }
        }?;
        refusal.or_else(|refusal| self.catch_up().and(Err(refusal)))
    }

    pub(super) fn catch_up(&mut self) -> Result<(), Error> {
        match &mut self.standard {
            Standard::Rksv(audit) => audit.catch_up(),
            Standard::Insika(_) => Ok(()),
        }
    }

    /// `damage` says why the archive round the file ended early.
    pub(super) fn end_part(&mut self, path: &str, damage: Option<&str>) -> Result<(), Error> {
        match &mut self.standard {
            Standard::Rksv(audit) => {
                damage.into_iter().for_each(|reason| audit.break_off(reason));
                audit.end_part(path)
            }
            Standard::Insika(audit) => audit.end_part(path, damage),
        }
    }

    /// Takes a picture's receipts as a whole part.
    pub(super) fn take_codes(&mut self, codes: Vec<Code>, path: &str) -> Result<(), Error> {
        match &mut self.standard {
            Standard::Rksv(audit) => audit.take_codes(codes, path),
            Standard::Insika(_) => Err(says::STANDARDS.issue().into()),
        }
    }

    /// `findings` are those about the files.
    pub(super) fn finish(self, findings: Vec<Issue>) -> Result<Audited, Error> {
        Ok(match self.standard {
            Standard::Rksv(mut audit) => {
                findings.into_iter().for_each(|issue| audit.add_finding(issue));
                audit.conclude()?.into()
            }
            Standard::Insika(mut audit) => {
                findings.into_iter().for_each(|issue| audit.add_finding(issue));
                Audited::Insika(Box::new(audit.finish()))
            }
        })
    }
}
