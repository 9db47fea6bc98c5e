//! Many signatures at once, on the caller's threads.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::PublicKey;

/// Signatures in one task: enough to outweigh handing it to a thread.
const TASK_SIZE: usize = 32;

/// A piece of work that depends on no other.
pub type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

/// Lends an audit threads, since the core starts none.
pub trait Workers: Sync {
    /// Runs every task, in any order, and returns when all are done.
    fn run(&self, tasks: Vec<Task<'_>>);
}

pub(crate) struct Check<'a> {
    pub key: &'a PublicKey,
    pub digest: [u8; 32],
    pub signature: [u8; 64],
}

/// Whether each signature holds. One whose task is never run counts as false.
pub(crate) fn verify_batch(checks: &[Check<'_>], workers: Option<&dyn Workers>) -> Vec<bool> {
    let mut results = vec![false; checks.len()];
    let tasks: Vec<Task<'_>> = checks
        .chunks(TASK_SIZE)
        .zip(results.chunks_mut(TASK_SIZE))
        .map(|(checks, results)| -> Task<'_> {
            Box::new(move || {
                for (check, result) in checks.iter().zip(results) {
                    *result = check.key.verifies(&check.digest, &check.signature);
                }
            })
        })
        .collect();
    match workers {
        Some(workers) if tasks.len() > 1 => workers.run(tasks),
        _ => tasks.into_iter().for_each(|task| task()),
    }
    results
}
