//! An emulated card that a test and a client can both reach, spoken to in hexadecimal.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};

use data_encoding::HEXUPPER;
use tillseal_core::insika::*;
use tillseal_core::iso7816::{Card, CardError};

pub(crate) fn hex(text: &str) -> Vec<u8> {
    HEXUPPER.decode(text.replace(' ', "").as_bytes()).unwrap()
}

/// The objects, after `tag` and their length.
pub(crate) fn wrap(tag: &str, objects: &str) -> String {
    format!("{tag}{:02X}{objects}", hex(objects).len())
}

/// A short APDU with Le 00.
pub(crate) fn apdu(header: &str, data: &str) -> String {
    wrap(header, data) + "00"
}

pub(crate) const NOON: &str = "CD0420260115 CE021200";
pub(crate) const HASH: &str = "C714 0102030405060708090A0B0C0D0E0F1011121314";

/// A TRANSACTION for a P-192 card at noon on 15 January 2026, in euros.
pub(crate) fn booking(rest: &str) -> String {
    apdu("80400000", &format!("{NOON} C60161 {HASH} C80203D2 {rest}"))
}

pub(crate) fn at(text: &str) -> Moment {
    text.parse().unwrap()
}

pub(crate) fn sale(cents: i64) -> Order {
    Order::Sale(Sale::new("a", vec![Item::new("x", Price::new(cents, VatClass::Standard, 1900))]))
}

/// What happens to one APDU on its way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wire {
    Fine,
    LosesCommand,
    LosesAnswer,
    FlipsAnswer,
    /// And the card cannot be reached until the script is cleared.
    DiesAfter,
}

pub(crate) struct Inner {
    pub card: EmulatedTim,
    /// For the next APDUs of class 80.
    pub script: VecDeque<Wire>,
    pub dead: bool,
    pub log: Vec<String>,
}

#[derive(Clone)]
pub(crate) struct Rig(Arc<Mutex<Inner>>);

impl Rig {
    /// It books from January 2026.
    pub(crate) fn new(mode: Mode, life_cycle: LifeCycle) -> Self {
        let mut card = Personalisation::new("2026-01-05".parse().unwrap());
        (card.mode, card.life_cycle, card.tim) = (mode, life_cycle, TimId::new("DE1", 7));
        Self::of(EmulatedTim::new(&card, &[mode as u8; 32]).unwrap())
    }

    pub(crate) fn of(card: EmulatedTim) -> Self {
        Self(Arc::new(Mutex::new(Inner {
            card,
            script: VecDeque::new(),
            dead: false,
            log: Vec::new(),
        })))
    }

    pub(crate) fn active() -> Self {
        Self::new(Mode::P192, LifeCycle::Activated)
    }

    pub(crate) fn inner(&self) -> MutexGuard<'_, Inner> {
        self.0.lock().unwrap()
    }

    pub(crate) fn inject(&self, fault: Fault) {
        self.inner().card.inject(fault).unwrap();
    }

    pub(crate) fn send(&self, apdu: &str) -> String {
        HEXUPPER.encode(&self.inner().card.transmit(&hex(apdu)).unwrap())
    }

    pub(crate) fn status_word(&self, apdu: &str) -> String {
        let response = self.send(apdu);
        response[response.len() - 4..].into()
    }

    pub(crate) fn till(&self) -> Till {
        let mut client = Client::new(self.clone());
        Till { state: client.connect().unwrap(), client }
    }
}

impl Card for Rig {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        let mut inner = self.inner();
        if inner.dead { Err(CardError::NotSent("no card".into())) } else { inner.card.begin() }
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        let mut inner = self.inner();
        inner.log.push(HEXUPPER.encode(command));
        let wire = if command[0] == 0x80 { inner.script.pop_front() } else { None };
        if wire == Some(Wire::LosesCommand) {
            return Err(CardError::OutcomeUnknown("cut".into()));
        }
        let mut response = inner.card.transmit(command)?;
        inner.dead = wire == Some(Wire::DiesAfter);
        match wire {
            Some(Wire::LosesAnswer | Wire::DiesAfter) => return Err(CardError::ResetOrRemoved),
            Some(Wire::FlipsAnswer) => *response.iter_mut().nth_back(5).unwrap() ^= 1,
            _ => {}
        }
        Ok(response)
    }

    fn end(&mut self) {}
}

pub(crate) struct Till {
    pub client: Client,
    pub state: State,
}

impl Till {
    pub(crate) fn sign_at(&mut self, time: &str, order: &Order) -> Result<Record, TimError> {
        self.state.prepare(order, at(time))?;
        self.client.sign(&mut self.state)
    }

    pub(crate) fn sign(&mut self, order: &Order) -> Result<Record, TimError> {
        self.sign_at("2026-01-15T12:00", order)
    }

    pub(crate) fn report(&mut self) -> DailyReport {
        match self.sign(&Order::Report).unwrap().content() {
            Content::Report(.., report) => report.clone(),
            _ => unreachable!(),
        }
    }
}
