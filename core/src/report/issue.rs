//! An [`Issue`] is one observation before it is worded: a [`Kind`] from a catalogue, sentences on
//! its cause, and the values that fill their gaps. It ends as a finding or as an error.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::{Language, Phrase, Place, Text, wording};

/// What an issue means under the law.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Weight {
    Error,
    /// A check could not run.
    Unchecked,
    Warning,
    Note,
}

/// What the authority's own verifier makes of an issue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Official {
    Passes,
    Fails,
    /// Outside its scope: the law's weight holds under either rule set.
    Blind,
}

/// When several occurrences with the same cause are one fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repeat {
    /// Always: the cause is a habit of the register.
    Habit,
    /// When they are at neighbouring receipts.
    Runs,
    /// Never, unless there are too many to read.
    Each,
    /// Only beyond a thousand: the user asked about each.
    Listed,
}

/// One entry of a message catalogue.
#[derive(Debug, PartialEq, Eq)]
pub struct Kind {
    pub(crate) code: &'static str,
    pub(crate) weight: Weight,
    pub(crate) official: Official,
    pub(crate) repeat: Repeat,
    pub(crate) rule: &'static str,
    pub(crate) message: Phrase,
    pub(crate) advice: Phrase,
}

impl Kind {
    /// An entry that ends as an error, never as a finding. Each text is in English, then in German.
    pub const fn error(
        code: &'static str,
        message: [&'static str; 2],
        advice: [&'static str; 2],
    ) -> Self {
        Self {
            code,
            weight: Weight::Error,
            official: Official::Blind,
            repeat: Repeat::Each,
            rule: "",
            message: Phrase(message[0], message[1]),
            advice: Phrase(advice[0], advice[1]),
        }
    }

    /// The code, the message with its gaps, and the advice.
    pub fn texts(&self, language: Language) -> [&'static str; 3] {
        [self.code, self.message.get(language), self.advice.get(language)]
    }

    /// An observation of this kind, whose gaps are still to be filled.
    pub fn issue(&'static self) -> Issue {
        Issue {
            kind: self,
            weight: self.weight,
            official: self.official,
            repeat: self.repeat,
            sum: None,
            sentences: Vec::new(),
            args: Vec::new(),
            subject: Box::default(),
        }
    }
}

/// A value in a message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Arg {
    /// From the input: shown in quotes, escaped and shortened.
    Quoted(String),
    /// Made by this crate: shown as it is.
    Plain(String),
    Cents(i128),
    Seconds(u64),
    Words(Phrase),
    /// Another receipt, named in full.
    Receipt(Place),
    /// The message of another issue.
    Message(Text),
}

/// One observation, before it is worded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Issue {
    pub(crate) kind: &'static Kind,
    pub(crate) weight: Weight,
    pub(crate) official: Official,
    pub(crate) repeat: Repeat,
    pub(crate) sum: Option<i128>,
    sentences: Vec<Phrase>,
    args: Vec<(&'static str, Arg)>,
    subject: Box<str>,
}

impl Issue {
    /// Adds a sentence. The first one is the cause, by which repeats are told apart.
    pub(crate) fn and(mut self, sentence: Phrase) -> Self {
        self.sentences.push(sentence);
        self
    }

    pub(crate) fn arg(mut self, name: &'static str, value: Arg) -> Self {
        self.args.push((name, value));
        self
    }

    /// Fills a gap with a user's text, in quotes, escaped and shortened.
    pub fn quote(self, name: &'static str, text: &str) -> Self {
        self.arg(name, Arg::Quoted(wording::quotable(text).into()))
    }

    /// Fills a gap with a value of our own making.
    pub fn show(self, name: &'static str, value: impl ToString) -> Self {
        self.arg(name, Arg::Plain(value.to_string()))
    }

    /// Fills a gap with a path, or with the words of a system or a device, escaped.
    pub fn escape(self, name: &'static str, value: impl ToString) -> Self {
        self.show(name, wording::printable(value.to_string().trim_end_matches(['.', '\n'])))
    }

    /// Fills a gap with words that depend on the language.
    pub fn text(self, name: &'static str, words: impl Fn(Language) -> String) -> Self {
        self.arg(name, Arg::Message(Text::new(words)))
    }

    pub(super) fn number(&self, name: &str) -> Option<u64> {
        match self.args.iter().find(|(key, _)| *key == name)? {
            (_, Arg::Plain(text)) => text.parse().ok(),
            _ => None,
        }
    }

    /// Like [`Self::show`], for a gap that is filled already.
    pub(crate) fn replacing(mut self, name: &'static str, value: impl ToString) -> Self {
        self.args.retain(|(key, _)| *key != name);
        self.show(name, value)
    }

    pub(crate) fn cents(self, name: &'static str, cents: i128) -> Self {
        self.arg(name, Arg::Cents(cents))
    }

