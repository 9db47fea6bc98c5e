//! INSIKA input past a limit is refused, and input below it is cheap, under caps on memory and time.

#![cfg(target_os = "linux")]

use std::process::Command;

use data_encoding::BASE64;
use tillseal_core::insika::{EmulatedTim, Personalisation};

use crate::shell::{Ran, Shell};

/// With 400 MiB of address space and 20 s of processor time.
pub(crate) fn capped(shell: &Shell, line: &str) -> Command {
    // Each further arena of glibc reserves 64 MiB.
    shell
        .script(&format!("ulimit -v 409600; ulimit -t 20; MALLOC_ARENA_MAX=1 exec tillseal {line}"))
}

pub(crate) fn run(shell: &Shell, line: &str) -> Ran {
    Ran::of(capped(shell, line))
}

fn verify(shell: &Shell, content: &str) -> Ran {
    shell.write("x.xml", format!("<insika>{content}</insika>"));
    run(shell, "verify x.xml --threads 2")
}

fn element(name: &str, content: &str) -> String {
    format!("<{name}>{content}</{name}>")
}

/// TR Tax Payer of the card `TILLSEAL_TEST-card`, whose signature fits no key.
fn record(card: u16, number: u32, signature: u8) -> String {
    let integer = |tag: u8, value: u32| {
        let bytes = &value.to_be_bytes()[value.leading_zeros() as usize / 8..];
        [&[tag, bytes.len() as u8], bytes].concat()
    };
    let request = [&[0xc7, 32][..], &[0; 32]].concat();
    let (card, number) = (integer(0xc5, card.into()), integer(0xcb, number));
    let response =
        [&b"\xc4\x0dTILLSEAL_TEST"[..], &card, &number, &[0x9e, 64], &[signature; 64]].concat();
    let request = element("transactionRequest", &BASE64.encode(&request));
    let response = element("transactionResponse", &BASE64.encode(&response));
    element("transactionEncoded", &(request + &response))
}

/// `timParams` with so many certificates for the card `TILLSEAL_TEST-1`.
fn namesakes(count: u16) -> String {
    let setup = Personalisation::new("2024-05-01".parse().unwrap());
    let mut der = EmulatedTim::new(&setup, &[1; 32]).unwrap().certificate().der().to_vec();
    let params = |number: u16| {
        *der.last_chunk_mut().unwrap() = number.to_be_bytes();
        element("timParams", &element("certificate", &BASE64.encode(&der)))
    };
    (0..count).map(params).collect()
}

#[test]
fn xml_past_a_limit_is_refused_by_its_name() {
    let (shell, long) = (Shell::new(), "A".repeat((4 << 20) + 1));
    let within = |outer, inner, text: &str| element(outer, &element(inner, text));
    let (halves, longest) = (format!("{0}<!---->{0}A", &long[..2 << 20]), "4194304 bytes");
    for (content, limit) in [
        ("<a>".repeat(1_000_000), "32 levels"),
        (format!("<!--{long}-->"), longest),
        (format!("<a b='{long}'/>"), longest),
        (format!("<![CDATA[{long}]]>"), longest),
        (long.clone(), longest),
        (long.replace('A', " "), "1048576 bytes of white space"),
        (within("reportEncoded", "itemListEncoded", &halves), longest),
        (within("reportEncoded", "reportResponse", &long[..65_537]), "65536 bytes"),
        (within("timParams", "certificate", &long[..65_537]), "65536 bytes"),
        (within("timParams", "tpId", &long[..1025]), "1024 bytes"),
        (within("timParams", "timVersion", &long[..1025]), "1024 bytes"),
        ((1..=1001).map(|card| record(card, 1, 0)).collect(), "1000 different cards"),
        (namesakes(1001), "1000 different cards and certificates"),
    ] {
        verify(&shell, &content).refuses(&["x.xml", &format!("at most {limit}")]);
    }
    run(&shell, "inspect x.xml").refuses(&["at most 1000"]);
}

#[test]
fn xml_at_the_limits_is_read() {
    let shell = Shell::new();
    let attributes: String = (0..50_000).map(|number| format!(" a{number}=''")).collect();
    let deepest = (0..31).fold(String::new(), |inner, _| element("a", &inner));
    let comment = format!("<!--{}-->", "->".repeat(1 << 19));
    let cards: String = (1..=1000).map(|card| record(card, 1, 0)).collect();
    verify(&shell, &format!("<a{attributes}/>{deepest}{comment}{cards}")).exits(3);
    verify(&shell, &(namesakes(1000) + &namesakes(1))).exits(1);
}

#[test]
fn a_bad_signature_is_not_tried_with_every_certificate_of_its_name() {
    let records: String = (1..=300).map(|number| record(1, number, 1)).collect();
    let ran = verify(&Shell::new(), &(namesakes(300) + &records)).exits(1);
    assert!(ran.out.contains("signature.wrong_key"), "{}", ran.out);
}

#[test]
fn a_booking_a_signed_file_and_a_card_past_their_limits_are_refused() {
    let shell = Shell::new();
    shell.run("insika new-card card --activated").exits(0);
    shell.run("insika init j --card tim:card").exits(0);
    run(&shell, "insika book j --items /dev/zero").refuses(&["at most 2 MiB"]);
    run(&shell, "insika book j --items - </dev/zero").refuses(&["at most 2 MiB"]);
    run(&shell, "insika sign j /dev/zero").refuses(&["at most 1 MiB"]);
    let items = |item: &str, count| format!("[{}]", vec![item; count].join(","));
    shell.write("items", items(r#"{"name":"abcdefghijklmnop"}"#, 50_000));
    run(&shell, "insika book j --items items").refuses(&["limit of 1048576 bytes"]);
    shell.write("items", format!(r#"[{{"price":{}"#, "[".repeat(1 << 20)));
    run(&shell, "insika book j --items items").refuses(&["not a JSON array of items"]);

    shell.write("items", items(r#"{"name":"Tea","price":"0,01","vat":7}"#, 20_000));
    let booking = run(&shell, "insika book j --items items --json").exits(0).json();
    assert_eq!([&booking["number"], &booking["total_cents"]], [1, 20_000]);
    shell.write("card", shell.read("card") + &" ".repeat(1 << 20));
    run(&shell, "insika status --card tim:card").refuses(&["at most 1 MiB"]);
}

#[test]
fn inspect_refuses_nested_containers_and_an_overlong_message_and_reads_a_long_one() {
    let shell = Shell::new();
    let inspect = |hex: String| run(shell.write("dump", hex), "inspect dump");
    let nested =
        (0..60).fold(String::new(), |inner, _| format!("E1{:02X}{inner}", inner.len() / 2));
    assert!(inspect(nested).exits(1).out.contains("E1 (class_1) does not belong here"));
    let overlong = format!("C17F{}", "00".repeat(127)).repeat(8129);
    assert!(inspect(overlong).exits(1).out.contains("limit of 1048576"));
    let lists = inspect("CF00".repeat(60_000) + "CF0102 CD03202612").exits(0).out;
    assert!(lists.contains("(2027-02)"));
}
