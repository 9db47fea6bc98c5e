//! Which paths lead from a certificate to one that the user vouches for (RFC 5280 6.1).

use tillseal_core::report::Verdict::{self, Incomplete, Invalid, Valid};
use tillseal_core::rksv::Audited;
use tillseal_testkit::{Device, Till};

use crate::authority::{
    Authority, IS_AUTHORITY, OWNER, UTF8, der, export, extension, name, vouching,
};
use crate::harness::{audit_with, warnings};

const SUBJECT_KEY_ID: &[u8] = b"\x06\x03\x55\x1d\x0e";
const KEY_USAGE: &[u8] = b"\x06\x03\x55\x1d\x0f";
const BASIC_CONSTRAINTS: &[u8] = b"\x06\x03\x55\x1d\x13";
const AUTHORITY_KEY_ID: &[u8] = b"\x06\x03\x55\x1d\x23";

fn root() -> Authority {
    Authority::new("01", "Root")
}

fn card_of(issuer: &Authority) -> Vec<u8> {
    issuer.card(&Till::default().device, "Bakery", "1")
}

/// Extensions that do not say whether the holder is an issuer.
fn unconstrained() -> Vec<u8> {
    extension(OWNER, &der(UTF8, &[b"1"]))
}

/// It has the issuer's name, but not its key.
fn forger(of: &Authority) -> Authority {
    Authority { device: Device::new("66"), ..of.clone() }
}

fn audit(card: &[u8], listed: &[&[u8]], passed: &[u8]) -> Audited {
    let till = Till::with_sales(1);
    audit_with(export(&[(card, listed, &till.receipts)]), &vouching(&till, &[passed]))
}

fn verdict(card: &[u8], listed: &[&[u8]], passed: &[u8]) -> Verdict {
    audit(card, listed, passed).report.verdict
}

#[test]
fn a_certificate_vouches_for_others_only_if_its_extensions_allow_it() {
    let used_for = |usage: &[u8]| [IS_AUTHORITY, &extension(KEY_USAGE, usage)].concat();
    let root = root();
    for (case, extensions, expected) in [
        ("an issuer", IS_AUTHORITY.into(), Valid),
        ("keyCertSign", used_for(b"\x03\x02\x02\x04"), Valid),
        ("digitalSignature", used_for(b"\x03\x02\x07\x80"), Incomplete),
        ("a damaged usage", used_for(b"\x05\x00"), Incomplete),
        ("no issuer", extension(BASIC_CONSTRAINTS, b"\x30\x00"), Incomplete),
        ("damaged constraints", extension(BASIC_CONSTRAINTS, b"\x05\x00"), Incomplete),
        ("another firm's card", unconstrained(), Incomplete),
    ] {
        let middle = root.delegate_with("02", "Middle", &extensions);
        for passed in [&root, &middle] {
            let found = verdict(&card_of(&middle), &[&middle.certificate], &passed.certificate);
            assert_eq!(found, expected, "{case}");
        }
    }
}

#[test]
fn only_a_root_that_the_user_passed_needs_no_constraints() {
    let old = Authority::with("01", "Root", &unconstrained());
    assert_eq!(verdict(&card_of(&old), &[], &old.certificate), Valid);

    let customer = old.delegate_with("02", "Root", &unconstrained());
    assert_eq!(verdict(&card_of(&customer), &[&customer.certificate], &old.certificate), Invalid);
}

#[test]
fn a_root_may_limit_the_issuers_below_it() {
    for (most, with_middle) in [(0, Incomplete), (1, Valid)] {
        let limits = der(0x30, &[b"\x01\x01\xff\x02\x01", &[most]]);
        let root = Authority::with("01", "Root", &extension(BASIC_CONSTRAINTS, &limits));
        let middle = root.delegate("02", "Middle");
        assert_eq!(verdict(&card_of(&root), &[], &root.certificate), Valid);
        assert_eq!(
            verdict(&card_of(&middle), &[&middle.certificate], &root.certificate),
            with_middle
        );
    }
}

