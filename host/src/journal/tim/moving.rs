//! Whether an INSIKA journal signs in this file, and the two steps that change that.

use super::TimJournal;
use crate::journal::{JournalError, Result, Standing};

impl TimJournal {
    /// Whether it can sign here. This needs no card.
    pub fn standing(&self) -> Result<Standing> {
        self.lock().connection.standing()
    }

    /// The error with which it would refuse to sign here, if its [`Self::standing`] is not ready.
    pub fn refusal(&self) -> Result<Option<JournalError>> {
        Ok(self.standing()?.refusal())
    }

    /// Makes this file the one in which the journal signs, after it was copied, put back or handed
    /// over. Every other file of the journal is then outdated. The card gives the numbers, so if it
    /// has signed what this file lacks, [`Self::accept_gap`] must follow.
    pub fn adopt(&self) -> Result<()> {
        self.lock().connection.adopt()?.commit()
    }

    /// Marks the journal as going on elsewhere. This file, and any copy that is now made of it, signs
    /// nothing until it is adopted.
    pub fn hand_over(&self) -> Result<()> {
        self.lock().connection.hand_over()
    }
}
