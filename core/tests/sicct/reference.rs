//! Frames recorded from real terminals, and the values that the standard prints.

use std::fs;

use serde_json::Value;
use tillseal_core::sicct::{
    Command, Discovery, Equipment, Explainer, Frame, FrameKind, Layout, Mode, Unit,
};
use tillseal_core::tree::to_text;
use tillseal_testkit::{BASE64, reference_data};

use crate::rig::{bytes, hex};

#[test]
fn every_recorded_frame_is_understood_and_encodes_back() {
    let Some(folder) = reference_data("sicct") else { return };
    for (file, count) in [("sicctTraffic.tgr", 88), ("sicctTerminalAuthenticateTraffic.tgr", 4)] {
        let trace = fs::read_to_string(folder.join(file)).unwrap();
        assert_eq!(trace.lines().count(), count);
        let mut explainer = Explainer::new();
        for line in trace.lines() {
            let record: Value = serde_json::from_str(line).unwrap();
            let raw =
                BASE64.decode(record["rawMessageContent"].as_str().unwrap().as_bytes()).unwrap();
            let frame = Frame::from_bytes(&raw).unwrap();
            let fields = explainer.explain(&frame);
            assert_eq!(Layout::Frame.encode(&fields), Ok(raw));
            assert_ne!(fields.last().unwrap().name, "body");
            let text = to_text(&fields);
            assert!(!text.contains("unknown") && !text.contains("GEM8"), "{text}");
            if (frame.kind, frame.address) == (FrameKind::Command, Unit::TERMINAL) {
                let command = Command::from_apdu(frame.body(), Mode::Sicct, &Equipment::new(1));
                // Some clients send Le FF where ours sends 00.
                let again = command.unwrap().to_apdu(Mode::Sicct).unwrap();
                assert_eq!(
                    hex(&again).trim_end_matches("00"),
                    hex(frame.body()).trim_end_matches("FF").trim_end_matches("00")
                );
            }
        }
    }
}

#[test]
fn every_vector_decodes_and_encodes_back() {
    let Some(folder) = reference_data("sicct") else { return };
    let vectors: Value =
        serde_json::from_slice(&fs::read(folder.join("vectors.json")).unwrap()).unwrap();
    let lists = ["spec_examples", "recorded_frames", "derived_examples"];
    let mut checked = 0;
    for vector in lists.iter().flat_map(|list| vectors[list].as_array().unwrap()) {
        let layout = match vector["kind"].as_str() {
            None | Some("frame") => Layout::Frame,
            Some("event_body") => Layout::Events,
            Some("data_object") => Layout::CommandObjects,
            Some("apdu") => Layout::Command,
            Some("datagram") => Layout::Discovery,
            Some(_) => continue,
        };
        let member = |name: &str| vector[name].as_str().map(bytes);
        let printed = member("hex").unwrap();
        assert_eq!(layout.decode(&printed).is_ok(), vector["checks_out"] != false);
        let input = member("corrected_hex").unwrap_or(printed);
        let response = member("response_hex").map(|response| (Layout::Response, response));
        for (layout, input) in [(layout, input.clone())].into_iter().chain(response) {
            assert_eq!(layout.encode(&layout.decode(&input).unwrap()), Ok(input));
            checked += 1;
        }
        match Discovery::from_bytes(&input) {
            Ok(Discovery::Request(request)) => assert_eq!(request.to_bytes(), input),
            Ok(Discovery::Description(description)) => {
                assert_eq!(description.to_bytes(), Ok(input))
            }
            _ => assert_ne!(layout, Layout::Discovery),
        }
    }
    assert!(checked > 100, "{checked}");
}
