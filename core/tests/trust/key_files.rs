//! Key files as people paste and spell them.

use std::fs;

use data_encoding::{BASE64_MIME, BASE64URL_NOPAD, HEXLOWER};
use proptest::prelude::*;
use tillseal_core::crypto::KeyFileKind;
use tillseal_core::report::Verdict;
use tillseal_core::rksv::Keys;
use tillseal_testkit::{BASE64, Device, Till, qr_text, reference_data};

use crate::authority::{Authority, pem};
use crate::harness::{as_ministry, audit_with, keys, says};

/// It has both `+` and `/`.
const KEY: &str = "UCr3x4Y9b4z3P8Y/GZ24hOWBYTreZcUA56XC+GEfFaA=";

fn aes_keys(file: impl AsRef<[u8]>) -> Result<Vec<String>, &'static str> {
    let mut keys = Keys::new();
    keys.add_aes_key_file(file.as_ref()).map_err(|error| error.code())?;
    Ok(keys.aes_keys().map(|key| key.to_base64().to_string()).collect())
}

fn spellings(key: &str) -> Vec<Vec<u8>> {
    let (bytes, (head, tail)) = (BASE64.decode(key.as_bytes()).unwrap(), key.split_at(20));
    let pairs: Vec<_> = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
    let texts = [
        format!("AES-Schlüssel: {key}\r\nPrüfwert: Ab3x\r\n"),
        format!("AES key {key}."),
        format!("AES_KEY={key}"),
        format!("Kasse;Schlüssel;\r\nE-1;{key};\r\n;;\r\n"),
        format!("\"E-1\",\"{key}\","),
        format!("E-1\t{}", key.trim_end_matches('=')),
        format!("„{key}“"),
        format!("  \"base64AESKey\": \"{key}\","),
        format!("{{\"key\": \"{key}\"}}"),
        format!("{head}\r\n{tail}"),
        format!("Key: {head} {tail}"),
        format!("Our key\n{head}\n{tail}\nRegards"),
        format!("{head}\u{200b}{tail}\u{a0}"),
        format!("{head}\\r\\n{tail}"),
        key.replace('/', "\\/").replace('=', "\\u003d"),
        key.replace('/', "%2F").replace('+', "%2B").replace('=', "%3D"),
        BASE64URL_NOPAD.encode(&bytes),
        format!("E-1;{}", HEXLOWER.encode(&bytes)),
        format!("Key: {}", pairs.join(" ")),
    ];
    let wide =
        format!("\u{feff}Schlüssel: {key}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows = [b"Schl\xfcssel: ", key.as_bytes()].concat();
    texts.into_iter().map(String::into_bytes).chain([wide, windows]).collect()
}

#[test]
fn an_aes_key_is_found_however_it_is_written_down() {
    for file in spellings(KEY) {
        let shown = String::from_utf8_lossy(&file);
        assert_eq!(aes_keys(&file), Ok(vec![KEY.into()]), "{shown}");
        assert_eq!(Keys::new().add(&file).map(|it| it.kind), Ok(KeyFileKind::AesKey), "{shown}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: proptest::test_runner::RngSeed::Fixed(15), ..ProptestConfig::default() })]

    #[test]
    fn any_key_is_found_in_every_spelling(bytes: [u8; 32]) {
        let key = BASE64.encode(&bytes);
        for file in spellings(&key) {
            prop_assert_eq!(aes_keys(&file), Ok(vec![key.clone()]), "{}", String::from_utf8_lossy(&file));
        }
    }
}

#[test]
fn the_slips_give_the_key_of_their_key_file() {
    let Some(folder) = reference_data("rksv/slips") else { return };
    let read = |name| aes_keys(fs::read(folder.join(name)).unwrap()).unwrap();
    assert_eq!(
        [read("key-row.txt"), read("key-label.txt")],
        [read("keys.json"), read("keys.json")]
    );
}

#[test]
fn a_damaged_aes_key_is_refused_as_that() {
    for text in [
        KEY[1..].into(),
        format!("x{KEY}"),
        format!("AES {}", &KEY[..40]),
        format!("AES-Schlüssel: {}", &KEY[..30]),
        format!("E-1;{}", &KEY[2..]),
        KEY.replace('x', "×"),
        KEY.replace('+', " "),
        "ab".repeat(31),
    ] {
        assert_eq!(aes_keys(&text), Err("key.aes_length"), "{text}");
        let refusal = Keys::new().add_if_keys(text.as_bytes()).unwrap_err();
        assert_eq!(refusal.code(), "key.aes_length", "{text}");
        assert!(!refusal.to_string().contains(&KEY[8..20]));
    }
}

#[test]
fn a_table_gives_all_its_keys_but_none_to_a_register() {
    let other = BASE64.encode(&[7; 32]);
    let table = format!("E-1;{KEY}\nE-2;{other}\nE-3;{KEY}\n");
    assert_eq!(aes_keys(&table), Ok(vec![KEY.into(), other]));
    let mut keys = Keys::new();
    keys.set_aes_key_file(table.as_bytes()).unwrap();
    assert_eq!(keys.require_aes_key().unwrap_err().code(), "key.aes_several");
}

#[test]
fn each_kind_is_told_by_its_content_and_its_public_part_reads_back() {
    let till = Till::with_sales(1);
    let certificate = BASE64.encode(&till.device.certificate());
    for (file, kind) in [
        (till.keys().into_bytes(), KeyFileKind::Container),
        (till.device.certificate(), KeyFileKind::Certificate),
        (format!("Zertifikat: \"{certificate}\",").into(), KeyFileKind::Certificate),
        (format!("E-1;{}", certificate.replace('/', "\\/")).into(), KeyFileKind::Certificate),
        (till.device.public_key(), KeyFileKind::PublicKey),
        (BASE64_MIME.encode(&till.device.public_key()).into(), KeyFileKind::PublicKey),
        (Authority::new("01", "Root").list(&[]), KeyFileKind::RevocationList),
    ] {
        let mut found = Keys::new().add(&file).unwrap();
        let again = Keys::new().add(found.public_part.as_ref().unwrap().as_bytes()).unwrap();
        found.aes_key_checksums.clear();
        assert_eq!((found.kind, &found), (kind, &again));
    }
}

#[test]
fn each_certificate_in_a_table_is_read_whatever_its_length() {
    let certificates = ["01", "0102", "010203", "01020304"].map(|it| Device::new(it).certificate());
    for separator in ["\n", "\r\nK1;", "\",\"", "\nNext one: "] {
        let file = certificates.each_ref().map(|der| BASE64.encode(der)).join(separator);
        let found = Keys::new().add(file.as_bytes()).unwrap().certificates;
        assert_eq!(found.iter().map(|it| it.der()).collect::<Vec<_>>(), certificates);
        assert!(Keys::new().add(&file.as_bytes()[..file.len() - 9]).is_err());
    }
}

#[test]
fn evidence_and_other_files_are_no_keys() {
    let till = Till::with_sales(1);
    let state = audit_with(till.export(), &keys(till.keys())).state.unwrap().to_json();
    let code = qr_text(&till.receipts[1]);
    let others = ["", "Please check these receipts.", "%PDF-1.7\n", "<export/>", "[]"];
    let own = [
        till.export(),
        state,
        code.replace('_', "?").replace('-', "ß"),
        code,
        till.receipts[1].clone(),
    ];
    for file in own.iter().map(String::as_str).chain(others) {
        assert_eq!(Keys::new().add_if_keys(file.as_bytes()), Ok(None), "{file}");
        assert_eq!(Keys::new().add(file.as_bytes()).unwrap_err().code(), "input.no_keys");
        assert!(Keys::new().add_certificates(file.as_bytes()).is_err(), "{file}");
    }
    let private = include_bytes!("../signing_keys/pkcs8.pem");
    assert!(Keys::new().add(private).unwrap_err().to_string().contains("private key"));
}

#[test]
fn a_file_of_the_wrong_kind_is_named_for_what_it_is() {
    let till = Till::default();
    for (refusal, words) in [
        (Keys::new().add_certificates(KEY.as_bytes()), "an AES key"),
        (Keys::new().add_certificates(till.keys().as_bytes()), "key file"),
        (Keys::new().add_container(&till.device.certificate()), "a certificate"),
        (Keys::new().add_aes_key_file(&till.device.certificate()), "a certificate"),
        (Keys::new().add_revocation_list(&till.device.certificate()), "a certificate"),
    ] {
        assert!(refusal.as_ref().unwrap_err().to_string().contains(words), "{refusal:?}");
    }
}

/// The second column is what the ministry's verifier 1.1.1 did with a key file changed in that way.
#[test]
fn a_key_file_that_was_edited_by_hand_is_read_and_the_ministrys_verdict_is_predicted() {
    let till = Till::with_sales(1);
    let (file, key) = (till.keys(), BASE64.encode(&till.aes_key));
    let certificate = BASE64.encode(&till.device.certificate());
    let (head, tail) = certificate.split_at(64);
    for (edited, passes, words) in [
        (
            file.replace(&certificate, &format!("{head}\r\n{tail}")),
            false,
            "Line 1 has a line break",
        ),
        (file.replace("\"}}", "\",\n}}"), false, "a comma"),
        (file.replace('"', "'"), false, "quotation marks"),
        (format!("// keys\n{file}"), true, "a comment"),
        (file.replace("base64AESKey", "base64AesKey"), false, "\"base64AesKey\" should be"),
        (file.replace(&key, &format!("AES: {key}")), false, "other text"),
        (file.replace(&key, &format!("'{key}'")), true, ""),
        (file.replace(&key, &format!("{}\\n{}", &key[..20], &key[20..])), true, ""),
        (file.replace(&certificate, &format!("'{certificate}'")), true, ""),
        (file.replace(&certificate, &format!("{head}\\\\n{tail}")), false, ""),
    ] {
        let audited = audit_with(till.export(), &keys(&edited));
        assert_eq!(audited.report.verdict, Verdict::Valid, "{edited}");
        assert_eq!(
            as_ministry(till.export(), &keys(&edited)) == Verdict::Valid,
            passes,
            "{edited}"
        );
        if !words.is_empty() {
            says(&audited, "key.file_spelling", &[words]);
        }
    }
}

#[test]
fn members_may_have_other_names_and_entries_may_stand_in_a_list() {
    let till = Till::with_sales(1);
    let (key, entry) = (BASE64.encode(&till.aes_key), till.device.entry());
    for edited in [
        till.keys()
            .replace("base64AESKey", "aes_key")
            .replace("certificateOrPublicKeyMap", "CertificateOrPublicKeyMap"),
        till.keys().replace("signatureCertificateOrPublicKey", "certificate"),
        till.keys().replace(&format!("\"{key}\""), &format!("„{key}“")),
        format!("{{\"AES-Schlüssel\": \"{key}\", \"certificateOrPublicKeyMap\": [{entry},],}}"),
    ] {
        assert_eq!(
            audit_with(till.export(), &keys(&edited)).report.verdict,
            Verdict::Valid,
            "{edited}"
        );
        assert_eq!(as_ministry(till.export(), &keys(&edited)), Verdict::Invalid, "{edited}");
    }
}

#[test]
fn a_fault_that_remains_is_named_by_its_line() {
    let refusal =
        Keys::new().add_container(b"{\n\"base64AESKey\": \"AA\nAA\",\n\"a\" 1}").unwrap_err();
    assert!(refusal.to_string().contains("line 4"), "{refusal}");
}

#[test]
fn a_file_on_the_border_of_two_kinds_is_taken_for_what_it_is_meant_as() {
    use KeyFileKind::{AesKey, Certificate, Container};
    let root = Authority::new("01", "Root");
    let (list, certificate) = (root.list(&[]), pem("CERTIFICATE", &root.certificate));
    let wide: Vec<u8> =
        "\u{feff}fifteen letters".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (file, expected) in [
        ([&[1][..], &[b'a'; 31]].concat(), Ok(Some(AesKey))),
        ("thirty-one letters, and a break\n".into(), Ok(None)),
        (wide, Ok(None)),
        (format!("{KEY}\r\n\u{1a}").into(), Ok(Some(AesKey))),
        (format!("\0\u{1} {KEY} ").into(), Ok(None)),
        (format!("<key>{KEY}</key>").into(), Ok(None)),
        (format!(r#"{{"text": "{}", "digest": "{KEY}"}}"#, "word ".repeat(40)).into(), Ok(None)),
        (format!(r#"{{"aesKey": "{KEY}"}}"#).into(), Ok(Some(Container))),
        (format!(r#"{{"base64AESKey": "{KEY}" 1}}"#).into(), Err("input.keys")),
        (r#"{"certificateOrPublicKeyMap": {} 1}"#.into(), Err("input.keys")),
        ((pem("X509 CRL", &list) + &certificate).into(), Ok(Some(Certificate))),
        (
            (pem("PUBLIC KEY", &root.device.public_key()) + &certificate).into(),
            Ok(Some(Certificate)),
        ),
        (pem("X509 CRL", &list[..50]).into(), Err("input.revocation_list")),
    ] {
        let found = Keys::new().add_if_keys(&file).map_err(|error| error.code());
        let shown = String::from_utf8_lossy(&file);
        assert_eq!(found.map(|file| file.map(|it| it.kind)), expected, "{shown}");
    }
}

#[test]
fn no_aes_key_is_picked_out_of_receipts() {
    assert_eq!(aes_keys(format!("<receipt><hash>{KEY}</hash></receipt>")), Err("input.aes_key"));
}

#[test]
fn a_container_with_nothing_but_an_aes_key_has_no_public_part() {
    let file = format!(r#"{{"base64AESKey": "{KEY}"}}"#);
    assert_eq!(Keys::new().add(file.as_bytes()).unwrap().public_part, None);
}

#[test]
fn a_refusal_says_whether_the_file_is_empty_or_holds_receipts() {
    let export = Till::with_sales(0).export();
    for (file, expected) in [("\n", [true, false]), (&export, [false, true]), ("Dear", [false; 2])]
    {
        let refusal = Keys::new().add(file.as_bytes()).unwrap_err().to_string();
        assert_eq!(
            ["is empty", "holds receipts"].map(|it| refusal.contains(it)),
            expected,
            "{refusal}"
        );
    }
}
