//! The caller's threads.

use alloc::boxed::Box;
use alloc::vec::Vec;

/// A piece of work that depends on no other.
pub type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

/// Lends an audit threads, since the core starts none.
pub trait Workers: Sync {
    /// Runs every task, and returns when all are done. Any order is right, and starting them in the
    /// given order is fastest. Only the first task may call an audit's `on_row`, so running that one
    /// on the calling thread keeps the rows there.
    fn run(&self, tasks: Vec<Task<'_>>);
}

/// Runs the tasks on `workers`, or else on this thread. A task that the workers leave out is run
/// here too, so that a fault of theirs cannot skip a check.
#[cfg(feature = "std")]
pub(crate) fn run_tasks(workers: Option<&dyn Workers>, tasks: Vec<Task<'_>>) {
    use std::sync::Mutex;

    let Some(workers) = workers.filter(|_| tasks.len() > 1) else {
        return tasks.into_iter().for_each(|task| task());
    };
    let waiting: Vec<_> = tasks.into_iter().map(|task| Mutex::new(Some(task))).collect();
    let run_once = |slot: &Mutex<Option<Task<'_>>>| {
        let task = slot.lock().ok().and_then(|mut task| task.take());
        task.into_iter().for_each(|task| task());
    };
    workers
        .run(waiting.iter().map(|slot| -> Task<'_> { Box::new(move || run_once(slot)) }).collect());
    waiting.iter().for_each(run_once);
}

/// Runs `middle` together with long tasks that should begin first, and short ones that fill the end.
#[cfg(feature = "std")]
pub(crate) fn run_around<'a>(
    workers: Option<&dyn Workers>,
    first: Vec<Task<'a>>,
    middle: Vec<Task<'a>>,
    last: Vec<Task<'a>>,
) {
    run_tasks(workers, first.into_iter().chain(middle).chain(last).collect());
}
