//! The entries of the tables whose sum is the wanted point, on their way from memory.
//!
//! Large tables do not fit the cache, and waiting for an entry takes as long as adding it. So the
//! entries are asked for while earlier ones are added.

use std::collections::VecDeque;

use super::curves::Curve;
use super::digits::{Digits, Scalars};
use super::field::{Arithmetic, Field, Pairs};
use super::table::Table;
use super::vector::prefetch;
use super::words::Point;

/// Terms that are on their way while one is taken.
const LOOKAHEAD: usize = 4;

/// A table, and the scalars by which its point is multiplied.
pub(super) type Product<'a, C> = (&'a Table<C>, &'a [Scalars]);

/// A row of terms for each window of each product. Each column adds up to the sum of its products.
pub(super) struct Terms<'a, C> {
    /// Those with terms that are not yet asked for, and the first such term.
    products: &'a [Product<'a, C>],
    window: usize,
    column: usize,
    asked: VecDeque<(&'a [Point], Digits)>,
}

impl<'a, C: Curve> Terms<'a, C> {
    pub(super) fn new(products: &'a [Product<'a, C>], capacity: usize) -> Self {
        Self { products, window: 0, column: 0, asked: VecDeque::with_capacity(capacity) }
    }

    /// Starts to bring one more term into the cache. False if there is none.
    pub(super) fn ask(&mut self) -> bool {
        let [(table, scalars), rest @ ..] = self.products else { return false };
        let entries = table.window(self.window);
        let digits = scalars[self.column].digits::<C>(self.window, table.width);
        digits.index.iter().for_each(|index| prefetch(&entries[*index as usize]));
        self.asked.push_back((entries, digits));
        self.column += 1;
        if self.column == scalars.len() {
            (self.window, self.column) = (self.window + 1, 0);
        }
        if self.window == table.windows() {
            (self.products, self.window) = (rest, 0);
        }
        true
    }

    /// Fills `places` with the next terms, of which there must be enough.
    pub(super) fn take<A: Arithmetic>(
        &mut self,
        field: Field<A, C::P>,
        places: &mut [Pairs<A::Lanes>],
    ) {
        for place in places {
            while self.asked.len() < LOOKAHEAD && self.ask() {}
            let (entries, digits) = self.asked.front().expect("a term for each place");
            field.fetch(place, entries, digits);
            self.asked.pop_front();
        }
    }
}
