//! The client of a TIM, for a till that stores its state and records itself.

use tillseal_core::insika::{CardStatus, Client, LifeCycle, Sequence, State, TimError};

use crate::prelude::*;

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

constants! {
    LifeCycle {
        Undefined: TILLSEAL_INSIKA_LIFE_UNDEFINED, Initialised: TILLSEAL_INSIKA_LIFE_INITIALISED,
        Personalised: TILLSEAL_INSIKA_LIFE_PERSONALISED, Activated: TILLSEAL_INSIKA_LIFE_ACTIVATED,
        Deactivated: TILLSEAL_INSIKA_LIFE_DEACTIVATED
    }
}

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

impl ToC<tillseal_insika_info> for State {
    fn to_c(&self, arena: &mut Arena) -> tillseal_insika_info {
        tillseal_insika_info {
            tim: arena.text(self.tim().to_string()),
            version: arena.text(self.version()),
            certificate: arena.bytes(self.certificate().der()),
            mode: arena.put(&self.mode()),
            currency: self.currency().into(),
            last_transaction: self.last(Sequence::Transactions),
            last_report: self.last(Sequence::Reports),
            is_pending: self.is_pending().into(),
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

impl ToC<tillseal_insika_card_status> for CardStatus {
    fn to_c(&self, arena: &mut Arena) -> tillseal_insika_card_status {
        tillseal_insika_card_status {
            tim: arena.text(self.tim.to_string()),
            last_month: arena.text(self.last_month.to_string()),
            life_cycle: arena.put(&self.life_cycle),
            last_transaction: self.last_transaction,
            last_report: self.last_report,
        }
    }
}

/// Has a TIM sign each order exactly once. For each: prepare, store the state, sign, then store the
/// record and the state in one transaction.
pub struct tillseal_insika_client(Locked<(Client, State)>);

unsafe fn with_client<T>(
    client: *const tillseal_insika_client,
    work: impl FnOnce(&mut Client, &mut State) -> Result<T, TimError>,
) -> Result<T> {
    args::reference(client, "client")?.0.with(|(client, state)| Ok(work(client, state)?))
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
        let state = text!(state);
        Ok(tillseal_insika_client(Locked::new((Client::new(tillseal_card::share(card)?), state))))
    })
}

/// The state to store. It holds no secret.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_state(
    client: *mut tillseal_insika_client,
    state: *mut *mut c_char,
) -> c_int {
    produce_text(state, || with_client(client, |_, state| Ok(state.to_json())))
}

/// Works an order out, and notes it in the state. That needs no card.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_prepare(
    client: *mut tillseal_insika_client,
    order: *const tillseal_insika_order,
) -> c_int {
    guard(|| {
        let order = args::growable(order, "order")?;
        if !order.request_id.is_null() || order.clock != 0 || order.clock_limit_days != 0 {
            return Err(misuse("order.request_id and the clock's members need a journal."));
        }
        let time = match order.time.is_null() {
            #[cfg(feature = "host")]
            true => tillseal_host::local_now()?,
            _ => text!(order.time),
        };
        let order = tillseal_insika_order::read(&order)?;
        with_client(client, |_, state| state.prepare(&order, time))
    })
}

/// Has the card sign the prepared order. A lost answer is fetched again. After a failure, `is_pending`
/// says whether the card may have signed all the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_sign(
    client: *mut tillseal_insika_client,
    record: *mut *mut tillseal_insika_record,
) -> c_int {
    give(record, || with_client(client, Client::sign))
}

/// Finds out what became of an order after a crash or a failure. Gives its record, or NULL if the
/// card did not sign it or there was none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_recover(
    client: *mut tillseal_insika_client,
    record: *mut *mut tillseal_insika_record,
) -> c_int {
    give_optional(record, || with_client(client, Client::recover))
}

/// Goes on from where the card stands, after "tim.foreign_number" or "tim.answer_gone". Every audit
/// will report the gap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_accept_gap(
    client: *mut tillseal_insika_client,
) -> c_int {
    guard(|| with_client(client, |client, state| state.accept_gap(&client.status()?)))
}

/// What the state says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_info(
    client: *mut tillseal_insika_client,
    info: *mut *mut tillseal_insika_info,
) -> c_int {
    produce(info, |arena| with_client(client, |_, state| Ok(state.to_c(arena))))
}

/// Asks the card.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_client_status(
    client: *mut tillseal_insika_client,
    status: *mut *mut tillseal_insika_card_status,
) -> c_int {
    give(status, || with_client(client, |client, _| client.status()))
}
