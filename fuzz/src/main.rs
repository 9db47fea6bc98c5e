//! Runs the target that `TILLSEAL_FUZZ_TARGET` names, after writing its seeds into `TILLSEAL_FUZZ_CORPUS`.

#![no_main]

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs, panic};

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

/// libFuzzer aborts at any panic. One inside another's crate may unwind instead, since the product
/// catches those of the PDF reader. If nothing catches it, it is still a fault.
fn let_others_unwind() {
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |panic| match panic.location() {
        Some(place) if Path::new(place.file()).is_absolute() => eprintln!("{panic}"),
        _ => abort(panic),
    }));
}

fn start() {
    sow();
    let_others_unwind();
}

libfuzzer_sys::fuzz_target!(init: start(), |input: &[u8]| (TARGET.check)(input));
