//! Finds the records and the `timParams` among the tokens. Elements count by their local names, and
//! whatever is passed over is reported.

use super::tokens::{Place, SIZE_LIMIT, Stop, Tag, Token, Tokens};
use super::{ITEMS, MESSAGE_NAMESPACE, PARAMS, REPORT, ROOT, Shape, TRANSACTION, messages as says};
use crate::Error;
use crate::codec::base64;
use crate::report::{Issue, Phrase};

const DEPTH_LIMIT: usize = 32;

/// The most bytes of text in a member. Those of `timParams` are repeated for many records and cards.
fn size_limit(member: &str) -> usize {
    match member {
        ITEMS => SIZE_LIMIT,
        "timVersion" | "tpId" | "tpIdNo" => 1 << 10,
        _ => 1 << 16,
    }
}

pub(crate) enum Entry {
    Params(Params, Place),
    /// A record, or why its element cannot be read.
    Record {
        is_report: bool,
        encoded: Result<Encoded, Issue>,
        place: Place,
    },
    /// Something was passed over.
    Remark(Issue),
    /// The rest of the file is lost.
    Break(Issue),
}

/// What an export says of its card. None of it is signed.
pub(crate) struct Params {
    pub version: Option<String>,
    pub taxpayer: Option<String>,
    pub number: Option<String>,
    pub certificate: Option<String>,
}

pub(crate) struct Encoded {
    pub items: Option<Vec<u8>>,
    pub profile: Option<String>,
    pub request: Vec<u8>,
    pub response: Vec<u8>,
}

/// A record or `timParams` that has begun.
struct Open {
    shape: &'static Shape,
    place: Place,
    /// How many elements are round it.
    depth: usize,
    /// The texts of the shape's members.
    texts: [Option<String>; 4],
    /// The member that is open.
    member: Option<usize>,
    profile: Option<String>,
    fault: Option<Issue>,
}

impl Open {
    fn issue(&self, cause: Phrase, name: &str) -> Issue {
        self.place.issue(&says::RECORD).and(cause).quote("name", name)
    }

    fn encoded(self) -> Result<Encoded, Issue> {
        let member = |index: usize| {
            let name = self.shape.members[index];
            let text = self.texts[index].as_ref().ok_or_else(|| self.issue(says::ABSENT, name))?;
            base64::decode_any(text.as_bytes()).ok_or_else(|| self.issue(says::NOT_BASE64, name))
        };
        if let Some(fault) = self.fault.clone() {
            return Err(fault);
        }
        let items = self.texts[0].is_some().then(|| member(0)).transpose()?;
        Ok(Encoded { items, request: member(1)?, response: member(2)?, profile: self.profile })
    }

    fn close(self) -> Entry {
        let place = self.place;
        if *self.shape == PARAMS {
            let [version, taxpayer, number, certificate] = self
                .texts
                .map(|text| Some(text?.trim().to_owned()).filter(|text| !text.is_empty()));
            return Entry::Params(Params { version, taxpayer, number, certificate }, place);
        }
        Entry::Record { is_report: *self.shape == REPORT, encoded: self.encoded(), place }
    }
}

/// Reads one file that is pushed in chunks of any size.
pub(crate) struct Reader {
    tokens: Tokens,
    /// The names of the open elements, as they are written.
    stack: Vec<String>,
    /// Whether the root says that this is one message. None before the root.
    is_message: Option<bool>,
    open: Option<Open>,
    /// How many elements are round the outermost one that was reported as unknown.
    unknown_depth: Option<usize>,
    broken: bool,
    entries: Vec<Entry>,
}

impl Reader {
    pub(crate) fn new() -> Self {
        Self {
            tokens: Tokens::new(),
            stack: Vec::new(),
            is_message: None,
            open: None,
            unknown_depth: None,
            broken: false,
            entries: Vec::new(),
        }
    }

    pub(crate) fn is_message(&self) -> bool {
        self.is_message == Some(true)
    }

    /// Fails if the file is not INSIKA's or passes a limit.
    pub(crate) fn push(&mut self, chunk: &[u8]) -> Result<Vec<Entry>, Error> {
        self.read(chunk, false)?;
        Ok(core::mem::take(&mut self.entries))
    }

    /// Ends the file. `damage` says why the archive round it ended early.
    pub(crate) fn finish(&mut self, damage: Option<&str>) -> Result<Vec<Entry>, Error> {
        self.read(&[], true)?;
        let place = self.tokens.place();
        if self.is_message.is_none() {
            return Err(place.issue(&says::NOT_INSIKA).and(says::NO_ROOT).into());
        }
        if !self.broken && (!self.stack.is_empty() || self.tokens.has_rest() || damage.is_some()) {
            let issue = place.issue(&says::CUT_SHORT);
            self.entries.push(Entry::Break(match damage {
                Some(reason) => issue.and(says::ARCHIVE_DAMAGED).quote("reason", reason),
                None => issue,
            }));
        }
        Ok(core::mem::take(&mut self.entries))
    }

