//! Checking an export, a message or loose receipts, of either standard.

use std::num::NonZeroUsize;
use std::sync::OnceLock;

use tillseal_bridge::audit::{self, Session, Setup};
use tillseal_bridge::report::{Report, Row};
use tillseal_bridge::{KeyRole, Source};
use tillseal_core::verify;

use crate::prelude::*;
use crate::report::{AuditRow, Rules};
use crate::rksv::counter::AesKey;

arguments! {
    /// The keys with which an audit checks receipts. By passing one, the user vouches for it.
    /// Printing them does not show them.
    #[derive(Default)]
    #[uniffi::export(Debug, Display)]
    Keys {
        /// The content of the ministry's key container, `cryptographicMaterialContainer.json`.
        container: Option<Vec<u8>> = None,
        /// The contents of files with signers' or issuers' certificates, or with bare public keys, as
        /// PEM, DER or base64.
        certificates: Vec<Vec<u8>> = [],
        /// The key of the turnover counter, where no container holds it.
        aes_key: Option<Arc<AesKey>> = None,
        /// The contents of further files, each recognised by what it holds: key containers, certificates,
        /// AES keys and revocation lists. Of several AES keys, the audit uses the one that fits.
        files: Vec<Vec<u8>> = [],
    }
}

// Even a PEM file of certificates may hold a private key.
printed!(Keys as |_| "Keys(<hidden>)");

impl Keys {
    pub(crate) fn core(&self) -> Result<verify::Keys> {
        let mut keys = verify::Keys::new();
        if let Some(file) = &self.container {
            KeyRole::Container.add(&mut keys, "keys.container", file)?;
        }
        for (index, file) in self.certificates.iter().enumerate() {
            KeyRole::Certificates.add(&mut keys, &format!("keys.certificates[{index}]"), file)?;
        }
        for (index, file) in self.files.iter().enumerate() {
            KeyRole::Any.add(&mut keys, &format!("keys.files[{index}]"), file)?;
        }
        if let Some(key) = &self.aes_key {
            keys.add_aes_key_file(key.0.to_base64().as_bytes())?;
        }
        Ok(keys)
    }
}

/// Gets each receipt of an audit.
#[uniffi::export(foreign)]
pub trait RowListener: Send + Sync {
    /// Called in the order of the chain, on any thread. If it throws, so does the audit at its end.
    fn row(&self, row: AuditRow) -> std::result::Result<(), CallbackError>;
}

/// Hears how far an audit has come.
#[uniffi::export(foreign)]
pub trait ProgressListener: Send + Sync {
    /// `bytes` ends at the sum of the files' sizes. If it throws, so does the audit at its end.
    fn progress(&self, bytes: i64) -> std::result::Result<(), CallbackError>;
}

arguments! {
    /// How an audit runs.
    AuditOptions {
        /// RKSV only. The default is the law's.
        rules: Option<Rules> = None,
        /// The user vouches for the certificates inside the export.
        trust_export_certificates: bool = false,
        /// RKSV only: the `state` of an earlier audit, from which the export must continue.
        state: Option<Vec<u8>> = None,
        /// RKSV only: QR texts, OCR texts or JWS of printed receipts that must be in the export.
        printed: Vec<String> = [],
        /// Whether receipts that are dated after the present are reported.
        checks_future: bool = true,
        /// Gives the present, in place of the system's clock.
        clock: Option<Arc<dyn TillClock>> = None,
        /// How many threads check signatures. The default is one for each core.
        threads: Option<i32> = None,
        /// Gets each receipt.
        on_row: Option<Arc<dyn RowListener>> = None,
        /// Hears how many bytes are done.
        on_progress: Option<Arc<dyn ProgressListener>> = None,
    }
}

/// What the end of an audit needs from its options.
#[derive(Clone)]
struct Run {
    now: i64,
    thrown: Arc<OnceLock<CallbackError>>,
}

impl Run {
    /// Calls a listener, unless one has thrown.
    fn tell(&self, listener: impl FnOnce() -> std::result::Result<(), CallbackError>) {
        if let Some(Err(error)) = self.thrown.get().is_none().then(listener) {
            self.thrown.get_or_init(|| error);
        }
    }

    fn end(&self, audited: verify::Audited) -> Result<Audited> {
        match self.thrown.get() {
            Some(error) => Err(misuse(format!("A listener of the audit threw {error}."))),
            None => Ok(Audited { audited, now: self.now }),
        }
    }
}

