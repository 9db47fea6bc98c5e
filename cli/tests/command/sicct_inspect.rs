//! `inspect` on SICCT frames.

use data_encoding::HEXUPPER;
use tillseal_testkit::reference_data;

use crate::shell::Shell;

/// INIT CT SESSION as "user" with the password "s3cr" (SICCT 5.10).
const LOGIN: &str = "6B0000000000000000168028000010690E130475736572130473336372130000";

#[test]
fn a_frame_is_explained_however_it_is_written_and_its_password_is_not_shown() {
    let shell = Shell::new();
    let expected = shell.run(&format!("inspect {LOGIN}")).exits(0).out;
    assert!(expected.contains("INIT CT SESSION") && !expected.contains("s3cr"), "{expected}");
    let bytes = HEXUPPER.decode(LOGIN.as_bytes()).unwrap();
    let dump =
        bytes.chunks(16).map(|line| format!("{line:#04x?}").replace('\n', "")).collect::<Vec<_>>();
    let wide: Vec<u8> =
        format!("\u{feff}{LOGIN}\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let traces = ["\n", "\r", "\r\n  "].map(|end| format!("a login{end}> {LOGIN}{end}").into());
    for input in [dump.join("\r\n").into_bytes(), wide, bytes].into_iter().chain(traces) {
        assert_eq!(shell.pipe(input, "inspect").exits(0).out, expected);
    }
    let json = shell.run(&format!("inspect {LOGIN} --json")).exits(0).out;
    assert!(!json.contains("s3cr") && !json.contains("73336372"), "{json}");
}

#[test]
fn a_cut_or_huge_frame_is_a_fault_after_the_good_ones() {
    let shell = Shell::new();
    for faulty in [&LOGIN[..40], "6B0000000000FFFFFFFF"] {
        let lines = shell.run(&format!("inspect {LOGIN}{faulty} --json")).exits(1).lines();
        assert_eq!(
            lines.iter().map(|line| line["error"].is_null()).collect::<Vec<_>>(),
            [true, false]
        );
    }
}

#[test]
fn a_discovery_packet_is_explained() {
    let out = Shell::new().run("inspect A00E8002011481047F00000182021286").exits(0).out;
    assert!(out.starts_with("SICCT") && out.contains("4742"), "{out}");
}

#[test]
fn every_frame_of_the_recordings_is_explained() {
    let Some(folder) = reference_data("sicct") else { return };
    for (name, frames) in [("sicctTraffic.tgr", 88), ("sicctTerminalAuthenticateTraffic.tgr", 4)] {
        let recording = std::fs::read(folder.join(name)).unwrap();
        assert_eq!(Shell::new().pipe(recording, "inspect --json").exits(0).lines().len(), frames);
    }
}

#[test]
fn control_characters_in_a_frame_are_escaped_in_text_and_in_json() {
    // OUTPUT, with ESC and CSI in ISO 8859-1.
    let frame = "6B00000001000000000F 80174000 0A A008 850101 04031B9B41";
    let shell = Shell::new();
    let [text, json] =
        ["inspect", "inspect --json"].map(|line| shell.pipe(frame, line).exits(0).out);
    assert!(text.contains(r"\u{1b}\u{9b}A"), "{text}");
    assert!(json.contains(r"\u001b\u009bA"), "{json}");
}
