//! What the tests put round a card.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use data_encoding::HEXUPPER;
use tillseal_core::crypto::SigningKey;
use tillseal_core::iso7816::Pin;
use tillseal_core::rksv::card::{CardKind, EmulatedCard};
use tillseal_core::rksv::{Payload, PinGuard, PinRecord, SecretSource, SignerError};

pub(crate) fn hex(text: &str) -> Vec<u8> {
    HEXUPPER.decode(text.replace(' ', "").as_bytes()).unwrap()
}

pub(crate) fn payload() -> Payload {
    "_R1-AT1_K1_7_2024-05-14T09:00:00_12,50_0,00_0,00_0,00_0,00_AAAAAAAAAAA=_5ae957ba_AAAAAAAAAAA="
        .parse()
        .unwrap()
}

/// Its PIN is 123456.
pub(crate) fn emulated(kind: CardKind, seed: u8) -> EmulatedCard {
    let key = SigningKey::from_bytes(&[seed; 32]).unwrap();
    EmulatedCard::new(kind, &Pin::new("123456").unwrap(), key, 1_700_000_000).unwrap()
}

/// Gives these PINs, one for each time that it is asked, and then none.
pub(crate) fn pins(all: &'static [&str]) -> SecretSource {
    let mut all = all.iter();
    Box::new(move || all.next().map(|pin| pin.to_string().into()))
}

/// Its clones share their records, as processes share a folder.
#[derive(Clone, Default)]
pub(crate) struct Guard {
    records: Arc<Mutex<BTreeMap<String, PinRecord>>>,
    pub disk_full: bool,
}

impl Guard {
    pub(crate) fn reset(&self) {
        self.records.lock().unwrap().clear();
    }
}

impl PinGuard for Guard {
    fn lock(&mut self, device: &str) -> Result<PinRecord, SignerError> {
        Ok(self.records.lock().unwrap().get(device).copied().unwrap_or_default())
    }

    fn store(&mut self, device: &str, record: PinRecord) -> Result<(), SignerError> {
        if self.disk_full {
            return Err(SignerError::Misconfigured("disk full".into()));
        }
        self.records.lock().unwrap().insert(device.into(), record);
        Ok(())
    }

    fn unlock(&mut self, _device: &str) {}
}
