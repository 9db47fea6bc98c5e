//! Checking an export, a message or loose receipts, of either standard.

use std::fmt;
use std::sync::{Arc, LazyLock, Mutex};

use tillseal_core::report::TextStyle;
use tillseal_core::{rksv, verify};
use tillseal_host::Threads;

use crate::error::{Result, TillsealError};
use crate::reentry::lock;
use crate::report::Report;
use crate::rksv::counter::AesKey;
use crate::secret::{debug_as_display, hidden};
use crate::values::{Language, LocalFile, mirror};

static THREADS: LazyLock<Threads> = LazyLock::new(|| Threads::new(None));

/// The keys with which an audit checks receipts. By passing one, the user vouches for it.
/// Printing them does not show them.
#[derive(Default, uniffi::Record)]
#[uniffi::export(Debug, Display)]
pub struct Keys {
    /// The content of the ministry's key container, `cryptographicMaterialContainer.json`.
    #[uniffi(default)]
    pub container: Option<Vec<u8>>,
    /// The contents of files with signers' or issuers' certificates, or with bare public keys, as
    /// PEM, DER or base64.
    #[uniffi(default)]
    pub certificates: Vec<Vec<u8>>,
    /// The key of the turnover counter, where no container holds it.
    #[uniffi(default)]
    pub aes_key: Option<Arc<AesKey>>,
    /// The contents of further files, each recognised by what it holds: key containers, certificates,
    /// AES keys and revocation lists. Of several AES keys, the audit uses the one that fits.
    #[uniffi(default)]
    pub files: Vec<Vec<u8>>,
}

impl fmt::Display for Keys {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A PEM file may hold a private key beside its certificate.
        write!(
            f,
            "Keys(container={}, certificates={}, aesKey={}, files={})",
            hidden(&self.container),
            hidden(&self.certificates.first()),
            hidden(&self.aes_key),
            hidden(&self.files.first()),
        )
    }
}

debug_as_display!(Keys);

impl Keys {
    pub(crate) fn core(&self) -> Result<verify::Keys> {
        let mut keys = verify::Keys::new();
        if let Some(file) = &self.container {
            keys.add_container(file)?;
            keys.note_file("keys.container", file);
        }
        for (index, file) in self.certificates.iter().enumerate() {
            keys.add_certificates(file)?;
            keys.note_file(&format!("keys.certificates[{index}]"), file);
        }
        for (index, file) in self.files.iter().enumerate() {
            keys.add(file)?;
            keys.note_file(&format!("keys.files[{index}]"), file);
        }
        if let Some(key) = &self.aes_key {
            keys.add_aes_key_file(key.0.to_base64().as_bytes())?;
        }
        Ok(keys)
    }
}

mirror! {
    /// Whose rules decide the verdict on an RKSV export.
    Rules to: rksv::Rules {
        /// What the regulation allows is valid, with a warning where the ministry's verifier fails it.
        Law,
        /// Valid only if the finance ministry's verifier 1.1.1 would pass the export.
        Bmf,
    }
}

/// How an audit runs.
#[derive(Default, uniffi::Record)]
pub struct AuditOptions {
    /// RKSV only. The default is the law's.
    #[uniffi(default)]
    pub rules: Option<Rules>,
    /// The user vouches for the certificates inside the export.
    #[uniffi(default)]
    pub trust_export_certificates: bool,
    /// RKSV only: the `state` of an earlier audit, from which the export must continue.
    #[uniffi(default)]
    pub state: Option<Vec<u8>>,
    /// RKSV only: QR texts, OCR texts or JWS of printed receipts that must be in the export.
    #[uniffi(default)]
    pub printed: Vec<String>,
    /// Whether receipts that are dated after the system's clock are reported.
    #[uniffi(default = true)]
    pub checks_future: bool,
}

