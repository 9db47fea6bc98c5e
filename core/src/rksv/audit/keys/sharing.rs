//! The keys of a whole client, of which each register uses a few.

use super::{GivenAesKey, Keys};
use crate::report::Issue;

impl Keys {
    /// The keys for one of many registers. The AES keys with the check values in `likely` are tried
    /// first, and most thoroughly. What is wrong with a key file is left to [`Self::file_issues`].
    pub(crate) fn for_register(&self, likely: &[String]) -> Self {
        let mut keys = self.clone();
        (keys.has_container, keys.container_issues) = (false, Vec::new());
        let is_likely = |given: &GivenAesKey| {
            given.key.as_ref().is_some_and(|key| likely.contains(&key.checksum()))
        };
        keys.aes.retain(|given| given.key.is_some());
        keys.aes.sort_by_cached_key(|given| !is_likely(given));
        keys
    }

    /// The keys for a TIM, whose audit takes certificates alone.
    pub(crate) fn for_tim(&self) -> Self {
        Self { entries: self.entries.clone(), ..Self::default() }
    }

    /// What is wrong with the key files, whichever register they are for.
    pub(crate) fn file_issues(&self) -> Vec<Issue> {
        let damaged = self.aes.iter().filter(|given| given.key.is_none());
        let damaged = damaged.filter_map(|given| given.issue.as_ref());
        self.container_issues.iter().chain(damaged).cloned().collect()
    }
}
