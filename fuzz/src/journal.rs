//! Damaged journals, and the files beside an export. All of it happens in a temporary folder, and
//! nothing is signed with a stored device, so no SPEC or path in an input is followed.

use std::fs;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use tillseal_core::rksv::{AesKey, Keys};
use tillseal_host::journal::{
    EXPORT_FILE, ExportOptions, Journal, KEY_FILE, Later, NewDevice, Options, Paging, RECORDS_FILE,
    Selection, Setup, TimJournal, TimOptions, TimSelection, TimSource,
};

use crate::group::Reader;
use crate::journal_damage::{append_log, cells, overwrite, set_cells, write_ahead_log};
use crate::seeds::{self, split};
use crate::{audits, wording};

pub(crate) const READERS: &[Reader] = &[
    Reader(b'b', bytes, || for_each_sample(|_| vec![vec![0x0f, 0, b'x', 0], vec![0, 90, 0, 255]])),
    Reader(b'c', values, cell_seeds),
    Reader(b'l', log, || vec![b"\0\0\0\0\0\0\0\x10\x00\0\0\0\x02\x0d\0".into()]),
    Reader(b'w', wal, || vec![b"\x02\0\0\0\x02\x07\x01\0\x09x\0".into()]),
    Reader(b'e', |input| _ = beside_export(input), export_seeds),
];

/// Those in the present format come first.
const NAMES: [&str; 4] = ["backup-v2", "insika-journal-v2", "journal-v1", "insika-journal-v1"];

struct Sample {
    file: Vec<u8>,
    /// None for a TIM's.
    aes_key: Option<AesKey>,
    /// The signed lines of its export.
    signed: Option<Vec<String>>,
}

static SAMPLES: LazyLock<[Sample; 4]> = LazyLock::new(|| {
    NAMES.map(|name| {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let path = folder.path().join("journal");
        write(&path, &seeds::file(&format!("host/tests/samples/{name}.sqlite")));
        set_cells(&path, b"");
        let file = fs::read(&path).expect("a sample");
        let journal = Journal::open(&path, options(&path, None)).ok();
        let aes_key = journal.map(|journal| journal.aes_key().expect("its key"));
        let mut sample = Sample { file, aes_key, signed: None };
        sample.signed = sample.read(&path);
        assert!(sample.signed.as_ref().is_some_and(|lines| !lines.is_empty()), "{name}");
        sample
    })
});

fn write(path: &Path, bytes: &[u8]) {
    fs::write(path, bytes).expect("the temporary folder is writable");
}

/// With an AES key of the caller's, a journal does not look for the file that it names.
fn options(journal: &Path, aes_key: Option<AesKey>) -> Options {
    let mut options = Options::default();
    options.state_folder = Some(journal.with_file_name("state"));
    options.pin_folder = Some(journal.with_file_name("pins"));
    options.aes_key = aes_key;
    options.clock = Some(Arc::new(|| 1_800_000_000));
    options
}

fn worded<T>(result: Result<T, tillseal_host::journal::JournalError>) -> Option<T> {
    result.inspect_err(|error| wording::check_problem(&error.problem())).ok()
}

impl Sample {
    /// Reads all that the journal holds, and restores it. Gives the signed lines of its export, unless
    /// that reports damage.
    fn read(&self, path: &Path) -> Option<Vec<String>> {
        let [export, restored] = ["export", "restored"].map(|name| path.with_file_name(name));
        let exported = if self.aes_key.is_some() {
            let options = || options(path, self.aes_key.clone());
            let journal = worded(Journal::open(path, options()))?;
            worded(journal.status());
            worded(journal.entries(&Selection::default(), &Paging::default()));
            worded(journal.totals(&Selection::default()));
            worded(journal.receipt(None));
            worded(journal.answers());
            worded(journal.export(&export, &ExportOptions::default()))?;
            worded(Journal::restore(path, &restored, &Later::Acknowledged, options()));
            export.join(EXPORT_FILE)
        } else {
            static TIM: LazyLock<String> = LazyLock::new(|| audits::tim().to_json().to_string());
            let options = || {
                let card = tillseal_core::insika::EmulatedTim::from_json(TIM.as_bytes());
                let mut options =
                    TimOptions::from(TimSource::Card(Box::new(card.expect("a card"))));
                options.state_folder = Some(path.with_file_name("state"));
                options
            };
            let journal = worded(TimJournal::open(path, options()))?;
            worded(journal.state());
            worded(journal.entries(&TimSelection::default(), &Paging::default()));
            worded(journal.totals(&TimSelection::default()));
            worded(journal.export(&export, None, None))?;
            worded(TimJournal::restore(path, &restored, &[], options()));
            export
        };
        let text = fs::read_to_string(exported).expect("the export");
        let is_signed = |line: &&str| line.contains("\"eyJ") || line.contains("Encoded");
        Some(text.lines().filter(is_signed).map(Into::into).collect())
    }
}

