//! A journal's export, backup, restore and import.

use tillseal_bridge::journal::Handle;
use tillseal_host::journal::{ExportOptions, Later};

use crate::prelude::*;

/// What to export. NULL in its place gives everything.
#[repr(C)]
pub struct tillseal_rksv_export_options {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// Begin with the first receipt of this time or later, such as "2026-01-01T00:00:00".
    pub from: *const c_char,
    /// End with the last receipt of this time or earlier.
    pub until: *const c_char,
    /// Whether to leave the AES key out of the key container.
    pub without_aes_key: c_int,
}

growable_after!(tillseal_rksv_export_options.without_aes_key);

/// Receipts that were made elsewhere, for a restore or an import.
#[repr(C)]
pub struct tillseal_rksv_sources {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// For an import, the parts of the export in order. For a restore, exports or lists of QR texts
    /// that hold all receipts made after the backup.
    pub paths: *const *const c_char,
    /// How many those are.
    pub path_count: usize,
    /// The keys that vouch for them. Its other members are not read.
    pub keys: *const tillseal_audit_options,
    /// Import: whether to take an export that is not valid.
    pub accept_faults: c_int,
    /// Restore, in place of paths: a person states that there are no later receipts, or accepts that
    /// they are lost and the chain forks.
    pub no_later_receipts: c_int,
}

growable_after!(tillseal_rksv_sources.no_later_receipts);

impl tillseal_rksv_sources {
    unsafe fn read(&self) -> Result<(Vec<PathBuf>, tillseal_core::verify::Keys)> {
        let paths = args::texts(self.paths, self.path_count, "sources.paths")?;
        let keys = args::options(self.keys, "sources.keys")?.keys()?;
        Ok((paths, keys))
    }
}

/// [host] Writes dep-export.json and cryptographicMaterialContainer.json into `folder`. They replace
/// only an export that they cover. From a damaged journal it writes all that is readable, and fails
/// with "journal.export_incomplete", whose message says what is not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_export(
    journal: *mut tillseal_rksv_journal,
    folder: *const c_char,
    options: *const tillseal_rksv_export_options,
) -> c_int {
    guard(|| {
        let (options, mut read) = (args::options(options, "options")?, ExportOptions::default());
        (read.from, read.until) = (text!(options.from), text!(options.until));
        read.without_aes_key = options.without_aes_key != 0;
        with(journal, |it| Ok(it.export(text!(folder), &read)?))
    })
}

/// [host] Checks the chain, and writes a copy to a new file. It has the keys that the journal has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_backup(
    journal: *mut tillseal_rksv_journal,
    path: *const c_char,
) -> c_int {
    guard(|| with(journal, |it| Ok(it.backup(text!(path))?)))
}

/// [host] Makes a new journal at `path` from a backup and the receipts made since. It begins
/// a new series of numbers. If a device was added since, add it again before selling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_restore(
    backup: *const c_char,
    path: *const c_char,
    sources: *const tillseal_rksv_sources,
    options: *const tillseal_rksv_journal_options,
    journal: *mut *mut tillseal_rksv_journal,
) -> c_int {
    produce(journal, |_| {
        let given = args::growable(sources, "sources")?;
        let (paths, keys) = given.read()?;
        let later = match (paths.is_empty(), given.no_later_receipts != 0) {
            (false, false) => Later::Files(paths, keys),
            (true, true) => Later::Acknowledged,
            _ => return Err(misuse("sources needs either paths or no_later_receipts.")),
        };
        let restored = Handle::restore(text!(backup), text!(path), &later, read_options(options)?)?;
        Ok(tillseal_rksv_journal(restored.0))
    })
}

/// [host] Makes a journal that continues a running register from its export. `setup` or the keys of
/// `sources` have that register's AES key. The old software must never make another receipt.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_journal_import(
    path: *const c_char,
    sources: *const tillseal_rksv_sources,
    setup: *const tillseal_rksv_setup,
    options: *const tillseal_rksv_journal_options,
    journal: *mut *mut tillseal_rksv_journal,
) -> c_int {
    produce(journal, |_| {
        let sources = args::growable(sources, "sources")?;
        let ((paths, keys), (new, options)) = (sources.read()?, read_setup(setup, options)?);
        let made =
            Handle::import(text!(path), &paths, &keys, sources.accept_faults != 0, new, options)?;
        Ok(tillseal_rksv_journal(made.0))
    })
}
