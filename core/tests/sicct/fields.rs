//! The tree of fields (SICCT 5.5.10).

use tillseal_core::sicct::{Explainer, Frame, Layout};
use tillseal_core::tree::{Field, Value, to_text};

use crate::rig::{bytes, frame, hex};

/// Such as `session(user="a" password=secret)`.
fn outline(nodes: &[Field]) -> String {
    let one = |node: &Field| match &node.value {
        _ if node.secret => format!("{}=secret", node.name),
        Value::Group(members) => format!("{}({})", node.name, outline(members)),
        Value::Integer(number) => format!("{}={number}", node.name),
        Value::Text(text) => format!("{}={text:?}", node.name),
        Value::Bytes(bytes) => format!("{}=<{}>", node.name, hex(bytes)),
        _ => node.name.clone(),
    };
    nodes.iter().map(one).collect::<Vec<_>>().join(" ")
}

/// Every data object, with its layout and its fields.
#[rustfmt::skip]
pub(crate) const SAMPLES: &[(&str, &str, &str)] = &[
    ("command_objects", "5002487E 5303FF01FE 80010A 84021001 7302AABB", r#"label="Hß" pps=<FF01FE> waiting_seconds=10 unit=4097 download_data=<AABB>"#),
    ("command_objects", "A007850120 0402C3A4 A1031301 41 A208 84020001 84025000", r#"message(character_set=32 text="ä") unit_name(name="A") context(unit=1 unit=20480)"#),
    ("command_objects", "6804 04020102 6909 130161 130162 130163", r#"sequence_number(sequence=258) session(user="a" password=secret session_id=secret)"#),
    ("command_objects", "5208 4106 0020008101FF", "command_to_perform(control=65 position=6 card_command(class=0 instruction=32 p1=0 p2=129 data=secret))"),
    ("command_objects", "D40100 D50101 D60102", "shared_secret=secret challenge=<01> proof=secret"),
    ("command", "80190150 09 5207 41060A 00240081", "class=128 instruction=25 p1=1 p2=80 command_to_perform(control=65 position=6 new_position=10 card_command(class=0 instruction=36 p1=0 p2=129))"),
    ("command", "80130046 000100", "class=128 instruction=19 p1=0 p2=70 extended expected=256"),
    ("response_objects", "4610 4445414243 3031323020 3031303020 07", r#"manufacturer(maker="DEABC" sicct_version="0120 " software_version="0100 " discretionary=<07>)"#),
    ("response_objects", "5F41023B00 5F520141 6808 04020001 04029000", "atr=<3B00> historical_bytes=<41> sequence_number(sequence=1 state=36864)"),
    ("response_objects", "6314 81020001 80021500 6403020102 830113 04021000", "terminal_status(units(unit=1) slot_status(slot=21 slot=0) antenna_status(most_tokens=2) token_status(token=19) longest_apdu=4096)"),
    ("response_objects", "650C 800400000002 810400000DFC 6607 800102 87021100", "interface_status(protocol=2 clock_khz=3580) slot_capabilities(card_sizes=2 longest_apdu=4352)"),
    ("response_objects", "6A06 80010A 860104 850101", "keypad_capabilities(numeric_keys=10 function_keys=4) character_set=1"),
    ("response:get_status", "6718 800117 810106 820117 830106 840191 850100 850130 850140 9000", "display_capabilities(columns=23 lines=6 virtual_columns=23 virtual_lines=6 indicators=145 character_set=0 character_set=48 character_set=64) status=36864"),
    ("response:download_init", "7308 0402012C 04020400 9000", "download_parameters(seconds=300 block=1024) status=36864"),
    ("response:download_finish", "7305 0400 040104 9000", "download_termination(seconds=<> conditions=4) status=36864"),
    ("response:bcs:get_status", "81020140 9000", "direct_units(unit=1 unit=64) status=36864"),
    ("response:bcs:request_icc", "3B00 9001", "data=<3B00> status=36865"),
    ("events", "82020001 860111 870350002B", "unit_added=1 protocol_error=17 key(unit=20480 code=43)"),
    ("discovery", "A112 8002011E 81047F000001 84016B A3038A0130", r#"service_description(version(major=1 minor=30) address="127.0.0.1" name="k" security(tls=48))"#),
    ("frame", "500000FD0007 00000004 80020000", "message_type=80 address=0 sequence=64768 reserved=7 events(keep_alive=0)"),
    // Unknown, misshapen and needlessly long objects.
    ("response_objects", "DF812001AA 81020001 818103000100 6702 8005", "unknown=<AA> units(unit=1) length_bytes=2 units(unit=1 unit=<00>) display_capabilities=<8005>"),
    ("command_objects", "80820001 05 5001E4", "length_bytes=3 waiting_seconds=5 label=<E4>"),
    // Secrets.
    ("card_command", "80420400 08 C306313233343536 00", "class=128 instruction=66 p1=4 p2=0 data=secret expected=256"),
    ("card_command", "00A4040C 01 AA", "class=0 instruction=164 p1=4 p2=12 data=<AA>"),
    ("command", "00200081 02 1234", "class=0 instruction=32 p1=0 p2=129 data=secret"),
    ("command_objects", "6904 13036162 6903 0C0161", "session=secret session(unknown=secret)"),
    ("response:input", "3132 9000", "data=secret status=36864"),
    ("response", "310132 9000", "data=secret status=36864"),
    ("frame", "6B0001000000 00000006 002000810812", "message_type=107 address=1 sequence=0 body=secret"),
];

#[test]
fn every_object_has_its_fields_and_encodes_back() {
    for (layout, input, fields) in SAMPLES {
        let layout = Layout::all().into_iter().find(|known| known.name() == *layout).unwrap();
        let nodes = layout.decode(&bytes(input)).unwrap();
        assert_eq!(outline(&nodes), *fields);
        assert_eq!(layout.encode(&nodes), Ok(bytes(input)));
    }
}

#[test]
fn long_values_take_the_longer_length_forms() {
    for (length, head) in [(127, "737F"), (128, "738180"), (255, "7381FF"), (256, "73820100")] {
        let fields = [Field::new("download_data", Value::Bytes(vec![0; length]))];
        let encoded = Layout::CommandObjects.encode(&fields).unwrap();
        assert_eq!(encoded, [bytes(head), vec![0; length]].concat());
        assert_eq!(Layout::CommandObjects.decode(&encoded).unwrap().len(), 1);
    }
}

#[test]
fn faulty_bytes_are_refused_with_their_place() {
    for (layout, input, message) in [
        (
            Layout::Events,
            "80020000 8405 00",
            "at byte 4, counted from 0, is faulty. Its value is shorter",
        ),
        (Layout::Events, "5F", "Its tag is cut off"),
        (Layout::Events, "8080", "Its length field"),
        (Layout::Events, "8084FFFFFFFF", "Its value is shorter"),
        (Layout::Frame, "6B00000000000000000580", "It ends after 11 bytes"),
        (Layout::Frame, "6B000000000000000000AABB", "2 more bytes"),
        (Layout::Response, "90", "status bytes"),
    ] {
        let error = layout.decode(&bytes(input)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn faulty_fields_are_refused_by_name() {
    for (layout, node, message) in [
        (Layout::Events, Field::new("keepalive", Value::Integer(0)), "No field here"),
        (Layout::Events, Field::new("protocol_error", Value::Integer(256)), "out of range"),
        (Layout::Events, Field::new("sign_off", Value::Integer(-1)), "out of range"),
        (Layout::Events, Field::new("key", Value::Flag), "wrong type"),
        (Layout::Events, Field::new("unknown", Value::Bytes(vec![])).tagged(0x5f), "\"unknown\""),
        (
            Layout::Command,
            Field::new("class", Value::Integer(0)),
            "\"instruction\" cannot be encoded. It is missing",
        ),
    ] {
        let error = layout.encode(&[node]).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_tree_is_refused_at_the_first_level_that_no_message_has() {
    let group = |name, members| Field::new(name, Value::Group(members));
    let header =
        ["class", "instruction", "p1", "p2"].map(|name| Field::new(name, Value::Integer(0)));
    let mut command = header.to_vec();
    for _ in 0..3 {
        let template = group("command_to_perform", vec![group("card_command", command)]);
        command = header.iter().cloned().chain([template]).collect();
    }
    for layout in [Layout::Command, Layout::CardCommand] {
        let error = layout.encode(&command).unwrap_err().to_string();
        assert!(error.contains("\"command_to_perform\" cannot be encoded. No field"), "{error}");
    }
}

#[test]
fn no_layout_decodes_more_than_a_mebibyte() {
    let bytes = vec![0; (1 << 20) + 1];
    for name in tillseal_core::layout::names() {
        let error = tillseal_core::layout::decode(&name, &bytes).unwrap_err();
        assert_eq!(error.code(), "input.message_size");
        assert!(error.to_string().contains("limit of 1048576"), "{error}");
    }
}

#[test]
fn a_long_name_does_not_widen_the_other_lines() {
    let name = "n".repeat(70_000);
    let nodes = [&name, "ab", "c"].map(|name| Field::new(name, Value::Flag));
    assert_eq!(to_text(&nodes), format!("{name}  set\nab  set\nc   set\n"));
}

#[test]
fn a_trace_reads_each_response_in_the_light_of_its_command() {
    let mut explainer = Explainer::new();
    let mut explain = |kind, sequence, body| {
        to_text(&explainer.explain(&Frame::from_bytes(&frame(kind, 0, sequence, body)).unwrap()))
    };
    let request = explain(0x6b, 1, "80120101 03 80010A 00");
    explain(0x6b, 2, "80150200");
    explain(0x6b, 3, "8016500000");
    assert_eq!(
        request,
        "message_type          107  (command)
address               0  (terminal)
sequence              1
command               REQUEST ICC
  class               128  (80)
  instruction         18  (12: REQUEST ICC)
  p1                  1  (01: slot 1)
  p2                  1  (01)
  80 waiting_seconds  10
  expected            256
"
    );
    assert!(explain(0x83, 2, "9001").contains("9001: the card was removed"));
    assert!(explain(0x83, 1, "9001").contains("9001: a processor card is active"));
    assert!(explain(0x83, 3, "80013F 9000").contains("(hidden)"));
}
