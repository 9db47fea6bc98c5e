//! Continues a register that other software has run so far.

use super::ledger::Down;
use super::{RegisterError, State};
use crate::report::Severity;
use crate::rksv::messages::register as says;
use crate::rksv::scan::Scan;
use crate::rksv::{AesKey, Audited, ChainValue};

impl State {
    /// The state after the last receipt of an audited export, from which the register goes on without
    /// a new start receipt. Its numbers are a new series, so they cannot collide with the old ones.
    ///
    /// The export must end with the register's last receipt, and the old software must never make
    /// another. The audit must have had `key`. Unless `accept_faults`, it must be valid, except that it
    /// may end in an outage: a dead device is a reason to move, and the first signed receipt ends that
    /// outage. `now` is in seconds since 1970.
    pub fn take_over(
        audited: &Audited,
        key: &AesKey,
        counter_bytes: usize,
        accept_faults: bool,
        now: i64,
    ) -> Result<Self, RegisterError> {
        let Audited { report, summary, state: ending } = audited;
        let refusal = |cause| RegisterError::from(says::TAKEOVER.issue().and(cause));
        let ending = ending.as_ref().ok_or_else(|| refusal(says::NO_EXPORT))?;
        let has = |code: &str| report.findings.iter().any(|finding| finding.code == code);
        let total = report.turnover_cents.filter(|_| {
            summary.aes_key_checksum == Some(key.checksum()) && !has("counter.wrong_key")
        });
        let total = total.ok_or_else(|| refusal(says::NO_TOTAL))?;
        // A damaged file may hide the last receipt, and so may one that is out of order.
        if audited.left_out().is_some() || !ending.has_sure_end() {
            return Err(refusal(says::NO_END));
        }
        let fault = report.findings.iter().find(|finding| {
            finding.severity == Severity::Error
                || (finding.incomplete && finding.code != "outage.unsigned_tail")
        });
        if let Some(fault) = fault.filter(|_| !accept_faults) {
            return Err(says::TAKEOVER
                .issue()
                .and(says::NOT_VALID)
                .show("code", fault.code)
                .into());
        }
        let jws = ending.last_jws().ok_or_else(|| refusal(says::NO_END))?;
        let last = Scan::of_any(jws).fields;
        let (Some(register_id), Some(time)) = (last.register_id, last.time) else {
            return Err(refusal(says::NO_END));
        };
        let mut state = Self::blank(register_id, key, counter_bytes)?;
        state.receipts = summary.earlier_receipts + report.receipts;
        (state.total, state.chain) = (total, ChainValue::of(jws));
        (state.time, state.clock) = (Some(time), time.unix_seconds());
        state.closed_system = last.algorithm.map(|id| id.is_closed());
        let ((outage_since, collective_due), unclosed_since) =
            (ending.open_outage(), ending.unclosed_since());
        let duties = &mut state.duties;
        (duties.outage_since, duties.collective_due) = (outage_since, collective_due);
        let (year, month) = unclosed_since.unwrap_or(time).month();
        // Without a sale after it, a receipt in December is the yearly one.
        duties.awaited_year = Some(year + i16::from(unclosed_since.is_none() && month == 12));
        (duties.unclosed_since, duties.uncopied_since) = (unclosed_since, Some(time));
        let ledger = &mut duties.ledger;
        ledger.begin(None, time);
        ledger.earlier_devices = Some(summary.keys.iter().map(|key| key.serial.clone()).collect());
        let device = last.serial.map(|serial| serial.as_str().into()).unwrap_or_default();
        ledger.down.extend(outage_since.map(|since| Down { device, since, is_entered: false }));
        state.begin_new_series(now);
        Ok(state)
    }
}
