//! The duties of a journal, on a database that the till provides: a receipt is stored before anyone
//! sees it, two bookings never go on from one state, and a repeated request gets its first receipt.

use tillseal_core::report::{Kind, Problem, ProblemKind};
use tillseal_core::rksv::Receipt;
use tillseal_core::rksv::register::{Duty, Failure, Issued, Purpose, Request, State};

use super::{Answer, Numbers, Register, Signers};
use crate::{Result, messages as says};

/// How often a change is begun anew because another program was faster.
const MOST_TRIES: usize = 100;

/// One row of the till's table of receipts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StoredReceipt {
    /// Its place in the chain, from 1.
    pub position: i64,
    /// Its number (Belegnummer).
    pub receipt_id: String,
    /// The receipt itself, as an export has it.
    pub jws: String,
    /// The duties that it meets, such as `monthly yearly`, with blanks between them.
    pub purposes: String,
    /// The id of the request. A null receipt that had to come first has it too.
    pub request_id: Option<String>,
}

/// The till's own database, with one state and a table of receipts.
#[allow(async_fn_in_trait)]
pub trait Store: Numbers {
    /// The state that was committed last. None before the first commit.
    async fn state(&mut self) -> Answer<Option<String>>;

    /// The receipts with this request id.
    async fn find(&mut self, request_id: &str) -> Answer<Vec<StoredReceipt>>;

    /// Adds the receipts and replaces the state, in one durable transaction, if the state is still
    /// `previous`. Otherwise it changes nothing, and answers false.
    async fn commit(
        &mut self,
        previous: Option<&str>,
        next: &str,
        receipts: &[StoredReceipt],
    ) -> Answer<bool>;
}

/// Receipts that are stored, and may be printed. It has the fields of a journal's `Booked`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Booked {
    /// Null receipts that had to come first.
    pub preceding: Vec<Issued>,
    /// The receipt that was asked for.
    pub requested: Issued,
    /// The devices that did not sign just now.
    pub failures: Vec<Failure>,
    /// What is due now.
    pub due: Vec<Duty>,
    /// It was made earlier.
    pub repeated: bool,
}

#[cfg(feature = "host")]
impl From<tillseal_host::journal::Booked> for Booked {
    fn from(booked: tillseal_host::journal::Booked) -> Self {
        let tillseal_host::journal::Booked { preceding, requested, failures, due, repeated } =
            booked;
        Self { preceding, requested, failures, due, repeated }
    }
}

impl StoredReceipt {
    /// The row of a receipt at this place in the chain.
    pub fn new(position: u64, issued: &Issued, request_id: Option<&str>) -> Self {
        Self {
            position: position.cast_signed(),
            receipt_id: issued.receipt.fields().receipt_id.as_str().into(),
            jws: issued.receipt.to_jws(),
            purposes: Vec::from_iter(issued.purposes.iter().map(|it| it.as_str())).join(" "),
            request_id: request_id.map(Into::into),
        }
    }

    fn issued(&self) -> Result<Issued> {
        let mut issued = Issued::new(self.jws.parse::<Receipt>()?);
        issued.purposes = self.purposes.split(' ').filter_map(Purpose::from_name).collect();
        Ok(issued)
    }
}

fn refusal(kind: &'static Kind) -> Problem {
    kind.issue().problem(ProblemKind::Register)
}

fn unreadable(reason: String) -> Problem {
    says::STORE_READ.issue().escape("reason", reason).problem(ProblemKind::Register)
}

fn contended() -> Problem {
    says::STORE_CONTENDED.issue().show("count", MOST_TRIES).problem(ProblemKind::Register)
}

async fn load(store: &mut impl Store) -> Result<(String, State)> {
    let text = store.state().await.map_err(unreadable)?;
    let text = text.ok_or_else(|| refusal(&says::STORE_EMPTY))?;
    let state = State::from_json(text.as_bytes())?;
    Ok((text, state))
}

async fn commit(
    store: &mut impl Store,
    previous: Option<&str>,
    next: &State,
    receipts: &[StoredReceipt],
) -> Result<bool> {
    store.commit(previous, &next.to_json(), receipts).await.map_err(|reason| {
        let issue = says::STORE_WRITE.issue().escape("reason", reason);
        Problem { may_be_stored: true, ..issue.problem(ProblemKind::Register) }
    })
}

/// The stored state.
pub async fn load_state(store: &mut impl Store) -> Result<State> {
    Ok(load(store).await?.1)
}

/// Stores the first state of a register, such as that of [`take_over`](super::take_over).
pub async fn store_first(store: &mut impl Store, state: &State) -> Result<()> {
    match commit(store, None, state, &[]).await? {
        true => Ok(()),
        false => Err(refusal(&says::STORE_TAKEN)),
    }
}

