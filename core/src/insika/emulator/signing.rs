//! TRANSACTION, REPORT and VERIFY SIGNATURE inside the card (TIM 3.4 to 3.7). Nothing is stored
//! until the answer is known to fit.

use alloc::vec::Vec;

use super::EmulatedTim;
use super::memory::{Cause, Latest};
use crate::insika::objects::Objects;
use crate::insika::signed::{self, DeliveryFlag};
use crate::insika::totals::{SideTotal, Totals};
use crate::insika::{
    Answer, CorruptMonths, DailyReport, LifeCycle, Moment, Month, Refusal, ReportRequest, Seal,
    Transaction,
};
use crate::iso7816::{self, Status};
use crate::report::Issue;

impl EmulatedTim {
    pub(super) fn transact(
        &mut self,
        transaction: &Transaction,
        apdu: &iso7816::Command,
    ) -> Result<Vec<u8>, Refusal> {
        let mut corrupt = self.memory.configuration_corrupt;
        if let Some(time) = transaction.time() {
            self.memory.check_month(time.date().month())?;
        }
        if let Transaction::Booking(booking) = transaction {
            if booking.currency.is_some_and(|currency| currency != self.memory.currency) {
                return Err(Refusal::Currency);
            }
            booking.turnovers.iter().try_for_each(|part| part.check(booking.net))?;
            let store = self.memory.months.get(&booking.time.date().month());
            corrupt |= store.is_some_and(|store| store.corrupt);
        }
        if corrupt {
            return Err(self.corrupted(transaction.time()));
        }
        let sequence = self.memory.last_transaction.checked_add(1).ok_or(Refusal::OutOfMemory)?;
        let (mut seal, signed) = self.unsigned_seal(transaction, sequence, apdu)?;
        seal.signature = self.key.sign(&signed);
        let answer = fitting(&Answer::Seal(seal), apdu)?;

        self.memory.last_transaction = sequence;
        if let Transaction::Booking(booking) = transaction {
            self.memory.book(booking, sequence);
        }
        self.memory.latest_transaction = Latest::Kept(answer[..].into());
        Ok(answer)
    }

    pub(super) fn verify(
        &self,
        transaction: &Transaction,
        (sequence, signature): (u32, &[u8]),
        apdu: &iso7816::Command,
    ) -> Result<(), Refusal> {
        let (_, signed) = self.unsigned_seal(transaction, sequence, apdu)?;
        let holds = self.key.public_key().verifies(&signed, signature);
        holds.then_some(()).ok_or(Refusal::InvalidSignature)
    }

    /// The answer without its signature, and the bytes to sign.
    fn unsigned_seal(
        &self,
        transaction: &Transaction,
        sequence: u32,
        apdu: &iso7816::Command,
    ) -> Result<(Seal, Vec<u8>), Refusal> {
        let tim = (!matches!(transaction, Transaction::Data(_))).then(|| self.memory.tim.clone());
        let seal = Seal { tim, sequence, signature: Vec::new() };
        let signed = signed_bytes(apdu, &Answer::Seal(seal.clone()), |request, response| {
            signed::transaction(request, response, DeliveryFlag::AsListed)
        })?;
        Ok((seal, signed))
    }

