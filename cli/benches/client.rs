//! The time and memory of `tillseal audit` on a chain of shops, beside `tillseal verify` on the same
//! receipts. `docs/performance.md` explains the figures.
//!
//! `cargo bench -p tillseal --bench client [-- [--registers N] [--receipts N] [--rounds N] [--workbook]]`
//!
//! By default there are 100 registers with 100,000 receipts each, which take 3.3 GB in the folder for
//! temporary files. `--workbook` also times `--out`, once.

#[allow(dead_code)]
#[path = "audit/exports.rs"]
mod exports;
#[allow(dead_code)]
#[path = "audit/measure.rs"]
mod measure;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use tillseal_host::Threads;
use tillseal_testkit::{BASE64, Device, Till, export_of, sha256};

use self::exports::{book, supermarket};
use self::measure::Run;

const CPU_TARGET: f64 = 1.3;
const MIB_TARGET: f64 = 300.0;
/// The registers of the smaller run, against which memory is compared.
const FEW: usize = 10;

fn setting(flag: &str, default: usize) -> usize {
    let value = std::env::args().skip_while(|arg| arg != flag).nth(1);
    value.map_or(default, |value| value.parse().expect("a number"))
}

/// Each has its own certificate and its own AES key.
fn register(number: usize) -> Till {
    Till {
        register_id: format!("FILIALE-{number:04}-KASSE-01"),
        device: Device::new(&format!("5a{number:06x}")),
        aes_key: sha256(number.to_le_bytes()).into(),
        ..supermarket()
    }
}

fn write_export(path: &Path, mut till: Till, receipts: usize) -> io::Result<()> {
    let frame = export_of(Some(&till.device), &["RECEIPTS".into()]);
    let (head, tail) = frame.split_once("RECEIPTS").expect("the placeholder");
    let mut file = BufWriter::new(File::create(path)?);
    for index in 0..receipts {
        book(&mut till);
        till.receipts.drain(..till.receipts.len() - 1);
        write!(file, "{}{}", if index == 0 { head } else { "\",\n\"" }, till.receipts[0])?;
    }
    file.write_all(tail.as_bytes())?;
    // Writing back later would disturb the measurements.
    file.into_inner()?.sync_all()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (registers, receipts) = (setting("--registers", 100), setting("--receipts", 100_000));
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    eprintln!("Writing the inputs to {}", folder.display());
    fs::create_dir(folder.join("delivery"))?;
    let (numbers, export) =
        (Vec::from_iter(0..registers), |number: &usize| format!("delivery/{number}.json"));
    let write =
        |number: &usize| write_export(&folder.join(export(number)), register(*number), receipts);
    Threads::new(None).in_order(&numbers, write, |_, written| written)?;
    let row = |till: Till| format!("{};{}\n", till.register_id, BASE64.encode(&till.aes_key));
    fs::write(folder.join("keys.csv"), (0..registers).map(register).map(row).collect::<String>())?;

    let command = |args: String| {
        let args = format!("{args} --trust-export-certs --threads 2 --json");
        Run::new(env!("CARGO_BIN_EXE_tillseal"), &args, folder, &[0])
    };
    let exports =
        |count: usize| numbers.iter().take(count).map(export).collect::<Vec<_>>().join(" ");
    let mut verify = command(format!("verify {} --aes-key-file keys.csv", exports(registers)));
    let mut audit = command("audit delivery --keys keys.csv".into());
    let mut few = command(format!("audit {} --keys keys.csv", exports(FEW)));
    for round in 1..=setting("--rounds", 3) {
        eprintln!("Round {round}");
        [&mut verify, &mut audit, &mut few].into_iter().try_for_each(|run| run.repeat(1))?;
    }
    let mut workbook = std::env::args()
        .any(|arg| arg == "--workbook")
        .then(|| command("audit delivery --keys keys.csv --out result".into()));
    workbook.iter_mut().try_for_each(|run| run.repeat(1))?;

    println!("{registers} registers with {receipts} receipts each, on two threads\n");
    println!("| Command | Time, s | CPU, s | Peak, MiB |\n| --- | --- | --- | --- |");
    let few_label = format!("`audit`, {} registers", FEW.min(registers));
    let runs = [("`verify`", &verify), ("`audit`", &audit), (&few_label, &few)];
    for (label, run) in runs.into_iter().chain(workbook.as_ref().map(|run| ("`audit --out`", run)))
    {
        println!("| {label} | {:.2} | {:.2} | {:.1} |", run.seconds, run.cpu_seconds, run.mib);
    }
    println!("\n| Of `audit` | Measured | Target |\n| --- | --- | --- |");
    let ratio = audit.cpu_seconds / verify.cpu_seconds;
    println!("| CPU time, against `verify` | {ratio:.2} | at most {CPU_TARGET} |");
    println!("| Peak, MiB | {:.1} | under {MIB_TARGET} |", audit.mib);
    Ok(())
}
