//! An emulated TIM in memory.

use std::sync::MutexGuard;

use tillseal_core::insika::{EmulatedTim, Fault, Personalisation, TimId};

use crate::prelude::*;

/// The next signing command is lost on its way to the card.
pub const TILLSEAL_INSIKA_LOSE_COMMAND: c_int = 1;
/// The card runs it, and its answer is lost.
pub const TILLSEAL_INSIKA_LOSE_ANSWER: c_int = 2;
/// As before, and the card cannot repeat that answer.
pub const TILLSEAL_INSIKA_LOSE_ANSWER_FOR_GOOD: c_int = 3;

choices! {
    Fault {
        LoseCommand: TILLSEAL_INSIKA_LOSE_COMMAND, LoseAnswer: TILLSEAL_INSIKA_LOSE_ANSWER,
        LoseAnswerForGood: TILLSEAL_INSIKA_LOSE_ANSWER_FOR_GOOD
    }
}

/// What an issuer enters in a new TIM. Only `date` is needed.
#[repr(C)]
pub struct tillseal_insika_personalisation {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// Such as "2026-12-25". Its month is the first in which the card books.
    pub date: *const c_char,
    /// The default is "TILLSEAL_TEST".
    pub taxpayer: *const c_char,
    /// See "Text".
    pub taxpayer_size: usize,
    /// The transport PIN. The default is "123456".
    pub pin: *const c_char,
    /// The card's number among the taxpayer's. The default is 1.
    pub number: c_uint,
    /// As in ISO 4217. The default is the euro.
    pub currency: c_uint,
    /// As in ISO 3166. The default is Germany.
    pub country: c_uint,
    /// In how many months it books. The default is the most, 121.
    pub months: c_uint,
    /// A TILLSEAL_INSIKA_MODE_ constant. The default is P-256.
    pub mode: c_int,
    /// A TILLSEAL_INSIKA_LIFE_ constant. The default is personalised.
    pub life_cycle: c_int,
}

growable_after!(tillseal_insika_personalisation.life_cycle);

impl tillseal_insika_personalisation {
    unsafe fn read(&self) -> Result<Personalisation> {
        let personalisation = self;
        let mut card = Personalisation::new(text!(personalisation.date));
        let taxpayer: Option<&str> = text!(personalisation.taxpayer, self.taxpayer_size);
        card.tim = TimId::new(taxpayer.unwrap_or(&card.tim.taxpayer), self.number.max(1));
        card.pin = text!(personalisation.pin);
        if self.currency != 0 {
            card.currency = args::narrow(self.currency, "personalisation.currency")?;
        }
        if self.country != 0 {
            card.country = Some(args::narrow(self.country, "personalisation.country")?);
        }
        if self.months != 0 {
            card.months = args::narrow(self.months, "personalisation.months")?;
        }
        if self.mode != 0 {
            card.mode = args::choice(self.mode, "personalisation.mode")?;
        }
        if self.life_cycle != 0 {
            card.life_cycle = args::choice(self.life_cycle, "personalisation.life_cycle")?;
        }
        Ok(card)
    }
}

unsafe fn emulator<'a>(card: *const tillseal_card) -> Result<MutexGuard<'a, EmulatedTim>> {
    let tim = args::reference(card, "card")?.emulated_tim.as_deref();
    tim.map(|tim| tim.lock()).ok_or_else(|| misuse("card is no emulated TIM in memory."))
}

/// A new emulated TIM, whose key comes from the 32 bytes at `random`. Its certificate says that it is
/// a test card.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_emulated_tim_new(
    personalisation: *const tillseal_insika_personalisation,
    random: *const c_uchar,
    card: *mut *mut tillseal_card,
) -> c_int {
    produce(card, |_| {
        let personalisation = args::growable(personalisation, "personalisation")?.read()?;
        let random = args::reference(random.cast(), "random")?;
        Ok(tillseal_card::emulating(EmulatedTim::new(&personalisation, random)?))
    })
}

/// The emulator's lasting state, with its key and PIN unencrypted. In a file it serves as "tim:FILE".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_emulated_tim_to_json(
    card: *mut tillseal_card,
    state: *mut *mut c_char,
) -> c_int {
    produce_text(state, || Ok(emulator(card)?.to_json()))
}

/// The emulator with that state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_emulated_tim_from_json(
    state: *const c_char,
    card: *mut *mut tillseal_card,
) -> c_int {
    produce(card, |_| Ok(tillseal_card::emulating(text!(state))))
}

/// Makes something go wrong, once. `fault` is a TILLSEAL_INSIKA_LOSE_ constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_emulated_tim_inject(
    card: *mut tillseal_card,
    fault: c_int,
) -> c_int {
    guard(|| Ok(emulator(card)?.inject(args::choice(fault, "fault")?)?))
}
