//! Standard output and standard error.

use std::io::{self, ErrorKind, IsTerminal, Write};

use anstream::{AutoStream, ColorChoice};
use tillseal_core::report::{Language, TextStyle, json_line};
use tillseal_host::Error;

use crate::outcome::{Failure, Outcome, Status};

/// Sentences are hard to read on wider lines.
const WIDTH_LIMIT: u16 = 100;

#[derive(Clone)]
pub(crate) struct Console {
    pub style: TextStyle,
}

impl Console {
    pub(crate) fn new(language: Option<Language>) -> Self {
        let from_locale = || Language::from_locale(&sys_locale::get_locale().unwrap_or_default());
        let mut style = TextStyle::default();
        style.language = language.unwrap_or_else(from_locale);
        if io::stdout().is_terminal() {
            style.colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
            style.width = terminal_size::terminal_size()
                .map(|(width, _)| width.0.clamp(40, WIDTH_LIMIT).into());
        }
        Self { style }
    }

    /// A reader that has gone away, as `head` does, changes nothing about the verdict.
    pub(crate) fn print(&self, text: &str) -> Result<(), Failure> {
        match self.deliver(text) {
            Err(Failure::File(_, Error::Write(error))) if error.kind() == ErrorKind::BrokenPipe => {
                Ok(())
            }
            outcome => outcome,
        }
    }

    /// For a receipt, which must reach its reader.
    pub(crate) fn deliver(&self, text: &str) -> Result<(), Failure> {
        let mut out = anstream::stdout().lock();
        let written = out.write_all(text.as_bytes()).and_then(|()| out.flush());
        written.map_err(|error| Failure::File("stdout".into(), Error::Write(error)))
    }

    /// As one line.
    pub(crate) fn print_json(&self, value: &serde_json::Value) -> Result<(), Failure> {
        self.print(&(json_line(value) + "\n"))
    }

    pub(crate) fn warn(&self, message: &str) {
        let _ = writeln!(io::stderr(), "tillseal: {message}");
    }

    /// False unless a person at the terminal says yes.
    pub(crate) fn confirms(&self, english: &str, german: &str) -> bool {
        if !io::stdin().is_terminal() {
            return false;
        }
        self.warn(&self.style.language.pick(format!("{english} [y/N]"), format!("{german} [j/N]")));
        let answer = io::stdin().lines().next().and_then(Result::ok).unwrap_or_default();
        ["y", "yes", "j", "ja"].contains(&answer.trim().to_lowercase().as_str())
    }

    /// With `--json` a refusal is JSON too, on standard error, so that a till can read its code.
    pub(crate) fn conclude(&self, outcome: Outcome, json: bool) -> Status {
        match outcome {
            Ok(()) => Status::Valid,
            Err(failure) if json => {
                let error = serde_json::json!({"error": failure.to_json(self.style.language)});
                let _ = writeln!(io::stderr(), "{}", json_line(&error));
                failure.status()
            }
            Err(failure) => self.complain(&failure),
        }
    }

    pub(crate) fn complain(&self, failure: &Failure) -> Status {
        self.warn(&failure.message(self.style.language));
        failure.status()
    }
}
