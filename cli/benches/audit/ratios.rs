//! The benchmark's ratios, and the targets that some of them have.

use self::Target::{AtLeast, AtMost};
use crate::cases::Case;
use crate::measure::{Libraries, Run};

/// What a figure must reach, and what it aims for.
#[derive(Clone, Copy)]
enum Target {
    AtLeast(f64, f64),
    AtMost(f64, f64),
}

fn print_against(label: &str, figure: f64, target: Target) {
    let (words, sign, must, aim) = match target {
        AtLeast(must, aim) => ("at least", 1.0, must, aim),
        AtMost(must, aim) => ("at most", -1.0, must, aim),
    };
    let judge = |bound: f64| {
        format!("{words} {bound}: {}", if sign * figure >= sign * bound { "met" } else { "missed" })
    };
    println!("| {label} | {figure:.2} | {} | {} |", judge(must), judge(aim));
}

pub(crate) fn print(cases: &[Case], libraries: &Libraries, dgst: &Run, ministry: Option<&Run>) {
    let case = |name| cases.iter().find(|case| case.name == name);
    let to_openssl = |name| Some(libraries.openssl / case(name)?.cpu_each());
    let cpu = |name, base| Some(case(name)?.cpu_each() / case(base)?.cpu_each());
    let speed = |fast, slow| Some(case(slow)?.run.seconds / case(fast)?.run.seconds);
    let has_ifma = tillseal_core::crypto::instruction_set(None) == Some("ifma");

    #[rustfmt::skip]
    let targets = [
        ("Speed at 100,000 receipts against OpenSSL's bare verification, with AVX2", to_openssl("avx2"), AtLeast(11.0, 15.0)),
        ("The same with IFMA", to_openssl("medium").filter(|_| has_ifma), AtLeast(18.0, 30.0)),
        ("Speed of two threads against one, at 100,000", speed("medium 2", "medium"), AtLeast(1.75, 1.9)),
        ("Time with a wrong public key, against the right one", cpu("wrong key", "medium"), AtMost(3.0, 1.5)),
        ("Time with one signature in ten damaged, against none", cpu("tenth", "medium"), AtMost(4.0, 1.5)),
        ("Speed under 1,000 keys against OpenSSL's bare verification", to_openssl("keys"), AtLeast(0.7, 1.5)),
        ("Time with `--csv`, against without", cpu("csv", "medium"), AtMost(1.3, 1.1)),
        ("Time for a receipt at 1,000,000 against 100,000", cpu("large", "medium"), AtMost(1.1, 1.0)),
        ("Peak memory at 10,000,000 receipts, MiB", case("huge").map(|case| case.run.mib), AtMost(300.0, 200.0)),
        ("Time for one receipt, start to exit, against `openssl dgst -verify`", case("one").map(|one| one.run.seconds / dgst.seconds), AtMost(2.0, 1.0)),
    ];
    println!("\n| Measure | Result | Must reach | Aim |\n| --- | --- | --- | --- |");
    for (label, figure, target) in targets {
        figure.into_iter().for_each(|figure| print_against(label, figure, target));
    }

    let to_ministry =
        ministry.zip(case("small")).map(|(run, small)| run.seconds / small.run.seconds);
    let others = [
        ("Speed at 1,000 against the ministry's verifier", to_ministry),
        ("Time without any certificate, against the key file", cpu("no keys", "medium")),
        ("Speed under 1,000 keys against OpenSSL, with AVX2", to_openssl("keys avx2")),
        ("Speed of INSIKA on P-256 against OpenSSL", to_openssl("insika")),
        (
            "Time of INSIKA with a wrong certificate, against the right one",
            cpu("insika wrong", "insika"),
        ),
        ("Speed of two threads against one, with AVX2", speed("avx2 2", "avx2")),
        ("Speed of two threads against one, at 1,000,000", speed("large 2", "large")),
        ("Speed of two threads against one, 100 files", speed("files 2", "files")),
        ("Speed of two threads against one, INSIKA", speed("insika 2", "insika")),
    ];
    println!("\n| Measure | Ratio |\n| --- | --- |");
    for (label, ratio) in others {
        ratio.iter().for_each(|ratio| println!("| {label} | {ratio:.2} |"));
    }
}
