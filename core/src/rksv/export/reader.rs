//! Reads an export in chunks, and says what it meets in the order of the file.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::{CERTIFICATE, CERTIFICATE_IN_ANNEX, GROUPS, ISSUERS, RECEIPTS};
use crate::Error;
use crate::codec::json::{DEPTH_LIMIT, Fault, STRING_LIMIT, Token, Tokenizer};
use crate::codec::receipt_bytes::receipt_text;
use crate::report::{Issue, Official, Phrase, Weight};
use crate::rksv::file_members;
use crate::rksv::messages::{format as says, input, limit, signing};
use crate::rksv::payload::HEADER;

pub(crate) enum Event {
    /// The text of the group's certificate, which may come after its receipts.
    Certificate(String),
    Issuer(String),
    /// An element of the list of receipts. None if it is no string.
    Entry(Option<Vec<u8>>),
    GroupEnd,
    Issue(Box<Issue>),
}

/// The innermost of the export's own arrays and objects that is open.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Within {
    #[default]
    Nothing,
    Document,
    Groups,
    Group,
    Issuers,
    Receipts,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Member {
    Groups,
    Certificate,
    Issuers,
    Receipts,
    #[default]
    Other,
}

impl Member {
    fn named(name: &str) -> Self {
        match name {
            GROUPS => Self::Groups,
            CERTIFICATE | CERTIFICATE_IN_ANNEX => Self::Certificate,
            ISSUERS => Self::Issuers,
            RECEIPTS => Self::Receipts,
            _ => Self::Other,
        }
    }
}

/// A fault of syntax before anything showed that this is an export. The bytes after it decide.
struct Doubt {
    if_export: Issue,
    otherwise: Error,
    ahead: Vec<u8>,
}

const LOOK_AHEAD: usize = 4096;

#[derive(Default)]
pub(crate) struct ExportReader {
    json: Tokenizer,
    within: Within,
    member: Member,
    /// While a value is skipped, the depth at which it ends.
    skip_to: Option<usize>,
    /// Which members the document and the group have had so far.
    seen: [bool; 4],
    /// A member's name that was probably meant to be one of ours.
    misspelt: Option<String>,
    /// Something shows that this is an export, even if a broken one.
    recognised: bool,
    doubt: Option<Doubt>,
    /// What else it is, where that shows.
    looks_like: Option<Phrase>,
    documents: u64,
    groups: u64,
    receipts: u64,
    stopped: bool,
    /// The last token that was skipped is a name.
    after_name: bool,
    /// The value that comes next is named as a list of receipts, but stands after the groups.
    misplaced: bool,
    /// The receipts in lists that were skipped.
    unread: u64,
    /// Events that the same token gave, last first.
    waiting: Vec<Event>,
    /// The memory of entries that are done with, for the next ones.
    pub spare: Vec<Vec<u8>>,
}

impl ExportReader {
    /// Takes bytes off `input` up to the next event. None when they run out.
    pub(crate) fn next(&mut self, input: &mut &[u8]) -> Result<Option<Event>, Error> {
        while self.waiting.is_empty() && !self.stopped {
            if self.within == Within::Nothing && self.documents > 0 && !self.after_document(input) {
                break;
            }
            match self.json.next(input) {
                Ok(Some(token)) => self.take(token)?,
                Ok(None) => break,
                Err(fault) => self.stop(fault)?,
            }
            self.waiting.reverse();
        }
        self.look_ahead(input)?;
        Ok(self.waiting.pop())
    }

    /// What is wrong with ending here.
    pub(crate) fn finish(&mut self) -> Result<Option<Issue>, Error> {
        if !self.recognised {
            return Err(self.doubt.take().map_or(self.unrecognised(), |doubt| doubt.otherwise));
        }
        let open = self.within != Within::Nothing && !self.stopped;
        Ok((open && !self.in_stray_text()).then(|| self.cut_short()))
    }

    pub(crate) fn cut_short(&self) -> Issue {
        self.placed(says::CUT_SHORT.issue()).show("receipts", self.receipts)
    }

    /// The ministry's verifier reads a second export as more receipts, and ignores other text.
    fn after_document(&mut self, input: &mut &[u8]) -> bool {
        let Some(byte) = self.json.peek(input) else { return false };
        self.stopped = byte != b'{';
        let mut issue = self.placed(says::TRAILING.issue());
        if !self.stopped {
            issue = issue.and(says::SECOND_DOCUMENT);
        }
        self.emit(issue);
        !self.stopped
    }

    fn in_stray_text(&self) -> bool {
        self.documents > 0 && !self.seen[Member::Groups as usize]
    }

    fn stop(&mut self, fault: Fault) -> Result<(), Error> {
        self.stopped = true;
        let Fault::Unexpected(byte) = fault else {
            return Err(self.placed(limit(DEPTH_LIMIT, input::LEVELS).and(says::PLACE)).into());
        };
        let found = receipt_text(&[byte]).into_owned();
        let syntax = |issue: Issue| self.placed(issue.and(says::SYNTAX).quote("found", &found));
        let issue =
            syntax(says::JSON.issue()).and(says::READ_UP_TO).show("receipts", self.receipts);
        if !self.recognised {
            let otherwise = syntax(input::UNRECOGNISED.issue()).into();
            self.doubt = Some(Doubt { if_export: issue, otherwise, ahead: Vec::new() });
        } else if !self.in_stray_text() {
            self.emit(issue);
        }
        Ok(())
    }

