//! The keys in one file: a key file of any kind, or a list with a row for each register.

use zeroize::Zeroizing;

use crate::Error;
use crate::crypto::KeyFileKind;
use crate::report::Issue;
use crate::review::sheet::{self, Line};
use crate::rksv::AesKey;
use crate::verify::Keys;

/// An AES key in base64, without its `=`.
const SHORTEST_KEY: usize = 43;
/// More keys than an audit tries. Among a client's files, such a table holds digests.
const LIST_LIMIT: usize = 1000;

pub(super) struct ListedKey {
    pub key: AesKey,
    /// Its row in a list.
    pub row: Option<u64>,
    /// The register ids or serials that stand beside it. They only say where to try it first.
    pub labels: Vec<String>,
}

#[derive(Default)]
pub(super) struct KeyFile {
    /// The file itself, unless `aes` is all that it holds.
    pub whole: Option<Zeroizing<Vec<u8>>>,
    pub is_container: bool,
    /// It has certificates or public keys.
    pub has_signers: bool,
    pub aes: Vec<ListedKey>,
    /// The rows of a list that have no key, each with its cells.
    pub keyless_rows: Vec<(u64, Vec<String>)>,
    pub issues: Vec<Issue>,
}

impl KeyFile {
    /// None if it holds no keys. Fails if it is meant as keys, and is damaged.
    pub(super) fn read(file: &[u8], is_vouched: bool) -> Result<Option<Self>, Error> {
        let mut keys = Keys::new();
        let found = keys.add_if_keys(file);
        let unlisted = |labels: Vec<String>| {
            let listed =
                |key: &AesKey| ListedKey { key: key.clone(), row: None, labels: labels.clone() };
            keys.aes_keys().map(listed).collect()
        };
        match found {
            Ok(Some(found)) if found.kind != KeyFileKind::AesKey => {
                let serials = found.certificates.iter().map(|certificate| certificate.serial());
                let ids = found.public_keys.iter().filter_map(|(id, _)| id.clone());
                Ok(Some(Self {
                    whole: Some(Zeroizing::new(file.into())),
                    is_container: found.kind == KeyFileKind::Container,
                    has_signers: !found.certificates.is_empty() || !found.public_keys.is_empty(),
                    aes: unlisted(serials.chain(ids).collect()),
                    issues: keys.file_issues(),
                    ..Self::default()
                }))
            }
            Err(error) if error.code() == "input.keys" => Err(error),
            found => match Self::list(file).filter(|it| is_vouched || it.aes.len() <= LIST_LIMIT) {
                Some(list) => Ok(Some(list)),
                None => Ok(found?.map(|_| Self { aes: unlisted(Vec::new()), ..Self::default() })),
            },
        }
    }

    /// The keys are known by their shape, so the columns may have any order and any headings.
    fn list(file: &[u8]) -> Option<Self> {
        let mut list = Self::default();
        for Line { number, cells } in sheet::read(file).ok()?.into_iter().flat_map(|it| it.rows) {
            let (mut keys, mut labels) = (Keys::new(), Vec::new());
            for text in cells.iter().map(|cell| Zeroizing::new(cell.text())) {
                if text.len() < SHORTEST_KEY || keys.add_aes_key_file(text.as_bytes()).is_err() {
                    labels.push(text.to_string());
                }
            }
            let listed = |key: &AesKey| ListedKey {
                key: key.clone(),
                row: Some(number),
                labels: labels.clone(),
            };
            let before = list.aes.len();
            list.aes.extend(keys.aes_keys().map(listed));
            if list.aes.len() == before {
                list.keyless_rows.push((number, labels));
            }
        }
        if let [only] = &mut list.aes[..] {
            only.row.take_if(|_| only.labels.is_empty());
        }
        Some(list).filter(|list| !list.aes.is_empty())
    }
}
