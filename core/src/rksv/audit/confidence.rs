//! How far a receipt can be believed. This value keeps one fault to one error: each check may lower
//! it, the later checks and the next receipt read it, and what it puts in doubt is not reported again.
//! It falls below [`Confidence::Unproven`] only after an error, so it cannot change a verdict.

/// Each level passes over all that the one before it does, and more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Confidence {
    /// Its signature is good, so its faults are the register's own. No check lowers this.
    Proven,
    /// It has no signature or no key, and nothing new speaks against it.
    Unproven,
    /// It has an error that a later change would explain. The next receipt need not be chained to it.
    Doubtful,
    /// Its register, number or time does not fit in. Nor need its counter.
    OutOfLine,
    /// Any of its values may have been changed after signing, so none is held against it.
    Suspect,
}

impl Confidence {
    /// Falls to `level` if a check has found an error.
    pub(super) fn lower_if(&mut self, has_error: bool, level: Self) {
        if has_error && !self.is_proven() {
            *self = level.max(*self);
        }
    }

    pub(super) fn is_proven(self) -> bool {
        self == Self::Proven
    }

    pub(super) fn trusts_hash(self) -> bool {
        self < Self::Doubtful
    }

    pub(super) fn trusts_counter(self) -> bool {
        self < Self::OutOfLine
    }

    pub(super) fn trusts_fields(self) -> bool {
        self < Self::Suspect
    }
}
