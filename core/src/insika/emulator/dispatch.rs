//! From an APDU to its response: the order of the checks, and the commands that only read.

use alloc::vec::Vec;
use core::mem;

use super::memory::{Armed, Cause, Latest};
use super::signing::fitting;
use super::{EmulatedTim, Powered};
use crate::Error;
use crate::insika::command::{CERTIFICATE_FILE, check_header};
use crate::insika::messages::{
    CHARACTER, COMMAND, DATE, MISSING, NO_SUCH_APPLICATION, UNKNOWN_CLASS, UNKNOWN_INSTRUCTION,
    VALUE, WRONG_PARAMETERS,
};
use crate::insika::mode::Hasher;
use crate::insika::objects::Objects;
use crate::insika::record::check_lengths;
use crate::insika::totals::Totals;
use crate::insika::{Answer, Command, MemoryStatus, Query, Refusal};
use crate::iso7816::{self, Card, CardError, Response, Status};
use crate::report::Issue;

/// T=1, with the historical bytes "TEST TIM".
const ATR: [u8; 12] = *b"\x3b\x88\x01TEST TIM\xef";

impl Card for EmulatedTim {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        self.powered = Powered::default();
        Ok(ATR.into())
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        // Any other command ends a chain.
        let chain = self.powered.chain.take();
        let mut armed = None;
        let result = self.read(command).and_then(|(command, apdu)| {
            if matches!(command, Command::Transaction(_) | Command::Report(_)) {
                armed = self.memory.armed.take();
            }
            self.run_with_fault(&command, &apdu, chain, armed)
        });
        if armed.is_some_and(|armed| !matches!(armed, Armed::Status(_))) {
            return Err(CardError::OutcomeUnknown("the emulated TIM was told to lose it".into()));
        }
        let response = match result {
            Ok(data) => Response::new(&data, Status::OK),
            Err(refusal) => refusal.status().into(),
        };
        Ok(response.to_bytes())
    }

    fn end(&mut self) {}
}

impl EmulatedTim {
    /// The header comes first, then the life cycle, then the data.
    fn read(&self, bytes: &[u8]) -> Result<(Command, iso7816::Command), Refusal> {
        // TIM 10.1.4 prints READ CERTIFICATE with an Lc of zero, which ISO 7816 does not know.
        let bytes = match *bytes {
            [0x00, 0xb0, high, low, 0x00, expected] => &[0x00, 0xb0, high, low, expected][..],
            _ => bytes,
        };
        let apdu = iso7816::Command::from_bytes(bytes)
            .map_err(|_| Refusal::Other(Status::WRONG_LENGTH))?;
        let kind = check_header(&apdu).map_err(refusal)?;
        let [first, last] = kind.life_cycles;
        if !(first..=last).contains(&(self.memory.life_cycle as u8)) {
            return Err(Refusal::LifeCycle);
        }
        let command = Command::from_apdu(&apdu).map_err(Error::into_issue).map_err(refusal)?;
        if kind.has_objects {
            let objects = Objects::read(apdu.data(), 0);
            objects.and_then(|objects| check_lengths(&objects, self.mode())).map_err(refusal)?;
        }
        Ok((command, apdu))
    }

    fn run_with_fault(
        &mut self,
        command: &Command,
        apdu: &iso7816::Command,
        chain: Option<Hasher>,
        armed: Option<Armed>,
    ) -> Result<Vec<u8>, Refusal> {
        match armed {
            None | Some(Armed::LoseAnswer) => self.run(command, apdu, chain),
            Some(Armed::LoseCommand) => Ok(Vec::new()),
            Some(Armed::LoseAnswerForGood) => {
                let result = self.run(command, apdu, chain);
                *self.latest(matches!(command, Command::Report(_))) = Latest::Corrupt;
                result
            }
            Some(Armed::Status(word)) => {
                let refusal = Refusal::from_status(Status::new(word));
                match refusal {
                    Some(Refusal::MemoryFailure | Refusal::DataCorrupted) => {
                        self.memory.deactivate(None, Cause::MemoryFault);
                    }
                    Some(Refusal::InternalError) => {
                        self.memory.deactivate(None, Cause::InternalFault);
                    }
                    _ => {}
                }
                refusal.map_or_else(|| self.run(command, apdu, chain), Err)
            }
        }
    }