/// Checks an RKSV export, a list of RKSV receipts or INSIKA's XML, arriving in chunks of any size.
/// Its parts may come in any order.
#[derive(uniffi::Object)]
pub struct Audit(Mutex<Option<verify::Audit<'static>>>);

impl AuditOptions {
    fn begin(self, keys: &Keys, single_file: bool) -> Result<verify::Audit<'static>> {
        let mut core = verify::AuditOptions::default();
        core.single_file = single_file;
        core.pictures = Some(tillseal_host::pictures());
        core.rules = self.rules.map(Into::into).unwrap_or_default();
        core.trust_export_certificates = self.trust_export_certificates;
        core.state = self.state.as_deref().map(rksv::AuditState::from_json).transpose()?;
        core.printed = self.printed;
        core.now = self.checks_future.then(tillseal_host::unix_now);
        core.workers = Some(&*THREADS);
        // Before Android 13, an app cannot write to the system's folder for temporary files.
        core.scratch = (!cfg!(target_os = "android")).then(tillseal_host::scratch);
        Ok(verify::Audit::new(&keys.core()?, core)?)
    }
}

#[uniffi::export]
impl Audit {
    /// Begins an audit.
    #[uniffi::constructor(default(options))]
    pub fn new(keys: Keys, options: AuditOptions) -> Result<Self> {
        Ok(Self(Mutex::new(Some(options.begin(&keys, false)?))))
    }

    /// Takes the next bytes of a file. Throws if it is not recognised or passes a limit.
    pub fn push(&self, chunk: Vec<u8>) -> Result<()> {
        Ok(lock(&self.0).as_mut().ok_or_else(finished)?.push(&chunk)?)
    }

    /// Ends a file, which the report calls `name`. Further bytes are another part of the export.
    pub fn end_part(&self, name: &str) -> Result<()> {
        Ok(lock(&self.0).as_mut().ok_or_else(finished)?.end_part(name)?)
    }

    /// Reads a whole file as a part. It may be a gzip or zip archive. After a failure the audit gives
    /// no verdict. A part that comes before its turn is read again by `finish`.
    pub fn add_file(&self, file: LocalFile) -> Result<()> {
        let mut audit = lock(&self.0);
        tillseal_host::feed(audit.as_mut().ok_or_else(finished)?, &file.0, &|_| {})
            .map_err(TillsealError::about(&file.0))
    }

    /// Ends the audit, and with it a file that was not ended yet.
    pub fn finish(&self) -> Result<Audited> {
        Ok(Audited(lock(&self.0).take().ok_or_else(finished)?.finish()?))
    }
}

fn finished() -> TillsealError {
    TillsealError::input(
        "argument.finished",
        "This audit has finished. Begin another.".into(),
        "Diese Prüfung ist beendet. Beginnen Sie eine neue.".into(),
    )
}

/// What an audit gives.
#[derive(uniffi::Object)]
pub struct Audited(pub(crate) verify::Audited);

#[uniffi::export]
impl Audited {
    /// The verdict, the findings and the sums.
    pub fn report(&self) -> Report {
        (&self.0).into()
    }

    /// The report as plain text.
    pub fn text(&self, language: Language) -> String {
        let mut style = TextStyle::default();
        style.language = language.into();
        self.0.text(style)
    }

    /// The report as a page that needs no other file, runs no script, and prints well.
    pub fn html(&self, language: Language) -> String {
        let now = Some(tillseal_host::unix_now());
        verify::html(std::slice::from_ref(&self.0), language.into(), now)
    }

    /// What the audit of an RKSV export's next part needs, to be stored as it is.
    pub fn state(&self) -> Option<Vec<u8>> {
        self.0.state().map(|state| state.to_json().into_bytes())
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
    let mut audit = options.begin(&keys, files.len() == 1)?;
    for LocalFile(path) in &files {
        tillseal_host::add_file(&mut audit, path).map_err(TillsealError::about(path))?;
    }
    Ok(Audited(audit.finish()?))
}
