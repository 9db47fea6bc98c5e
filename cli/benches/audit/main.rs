//! The time and memory of `tillseal verify`, beside OpenSSL, `ring` and the ministry's verifier.
//! `docs/performance.md` explains the figures. It needs the `openssl` command.
//!
//! `cargo bench -p tillseal --bench audit [-- [--quick] [--keep]]`
//!
//! `--quick` leaves out the million receipts and the ministry's verifier. `--keep` keeps the inputs.

mod exports;
mod insika;
mod measure;
mod ratios;

use std::path::Path;

use tillseal_core::insika::Mode;

use self::exports::{Layout, flip_a_bit, hash_twice, write_export};
use self::measure::{Libraries, Run};

/// All measurements take turns this often, and the best of each counts.
const ROUNDS: usize = 5;
const FILES: usize = 100;
const BAD: usize = 3000;
const RECORDS: usize = 20_000;
const KEYS: usize = 1000;

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// One line of the table.
struct Case {
    label: &'static str,
    receipts: usize,
    /// How often it runs in each round.
    times: usize,
    run: Run,
}

impl Case {
    fn cpu_each(&self) -> f64 {
        self.run.cpu_seconds / self.receipts as f64
    }
}

fn write_inputs(folder: &Path, quick: bool) -> Outcome {
    let good = |name, receipts, layout| write_export(&folder.join(name), receipts, layout, |_| {});
    exports::write_keys_and_receipt(folder)?;
    exports::write_many_keys(folder, KEYS, 3)?;
    good("small.json", 1000, Layout::CertificateFirst)?;
    good("medium.json", 100_000, Layout::CertificateFirst)?;
    good("groups.json", 100_000, Layout::GroupForEachReceipt)?;
    write_export(&folder.join("bad.json"), BAD, Layout::CertificateFirst, flip_a_bit)?;
    write_export(&folder.join("mistaken.json"), BAD, Layout::CertificateFirst, hash_twice)?;
    insika::write_export(&folder.join("p256"), Mode::P256, RECORDS)?;
    insika::write_export(&folder.join("p192"), Mode::P192, RECORDS)?;
    if !quick {
        good("large.json", 1_000_000, Layout::CertificateFirst)?;
        good("late.json", 1_000_000, Layout::CertificateLast)?;
    }
    Ok(())
}

fn main() -> Outcome {
    let [quick, keep] = ["--quick", "--keep"].map(|flag| std::env::args().any(|arg| arg == flag));
    let scratch = tempfile::Builder::new().disable_cleanup(keep).tempdir()?;
    let folder = scratch.path();
    eprintln!("Writing the inputs to {}", folder.display());
    write_inputs(folder, quick)?;

    let case = |label, receipts, times, exit_code, args: &str| {
        let run =
            Run::new(env!("CARGO_BIN_EXE_tillseal"), &format!("verify {args}"), folder, exit_code);
        Case { label, receipts, times, run }
    };
    let with_keys = |file: &str, threads| format!("{file} --keys keys.json --threads {threads}");
    let files = ["small.json"; FILES].join(" ");
    let many_keys = "many-keys-export.json --keys many-keys.json --threads 1";
    let worst = "late.json --aes-key-file aes.key --trust-export-certs --csv out.csv --html out.html --save-state state --threads 2";
    let large = usize::from(!quick);
    let mut cases = [
        case("1 receipt", 1, 20, 0, "receipt.txt --keys keys.json"),
        case("1,000 receipts", 1000, 5, 0, &with_keys("small.json", 1)),
        case("100,000 receipts", 100_000, 2, 0, &with_keys("medium.json", 1)),
        case("The same on two threads", 100_000, 2, 0, &with_keys("medium.json", 2)),
        case("100,000, each with its certificate", 100_000, 1, 0, &with_keys("groups.json", 1)),
        case("100 files of 1,000", FILES * 1000, 1, 0, &with_keys(&files, 1)),
        case("The same on two threads", FILES * 1000, 1, 0, &with_keys(&files, 2)),
        case("3,000, all signatures damaged", BAD, 1, 1, &with_keys("bad.json", 1)),
        case("3,000, all hashed twice", BAD, 1, 1, &with_keys("mistaken.json", 1)),
        case("3,000 under 1,000 keys", 3 * KEYS, 1, 0, many_keys),
        case("20,000 INSIKA records, P-192", RECORDS, 1, 0, "p192.xml --cert p192.der --threads 1"),
        case("20,000 INSIKA records, P-256", RECORDS, 2, 0, "p256.xml --cert p256.der --threads 1"),
        case("The same on two threads", RECORDS, 2, 0, "p256.xml --cert p256.der --threads 2"),
        case("1,000,000 receipts", 1_000_000, large, 0, &with_keys("large.json", 1)),
        case("The same on two threads", 1_000_000, large, 0, &with_keys("large.json", 2)),
        case("And with certificate last, CSV, HTML, state", 1_000_000, large, 0, worst),
    ];
    let dgst = "dgst -sha256 -verify key.der -keyform DER -signature signature.der signed.txt";
    let (mut dgst, mut libraries) = (Run::new("openssl", dgst, folder, 0), Libraries::new());
    for round in 1..=ROUNDS {
        eprintln!("Round {round} of {ROUNDS}");
        libraries.measure()?;
        dgst.repeat(cases[0].times)?;
        // The last case is there for its memory, which does not vary.
        let due = cases.len() - usize::from(round > 1);
        cases[..due].iter_mut().try_for_each(|case| case.run.repeat(case.times))?;
    }
    let script = (!quick).then(|| tillseal_testkit::reference_data("../tools/bmf-verify"));
    let mut ministry =
        script.flatten().map(|script| Run::new(script, "small.json keys.json", folder, 0));
    ministry.iter_mut().try_for_each(|run| run.repeat(1))?;

    println!("| Input | Time, ms | CPU for a receipt, µs | Peak, MiB |\n| --- | --- | --- | --- |");
    for Case { label, receipts, run, .. } in cases.iter().filter(|case| case.times > 0) {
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
