//! Writing INSIKA's XML without a journal.

use tillseal_core::insika::{ExportWriter, State};

use crate::prelude::*;

/// Writes an XML export of any size, for a till that stores its records itself.
pub struct tillseal_insika_export_writer(Locked<(ExportWriter, Destination)>);

/// Begins an export.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_export_writer_new(
    write: tillseal_write_function,
    context: *mut c_void,
    writer: *mut *mut tillseal_insika_export_writer,
) -> c_int {
    produce(writer, |_| {
        let file = Destination::new(write, context)?;
        Ok(tillseal_insika_export_writer(Locked::new((ExportWriter::new(), file))))
    })
}

/// Names the card whose records follow. `state` is any stored state of that card's client.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_export_writer_begin_card(
    writer: *mut tillseal_insika_export_writer,
    state: *const c_char,
) -> c_int {
    guard(|| {
        let state: State = text!(state);
        args::reference(writer, "writer")?.0.with(|(writer, file)| {
            file.write(&writer.begin_card(state.version(), state.tim(), state.certificate()))
        })
    })
}

/// Adds a record. Give them in the order in which they were signed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_export_writer_add(
    writer: *mut tillseal_insika_export_writer,
    stored: *const tillseal_insika_stored_record,
) -> c_int {
    guard(|| {
        let record = tillseal_insika_stored_record::read(stored)?;
        args::reference(writer, "writer")?.0.with(|(writer, file)| file.write(&writer.add(&record)))
    })
}

/// Ends the export. It fails if any earlier piece could not be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_export_writer_finish(
    writer: *mut tillseal_insika_export_writer,
) -> c_int {
    guard(|| {
        let writer = args::reference(writer, "writer")?;
        writer.0.with(|(xml, file)| file.finish(&std::mem::take(xml).finish()))
    })
}
