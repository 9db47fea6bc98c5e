//! Threads for one audit, or for many at once.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, mpsc};
use std::thread::{self, available_parallelism};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};
use tillseal_core::crypto::{Task, Workers};

/// More threads than this only cost memory.
const THREAD_LIMIT: usize = 256;
/// As much as a main thread usually has.
const STACK_SIZE: usize = 8 << 20;
/// The pause between two rounds of an audit is mostly shorter than this.
const PATIENCE: Duration = Duration::from_micros(300);

/// A pool that starts with its first work, so that checking one receipt starts no thread.
#[derive(Debug)]
pub struct Threads {
    count: usize,
    /// The threads of [`Self::in_order`] that have work. The pool helps with the rest of `count`.
    busy: AtomicUsize,
    pool: OnceLock<Option<ThreadPool>>,
    /// How often the pool has been given work.
    rounds: Arc<AtomicUsize>,
}

impl Threads {
    /// `count` threads, or one for each core.
    pub fn new(count: Option<NonZeroUsize>) -> Self {
        let count = count.or_else(|| available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        Self {
            count: count.min(THREAD_LIMIT),
            busy: AtomicUsize::new(0),
            pool: OnceLock::new(),
            rounds: Arc::default(),
        }
    }

    /// Works on as many inputs at once as there are threads, and gives `take` the results in the order
    /// of the inputs, on the calling thread. Once that fails, no further work begins.
    ///
    /// `work` may lend `self` to an audit, which then gets the threads that have run out of inputs.
    #[doc(hidden)]
    pub fn in_order<I: Sync, T: Send, E>(
        &self,
        inputs: &[I],
        work: impl Fn(&I) -> T + Sync,
        mut take: impl FnMut(&I, T) -> Result<(), E>,
    ) -> Result<(), E> {
        let queue = Mutex::new(inputs.iter().enumerate());
        let next = || queue.lock().ok()?.next();
        let work_on = |results: mpsc::Sender<(usize, T)>| {
            self.busy.fetch_add(1, Ordering::Relaxed);
            while let Some((index, input)) = next()
                && results.send((index, work(input))).is_ok()
            {}
            self.busy.fetch_sub(1, Ordering::Relaxed);
        };
        thread::scope(|scope| {
            let (sender, results) = mpsc::channel();
            let wanted = Some(self.count.min(inputs.len())).filter(|wanted| *wanted > 1);
            for sender in std::iter::repeat_n(sender, wanted.unwrap_or(0)) {
                // What a refused thread would have done falls to the others, or to the caller.
                let builder = thread::Builder::new().stack_size(STACK_SIZE);
                let _ = builder.spawn_scoped(scope, || work_on(sender));
            }
            let here = std::iter::from_fn(next).map(|(index, input)| (index, work(input)));
            let (mut early, mut due) = (BTreeMap::new(), 0);
            for (index, result) in results.into_iter().chain(here) {
                early.insert(index, result);
                while let Some(result) = early.remove(&due) {
                    take(&inputs[due], result)?;
                    due += 1;
                }
            }
            Ok(())
        })
    }
}

impl Workers for Threads {
    /// The calling thread takes the first task and then helps. It works alone if the system refuses
    /// more threads.
    fn run(&self, tasks: Vec<Task<'_>>) {
        let idle = self.count.saturating_sub(self.busy.load(Ordering::Relaxed).max(1));
        let helpers = idle.min(tasks.len().saturating_sub(1));
        let mut tasks = tasks.into_iter();
        let (first, queue) = (tasks.next(), Mutex::new(tasks));
        let work = || std::iter::from_fn(|| queue.lock().ok()?.next()).for_each(|task| task());
        let start = || ThreadPoolBuilder::new().num_threads(self.count - 1).build().ok();
        let lead = || {
            first.into_iter().for_each(|task| task());
            work();
        };
        match (helpers > 0).then(|| self.pool.get_or_init(start).as_ref()).flatten() {
            Some(pool) => {
                let round = self.rounds.fetch_add(1, Ordering::Relaxed).wrapping_add(1);
                let unfinished = AtomicUsize::new(helpers);
                let help = || {
                    work();
                    let rounds = self.rounds.clone();
                    pool.spawn(move || stay_awake(|| rounds.load(Ordering::Relaxed) == round));
                    unfinished.fetch_sub(1, Ordering::Relaxed);
                };
                pool.in_place_scope(|scope| {
                    (0..helpers).for_each(|_| scope.spawn(|_| help()));
                    lead();
                    stay_awake(|| unfinished.load(Ordering::Relaxed) > 0);
                });
            }
            None => lead(),
        }
    }
}

/// Waits a short while without sleeping. A thread that sleeps in each pause wakes late, and often on
/// the core of the thread that woke it.
fn stay_awake(is_waiting: impl Fn() -> bool) {
    let start = Instant::now();
    while is_waiting() && start.elapsed() < PATIENCE {
        thread::yield_now();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    fn threads(count: usize) -> Threads {
        Threads::new(NonZeroUsize::new(count))
    }

    #[test]
    fn results_come_in_order_even_if_the_first_is_ready_last() {
        let (last_has_begun, mut taken) = (Barrier::new(2), Vec::new());
        let work = |number: &u8| {
            if matches!(number, 1 | 5) {
                last_has_begun.wait();
            }
            number * 2
        };
        let take = |number: &u8, double| {
            taken.push((*number, double));
            if *number == 4 { Err("enough") } else { Ok(()) }
        };
        assert_eq!(threads(2).in_order(&[1, 2, 3, 4, 5], work, take), Err("enough"));
        assert_eq!(taken, [(1, 2), (2, 4), (3, 6), (4, 8)]);
    }

    #[test]
    fn the_first_task_stays_on_the_calling_thread() {
        let (threads, caller) = (threads(4), thread::current().id());
        for _ in 0..200 {
            let mut ran_on = [None; 8];
            let tasks = ran_on
                .iter_mut()
                .map(|id| -> Task<'_> { Box::new(|| *id = Some(thread::current().id())) });
            threads.run(tasks.collect());
            assert!(ran_on[0] == Some(caller) && !ran_on.contains(&None));
        }
    }

    #[test]
    fn tasks_run_on_all_threads_at_once() {
        let all_have_begun = Barrier::new(3);
        let leaders = AtomicUsize::new(0);
        let wait =
            || _ = leaders.fetch_add(all_have_begun.wait().is_leader().into(), Ordering::Relaxed);
        threads(3).run((0..6).map(|_| -> Task<'_> { Box::new(wait) }).collect());
        assert_eq!(leaders.into_inner(), 2);
    }
}
