//! Tasks and results as bytes. They are never stored, so only the same release reads them.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::messages as says;
use crate::Error;

const RELEASE: &str = concat!("tillseal ", env!("CARGO_PKG_VERSION"), "\n");

pub(super) fn to_bytes(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = RELEASE.as_bytes().to_vec();
    // What could not be written is refused by the reader.
    _ = serde_json::to_writer(&mut bytes, value);
    bytes
}

/// The parser's own words are left out, since they may quote a key.
pub(super) fn from_bytes<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Error> {
    let json = bytes.strip_prefix(RELEASE.as_bytes());
    json.and_then(|json| serde_json::from_slice(json).ok()).ok_or_else(|| says::TASK.issue().into())
}

/// For `#[serde(with)]`.
pub(super) mod report {
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

    use crate::report::stored::StoredFinding;
    use crate::report::{Input, InputKind, Report, Verdict};
    use crate::rksv::messages::{chain, format, input, signing, timeline};
    use crate::{client, crypto, insika, verify};

    type Stored = (InputKind, Verdict, u64, Option<i128>, Vec<StoredFinding>, Vec<Input>);

    pub(crate) fn serialize<S: Serializer>(
        report: &Report,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let Report { kind, verdict, receipts, turnover_cents, findings, inputs } = report.clone();
        let findings = findings.into_iter().map(StoredFinding::of).collect();
        let stored: Stored = (kind, verdict, receipts, turnover_cents, findings, inputs);
        stored.serialize(serializer)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Report, D::Error> {
        let (kind, verdict, receipts, turnover_cents, findings, inputs) =
            Stored::deserialize(deserializer)?;
        let kinds = [
            [chain::KINDS, timeline::KINDS, format::KINDS, input::KINDS, signing::KINDS].concat(),
            [insika::audit::messages::KINDS, insika::xml::messages::KINDS, insika::messages::KINDS]
                .concat(),
            [client::messages::KINDS, crypto::messages::KINDS, verify::messages::KINDS].concat(),
        ];
        let kinds = kinds.concat();
        let findings = findings.into_iter().map(|finding| finding.restore(&kinds));
        let findings =
            findings.collect::<Option<_>>().ok_or(de::Error::custom("an unknown finding"))?;
        Ok(Report { kind, verdict, receipts, turnover_cents, findings, inputs })
    }
}
