//! Finding a key and its certificates on a token.

use cryptoki::error::Error;
use cryptoki::object::{Attribute, AttributeType, KeyType, ObjectClass, ObjectHandle};
use cryptoki::session::Session;
use tillseal_core::crypto::{Certificate, PublicKey};
use tillseal_core::rksv::SignerIdentity;

/// The OID of P-256 in DER, as `CKA_EC_PARAMS` has it.
const P256: [u8; 10] = [0x06, 0x08, 0x2a, 0x86, 0x48, 0xce, 0x3d, 0x03, 0x01, 0x07];
/// What comes before that OID and after it in the SubjectPublicKeyInfo of an uncompressed point.
const KEY_INFO: [&[u8]; 2] = [
    &[0x30, 0x59, 0x30, 0x13, 0x06, 0x07, 0x2a, 0x86, 0x48, 0xce, 0x3d, 0x02, 0x01],
    &[0x03, 0x42, 0x00],
];

/// The keys on P-256 of this class that fit `template`.
pub(super) fn keys(
    session: &Session,
    class: ObjectClass,
    template: &[Attribute],
) -> Result<Vec<ObjectHandle>, Error> {
    let kind = [Attribute::Class(class), Attribute::KeyType(KeyType::EC)];
    let mut found = Vec::new();
    for key in session.find_objects(&[&kind, template].concat())? {
        // Not in the template, because some tokens keep no curve with a private key.
        let curve = bytes(session, key, AttributeType::EcParams)?;
        if curve.is_empty() || curve == P256 {
            found.push(key);
        }
    }
    Ok(found)
}

/// The template that finds what belongs to a private key: its id or, lacking one, its label.
pub(super) fn relatives(session: &Session, key: ObjectHandle) -> Result<[Attribute; 1], Error> {
    Ok([match bytes(session, key, AttributeType::Id)? {
        id if id.is_empty() => Attribute::Label(bytes(session, key, AttributeType::Label)?),
        id => Attribute::Id(id),
    }])
}

pub(super) fn needs_pin_each_time(session: &Session, key: ObjectHandle) -> Result<bool, Error> {
    let values = session.get_attributes(key, &[AttributeType::AlwaysAuthenticate])?;
    Ok(matches!(values[..], [Attribute::AlwaysAuthenticate(true)]))
}

/// None unless the public keys and certificates that fit `template` are all for one key.
pub(super) fn identity(
    session: &Session,
    template: &[Attribute],
) -> Result<Option<SignerIdentity>, Error> {
    let mut candidates = Vec::new();
    for key in keys(session, ObjectClass::PUBLIC_KEY, template)? {
        // The standard wraps the point in an octet string; some tokens do not.
        let value = bytes(session, key, AttributeType::EcPoint)?;
        let point = &value[value.len().saturating_sub(65)..];
        candidates.extend(PublicKey::from_der(&[KEY_INFO[0], &P256, KEY_INFO[1], point].concat()));
    }
    if candidates.is_empty() {
        candidates.extend(certificates(session, template)?.iter().filter_map(|c| c.public_key()));
    }
    candidates.dedup();
    let Ok([key]) = <[PublicKey; 1]>::try_from(candidates) else { return Ok(None) };

    // Those that fit the template come first, in case the key has had several certificates.
    let mut rest = [certificates(session, template)?, certificates(session, &[])?].concat();
    let mut take = |wanted: &dyn Fn(&Certificate) -> bool| {
        let found = rest.iter().find(|one| wanted(one))?.clone();
        rest.retain(|one| one.subject() != found.subject());
        Some(found)
    };
    let mut identity = SignerIdentity::of_key(key.clone());
    identity.certificate = take(&|one| one.public_key().as_ref() == Some(&key));
    while let Some(below) = identity.issuers.last().or(identity.certificate.as_ref())
        && let Some(issuer) = take(&|one| one.subject() == below.issuer())
    {
        identity.issuers.push(issuer);
    }
    Ok(Some(identity))
}

fn certificates(session: &Session, template: &[Attribute]) -> Result<Vec<Certificate>, Error> {
    let class = [Attribute::Class(ObjectClass::CERTIFICATE)];
    let mut found = Vec::new();
    for object in session.find_objects(&[&class, template].concat())? {
        found.extend(Certificate::from_der(&bytes(session, object, AttributeType::Value)?));
    }
    Ok(found)
}

/// Empty if the object lacks the attribute.
fn bytes(session: &Session, object: ObjectHandle, name: AttributeType) -> Result<Vec<u8>, Error> {
    use Attribute::{EcParams, EcPoint, Id, Label, Value};
    Ok(match session.get_attributes(object, &[name])?.pop() {
        Some(EcParams(bytes) | EcPoint(bytes) | Id(bytes) | Label(bytes) | Value(bytes)) => bytes,
        _ => Vec::new(),
    })
}
