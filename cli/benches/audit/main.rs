//! The time and memory of `tillseal verify`, beside OpenSSL, `ring` and the ministry's verifier.
//! `docs/performance.md` explains the figures. It needs the `openssl` command.
//!
//! `cargo bench -p tillseal --bench audit [-- [--quick] [--keep]]`
//!
//! `--quick` leaves out the millions of receipts and the ministry's verifier. `--keep` keeps the inputs.

mod cases;
mod exports;
mod insika;
mod measure;
mod ratios;

use self::cases::Case;
use self::measure::{Libraries, Run};

/// All measurements take turns this often, and the best of each counts.
const ROUNDS: usize = 5;

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn main() -> Outcome {
    let [quick, keep] = ["--quick", "--keep"].map(|flag| std::env::args().any(|arg| arg == flag));
    let scratch = tempfile::Builder::new().disable_cleanup(keep).tempdir()?;
    let folder = scratch.path();
    eprintln!("Writing the inputs to {}", folder.display());
    cases::write_inputs(folder, quick)?;

    let mut cases = cases::all(folder, quick);
    let dgst = "dgst -sha256 -verify key.der -keyform DER -signature signature.der signed.txt";
    let (mut dgst, mut libraries) = (Run::new("openssl", dgst, folder, &[0]), Libraries::new());
    for round in 1..=ROUNDS {
        eprintln!("Round {round} of {ROUNDS}");
        libraries.measure()?;
        dgst.repeat(cases[0].times)?;
        let due = cases.iter_mut().filter(|case| round == 1 || !case.is_for_memory);
        due.into_iter().try_for_each(|case| case.run.repeat(case.times))?;
    }
    let script = (!quick).then(|| tillseal_testkit::reference_data("../tools/bmf-verify"));
    let mut ministry =
        script.flatten().map(|script| Run::new(script, "small.json keys.json", folder, &[0]));
    ministry.iter_mut().try_for_each(|run| run.repeat(1))?;

    let set = tillseal_core::crypto::instruction_set(None).unwrap_or("none");
    println!("The fastest instruction set here is {set}.\n");
    println!("| Input | Time, ms | CPU for a receipt, µs | Peak, MiB |\n| --- | --- | --- | --- |");
    for Case { label, receipts, run, .. } in &cases {
        print_run(label, *receipts, run);
    }
    print_run("`openssl dgst -verify`, 1 receipt", 1, &dgst);
    ministry.iter().for_each(|run| print_run("The ministry's verifier, 1,000 receipts", 1000, run));
    let Libraries { openssl, ring, p256 } = libraries;
    for (name, seconds) in [("OpenSSL", openssl), ("`ring`", ring), ("`p256`", p256)] {
        println!("| {name}, the signature alone | | {:.1} | |", seconds * 1e6);
    }
    ratios::print(&cases, &libraries, &dgst, ministry.as_ref());
    Ok(())
}

fn print_run(label: &str, receipts: usize, Run { seconds, cpu_seconds, mib, .. }: &Run) {
    let each = cpu_seconds * 1e6 / receipts as f64;
    println!("| {label} | {:.1} | {each:.1} | {mib:.1} |", seconds * 1e3);
}
