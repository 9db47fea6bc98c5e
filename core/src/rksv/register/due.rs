//! The state's calls about duties: what is due, and how it is settled.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::ledger::{Content, Down, Entry, Progress};
use super::{Device, DeviceKind, Duty, RegisterError, State};
use crate::rksv::messages::register as says;
use crate::rksv::{ChainValue, LocalTime, Receipt, Serial};

/// So long before its deadline, the quarterly copy is listed as due.
const COPY_NOTICE_SECONDS: i64 = 21 * 86_400;

impl State {
    /// The time of the first unsigned receipt, while an outage lasts.
    pub fn outage_since(&self) -> Option<LocalTime> {
        self.duties.outage_since
    }

    /// Whether it began with a test certificate, or with one that lacks the owner's OID. Such a
    /// register cannot be registered, and is never sent to FinanzOnline in production mode.
    pub fn is_trial(&self) -> bool {
        self.duties.ledger.is_trial == Some(true)
    }

    /// What is due at `now`, in seconds since 1970. A trial lists its yearly receipts and outages, so
    /// that they can be tried out, and no other duty of an owner.
    pub fn due(&self, now: i64) -> Vec<Duty> {
        let mut state = self.clone();
        let time = state.bring_up_to(now);
        let mut due = Vec::new();
        if !self.ended {
            due.extend(state.duties.collective_due.then_some(Duty::CollectiveReceipt));
            due.extend(time.and_then(|time| state.duties.missing(time)));
        }
        let copy = state.next_copy();
        let entries = state.duties.ledger.entries.into_iter();
        let owed = entries.filter(|it| it.production != Progress::Presumed).map(|it| it.duty);
        due.extend(owed.filter(|duty| !self.is_trial() || duty.is_recurring()));
        due.extend(
            copy.filter(|it| self.ended || it.is_late(now.saturating_add(COPY_NOTICE_SECONDS))),
        );
        due
    }

    /// The next quarterly copy, even if that is not due yet.
    pub fn next_copy(&self) -> Option<Duty> {
        let since = self.duties.uncopied_since.filter(|_| !self.is_trial())?;
        Some(Duty::SaveCopy { since })
    }

    /// The return code with which FinanzOnline has last refused a duty in production mode.
    pub fn refusal_of(&self, duty: &Duty) -> Option<&str> {
        let entry = self.duties.ledger.entries.iter().find(|entry| entry.duty == *duty)?;
        if let Progress::Refused(code) = &entry.production { Some(code) } else { None }
    }

