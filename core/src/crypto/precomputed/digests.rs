//! The SHA-256 digests of many short texts, side by side where the processor has AVX-512.

use crate::crypto::sha256_nested;

/// [`sha256_nested`] of each item.
pub(crate) fn sha256_each<const TEXTS: usize>(items: &[[&[u8]; TEXTS]]) -> Vec<[[u8; 32]; TEXTS]> {
    #[cfg(target_arch = "x86_64")]
    if let Some(unit) = wide::unit() {
        return wide::sha256_each(unit, items);
    }
    items.iter().map(sha256_nested).collect()
}

#[cfg(target_arch = "x86_64")]
mod wide {
    use core::array::from_fn;
    use std::sync::LazyLock;

    use super::super::instruction_set;
    use super::super::vector::WideSha256;
    use super::super::words::LANES;
    use super::sha256_nested;

    /// Fewer items are sooner done one by one.
    const MINIMUM: usize = LANES / 2;
    /// A longer text would keep the other lanes waiting.
    const LENGTH_LIMIT: usize = 1024;

    /// None unless the signatures get AVX-512 too, and it agrees with the library on a sample.
    pub(super) fn unit() -> Option<WideSha256> {
        static UNIT: LazyLock<Option<WideSha256>> = LazyLock::new(|| {
            let text: [u8; 256] = from_fn(|index| index as u8);
            let items: [_; LANES] = from_fn(|lane| [&text[..64 + 8 * lane], &text[..200 + lane]]);
            let agrees = |unit: &WideSha256| {
                sha256_each(*unit, &items) == items.map(|item| sha256_nested(&item))
            };
            let is_wanted = matches!(instruction_set(None), Some("avx512" | "ifma"));
            WideSha256::detect().filter(|unit| is_wanted && agrees(unit))
        });
        *UNIT
    }

    pub(super) fn sha256_each<const TEXTS: usize>(
        unit: WideSha256,
        items: &[[&[u8]; TEXTS]],
    ) -> Vec<[[u8; 32]; TEXTS]> {
        let mut all = Vec::with_capacity(items.len());
        for items in items.chunks(LANES) {
            if items.len() < MINIMUM
                || items.as_flattened().iter().any(|text| text.len() > LENGTH_LIMIT)
            {
                all.extend(items.iter().map(sha256_nested));
                continue;
            }
            // Spare lanes repeat the last item.
            let sets = from_fn(|set| from_fn(|lane| items[lane.min(items.len() - 1)][set]));
            let shared = items.iter().map(|texts| texts[0].len()).min().unwrap_or(0);
            let digests: [_; TEXTS] = unit.digests(&sets, shared);
            all.extend((0..items.len()).map(|lane| from_fn(|set| digests[set][lane])));
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use ring::digest::{SHA256, digest};

    use super::super::tests::Dice;
    use super::*;

    /// Neighbours differ in length, and each length meets the end of a block in some lane.
    #[test]
    fn every_length_and_count_gives_the_digests_of_another_library() {
        let mut dice = Dice(1);
        let bytes: Vec<u8> = (0..40).flat_map(|_| dice.bytes()).collect();
        for least in (0..200).chain([900, 1000]) {
            let item = |index| {
                let first = least + dice.below(70);
                [first, first + dice.below(140)].map(|length| &bytes[index..][..length])
            };
            let items: Vec<[&[u8]; 2]> = (0..least % 41).map(item).collect();
            let found = sha256_each(&items);
            assert_eq!(found.len(), items.len());
            for (text, found) in items.as_flattened().iter().zip(found.as_flattened()) {
                assert_eq!(found, digest(&SHA256, text).as_ref());
            }
        }
    }

    /// Otherwise a fault in them would show only as a slower audit.
    #[cfg(target_arch = "x86_64")]
    #[test]
    fn the_wide_instructions_pass_their_check_where_the_processor_has_them() {
        let has_them = matches!(super::super::instruction_set(None), Some("avx512" | "ifma"));
        assert_eq!(wide::unit().is_some(), has_them);
    }
}