/// Changes the stored state, as when a duty is settled. `change` may add receipts to the list that it
/// gets, and is called again if another program was faster.
pub async fn change_state<T>(
    store: &mut impl Store,
    mut change: impl FnMut(&mut State, &mut Vec<StoredReceipt>) -> Result<T>,
) -> Result<T> {
    for _ in 0..MOST_TRIES {
        let ((previous, mut state), mut receipts) = (load(store).await?, Vec::new());
        let outcome = change(&mut state, &mut receipts)?;
        if commit(store, Some(&previous), &state, &receipts).await? {
            return Ok(outcome);
        }
    }
    Err(contended())
}

/// The receipts that were made for a request id. It books nothing.
pub async fn look_up(store: &mut impl Store, request_id: &str, now: i64) -> Result<Option<Booked>> {
    if request_id.is_empty() {
        return Err(refusal(&says::REQUEST_ID));
    }
    let mut rows = store.find(request_id).await.map_err(unreadable)?;
    rows.sort_by_key(|row| row.position);
    let mut preceding = rows.iter().map(StoredReceipt::issued).collect::<Result<Vec<_>>>()?;
    let Some(requested) = preceding.pop() else { return Ok(None) };
    let due = load_state(store).await?.due(now);
    Ok(Some(Booked { preceding, requested, failures: Vec::new(), due, repeated: true }))
}

impl Register {
    /// Makes the start receipt from a [new state](super::new_state), and stores both. If it cannot be
    /// signed, nothing is stored.
    pub async fn start_stored(
        &self,
        store: &mut impl Store,
        state: State,
        request: &Request,
        now: i64,
        signers: &mut impl Signers,
    ) -> Result<Booked> {
        let taken = || refusal(&says::STORE_TAKEN);
        if store.state().await.map_err(unreadable)?.is_some() {
            return Err(taken());
        }
        let order = (request, None);
        self.attempt(store, None, state, order, now, signers).await?.ok_or_else(taken)
    }

    /// Makes a receipt and stores it. `clock` is read after the state, so that times follow the chain.
    pub async fn book_stored(
        &self,
        store: &mut impl Store,
        request: &Request,
        request_id: Option<&str>,
        clock: impl Fn() -> i64,
        signers: &mut impl Signers,
    ) -> Result<Booked> {
        for _ in 0..MOST_TRIES {
            // The state comes first: whoever stores this request id afterwards changes it.
            let ((previous, state), now) = (load(store).await?, clock());
            if let Some(id) = request_id
                && let Some(earlier) = look_up(store, id, now).await?
            {
                if request.is_met_by(&earlier.requested) {
                    return Ok(earlier);
                }
                let number = earlier.requested.receipt.fields().receipt_id.as_str();
                let issue = says::REQUEST_CONFLICT.issue().quote("id", id).quote("number", number);
                return Err(issue.problem(ProblemKind::Register));
            }
            let order = (request, request_id);
            let attempt = self.attempt(store, Some(&previous), state, order, now, signers);
            if let Some(booked) = attempt.await? {
                return Ok(booked);
            }
        }
        Err(contended())
    }

    /// Stores receipts that were made after the stored state, as when the database was restored from a
    /// backup. They must be the next in the chain, in order. If one is not, none is stored.
    /// Numbers go on in a new series, because a last receipt that nobody supplies leaves no trace.
    pub async fn replay_stored(
        &self,
        store: &mut impl Store,
        receipts: &[Receipt],
        now: i64,
    ) -> Result<()> {
        let replay = |state: &mut State, rows: &mut Vec<StoredReceipt>| {
            for receipt in receipts {
                let issued = self.replay(state, receipt.clone())?;
                rows.push(StoredReceipt::new(state.receipts(), &issued, None));
            }
            state.begin_new_series(now);
            Ok(())
        };
        change_state(store, replay).await
    }

    /// None if another program was faster. The receipts are then dropped unseen.
    async fn attempt(
        &self,
        store: &mut impl Store,
        previous: Option<&str>,
        state: State,
        (request, request_id): (&Request, Option<&str>),
        now: i64,
        signers: &mut impl Signers,
    ) -> Result<Option<Booked>> {
        let before = state.receipts();
        let made = match self.book(state, request, now, Some(&mut *store), signers).await {
            // The number may be taken by this very request, which another program has just stored.
            Err(_) if store.state().await.is_ok_and(|state| state.as_deref() != previous) => {
                return Ok(None);
            }
            made => made?,
        };
        let all = made.preceding.iter().chain([&made.requested]).zip(before + 1..);
        let rows = Vec::from_iter(all.map(|(it, at)| StoredReceipt::new(at, it, request_id)));
        Ok(commit(store, previous, &made.state, &rows).await?.then(|| Booked {
            due: made.state.due(now),
            preceding: made.preceding,
            requested: made.requested,
            failures: made.failures,
            repeated: false,
        }))
    }
}