    /// The owner has met the duty with this [name](Duty::name) by hand. The start of a name up to a
    /// `/` is enough if only one duty has it. `save-copy` may be settled before it is due.
    pub fn settle(&mut self, name: &str, now: i64) -> Result<Duty, RegisterError> {
        let mut state = self.clone();
        state.bring_up_to(now);
        let entries = state.duties.ledger.entries.iter().map(|entry| entry.duty.clone());
        let copy = state.time.map(|since| state.next_copy().unwrap_or(Duty::SaveCopy { since }));
        let is_meant = |duty: &Duty| {
            let rest = duty.name().strip_prefix(name).map(String::from);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        let meant: Vec<Duty> = entries.chain(copy).filter(is_meant).collect();
        let duty = match &meant[..] {
            [duty, others @ ..] if others.iter().all(|it| it.name() == duty.name()) => duty.clone(),
            _ => return Err(self.unclear(says::NO_SUCH_DUTY, name, now)),
        };
        match duty {
            Duty::SaveCopy { .. } => state.duties.uncopied_since = None,
            _ => state.duties.ledger.entries.retain(|entry| entry.duty != duty),
        }
        *self = state;
        Ok(duty)
    }

    /// [`Self::settle`] without a name, for a yearly check, an outage or an outage's end. It fails
    /// if several of those are due, and does nothing if none is.
    pub fn acknowledge(&mut self, now: i64) -> Result<Option<Duty>, RegisterError> {
        let owed: Vec<Duty> = self.due(now).into_iter().filter(Duty::is_recurring).collect();
        match &owed[..] {
            [] => Ok(None),
            [only] => self.settle(&only.name(), now).map(Some),
            _ => Err(self.unclear(says::SEVERAL_DUTIES, "", now)),
        }
    }

    fn unclear(&self, cause: crate::report::Phrase, name: &str, now: i64) -> RegisterError {
        let owed = self.due(now).into_iter().filter(Duty::is_owners);
        let names = owed.map(|duty| duty.name()).collect::<Vec<_>>().join(", ");
        let issue = says::DUTY.issue().and(cause).quote("name", name);
        match names.is_empty() {
            true => issue.into(),
            false => issue.and(says::DUTIES_DUE).show("names", names).into(),
        }
    }

    /// Tells the state of signing devices at `now`, so that each new one gets its duty. A booking
    /// does that too, but it takes every device for its [usual kind](Device::usual_kind).
    pub fn note_devices(&mut self, devices: &[(Device, DeviceKind)], now: i64) {
        self.upgrade();
        let since = self.time_at(now).unwrap_or(LocalTime::EARLIEST);
        let is_old_and_closed = self.ended && self.duties.ledger.earlier_devices.is_none();
        let ledger = &mut self.duties.ledger;
        ledger.meet(devices.iter().map(|(device, kind)| (device, *kind)), since);
        if is_old_and_closed {
            ledger.entries.retain(|entry| !matches!(entry.duty, Duty::RegisterDevice { .. }));
        }
    }

    /// Notes that a device is [a card that must be replaced](crate::rksv::Signer::must_be_replaced).
    pub fn note_old_card(&mut self, serial: &Serial) {
        self.duties.ledger.old_cards.insert(serial.to_string());
    }

    /// Whether [`Self::note_old_card`] was called for it.
    pub fn is_old_card(&self, serial: &Serial) -> bool {
        self.duties.ledger.old_cards.contains(serial.as_str())
    }

    /// The duties whose message needs a receipt that the state lacks, because they arose in format
    /// version 1 or before a take-over. [`Self::recall`] supplies it: the start receipt, the yearly
    /// receipt, or the first unsigned receipt of an outage.
    pub fn lacking_receipts(&self, now: i64) -> Vec<Duty> {
        let mut state = self.clone();
        state.bring_up_to(now);
        let mut lacking = Vec::new();
        for Entry { duty, content, .. } in state.duties.ledger.entries {
            match &duty {
                Duty::ReportOutage { device, .. } if device.is_empty() => lacking.push(duty),
                Duty::ReportOutageEnd { device, since } if device.is_empty() => {
                    let is_its = |it: &Duty| matches!(it, Duty::ReportOutage { until, .. } if *until == Some(*since));
                    lacking.extend((!lacking.iter().any(is_its)).then(|| duty.clone()));
                }
                _ if duty.receipt_id().is_some() && content.is_none() => lacking.push(duty),
                _ => {}
            }
        }
        lacking
    }

    /// Takes from one of the register's receipts what [`Self::lacking_receipts`] asks for.
    pub fn recall(&mut self, receipt: &Receipt, now: i64) {
        let fields = receipt.fields();
        if fields.register_id != self.register_id {
            return;
        }
        self.bring_up_to(now);
        let (ledger, serial) = (&mut self.duties.ledger, fields.serial.as_str());
        if receipt.signature().is_none() {
            ledger.name_outage(Some(fields.time), serial);
        }
        let is_start = fields.chain == ChainValue::start(&self.register_id);
        for entry in ledger.entries.iter_mut().filter(|entry| entry.content.is_none()) {
            match &mut entry.duty {
                Duty::CheckStartReceipt { receipt_id, since } if is_start => {
                    (*receipt_id, *since) = (fields.receipt_id.to_string(), fields.time);
                }
                Duty::CheckYearlyReceipt { receipt_id, .. }
                    if receipt_id == fields.receipt_id.as_str() => {}
                Duty::ReportOutageEnd { device, since }
                    if device.is_empty()
                        && *since == fields.time
                        && receipt.signature().is_some() =>
                {
                    *device = serial.into();
                    continue;
                }
                _ => continue,
            }
            (entry.at, entry.content) = (fields.time, Some(Content::Receipt(receipt.to_qr())));
        }
        ledger.sort();
    }

    /// The clock's time, or the last receipt's if that is later.
    pub(super) fn time_at(&self, now: i64) -> Option<LocalTime> {
        LocalTime::from_unix_seconds(now).max(self.time)
    }

    /// Enters the duties that the passing of time has brought, and gives [`Self::time_at`].
    pub(crate) fn bring_up_to(&mut self, now: i64) -> Option<LocalTime> {
        self.upgrade();
        let time = self.time_at(now);
        if let Some(time) = time.filter(|_| !self.ended) {
            self.duties.end_year(time);
            self.duties.ledger.enter_long_outages(now);
        }
        time
    }

    /// Moves the reminders of format version 1 into the ledger. The owner of such a register has
    /// registered it by hand, and may have met a duty without saying so.
    pub(super) fn upgrade(&mut self) {
        let (duties, Some(last)) = (&mut self.duties, self.time) else { return };
        if duties.awaited_year.is_some() {
            return;
        }
        let year = duties.unclosed_since.map(|sale| sale.month().0);
        let year = year.or(duties.closed_by.as_ref().map(|(year, _)| *year));
        // Otherwise the owner has acknowledged the yearly receipt, or the register has never sold.
        let is_checked = self.receipts > 1 && last.month().1 > 2;
        duties.awaited_year = Some(year.unwrap_or(last.month().0 + i16::from(is_checked)));
        duties.uncopied_since = Some(last).filter(|_| !self.ended);
        let ledger = &mut duties.ledger;
        ledger.begin(None, last);
        for (year, receipt_id) in core::mem::take(&mut duties.unchecked_years) {
            ledger.add(Entry::of_yearly(year, receipt_id, None, last));
        }
        for (from, since) in core::mem::take(&mut duties.unreported_outages) {
            let outage = Duty::ReportOutage { device: String::new(), from, until: Some(since) };
            ledger.add(Entry::new(outage, from, Progress::Unknown));
            let end = Duty::ReportOutageEnd { device: String::new(), since };
            ledger.add(Entry::new(end, since, Progress::Unknown));
        }
        let is_entered = core::mem::take(&mut duties.outage_reported);
        let down = |since| Down { device: String::new(), since, is_entered };
        ledger.down.extend(duties.outage_since.map(down));
        if self.ended {
            ledger.close(last, Progress::Presumed);
        }
    }
}
