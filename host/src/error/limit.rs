//! How much of a file is taken. `docs/command.md` lists these limits beside the core's.

use tillseal_core::report::Issue;

use crate::messages;

/// A limit that a file has passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    /// In units of `unit`, as the message gives it.
    figure: u64,
    unit: u64,
    /// What is counted, in English and German.
    what: [&'static str; 2],
}

const MIB: u64 = 1 << 20;

impl Limit {
    pub(crate) const FILE: Self = Self::new(
        32,
        MIB,
        ["MiB in a file that is read whole", "MiB in einer Datei, die als Ganzes gelesen wird"],
    );
    /// That of 38 million receipts.
    pub(crate) const STATE: Self =
        Self::new(1024, MIB, ["MiB in a saved state", "MiB in einem gespeicherten Stand"]);
    pub(crate) const SECRET: Self = Self::new(
        1,
        MIB,
        ["MiB in a file with a secret", "MiB in einer Datei mit einem Geheimnis"],
    );

    /// For a file of the command's own.
    #[doc(hidden)]
    pub const fn mebibytes(figure: u64) -> Self {
        Self::new(figure, MIB, ["MiB in this kind of file", "MiB in einer Datei dieser Art"])
    }

    const fn new(figure: u64, unit: u64, what: [&'static str; 2]) -> Self {
        Self { figure, unit, what }
    }

    pub(crate) const fn most(self) -> u64 {
        self.figure * self.unit
    }

    pub(crate) fn issue(self) -> Issue {
        let Self { figure, what: [english, german], .. } = self;
        let issue = messages::LIMIT.issue().show("figure", figure);
        issue.text("what", |language| language.pick(english, german).into())
    }
}
