//! Reading and writing an export (DEP) without a journal.

use tillseal_core::rksv::{Export, ExportWriter, Group};

use crate::prelude::*;

/// Consecutive receipts of one certificate.
#[repr(C)]
pub struct tillseal_rksv_group {
    /// That certificate.
    pub certificates: tillseal_rksv_certificates,
    /// The JWS of each.
    pub receipts: *const *const c_char,
    /// How many those are.
    pub receipt_count: usize,
}

impl tillseal_rksv_group {
    fn new(group: &Group, arena: &mut Arena) -> Self {
        let receipts = group.receipts.iter().map(|receipt| arena.text(receipt.to_jws())).collect();
        Self {
            certificates: certificates(group.certificate.as_ref(), &group.issuers, arena),
            receipts: arena.array(receipts),
            receipt_count: group.receipts.len(),
        }
    }
}

/// A whole export (Datenerfassungsprotokoll, DEP).
#[repr(C)]
pub struct tillseal_rksv_export {
    /// Belege-Gruppe.
    pub groups: *const *const tillseal_rksv_group,
    /// How many those are.
    pub group_count: usize,
}

/// Writes an export of any size, for a till that stores its receipts itself.
pub struct tillseal_rksv_export_writer(Locked<(ExportWriter, Destination)>);

/// Reads an export, and fails at the first fault of format. It checks no signature.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_export_from_json(
    json: *const c_void,
    json_size: usize,
    dep: *mut *mut tillseal_rksv_export,
) -> c_int {
    produce(dep, |arena| {
        let read = Export::from_json(args::bytes(json, json_size, "json")?)?.groups;
        let groups = arena.list(&read, tillseal_rksv_group::new);
        Ok(tillseal_rksv_export { groups, group_count: read.len() })
    })
}

/// Begins an export.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_export_writer_new(
    write: tillseal_write_function,
    context: *mut c_void,
    writer: *mut *mut tillseal_rksv_export_writer,
) -> c_int {
    produce(writer, |_| {
        let file = Destination::new(write, context)?;
        Ok(tillseal_rksv_export_writer(Locked::new((ExportWriter::new(), file))))
    })
}

/// Begins a group. Call it first, and whenever a receipt has another serial than the one before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_export_writer_begin_group(
    writer: *mut tillseal_rksv_export_writer,
    certificates: *const tillseal_rksv_certificates,
) -> c_int {
    guard(|| {
        let (own, issuers) = args::reference(certificates, "certificates")?.read()?;
        let writer = args::reference(writer, "writer")?;
        writer.0.with(|(writer, file)| file.write(&writer.begin_group(own.as_ref(), &issuers)))
    })
}

/// Adds the next receipt, exactly as it was stored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_export_writer_add(
    writer: *mut tillseal_rksv_export_writer,
    jws: *const c_char,
) -> c_int {
    guard(|| {
        let jws = text!(jws);
        args::reference(writer, "writer")?.0.with(|(writer, file)| file.write(&writer.add_jws(jws)))
    })
}

/// Ends the export. It fails if any earlier piece could not be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_rksv_export_writer_finish(
    writer: *mut tillseal_rksv_export_writer,
) -> c_int {
    guard(|| {
        let writer = args::reference(writer, "writer")?;
        writer.0.with(|(writer, file)| file.finish(&std::mem::take(writer).finish()))
    })
}
