//! What a signature that does not verify was really made over (RKSV Anlage Z 6, 13).

use data_encoding::{BASE64, BASE64URL};
use p256::NistP256;

use super::keyring::Keyring;
use super::parsed_receipt::{ParsedReceipt, SigningMistake};
use crate::codec::receipt_bytes::{receipt_text, to_latin1};
use crate::crypto::{Check, Verifier, Workers, run_tasks, sha256};
use crate::report::Issue;
use crate::rksv::messages::signing as says;
use crate::rksv::payload::{HEADER, signing_input};
use crate::rksv::scan::{CHAIN_FIELD, COUNTER_FIELD, field_name};

/// How many searches for a cause may fail in one audit. Each costs some twenty verifications, so
/// after that only causes that were found before are tried.
const SEARCH_LIMIT: usize = 50;

const MISTAKES: [SigningMistake; 9] = [
    SigningMistake::AsWritten,
    SigningMistake::Padded,
    SigningMistake::StandardAlphabet,
    SigningMistake::PlainPayload,
    SigningMistake::HashedTwice,
    SigningMistake::LineFeedAfter(&[COUNTER_FIELD]),
    SigningMistake::LineFeedAfter(&[CHAIN_FIELD]),
    SigningMistake::LineFeedAfter(&[COUNTER_FIELD, CHAIN_FIELD]),
    SigningMistake::Latin1,
];

#[derive(Default)]
pub(super) struct MistakeSearch {
    seen: Vec<SigningMistake>,
    failed_searches: usize,
}

impl MistakeSearch {
    /// Sets the mistake of each receipt whose signature has failed, where one is found.
    pub(super) fn explain(
        &mut self,
        batch: &mut [Box<ParsedReceipt>],
        keyring: &Keyring,
        verifier: &mut Verifier<NistP256>,
        workers: Option<&dyn Workers>,
    ) {
        let mut try_on = |receipts: &mut [&mut ParsedReceipt], mistakes: &[SigningMistake]| {
            let guesses: Vec<_> = (0..receipts.len())
                .filter(|index| receipts[*index].mistake.is_none())
                .flat_map(|index| mistakes.iter().map(move |mistake| (index, *mistake)))
                .filter_map(|(index, guess)| Some((index, guess, guess.digest(receipts[index])?)))
                .collect();
            let checks = guesses.iter().map(|(index, mistake, digest)| {
                let check = receipts[*index].check()?;
                let key = match mistake {
                    SigningMistake::OtherKey(other) => keyring.key(*other)?.point(),
                    _ => check.key,
                };
                Some(Check { key, digest, ..check })
            });
            let fits = verifier.verify(checks, |tasks| run_tasks(workers, tasks));
            for ((index, mistake, _), _) in guesses.iter().zip(fits).filter(|(_, fits)| *fits) {
                receipts[*index].mistake.get_or_insert(*mistake);
            }
        };
        let has_failed = |receipt: &&mut ParsedReceipt| {
            let is_whole = receipt.scan.signature.as_ref().is_some_and(|bytes| bytes.len() == 64);
            !receipt.verified && is_whole && receipt.check().is_some()
        };
        let mut failed: Vec<_> = batch.iter_mut().map(AsMut::as_mut).filter(has_failed).collect();
        try_on(&mut failed, &self.seen);
        loop {
            failed.retain(|receipt| receipt.mistake.is_none());
            let count = failed.len().min(SEARCH_LIMIT - self.failed_searches);
            if count == 0 {
                return;
            }
            let mut searched: Vec<_> = failed.drain(..count).collect();
            let other_keys =
                keyring.trial_keys(None).map(|(index, _)| SigningMistake::OtherKey(index));
            try_on(&mut searched, &MISTAKES.into_iter().chain(other_keys).collect::<Vec<_>>());
            let known = self.seen.len();
            for receipt in searched {
                self.failed_searches += usize::from(receipt.mistake.is_none());
                self.seen.extend(receipt.mistake.filter(|found| !self.seen.contains(found)));
            }
            try_on(&mut failed, &self.seen[known..]);
        }
    }
}

impl SigningMistake {
    /// What was signed if this is the mistake. None if the mistake would change nothing.
    fn digest(self, ParsedReceipt { scan, signed, .. }: &ParsedReceipt) -> Option<[u8; 32]> {
        let (digest, _) = signed.as_ref()?;
        let payload = &scan.payload;
        let input: Vec<u8> = match self {
            Self::OtherKey(_) => return Some(*digest),
            Self::AsWritten => scan.written.as_ref()?.rsplit_once('.')?.0.into(),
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
            Self::Latin1 => signing_input(&to_latin1(&receipt_text(payload))).into(),
        };
        Some(sha256(input)).filter(|mistaken| mistaken != digest)
    }

    pub(super) fn issue(self, keyring: &Keyring) -> Issue {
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
