//! The two languages of every message.

use alloc::string::String;

/// A language in which findings and reports are worded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Language {
    /// English.
    #[default]
    English,
    /// German, as written in Austria.
    German,
}

impl Language {
    /// German for a locale such as `de`, `de-AT` or `de_AT.UTF-8`, and otherwise English.
    pub fn from_locale(locale: &str) -> Self {
        match locale.split(['_', '-', '.', '@']).next() {
            Some(code) if code.eq_ignore_ascii_case("de") => Self::German,
            _ => Self::English,
        }
    }

    /// The one of two wordings that is in this language.
    #[doc(hidden)]
    pub fn pick<T>(self, english: T, german: T) -> T {
        match self {
            Self::English => english,
            Self::German => german,
        }
    }
}

/// Fixed words in both languages. `{name}` stands for an argument of the issue that uses them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Phrase(pub &'static str, pub &'static str);

impl Phrase {
    pub(crate) fn get(self, language: Language) -> &'static str {
        language.pick(self.0, self.1)
    }
}

/// Finished words in both languages.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "files", derive(serde::Serialize, serde::Deserialize))]
pub struct Text(String, String);

impl Text {
    /// Calls `word` once for each language.
    pub fn new(word: impl Fn(Language) -> String) -> Self {
        Self(word(Language::English), word(Language::German))
    }

    /// The words in one language.
    pub fn get(&self, language: Language) -> &str {
        language.pick(&self.0, &self.1)
    }
}
