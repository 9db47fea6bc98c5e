//! Which parts are one register's, and what that says about the files beside them.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::{Deserialize, Serialize};

use crate::rksv::ChainValue;
use crate::rksv::audit::FirstReceipt;
use crate::verify::intake::{Form, Route};

/// Where a part lies.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Member {
    /// Its place among the inputs.
    pub input: usize,
    pub file: usize,
    pub route: Route,
}

/// An export or a log, with its place in the delivery.
pub(super) struct Part {
    pub member: Member,
    pub path: String,
    pub form: Form,
}

/// The parts that name one register or one TIM.
pub(super) struct Group {
    /// The path of the file, if no receipt in it can be read.
    pub id: String,
    pub is_insika: bool,
    pub parts: Vec<Part>,
}

impl Group {
    pub(super) fn first_receipts(&self) -> impl Iterator<Item = &FirstReceipt> {
        self.parts.iter().filter_map(|part| part.form.first_receipt())
    }

    /// The words by which a key list or a key file may mean this register, as [`plain`] writes them.
    pub(super) fn names(&self) -> HashSet<String> {
        let serials = self.first_receipts().filter_map(|first| first.serial.as_ref());
        serials.map(|serial| serial.as_str()).chain([self.id.as_str()]).map(plain).collect()
    }
}

/// An id or a serial without what a spreadsheet or a typist may have changed.
pub(super) fn plain(name: &str) -> String {
    name.trim().trim_start_matches('0').to_lowercase()
}

/// The groups, in the order in which people count: `KASSE-2` before `KASSE-10`.
pub(super) fn groups(parts: Vec<Part>) -> Vec<Group> {
    let mut groups: BTreeMap<(bool, String), Vec<Part>> = BTreeMap::new();
    for part in parts {
        let id = match &part.form {
            Form::Rksv(shape) => shape.first.as_ref().map(|first| first.register.clone()),
            Form::Insika(beginning) => {
                beginning.first.as_ref().and_then(|first| Some(first.card.as_ref()?.to_string()))
            }
        };
        let key = (part.form.is_insika(), id.unwrap_or_else(|| part.path.clone()));
        groups.entry(key).or_default().push(part);
    }
    let group = |((is_insika, id), parts)| Group { id, is_insika, parts };
    let mut groups: Vec<Group> = groups.into_iter().map(group).collect();
    groups.sort_by_cached_key(|group| (group.is_insika, natural(&group.id)));
    groups
}

/// Each run of digits gets the same length.
pub(super) fn natural(text: &str) -> Vec<Vec<u8>> {
    let runs = text.as_bytes().chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit());
    let padded = |run: &[u8]| {
        let zeros = if run[0].is_ascii_digit() { 20_usize.saturating_sub(run.len()) } else { 0 };
        [vec![b'0'; zeros], run.to_ascii_lowercase()].concat()
    };
    runs.map(padded).collect()
}

/// For each group, the start receipts of other registers in its closed system to which one of its
/// parts is chained, with their registers' ids.
pub(super) fn sisters(groups: &[Group]) -> Vec<Vec<([u8; 8], String)>> {
    fn company(first: &FirstReceipt) -> Option<&str> {
        first.serial.as_ref()?.company().filter(|_| first.is_null)
    }
    let firsts = groups.iter().flat_map(Group::first_receipts);
    let starts: HashMap<ChainValue, &FirstReceipt> =
        firsts.filter(|first| company(first).is_some()).map(|first| (first.hash, first)).collect();
    let sister = |first: &FirstReceipt| {
        let other = starts.get(&first.chain).filter(|other| other.register != first.register)?;
        (company(other) == company(first)).then(|| (other.hash.0, other.register.clone()))
    };
    groups.iter().map(|group| group.first_receipts().filter_map(sister).collect()).collect()
}

/// For each folder and archive that holds parts, the one group that they all belong to.
pub(super) struct Folders(HashMap<String, Option<usize>>);

impl Folders {
    pub(super) fn of(groups: &[Group]) -> Self {
        let mut owners = HashMap::new();
        for (index, group) in groups.iter().enumerate() {
            for folder in group.parts.iter().flat_map(|part| enclosing(&part.path)) {
                owners.entry(folder.into()).or_insert(Some(index)).take_if(|owner| *owner != index);
            }
        }
        Self(owners)
    }

    /// The group whose parts are the nearest to a file, unless another's are as near.
    pub(super) fn owner(&self, path: &str) -> Option<usize> {
        *enclosing(path).find_map(|folder| self.0.get(folder))?
    }

    /// Whether the folder of a file holds parts of one register, and of no other.
    pub(super) fn is_beside_parts(&self, path: &str) -> bool {
        enclosing(path).next().and_then(|folder| *self.0.get(folder)?).is_some()
    }
}

/// From the innermost to the top, which is empty.
fn enclosing(path: &str) -> impl Iterator<Item = &str> {
    path.rmatch_indices('/').map(|(end, _)| &path[..end]).chain([""])
}
