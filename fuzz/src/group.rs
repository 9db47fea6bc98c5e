//! Small readers that share a target. The first byte of an input names the reader.

/// Its letter, its check, and its seeds. A finding keeps its meaning when a reader is added.
pub(crate) struct Reader(pub u8, pub fn(&[u8]), pub fn() -> Vec<Vec<u8>>);

pub(crate) fn check(readers: &[Reader], input: &[u8]) {
    let Some((first, rest)) = input.split_first() else { return };
    if let Some(Reader(_, check, _)) = readers.iter().find(|Reader(letter, ..)| letter == first) {
        check(rest);
    }
}

pub(crate) fn seeds(readers: &[Reader]) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for Reader(letter, _, seeds) in readers {
        all.extend(seeds().into_iter().map(|seed| [vec![*letter], seed].concat()));
    }
    all
}
