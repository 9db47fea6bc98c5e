//! A TIM in software, for building and testing a till without a card.

mod dispatch;
mod memory;
mod signing;
mod stored;

use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use core::fmt;

use jiff::tz::Offset;
use zeroize::Zeroizing;

use self::memory::{Armed, CAPACITY, Latest, MONTH_LIMIT, Memory, PIN_TRIES};
use self::stored::StoredMemory;
use super::daily_report::check_pin;
use super::messages::{A_CARD, NO_SUCH_MONTH, PERSONALISATION, TAXPAYER_ID};
use super::mode::Hasher;
use super::objects::table::TAXPAYER;
use super::stored::Format;
use super::totals::{ClassTotal, ExactAmount};
use super::transaction::EURO;
use super::vat::WHOLE;
use super::{Date, LifeCycle, Mode, Month, Refusal, TimId, VatClass};
use crate::Error;
use crate::crypto::{Certificate, TimSigningKey, sha256};
use crate::iso7816::Pin;

const FORMAT: Format = Format { name: "tillseal-emulated-tim", version: 1, what: A_CARD };
/// Those of TIM table 6-1, for a store that is filled without a booking.
const RATES: [u16; 6] = [1900, 700, 0, 0, 1070, 550];

/// What an issuer enters in a new card (TIM 8.1).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Personalisation {
    /// The default is P-256.
    pub mode: Mode,
    /// The default is `TILLSEAL_TEST-1`.
    pub tim: TimId,
    /// As in ISO 4217. The default is the euro.
    pub currency: u16,
    /// As in ISO 3166. The default is Germany.
    pub country: Option<u16>,
    /// The transport PIN, of six digits. None stands for `123456`.
    pub pin: Option<Pin>,
    /// Its month is the first in which the card books.
    pub date: Date,
    /// In how many months it books. The default is the most, 121, which covers ten years.
    pub months: u8,
    /// The default is personalised. A card may also be delivered activated.
    pub life_cycle: LifeCycle,
}

impl Personalisation {
    /// The defaults, on this day.
    pub fn new(date: Date) -> Self {
        Self {
            mode: Mode::P256,
            tim: TimId::new("TILLSEAL_TEST", 1),
            currency: EURO,
            country: Some(276),
            pin: None,
            date,
            months: MONTH_LIMIT,
            life_cycle: LifeCycle::Personalised,
        }
    }
}

/// A mishap for an [`EmulatedTim`]. The first four befall its next TRANSACTION or REPORT, once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The command is lost on its way to the card.
    LoseCommand,
    /// The card runs the command, and its answer is lost.
    LoseAnswer,
    /// As before, and the copy for GET LATEST RESPONSE fails its checksum.
    LoseAnswerForGood,
    /// The card answers this, and deactivates itself where table 4-1 says so.
    Refuse(Refusal),
    /// The sums of this month fail their checksum from now on.
    CorruptMonth(Month),
    /// The configuration fails its checksum from now on.
    CorruptConfiguration,
    /// The turnover of this month and class stands one cent before its overflow.
    FillMonth(Month, VatClass),
}

/// A TIM that follows chapters 3 to 8, with real signatures. It is a [`Card`](crate::iso7816::Card).
/// Its version begins with `T`, and its self-signed certificate says that it is a test card.
#[derive(Clone)]
pub struct EmulatedTim {
    memory: Memory,
    key: TimSigningKey,
    certificate: Certificate,
    powered: Powered,
}

/// What a reset clears.
#[derive(Clone, Default)]
struct Powered {
    certificate_selected: bool,
    chain: Option<Hasher>,
}

