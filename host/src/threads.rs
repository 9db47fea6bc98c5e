//! Threads for an audit's signatures.

use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::thread::available_parallelism;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use tillseal_core::crypto::{Task, Workers};

/// More threads than this only cost memory.
const THREAD_LIMIT: usize = 256;

/// A pool that starts with its first work, so that checking one receipt starts no thread.
#[derive(Debug)]
pub struct Threads {
    count: usize,
    pool: OnceLock<Option<ThreadPool>>,
}

impl Threads {
    /// `count` threads, or one for each core.
    pub fn new(count: Option<NonZeroUsize>) -> Self {
        let count = count.or_else(|| available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        Self { count: count.min(THREAD_LIMIT), pool: OnceLock::new() }
    }
}

impl Workers for Threads {
    /// Runs the tasks on the calling thread if the system refuses more.
    fn run(&self, tasks: Vec<Task<'_>>) {
        let start = || {
            (self.count > 1)
                .then(|| ThreadPoolBuilder::new().num_threads(self.count).build().ok())?
        };
        match self.pool.get_or_init(start) {
            Some(pool) => pool.install(|| tasks.into_par_iter().for_each(|task| task())),
            None => tasks.into_iter().for_each(|task| task()),
        }
    }
}
