//! However a valid export is cut, overlapped, shuffled, renamed and packed, it gets the verdict and the
//! totals of the whole. With a part damaged, or dropped from the middle, it is never valid.

use std::ops::Range;
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use serde_json::Value;
use tillseal_core::insika::Mode;
use tillseal_core::report::{Language, Verdict};
use tillseal_core::verify::{Audited, Keys};
use tillseal_testkit::Till;

use crate::handing::*;
use crate::insika_harness;

const NAMES: [&str; 6] =
    ["2024.json", "2025.xml", "Thumbs.db", "__MACOSX/._a", "notes.pdf", "b.zip"];

struct Original {
    length: usize,
    export: Box<dyn Fn(Range<usize>) -> String + Send + Sync>,
    keys: Keys,
    /// What stands a little before signed bytes in each receipt.
    mark: &'static str,
}

static RKSV: LazyLock<Original> = LazyLock::new(|| {
    let mut till = Till::with_sales(3);
    till.cancel(-50).train(900).outage(|till| till.sales(2)).null();
    for _ in 0..4 {
        till.at("2024-05-31T20:00").sale(70);
    }
    till.null().at("2024-06-02T09:00").sales(4);
    let (length, keys) = (till.receipts.len(), keys_of(&till));
    Original { length, keys, export: Box::new(move |range| part(&till, range)), mark: "\"eyJ" }
});

static INSIKA: LazyLock<Original> = LazyLock::new(|| {
    let till = insika_harness::Till::varied(Mode::P256);
    let length = till.records.len();
    let ranges = (0..length).flat_map(|start| (start + 1..=length).map(move |end| start..end));
    let exports: Vec<_> =
        ranges.map(|range| (range.clone(), till.export_of(&till.records[range]))).collect();
    let export = move |range| exports.iter().find(|(its, _)| *its == range).unwrap().1.clone();
    Original { length, keys: till.keys(), export: Box::new(export), mark: "</transactionResponse>" }
});

/// What is done to one part.
#[derive(Clone, Debug)]
struct Treatment {
    cut: Index,
    /// How far it reaches back into the parts before it.
    overlap: Option<Index>,
    rank: u8,
    name: Index,
    is_gzipped: bool,
    /// 0 for a file of its own, 1 for the zip file, and 2 for the zip file inside that.
    depth: u8,
}

fn treatments() -> impl Strategy<Value = Vec<Treatment>> {
    let one = (any::<(Index, Option<Index>, u8, Index, bool)>(), 0..3_u8);
    let one = one.prop_map(|((cut, overlap, rank, name, is_gzipped), depth)| Treatment {
        cut,
        overlap,
        rank,
        name,
        is_gzipped,
        depth,
    });
    prop::collection::vec(one, 1..7)
}

fn cut(length: usize, treatments: &[Treatment]) -> Vec<Range<usize>> {
    let mut ends: Vec<_> =
        treatments[1..].iter().map(|one| 1 + one.cut.index(length - 1)).collect();
    ends.push(length);
    ends.sort_unstable();
    let range = |(index, one): (usize, &Treatment)| {
        let start = index.checked_sub(1).map_or(0, |before| ends[before]).min(ends[index] - 1);
        one.overlap.map_or(start, |overlap| overlap.index(start + 1))..ends[index]
    };
    treatments.iter().enumerate().map(range).collect()
}

fn pack(parts: Vec<Option<Vec<u8>>>, treatments: &[Treatment]) -> Vec<File> {
    let mut parts: Vec<_> = treatments.iter().zip(parts).collect();
    parts.sort_by_key(|(one, _)| one.rank);
    let mut levels: [Vec<File>; 3] = Default::default();
    for (index, (one, part)) in parts.into_iter().enumerate() {
        let Some(part) = part else { continue };
        let name = format!("{index}/{}", one.name.get(&NAMES));
        levels[usize::from(one.depth)]
            .push(file(&name, if one.is_gzipped { gzip(part) } else { part }));
    }
    for depth in [2, 1] {
        if !levels[depth].is_empty() {
            let (archive, outer) = (file("archive", zip(&levels[depth])), &mut levels[depth - 1]);
            outer.insert(outer.len() / 2, archive);
        }
    }
    std::mem::take(&mut levels[0])
}

