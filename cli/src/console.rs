//! Standard output and standard error, for people or as JSON.

use std::io::{self, ErrorKind, IsTerminal, Write};

use anstream::{AutoStream, ColorChoice};
use serde::Serialize;
use tillseal_core::report::{Position, TextStyle, json_line};
use tillseal_core::rksv::AesKey;
use tillseal_host::Error;

use crate::hints::Hints;
use crate::prelude::*;

/// Sentences are hard to read on wider lines.
const WIDTH_LIMIT: u16 = 100;

#[derive(Clone)]
pub(crate) struct Console {
    pub style: TextStyle,
    pub json: bool,
    pub hints: Hints,
}

pub(crate) fn language_of_locale() -> Language {
    Language::from_locale(&sys_locale::get_locale().unwrap_or_default())
}

impl Console {
    pub(crate) fn new(language: Option<Language>, json: bool, hints: Hints) -> Self {
        let mut style = TextStyle::default();
        style.language = language.unwrap_or_else(language_of_locale);
        if io::stdout().is_terminal() {
            style.colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
            style.width = terminal_size::terminal_size()
                .map(|(width, _)| width.0.clamp(40, WIDTH_LIMIT).into());
        }
        Self { style, json, hints }
    }

    pub(crate) fn pick<T>(&self, english: T, german: T) -> T {
        self.style.language.pick(english, german)
    }

    /// A reader that has gone away, as `head` does, changes nothing about the verdict.
    pub(crate) fn print(&self, text: &str) -> Outcome {
        match write(text) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            written => written.map_err(unwritten),
        }
    }

    /// A result: in words, or with `--json` as one line.
    pub(crate) fn show(&self, text: &str, members: impl Serialize) -> Outcome {
        self.print(&self.either(text, members))
    }

    /// As [`Self::show`], for a receipt, which must reach its reader.
    pub(crate) fn deliver(&self, text: &str, members: impl Serialize) -> Outcome {
        write(&self.either(text, members)).map_err(unwritten)
    }

    fn either(&self, text: &str, members: impl Serialize) -> String {
        if self.json { json_line(&members) + "\n" } else { text.into() }
    }

    pub(crate) fn warn(&self, message: &str) {
        let _ = writeln!(io::stderr(), "tillseal: {message}");
    }

    /// Fails unless `--yes` was given, or a person at the terminal says yes.
    pub(crate) fn confirm(&self, yes: bool, english: &str, german: &str) -> Outcome {
        let ask = || {
            self.warn(&self.pick(format!("{english} [y/N]"), format!("{german} [j/N]")));
            let answer = io::stdin().lines().next().and_then(Result::ok).unwrap_or_default();
            ["y", "yes", "j", "ja"].contains(&answer.trim().to_lowercase().as_str())
        };
        let is_confirmed = yes || io::stdin().is_terminal() && ask();
        if is_confirmed { Ok(()) } else { Err(usage(says::UNCONFIRMED.issue())) }
    }

    /// With `--json` a refusal is JSON too, on standard error, so that a till can read its code.
    pub(crate) fn complain(&self, problem: &Problem) -> Status {
        if self.json {
            let _ = writeln!(io::stderr(), "{}", json_line(&json!({"error": self.error(problem)})));
        } else {
            self.warn(&self.explain(problem));
        }
        problem.into()
    }

    /// What is wrong, what to do, and with which flag.
    pub(crate) fn explain(&self, problem: &Problem) -> String {
        let language = self.style.language;
        let text = self.hints.add(&problem.text(language), problem, language);
        match &problem.position.file {
            Some(file) => text.replace(file, self.name(file)),
            None => text,
        }
    }

    /// A problem, for programs.
    pub(crate) fn error(&self, problem: &Problem) -> Value {
        let Position { file, line, column, byte, entry } = &problem.position;
        let (file, language) = (file.as_deref().map(|file| self.name(file)), self.style.language);
        json!({
            "code": problem.code, "kind": problem.kind.as_str(), "message": self.explain(problem),
            "advice": self.hints.add(problem.advice.get(language), problem, language),
            "position": {"file": file, "line": line, "column": column, "byte": byte, "entry": entry},
            "may_be_stored": problem.may_be_stored,
        })
    }

    /// What to call a file. An AES key that was passed in place of its file stays secret.
    pub(crate) fn name<'a>(&self, file: &'a str) -> &'a str {
        match file.parse::<AesKey>().is_ok() && !Path::new(file).exists() {
            true => self.pick(
                "(an AES key in place of a file's name)",
                "(ein AES-Schlüssel statt eines Dateinamens)",
            ),
            false => file,
        }
    }
}

fn write(text: &str) -> io::Result<()> {
    #[cfg(feature = "fuzzing")]
    if crate::fuzzing::captures(text) {
        return Ok(());
    }
    let mut out = anstream::stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush())
}

fn unwritten(error: io::Error) -> Problem {
    in_file(Path::new("stdout"))(Error::Write(error))
}
