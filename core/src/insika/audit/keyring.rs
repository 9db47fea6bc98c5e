//! The certificates at hand, and which of them made a signature. A card has one key for life, so the
//! first good signature settles it.

use std::collections::HashMap;

use super::contents::ZONE_SECONDS;
use super::summary::KeyUse;
use super::{messages as says, unix_seconds};
use crate::codec::simple_tlv::{append, split};
use crate::crypto::trust::{Trust, trust};
use crate::crypto::{Certificate, TimKey};
use crate::insika::objects::table::{TAXPAYER, TIM_NUMBER};
use crate::insika::{Moment, Record, TimId};
use crate::report::{At, Collector, Issue, Phrase, SignatureStatus};

/// The most signatures that are tried in vain to explain a failure. No verdict becomes valid by it.
const SEARCH_LIMIT: u32 = 5_000;
/// After so many signatures were tried in vain with a card's further certificates, only its first
/// [`NAMESAKES_TRIED`] count. Each of those failures was an error, so this changes no verdict.
const MISS_LIMIT: usize = 256;
const NAMESAKES_TRIED: usize = 2;
/// How many keys are tried to find the one for a whole batch.
const GUESSES: usize = 8;
const NAMES_SHOWN: usize = 5;

struct Known {
    certificate: Certificate,
    key: TimKey,
    /// Its common name.
    name: String,
    /// The card that this name stands for.
    tim: Option<TimId>,
    vouched: bool,
    used: Option<At>,
    good: u64,
}

impl Known {
    fn new(certificate: Certificate, vouched: bool) -> Option<Self> {
        let key = certificate.tim_key()?;
        let name = certificate.common_name().unwrap_or_default();
        // D-Trust marks the name as a pseudonym.
        let tim = name
            .trim_end_matches(":PN")
            .rsplit_once('-')
            .and_then(|(taxpayer, number)| Some(TimId::new(taxpayer, number.parse().ok()?)));
        Some(Self { certificate, key, name, tim, vouched, used: None, good: 0 })
    }

    fn signed(&self, record: &Record) -> bool {
        record.signed_readings().any(|signed| self.key.verifies(signed, record.signature()))
    }

    /// Whether it signed the record before the card's name in it was changed.
    fn signed_as_its_own(&self, record: &Record) -> bool {
        let Some(tim) = self.tim.as_ref().filter(|tim| tim.taxpayer.len() <= 32) else {
            return false;
        };
        let number = tim.number.to_be_bytes();
        let number = &number[(tim.number.leading_zeros() as usize / 8).min(3)..];
        record.signed_readings().any(|signed| {
            let mut restored = Vec::new();
            for object in split(signed, 0).unwrap_or_default() {
                let own = [(TAXPAYER.tag, tim.taxpayer.as_bytes()), (TIM_NUMBER.tag, number)];
                let own = own.into_iter().find(|(tag, _)| *tag == object.tag);
                append(&mut restored, object.tag, own.map_or(object.value, |(_, value)| value));
            }
            self.key.verifies(&restored, record.signature())
        })
    }

    fn check_date(&self, time: Moment) -> Option<Issue> {
        let (from, until) = self.certificate.validity();
        let day = |seconds| {
            jiff::Timestamp::from_second(seconds)
                .map_or("9999-12-31".into(), |time| time.strftime("%F").to_string())
        };
        (!(from - ZONE_SECONDS..=until + ZONE_SECONDS).contains(&unix_seconds(time))).then(|| {
            let issue = says::VALIDITY.issue().show("date", time.date()).quote("card", &self.name);
            issue.show("from", day(from)).show("until", day(until)).about(&self.name)
        })
    }
}

/// What became of a signature.
pub(super) struct Judgement {
    pub status: SignatureStatus,
    /// The card whose certificate fits it.
    pub signer: Option<TimId>,
    pub issues: Vec<Issue>,
}

/// The keys that a record was tried with in its batch, and whether each fits.
pub(super) type Tried = [Option<(usize, bool)>; 2];

