//! What a till's script gets wrong, and what must reach the paper all the same.

use std::process::{Command, Stdio};

use crate::shell::Shell;

#[test]
fn a_cancellation_that_raises_turnover_needs_its_flag() {
    let shell = Shell::register("");
    let refusal = shell.run("rksv sale j --cancel --normal 5 --json");
    refusal.refuses(&["register.cancellation", "--cancels-payout"]);
    shell.run("rksv sale j --cancel --cancels-payout --normal 5").exits(0);
    assert_eq!(shell.verified()["receipts"], 2);
}

#[test]
fn a_repeated_request_says_so_beside_the_same_paper() {
    let shell = Shell::register("");
    let [first, again] =
        [(); 2].map(|()| shell.run("rksv sale j --normal 1 --request-id a --paper"));
    assert_eq!(first.out, again.out);
    assert!(again.err.contains("made earlier") && !first.err.contains("made earlier"));
}

#[test]
fn a_receipt_that_meets_a_closed_pipe_counts_as_not_shown() {
    let shell = Shell::register("");
    shell.run("insika new-card t --activated").exits(0);
    shell.run("insika init i --card tim:t").exits(0);
    for line in
        ["rksv sale j --normal 1", "rksv sale j --normal 1 --json", "insika book i --item A 1 7"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = shell.command(line).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!(output.status.code(), Some(4), "{line}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("is stored"));
    }
}

#[test]
fn the_null_receipt_that_came_first_is_in_every_output() {
    let shell = Shell::new();
    shell.run("TILLSEAL_SECRET=123456 rksv new-card card").exits(0);
    shell.run("TILLSEAL_SECRET=123456 rksv init j --id K --signer emulated:card").exits(0);
    assert_eq!(shell.run("rksv sale j --normal 1 --json").json()["signed"], false);
    let sale = "TILLSEAL_SECRET=123456 rksv sale j --normal 2 --json --png p --svg s --escpos e";
    let booked = shell.run(sale).exits(0).json();
    let texts = [&booked["preceding"][0]["qr"], &booked["qr"]].map(|qr| qr.as_str().unwrap());

    let paper = String::from_utf8_lossy(&std::fs::read(shell.path("e")).unwrap()).into_owned();
    assert!(paper.find(texts[0]).unwrap() < paper.find(texts[1]).unwrap());
    let read = Command::new("zbarimg").args(["--quiet", "--raw"]).arg(shell.path("p")).output();
    let read = String::from_utf8(read.unwrap().stdout).unwrap();
    assert!(texts.iter().all(|text| read.contains(text)), "{read}");
    let (width, height) = image::load_from_memory(&std::fs::read(shell.path("p")).unwrap())
        .unwrap()
        .to_luma8()
        .dimensions();
    assert!(shell.read("s").contains(&format!("viewBox=\"0 0 {} {}\"", width / 8, height / 8)));
}
