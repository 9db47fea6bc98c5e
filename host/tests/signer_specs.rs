//! Reading a signer's SPEC. No signer is used here, so nothing is contacted.
#![cfg(all(feature = "pcsc", feature = "pkcs11", feature = "services"))]

use tillseal_core::report::Language;
use tillseal_host::Error;
use tillseal_host::card::SpecError;
use tillseal_host::signer::{SignerOptions, absolute_spec, open};

fn refusal(spec: &str) -> SpecError {
    let Err(error) = open(spec, SignerOptions::new("unused".into())) else { panic!("{spec}") };
    let shown = format!("{error} {error:?} {}", error.message(Language::German));
    assert!(!shown.contains("s3cr3t"), "{shown}");
    assert!(absolute_spec(spec).is_err(), "{spec}");
    match error {
        Error::Spec(error) => error,
        other => panic!("{other}"),
    }
}

#[test]
fn opening_needs_no_device_no_folder_and_no_secret() {
    let folder = tempfile::tempdir().unwrap();
    for spec in [
        "pcsc:",
        "pcsc:Reader: with a colon 00",
        "emulated:absent.json",
        "absent.pem",
        "./odd:name.pem",
        r"C:\keys\till.pem",
        "pkcs11:token=My%20Token;id=%01%02;type=private?module-path=absent.so",
        "asign:https://u123@rksv.invalid/asignrkonline/v2/",
        "asign:http://u123@[::1]:8080",
        "asign:https://till@shop.invalid@rksv.invalid/v2",
        r"pkcs11:token=Kassa [Süd] #1;object=a|b?module-path=C:\Program Files (x86)\m.dll",
        "primesign:https://rs.invalid:8443?ca=absent.pem",
        "primesign:http://localhost:8080/base",
    ] {
        let mut options = SignerOptions::new(folder.path().join("pins"));
        options.secret = Some(Box::new(|| panic!("asked for the secret")));
        assert!(open(spec, options).is_ok(), "{spec}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_spec_with_a_secret_is_refused_and_not_repeated() {
    for spec in [
        "pkcs11:token=a?module-path=m.so&pin-value=s3cr3t",
        "pkcs11:token=a;pin-value=s3cr3t?module-path=m.so",
        "asign:https://u:s3cr3t@rksv.invalid/v2",
        "asign:https://u:s3cr3t?@rksv.invalid",
        "asign:https://u:12/s3cr3t@rksv.invalid/v2",
        "asign:https://u@rksv.invalid/v2?Password=s3cr3t",
        "primesign:https://s3cr3t@rs.invalid",
        "primesign:https://rs.invalid?token=s3cr3t",
        "pcsc:?pin=s3cr3t",
        "emulated:card.json?pin=s3cr3t",
        "-----BEGIN PRIVATE KEY-----\ns3cr3t",
    ] {
        assert_eq!(refusal(spec), SpecError::HoldsSecret, "{spec}");
    }
}

#[test]
fn other_faulty_specs_are_refused_by_their_cause() {
    for spec in [
        "emulated:",
        "pkcs11:token=a",
        "pkcs11:tokn=a?module-path=m.so",
        "pkcs11:id=%0?module-path=m.so",
        "pkcs11:id=%01;id=%02?module-path=m.so",
        "pkcs11:type=data?module-path=m.so",
        "pkcs11:token=a?module-path=m.so&pin-source=file",
        "asign:https://rksv.invalid/v2",
        "asign:ftp://u@rksv.invalid",
        "primesign:https://s3cr3t/x@rs.invalid",
        "primesign:https://rs.invalid:s3cr3t",
        "primesign:https://rs.invalid#s3cr3t",
        "primesign:https://",
    ] {
        assert!(matches!(refusal(spec), SpecError::Malformed(_)), "{spec}");
    }
    for spec in ["primesign:http://rs.invalid", "asign:http://localhost@127.0.0.1.invalid"] {
        assert_eq!(refusal(spec), SpecError::PlainHttp);
    }
    for spec in ["", "https://u:s3cr3t@rksv.invalid", "pscs:"] {
        assert_eq!(refusal(spec), SpecError::UnknownKind);
    }
    assert_eq!(refusal("tim:card.json"), SpecError::NotForSigning("tim"));
}

#[test]
#[cfg(unix)]
fn file_paths_become_absolute_and_nothing_else_changes() {
    let here = std::env::current_dir().unwrap().display().to_string();
    for (spec, expected) in [
        ("key.pem", "HERE/key.pem"),
        ("emulated:./a b.json", "emulated:HERE/a b.json"),
        ("pcsc:Reader 00", "pcsc:Reader 00"),
        ("pkcs11:id=%01?module-path=lib/m.so", "pkcs11:id=%01?module-path=HERE/lib/m.so"),
        ("pkcs11:?module-path=m.so", "pkcs11:?module-path=m.so"),
        ("asign:https://u@a.invalid/v2", "asign:https://u@a.invalid/v2"),
        ("primesign:https://a.invalid?ca=a%26b.pem", "primesign:https://a.invalid?ca=HERE/a&b.pem"),
    ] {
        let absolute = absolute_spec(spec).unwrap();
        assert_eq!(absolute_spec(&absolute).unwrap(), absolute);
        let plain = |text: &str| percent_encoding::percent_decode_str(text).collect::<Vec<u8>>();
        assert_eq!(plain(&absolute), plain(&expected.replace("HERE", &here)), "{absolute}");
    }
}
