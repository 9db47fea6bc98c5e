//! Verifying an export of either standard.

use std::ffi::{c_char, c_int, c_uint, c_void};

use tillseal_core::report::Cell;
use tillseal_core::rksv::{AuditState, Rules};
use tillseal_core::tree::{Field, Value};
use tillseal_core::verify::{Audit, AuditOptions, Keys, Row};

use crate::boundary::args::{self, growable_after};
use crate::boundary::{Arena, Context, Failure, Locked, Result, guard, produce};
use crate::fields::tillseal_fields;
use crate::report::tillseal_report;
use crate::values::{tillseal_bytes, tillseal_int64, time_or_now};

/// What the regulation allows is valid.
pub const TILLSEAL_RULES_LAW: c_int = 0;
/// Valid only if the Austrian finance ministry's verifier would pass the export.
pub const TILLSEAL_RULES_BMF: c_int = 1;

const RULES: &[(c_int, Rules)] =
    &[(TILLSEAL_RULES_LAW, Rules::Law), (TILLSEAL_RULES_BMF, Rules::Bmf)];

/// How an audit runs. By passing a key you vouch for it. NULL in its place gives the defaults.
#[repr(C)]
pub struct tillseal_audit_options {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// The content of the ministry's key container.
    pub keys: tillseal_bytes,
    /// [host] The path of a key container.
    pub keys_file: *const c_char,
    /// The contents of files with signers' or issuers' certificates, in PEM, DER or base64.
    pub certificates: *const tillseal_bytes,
    /// How many those are.
    pub certificate_count: usize,
    /// RKSV: the AES key, in base64 or hexadecimal.
    pub aes_key: *const c_char,
    /// RKSV: the state of the report on the export's earlier part.
    pub state: *const c_char,
    /// RKSV: QR texts of printed receipts, each of which must be in the export.
    pub printed: *const *const c_char,
    /// How many those are.
    pub printed_count: usize,
    /// Gets each receipt in order, as the columns of the command's CSV table without the empty ones.
    /// They last until it returns.
    pub on_row: Option<unsafe extern "C" fn(context: *mut c_void, row: *const tillseal_fields)>,
    /// Passed to `on_row`.
    pub context: *mut c_void,
    /// The present, in seconds since 1970. The default is the system's clock. With -1 no receipt counts
    /// as dated in the future.
    pub now: tillseal_int64,
    /// RKSV: a TILLSEAL_RULES_ constant.
    pub rules: c_int,
    /// RKSV: whether the report is to have a state.
    pub needs_state: c_int,
    /// Whether you vouch for the certificates inside the export.
    pub trust_export_certificates: c_int,
    /// [host] How many threads check signatures. 1 starts none. The default is one for each core.
    pub threads: c_uint,
    /// The contents of further files, each recognised by what it holds: key containers, certificates,
    /// AES keys and revocation lists. Of several AES keys, the audit uses the one that fits.
    pub key_files: *const tillseal_bytes,
    /// How many those are.
    pub key_file_count: usize,
}

growable_after!(tillseal_audit_options.threads);

impl tillseal_audit_options {
    pub(crate) unsafe fn keys(&self) -> Result<Keys> {
        let mut keys = Keys::new();
        if let Some(container) = self.keys.optional("options.keys")? {
            keys.add_container(container)?;
            keys.note_file("options.keys", container);
        }
        if let Some(path) = args::optional_text(self.keys_file, "options.keys_file")? {
            add_container_file(&mut keys, path).map_err(|failure| failure.about(path))?;
        }
        for (name, file) in files(self.certificates, self.certificate_count, "certificates")? {
            keys.add_certificates(file)?;
            keys.note_file(&name, file);
        }
        for (name, file) in files(self.key_files, self.key_file_count, "key_files")? {
            keys.add(file).map_err(|error| Failure::from(error).about(&name))?;
            keys.note_file(&name, file);
        }
        if let Some(key) = args::optional_text(self.aes_key, "options.aes_key")? {
            keys.add_aes_key_file(key.as_bytes())?;
        }
        Ok(keys)
    }