impl EmulatedTim {
    /// A new card, whose key and serial number come from the `random` bytes.
    pub fn new(personalisation: &Personalisation, random: &[u8; 32]) -> Result<Self, Error> {
        let Personalisation { mode, ref tim, currency, country, date, months, life_cycle, .. } =
            *personalisation;
        let deliverable = (LifeCycle::Initialised..=LifeCycle::Activated).contains(&life_cycle);
        let last_month = (months.checked_sub(1))
            .filter(|later| *later < MONTH_LIMIT && deliverable)
            .and_then(|later| date.month().plus(later))
            .ok_or_else(|| PERSONALISATION.issue())?;
        check_taxpayer(&tim.taxpayer)?;
        let pin = personalisation.pin.clone().map_or_else(|| Pin::new("123456"), Ok)?;
        check_pin(&pin)?;

        // Hashing makes any bytes a key, but for one draw in four billion.
        let key = TimSigningKey::from_random(mode.curve(), &Zeroizing::new(sha256(random)))?;
        let [a, b, c, d, e, f, g, h, ..] = sha256(key.public_key().to_der());
        let serial = [a >> 1 | 0x40, b, c, d, e, f, g, h];
        // A day's margin, since the card's months have no time zone.
        let start = |month: Option<Month>| {
            let instant = Offset::UTC.to_timestamp(month?.first_day().at(0, 0, 0, 0));
            Some(instant.ok()?.as_second())
        };
        let validity = start(Some(date.month())).zip(start(last_month.plus(1)));
        let (first, last) = validity.ok_or_else(|| PERSONALISATION.issue())?;
        let validity = (first - 86_400, last + 86_400);
        let certificate =
            key.test_certificate(&tim.to_string(), u64::from_be_bytes(serial), validity)?;
        let memory = Memory {
            life_cycle,
            tim: tim.clone(),
            serial: serial[..].into(),
            currency,
            country,
            first_month: date.month(),
            last_month,
            personalised: date,
            activated: (life_cycle == LifeCycle::Activated).then_some(date),
            deactivated: None,
            pin: pin.reveal().as_bytes().into(),
            pin_tries_left: PIN_TRIES,
            key: key.secret()[..].into(),
            certificate: certificate.der().into(),
            last_transaction: 0,
            last_report: 0,
            months: BTreeMap::new(),
            latest_transaction: Latest::Empty,
            latest_report: Latest::Empty,
            configuration_corrupt: false,
            armed: None,
        };
        Ok(Self { memory, key, certificate, powered: Powered::default() })
    }

    /// Reads what [`Self::to_json`] writes. An error repeats none of it.
    pub fn from_json(bytes: &[u8]) -> Result<Self, Error> {
        let memory = Memory::from(FORMAT.read::<StoredMemory>(bytes)?);
        let key = TimSigningKey::from_secret(&memory.key).ok();
        let certificate = Certificate::from_der(&memory.certificate).ok();
        let (key, certificate) = (key.zip(certificate))
            .filter(|(key, certificate)| certificate.tim_key() == Some(key.public_key()))
            .filter(|_| memory.is_consistent() && check_taxpayer(&memory.tim.taxpayer).is_ok())
            .ok_or_else(|| FORMAT.inconsistent())?;
        Ok(Self { memory, key, certificate, powered: Powered::default() })
    }

    /// Its lasting state, with the key and the PIN unencrypted.
    pub fn to_json(&self) -> Zeroizing<String> {
        FORMAT.write(&StoredMemory::from(self.memory.clone())).into()
    }

    /// Its certificate.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// Makes something go wrong. Fails on a month in which the card does not book.
    pub fn inject(&mut self, fault: Fault) -> Result<(), Error> {
        let memory = &mut self.memory;
        if let Fault::CorruptMonth(month) | Fault::FillMonth(month, _) = fault {
            memory.check_month(month).map_err(|_| NO_SUCH_MONTH.issue().show("month", month))?;
        }
        match fault {
            Fault::LoseCommand => memory.armed = Some(Armed::LoseCommand),
            Fault::LoseAnswer => memory.armed = Some(Armed::LoseAnswer),
            Fault::LoseAnswerForGood => memory.armed = Some(Armed::LoseAnswerForGood),
            Fault::Refuse(refusal) => memory.armed = Some(Armed::Status(refusal.status().word())),
            Fault::CorruptMonth(month) => memory.months.entry(month).or_default().corrupt = true,
            Fault::CorruptConfiguration => memory.configuration_corrupt = true,
            Fault::FillMonth(month, class) => {
                let store = memory.months.entry(month).or_default();
                let fresh = ClassTotal { rate: RATES[class as usize], ..ClassTotal::default() };
                let total = store.totals.classes[class as usize].get_or_insert(fresh);
                total.turnover = ExactAmount(CAPACITY - WHOLE);
            }
        }
        Ok(())
    }

    fn mode(&self) -> Mode {
        Mode::of(self.key.curve())
    }
}

fn check_taxpayer(id: &str) -> Result<(), Error> {
    let fits = TAXPAYER.lengths.allow(id.len()) && id.bytes().all(|byte| byte.is_ascii_graphic());
    fits.then_some(()).ok_or_else(|| TAXPAYER_ID.issue().quote("found", id).into())
}

impl fmt::Debug for EmulatedTim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EmulatedTim").field("tim", &self.memory.tim).finish_non_exhaustive()
    }
}