    fn look_ahead(&mut self, input: &mut &[u8]) -> Result<(), Error> {
        let Some(mut doubt) = self.doubt.take() else { return Ok(()) };
        doubt.ahead.extend(core::mem::take(input).iter().take(LOOK_AHEAD - doubt.ahead.len()));
        if doubt.ahead.windows(7).any(|text| text == b"Belege-") {
            self.recognised = true;
            self.emit(doubt.if_export);
        } else if doubt.ahead.len() < LOOK_AHEAD {
            self.doubt = Some(doubt);
        } else {
            return Err(doubt.otherwise);
        }
        Ok(())
    }

    fn take(&mut self, token: Token) -> Result<(), Error> {
        if matches!(token, Token::Name | Token::String) {
            self.check_encoding();
        }
        if let Some(depth) = self.skip_to {
            self.take_skipped(token);
            self.skip_to = (self.json.depth() > depth).then_some(depth);
            return Ok(());
        }
        match (self.within, token) {
            (_, Token::Name) => self.take_name(),
            (Within::Nothing, Token::ObjectStart) => {
                (self.within, self.seen) = (Within::Document, [false; 4]);
            }
            (Within::Nothing, _) => return Err(self.unrecognised()),
            (Within::Document, Token::End) => self.end_document()?,
            (Within::Groups, Token::End) => self.within = Within::Document,
            (Within::Groups, Token::ObjectStart) => {
                (self.within, self.seen) = (Within::Group, [true, false, false, false]);
                self.groups += 1;
            }
            (Within::Groups, _) => self.mistyped(token, GROUPS, says::A_LIST_OF_OBJECTS),
            (Within::Group, Token::End) => self.end_group(),
            (Within::Document | Within::Group, _) => self.take_value(token)?,
            (Within::Issuers | Within::Receipts, Token::End) => self.within = Within::Group,
            (Within::Issuers, Token::String) => self.waiting.push(Event::Issuer(self.text()?)),
            (Within::Issuers, _) => self.unreadable(token, ISSUERS, false),
            (Within::Receipts, _) => {
                let is_text = (token == Token::String).then(|| self.bytes()).transpose()?.is_some();
                let entry =
                    is_text.then(|| self.json.exchange_text(self.spare.pop().unwrap_or_default()));
                self.waiting.push(Event::Entry(entry));
                #[cfg(feature = "std")]
                self.spare.last().inspect(|next| crate::crypto::prefetch(&next[..]));
                self.receipts += 1;
                self.skip(token);
            }
        }
        Ok(())
    }

    fn take_name(&mut self) {
        let name = receipt_text(self.json.text().unwrap_or_default()).into_owned();
        self.member = match (self.within, Member::named(&name)) {
            (Within::Document, Member::Groups) => Member::Groups,
            (Within::Group, member) if member != Member::Groups => member,
            _ => Member::Other,
        };
        let in_reach = self.documents == 0 && self.seen[Member::Groups as usize];
        self.misplaced = in_reach && self.member == Member::Other && name == RECEIPTS;
        if self.member != Member::Other {
            self.recognised = true;
            let repeated = core::mem::replace(&mut self.seen[self.member as usize], true);
            if repeated && matches!(self.member, Member::Groups | Member::Receipts) {
                self.emit(self.faulty(says::MEMBER_TWICE, &name));
            }
        } else if self.documents > 0 && name == RECEIPTS {
            self.emit(self.faulty(says::MEMBER_NESTED, &name));
        } else if name.to_lowercase().trim_start().starts_with("beleg") {
            self.misspelt = Some(name);
        } else if name == file_members::AES_KEY || name == file_members::MAP {
            self.looks_like = Some(input::IS_KEY_FILE);
        } else if name == "tillseal_audit_state" {
            self.looks_like = Some(input::IS_STATE);
        }
    }

    fn take_value(&mut self, token: Token) -> Result<(), Error> {
        match (self.member, token) {
            (Member::Groups, Token::ArrayStart) => self.within = Within::Groups,
            (Member::Groups, _) => self.mistyped(token, GROUPS, says::A_LIST_OF_OBJECTS),
            (Member::Receipts, Token::ArrayStart) => self.within = Within::Receipts,
            (Member::Receipts, _) => self.mistyped(token, RECEIPTS, says::A_LIST_OF_STRINGS),
            (Member::Certificate | Member::Issuers, Token::Null) => {
                self.seen[self.member as usize] = false;
            }
            (Member::Certificate, Token::String) => {
                self.waiting.push(Event::Certificate(self.text()?));
            }
            (Member::Certificate, _) => self.unreadable(token, CERTIFICATE, false),
            (Member::Issuers, Token::ArrayStart) => self.within = Within::Issuers,
            (Member::Issuers, _) => self.unreadable(token, ISSUERS, true),
            (Member::Other, _) => self.skip(token),
        }
        Ok(())
    }