    unsafe fn read(&self) -> Result<AuditOptions<'static>> {
        let mut options = AuditOptions::default();
        options.rules = args::choice(RULES, self.rules, "options.rules")?;
        options.now = (self.now >= 0).then(|| time_or_now(self.now));
        options.trust_export_certificates = self.trust_export_certificates != 0;
        options.needs_state = self.needs_state != 0;
        let state = args::optional_text(self.state, "options.state")?;
        options.state = state.map(|state| AuditState::from_json(state.as_bytes())).transpose()?;
        let printed = args::texts(self.printed, self.printed_count, "options.printed")?;
        options.printed = printed.into_iter().map(Into::into).collect();
        if let Some(on_row) = self.on_row {
            let context = Context::new(self.context);
            options.on_row = Some(Box::new(move |row| {
                let mut arena = Arena::default();
                on_row(context.get(), &tillseal_fields::new(&row_fields(row), &mut arena));
            }));
        }
        Ok(options)
    }
}

/// The contents in an array of the options, each with the name that a report gives it.
unsafe fn files<'a>(
    first: *const tillseal_bytes,
    count: usize,
    member: &str,
) -> Result<Vec<(String, &'a [u8])>> {
    let name = format!("options.{member}");
    let each = args::array(first, count, &name)?.iter().enumerate();
    each.map(|(index, file)| Ok((format!("{name}[{index}]"), file.read(&name)?))).collect()
}

#[cfg(feature = "host")]
fn add_container_file(keys: &mut Keys, path: &str) -> Result<()> {
    let file = zeroize::Zeroizing::new(tillseal_host::read(path.as_ref())?);
    keys.add_container(&file)?;
    keys.note_file(path, &file);
    Ok(())
}

#[cfg(not(feature = "host"))]
fn add_container_file(_: &mut Keys, _: &str) -> Result<()> {
    Err(Failure::value("This build reads no files. Pass the content in options.keys."))
}

fn row_fields(row: Row<'_>) -> Vec<Field> {
    let field = |(name, cell): (&&str, Cell)| match cell {
        Cell::Integer(number) => Some(Field::new(*name, Value::Integer(number))),
        Cell::Text(text) => Some(Field::new(*name, Value::Text(text))),
        _ => None,
    };
    row.columns().iter().zip(row.cells()).filter_map(field).collect()
}

/// An audit that takes its input piece by piece, so that the size of an export does not matter.
pub struct tillseal_audit {
    /// None once it is finished. It borrows `_threads`, and so is declared and dropped first.
    running: Locked<Option<Audit<'static>>>,
    needs_state: bool,
    #[cfg(feature = "host")]
    _threads: std::sync::Arc<tillseal_host::Threads>,
}

impl tillseal_audit {
    unsafe fn new(options: *const tillseal_audit_options, single_file: bool) -> Result<Self> {
        let given = args::options(options, "options")?;
        let mut options = given.read()?;
        options.single_file = single_file;
        #[cfg(feature = "host")]
        let (options, _threads) = {
            let count =
                std::num::NonZeroUsize::new(args::narrow(given.threads, "options.threads")?);
            let (mut options, threads) =
                (options, std::sync::Arc::new(tillseal_host::Threads::new(count)));
            options.scratch = Some(tillseal_host::scratch());
            options.pictures = Some(tillseal_host::pictures());
            if given.threads != 1 {
                options.workers = Some(&*std::sync::Arc::as_ptr(&threads));
            }
            (options, threads)
        };
        Ok(Self {
            running: Locked::new(Some(Audit::new(&given.keys()?, options)?)),
            needs_state: given.needs_state != 0,
            #[cfg(feature = "host")]
            _threads,
        })
    }