/// The first byte chooses the sample, which `damage` writes to the path that it gets. Gives the index
/// of the sample, and what [`Sample::read`] gave.
fn damaged(
    input: &[u8],
    damage: impl FnOnce(Vec<u8>, &[u8], &Path),
) -> Option<(usize, Vec<String>)> {
    let (which, input) = input.split_first()?;
    let index = usize::from(*which) % NAMES.len();
    let folder = tempfile::tempdir().expect("a temporary folder");
    let path = folder.path().join("journal");
    damage(SAMPLES[index].file.clone(), input, &path);
    Some((index, SAMPLES[index].read(&path)?))
}

/// In the present format, an export that reports no damage has all that was signed, and no more.
fn bytes(input: &[u8]) {
    let exported = damaged(input, |mut file, input, path| {
        overwrite(&mut file, input);
        write(path, &file);
    });
    if let Some((index @ 0..2, signed)) = exported {
        assert_eq!(Some(signed), SAMPLES[index].signed);
    }
}

fn values(input: &[u8]) {
    damaged(input, |file, input, path| {
        write(path, &file);
        set_cells(path, input);
    });
}

fn log(input: &[u8]) {
    damaged(input, |mut file, input, path| {
        append_log(&mut file, input);
        write(path, &file);
    });
}

fn wal(input: &[u8]) {
    damaged(input, |file, input, path| {
        write(&path.with_file_name("journal-wal"), &write_ahead_log(&file, input));
        write(path, &file);
    });
}

fn for_each_sample(seeds: impl Fn(&Sample) -> Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    let with_choice = |(sample, which): (&Sample, u8)| {
        seeds(sample).into_iter().map(move |seed| [vec![which], seed].concat())
    };
    SAMPLES.iter().zip(0..).flat_map(with_choice).collect()
}

fn cell_seeds() -> Vec<Vec<u8>> {
    for_each_sample(|sample| {
        let folder = tempfile::tempdir().expect("a temporary folder");
        write(&folder.path().join("journal"), &sample.file);
        cells(&folder.path().join("journal"))
    })
}

fn exported(name: &str) -> Vec<u8> {
    seeds::file(&format!("host/tests/copies/samples/export-v1/{name}"))
}

/// Imports an export with the first message as its records, and exports it again over that and the
/// other two. An export that is refused has left those files as they were.
fn beside_export(input: &[u8]) -> Option<u64> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let (folder, mut messages) = (folder.path(), split(input));
    write(&folder.join(RECORDS_FILE), messages.next().unwrap_or_default());
    write(&folder.join(EXPORT_FILE), &exported(EXPORT_FILE));
    let (mut keys, mut device) = (Keys::new(), NewDevice::software());
    keys.add_container(&exported(KEY_FILE)).expect("its keys");
    device.trial = true;
    let mut setup = Setup::new(device).expect("a random key");
    setup.aes_key = keys.aes_key().expect("its AES key").clone();
    let path = folder.join("journal");
    let import =
        Journal::import(&path, &[folder.into()], &keys, false, setup, options(&path, None));
    let (journal, _) = worded(import)?;
    for (name, content) in [EXPORT_FILE, KEY_FILE].into_iter().zip(messages) {
        write(&folder.join(name), content);
    }
    let files = || [RECORDS_FILE, EXPORT_FILE, KEY_FILE].map(|it| fs::read(folder.join(it)).ok());
    let before = files();
    let written = worded(journal.export(folder, &ExportOptions::default()));
    assert!(written.is_some() || files() == before);
    written
}

fn export_seeds() -> Vec<Vec<u8>> {
    let records = String::from_utf8(exported(RECORDS_FILE)).expect("JSON");
    let retired = records.replace("\"Schlussbeleg\":true", "\"Stillgelegt\":[\"0a\"]");
    assert!(beside_export(records.as_bytes()).is_some(), "the sample is refused");
    vec![seeds::join([RECORDS_FILE, EXPORT_FILE, KEY_FILE].map(exported)), retired.into()]
}
