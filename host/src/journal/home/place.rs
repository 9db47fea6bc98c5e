//! Tells the file that a journal lives in from a copy of it.

use std::path::Path;

use super::saved::SavedPlace;
use crate::journal::file::{FileSystem, Identity};

/// Time zones differ by multiples of this many seconds.
const ZONE_STEP: u64 = 15 * 60;
/// FAT may round a time by this many seconds.
const ROUNDING: u64 = 2;

/// A file, and where it was seen.
#[derive(Clone, Debug)]
pub(in crate::journal) struct Place {
    identity: Identity,
    pub path: String,
}

impl Place {
    pub(in crate::journal) fn new(identity: Identity, path: &Path) -> Self {
        Self { identity, path: path.to_string_lossy().into() }
    }

    /// Whether `here` can be the file that this was.
    pub(super) fn is(&self, here: &Self) -> bool {
        let (then, now) = (self.identity, here.identity);
        // The host of a shared folder has other locks, so to sign on both sides would be a fork.
        if then.in_guest != now.in_guest || !is_born_alike(then, now) {
            return false;
        }
        if then.number == now.number || then.number_is_kept && now.number_is_kept {
            return then.number == now.number;
        }
        // The number may have changed with a remount. But a file that was renamed has left its path.
        self.path == here.path || !self.is_still_there(here)
    }

    fn is_still_there(&self, here: &Self) -> bool {
        let path = Path::new(&self.path);
        let found = path.is_file().then(|| std::fs::File::open(path).ok()).flatten();
        let found = found.and_then(|file| Identity::of(&file, FileSystem::of(&file, path)).ok());
        found.is_some_and(|found| {
            found.number != here.identity.number && is_born_alike(self.identity, found)
        })
    }
}

impl From<SavedPlace> for Place {
    fn from(saved: SavedPlace) -> Self {
        let SavedPlace { number, number_is_kept, birth, birth_is_rough, in_guest, path } = saved;
        Self {
            identity: Identity { number, number_is_kept, birth, birth_is_rough, in_guest },
            path,
        }
    }
}

impl From<Place> for SavedPlace {
    fn from(Place { identity, path }: Place) -> Self {
        let Identity { number, number_is_kept, birth, birth_is_rough, in_guest } = identity;
        Self { number, number_is_kept, birth, birth_is_rough, in_guest, path }
    }
}

/// True also if either birth is unknown.
fn is_born_alike(one: Identity, other: Identity) -> bool {
    match (one.birth, other.birth) {
        (Some((first, _)), Some((second, _))) if one.birth_is_rough && other.birth_is_rough => {
            let apart = first.abs_diff(second);
            apart < 27 * 3600 && (apart + ROUNDING) % ZONE_STEP <= 2 * ROUNDING
        }
        (Some(first), Some(second)) => first == second,
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOON: i64 = 1_715_688_000;

    fn native(number: u64, birth: Option<i64>) -> Identity {
        let birth = birth.map(|seconds| (seconds, 123));
        Identity { number, number_is_kept: true, birth, ..Identity::default() }
    }

    fn overlay(number: u64, birth: i64) -> Identity {
        Identity { number_is_kept: false, ..native(number, Some(birth)) }
    }

    fn fat(number: u64, birth: i64) -> Identity {
        Identity { birth_is_rough: true, ..overlay(number, birth) }
    }

    fn remote(number: u64) -> Identity {
        Identity { number, ..Identity::default() }
    }

    #[test]
    fn a_remount_keeps_a_file_and_a_copy_is_another() {
        for (story, then, now, is_same) in [
            ("renamed", native(7, Some(NOON)), native(7, Some(NOON)), true),
            ("copied at once", native(7, Some(NOON)), native(8, Some(NOON)), false),
            ("copied into a freed inode", native(7, Some(NOON)), native(7, Some(NOON + 9)), false),
            ("a sandbox hides the birth", native(7, Some(NOON)), native(7, None), true),
            ("copied on Android", native(7, None), native(8, None), false),
            ("an overlay mounted again", overlay(7, NOON), overlay(91, NOON), true),
            ("an overlay's upper layer", overlay(91, NOON), native(7, Some(NOON)), true),
            ("seen through an overlay", native(7, Some(NOON)), overlay(91, NOON), true),
            ("a container from an image", overlay(7, NOON), overlay(7, NOON + 60), false),
            ("FAT mounted again", fat(7, NOON + 1), fat(91, NOON), true),
            ("FAT in summer time", fat(7, NOON + 1), fat(91, NOON + 3600), true),
            ("FAT in Nepal", fat(7, NOON), fat(91, NOON - 20_700), true),
            ("copied on FAT", fat(7, NOON), fat(91, NOON + 60), false),
            ("copied on FAT a week later", fat(7, NOON), fat(91, NOON + 7 * 86_400), false),
            ("copied to FAT an hour later", native(7, Some(NOON)), fat(91, NOON + 3600), false),
            ("a share mounted again", remote(7), remote(91), true),
            ("seen from the host", Identity { in_guest: true, ..remote(7) }, remote(7), false),
        ] {
            let [then, now] = [(then, "/gone/a"), (now, "/gone/b")]
                .map(|(identity, path)| Place::new(identity, Path::new(path)));
            assert_eq!(then.is(&now), is_same, "{story}");
        }
    }

    #[test]
    fn without_lasting_numbers_a_copy_is_told_by_the_file_that_stayed_behind() {
        let original = tempfile::NamedTempFile::new().unwrap();
        let then = Place::new(remote(0), original.path());
        assert!(then.is(&Place::new(remote(u64::MAX), original.path())));
        let elsewhere = Place::new(remote(u64::MAX), Path::new("/gone/copy"));
        assert!(!then.is(&elsewhere));
        drop(original);
        assert!(then.is(&elsewhere));
    }
}
