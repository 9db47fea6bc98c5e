//! Brings an old state up to date from the receipts that were made after it.

use super::{Issued, RegisterError, State};
use crate::crypto::PublicKey;
use crate::rksv::messages::register as says;
use crate::rksv::{AesKey, Counter, Receipt};

impl State {
    /// Moves past a receipt that this register made after the state was stored, as when a backup is
    /// restored. It must be the next in the chain, with the right counter, and if it is signed, `key`
    /// must have signed it.
    pub fn replay(
        &mut self,
        receipt: Receipt,
        aes_key: &AesKey,
        key: Option<&PublicKey>,
    ) -> Result<Issued, RegisterError> {
        self.check_key(aes_key)?;
        let fields = receipt.fields();
        let total = self.total_after(fields.kind(), fields.amounts.total());
        let counter_fits = match &fields.counter {
            Counter::Encrypted(counter) => {
                aes_key.decrypt(&fields.register_id, &fields.receipt_id, counter) == total
            }
            _ => true,
        };
        let fault = match key {
            _ if self.ended => return Err(RegisterError::Closed),
            _ if fields.chain != self.chain || fields.register_id != self.register_id => {
                Some(says::NOT_NEXT)
            }
            _ if !counter_fits => Some(says::WRONG_COUNTER),
            _ if receipt.signature().is_none() => None,
            Some(key) => (!receipt.is_signed_by(key)).then_some(says::WRONG_SIGNATURE),
            None => Some(says::UNKNOWN_KEY),
        };
        if let Some(cause) = fault {
            let issue = says::REPLAY.issue().quote("number", fields.receipt_id.as_str());
            return Err(issue.and(cause).quote("serial", fields.serial.as_str()).into());
        }
        self.follow_series(&fields.receipt_id);
        self.clock = self.clock.max(fields.time.unix_seconds());
        Ok(Issued { purposes: self.advance(&receipt), ..Issued::new(receipt) })
    }
}
