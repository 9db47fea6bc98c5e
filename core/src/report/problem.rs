//! The one form that every error takes on its way to a person or to another language.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::{Issue, Language, Text, printable};

/// Why a call failed, in both languages. Each error type gives one through its method `problem`.
/// It never holds a PIN or a key.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Problem {
    /// What has failed.
    pub kind: ProblemKind,
    /// The stable code, `family.detail`.
    pub code: &'static str,
    /// What is wrong, and where.
    pub message: Text,
    /// What to do about it.
    pub advice: Text,
    /// The place that the message names.
    pub position: Position,
    /// A journal may hold the receipt all the same. Look its request id up before you book it anew.
    pub may_be_stored: bool,
    /// What a program needs in order to react to some problems.
    pub detail: Detail,
}

/// What has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum ProblemKind {
    /// The calling program has broken a rule of the library.
    Argument,
    /// A value or the content of a file is malformed, or passes a limit.
    Input,
    /// A file cannot be read or written.
    File,
    /// The operating system has failed in another way.
    System,
    /// A card gave no response.
    Card,
    /// A signing device did not sign.
    Signer,
    /// An RKSV register makes no receipt.
    Register,
    /// A journal refuses, or its storage fails.
    Journal,
    /// A TIM refuses, or cannot be reached.
    Tim,
    /// A card terminal refuses, or cannot be reached.
    Terminal,
    /// FinanzOnline refuses, or cannot be asked.
    FinanzOnline,
}

impl ProblemKind {
    /// The stable name, such as `input` or `finanzonline`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Argument => "argument",
            Self::Input => "input",
            Self::File => "file",
            Self::System => "system",
            Self::Card => "card",
            Self::Signer => "signer",
            Self::Register => "register",
            Self::Journal => "journal",
            Self::Tim => "tim",
            Self::Terminal => "terminal",
            Self::FinanzOnline => "finanzonline",
        }
    }
}

/// Where a problem lies, as far as that is known.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Position {
    /// The file, or the argument that held its content.
    pub file: Option<String>,
    /// The line of a text or the row of a table, from 1.
    pub line: Option<u64>,
    /// The column in that line, from 1.
    pub column: Option<u64>,
    /// The byte of a binary message, from 0.
    pub byte: Option<u64>,
    /// The entry of an export or a list, from 1.
    pub entry: Option<u64>,
}

/// What a program needs in order to react to some problems.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Detail {
    /// There is nothing more to know.
    None,
    /// The cause is something that the caller passed in, and not the part that refuses it.
    Unfit,
    /// The clock is implausible.
    ClockJump,
    /// The operating system refused.
    Os {
        /// Its own number for the error.
        number: Option<i32>,
        /// There is no such file.
        is_missing: bool,
    },
    /// One signing device has failed.
    Signer {
        /// It will last until someone acts.
        is_fault: bool,
        /// How many more wrong PINs block the device, if it says so.
        tries_left: Option<u8>,
    },
    /// No device signed. Each comes with its serial or key id, and its own problem.
    NotSigned(Vec<(String, Problem)>),
    /// The terminal showed a certificate with this SHA-256 digest, in hexadecimal.
    Untrusted(String),
}

impl Problem {
    /// The message, followed by the advice.
    pub fn text(&self, language: Language) -> String {
        let (message, advice) = (self.message.get(language), self.advice.get(language));
        format!("{message} {advice}").trim_end().into()
    }

    /// Puts the name of a file before the message. The position keeps the innermost file.
    pub fn in_file(mut self, name: &str) -> Self {
        let shown = printable(name);
        self.message = Text::new(|language| format!("{shown}: {}", self.message.get(language)));
        self.position.file.get_or_insert(name.into());
        self
    }

    #[doc(hidden)]
    pub fn with(self, detail: Detail) -> Self {
        Self { detail, ..self }
    }
}

impl Issue {
    /// The issue as an error of this kind. The gaps `line`, `row`, `column`, `byte` and `entry` give
    /// its position.
    pub fn problem(&self, kind: ProblemKind) -> Problem {
        Problem {
            kind,
            code: self.kind.code,
            message: self.message(),
            advice: Text::new(|language| self.kind.advice.get(language).into()),
            position: Position {
                file: None,
                line: self.number("line").or(self.number("row")),
                column: self.number("column"),
                byte: self.number("byte"),
                entry: self.number("entry"),
            },
            may_be_stored: false,
            detail: Detail::None,
        }
    }

    /// Fills a gap with all that another problem says.
    pub fn caused_by(self, name: &'static str, cause: &Problem) -> Self {
        self.text(name, |language| cause.text(language))
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(Language::English))
    }
}

impl core::error::Error for Problem {}

/// Derives all that an error type says from its method `problem`.
#[doc(hidden)]
#[macro_export]
macro_rules! explained {
    ($error:ty) => {
        impl $error {
            /// The stable code, `family.detail`.
            pub fn code(&self) -> &'static str {
                self.problem().code
            }

            /// What is wrong, and what to do.
            pub fn message(&self, language: $crate::report::Language) -> String {
                self.problem().text(language)
            }
        }

        impl From<$error> for $crate::report::Problem {
            fn from(error: $error) -> Self {
                error.problem()
            }
        }

        impl core::fmt::Display for $error {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                core::fmt::Display::fmt(&self.problem(), f)
            }
        }

        impl core::error::Error for $error {}
    };
}
