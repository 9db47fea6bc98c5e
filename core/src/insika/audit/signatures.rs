//! The signatures of many records at once, on either curve.

use p192::NistP192;
use p256::NistP256;

use crate::crypto::{Check, Task, TimKey, Verifier, Workers, run_around};
use crate::insika::Record;

/// A record and the key to try on it.
pub(super) type Trial<'a> = Option<(&'a Record, &'a TimKey)>;

/// Other work to start before and after that on the signatures.
pub(super) type OtherTasks<'a> = (Vec<Task<'a>>, Vec<Task<'a>>);

#[derive(Default)]
pub(super) struct Signatures {
    p192: Verifier<NistP192>,
    p256: Verifier<NistP256>,
}

impl Signatures {
    /// Whether each record's signature fits its key, by any reading of its signed bytes.
    pub(super) fn verify(
        &mut self,
        trials: &[Trial<'_>],
        (first, last): OtherTasks<'_>,
        workers: Option<&dyn Workers>,
    ) -> Vec<bool> {
        let mut readings = Vec::new();
        for (index, trial) in trials.iter().enumerate() {
            if let Some((record, key)) = *trial {
                let digests = record.signed_readings().map(|signed| key.digest(signed));
                readings.extend(digests.map(|digest| (index, key, digest, record.signature())));
            }
        }
        let p192 = readings.iter().map(|(_, key, digest, signature)| match key {
            TimKey::P192(key) => Some(Check { key, digest, signature }),
            TimKey::P256(_) => None,
        });
        let p256 = readings.iter().map(|(_, key, digest, signature)| match key {
            TimKey::P256(key) => Some(Check { key: key.point(), digest, signature }),
            TimKey::P192(_) => None,
        });
        let mut on_p256 = Vec::new();
        let on_p192 = self.p192.verify(p192, |on_192| {
            on_p256 = self.p256.verify(p256, |on_256| {
                let mut tasks: Vec<Task<'_>> = on_192;
                tasks.extend::<Vec<Task<'_>>>(on_256);
                run_around(workers, first, tasks, last);
            });
        });
        let mut fits = vec![false; trials.len()];
        for (((index, ..), p192), p256) in readings.iter().zip(on_p192).zip(on_p256) {
            fits[*index] |= p192 || p256;
        }
        fits
    }
}