    fn take_skipped(&mut self, token: Token) {
        if core::mem::take(&mut self.misplaced) && token != Token::End {
            self.emit(self.read_by_ministry_only(RECEIPTS));
        }
        let text = self.json.text().unwrap_or_default();
        let follows_name = core::mem::replace(&mut self.after_name, token == Token::Name);
        if token == Token::String {
            // A receipt as the value of a member is a detail of a sale, not a list of its own.
            self.unread += u64::from(!follows_name && text.starts_with(HEADER.as_bytes()));
            self.recognised |= self.misspelt.is_some() && text.starts_with(b"eyJ");
        } else if token == Token::Name && (text == RECEIPTS.as_bytes() || text == GROUPS.as_bytes())
        {
            self.recognised = true;
            // From the first "Belege-Gruppe" on, the ministry's verifier reads these at any depth.
            let in_reach = self.seen[Member::Groups as usize] || text == GROUPS.as_bytes();
            if in_reach && self.member == Member::Other {
                self.emit(self.read_by_ministry_only(&receipt_text(text)));
            }
        }
    }

    fn read_by_ministry_only(&self, member: &str) -> Issue {
        self.faulty(says::MEMBER_NESTED, member).weighing(Weight::Warning)
    }

    fn end_group(&mut self) {
        self.within = Within::Groups;
        if !self.seen[Member::Receipts as usize] {
            self.missing(RECEIPTS);
        }
        let optional = [(Member::Certificate, CERTIFICATE), (Member::Issuers, ISSUERS)];
        if let Some((_, name)) = optional.iter().find(|(member, _)| !self.seen[*member as usize]) {
            self.emit(self.group_issue(signing::GROUP_MEMBER_ABSENT, name));
        }
        self.misspelt = None;
        self.waiting.push(Event::GroupEnd);
    }

    fn end_document(&mut self) -> Result<(), Error> {
        self.within = Within::Nothing;
        if !self.recognised {
            return Err(self.unrecognised());
        }
        if self.documents == 0 && !self.seen[Member::Groups as usize] {
            self.missing(GROUPS);
        }
        if self.unread > 0 && self.receipts > 0 {
            let count = core::mem::take(&mut self.unread);
            self.emit(says::UNREAD_MEMBER.issue().show("count", count));
        }
        self.documents += 1;
        Ok(())
    }

    fn check_encoding(&mut self) {
        if self
            .json
            .text()
            .is_some_and(|text| !text.is_ascii() && core::str::from_utf8(text).is_err())
        {
            let issue = says::FILE_ENCODING.issue().show("encoding", "Windows-1252");
            self.emit(issue.officially(Official::Fails));
        }
    }

    fn skip(&mut self, token: Token) {
        if matches!(token, Token::ObjectStart | Token::ArrayStart) {
            self.skip_to = Some(self.json.depth() - 1);
        }
    }

    fn missing(&mut self, member: &str) {
        let mut issue = self.faulty(says::MEMBER_MISSING, member);
        if let Some(found) = &self.misspelt {
            issue = issue.and(says::MEMBER_MISSPELT).quote("found", found);
        }
        self.emit(issue);
    }

    fn mistyped(&mut self, token: Token, member: &str, expected: Phrase) {
        self.emit(self.faulty(says::MEMBER_TYPE, member).words("expected", expected));
        self.skip(token);
    }

    /// A value of the wrong type where certificates belong. The ministry's verifier overlooks it,
    /// unless it is nested or stands in place of a list.
    fn unreadable(&mut self, token: Token, member: &str, in_place_of_list: bool) {
        self.skip(token);
        let fails = in_place_of_list || self.skip_to.is_some();
        let issue = self.group_issue(signing::GROUP_UNREADABLE, member);
        self.emit(issue.officially(if fails { Official::Fails } else { Official::Passes }));
    }

    fn group_issue(&self, cause: Phrase, member: &str) -> Issue {
        signing::GROUP.issue().show("group", self.groups).and(cause).quote("member", member)
    }

    fn faulty(&self, cause: Phrase, member: &str) -> Issue {
        self.placed(says::JSON.issue().and(cause).quote("member", member).and(says::PLACE))
    }

    fn unrecognised(&self) -> Error {
        input::UNRECOGNISED.issue().and(self.looks_like.unwrap_or(input::NO_GROUPS)).into()
    }

    fn placed(&self, issue: Issue) -> Issue {
        let (line, column) = self.json.place();
        issue.show("line", line).show("column", column)
    }

    fn emit(&mut self, issue: Issue) {
        self.waiting.push(Event::Issue(issue.into()));
    }

    fn bytes(&self) -> Result<&[u8], Error> {
        let too_long = || self.placed(limit(STRING_LIMIT, input::BYTES_IN_ENTRY).and(says::PLACE));
        Ok(self.json.text().ok_or_else(too_long)?)
    }

    fn text(&self) -> Result<String, Error> {
        Ok(receipt_text(self.bytes()?).into_owned())
    }
}