    pub(crate) fn words(self, name: &'static str, words: Phrase) -> Self {
        self.arg(name, Arg::Words(words))
    }

    pub(crate) fn because(self, name: &'static str, cause: &Self) -> Self {
        self.arg(name, Arg::Message(cause.message()))
    }

    /// Tells repeats apart by `subject`, such as a key or a register, instead of by their cause.
    pub(crate) fn about(mut self, subject: impl ToString) -> Self {
        self.subject = subject.to_string().into();
        self
    }

    pub(crate) fn weighing(mut self, weight: Weight) -> Self {
        self.weight = weight;
        self
    }

    pub(crate) fn officially(mut self, official: Official) -> Self {
        self.official = official;
        self
    }

    pub(crate) fn repeating(mut self, repeat: Repeat) -> Self {
        self.repeat = repeat;
        self
    }

    /// Gives an amount that is added up when occurrences become one finding.
    pub(crate) fn summing(mut self, cents: i128) -> Self {
        self.sum = Some(cents);
        self
    }

    pub(crate) fn is(&self, kind: &Kind) -> bool {
        self.kind.code == kind.code
    }

    pub(crate) fn has_values(&self) -> bool {
        !self.args.is_empty()
    }

    pub(crate) fn has(&self, sentence: Phrase) -> bool {
        self.sentences.contains(&sentence)
    }

    pub(crate) fn same_cause(&self, other: &Self) -> bool {
        self.is(other.kind)
            && self.subject == other.subject
            && (!self.subject.is_empty() || self.sentences.first() == other.sentences.first())
    }

    pub(crate) fn message(&self) -> Text {
        Text::new(|language| {
            let mut out = self.fill(self.kind.message, language);
            for sentence in &self.sentences {
                out.push(' ');
                out += &self.fill(*sentence, language);
            }
            out
        })
    }

    fn fill(&self, phrase: Phrase, language: Language) -> String {
        let mut out = String::new();
        let mut rest = phrase.get(language);
        while let Some((before, name, after)) = split_at_gap(rest) {
            out += before;
            let arg = self.args.iter().find(|(key, _)| *key == name);
            debug_assert!(arg.is_some(), "{} lacks {name}", self.kind.code);
            out += &match arg.map(|(_, value)| value) {
                Some(Arg::Quoted(text)) => wording::quoted(text),
                Some(Arg::Plain(text)) => text.clone(),
                Some(Arg::Cents(cents)) => wording::money(*cents, language),
                Some(Arg::Seconds(seconds)) => wording::duration(*seconds, language),
                Some(Arg::Words(words)) => words.get(language).into(),
                Some(Arg::Receipt(place)) => place.name(language),
                Some(Arg::Message(text)) => text.get(language).into(),
                None => "?".into(),
            };
            rest = after;
        }
        out + rest
    }
}

fn split_at_gap(text: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = text.split_once('{')?;
    let (name, after) = rest.split_once('}')?;
    Some((before, name, after))
}

/// Declares [`Kind`]s, each with its message and its advice in English and German.
macro_rules! catalogue {
    ($($name:ident = $code:literal, $weight:ident, $official:ident, $repeat:ident, $rule:literal
       says $en:literal $de:literal
       advises $advice_en:literal $advice_de:literal;)*) => {
        $(pub(crate) static $name: $crate::report::Kind = $crate::report::Kind {
            code: $code,
            weight: $crate::report::Weight::$weight,
            official: $crate::report::Official::$official,
            repeat: $crate::report::Repeat::$repeat,
            rule: $rule,
            message: $crate::report::Phrase($en, $de),
            advice: $crate::report::Phrase($advice_en, $advice_de),
        };)*
        #[allow(dead_code)]
        pub(crate) static KINDS: &[&$crate::report::Kind] = &[$(&$name),*];
    };
}

/// Declares [`Kind`]s that end as errors. The gaps stand in the message, never in the advice.
#[doc(hidden)]
#[macro_export]
macro_rules! errors {
    ($($name:ident = $code:literal
       says $en:literal $de:literal
       advises $advice_en:literal $advice_de:literal;)*) => {
        $(pub(crate) static $name: $crate::report::Kind =
            $crate::report::Kind::error($code, [$en, $de], [$advice_en, $advice_de]);)*
        #[allow(dead_code)]
        pub(crate) static KINDS: &[&$crate::report::Kind] = &[$(&$name),*];
    };
}

/// Declares [`Phrase`]s in English and German.
macro_rules! phrases {
    ($($name:ident $en:literal $de:literal;)*) => {
        $(pub(crate) const $name: $crate::report::Phrase = $crate::report::Phrase($en, $de);)*
        #[cfg(test)]
        pub(crate) static PHRASES: &[$crate::report::Phrase] = &[$($name),*];
    };
}

pub(crate) use {catalogue, phrases};
