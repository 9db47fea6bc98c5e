//! The one way to write to a journal.

use std::ops::Deref;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use rusqlite::Connection;

use super::{Format, POLL, Store, TURN_TIMEOUT};
use crate::journal::file::WritersTurn;
use crate::journal::home::{self, Home, Mark, Notes, Place, Standing};
use crate::journal::{JournalError, Result};
use crate::system::state_folder::state_folder;

/// How long a change waits for a program of the older release to end.
const OLDER_RELEASE_TIMEOUT: Duration = Duration::from_secs(5);

/// A transaction that keeps every other writer out. Dropping it undoes it.
pub(in crate::journal) struct Change<'a> {
    store: &'a mut Store,
    /// As the commit will store it.
    pub home: Home,
    found: Found,
    _turn: WritersTurn,
}

/// How a journal stands in a file that can be changed.
struct Found {
    standing: Standing,
    here: Place,
    /// The highest mark that is noted for it.
    newest: Mark,
}

impl Store {
    /// Lets it see the notes in this folder for state, which its standing depends on.
    pub(in crate::journal) fn with_notes(self, state: Option<PathBuf>) -> Self {
        Self { notes: Notes::new(state), ..self }
    }

    /// Makes it the store of a journal that signs. One that is new, or of version 1, binds itself to
    /// its file. Where that fails now, as on a full disk, the first change does it.
    pub(in crate::journal) fn for_signing(mut self, state: Option<PathBuf>) -> Self {
        self = self.with_notes(state.or_else(state_folder));
        if self.is_unbound()
            && self.hindrance().is_none()
            && let Ok(Some(_turn)) = self.file.try_turn()
        {
            let _ = self.bind();
        }
        self
    }

    pub(in crate::journal) fn standing(&self) -> Result<Standing> {
        self.read(|_| Ok(self.judge()?.map_or_else(|unfit| unfit, |(_, found)| found.standing)))
    }

    /// Waits until every other writer is done, and keeps them out.
    pub(in crate::journal) fn turn(&self) -> Result<WritersTurn> {
        if let Some(hindrance) = self.hindrance() {
            return Err(self.refusal(if self.is_backup()? { Standing::Backup } else { hindrance }));
        }
        let start = Instant::now();
        loop {
            match self.file.try_turn().map_err(|_| JournalError::Locks)? {
                Some(turn) => return Ok(turn),
                None if start.elapsed() > TURN_TIMEOUT => return Err(JournalError::Busy),
                None => std::thread::sleep(POLL),
            }
        }
    }