    fn run(
        &mut self,
        command: &Command,
        apdu: &iso7816::Command,
        chain: Option<Hasher>,
    ) -> Result<Vec<u8>, Refusal> {
        let answer = match command {
            Command::SelectApplication(mode) if *mode == self.mode() => {
                self.powered.certificate_selected = false;
                Answer::Done
            }
            Command::SelectFile(CERTIFICATE_FILE) => {
                self.powered.certificate_selected = true;
                Answer::Done
            }
            Command::SelectApplication(_) | Command::SelectFile(_) => {
                return Err(Refusal::Other(Status::NO_SUCH_FILE));
            }
            Command::GetData(query) => self.get_data(*query),
            Command::ReadCertificate(..) if !self.powered.certificate_selected => {
                return Err(Refusal::Other(Status::NO_FILE_SELECTED));
            }
            Command::ReadCertificate(offset, length) => {
                let rest = self.memory.certificate.get(usize::from(*offset)..);
                let rest = rest.filter(|rest| !rest.is_empty());
                let rest = rest.ok_or(Refusal::Other(Status::WRONG_PARAMETERS))?;
                Answer::Bytes(rest[..rest.len().min(*length)].into())
            }
            Command::Transaction(transaction) => return self.transact(transaction, apdu),
            Command::Report(request) => return self.report(request, apdu),
            Command::LatestTransaction | Command::LatestReport => {
                let latest = self.latest(matches!(command, Command::LatestReport));
                match latest {
                    Latest::Kept(data) => Answer::Bytes(data.to_vec()),
                    Latest::Empty => return Err(Refusal::Execution),
                    Latest::Corrupt => {
                        mem::take(latest);
                        return Err(Refusal::DataCorrupted);
                    }
                }
            }
            Command::Verify(transaction, sequence, signature) => {
                self.verify(transaction, (*sequence, signature), apdu)?;
                Answer::Done
            }
            Command::HashPart(data) | Command::Hash(data) => {
                let mut hasher = chain.unwrap_or_else(|| Hasher::new(self.mode()));
                hasher.update(data);
                if let Command::Hash(_) = command {
                    Answer::Bytes(hasher.finish())
                } else {
                    self.powered.chain = Some(hasher);
                    Answer::Done
                }
            }
        };
        fitting(&answer, apdu)
    }

    fn get_data(&self, query: Query) -> Answer {
        let memory = &self.memory;
        match query {
            Query::LifeCycle => Answer::LifeCycle(memory.life_cycle),
            Query::Status => Answer::Status(memory.status()),
            Query::BookedMonths => {
                Answer::BookedMonths(memory.months_where(|store| store.totals != Totals::default()))
            }
            Query::HashLength => Answer::HashLength(self.mode().hash_length() as u8),
            Query::Algorithms => Answer::Algorithms(self.mode().identifiers().map(Into::into)),
            Query::MemoryStatus => Answer::MemoryStatus(MemoryStatus {
                configuration_corrupt: memory.configuration_corrupt,
                corrupt: memory.months_where(|store| store.corrupt),
            }),
        }
    }

    fn latest(&mut self, of_report: bool) -> &mut Latest {
        if of_report { &mut self.memory.latest_report } else { &mut self.memory.latest_transaction }
    }
}

/// The status word for what the reader found wrong.
fn refusal(issue: Issue) -> Refusal {
    let of_header = [
        (UNKNOWN_CLASS, Status::UNKNOWN_CLASS),
        (UNKNOWN_INSTRUCTION, Status::UNKNOWN_INSTRUCTION),
        (WRONG_PARAMETERS, Status::WRONG_PARAMETERS),
        (NO_SUCH_APPLICATION, Status::NO_SUCH_FILE),
    ];
    let of_data = [
        (&VALUE, Refusal::Value),
        (&MISSING, Refusal::DataMissing),
        (&CHARACTER, Refusal::Character),
        (&DATE, Refusal::DateFormat),
        (&COMMAND, Refusal::Other(Status::WRONG_LENGTH)),
    ];
    let header = of_header.into_iter().find(|(cause, _)| issue.has(*cause));
    let data = of_data.into_iter().find(|(kind, _)| issue.is(kind));
    header.map_or(data.map_or(Refusal::Tlv, |found| found.1), |found| Refusal::Other(found.1))
}
