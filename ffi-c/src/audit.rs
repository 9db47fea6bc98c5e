//! Verifying an export of either standard.

use std::num::NonZeroUsize;

use tillseal_bridge::KeyRole;
#[cfg(feature = "host")]
use tillseal_bridge::Source;
use tillseal_bridge::audit::{Session, Setup};
use tillseal_core::report::Cell;
use tillseal_core::rksv::Rules;
use tillseal_core::tree::{Field, Value};
use tillseal_core::verify::{Keys, Row};

use crate::prelude::*;

/// What the regulation allows is valid.
pub const TILLSEAL_RULES_LAW: c_int = 0;
/// Valid only if the Austrian finance ministry's verifier would pass the export.
pub const TILLSEAL_RULES_BMF: c_int = 1;

constants! { Rules { Law: TILLSEAL_RULES_LAW, Bmf: TILLSEAL_RULES_BMF } }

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
        let (options, mut keys) = (self, Keys::new());
        if let Some(container) = options.keys.optional("options.keys")? {
            KeyRole::Container.add(&mut keys, "options.keys", container)?;
        }
        let path: Option<&str> = text!(options.keys_file);
        match path {
            #[cfg(feature = "host")]
            Some(path) => Source::Path(path.into()).add_as_keys(&mut keys, KeyRole::Container)?,
            #[cfg(not(feature = "host"))]
            Some(_) => {
                return Err(misuse("This build reads no files. Pass the content in options.keys."));
            }
            None => {}
        }
        for (first, count, name, role) in [
            (
                self.certificates,
                self.certificate_count,
                "options.certificates",
                KeyRole::Certificates,
            ),
            (self.key_files, self.key_file_count, "options.key_files", KeyRole::Any),
        ] {
            for (index, file) in args::array(first, count, name)?.iter().enumerate() {
                role.add(&mut keys, &format!("{name}[{index}]"), file.read(name)?)?;
            }
        }
        if let Some::<&str>(key) = text!(options.aes_key) {
            keys.add_aes_key_file(key.as_bytes())?;
        }
        Ok(keys)
    }
}

unsafe fn read(
    options: *const tillseal_audit_options,
    single_file: bool,
) -> Result<(Keys, Setup<'static>)> {
    let options = args::options(options, "options")?;
    let mut setup =
        Setup { threads: NonZeroUsize::new(options.threads as usize), ..Setup::default() };
    let chosen = &mut setup.options;
    chosen.rules = args::choice(options.rules, "options.rules")?;
    chosen.now = (options.now >= 0).then(|| time_or_now(options.now));
    chosen.trust_export_certificates = options.trust_export_certificates != 0;
    (chosen.needs_state, chosen.single_file) = (options.needs_state != 0, single_file);
    chosen.state = text!(options.state);
    chosen.printed = args::texts(options.printed, options.printed_count, "options.printed")?;
    if let Some(on_row) = options.on_row {
        let context = Context(options.context);
        chosen.on_row = Some(Box::new(move |row| {
            let mut arena = Arena::default();
            on_row(context.get(), &tillseal_fields::new(&row_fields(row), &mut arena));
        }));
    }
    Ok((options.keys()?, setup))
}

unsafe fn begin(options: *const tillseal_audit_options, single_file: bool) -> Result<Session> {
    read(options, single_file).and_then(|(keys, setup)| Session::new(&keys, setup))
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
pub struct tillseal_audit(Session);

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
        let (input, audit) = (args::bytes(input, input_size, "input")?, begin(options, true)?);
        audit.step(|audit| audit.push(input))?;
        Ok(tillseal_report::new(audit.finish()?, arena))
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
        let (path, audit) = (text!(path), begin(options, true)?);
        audit.add_file(path)?;
        Ok(tillseal_report::new(audit.finish()?, arena))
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
        let parts =
            args::texts(paths, path_count, "paths")?.into_iter().map(Source::Path).collect();
        let (keys, setup) = read(options, false)?;
        Ok(tillseal_report::new(
            tillseal_bridge::audit::verify(parts, Vec::new(), &keys, setup)?,
            arena,
        ))
    })
}

/// Begins an audit. Its parts may come in any order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_audit_new(
    options: *const tillseal_audit_options,
    audit: *mut *mut tillseal_audit,
) -> c_int {
    produce(audit, |_| begin(options, false).map(tillseal_audit))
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
        args::reference(audit, "audit")?.0.step(|audit| audit.push(input))
    })
}

/// Ends a file, and names it for the report. Further bytes are another part of the same export.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_audit_end_part(
    audit: *mut tillseal_audit,
    name: *const c_char,
) -> c_int {
    guard(|| {
        args::reference(audit, "audit")?.0.step(|it| Result::<_>::Ok(it.end_part(text!(name))?))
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
    guard(|| args::reference(audit, "audit")?.0.add_file(text!(path)))
}

/// Ends the audit. Its handle must still be freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_audit_finish(
    audit: *mut tillseal_audit,
    report: *mut *mut tillseal_report,
) -> c_int {
    produce(report, |arena| {
        Ok(tillseal_report::new(args::reference(audit, "audit")?.0.finish()?, arena))
    })
}
