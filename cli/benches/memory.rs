//! The peak memory of `tillseal verify` on a large export, beside that on a small one.
//!
//! `cargo bench -p tillseal --bench memory [-- RECEIPTS]`

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use tillseal_testkit::{BASE64, Till};
use wait4::Wait4;

const TARGET_MIB: f64 = 100.0;

/// The worst order for memory: the certificate comes after the receipts, and the user's key file
/// lacks it, so all receipts must wait for it.
fn write_export(folder: &Path, receipts: usize) -> std::io::Result<()> {
    let mut till = Till::with_sales(0);
    let mut file = BufWriter::new(File::create(folder.join("dep.json"))?);
    write!(file, r#"{{"Belege-Gruppe":[{{"Belege-kompakt":["{}""#, till.receipts[0])?;
    for _ in 1..receipts {
        let month_ends = till.time.date() == till.time.date().last_of_month()
            && till.time.hour() == 23
            && till.time.minute() == 59;
        if month_ends {
            till.null()
        } else {
            till.sales(1)
        };
        till.receipts.remove(0);
        write!(file, r#","{}""#, till.receipts[0])?;
    }
    let certificate = BASE64.encode(&till.device.certificate());
    write!(file, r#"],"Signaturzertifikat":"{certificate}","Zertifizierungsstellen":[]}}]}}"#)?;
    fs::write(folder.join("keys.json"), till.keys())?;
    fs::write(folder.join("aes.key"), BASE64.encode(&till.aes_key))?;
    file.flush()
}

fn peak_mib(folder: &Path, label: &str, flags: &str) -> std::io::Result<f64> {
    let started = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_tillseal"));
    command
        .current_dir(folder)
        .args(["verify", "dep.json"])
        .args(flags.split(' '))
        .stdout(Stdio::null());
    let ended = command.spawn()?.wait4()?;
    assert!(ended.status.success(), "the export must be valid");
    let mib = ended.rusage.maxrss as f64 / f64::from(1 << 20);
    println!("{label:<52} {mib:6.1} MiB {:7.1} s", started.elapsed().as_secs_f64());
    Ok(mib)
}

fn main() -> std::io::Result<()> {
    let receipts = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(1_000_000);
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    write_export(folder, 1000)?;
    let small = peak_mib(folder, "1000 receipts", "--keys keys.json")?;
    write_export(folder, receipts)?;
    let plain = peak_mib(folder, &format!("{receipts} receipts"), "--keys keys.json")?;
    let flags = "--aes-key-file aes.key --trust-export-certs --csv out.csv --html out.html --save-state state";
    let worst = peak_mib(folder, "the same, certificate last, with CSV, HTML and state", flags)?;
    println!(
        "large to small: {:.1}; worst to the target of {TARGET_MIB} MiB: {:.2}",
        plain / small,
        worst / TARGET_MIB
    );
    Ok(())
}
