//! The search for the key behind signatures whose certificate is not at hand. One signature fits
//! two keys (SEC 1, 4.1.6), and any changed one does too, so a key counts once two signatures over
//! different texts share it.

use std::collections::VecDeque;

use crate::crypto::PublicKey;
use crate::rksv::audit::parsed_receipt::Signed;

/// So many signatures in a row are looked at, and remembered.
const SAMPLE_LIMIT: usize = 16;
/// After those, two of so many. The audit also earns one recovery for so many receipts.
const STRIDE: usize = 256;
/// The recoveries that an audit has from the start. One costs as much as two single verifications.
const ALLOWANCE: usize = 1000;

/// Keeps the cost of recovery a small part of the audit's, whatever the input.
#[derive(Default)]
pub(super) struct Budget {
    pub receipts: usize,
    spent: usize,
}

impl Budget {
    fn recover(&mut self, (digest, signature): &Signed) -> Option<Vec<PublicKey>> {
        (self.spent < ALLOWANCE + 2 * self.receipts / STRIDE).then(|| {
            self.spent += 1;
            PublicKey::recover(digest, signature)
        })
    }
}

/// Goes through signatures that should have one key.
#[derive(Default)]
pub(super) struct Search {
    /// Each with the keys that it fits. Those of a lone signature are not worked out.
    samples: VecDeque<(Signed, Option<Vec<PublicKey>>)>,
    offered: usize,
    /// Two signatures were compared, and have no key in common.
    pub disagree: bool,
}

impl Search {
    /// The key that this signature shares with an earlier one. The search then begins anew.
    pub(super) fn offer(&mut self, signed: &Signed, budget: &mut Budget) -> Option<PublicKey> {
        if self.samples.iter().any(|((digest, _), _)| *digest == signed.0) {
            return None;
        }
        self.offered += 1;
        if self.offered > SAMPLE_LIMIT && self.offered % STRIDE > 1 {
            return None;
        }
        let Some((first, its_keys)) = self.samples.front_mut() else {
            self.samples.push_back((*signed, None));
            return None;
        };
        if its_keys.is_none() {
            *its_keys = Some(budget.recover(first)?);
        }
        let keys = budget.recover(signed)?;
        let mut earlier = self.samples.iter().filter_map(|(_, keys)| keys.as_ref()).flatten();
        if let Some(shared) = earlier.find(|key| keys.contains(key)).cloned() {
            *self = Self::default();
            return Some(shared);
        }
        self.disagree = true;
        if self.samples.len() == SAMPLE_LIMIT {
            self.samples.pop_front();
        }
        self.samples.push_back((*signed, Some(keys)));
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crypto::{SigningKey, sha256};

    #[test]
    fn signatures_that_share_no_key_cost_a_bounded_number_of_recoveries() {
        let key = SigningKey::from_bytes(&[2; 32]).unwrap();
        let signature = key.sign(&[0; 32]);
        let (mut search, mut budget) = (Search::default(), Budget::default());
        for number in 0..10 * STRIDE - 1 {
            assert_eq!(search.offer(&(sha256(number.to_be_bytes()), signature), &mut budget), None);
        }
        assert_eq!(budget.spent, SAMPLE_LIMIT + 2 * 9);

        let honest = [[1; 32], [2; 32]].map(|digest| (digest, key.sign(&digest)));
        let found = honest.map(|signed| search.offer(&signed, &mut budget));
        assert_eq!(found, [None, Some(key.public_key())]);
    }

    #[test]
    fn nothing_is_recovered_or_disputed_beyond_the_budget() {
        let mut budget = Budget { receipts: 0, spent: ALLOWANCE };
        let mut search = Search::default();
        let found = [1, 2].map(|byte| search.offer(&([byte; 32], [byte; 64]), &mut budget));
        assert_eq!((found, search.disagree, budget.spent), ([None, None], false, ALLOWANCE));
    }
}