    fn step(&self, work: impl FnOnce(&mut Audit<'static>) -> Result<()>) -> Result<()> {
        self.running.with(|audit| work(audit.as_mut().ok_or_else(finished)?))
    }

    #[cfg(feature = "host")]
    fn add_file(&self, path: &str) -> Result<()> {
        let about = |error| Failure::from(error).about(path);
        self.step(|audit| tillseal_host::feed(audit, path.as_ref(), &|_| {}).map_err(about))
    }

    fn finish(&self, arena: &mut Arena) -> Result<tillseal_report> {
        let audited =
            self.running.with(|audit| Ok(audit.take().ok_or_else(finished)?.finish()?))?;
        Ok(tillseal_report::new(audited, self.needs_state, arena))
    }
}

fn finished() -> Failure {
    Failure::misuse("argument.finished", "The audit is finished.")
}

/// Checks an RKSV export, a list of QR texts or INSIKA's XML that is in memory, plain or in a gzip or
/// zip archive. A faulty export is no failure of the call: look at the report's verdict.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_verify(
    input: *const c_void,
    input_size: usize,
    options: *const tillseal_audit_options,
    report: *mut *mut tillseal_report,
) -> c_int {
    produce(report, |arena| {
        let (input, audit) =
            (args::bytes(input, input_size, "input")?, tillseal_audit::new(options, true)?);
        audit.step(|audit| Ok(audit.push(input)?))?;
        audit.finish(arena)
    })
}

/// [host] The same for a file.
#[cfg(feature = "host")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_verify_file(
    path: *const c_char,
    options: *const tillseal_audit_options,
    report: *mut *mut tillseal_report,
) -> c_int {
    produce(report, |arena| {
        let (path, audit) = (args::text(path, "path")?, tillseal_audit::new(options, true)?);
        audit.add_file(path)?;
        audit.finish(arena)
    })
}

/// [host] The same for the parts of one export, in any order. A file without receipts is listed in the
/// report's `inputs`, and one that cannot be understood leaves the verdict incomplete.
#[cfg(feature = "host")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_verify_files(
    paths: *const *const c_char,
    path_count: usize,
    options: *const tillseal_audit_options,
    report: *mut *mut tillseal_report,
) -> c_int {
    produce(report, |arena| {
        let paths = args::texts(paths, path_count, "paths")?;
        let audit = tillseal_audit::new(options, path_count == 1)?;
        for path in paths {
            let about = |error| Failure::from(error).about(path);
            audit.step(|audit| tillseal_host::add_file(audit, path.as_ref()).map_err(about))?;
        }
        audit.finish(arena)
    })
}

/// Begins an audit. Its parts may come in any order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_audit_new(
    options: *const tillseal_audit_options,
    audit: *mut *mut tillseal_audit,
) -> c_int {
    produce(audit, |_| tillseal_audit::new(options, false))
}

/// Takes the next bytes of a file, cut anywhere.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_audit_push(
    audit: *mut tillseal_audit,
    input: *const c_void,
    input_size: usize,
) -> c_int {
    guard(|| {
        let input = args::bytes(input, input_size, "input")?;
        args::reference(audit, "audit")?.step(|audit| Ok(audit.push(input)?))
    })
}

/// Ends a file, and names it for the report. Further bytes are another part of the same export.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_audit_end_part(
    audit: *mut tillseal_audit,
    name: *const c_char,
) -> c_int {
    guard(|| {
        let name = args::text(name, "name")?;
        args::reference(audit, "audit")?.step(|audit| Ok(audit.end_part(name)?))
    })
}

/// [host] Reads a whole file as a part. If that fails, the audit gives no report. A part that comes
/// before its turn is read again by tillseal_audit_finish.
#[cfg(feature = "host")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_audit_add_file(
    audit: *mut tillseal_audit,
    path: *const c_char,
) -> c_int {
    guard(|| args::reference(audit, "audit")?.add_file(args::text(path, "path")?))
}

/// Ends the audit. Its handle must still be freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_audit_finish(
    audit: *mut tillseal_audit,
    report: *mut *mut tillseal_report,
) -> c_int {
    produce(report, |arena| args::reference(audit, "audit")?.finish(arena))
}
