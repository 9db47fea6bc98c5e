//! Working a running terminal from standard input.

use std::collections::BTreeMap;
use std::io::{self, BufRead, IsTerminal, Read};
use std::sync::Arc;

use tillseal_core::sicct::Key;
use tillseal_host::sicct::Server;
use zeroize::Zeroizing;

use super::args::CONSOLE_HELP;
use super::serve;
use crate::prelude::*;

const LONGEST_LINE: u64 = 8192;

pub(super) struct Keyboard {
    pub server: Arc<Server>,
    /// The last SPEC of each slot.
    pub cards: BTreeMap<u8, String>,
    pub console: Console,
}

impl Keyboard {
    /// The end of the input leaves the terminal running.
    pub(super) fn run(mut self) {
        loop {
            await_foreground();
            let mut line = Zeroizing::new(Vec::with_capacity(256));
            if !matches!(
                io::stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut line),
                Ok(1..)
            ) {
                return;
            }
            let line = Zeroizing::new(tillseal_core::decode_text(&line));
            if let Err(problem) = self.obey(line.trim()) {
                self.console.complain(&problem);
            }
        }
    }

    fn obey(&mut self, line: &str) -> Outcome {
        let (verb, rest) = first_word(line);
        let (slot, spec) = first_word(rest);
        match (&*verb.to_lowercase(), slot.parse(), spec) {
            ("", ..) => {}
            ("insert", Ok(slot), spec) => {
                let last = self.cards.get(&slot).filter(|_| spec.is_empty());
                let spec = serve::checked(last.map_or(spec, |last| last))?;
                self.server.attach(slot, &spec)?;
                self.cards.insert(slot, spec);
            }
            ("remove", Ok(slot), "") => self.server.remove(slot)?,
            ("pin", ..) if rest.is_empty() => self.enter_pin()?,
            ("quit", ..) => self.server.stop(),
            ("help", ..) => self.console.show(
                &format!("{CONSOLE_HELP}\n"),
                json!({"event": "help", "text": CONSOLE_HELP}),
            )?,
            _ if io::stdin().is_terminal() => self.server.press(&keys(line)?),
            _ => self.server.press_when_asked(&keys(line)?),
        }
        Ok(())
    }

    fn enter_pin(&self) -> Outcome {
        let secure = || match self.server.screen().secure {
            true => Ok(()),
            false => Err(usage(says::NO_PIN_ENTRY.issue())),
        };
        secure()?;
        let digits = Zeroizing::new(rpassword::prompt_password("PIN: ").unwrap_or_default());
        let mut keys = keys(&digits)?;
        keys.push(Key::Confirm);
        // Meanwhile the entry may have given way to one whose keys leave the terminal.
        secure().map(|()| self.server.press(&keys))
    }
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()))
}

/// A faulty line is not repeated, since it may hold a PIN.
fn keys(line: &str) -> Result<Vec<Key>> {
    Key::from_words(line).ok_or_else(|| usage(says::NOT_KEYS.issue()))
}

/// Reading the console from the background would suspend the whole terminal.
fn await_foreground() {
    #[cfg(unix)]
    while rustix::termios::tcgetpgrp(io::stdin())
        .is_ok_and(|group| group != rustix::process::getpgrp())
    {
        std::thread::sleep(std::time::Duration::from_millis(500));
    }
}