    fn read(&mut self, chunk: &[u8], last: bool) -> Result<(), Error> {
        if !self.broken {
            self.tokens.push(chunk, last);
        }
        while !self.broken {
            let place = self.tokens.place();
            match self.tokens.next() {
                Ok(Some(Token::Start(tag))) => self.start(tag, place)?,
                Ok(Some(Token::End(name))) => self.end(&name, place)?,
                Ok(Some(Token::Text(text))) => self.text(&text, place)?,
                Ok(Some(Token::Remark)) => {}
                Ok(None) => break,
                Err(Stop::Malformed(cause)) => self.give_up(place, cause, "")?,
                Err(Stop::TooLong) => return Err(place.limit(SIZE_LIMIT, says::BYTES).into()),
            }
        }
        Ok(())
    }

    fn give_up(&mut self, place: Place, cause: Phrase, name: &str) -> Result<(), Error> {
        if self.is_message.is_none() {
            return Err(place.issue(&says::NOT_INSIKA).and(cause).quote("name", name).into());
        }
        self.broken = true;
        self.entries
            .push(Entry::Break(place.issue(&says::MALFORMED).and(cause).quote("name", name)));
        Ok(())
    }

    fn start(&mut self, tag: Tag, place: Place) -> Result<(), Error> {
        match self.stack.len() {
            0 if self.is_message.is_some() => return self.give_up(place, says::AFTER_ROOT, ""),
            0 if tag.local_name() != ROOT => {
                return self.give_up(place, says::OTHER_ROOT, &tag.name);
            }
            0 => self.is_message = Some(tag.namespace.as_deref() == Some(MESSAGE_NAMESPACE)),
            DEPTH_LIMIT => return Err(place.limit(DEPTH_LIMIT, says::LEVELS).into()),
            _ => self.enter(&tag, place)?,
        }
        self.stack.push(tag.name.clone());
        if tag.empty { self.end(&tag.name, place) } else { Ok(()) }
    }

    fn enter(&mut self, tag: &Tag, place: Place) -> Result<(), Error> {
        let (name, depth) = (tag.local_name(), self.stack.len());
        let shape = [&PARAMS, &TRANSACTION, &REPORT].into_iter().find(|shape| shape.name == name);
        let Some(open) = &mut self.open else {
            match shape {
                Some(shape) => {
                    let texts = Default::default();
                    self.open = Some(Open {
                        shape,
                        place,
                        depth,
                        texts,
                        member: None,
                        profile: None,
                        fault: None,
                    });
                }
                None => self.pass_over(name, place),
            }
            return Ok(());
        };
        let member = open.shape.members.iter().position(|member| *member == name);
        match member.filter(|_| depth == open.depth + 1) {
            _ if shape.is_some() || open.member.is_some() => {
                return self.give_up(place, says::MISPLACED, name);
            }
            Some(index) if open.texts[index].is_some() && *open.shape == PARAMS => {
                return self.give_up(place, says::TWICE, name);
            }
            Some(index) => {
                if open.texts[index].replace(String::new()).is_some() {
                    open.fault = Some(open.issue(says::TWICE, name));
                }
                open.member = Some(index);
                if name == ITEMS {
                    open.profile.clone_from(&tag.profile);
                }
            }
            None => self.pass_over(name, place),
        }
        Ok(())
    }

    /// What lies inside an unknown element is not reported again, unless it may be a record.
    fn pass_over(&mut self, name: &str, place: Place) {
        let lower = name.to_lowercase();
        let is_record = matches!(&lower[..], "transaction" | "report")
            || ((lower.starts_with("transaction") || lower.starts_with("report"))
                && ["encoded", "request", "response"].iter().any(|part| lower.contains(part)));
        let issue = match is_record {
            true => place.issue(&says::UNREAD),
            false if self.unknown_depth.is_some() => return,
            false => place.issue(&says::UNKNOWN).and(says::ELEMENT).about(name),
        };
        self.unknown_depth.get_or_insert(self.stack.len());
        self.entries.push(Entry::Remark(issue.quote("name", name)));
    }

    fn end(&mut self, name: &str, place: Place) -> Result<(), Error> {
        match self.stack.pop() {
            Some(open) if open == name => {}
            Some(open) => return self.give_up(place, says::BAD_END, &open),
            None => return self.outside_root(place),
        }
        let depth = self.stack.len();
        self.unknown_depth.take_if(|unknown| *unknown == depth);
        self.entries.extend(self.open.take_if(|open| open.depth == depth).map(Open::close));
        if let Some(open) = &mut self.open {
            open.member = None;
        }
        Ok(())
    }

    fn text(&mut self, text: &str, place: Place) -> Result<(), Error> {
        let member = self.open.as_mut().and_then(|open| {
            let index = open.member?;
            Some((open.shape.members[index], open.texts[index].as_mut()?))
        });
        // DOS ends a file with 1A, and a card's or a tape's block is filled with zeros.
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{feff}');
        match member {
            Some((name, held)) if held.len() + text.len() > size_limit(name) => {
                let issue = place.limit(size_limit(name), says::OWN_BYTES);
                return Err(issue.and(says::IN_ELEMENT).quote("name", name).into());
            }
            Some((_, held)) => *held += text,
            None if text.chars().all(is_blank) || self.unknown_depth.is_some() => {}
            None if self.stack.is_empty() => return self.outside_root(place),
            None => {
                self.entries.push(Entry::Remark(place.issue(&says::UNKNOWN).and(says::LOOSE_TEXT)))
            }
        }
        Ok(())
    }

    fn outside_root(&mut self, place: Place) -> Result<(), Error> {
        self.give_up(
            place,
            if self.is_message.is_some() { says::AFTER_ROOT } else { says::NO_ROOT },
            "",
        )
    }
}
