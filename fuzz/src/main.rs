//! Runs the target that `TILLSEAL_FUZZ_TARGET` names, after writing its seeds into `TILLSEAL_FUZZ_CORPUS`.

#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs};

use tillseal_fuzz::{TARGETS, Target};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = env::var("TILLSEAL_FUZZ_TARGET").expect("scripts/fuzz sets the target");
    TARGETS.iter().find(|target| target.name == name).expect("a name from fuzz/src/lib.rs")
});

fn sow() {
    let Some(corpus) = env::var_os("TILLSEAL_FUZZ_CORPUS").map(PathBuf::from) else { return };
    for (number, seed) in (TARGET.seeds)().into_iter().enumerate() {
        fs::write(corpus.join(format!("seed-{number}")), seed).expect("the corpus is writable");
    }
}

libfuzzer_sys::fuzz_target!(init: sow(), |input: &[u8]| (TARGET.check)(input));
