//! Cards: the program's own transport, or one that a SPEC names.

use std::sync::Arc;

use tillseal_bridge::SharedCard;
use tillseal_bridge::callback::{Thrown, before_any_command};
use tillseal_core::insika::EmulatedTim;
use tillseal_core::iso7816::{Card, CardError};

use crate::prelude::*;

/// The command certainly did not reach the card, for instance because there is none.
pub const TILLSEAL_CARD_NOT_SENT: c_int = 101;
/// The card may have run the command. Any unknown value from `transmit` counts as this.
pub const TILLSEAL_CARD_OUTCOME_UNKNOWN: c_int = 102;
/// The card was reset or removed during the sequence.
pub const TILLSEAL_CARD_RESET_OR_REMOVED: c_int = 103;
/// Nothing was sent, and nothing can be until someone mends the set-up.
pub const TILLSEAL_CARD_UNUSABLE: c_int = 104;

/// An ATR has at most 33 bytes; readers' drivers ask for more room.
const ATR_ROOM: usize = 64;
/// The longest extended response, with its status.
const RESPONSE_ROOM: usize = 65_538;

/// The till's own way to a card. Calls come as `begin`, any number of `transmit`, then `end`. The first
/// two return 0 or a TILLSEAL_CARD_ constant. Each gets the room of its buffer in the last argument,
/// and sets that to the bytes written.
#[repr(C)]
pub struct tillseal_card_callbacks {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// Passed to each function.
    pub context: *mut c_void,
    /// Connects, keeps other programs from the card, and writes its answer to reset (ATR).
    pub begin: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            atr: *mut c_uchar,
            atr_size: *mut usize,
        ) -> c_int,
    >,
    /// Sends a command APDU, once, and writes the response with its two status bytes. The command may
    /// hold a PIN, so do not log it.
    pub transmit: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            command: *const c_uchar,
            command_size: usize,
            response: *mut c_uchar,
            response_size: *mut usize,
        ) -> c_int,
    >,
    /// Optional: lets others use the card again. It follows every `begin` that returned 0.
    pub end: Option<unsafe extern "C" fn(context: *mut c_void)>,
}

growable_after!(tillseal_card_callbacks.end);

struct OwnCard {
    context: Context,
    begin: unsafe extern "C" fn(*mut c_void, *mut u8, *mut usize) -> c_int,
    transmit: unsafe extern "C" fn(*mut c_void, *const u8, usize, *mut u8, *mut usize) -> c_int,
    end: Option<unsafe extern "C" fn(*mut c_void)>,
}

/// Unless the status says otherwise, the command may have run.
fn card_error(status: c_int) -> CardError {
    let reason = |what: &str| format!("the till's card reader reports {what}");
    match status {
        TILLSEAL_CARD_NOT_SENT => CardError::NotSent(reason("that it cannot reach the card")),
        TILLSEAL_CARD_OUTCOME_UNKNOWN => CardError::OutcomeUnknown(reason("no answer")),
        TILLSEAL_CARD_RESET_OR_REMOVED => CardError::ResetOrRemoved,
        TILLSEAL_CARD_UNUSABLE => CardError::Unusable(reason("that it is not set up")),
        other => Thrown::Bug(reason(&format!("error {other}"))).of_transmit(),
    }
}

// SAFETY, for each call: the program gave these functions for this context.
impl Card for OwnCard {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        let (mut atr, mut size) = ([0; ATR_ROOM], ATR_ROOM);
        match unsafe { (self.begin)(self.context.get(), atr.as_mut_ptr(), &mut size) } {
            0 if size <= ATR_ROOM => Ok(atr[..size].into()),
            0 => {
                self.end();
                Err(CardError::Unusable(format!("the till gave an ATR of {size} bytes")))
            }
            status => Err(before_any_command(card_error(status))),
        }
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        let (mut response, mut size) = (vec![0; RESPONSE_ROOM], RESPONSE_ROOM);
        let (context, buffer) = (self.context.get(), response.as_mut_ptr());
        match unsafe {
            (self.transmit)(context, command.as_ptr(), command.len(), buffer, &mut size)
        } {
            0 if size <= RESPONSE_ROOM => Ok(response[..size].into()),
            0 => {
                Err(CardError::OutcomeUnknown(format!("the till gave a response of {size} bytes")))
            }
            status => Err(card_error(status)),
        }
    }

    fn end(&mut self) {
        if let Some(end) = self.end {
            unsafe { end(self.context.get()) }
        }
    }

    fn needs_calling_thread(&self) -> bool {
        true
    }
}

