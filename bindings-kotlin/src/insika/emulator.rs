//! A TIM in memory, for tests.

use super::status::{LifeCycle, TimId, TimMode};
use crate::prelude::*;

arguments! {
    /// What an issuer enters in a new TIM.
    Personalisation {
        /// The default is personalised, so that the card waits for its activation.
        life_cycle: Option<LifeCycle> = None,
        /// The default is P-256.
        mode: Option<TimMode> = None,
        /// The default is `TILLSEAL_TEST`, number 1.
        tim: Option<TimId> = None,
        /// As in ISO 4217. The default is the euro.
        currency: i32 = 978,
        /// As in ISO 3166. The default is Germany.
        country: Option<i32> = Some(276),
        /// The transport PIN, of six digits. The default is `123456`.
        pin: Option<Arc<Pin>> = None,
        /// Its month is the first in which the card books. The default is today.
        date: Option<CalendarDay> = None,
        /// In how many months it books. The default is the most, which covers ten years.
        months: Option<i32> = None,
    }
}

impl Personalisation {
    fn core(self) -> Result<insika::Personalisation> {
        let mut card = insika::Personalisation::new(match self.date {
            Some(date) => date.0.parse()?,
            None => tillseal_host::local_now()?.date(),
        });
        card.life_cycle = self.life_cycle.unwrap_or(card.life_cycle);
        card.mode = self.mode.unwrap_or(card.mode);
        if let Some(tim) = self.tim {
            card.tim = insika::TimId::new(tim.taxpayer, narrow("number", tim.number)?);
        }
        card.currency = narrow("currency", self.currency)?;
        card.country = narrow_optional("country", self.country)?;
        card.pin = self.pin.map(|pin| pin.0.clone());
        card.months = narrow_optional("months", self.months)?.unwrap_or(card.months);
        Ok(card)
    }
}

choice! {
    /// A mishap that befalls an emulated TIM's next transaction or report, once.
    TimFault of insika::Fault {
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
        carry(self.0.lock().certificate())
    }

    /// Makes something go wrong.
    pub fn inject(&self, fault: TimFault) -> Result<()> {
        Ok(self.0.lock().inject(fault.into())?)
    }
}

export_card!(EmulatedTim);
