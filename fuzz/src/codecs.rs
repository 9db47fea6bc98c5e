//! Data objects and APDUs: what is read is written back the same.

use tillseal_core::sicct::{self, Equipment, Mode, Unit};
use tillseal_core::{insika, iso7816, layout, tree};

use crate::seeds::{self, split};

pub(crate) fn round_trip(name: &str, input: &[u8]) {
    match layout::decode(name, input) {
        Ok(fields) => {
            tree::to_text(&fields);
            assert_eq!(layout::encode(name, &fields).expect(name), input, "{name}");
        }
        Err(error) => assert!(!error.to_string().contains('{'), "{error}"),
    }
}

pub(crate) fn tlv(input: &[u8]) {
    for name in ["insika.objects", "insika.items", "insika.shift_items", "insika.response"] {
        round_trip(name, input);
    }
    let mut parts = split(input);
    if let (Some(request), Some(response)) = (parts.next(), parts.next()) {
        let records = [insika::Record::transaction, insika::Record::report];
        for record in records.iter().filter_map(|read| read(request, response).ok()) {
            assert_eq!(record.response(), response);
        }
    }
}

pub(crate) fn tlv_seeds() -> Vec<Vec<u8>> {
    let records = seeds::inputs(&["insika/records"]).into_iter().map(|input| {
        seeds::join(["request", "response"].into_iter().filter_map(|name| seeds::hex(&input[name])))
    });
    let layouts = ["insika.objects", "insika.items", "insika.shift_items", "insika.response"];
    records.chain(seeds::trees(&layouts)).collect()
}

pub(crate) fn ber(input: &[u8]) {
    for name in ["sicct.command_objects", "sicct.response_objects", "sicct.events"] {
        round_trip(name, input);
    }
    sicct::Event::list_from_bytes(input).iter().flatten().for_each(|event| drop(event.to_bytes()));
    let response = [input, &[0x90, 0x00]].concat();
    if let Ok(answer) = sicct::Answer::new(Unit::TERMINAL, &[0x80, 0x13, 0, 0x63, 0], &response) {
        let _ = (answer.fields(), answer.atr(), answer.session_id(), answer.slots());
        let _ = (answer.units(), answer.name(), answer.manufacturer(), answer.download_limits());
    }
}

pub(crate) fn ber_seeds() -> Vec<Vec<u8>> {
    seeds::trees(&["sicct.command_objects", "sicct.response_objects", "sicct.events"])
}

/// A command, and perhaps its response.
pub(crate) fn apdu(input: &[u8]) {
    let mut parts = split(input);
    let (command, response) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    for name in ["insika.command", "sicct.command"] {
        round_trip(name, command);
    }
    for mode in [Mode::Sicct, Mode::Bcs] {
        let read = |bytes: &[u8]| sicct::Command::from_apdu(bytes, mode, &Equipment::new(14));
        if let Ok(Ok(written)) = read(command).map(|typed| typed.to_apdu(mode)) {
            assert_eq!(read(&written).expect("it was written").to_apdu(mode).ok(), Some(written));
        }
    }
    sicct::Answer::new(Unit::TERMINAL, command, response).map(|answer| answer.fields()).ok();
    let Ok(apdu) = iso7816::Command::from_bytes(command) else { return };
    assert_eq!(iso7816::Command::from_bytes(&apdu.to_bytes()).ok().as_ref(), Some(&apdu));
    if let (Ok(typed), Ok(response)) =
        (insika::Command::from_apdu(&apdu), iso7816::Response::from_bytes(response))
    {
        let _ = (typed.to_apdu(false), typed.answer(&response));
    }
}

pub(crate) fn apdu_seeds() -> Vec<Vec<u8>> {
    let scripts = seeds::inputs(&["insika/client"]);
    let steps = scripts.iter().flat_map(|input| {
        ["steps", "answers"].into_iter().flat_map(|name| seeds::list(&input["script"][name]))
    });
    let pairs = steps.map(|step| {
        seeds::join(["command", "response"].into_iter().filter_map(|name| seeds::hex(&step[name])))
    });
    pairs.chain(seeds::trees(&["insika.command", "sicct.command"])).collect()
}
