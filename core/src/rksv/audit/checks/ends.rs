//! How the checks take up a saved state, and what they have left to say after the last receipt.

use std::sync::Arc;

use super::Checks;
use crate::Error;
use crate::report::{Collector, InputKind};
use crate::rksv::audit::authenticity::Authenticity;
use crate::rksv::audit::chain::ChainCheck;
use crate::rksv::audit::confidence::Confidence;
use crate::rksv::audit::counter::{AesKeySearch, CounterCheck};
use crate::rksv::audit::keyring::Keyring;
use crate::rksv::audit::loose_receipts::LooseCheck;
use crate::rksv::audit::printed::{PrintedCheck, Scope};
use crate::rksv::audit::sequence::ClockCheck;
use crate::rksv::audit::uniqueness::UniquenessCheck;
use crate::rksv::audit::{AuditState, Keys, RksvOptions, Summary};
use crate::rksv::messages::chain;

impl Checks {
    pub(crate) fn new(
        keys: &Keys,
        options: &mut RksvOptions<'_>,
        findings: &mut Collector,
    ) -> Result<Self, Error> {
        keys.container_issues.iter().for_each(|issue| findings.add_late(issue.clone(), None));
        let resumed = options.state.is_some();
        let state = options.state.take().unwrap_or_else(AuditState::empty);
        if !state.all_valid {
            let issue = chain::EARLIER_PART.issue();
            let lacks_total = state.totals.is_empty() && !keys.aes.is_empty();
            findings.add_late(if lacks_total { issue.and(chain::NO_TOTAL) } else { issue }, None);
        }
        let aes_keys = AesKeySearch::new(keys.aes.clone(), state.aes_key_checksum.as_deref());
        Ok(Self {
            summary: Summary::new(options.rules, state.records.len() as u64),
            file: Arc::default(),
            sisters: Vec::new(),
            has_unread_part: false,
            previous: Confidence::Unproven,
            authenticity: Authenticity::default(),
            clock: ClockCheck::new(options.now),
            chain: ChainCheck::resume(state.last),
            uniqueness: UniquenessCheck::resume(state.records),
            period: state.period.after(state.sequence.time()),
            sequence: state.sequence,
            counter: CounterCheck::new(aes_keys, state.totals),
            outage: state.outage,
            printed: PrintedCheck::new(&options.printed)?,
            loose: LooseCheck::default(),
            holders: state.holders,
            resumed,
            from_start: state.from_start,
            all_valid: state.all_valid,
        })
    }

    /// Gives the last counter, the summary, and the state of an export.
    pub(crate) fn finish(
        mut self,
        kind: InputKind,
        keyring: &mut Keyring,
        findings: &mut Collector,
    ) -> (Option<i128>, Summary, Option<AuditState>) {
        let is_loose = kind == InputKind::RksvCodes;
        self.summary.is_loose = is_loose;
        let turnover =
            if is_loose { self.loose.latest_counter() } else { self.counter.finish(findings) };
        let aes_keys = self.counter.keys();
        aes_keys.finish(is_loose, |index| keyring.is_foreign(index), findings);
        self.summary.aes_key_checksum = aes_keys.checksum();
        if is_loose {
            return (turnover, self.summary, None);
        }
        self.chain.finish(self.counter.is_sound(), findings);
        self.summary.open_year = self.period.finish(self.clock.now(), findings);
        if let Some(outage) = self.outage.finish(findings) {
            self.summary.add_outage(outage);
        }
        let scope = Scope {
            register_id: self.sequence.register_id(),
            from_start: self.from_start,
            numbers: self.uniqueness.numbers(),
            missing_parts: self.chain.missing_parts(),
            has_unread_part: self.has_unread_part,
        };
        self.printed.finish(&scope, &mut self.summary, keyring, findings);
        let state = AuditState {
            sure_end: self.previous.trusts_hash() && !self.chain.tip_has_successor(),
            all_valid: self.all_valid,
            from_start: self.from_start,
            last: self.chain.into_last(),
            aes_key_checksum: self.counter.keys().proven_checksum(),
            holders: keyring.follow_holders(self.holders, findings),
            totals: self.counter.into_totals(),
            sequence: self.sequence,
            outage: self.outage,
            period: self.period,
            records: self.uniqueness.into_records(),
        };
        (turnover, self.summary, Some(state))
    }
}
