//! A TIM in memory, for tests.

use std::sync::Arc;

use tillseal_bridge::SharedCard;
use tillseal_core::insika;

use super::status::{LifeCycle, TimId, TimMode};
use crate::card::{Card, CardError, export_card};
use crate::certificate::Certificate;
use crate::error::Result;
use crate::secret::Pin;
use crate::values::{CalendarDay, mirror, narrow};

/// What an issuer enters in a new TIM.
#[derive(uniffi::Record)]
pub struct Personalisation {
    /// The default is personalised, so that the card waits for its activation.
    #[uniffi(default)]
    pub life_cycle: Option<LifeCycle>,
    /// The default is P-256.
    #[uniffi(default)]
    pub mode: Option<TimMode>,
    /// The default is `TILLSEAL_TEST`, number 1.
    #[uniffi(default)]
    pub tim: Option<TimId>,
    /// As in ISO 4217. The default is the euro.
    #[uniffi(default = 978)]
    pub currency: i32,
    /// As in ISO 3166. The default is Germany.
    #[uniffi(default = Some(276))]
    pub country: Option<i32>,
    /// The transport PIN, of six digits. The default is `123456`.
    #[uniffi(default)]
    pub pin: Option<Arc<Pin>>,
    /// Its month is the first in which the card books. The default is today.
    #[uniffi(default)]
    pub date: Option<CalendarDay>,
    /// In how many months it books. The default is the most, which covers ten years.
    #[uniffi(default)]
    pub months: Option<i32>,
}

impl Personalisation {
    fn core(self) -> Result<insika::Personalisation> {
        let mut card = insika::Personalisation::new(match self.date {
            Some(date) => date.parse()?,
            None => tillseal_host::local_now()?.date(),
        });
        card.life_cycle = self.life_cycle.map_or(card.life_cycle, Into::into);
        card.mode = self.mode.map_or(card.mode, Into::into);
        if let Some(tim) = self.tim {
            card.tim = insika::TimId::new(tim.taxpayer, narrow("number", tim.number)?);
        }
        card.currency = narrow("currency", self.currency)?;
        card.country = self.country.map(|country| narrow("country", country)).transpose()?;
        card.pin = self.pin.map(|pin| pin.0.clone());
        card.months = self.months.map_or(Ok(card.months), |months| narrow("months", months))?;
        Ok(card)
    }
}

mirror! {
    /// A mishap that befalls an emulated TIM's next transaction or report, once.
    TimFault to: insika::Fault {
        /// The command is lost on its way to the card.
        LoseCommand,
        /// The card runs the command, and its answer is lost.
        LoseAnswer,
        /// As before, and the card's copy of the answer is damaged.
        LoseAnswerForGood,
    }
}

/// A TIM for tests, with real signatures. Its self-signed certificate says that it is a test card.
#[derive(uniffi::Object)]
pub struct EmulatedTim(SharedCard<insika::EmulatedTim>);

#[uniffi::export]
impl EmulatedTim {
    /// A new card with a random key.
    #[uniffi::constructor(default(personalisation))]
    pub fn new(personalisation: Personalisation) -> Result<Self> {
        let random = tillseal_host::random_bytes()?;
        Ok(Self(SharedCard::new(insika::EmulatedTim::new(&personalisation.core()?, &random)?)))
    }

    /// The card that `toJson` has stored.
    #[uniffi::constructor]
    pub fn from_json(json: &str) -> Result<Self> {
        Ok(Self(SharedCard::new(insika::EmulatedTim::from_json(json.as_bytes())?)))
    }

    /// Its lasting state, with the key and the PIN unencrypted.
    pub fn to_json(&self) -> String {
        self.0.lock().to_json().to_string()
    }

    /// Its certificate.
    pub fn certificate(&self) -> Certificate {
        self.0.lock().certificate().into()
    }

    /// Makes something go wrong.
    pub fn inject(&self, fault: TimFault) -> Result<()> {
        Ok(self.0.lock().inject(fault.into())?)
    }
}

export_card!(EmulatedTim);