pub(super) struct Keyring {
    /// The user's come first.
    known: Vec<Known>,
    /// All of the user's, issuers among them.
    anchors: Vec<Certificate>,
    settled: HashMap<TimId, usize>,
    searches: u32,
    misses: usize,
}

impl Keyring {
    pub(super) fn new(anchors: Vec<Certificate>) -> Self {
        let known = anchors.iter().filter_map(|anchor| Known::new(anchor.clone(), true)).collect();
        Self { known, anchors, settled: HashMap::new(), searches: 0, misses: 0 }
    }

    pub(super) fn unvouched(&self) -> usize {
        self.known.iter().filter(|known| !known.vouched).count()
    }

    /// Adds an export's certificate. Gives its name and its card, or why it is of no use.
    pub(super) fn add(
        &mut self,
        certificate: Certificate,
    ) -> Result<(String, Option<TimId>), Phrase> {
        let new = Known::new(certificate, false).ok_or(says::NO_TIM_KEY)?;
        let names = (new.name.clone(), new.tim.clone());
        let namesakes =
            || self.known.iter().filter(|known| known.vouched && known.name == new.name);
        let is_impostor = namesakes().count() > 0 && namesakes().all(|known| known.key != new.key);
        if self.known.iter().all(|known| known.certificate != new.certificate) {
            self.known.push(new);
        }
        if is_impostor { Err(says::IMPOSTOR) } else { Ok(names) }
    }

    pub(super) fn key(&self, index: usize) -> &TimKey {
        &self.known[index].key
    }

    /// The certificates that may sign for a card. The user's shut out the export's.
    pub(super) fn candidates(&self, card: Option<&TimId>) -> Vec<usize> {
        if let Some(index) = card.and_then(|card| self.settled.get(card)) {
            return vec![*index];
        }
        let fits =
            |known: &Known| known.tim.is_some() && (card.is_none() || known.tim.as_ref() == card);
        let has_vouched = self.known.iter().any(|known| known.vouched && fits(known));
        let chosen =
            |index: &usize| fits(&self.known[*index]) && self.known[*index].vouched == has_vouched;
        (0..self.known.len()).filter(chosen).collect()
    }

    /// The key to try on all records of a batch that fail their own, judged by the first of them.
    pub(super) fn second_guess(&self, record: &Record, failed: Option<usize>) -> Option<usize> {
        let others = (0..self.known.len()).filter(|index| Some(*index) != failed);
        let mut guesses = others.clone().take(GUESSES);
        guesses.find(|index| self.known[*index].signed(record)).or(others.min())
    }

    /// `card` is the one that the record names, or else the one among whose records it stands.
    pub(super) fn judge(
        &mut self,
        record: &Record,
        card: Option<&TimId>,
        tried: Tried,
        at: &At,
    ) -> Judgement {
        let candidates = self.candidates(card);
        let most = if self.misses < MISS_LIMIT { candidates.len() } else { NAMESAKES_TRIED };
        let signed = |index: usize, known: &Known| {
            let result = tried.into_iter().flatten().find(|(key, _)| *key == index);
            result.map_or_else(|| known.signed(record), |(_, fits)| fits)
        };
        let fitting =
            candidates.iter().copied().take(most).find(|index| signed(*index, &self.known[*index]));
        if fitting.is_none() {
            self.misses += most.saturating_sub(NAMESAKES_TRIED);
        }
        let other = || self.search(&candidates, signed);
        let (index, fault) = match (fitting.ok_or_else(other), candidates.first()) {
            (Ok(index), _) => (index, None),
            // The signature is good, but under a certificate with another name.
            (Err(Some(other)), None) => (other, None),
            (Err(other), Some(index)) => {
                let fingerprint = other.map(|other| self.known[other].certificate.fingerprint());
                (
                    *index,
                    Some(fingerprint.into_iter().fold(
                        says::INVALID.issue(),
                        |issue, fingerprint| {
                            issue.and(says::OTHER_KEY).show("fingerprint", fingerprint)
                        },
                    )),
                )
            }
            (Err(None), None) => match self.search(&[], |_, known| known.signed_as_its_own(record))
            {
                Some(index) => (
                    index,
                    Some(says::INVALID.issue().and(says::RENAMED).quote("found", &name(card))),
                ),
                None => return self.without_key(card),
            },
        };
        let known = &mut self.known[index];
        at.add_to(&mut known.used);
        if let Some(fault) = fault {
            let issues = vec![fault.quote("card", &known.name).about(index)];
            return Judgement { status: SignatureStatus::Bad, signer: None, issues };
        }
        known.good += 1;
        let mut issues: Vec<Issue> =
            record.time().and_then(|time| known.check_date(time)).into_iter().collect();
        if let Some(card) = card {
            issues.extend(
                (known.tim.as_ref() != Some(card))
                    .then(|| wrong_name(&known.name, &card.to_string())),
            );
            if !self.settled.contains_key(card) {
                self.settled.insert(card.clone(), index);
            }
        }
        Judgement { status: SignatureStatus::Good, signer: known.tim.clone(), issues }
    }

