//! What is measured.

use std::fs;
use std::path::Path;

use tillseal_core::insika::Mode;

use crate::exports::{self, Layout, flip_a_bit, flip_a_bit_in_ten, hash_twice, write_export};
use crate::measure::Run;
use crate::{Outcome, insika};

const MEDIUM: usize = 100_000;
const LARGE: usize = 1_000_000;
const HUGE: usize = 10_000_000;
const EMPTY: usize = 3_000_000;
const FILES: usize = 100;
const RECORDS: usize = 20_000;
const KEYS: usize = 1000;
const ABSENT: usize = 10_000;

/// One line of the table.
pub(crate) struct Case {
    /// What the ratios call it.
    pub name: &'static str,
    pub label: &'static str,
    pub receipts: usize,
    /// How often it runs in each round.
    pub times: usize,
    /// It runs in one round only, since memory does not vary.
    pub is_for_memory: bool,
    pub run: Run,
}

impl Case {
    pub(crate) fn cpu_each(&self) -> f64 {
        self.run.cpu_seconds / self.receipts as f64
    }
}

pub(crate) fn write_inputs(folder: &Path, quick: bool) -> Outcome {
    let good = |name, receipts, layout| write_export(&folder.join(name), receipts, layout, |_| {});
    let spoilt =
        |name, spoil| write_export(&folder.join(name), MEDIUM, Layout::CertificateFirst, spoil);
    exports::write_keys_and_receipt(folder)?;
    exports::write_many_keys(folder, KEYS, 3)?;
    exports::write_absent(&folder.join("absent.txt"), ABSENT)?;
    good("small.json", 1000, Layout::CertificateFirst)?;
    good("medium.json", MEDIUM, Layout::CertificateFirst)?;
    good("bare.json", MEDIUM, Layout::NoCertificate)?;
    good("groups.json", MEDIUM, Layout::GroupForEachReceipt)?;
    spoilt("tenth.json", flip_a_bit_in_ten)?;
    spoilt("bad.json", flip_a_bit)?;
    spoilt("mistaken.json", hash_twice)?;
    let empty = vec!["\"\""; EMPTY].join(",");
    fs::write(
        folder.join("empty.json"),
        format!(r#"{{"Belege-Gruppe":[{{"Belege-kompakt":[{empty}]}}]}}"#),
    )?;
    insika::write_export(&folder.join("p256"), Mode::P256, RECORDS)?;
    insika::write_export(&folder.join("p192"), Mode::P192, RECORDS)?;
    insika::write_export(&folder.join("other"), Mode::P256, 1)?;
    if !quick {
        good("large.json", LARGE, Layout::CertificateFirst)?;
        good("late.json", LARGE, Layout::CertificateLast)?;
        good("huge.json", HUGE, Layout::CertificateFirst)?;
    }
    Ok(())
}

pub(crate) fn all(folder: &Path, quick: bool) -> Vec<Case> {
    const VALID: &[i32] = &[0];
    const NOT_VALID: &[i32] = &[1, 3];
    let files = ["small.json"; FILES].join(" ");
    let late = "late.json --aes-key-file aes.key --trust-export-certs --csv late.csv --html late.html --save-state state";
    #[rustfmt::skip]
    let cases = [
        ("one", "1 receipt", 1, 1, VALID, "receipt.txt"),
        ("small", "1,000 receipts", 1000, 1, VALID, "small.json"),
        ("medium", "100,000 receipts", MEDIUM, 1, VALID, "medium.json"),
        ("medium 2", "The same on two threads", MEDIUM, 2, VALID, "medium.json"),
        ("avx2", "100,000 with AVX2 alone", MEDIUM, 1, VALID, "medium.json"),
        ("avx2 2", "The same on two threads", MEDIUM, 2, VALID, "medium.json"),
        ("csv", "100,000 with `--csv`", MEDIUM, 1, VALID, "medium.json --csv out.csv"),
        ("groups", "100,000, each with its certificate", MEDIUM, 1, VALID, "groups.json"),
        ("no keys", "100,000 without any certificate", MEDIUM, 1, NOT_VALID, "bare.json --aes-key-file aes.key"),
        ("wrong key", "100,000 with a wrong public key", MEDIUM, 1, NOT_VALID, "medium.json --keys wrong-keys.json"),
        ("tenth", "100,000, one signature in ten damaged", MEDIUM, 1, NOT_VALID, "tenth.json"),
        ("bad", "100,000, all signatures damaged", MEDIUM, 1, NOT_VALID, "bad.json"),
        ("mistaken", "100,000, all hashed twice", MEDIUM, 1, NOT_VALID, "mistaken.json"),
        ("absent", "1,000, and 10,000 printed receipts that they lack", ABSENT, 1, NOT_VALID, "small.json --printed absent.txt"),
        ("keys", "3,000 under 1,000 keys", 3 * KEYS, 1, VALID, "many-keys-export.json --keys many-keys.json"),
        ("keys avx2", "The same with AVX2 alone", 3 * KEYS, 1, VALID, "many-keys-export.json --keys many-keys.json"),
        ("files", "100 files of 1,000", FILES * 1000, 1, VALID, &files),
        ("files 2", "The same on two threads", FILES * 1000, 2, VALID, &files),
        ("empty", "3,000,000 empty receipts", EMPTY, 2, &[1, 2], "empty.json"),
        ("p192", "20,000 INSIKA records, P-192", RECORDS, 1, VALID, "p192.xml --cert p192.der"),
        ("insika", "20,000 INSIKA records, P-256", RECORDS, 1, VALID, "p256.xml --cert p256.der"),
        ("insika 2", "The same on two threads", RECORDS, 2, VALID, "p256.xml --cert p256.der"),
        ("insika wrong", "The same with a wrong certificate, on one", RECORDS, 1, NOT_VALID, "p256.xml --cert other.der"),
        ("large", "1,000,000 receipts", LARGE, 1, VALID, "large.json"),
        ("large 2", "The same on two threads", LARGE, 2, VALID, "large.json"),
        ("late", "And with certificate last, CSV, HTML, state", LARGE, 2, VALID, late),
        ("huge", "10,000,000 receipts on two threads", HUGE, 2, VALID, "huge.json"),
    ];
    let cases = cases
        .into_iter()
        .filter(|(name, ..)| !quick || !["large", "large 2", "late", "huge"].contains(name));
    let cases = cases.map(|(name, label, receipts, threads, exit_codes, args)| {
        let has_keys =
            ["--keys", "--cert", "--aes-key-file"].iter().any(|flag| args.contains(flag));
        let keys = if has_keys { "" } else { " --keys keys.json" };
        let args = format!("verify {args}{keys} --threads {threads}");
        let mut run = Run::new(env!("CARGO_BIN_EXE_tillseal"), &args, folder, exit_codes);
        if name.contains("avx2") {
            run.with_instructions("avx2");
        }
        let times = (300_000 / receipts).clamp(1, 20);
        Case { name, label, receipts, times, is_for_memory: matches!(name, "late" | "huge"), run }
    });
    cases.collect()
}