/// One user of a card. It neither sends into another's sequence nor ends it.
pub(crate) struct CardUser {
    card: Arc<SharedCard<dyn Card>>,
    has_turn: bool,
    /// The card's answers, which must be known even while it hangs.
    is_real: bool,
    needs_calling_thread: bool,
}

impl CardUser {
    fn another(&self) -> Self {
        Self { card: self.card.clone(), has_turn: false, ..*self }
    }
}

impl Card for CardUser {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        self.end();
        self.card.begin().inspect(|_| self.has_turn = true)
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        if !self.has_turn {
            return Err(CardError::NotSent("no sequence has begun".into()));
        }
        self.card.transmit(command)
    }

    fn end(&mut self) {
        if std::mem::take(&mut self.has_turn) {
            self.card.end();
        }
    }

    fn try_next_reader(&mut self, tried: usize) -> bool {
        self.card.lock().try_next_reader(tried)
    }

    fn is_real(&self) -> bool {
        self.is_real
    }

    fn needs_calling_thread(&self) -> bool {
        self.needs_calling_thread
    }
}

impl Drop for CardUser {
    fn drop(&mut self) {
        self.end();
    }
}

/// A smart card, however it is reached. Signers, clients and journals that share one take turns.
pub struct tillseal_card {
    /// Never has the turn.
    first: CardUser,
    direct: Locked<CardUser>,
    pub(crate) emulated_tim: Option<Arc<SharedCard<EmulatedTim>>>,
}

impl tillseal_card {
    pub(crate) fn new(card: impl Card + 'static) -> Self {
        Self::of(Arc::new(SharedCard::new(card)), None)
    }

    pub(crate) fn emulating(tim: EmulatedTim) -> Self {
        let tim = Arc::new(SharedCard::new(tim));
        Self::of(tim.clone(), Some(tim))
    }

    fn of(
        card: Arc<SharedCard<dyn Card>>,
        emulated_tim: Option<Arc<SharedCard<EmulatedTim>>>,
    ) -> Self {
        let (is_real, needs_calling_thread) = {
            let card = card.lock();
            (card.is_real(), card.needs_calling_thread())
        };
        let first = CardUser { card, has_turn: false, is_real, needs_calling_thread };
        Self { direct: Locked::new(first.another()), first, emulated_tim }
    }

    pub(crate) unsafe fn share(card: *const Self) -> Result<CardUser> {
        Ok(args::reference(card, "card")?.first.another())
    }
}

/// A card behind the till's own reader code. Nothing is called yet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_card_new(
    callbacks: *const tillseal_card_callbacks,
    card: *mut *mut tillseal_card,
) -> c_int {
    produce(card, |_| {
        let given = args::growable(callbacks, "callbacks")?;
        Ok(tillseal_card::new(OwnCard {
            context: Context(given.context),
            begin: given.begin.ok_or_else(|| args::null("callbacks.begin"))?,
            transmit: given.transmit.ok_or_else(|| args::null("callbacks.transmit"))?,
            end: given.end,
        }))
    })
}

/// [host] The card that `spec` names: "pcsc:", "pcsc:READER", "sicct://HOST/SLOT", "tim:FILE" or
/// "emulated:FILE". A card that is absent shows only when it is used.
#[cfg(feature = "host")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_card_open(
    spec: *const c_char,
    access: *const tillseal_access,
    card: *mut *mut tillseal_card,
) -> c_int {
    produce(card, |_| {
        let options = Access::read(access)?.card_options();
        Ok(tillseal_card::new(tillseal_host::card::open(text!(spec), options)?))
    })
}

/// Begins a sequence of your own commands, and gives the card's answer to reset.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_card_begin(
    card: *mut tillseal_card,
    atr: *mut *mut tillseal_bytes,
) -> c_int {
    produce(atr, |arena| {
        args::reference(card, "card")?.direct.with(|card| Ok(arena.bytes(&card.begin()?)))
    })
}

/// Sends a command APDU within a sequence, and gives the response with its status bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_card_transmit(
    card: *mut tillseal_card,
    command: *const c_uchar,
    command_size: usize,
    response: *mut *mut tillseal_bytes,
) -> c_int {
    produce(response, |arena| {
        let command = args::bytes(command, command_size, "command")?;
        args::reference(card, "card")?.direct.with(|card| Ok(arena.bytes(&card.transmit(command)?)))
    })
}

/// Ends the sequence, if one has begun.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_card_end(card: *mut tillseal_card) -> c_int {
    guard(|| {
        args::reference(card, "card")?.direct.with(|card| {
            card.end();
            Result::<_>::Ok(())
        })
    })
}
