//! The display and its standard texts (SICCT 5.6.1, 7.2).

use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use crate::report::{Language, printable};
use crate::sicct::Dialog;

/// What the display shows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Screen {
    /// The message. It holds no control character but `\n`.
    pub text: String,
    /// The last line during an entry: a prompt and the echo, which never shows a PIN.
    pub entry: String,
    /// Whether the keys stay inside the terminal. Show this in a way that no text can imitate
    /// (SICCT 7.6).
    pub secure: bool,
    /// Whether a command is waiting for a key.
    pub awaits_keys: bool,
    /// Whether the optical signal is on.
    pub light: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Text {
    Idle,
    InsertCard,
    RemoveCard,
    EnterPin,
    Success,
    WrongPin,
    EnterNewPin,
    Repeat,
    PinsDiffer,
    Confirm,
    EnterData,
    Abort,
}

impl Text {
    fn standard(self, language: Language) -> Option<&'static str> {
        let (english, german) = match self {
            Self::Idle => return None,
            Self::InsertCard => ("Please insert card", "Bitte Karte einführen"),
            Self::RemoveCard => ("Please remove card", "Bitte Karte entnehmen"),
            Self::EnterPin => ("Please enter PIN", "Bitte Geheimzahl eingeben"),
            Self::Success => ("Action successful", "Aktion erfolgreich"),
            Self::WrongPin => ("PIN wrong or blocked", "Geheimzahl falsch/gesperrt"),
            Self::EnterNewPin => ("Please enter new PIN", "Neue Geheimzahl eingeben"),
            Self::Repeat => ("Repeat input", "Eingabe wiederholen"),
            Self::PinsDiffer => ("PIN not identical. Abort", "Geheimzahl nicht gleich. Abbruch"),
            Self::Confirm => ("Please confirm input", "Bitte Eingabe bestätigen"),
            Self::EnterData => ("Please enter data", "Bitte Dateneingabe"),
            Self::Abort => ("Abort", "Abbruch"),
        };
        Some(language.pick(english, german))
    }
}

/// The texts of one command.
pub(super) struct Script {
    replaced: Vec<(Text, String)>,
    silent: bool,
    /// From the text shown last.
    prompt: String,
}

impl Script {
    pub(super) fn prompt(&self) -> &str {
        &self.prompt
    }
}

/// The display with its beeper.
pub(super) struct Display {
    language: Language,
    idle_text: String,
    screen: Screen,
    /// What the host was last told to show.
    shown: Option<Screen>,
    beeps: bool,
}

impl Display {
    pub(super) fn new(language: Language, idle_text: String) -> Self {
        let screen = Screen { text: displayable(&idle_text), ..Screen::default() };
        Self { language, idle_text, screen, shown: None, beeps: false }
    }

    /// The screen, if the host has yet to show it.
    pub(super) fn take_change(&mut self) -> Option<Screen> {
        let has_changed = self.shown.as_ref() != Some(&self.screen);
        has_changed.then(|| self.shown.insert(self.screen.clone()).clone())
    }

    pub(super) fn take_beep(&mut self) -> bool {
        mem::take(&mut self.beeps)
    }

    pub(super) fn beep_if(&mut self, wanted: bool) {
        self.beeps |= wanted;
    }

    /// Shows the first of `texts`. The dialog's own texts replace these in their order.
    pub(super) fn open_dialog(&mut self, dialog: &Dialog, texts: &[Text]) -> Script {
        let replaced = texts.iter().copied().zip(dialog.texts.iter().cloned()).collect();
        let mut script = Script { replaced, silent: dialog.silent, prompt: String::new() };
        self.screen = Screen { light: dialog.light, ..Screen::default() };
        self.beep_if(dialog.beep);
        if let Some(first) = texts.first() {
            self.ask(&mut script, *first);
        }
        script
    }

    pub(super) fn close_dialog(&mut self, script: &Script, last: Option<Text>) {
        self.screen = Screen { text: mem::take(&mut self.screen.text), ..Screen::default() };
        if let Some(text) = last {
            self.show(script, text);
        }
    }

    /// Shows a text, and keeps its prompt for the entry that follows.
    pub(super) fn ask(&mut self, script: &mut Script, text: Text) {
        script.prompt = self.show(script, text);
    }

    /// Returns the text's prompt.
    pub(super) fn show(&mut self, script: &Script, text: Text) -> String {
        if script.silent {
            return String::new();
        }
        let replaced = script.replaced.iter().find(|(which, _)| *which == text);
        let standard = text.standard(self.language).unwrap_or(&self.idle_text);
        let whole = String::from(replaced.map_or(standard, |(_, own)| own));
        let (message, prompt) = whole.split_once('\x0f').unwrap_or((&whole, "INPUT: "));
        self.write(message);
        displayable(prompt).replace('\n', " ")
    }

    pub(super) fn write(&mut self, text: &str) {
        self.beep_if(text.contains('\x07'));
        self.screen.text = displayable(text);
    }

    pub(super) fn show_entry(&mut self, line: String, secure: bool) {
        (self.screen.entry, self.screen.secure, self.screen.awaits_keys) = (line, secure, true);
    }

    pub(super) fn await_keys(&mut self, awaits: bool) {
        self.screen.awaits_keys = awaits;
    }

    pub(super) fn show_idle(&mut self) {
        self.screen = Screen { text: displayable(&self.idle_text), ..Screen::default() };
    }
}

/// Follows the control characters of SICCT 5.5.10.19. Any other becomes a blank.
fn displayable(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace("\n\r", "\n");
    let shown = |c: char| match c {
        '\x07' | '\x0b' | '\x0f' => None,
        '\r' | '\n' => Some('\n'),
        _ if printable(c.encode_utf8(&mut [0; 4])).starts_with(c) => Some(c),
        _ => Some(' '),
    };
    text.chars().filter_map(shown).collect()
}
