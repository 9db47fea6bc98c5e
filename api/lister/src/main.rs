//! Lists the public items in the rustdoc JSON files that it is given.

/// Marker traits that no caller relies on, and methods that an `impl` line already implies.
const NOISE: [&str; 10] = [
    "Freeze for ",
    "Unpin for ",
    "UnwindSafe for ",
    "StructuralPartialEq for ",
    "::clone(&self)",
    "::cmp(&self",
    "::eq(&self",
    "::fmt(&self",
    "::hash<",
    "::partial_cmp(&self",
];

fn main() -> Result<(), public_api::Error> {
    for path in std::env::args_os().skip(1) {
        let api = public_api::Builder::from_rustdoc_json(path).omit_blanket_impls(true).build()?;
        for line in api.items().map(ToString::to_string) {
            if !NOISE.iter().any(|noise| line.contains(noise)) {
                println!("{line}");
            }
        }
    }
    Ok(())
}