impl AuditOptions {
    fn core(self) -> Result<(Setup<'static>, Run)> {
        let run = Run { now: now(&self.clock), thrown: Arc::default() };
        let count =
            |it| NonZeroUsize::new(narrow("threads", it)?).ok_or(out_of_range("threads", it));
        let threads = self.threads.map(count).transpose()?;
        let mut setup = Setup { threads, offers_state: true, ..Setup::default() };
        let core = &mut setup.options;
        core.rules = self.rules.unwrap_or_default();
        core.trust_export_certificates = self.trust_export_certificates;
        core.state = self.state.as_deref().map(rksv::AuditState::from_json).transpose()?;
        core.printed = self.printed;
        core.now = self.checks_future.then_some(run.now);
        if let (Some(listener), run) = (self.on_row, run.clone()) {
            core.on_row = Some(Box::new(move |row| {
                run.tell(|| match row.into() {
                    Row::Rksv(row) => listener.row(AuditRow::Rksv { row }),
                    Row::Insika(row) => listener.row(AuditRow::Insika { row }),
                });
            }));
        }
        if let (Some(listener), run) = (self.on_progress, run.clone()) {
            let tell = move |bytes: u64| run.tell(|| listener.progress(bytes.cast_signed()));
            core.on_progress = Some(Box::new(tell));
        }
        Ok((setup, run))
    }
}

/// Checks an RKSV export, a list of RKSV receipts or INSIKA's XML, arriving in chunks of any size.
/// Its parts may come in any order.
#[derive(uniffi::Object)]
pub struct Audit(Session, Run);

#[uniffi::export]
impl Audit {
    /// Begins an audit.
    #[uniffi::constructor(default(options))]
    pub fn new(keys: Keys, options: AuditOptions) -> Result<Self> {
        let (setup, run) = options.core()?;
        Ok(Self(Session::new(&keys.core()?, setup)?, run))
    }

    /// Takes the next bytes of a file. Throws if it is not recognised or passes a limit.
    pub fn push(&self, chunk: Vec<u8>) -> Result<()> {
        self.0.step(|audit| audit.push(&chunk))
    }

    /// Ends a file, which the report calls `name`. Further bytes are another part of the export.
    pub fn end_part(&self, name: &str) -> Result<()> {
        self.0.step(|audit| audit.end_part(name))
    }

    /// Reads a whole file as a part. It may be a gzip or zip archive. After a failure the audit gives
    /// no verdict. A part that comes before its turn is read again by `finish`.
    pub fn add_file(&self, file: LocalFile) -> Result<()> {
        self.0.add_file(&file.0)
    }

    /// Ends the audit, and with it a file that was not ended yet.
    pub fn finish(&self) -> Result<Audited> {
        self.1.end(self.0.finish()?)
    }
}

/// What an audit gives.
#[derive(uniffi::Object)]
pub struct Audited {
    pub(crate) audited: verify::Audited,
    pub(crate) now: i64,
}

#[uniffi::export]
impl Audited {
    /// The verdict, the findings and the sums.
    pub fn report(&self) -> Report {
        (&self.audited).into()
    }

    /// The report as plain text.
    pub fn text(&self, language: Language) -> String {
        audit::text(&self.audited, language, None)
    }

    /// The report as a page that needs no other file, runs no script, and prints well.
    pub fn html(&self, language: Language) -> String {
        audit::html(&self.audited, language, self.now)
    }

    /// The report as one line of JSON, as `tillseal verify --json` prints it.
    pub fn json(&self, language: Language) -> String {
        self.audited.json(language)
    }

    /// What the audit of an RKSV export's next part needs, to be stored as it is.
    pub fn state(&self) -> Option<Vec<u8>> {
        self.audited.state().map(|state| state.to_json().into_bytes())
    }
}

/// Audits one file, which is recognised by its content. It may be a gzip or zip archive.
#[uniffi::export(default(options))]
pub fn verify(file: LocalFile, keys: Keys, options: AuditOptions) -> Result<Audited> {
    verify_files(vec![file], keys, options)
}

/// Audits the parts of one export, in any order. A file without receipts is listed in the report's
/// `inputs`, and one that cannot be understood leaves the verdict incomplete.
#[uniffi::export(default(options))]
pub fn verify_files(files: Vec<LocalFile>, keys: Keys, options: AuditOptions) -> Result<Audited> {
    let parts = files.into_iter().map(|file| Source::Path(file.0)).collect();
    let (setup, run) = options.core()?;
    run.end(audit::verify(parts, Vec::new(), &keys.core()?, setup)?)
}