    /// `except` is sorted.
    fn search(&mut self, except: &[usize], fits: impl Fn(usize, &Known) -> bool) -> Option<usize> {
        let others = (0..self.known.len()).filter(|index| except.binary_search(index).is_err());
        others.take((SEARCH_LIMIT - self.searches) as usize).find(|index| {
            let found = fits(*index, &self.known[*index]);
            self.searches += u32::from(!found);
            found
        })
    }

    fn without_key(&self, card: Option<&TimId>) -> Judgement {
        let mut issue = says::KEY_MISSING.issue().quote("card", &name(card)).about(name(card));
        let names: Vec<&str> =
            self.known.iter().take(NAMES_SHOWN).map(|known| &known.name[..]).collect();
        if !names.is_empty() {
            issue = issue.and(says::AT_HAND).quote("known", &names.join(", "));
        }
        Judgement { status: SignatureStatus::NotChecked, signer: None, issues: vec![issue] }
    }

    /// Judges each certificate that was used.
    pub(super) fn finish(self, trust_export: bool, findings: &mut Collector) -> Vec<KeyUse> {
        let anchors: Vec<&Certificate> = self.anchors.iter().collect();
        let mut uses = Vec::new();
        for (index, Known { certificate, name, vouched, used, good, .. }) in
            self.known.into_iter().enumerate()
        {
            let Some(at) = used else { continue };
            let (fingerprint, issuer) = (certificate.fingerprint(), certificate.issuer());
            let about = |issue: Issue| {
                issue
                    .quote("card", &name)
                    .show("fingerprint", &fingerprint)
                    .quote("issuer", &issuer)
                    .about(index)
            };
            if good == 0 && at.count > 1 {
                findings
                    .explain(&says::INVALID.issue().about(index), about(says::WRONG_KEY.issue()));
            }
            let doubt =
                match if vouched { Trust::Vouched } else { trust(&certificate, &[], &anchors) } {
                    Trust::Forged => Some(says::FORGED.issue()),
                    Trust::Unknown if !trust_export => Some(says::UNVOUCHED.issue()),
                    Trust::Unsupported if !trust_export => {
                        Some(says::UNVOUCHED.issue().and(says::ISSUER_UNSUPPORTED))
                    }
                    _ => None,
                };
            let vouched = doubt.is_none();
            let for_tests = certificate.is_unofficial() || name.contains("_TEST_");
            for issue in doubt.into_iter().chain(for_tests.then(|| says::UNOFFICIAL.issue())) {
                findings.add_late(about(issue), None);
            }
            let subject = certificate.subject();
            uses.push(KeyUse {
                name,
                fingerprint,
                subject,
                issuer,
                vouched,
                receipts: at.count,
                certificate,
            });
        }
        uses
    }
}

/// The certificate with this common name is not that of `card`.
pub(super) fn wrong_name(name: &str, card: &str) -> Issue {
    says::TAXPAYER.issue().quote("name", name).quote("card", card).about(format!("of {name}"))
}

fn name(card: Option<&TimId>) -> String {
    card.map_or("?".into(), TimId::to_string)
}