#[test]
fn a_path_may_pass_eight_issuers_from_the_export() {
    let mut path = vec![root()];
    for level in 1..=9 {
        path.push(path[level - 1].delegate(&format!("1{level}"), &format!("Level {level}")));
    }
    for (levels, expected) in [(8, Valid), (9, Incomplete)] {
        let listed: Vec<_> = path[1..=levels].iter().map(|it| &it.certificate[..]).collect();
        let audited = audit(&card_of(&path[levels]), &listed, &path[0].certificate);
        assert_eq!((audited.report.verdict, audited.summary.keys[0].issuers.len()), (expected, 8));
    }
}

#[test]
fn the_search_ends_among_issuers_that_all_name_each_other() {
    let tangle: Vec<_> = (10..30).map(|it| Authority::new(&it.to_string(), "Tangle")).collect();
    let listed: Vec<_> = tangle.iter().map(|it| &it.certificate[..]).collect();
    assert_eq!(verdict(&card_of(&tangle[0]), &listed, &root().certificate), Incomplete);
}

#[test]
fn a_false_signature_under_an_issuer_that_is_no_root_is_forged_too() {
    let (root, middle) = (root(), root().delegate("02", "Middle"));
    for passed in [&root, &middle] {
        let card = card_of(&forger(&middle));
        assert_eq!(verdict(&card, &[&middle.certificate], &passed.certificate), Invalid);
    }
}

#[test]
fn a_roots_next_key_vouches_and_convicts_as_the_first_does() {
    let signed_by = |id: u8| extension(AUTHORITY_KEY_ID, &[0x30, 3, 0x80, 1, id]);
    let key =
        |id: u8| [IS_AUTHORITY, &extension(SUBJECT_KEY_ID, &[4, 1, id]), &signed_by(1)].concat();
    let first = Authority::with("01", "Root", &key(1));
    let next = first.delegate_with("02", "Root", &key(2));
    for (signer, expected) in [(&next, Valid), (&forger(&next), Invalid)] {
        let card = signer.issue(&Till::default().device, &name(UTF8, b"Bakery"), &signed_by(2));
        assert_eq!(verdict(&card, &[&next.certificate], &first.certificate), expected);
    }
}

#[test]
fn a_forged_certificate_is_not_excused_by_bearing_its_issuers_name() {
    let root = root();
    let card = forger(&root).issue(&Till::default().device, &root.name, &unconstrained());
    assert_eq!(verdict(&card, &[], &root.certificate), Invalid);
}

#[test]
fn a_signature_must_be_of_the_algorithm_that_the_certificate_names() {
    let pkcs1 = |number: u8| [b"\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x01", &[number][..]].concat();
    let sha2 = |number: u8| {
        der(0x30, &[b"\x06\x09\x60\x86\x48\x01\x65\x03\x04\x02", &[number], b"\x05\x00"])
    };
    // RFC 4055 3.1, with SHA-256 and a salt of 32 bytes.
    let pss = |mask_hash: u8| {
        let mask = der(0xa1, &[&der(0x30, &[&pkcs1(8), &sha2(mask_hash)])]);
        let parameters = der(0x30, &[&der(0xa0, &[&sha2(1)]), &mask, b"\xa2\x03\x02\x01\x20"]);
        der(0x30, &[&pkcs1(10), &parameters])
    };
    for (case, algorithm, expected) in [
        ("RSA", der(0x30, &[&pkcs1(11), b"\x05\x00"]), Invalid),
        ("PSS", pss(1), Invalid),
        ("PSS with another hash in its mask, which is not supported", pss(2), Incomplete),
    ] {
        let card = card_of(&Authority { algorithm, ..root() });
        assert_eq!(verdict(&card, &[], &root().certificate), expected, "{case}");
    }
}

#[test]
fn a_group_may_list_its_own_certificate_and_a_cross_certificate_but_no_other_name() {
    let (root, card) = (root(), card_of(&root()));
    let crossed = Authority::new("02", "Older root").delegate("01", "Root");
    let renamed = Authority::new("01", "Renamed");
    for (other, expected) in [
        (&card, vec![]),
        (&crossed.certificate, vec![]),
        (&renamed.certificate, vec![("certificate.group", 1)]),
    ] {
        let audited = audit(&card, &[&root.certificate, other], &root.certificate);
        assert_eq!(warnings(&audited), expected);
    }
}