    pub(super) fn report(
        &mut self,
        request: &ReportRequest,
        apdu: &iso7816::Command,
    ) -> Result<Vec<u8>, Refusal> {
        let date = request.time().date();
        self.memory.check_month(date.month())?;
        let (span, corrupt) = match *request {
            ReportRequest::Unsigned(_, corrupt) => (None, corrupt),
            ReportRequest::Span(_, first, last, corrupt) => {
                self.memory.check_month(first).and(self.memory.check_month(last))?;
                if first > last {
                    return Err(Refusal::Other(Status::WRONG_DATA));
                }
                (Some((first, last)), corrupt)
            }
            _ => (None, CorruptMonths::Refuse),
        };
        if let ReportRequest::Activate(time, pin) = request
            && *pin.reveal().as_bytes() != *self.memory.pin
        {
            return Err(self.wrong_pin(*time));
        }
        let Some(mut report) = self.sums(span, corrupt) else {
            return Err(self.corrupted(Some(request.time())));
        };
        match request {
            ReportRequest::Activate(..) => report.life_cycle = LifeCycle::Activated,
            ReportRequest::Deactivate(_) => report.life_cycle = LifeCycle::Deactivated,
            _ => {}
        }
        if request.is_signed() {
            report.sequence = report.sequence.checked_add(1).ok_or(Refusal::OutOfMemory)?;
            let signed = signed_bytes(apdu, &Answer::Report(report.clone()), signed::report)?;
            report.signature = Some(self.key.sign(&signed));
        }
        let sequence = report.sequence;
        let answer = fitting(&Answer::Report(report), apdu)?;

        self.memory.last_report = sequence;
        match request {
            ReportRequest::Activate(..) => {
                (self.memory.life_cycle, self.memory.activated) =
                    (LifeCycle::Activated, Some(date));
            }
            ReportRequest::Deactivate(_) => self.memory.deactivate(Some(date), Cause::Command),
            _ => {}
        }
        self.memory.latest_report = Latest::Kept(answer[..].into());
        Ok(answer)
    }

    /// None if a store that must be sound is not.
    fn sums(&self, span: Option<(Month, Month)>, corrupt: CorruptMonths) -> Option<DailyReport> {
        let memory = &self.memory;
        let (first, last) = span.unwrap_or((memory.first_month, memory.last_month));
        let stores = memory.months.range(first..=last).map(|(_, store)| store);
        let any_corrupt = memory.configuration_corrupt || stores.clone().any(|store| store.corrupt);
        if any_corrupt && corrupt == CorruptMonths::Refuse {
            return None;
        }
        let stores = stores.filter(|store| !store.corrupt || corrupt == CorruptMonths::Include);
        let mut totals = Totals::default();
        stores.clone().for_each(|store| totals.merge(&store.totals));
        let (first_transaction, last_transaction) = match span {
            None => (memory.last_transaction.min(1), memory.last_transaction),
            Some(_) => stores
                .filter_map(|store| store.bookings)
                .reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))
                .unwrap_or_default(),
        };
        Some(DailyReport {
            life_cycle: memory.life_cycle,
            tim: memory.tim.clone(),
            sequence: memory.last_report,
            first_transaction,
            last_transaction,
            classes: totals.class_sums().collect(),
            third_party: totals.third_party.map(SideTotal::sum),
            delivery_notes: totals.delivery_notes.map(SideTotal::sum),
            training: totals.training.map(SideTotal::sum),
            signature: None,
        })
    }

    fn wrong_pin(&mut self, time: Moment) -> Refusal {
        self.memory.pin_tries_left = self.memory.pin_tries_left.saturating_sub(1);
        if self.memory.pin_tries_left == 0 {
            self.memory.deactivate(Some(time.date()), Cause::WrongPins);
        }
        Refusal::WrongPin(self.memory.pin_tries_left)
    }

    fn corrupted(&mut self, time: Option<Moment>) -> Refusal {
        self.memory.deactivate(time.map(Moment::date), Cause::MemoryFault);
        Refusal::DataCorrupted
    }
}

fn signed_bytes(
    apdu: &iso7816::Command,
    answer: &Answer,
    rule: impl Fn(&Objects<'_>, &Objects<'_>) -> Result<Vec<u8>, Issue>,
) -> Result<Vec<u8>, Refusal> {
    let bytes = || rule(&Objects::read(apdu.data(), 0)?, &Objects::read(&answer.to_bytes()?, 0)?);
    bytes().map_err(|_| Refusal::InternalWarning)
}

/// The answer's data, if the command asked for that many bytes.
pub(super) fn fitting(answer: &Answer, apdu: &iso7816::Command) -> Result<Vec<u8>, Refusal> {
    let data = answer.to_bytes().map_err(|_| Refusal::InternalWarning)?;
    match data.len() {
        length if length <= apdu.expected() => Ok(data),
        length if length > crate::insika::command::SHORT => Err(Refusal::AnswerLength),
        _ => Err(Refusal::Other(Status::WRONG_LENGTH)),
    }
}
