//! A receipt on its way through the audit. What follows from it alone is worked out here, on any
//! thread, to leave the rules as little as possible.

use std::sync::Arc;

use p256::NistP256;

use super::binding::{Binding, KeyIndex};
use super::numbers::{Number, number_in};
use crate::crypto::{Check, sha256_each};
use crate::report::At;
use crate::rksv::counter::iv_in;
use crate::rksv::scan::Scan;
use crate::rksv::{ChainValue, LocalTime, ReceiptId};

#[derive(Default)]
pub(super) struct ParsedReceipt {
    pub scan: Scan,
    pub signed: Option<Signed>,
    /// The chain value that the next receipt must carry.
    pub hash: Option<ChainValue>,
    /// What its counter is encrypted with, besides the key.
    pub iv: Option<[u8; 16]>,
    pub number: Option<Number>,
    /// In the input, from 1. It is set with the binding.
    pub position: u64,
    pub binding: Option<Arc<Binding>>,
    /// A fault of the file may have hidden receipts just before this one.
    pub follows_damage: bool,
    /// `signed` fits the key of `binding`.
    pub verified: bool,
    /// It has no key, and two signatures under its serial have none in common.
    pub disputed: bool,
    /// What it fits instead.
    pub mistake: Option<SigningMistake>,
}

impl ParsedReceipt {
    /// Makes it a receipt of which nothing is known but the scan, and gives that to be overwritten.
    /// [`Self::add_digests`] must follow.
    pub(super) fn begin_again(&mut self) -> &mut Scan {
        let Self {
            scan,
            signed,
            hash,
            iv,
            number,
            position,
            binding,
            follows_damage,
            verified,
            disputed,
            mistake,
        } = self;
        (*signed, *hash, *iv, *number, *binding, *mistake) = Default::default();
        (*position, *follows_damage, *verified, *disputed) = Default::default();
        scan
    }

    /// Works out what follows from the scans, for many at once.
    pub(super) fn add_digests(receipts: &mut [&mut Self]) {
        let texts: Vec<_> = receipts
            .iter()
            .map(|receipt| receipt.scan.hashed_texts().unwrap_or_default())
            .collect();
        let digests = sha256_each(&texts);
        let ids: Vec<_> = receipts.iter().map(|receipt| receipt.scan.fields.iv_input()).collect();
        let texts: Vec<_> = ids.iter().map(|ids| [ids.as_deref().unwrap_or_default()]).collect();
        let ivs = sha256_each(&texts).into_iter().zip(&ids);
        for ((receipt, [signed, hash]), ([iv], ids)) in receipts.iter_mut().zip(digests).zip(ivs) {
            if receipt.scan.jws.is_some() {
                receipt.signed = r_and_s(&receipt.scan).map(|signature| (signed, signature));
                receipt.hash = Some(ChainValue::in_digest(&hash));
            }
            receipt.iv = ids.is_some().then(|| iv_in(&iv));
            receipt.number = receipt.iv.as_ref().map(number_in);
        }
    }

    pub(super) fn at(&self) -> At {
        At::named(self.position, self.scan.fields.receipt_id.as_ref().map(ReceiptId::shared))
            .dated(self.scan.fields.time.as_ref().map(LocalTime::civil))
    }

    /// Its signature and the key that it names, if it has both.
    pub(super) fn check(&self) -> Option<Check<'_, NistP256>> {
        let (digest, signature) = self.signed.as_ref()?;
        Some(Check { key: self.binding.as_ref()?.point.as_ref()?, digest, signature })
    }
}

/// A digest, and r and s.
pub(super) type Signed = ([u8; 32], [u8; 64]);

/// From a signature of the wrong length it rescues them, since knowing that they fit shows the
/// receipt to be unchanged.
pub(super) fn r_and_s(scan: &Scan) -> Option<[u8; 64]> {
    let bytes = scan.signature.as_deref()?;
    crate::crypto::r_and_s(bytes).or(bytes.first_chunk().copied())
}

/// What a signature was made over, or with, in place of the right thing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SigningMistake {
    AsWritten,
    Padded,
    StandardAlphabet,
    PlainPayload,
    HashedTwice,
    LineFeedAfter(&'static [usize]),
    Latin1,
    OtherKey(KeyIndex),
}