    /// Waits for every other writer, and begins a change to a journal that may sign.
    pub(in crate::journal) fn change(&mut self) -> Result<Change<'_>> {
        let mut change = self.begin_bound()?;
        if change.found.standing != Standing::Ready {
            return Err(change.store.refusal(change.found.standing));
        }
        // A crash has come before the notes, and a repeated request would commit nothing.
        if change.found.newest < change.home.mark {
            change.note();
        }
        change.home.mark.commits += 1;
        Ok(change)
    }

    /// A change that makes this file the journal's home, and every other file outdated.
    pub(in crate::journal) fn adopt(&mut self) -> Result<Change<'_>> {
        let mut change = self.begin_bound()?;
        // A copy that was taken during a commit can be torn anywhere.
        let check = |row: &rusqlite::Row<'_>| row.get::<_, String>(0);
        if change.query_row("PRAGMA integrity_check(1)", [], check)? != "ok" {
            return Err(JournalError::Damaged);
        }
        change.supersede();
        Ok(change)
    }

    pub(in crate::journal) fn hand_over(&mut self) -> Result<()> {
        let mut change = self.begin_bound()?;
        // Its original would sell on.
        if change.found.standing == Standing::Copy {
            return Err(change.store.refusal(Standing::Copy));
        }
        change.home.is_handed_over = true;
        // A file that is not the newest must not become so by this.
        change.home.mark.commits += u64::from(change.found.standing == Standing::Ready);
        change.commit()
    }

    /// What keeps the file from being changed, whatever it holds.
    pub(super) fn hindrance(&self) -> Option<Standing> {
        let file = self.file.get();
        [
            (file.disk().is_deleted(), Standing::Moved),
            (!file.disk().is_writable(), Standing::ReadOnly),
            (!file.has_locks(), Standing::Locks),
        ]
        .into_iter()
        .find_map(|(applies, standing)| applies.then_some(standing))
    }

    fn refusal(&self, standing: Standing) -> JournalError {
        standing.refusal().unwrap_or(JournalError::Damaged)
    }

    /// The inner error is a standing that not even adopting mends. Call it inside a transaction, so
    /// that no commit comes between the row and the notes.
    fn judge(&self) -> Result<std::result::Result<(Home, Found), Standing>> {
        if Format::of(self)?.0 != self.format {
            return Ok(Err(Standing::Moved));
        }
        let home = match Home::load(self) {
            Err(JournalError::Damaged) => None,
            home => Some(home?),
        };
        if self.has_backup_mark()? || home.as_ref().is_some_and(|home| home.is_backup) {
            return Ok(Err(Standing::Backup));
        }
        if let Some(hindrance) = self.hindrance() {
            return Ok(Err(hindrance));
        }
        let rows = home::last_position(self, &self.format)?;
        let Some(home) = home.filter(|home| home.rows <= rows && !self.file.get().is_cut_short())
        else {
            return Ok(Err(Standing::Damaged));
        };
        if self.journal.as_ref().is_some_and(|journal| *journal != home.journal) {
            return Ok(Err(Standing::Moved));
        }
        let file = self.file.get();
        let (disk, path) = (file.disk(), file.disk().path());
        let here = Place::new(disk.identity().map_err(|error| self.unreadable(error))?, &path);
        let newest = self.notes.newest(&home.journal, disk);
        let standing = home.standing(&here, &[home::name_of(&path), self.name.clone()], newest);
        Ok(Ok((home, Found { standing, here, newest })))
    }

    fn is_unbound(&self) -> bool {
        self.read(Home::load).is_ok_and(|home| {
            !home.is_backup && (home.place.is_none() || home.awaited_name.is_some())
        })
    }

    fn begin_bound(&mut self) -> Result<Change<'_>> {
        let (_turn, start) = (self.turn()?, Instant::now());
        if self.is_unbound() {
            while let Err(error) = self.bind() {
                let may_end = matches!(error, JournalError::InOlderRelease);
                if !may_end || start.elapsed() > OLDER_RELEASE_TIMEOUT {
                    return Err(error);
                }
                std::thread::sleep(50 * POLL);
            }
        }
        self.begin()
    }

    /// Binds a journal that is new or of version 1, in a commit of its own.
    fn bind(&mut self) -> Result<()> {
        let mut change = self.begin()?;
        match (&change.home.awaited_name, change.found.standing) {
            (Some(_), Standing::Ready) => change.supersede(),
            (Some(_), _) => return Ok(()),
            (None, _) if change.home.place.is_none() => {
                change.home.place = Some(change.found.here.clone());
            }
            (None, _) => {}
        }
        if Format::is_version_1(&change)? {
            change.store.format.upgrade(&change)?;
        }
        change.commit()
    }

    fn begin(&mut self) -> Result<Change<'_>> {
        let turn = self.turn()?;
        self.prepare_cached("BEGIN IMMEDIATE")?.execute([])?;
        let judged = self.judge().and_then(|judged| judged.map_err(|unfit| self.refusal(unfit)));
        let (mut home, found) = judged.inspect_err(|_| self.roll_back())?;
        if found.standing == Standing::Ready {
            home.place = Some(found.here.clone());
        }
        Ok(Change { store: self, home, found, _turn: turn })
    }

    fn roll_back(&self) {
        if !self.is_autocommit() {
            let _ = self.execute_batch("ROLLBACK");
        }
    }
}

impl Change<'_> {
    /// Makes it durable. After [`JournalError::MaybeStored`] the journal has all of it or nothing, and
    /// after any other error nothing.
    pub(in crate::journal) fn commit(mut self) -> Result<()> {
        self.home.save(&self.store.connection, &self.store.format)?;
        self.prepare_cached("COMMIT")?.execute([])?;
        // A move to another disk is a copy, which may or may not have had this commit, and a deletion.
        if self.store.file.get().disk().is_deleted() {
            return Err(JournalError::MaybeStored);
        }
        if self.found.standing == Standing::Ready {
            self.note();
        }
        Ok(())
    }

    fn supersede(&mut self) {
        let home = &mut self.home;
        home.mark = home.mark.max(self.found.newest).superseded();
        (home.awaited_name, home.is_handed_over) = (None, false);
        (home.place, self.found.standing) = (Some(self.found.here.clone()), Standing::Ready);
    }

    fn note(&mut self) {
        let Store { notes, file, journal, .. } = &mut *self.store;
        notes.raise(&self.home.journal, file.get().disk(), self.home.mark);
        *journal = Some(self.home.journal.clone());
    }
}

impl Deref for Change<'_> {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.store.connection
    }
}

impl Drop for Change<'_> {
    fn drop(&mut self) {
        self.store.roll_back();
    }
}
