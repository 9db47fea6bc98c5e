//! One file named twice on a command line. What an output may replace is the rule of the host's `Output`.

use std::fs;
use std::path::Path;

use crate::outcome::Failure;

/// Fails if `output` is one of the files `in_use`.
pub(crate) fn check_unused(output: &Path, in_use: &[&Path]) -> Result<(), Failure> {
    let name = output.display();
    if output == Path::new("-") || in_use.iter().any(|other| is_same(other, output)) {
        return Err(Failure::usage(
            format!(
                "{name}: This is in use as an input or as another output. Choose a file of its own."
            ),
            format!(
                "{name}: Das wird schon als Eingabe oder für eine andere Ausgabe verwendet. Wählen Sie eine eigene Datei."
            ),
        ));
    }
    Ok(())
}

pub(crate) fn is_same(one: &Path, other: &Path) -> bool {
    let resolve = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    resolve(one) == resolve(other) && fs::metadata(one).ok().is_none_or(|about| about.is_file())
}
