//! The client of a TIM, for a till that stores its state and records itself.

use std::ffi::{c_char, c_int, c_uint};

use tillseal_core::insika::{CardStatus, Client, LifeCycle, Moment, Sequence, State, TimError};

use super::order::{MODES, tillseal_insika_order};
use super::record::tillseal_insika_record;
use crate::boundary::{
    Arena, Failure, Locked, Result, args, guard, produce, produce_optional, produce_text,
};
use crate::card::tillseal_card;
use crate::values::tillseal_bytes;

/// The life cycle 00 of a TIM.
pub const TILLSEAL_INSIKA_LIFE_UNDEFINED: c_int = 1;
/// It has the TIM software, but no owner.
pub const TILLSEAL_INSIKA_LIFE_INITIALISED: c_int = 2;
/// It belongs to a taxpayer, and waits for its transport PIN.
pub const TILLSEAL_INSIKA_LIFE_PERSONALISED: c_int = 3;
/// It books.
pub const TILLSEAL_INSIKA_LIFE_ACTIVATED: c_int = 4;
/// It books no more, but still reports.
pub const TILLSEAL_INSIKA_LIFE_DEACTIVATED: c_int = 5;

pub(super) const LIFE_CYCLES: &[(c_int, LifeCycle)] = &[
    (TILLSEAL_INSIKA_LIFE_UNDEFINED, LifeCycle::Undefined),
    (TILLSEAL_INSIKA_LIFE_INITIALISED, LifeCycle::Initialised),
    (TILLSEAL_INSIKA_LIFE_PERSONALISED, LifeCycle::Personalised),
    (TILLSEAL_INSIKA_LIFE_ACTIVATED, LifeCycle::Activated),
    (TILLSEAL_INSIKA_LIFE_DEACTIVATED, LifeCycle::Deactivated),
];

/// What a till knows of its TIM, without asking it.
#[repr(C)]
pub struct tillseal_insika_info {
    /// The card, such as "DE123456789-1".
    pub tim: *const c_char,
    /// Such as "V.2.1.0". A "T" in front marks a test card.
    pub version: *const c_char,
    /// In DER.
    pub certificate: tillseal_bytes,
    /// A TILLSEAL_INSIKA_MODE_ constant.
    pub mode: c_int,
    /// As in ISO 4217.
    pub currency: c_uint,
    /// The last transaction number that the till has seen, or 0.
    pub last_transaction: c_uint,
    /// The same for reports.
    pub last_report: c_uint,
    /// Whether an order is on its way, and must be recovered before the next one.
    pub is_pending: c_int,
}

impl tillseal_insika_info {
    pub(super) fn new(state: &State, arena: &mut Arena) -> Self {
        Self {
            tim: arena.text(state.tim().to_string()),
            version: arena.text(state.version()),
            certificate: arena.bytes(state.certificate().der()),
            mode: args::constant(MODES, state.mode()),
            currency: state.currency().into(),
            last_transaction: state.last(Sequence::Transactions),
            last_report: state.last(Sequence::Reports),
            is_pending: state.is_pending().into(),
        }
    }
}

/// What the inserted TIM says about itself.
#[repr(C)]
pub struct tillseal_insika_card_status {
    /// The card, such as "DE123456789-1".
    pub tim: *const c_char,
    /// The last month in which it books, such as "2036-12".
    pub last_month: *const c_char,
    /// A TILLSEAL_INSIKA_LIFE_ constant.
    pub life_cycle: c_int,
    /// The number of its last transaction, or 0.
    pub last_transaction: c_uint,
    /// The number of its last signed report, or 0.
    pub last_report: c_uint,
}

impl tillseal_insika_card_status {
    pub(super) fn new(status: &CardStatus, arena: &mut Arena) -> Self {
        Self {
            tim: arena.text(status.tim.to_string()),
            last_month: arena.text(status.last_month.to_string()),
            life_cycle: args::constant(LIFE_CYCLES, status.life_cycle),
            last_transaction: status.last_transaction,
            last_report: status.last_report,
        }
    }
}

