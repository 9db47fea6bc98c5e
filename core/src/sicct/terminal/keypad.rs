//! Keys, and one entry on the keypad (SICCT 5.7, 5.17.1).

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;
use core::{fmt, mem};

use zeroize::Zeroizing;

use super::Terminal;
use super::connection::Origin;
use super::screen::Text;
use super::task::{Task, Work};
use crate::sicct::{Dialog, Echo, Event, KeyCode, Outcome, Unit};

/// The longest entry of variable length.
pub(super) const MOST_KEYS: usize = 256;

/// A key of the keypad. `Debug` hides the digit.
#[derive(Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Key {
    /// 0 to 9.
    Digit(u8),
    /// Ends the entry.
    Confirm,
    /// Aborts the command.
    Cancel,
    /// Takes back the last digit.
    Correct,
    /// Takes back all digits.
    Clear,
}

impl Key {
    /// Reads digits and the words `ok`, `cancel` and `back`, as in `1234 ok`. None for anything else.
    #[doc(hidden)]
    pub fn from_words(line: &str) -> Option<Vec<Self>> {
        let named = [("ok", Self::Confirm), ("cancel", Self::Cancel), ("back", Self::Correct)];
        let mut keys = Vec::new();
        for word in line.split_whitespace() {
            match named.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(word)) {
                Some((_, key)) => keys.push(key),
                None if word.bytes().all(|byte| byte.is_ascii_digit()) => {
                    keys.extend(word.bytes().map(|digit| Self::Digit(digit - b'0')));
                }
                None => return None,
            }
        }
        Some(keys)
    }

    fn code(self) -> KeyCode {
        match self {
            Self::Digit(_) => KeyCode::Digit,
            Self::Confirm => KeyCode::Confirm,
            Self::Cancel => KeyCode::Cancel,
            Self::Correct => KeyCode::Correction,
            Self::Clear => KeyCode::Cleared,
        }
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.code().fmt(f)
    }
}

pub(super) type Digits = Zeroizing<Vec<u8>>;

pub(super) struct Entry {
    /// In ASCII.
    digits: Digits,
    /// Further digits are ignored.
    most: usize,
    /// Whether reaching `most` ends the entry.
    ends_itself: bool,
    echo: Echo,
    pub waits: (Duration, Duration),
    reminded: bool,
}

impl Entry {
    /// Of exactly `length` digits, or else of any number.
    pub(super) fn new(length: Option<usize>, echo: Echo, dialog: &Dialog) -> Self {
        let most = length.unwrap_or(MOST_KEYS);
        Self {
            digits: Vec::with_capacity(most).into(),
            most,
            ends_itself: length.is_some_and(|length| length > 0) && !dialog.confirm,
            echo,
            waits: dialog.entry_waits(),
            reminded: false,
        }
    }

    /// The digits, if the key completes the entry.
    fn press(&mut self, key: Key) -> Option<Digits> {
        match key {
            Key::Digit(digit) if self.digits.len() < self.most => self.digits.push(b'0' + digit),
            Key::Correct => drop(self.digits.pop()),
            Key::Clear => self.digits.clear(),
            _ => {}
        }
        let complete = key == Key::Confirm || self.ends_itself && self.digits.len() == self.most;
        complete.then(|| mem::take(&mut self.digits))
    }

    fn line(&self, prompt: &str) -> String {
        let echo = self.digits.iter().filter_map(|digit| match self.echo {
            Echo::Nothing => None,
            Echo::Characters => Some(char::from(*digit)),
            Echo::Asterisks => Some('*'),
        });
        if self.most == 0 { String::new() } else { prompt.chars().chain(echo).collect() }
    }
}

impl Terminal {
    /// Takes a key. One that no command is waiting for is dropped.
    pub fn press(&mut self, key: Key, now: Duration) {
        self.at(now, |terminal| {
            // A silent wait for a card does not hold the keypad, but can be cancelled from it.
            let busy = terminal.panel_is_busy();
            let listens = |task: &Task| match task.work {
                Work::Typing(..) => !matches!(key, Key::Digit(10..)),
                _ => key == Key::Cancel && task.stage() != 2 && task.script.is_some() == busy,
            };
            if let Some(task) = terminal.take_task(listens) {
                terminal.press_for(task, key);
            }
        });
    }

    fn press_for(&mut self, mut task: Task, key: Key) {
        if matches!(task.work, Work::Typing(..)) {
            self.report_key(task.origin, key.code());
        }
        match &mut task.work {
            Work::Typing(entry, _) if key != Key::Cancel => match entry.press(key) {
                Some(digits) => self.entered(task, digits),
                None => {
                    let wait = entry.waits.1;
                    self.await_key(task, wait);
                }
            },
            Work::AwaitingRemoval { keep: true } => {
                self.finish(&task, Some(Text::Abort), Outcome::Done)
            }
            _ => self.finish(&task, Some(Text::Abort), Outcome::Cancelled),
        }
    }

    /// Shows the entry as it stands, and keeps the task until a key comes or `wait` has passed.
    pub(super) fn await_key(&mut self, task: Task, wait: Duration) {
        if let (Work::Typing(entry, purpose), Some(script)) = (&task.work, &task.script) {
            self.screen.entry = entry.line(&script.prompt);
            self.screen.secure = purpose.is_secure();
            self.screen.awaits_keys = true;
        }
        self.tasks.push(Task { deadline: Some(self.now + wait), ..task });
    }

    /// Who has typed something but not confirmed it is reminded once.
    pub(super) fn time_out_entry(&mut self, mut task: Task) {
        if let (Work::Typing(entry, _), Some(script)) = (&mut task.work, &task.script)
            && !entry.ends_itself
            && !entry.digits.is_empty()
            && !mem::replace(&mut entry.reminded, true)
        {
            let wait = entry.waits.1;
            self.show(script, Text::Confirm);
            return self.await_key(task, wait);
        }
        self.report_key(task.origin, KeyCode::TimedOut);
        self.finish(&task, Some(Text::Abort), Outcome::NoInput);
    }

    pub(super) fn report_key(&mut self, origin: Origin, code: KeyCode) {
        if self.config.key_events {
            self.send_event(origin.connection, &Event::Key(Unit::KEYPAD, code));
        }
    }
}
