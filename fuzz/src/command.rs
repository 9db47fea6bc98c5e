//! The readers that only the command has: dumps of messages, hexadecimal, and a booking's items.

use data_encoding::{BASE64, HEXUPPER};
use tillseal::fuzzing;
use tillseal_core::insika::{Mode, Sale};

use crate::{audits, seeds, wording};

/// Text and JSON agree on whether it can be read, and each line of JSON is whole.
pub(crate) fn dump(input: &[u8]) {
    match [false, true].map(|json| fuzzing::inspect(input, json)) {
        [Some(Ok(text)), Some(Ok(json))] => {
            wording::check_text(&text);
            wording::check_text(&json);
            json.lines()
                .for_each(|it| drop(serde_json::from_str::<serde_json::Value>(it).expect(it)));
        }
        [Some(Err(problem)), Some(Err(_))] => wording::check_problem(&problem),
        neither => assert!(neither.iter().all(Option::is_none)),
    }
}

pub(crate) fn dump_seeds() -> Vec<Vec<u8>> {
    let frame = seeds::trees(&["sicct.frame"]).remove(0);
    let (hex, base64) = (HEXUPPER.encode(&frame), BASE64.encode(&frame));
    let dump = |layout| {
        let lines = seeds::trees(&[layout]).into_iter().take(3);
        String::from_iter(lines.map(|bytes| HEXUPPER.encode(&bytes) + "\n"))
    };
    let mut all = seeds::texts(&[
        &format!("> {hex} # a command\r< {hex}\n"),
        &format!("{{\"rawMessageContent\":\"{base64}\"}}\n[{{\"hex\":\"{hex}\"}}]"),
        "0x00, 0xb0 00h:00 00\n30 82 90 00\n",
        &audits::INSIKA.file,
    ]);
    let layouts = ["sicct.discovery", "insika.command", "insika.objects", "insika.items"];
    all.extend(layouts.map(|layout| dump(layout).into()).into_iter().chain([frame]));
    all
}

pub(crate) fn hexadecimal(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    match fuzzing::hexadecimal(&text) {
        Ok(bytes) => {
            let plain = HEXUPPER.encode(&bytes);
            assert_eq!(fuzzing::hexadecimal(&plain).ok(), Some(bytes));
            assert_eq!(fuzzing::step_holds_secret(&plain), fuzzing::step_holds_secret(&text));
        }
        Err(slip) => {
            slip.iter().for_each(wording::check_problem);
            fuzzing::step_holds_secret(&text);
        }
    }
}

pub(crate) fn hexadecimal_seeds() -> Vec<Vec<u8>> {
    seeds::texts(&[
        "=> [0x00, 0x20] 00h:81 02 3132",
        "pin:format2:00200081",
        "terminal:80280000 0a 6908 130161 130162 1300",
    ])
}

pub(crate) fn items(input: &[u8]) {
    let time = "2026-12-25T09:30".parse().expect("a time");
    let sale = match fuzzing::items(input) {
        Ok(items) => Sale::new("anna", items),
        Err(problem) => return wording::check_problem(&problem),
    };
    match sale.to_booking(time, Mode::P256, 978) {
        Ok(_) => drop(sale.encode_items().expect("the booking has their hash")),
        Err(error) => wording::check_problem(&error.problem()),
    }
}

pub(crate) fn item_seeds() -> Vec<Vec<u8>> {
    seeds::texts(&[
        r#"[{"name":"Tee","quantity":"1,5","unit":"kg","price":12.50,"vat":"19 %"},
            {"name":"Rabatt","discount":true,"prices":[{"price":"-1","vat":"3:10,7"}]}]"#,
        r#"[{"distance":1200.0,"start":"2026-12-25T09:00","price":9,"vat":7}]"#,
        r#"[{"objects":"A0 01 31","third_party":true,"price":1,"vat":0}]"#,
    ])
}
