//! The benchmark's ratios, and the targets that some of them have.

use crate::Case;
use crate::measure::{Libraries, Run};

/// What a figure must reach, and what it aims for.
#[derive(Clone, Copy)]
enum Target {
    AtLeast(f64, f64),
    AtMost(f64, Option<f64>),
}

fn print_against(label: &str, figure: f64, target: Target) {
    let (words, sign, must, aim) = match target {
        Target::AtLeast(must, aim) => ("at least", 1.0, must, Some(aim)),
        Target::AtMost(must, aim) => ("at most", -1.0, must, aim),
    };
    let judge = |bound: f64| {
        format!("{words} {bound}: {}", if sign * figure >= sign * bound { "met" } else { "missed" })
    };
    println!(
        "| {label} | {figure:.2} | {} | {} |",
        judge(must),
        aim.map(judge).unwrap_or_default()
    );
}

pub(crate) fn print(cases: &[Case; 16], libraries: &Libraries, dgst: &Run, ministry: Option<&Run>) {
    let [one, small, medium, medium_2, _, files, files_2, bad, mistaken, keys, rest @ ..] = cases;
    let [_, insika, insika_2, large, large_2, _] = rest;
    let speed = |slow: &Run, fast: &Case| slow.seconds / fast.run.seconds;
    let to_library = |case: &Case| case.cpu_each() / libraries.p256;
    let if_large = |value| (large.times > 0).then_some(value);

    let targets = [
        (
            "Speed at 100,000 receipts on one thread, against OpenSSL's bare verification",
            Some(libraries.openssl / medium.cpu_each()),
            Target::AtLeast(3.0, 6.0),
        ),
        (
            "Speed of two threads against one, at 100,000",
            Some(speed(&medium.run, medium_2)),
            Target::AtLeast(1.7, 1.9),
        ),
        (
            "Time for a receipt at 1,000,000 against 100,000",
            if_large(large.cpu_each() / medium.cpu_each()),
            Target::AtMost(1.1, Some(1.0)),
        ),
        (
            "Peak memory at 1,000,000 on one or two threads, MiB",
            if_large(large.run.mib.max(large_2.run.mib)),
            Target::AtMost(100.0, Some(50.0)),
        ),
        (
            "Time for one receipt, start to exit, against `openssl dgst -verify`",
            Some(one.run.seconds / dgst.seconds),
            Target::AtMost(2.0, Some(1.0)),
        ),
        (
            "Time with every signature bad, against `p256` alone",
            Some(to_library(bad).max(to_library(mistaken))),
            Target::AtMost(1.3, None),
        ),
    ];
    println!("\n| Measure | Result | Must reach | Aim |\n| --- | --- | --- | --- |");
    for (label, figure, target) in targets {
        figure.into_iter().for_each(|figure| print_against(label, figure, target));
    }

    let others = [
        ("Speed at 100,000 against `ring`", Some(libraries.ring / medium.cpu_each())),
        ("Speed at 1,000 against the ministry's verifier", ministry.map(|run| speed(run, small))),
        ("Speed of INSIKA on P-256 against OpenSSL", Some(libraries.openssl / insika.cpu_each())),
        ("Speed of two threads against one, at 1,000,000", if_large(speed(&large.run, large_2))),
        ("Speed of two threads against one, 100 files", Some(speed(&files.run, files_2))),
        ("Speed of two threads against one, INSIKA", Some(speed(&insika.run, insika_2))),
        ("Time under 1,000 keys against `p256` alone", Some(to_library(keys))),
    ];
    println!("\n| Measure | Ratio |\n| --- | --- |");
    for (label, ratio) in others {
        ratio.iter().for_each(|ratio| println!("| {label} | {ratio:.2} |"));
    }
}
