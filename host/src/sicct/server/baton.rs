//! Lets the thread of the event loop call a card itself, without making others wait for the card.
//!
//! Handing each command to a worker would cost two thread switches, which is as much as the rest of
//! a round trip. So the loop's thread lays the loop down, calls the card, and picks the loop up
//! again. If the card is slow, a watcher has given the loop to a new thread in the meantime.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::sicct::lock;

/// The loop lies for at most twice this long.
const PATIENCE: Duration = Duration::from_millis(2);

pub(super) struct Baton<T> {
    state: Mutex<State<T>>,
    changed: Condvar,
}

struct State<T> {
    lying: Option<T>,
    /// How often it was laid down.
    turn: u64,
    watcher_sleeps: bool,
    over: bool,
}

impl<T> Baton<T> {
    pub(super) fn new() -> Self {
        let state = State { lying: None, turn: 0, watcher_sleeps: false, over: false };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    /// Runs `work` with the baton laid down. Gives it back too, unless another thread has it.
    pub(super) fn during<R>(&self, baton: T, work: impl FnOnce() -> R) -> (R, Option<T>) {
        self.lay_down(baton);
        (work(), self.pick_up())
    }

    pub(super) fn lay_down(&self, baton: T) {
        let mut state = lock(&self.state);
        state.lying = Some(baton);
        state.turn += 1;
        if std::mem::take(&mut state.watcher_sleeps) {
            self.changed.notify_one();
        }
    }

    pub(super) fn pick_up(&self) -> Option<T> {
        lock(&self.state).lying.take()
    }

    /// Waits until the baton has lain too long. False after [`Self::finish`].
    pub(super) fn await_neglect(&self) -> bool {
        let mut state = lock(&self.state);
        while !state.over {
            let (turn, lay) = (state.turn, state.lying.is_some());
            (state, _) =
                self.changed.wait_timeout(state, PATIENCE).unwrap_or_else(PoisonError::into_inner);
            if state.turn == turn && state.lying.is_none() {
                state.watcher_sleeps = true;
                let idle = |state: &mut State<T>| state.watcher_sleeps && !state.over;
                state =
                    self.changed.wait_while(state, idle).unwrap_or_else(PoisonError::into_inner);
            } else if state.turn == turn && lay {
                return true;
            }
        }
        false
    }

    pub(super) fn finish(&self) {
        lock(&self.state).over = true;
        self.changed.notify_one();
    }
}