/// The report without what concerns the files.
fn essence(audited: &Audited) -> Value {
    let mut report: Value = serde_json::from_str(&audited.json(Language::English)).unwrap();
    (report["file"], report["inputs"], report["summary"]["parts"]) = Default::default();
    let findings = report["findings"].as_array_mut().unwrap();
    findings.retain(|finding| finding["code"] != "sequence.overlap");
    *findings = findings.iter().map(|finding| finding["code"].clone()).collect();
    report
}

fn original(is_insika: bool) -> &'static Original {
    if is_insika { &INSIKA } else { &RKSV }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        rng_seed: RngSeed::Fixed(15),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_parts_get_the_report_of_the_whole(is_insika: bool, treatments in treatments(), way: Index) {
        let Original { length, export, keys, .. } = original(is_insika);
        let whole = try_audit(&[file("whole", export(0..*length))], Way::Seekable, keys)?;
        prop_assert_eq!((whole.report().verdict, whole.report().receipts), (Verdict::Valid, *length as u64));
        let parts = cut(*length, &treatments).into_iter().map(|range| Some(export(range).into()));
        let audited = try_audit(&pack(parts.collect(), &treatments), *way.get(&WAYS), keys)?;
        prop_assert_eq!(essence(&audited), essence(&whole));
    }

    #[test]
    fn with_a_damaged_part_they_are_never_valid(
        is_insika: bool, treatments in treatments(), way: Index, victim: Index, place: Index, harm in 0..4,
    ) {
        let Original { length, export, keys, mark } = original(is_insika);
        let mut parts: Vec<Vec<u8>> = cut(*length, &treatments).into_iter().map(|range| export(range).into()).collect();
        let part = victim.get_mut(&mut parts);
        let marks: Vec<_> = str::from_utf8(part)?.match_indices(mark).map(|(at, _)| at).collect();
        match harm {
            0 => part.truncate(place.index(part.trim_ascii_end().len())),
            1 => part.iter_mut().for_each(|byte| *byte = byte.wrapping_mul(167).wrapping_add(13)),
            2 => *part = gzip(&part)[..10 + place.index(100)].into(),
            _ if marks.is_empty() => part.clear(),
            _ => {
                let at = place.get(&marks).wrapping_add_signed(if is_insika { -20 } else { 80 });
                part[at] = if part[at] == b'A' { b'B' } else { b'A' };
            }
        }
        let mut treatments = treatments;
        // A further gzip could pass the limit for archives one inside the other.
        victim.get_mut(&mut treatments).is_gzipped &= harm != 2;
        let files = pack(parts.into_iter().map(Some).collect(), &treatments);
        let verdict = try_audit(&files, *way.get(&WAYS), keys).map(|audited| audited.report().verdict);
        prop_assert_ne!(verdict, Ok(Verdict::Valid));
    }

    #[test]
    fn without_a_part_from_the_middle_they_are_incomplete(
        is_insika: bool, treatments in treatments(), way: Index, lost: Index,
    ) {
        let Original { length, export, keys, .. } = original(is_insika);
        let (lost, ranges) = (1 + lost.index(length - 2), cut(*length, &treatments));
        let kept = || ranges.iter().filter(|range| !range.contains(&lost));
        if kept().any(|range| range.start == 0) && kept().any(|range| range.end == *length) {
            let part = |range: &Range<usize>| (!range.contains(&lost)).then(|| export(range.clone()).into());
            let files = pack(ranges.iter().map(part).collect(), &treatments);
            let audited = try_audit(&files, *way.get(&WAYS), keys)?;
            prop_assert_eq!(audited.report().verdict, Verdict::Incomplete);
            says(&audited, "chain.missing_part", &["A part is missing"]);
        }
    }
}
