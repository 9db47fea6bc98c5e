//! What a signature that does not verify was really made over (RKSV Anlage Z 6, 13).

use data_encoding::{BASE64, BASE64URL};

use super::SignatureStatus;
use super::authenticity::Subject;
use super::keyring::{KeyIndex, Keyring};
use crate::codec::text::decode_narrow;
use crate::crypto::{PublicKey, sha256};
use crate::report::{Issue, Official};
use crate::rksv::messages::signing as says;
use crate::rksv::payload::{HEADER, signing_input};
use crate::rksv::scan::{CHAIN_FIELD, COUNTER_FIELD, Scan, field_name, signature_issue};

/// How many searches for a cause may fail in one audit. Each costs some twenty verifications, so
/// after that only causes that were found before are tried.
const SEARCH_LIMIT: u32 = 50;

/// A digest, and r and s.
pub(super) type Signed = ([u8; 32], [u8; 64]);

/// What to verify. From a signature of the wrong length it rescues r and s, since knowing that they
/// fit shows the receipt to be unchanged.
pub(super) fn signed_digest(scan: &Scan) -> Option<Signed> {
    let bytes = scan.signature.as_deref()?;
    let from_der = || Some(p256::ecdsa::Signature::from_der(bytes).ok()?.to_bytes().into());
    let signature = bytes.try_into().ok().or_else(from_der).or(bytes.first_chunk().copied())?;
    Some((sha256(scan.signing_input()?), signature))
}

pub(super) struct Judgement {
    pub status: SignatureStatus,
    /// A known key signed these values, even if in the wrong way.
    pub genuine: bool,
    pub issue: Option<Issue>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mistake {
    AsWritten,
    Padded,
    StandardAlphabet,
    PlainPayload,
    HashedTwice,
    LineFeedAfter(&'static [usize]),
    Latin1,
    OtherKey(KeyIndex),
}

const MISTAKES: [Mistake; 9] = [
    Mistake::AsWritten,
    Mistake::Padded,
    Mistake::StandardAlphabet,
    Mistake::PlainPayload,
    Mistake::HashedTwice,
    Mistake::LineFeedAfter(&[COUNTER_FIELD]),
    Mistake::LineFeedAfter(&[CHAIN_FIELD]),
    Mistake::LineFeedAfter(&[COUNTER_FIELD, CHAIN_FIELD]),
    Mistake::Latin1,
];

#[derive(Default)]
pub(super) struct SignatureCheck {
    seen: Vec<Mistake>,
    failed_searches: u32,
}

impl SignatureCheck {
    pub(super) fn judge(&mut self, subject: &Subject, keyring: &Keyring) -> Judgement {
        let judged = |status, genuine, issue| Judgement { status, genuine, issue };
        let Subject { scan, verified, .. } = subject;
        let bytes = match scan.signature.as_deref() {
            None => return judged(SignatureStatus::NotChecked, false, None),
            Some(_) if scan.is_outage() => return judged(SignatureStatus::Unsigned, false, None),
            Some(bytes) => bytes,
        };
        if bytes.len() != 64 {
            let mut issue = signature_issue(bytes);
            if *verified
                && subject.signed.is_some_and(|(_, signature)| bytes.starts_with(&signature))
            {
                issue = issue.and(says::EXTRA_BYTES).officially(Official::Passes);
            }
            return judged(SignatureStatus::Bad, *verified, Some(issue));
        }
        if *verified {
            return judged(SignatureStatus::Good, true, None);
        }
        let named =
            subject.binding.as_ref().and_then(|binding| Some((binding.key?, &binding.serial)));
        let (Some((key, serial)), Some(signed)) = (named, &subject.signed) else {
            return judged(SignatureStatus::NotChecked, false, None);
        };
        let mistake = self.search(scan, signed, key, keyring);
        let issue =
            mistake.map_or(says::INVALID.issue().about(key), |mistake| mistake.issue(keyring));
        judged(SignatureStatus::Bad, mistake.is_some(), Some(issue.quote("serial", serial)))
    }

    fn search(
        &mut self,
        scan: &Scan,
        signed: &Signed,
        named: KeyIndex,
        keyring: &Keyring,
    ) -> Option<Mistake> {
        let fits = |mistake: &Mistake| {
            let key =
                keyring.key(if let Mistake::OtherKey(other) = mistake { *other } else { named });
            key.is_some_and(|key| mistake.fits(scan, signed, key))
        };
        let known = self.seen.iter().copied().find(fits);
        if known.is_some() || self.failed_searches == SEARCH_LIMIT {
            return known;
        }
        let other_key = || keyring.find_signer(signed, None).map(Mistake::OtherKey);
        let found = MISTAKES.into_iter().find(fits).or_else(other_key);
        self.failed_searches += u32::from(found.is_none());
        self.seen.extend(found);
        found
    }
}

impl Mistake {
    fn fits(self, scan: &Scan, (digest, signature): &Signed, key: &PublicKey) -> bool {
        let payload = &scan.payload;
        let input: Vec<u8> = match self {
            Self::OtherKey(_) => return key.verifies(digest, signature),
            Self::AsWritten => match scan.written.as_ref().and_then(|jws| jws.rsplit_once('.')) {
                Some((input, _)) => input.into(),
                None => return false,
            },
            Self::Padded => format!("{HEADER}.{}", BASE64URL.encode(payload)).into(),
            Self::StandardAlphabet => format!("{HEADER}.{}", BASE64.encode(payload)).into(),
            Self::PlainPayload => payload.clone(),
            Self::HashedTwice => digest.into(),
            Self::LineFeedAfter(indexes) => {
                let mut fields: Vec<Vec<u8>> =
                    payload.split(|byte| *byte == b'_').map(Vec::from).collect();
                for (_, field) in
                    fields.iter_mut().enumerate().filter(|(index, _)| indexes.contains(index))
                {
                    field.push(b'\n');
                }
                signing_input(&fields.join(&b'_')).into()
            }
            Self::Latin1 => {
                signing_input(&encoding_rs::WINDOWS_1252.encode(&decode_narrow(payload)).0).into()
            }
        };
        let mistaken = sha256(input);
        mistaken != *digest && key.verifies(&mistaken, signature)
    }

    fn issue(self, keyring: &Keyring) -> Issue {
        let issue = says::METHOD.issue();
        match self {
            Self::AsWritten | Self::Padded | Self::StandardAlphabet => {
                issue.and(says::SIGNED_PADDED)
            }
            Self::PlainPayload => issue.and(says::SIGNED_PAYLOAD),
            Self::HashedTwice => issue.and(says::SIGNED_HASH),
            Self::LineFeedAfter(indexes) => {
                issue.and(says::SIGNED_LINE_FEED).show("field", field_name(indexes[0]))
            }
            Self::Latin1 => issue.and(says::SIGNED_LATIN1),
            Self::OtherKey(other) => {
                says::OTHER_KEY.issue().quote("other", &keyring.name(other)).about(other)
            }
        }
    }
}
