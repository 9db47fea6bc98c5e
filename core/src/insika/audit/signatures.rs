//! The signatures of many records at once, on the caller's threads.

use crate::crypto::{Check, Task, TimKey, Workers, sha256, verify_batch};
use crate::insika::Record;

/// Signatures on P-192 in one task.
const TASK_SIZE: usize = 32;

/// Whether each record's signature fits the key beside it, by the usual reading of its signed bytes.
pub(super) fn verify(pairs: &[(&Record, &TimKey)], workers: Option<&dyn Workers>) -> Vec<bool> {
    let mut results = vec![false; pairs.len()];
    let on_p192 = |(_, key): &(&Record, &TimKey)| matches!(key, TimKey::P192(_));
    let chunks = pairs.chunks(TASK_SIZE).zip(results.chunks_mut(TASK_SIZE));
    let tasks =
        chunks.filter(|(pairs, _)| pairs.iter().any(on_p192)).map(|(pairs, results)| -> Task<'_> {
            Box::new(move || {
                for (pair @ (record, key), result) in pairs.iter().zip(results) {
                    *result =
                        on_p192(pair) && key.verifies(record.signed_bytes(), record.signature());
                }
            })
        });
    let tasks: Vec<Task<'_>> = tasks.collect();
    match workers {
        Some(workers) if tasks.len() > 1 => workers.run(tasks),
        _ => tasks.into_iter().for_each(|task| task()),
    }
    let on_p256 = pairs.iter().enumerate().filter_map(|(index, (record, key))| {
        let TimKey::P256(key) = key else { return None };
        let signature = record.signature().try_into().ok()?;
        Some((index, Check { key, digest: sha256(record.signed_bytes()), signature }))
    });
    let (indexes, checks): (Vec<_>, Vec<_>) = on_p256.unzip();
    for (index, verified) in indexes.into_iter().zip(verify_batch(&checks, workers)) {
        results[index] = verified;
    }
    results
}
