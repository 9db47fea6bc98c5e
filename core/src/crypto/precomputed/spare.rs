//! Memory that one task leaves to the next. The points of a task take most of a megabyte, and an
//! allocator that asks the system for so much each time slows an audit by a quarter.

use core::any::Any;
use std::sync::{Mutex, PoisonError};

#[derive(Default)]
pub(super) struct Spare(Mutex<Vec<Box<dyn Any + Send>>>);

impl Spare {
    /// Lends `work` so many values, which are whatever an earlier task has left.
    pub(super) fn lend<T: Clone + Default + Send + 'static, R>(
        &self,
        length: usize,
        work: impl FnOnce(&mut [T]) -> R,
    ) -> R {
        let all = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = all().pop().and_then(|kept| kept.downcast().ok());
        let mut values: Box<Vec<T>> = kept.unwrap_or_default();
        if values.len() < length {
            *values = vec![T::default(); length];
        }
        let result = work(&mut values[..length]);
        all().push(values);
        result
    }
}
