//! A card on which the threads of a program take turns.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tillseal_core::iso7816::{Card, CardError};

/// How long one sequence waits for another.
const TURN_WAIT: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Turn {
    Free,
    /// A sequence is beginning or ending.
    Changing,
    Open,
}

/// A [`Card`] behind a shared reference. Sequences never mix, and any thread may end one.
#[derive(Debug)]
pub struct SharedCard<C: ?Sized> {
    turn: Mutex<Turn>,
    freed: Condvar,
    card: Mutex<C>,
}

impl<C> SharedCard<C> {
    /// Touches nothing yet.
    pub fn new(card: C) -> Self {
        Self { turn: Mutex::new(Turn::Free), freed: Condvar::new(), card: Mutex::new(card) }
    }
}

impl<C: Card + ?Sized> SharedCard<C> {
    /// The card itself, between two commands of whoever has the turn.
    pub fn lock(&self) -> MutexGuard<'_, C> {
        self.card.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// As [`Card::begin`], once the sequence before has ended.
    pub fn begin(&self) -> Result<Vec<u8>, CardError> {
        if !self.change_from(Turn::Free, TURN_WAIT) {
            return Err(CardError::NotSent("another part of the program holds the card".into()));
        }
        let atr = self.lock().begin();
        self.settle(if atr.is_ok() { Turn::Open } else { Turn::Free });
        atr
    }

    /// As [`Card::transmit`].
    pub fn transmit(&self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        if *self.turn() != Turn::Open {
            return Err(CardError::NotSent("no sequence has begun".into()));
        }
        self.lock().transmit(command)
    }

    /// Ends the sequence, if one has begun.
    pub fn end(&self) {
        if self.change_from(Turn::Open, Duration::ZERO) {
            self.lock().end();
            self.settle(Turn::Free);
        }
    }

    fn turn(&self) -> MutexGuard<'_, Turn> {
        self.turn.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change_from(&self, wanted: Turn, wait: Duration) -> bool {
        let waited = self.freed.wait_timeout_while(self.turn(), wait, |turn| *turn != wanted);
        let (mut turn, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let has_come = *turn == wanted;
        if has_come {
            *turn = Turn::Changing;
        }
        has_come
    }

    fn settle(&self, turn: Turn) {
        *self.turn() = turn;
        self.freed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Notes each call, and is absent at first.
    #[derive(Default)]
    struct Noting(String);

    impl Card for Noting {
        fn begin(&mut self) -> Result<Vec<u8>, CardError> {
            self.0.push('(');
            if self.0 == "(" { Err(CardError::ResetOrRemoved) } else { Ok(Vec::new()) }
        }

        fn transmit(&mut self, _: &[u8]) -> Result<Vec<u8>, CardError> {
            self.0.push('.');
            std::thread::yield_now();
            Ok(Vec::new())
        }

        fn end(&mut self) {
            self.0.push(')');
        }
    }

    #[test]
    fn the_card_gets_whole_sequences_and_nothing_outside_them() {
        let card = SharedCard::new(Noting::default());
        assert_eq!(card.begin(), Err(CardError::ResetOrRemoved));
        assert!(matches!(card.transmit(&[]), Err(CardError::NotSent(_))));
        card.end();
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| {
                    card.begin().and(card.transmit(&[])).and(card.transmit(&[])).unwrap();
                    card.end();
                });
            }
        });
        assert_eq!(card.lock().0, format!("({}", "(..)".repeat(8)));
    }
}