/// Has a TIM sign each order exactly once. For each: prepare, store the state, sign, then store the
/// record and the state in one transaction.
pub struct tillseal_insika_client(Locked<(Client, State)>);

impl tillseal_insika_client {
    unsafe fn with<T>(
        client: *const Self,
        work: impl FnOnce(&mut Client, &mut State) -> std::result::Result<T, TimError>,
    ) -> Result<T> {
        args::reference(client, "client")?.0.with(|(client, state)| Ok(work(client, state)?))
    }
}

unsafe fn time_or_now(time: *const c_char) -> Result<Moment> {
    #[cfg(feature = "host")]
    if time.is_null() {
        return Ok(tillseal_host::local_now()?);
    }
    args::parsed(time, "order.time")
}

/// The client of a till that begins with this card, wherever its numbers stand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_connect(
    card: *mut tillseal_card,
    client: *mut *mut tillseal_insika_client,
) -> c_int {
    produce(client, |_| {
        let mut client = Client::new(tillseal_card::share(card)?);
        let state = client.connect()?;
        Ok(tillseal_insika_client(Locked::new((client, state))))
    })
}

/// The client of a till that goes on from its stored state. Call tillseal_insika_client_recover next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_load(
    card: *mut tillseal_card,
    state: *const c_char,
    client: *mut *mut tillseal_insika_client,
) -> c_int {
    produce(client, |_| {
        let state = State::from_json(args::text(state, "state")?.as_bytes())?;
        Ok(tillseal_insika_client(Locked::new((Client::new(tillseal_card::share(card)?), state))))
    })
}

/// The state to store. It holds no secret.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_state(
    client: *mut tillseal_insika_client,
    state: *mut *mut c_char,
) -> c_int {
    produce_text(state, || tillseal_insika_client::with(client, |_, state| Ok(state.to_json())))
}

/// Works an order out, and notes it in the state. That needs no card.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_prepare(
    client: *mut tillseal_insika_client,
    order: *const tillseal_insika_order,
) -> c_int {
    guard(|| {
        let given = args::growable(order, "order")?;
        if !given.request_id.is_null() || given.clock != 0 || given.clock_limit_days != 0 {
            return Err(Failure::value("order.request_id and the clock's members need a journal."));
        }
        let (order, time) = (given.read()?, time_or_now(given.time)?);
        tillseal_insika_client::with(client, |_, state| state.prepare(&order, time))
    })
}

/// Has the card sign the prepared order. A lost answer is fetched again. After a failure, `is_pending`
/// says whether the card may have signed all the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_sign(
    client: *mut tillseal_insika_client,
    record: *mut *mut tillseal_insika_record,
) -> c_int {
    produce(record, |arena| {
        Ok(tillseal_insika_record::new(&tillseal_insika_client::with(client, Client::sign)?, arena))
    })
}

/// Finds out what became of an order after a crash or a failure. Gives its record, or NULL if the
/// card did not sign it or there was none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_recover(
    client: *mut tillseal_insika_client,
    record: *mut *mut tillseal_insika_record,
) -> c_int {
    produce_optional(record, |arena| {
        let found = tillseal_insika_client::with(client, Client::recover)?;
        Ok(found.map(|record| tillseal_insika_record::new(&record, arena)))
    })
}

/// Goes on from where the card stands, after "tim.foreign_number" or "tim.answer_gone". Every audit
/// will report the gap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_accept_gap(
    client: *mut tillseal_insika_client,
) -> c_int {
    guard(|| {
        tillseal_insika_client::with(client, |client, state| state.accept_gap(&client.status()?))
    })
}

/// What the state says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_info(
    client: *mut tillseal_insika_client,
    info: *mut *mut tillseal_insika_info,
) -> c_int {
    produce(info, |arena| {
        tillseal_insika_client::with(client, |_, state| Ok(tillseal_insika_info::new(state, arena)))
    })
}

/// Asks the card.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_status(
    client: *mut tillseal_insika_client,
    status: *mut *mut tillseal_insika_card_status,
) -> c_int {
    produce(status, |arena| {
        let found = tillseal_insika_client::with(client, |client, _| client.status())?;
        Ok(tillseal_insika_card_status::new(&found, arena))
    })
}
