//! Each target holds for its seeds, and for the inputs with which it once found a fault.

use std::fs;

use tillseal_fuzz::TARGETS;

#[test]
fn every_seed_passes() {
    for target in TARGETS {
        let seeds = (target.seeds)();
        assert!(!seeds.is_empty(), "{} has no seeds", target.name);
        seeds.iter().for_each(|seed| (target.check)(seed));
    }
}

#[test]
fn every_finding_stays_fixed() {
    for folder in fs::read_dir("findings").unwrap().map(Result::unwrap) {
        let target = TARGETS.iter().find(|target| folder.file_name() == target.name).unwrap();
        for file in fs::read_dir(folder.path()).unwrap().map(Result::unwrap) {
            eprintln!("{}", file.path().display());
            (target.check)(&fs::read(file.path()).unwrap());
        }
    }
}
