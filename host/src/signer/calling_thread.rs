//! The way back from a signer's thread to the thread that waits for it.
//!
//! A journal calls each signer on a thread of its own, so that it can stop waiting. Whatever must
//! happen on the program's thread, such as asking for a PIN, goes back there as a [`Callback`].
#![cfg_attr(not(feature = "journal"), allow(dead_code))]

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};

use tillseal_core::rksv::SecretSource;

pub(crate) type Job = Box<dyn FnOnce() + Send>;

/// What a signer asks of the thread that waits for it.
pub(crate) enum Callback {
    /// Run this, and do not count the time.
    Run(Job),
    /// Do not count the time until this channel closes.
    Pause(Receiver<()>),
    /// The device has answered, so it deserves the whole time-out.
    Answered,
}

impl Callback {
    pub(crate) fn run(self) {
        match self {
            Self::Run(job) => drop(on_calling_thread(job)),
            Self::Pause(end) => drop(end.recv()),
            Self::Answered => {}
        }
    }
}

/// For whom the current thread works.
#[derive(Clone)]
pub(crate) struct Caller {
    callbacks: Sender<Callback>,
    /// This is the program's own thread, and the one that waits is a helper.
    is_here: bool,
    /// What stands for the journal in the marks of refused PINs.
    user: Option<Arc<str>>,
    missed_pin: Arc<AtomicBool>,
}

thread_local! {
    static CALLER: RefCell<Option<Caller>> = const { RefCell::new(None) };
}

impl Caller {
    /// The callbacks end when [`Self::work`] does.
    pub(crate) fn new(is_here: bool, user: Option<Arc<str>>) -> (Self, Receiver<Callback>) {
        let (callbacks, inbox) = mpsc::channel();
        (Self { callbacks, is_here, user, missed_pin: Arc::default() }, inbox)
    }

    /// Runs `work` for this caller.
    pub(crate) fn work<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Option<Caller>);
        impl Drop for Restore {
            fn drop(&mut self) {
                CALLER.set(self.0.take());
            }
        }
        let _outer = Restore(CALLER.replace(Some(self)));
        work()
    }

    fn current() -> Option<Self> {
        // A signer may be dropped while its thread's variables are.
        CALLER.try_with(|caller| caller.borrow().clone()).ok().flatten()
    }
}

/// What stands for the journal on whose behalf this thread signs.
pub(crate) fn user() -> Option<Arc<str>> {
    Caller::current()?.user
}

/// Whether the device got as far as needing its PIN, after the caller had stopped waiting.
pub(crate) fn has_missed_pin() -> bool {
    Caller::current().is_some_and(|caller| caller.missed_pin.load(Ordering::Relaxed))
}

/// Whether the program's code on this thread would run on another thread than the one that called.
pub(crate) fn is_elsewhere() -> bool {
    Caller::current().is_some_and(|caller| !caller.is_here)
}

/// Gives the calling thread a job without waiting for it. It is dropped if that thread takes no more.
pub(crate) fn post(job: Job) {
    Caller::current().inspect(|caller| drop(caller.callbacks.send(Callback::Run(job))));
}

/// The calling thread is stuck in a job, so this thread must not wait for it again.
pub(crate) fn give_up() {
    CALLER.with_borrow_mut(|caller| {
        caller.iter_mut().for_each(|caller| caller.callbacks = mpsc::channel().0);
    });
}

/// From within a signer that a journal has called: runs `job` on the thread that called the journal.
/// The time that it takes does not count against the signer's time-out. None if the journal has
/// stopped waiting. Anywhere else it simply runs `job`.
pub fn on_calling_thread<T: Send + 'static>(job: impl FnOnce() -> T + Send + 'static) -> Option<T> {
    let Some(caller) = Caller::current() else { return Some(job()) };
    if caller.is_here {
        let (_until_dropped, end) = mpsc::channel();
        caller.callbacks.send(Callback::Pause(end)).ok();
        return Some(job());
    }
    let (answer, result) = mpsc::channel();
    caller.callbacks.send(Callback::Run(Box::new(move || drop(answer.send(job()))))).ok()?;
    result.recv().ok()
}

/// For the PIN of a [`CardSigner`](tillseal_core::rksv::card::CardSigner) that a journal will use:
/// asks `source` [`on_calling_thread`], so that a person may take their time.
pub fn secret_on_calling_thread(source: SecretSource) -> SecretSource {
    let mut source = password_on_calling_thread(source);
    Box::new(move || {
        // A card or token is asked for its key first, so it is there.
        if let Some(caller) = Caller::current()
            && caller.callbacks.send(Callback::Answered).is_err()
        {
            caller.missed_pin.store(true, Ordering::Relaxed);
        }
        source()
    })
}

/// The same for a secret that is needed before the device has said anything.
pub(super) fn password_on_calling_thread(source: SecretSource) -> SecretSource {
    let source = Arc::new(Mutex::new(source));
    Box::new(move || {
        let source = source.clone();
        on_calling_thread(move || source.lock().unwrap_or_else(PoisonError::into_inner)())?
    })
}
