//! The APDU codec, against the cases of ISO/IEC 7816-3 12.1.3.

use data_encoding::HEXUPPER;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tillseal_core::iso7816::{Command, Pin, Response, Status};

fn hex(text: &str) -> Vec<u8> {
    HEXUPPER.decode(text.replace(' ', "").as_bytes()).unwrap()
}

#[test]
fn each_case_has_the_encoding_of_the_standard() {
    let long = "AB".repeat(256);
    let cases = [
        ("", 0, String::new()),
        ("", 1, "01".into()),
        ("", 256, "00".into()),
        ("3F00", 0, "02 3F00".into()),
        ("3F00", 256, "02 3F00 00".into()),
        ("", 257, "00 0101".into()),
        ("", 65_536, "00 0000".into()),
        (&long, 0, format!("00 0100 {long}")),
        (&long, 1, format!("00 0100 {long} 0001")),
        ("3F00", 65_536, "00 0002 3F00 0000".into()),
    ];
    for (data, expected, body) in cases {
        let command = Command::new([0x80, 0xca, 1, 2], &hex(data), expected).unwrap();
        let bytes = hex(&format!("80CA0102 {body}"));
        assert_eq!(*command.to_bytes(), bytes);
        assert_eq!(Command::from_bytes(&bytes), Ok(command));
    }
}

#[test]
fn a_faulty_command_is_refused_at_its_byte() {
    for (bytes, position, cause) in [
        ("00A400", 3, "inside its header"),
        ("00A4000C 02 3F", 6, "the 2 bytes"),
        ("00A4000C 02 3F00 00 00", 8, "More bytes"),
        ("00A4000C 00 01", 6, "length field"),
        ("00A4000C 00 0000 3F", 5, "is 0"),
        ("00A4000C 00 0001 3F 00", 9, "length field"),
    ] {
        let error = Command::from_bytes(&hex(bytes)).unwrap_err().to_string();
        assert!(error.contains(&format!("byte {position},")) && error.contains(cause), "{error}");
    }
    assert!(Command::new([0; 4], &vec![0; 65_536], 0).is_err());
    assert!(Command::new([0; 4], &[], 65_537).is_err());
}

#[test]
fn a_response_ends_in_its_status() {
    let response = Response::from_bytes(&hex("0102 63C2")).unwrap();
    assert_eq!((response.data, response.status.tries_left()), (vec![1, 2], Some(2)));
    assert_eq!(Status::new(0x6300).tries_left(), None);
    assert_eq!(Status::new(0x6a82).to_string(), "6A82 (no such file)");
    assert!(Response::from_bytes(&[0x90]).unwrap_err().to_string().contains("byte 1,"));
}

#[test]
fn a_pin_is_packed_in_format_2_and_never_shown() {
    for (digits, block) in [("12345", "2512345FFFFFFFFF"), ("098765432109", "2C098765432109FF")] {
        assert_eq!(Pin::new(digits).unwrap().format_2_block()[..], hex(block));
    }
    for digits in ["987", "9876543210987", "987a", "9876\n"] {
        assert!(!format!("{:?}", Pin::new(digits).unwrap_err()).contains("987"));
    }
    assert_eq!(format!("{:?}", Pin::new("9876").unwrap()), "Pin(hidden)");
    let verify = Command::new([0, 0x20, 0, 0x81], b"9876", 0).unwrap();
    assert_eq!(format!("{verify:?}"), "Command(00200081, 4 bytes, expects 0)");
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(7816),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_command_survives_encoding(
        header: [u8; 4],
        data in prop_oneof![vec(any::<u8>(), 0..3), vec(any::<u8>(), 254..259)],
        expected in prop_oneof![0..3usize, 254..259usize, 65_534..=65_536usize],
    ) {
        let read = Command::from_bytes(&Command::new(header, &data, expected)?.to_bytes())?;
        prop_assert_eq!((read.header(), read.data(), read.expected()), (header, &data[..], expected));
    }

    /// Small bytes, so that length fields often fit.
    #[test]
    fn any_bytes_are_refused_or_read_whole(bytes in vec(0..3u8, 0..12)) {
        match Command::from_bytes(&bytes) {
            Ok(command) if bytes.len() > 5 && bytes[4] == 0 => {
                prop_assert_eq!(Command::from_bytes(&command.to_bytes())?, command);
            }
            Ok(command) => prop_assert_eq!(&*command.to_bytes(), &bytes),
            Err(error) => prop_assert_eq!(error.code(), "input.apdu"),
        }
    }

    #[test]
    fn a_response_survives_decoding(bytes in vec(any::<u8>(), 2..300)) {
        prop_assert_eq!(Response::from_bytes(&bytes)?.to_bytes(), bytes);
    }
}
