//! Named files of any kind, as a client's audit and as the audit of one register take them. Nothing is
//! valid that the key did not sign, and a result that has crossed to another process is the same.

use std::io::Cursor;
use std::sync::Mutex;

use tillseal_core::Error;
use tillseal_core::client::{
    Checked, ClientAudit, Delivery, PdfPage, Plan, Readers, Role, RunOptions, Settings, SortedFile,
    Task, is_own_workbook,
};
use tillseal_core::report::{CsvDialect, InputKind, Language, Report, TextStyle, Verdict};
use tillseal_core::verify::{self, Audit, AuditOptions, CsvWriter, Found, PictureError};
use tillseal_testkit::{Till, export_of, qr_text};

use crate::audits::{INSIKA, RKSV, till};
use crate::books::workbook;
use crate::group::Reader;
use crate::seeds::{self, headed, split};
use crate::wording::{self, SECRET};

pub(crate) const READERS: &[Reader] = &[
    Reader(b'c', |input| client(input, false), file_seeds),
    Reader(b'w', |input| client(input, true), || vec![file_seeds().remove(0)]),
    Reader(b'r', register, file_seeds),
    Reader(b't', pasted, pasted_seeds),
];

const NOW: Option<i64> = Some(1_800_000_000);
const PICTURE: &[u8] = b"\x89PNG\r\n\x1a\n\0\0\0\0";

pub(crate) struct File {
    role: Role,
    name: String,
    content: Vec<u8>,
}

/// Each message begins with a line that has a letter for the role, one for the form, and the name.
pub(crate) fn files(input: &[u8]) -> Vec<File> {
    let mut files: Vec<File> = Vec::new();
    for (head, text) in split(input).take(8).map(headed) {
        let mut letters = head.chars();
        let role = match letters.next() {
            Some('v') => Role::Vouched,
            Some('k') => Role::Keys,
            Some('a') => Role::AmongKeys,
            Some('p') => Role::Printed,
            Some('b') => Role::Books,
            _ => Role::Delivered,
        };
        let content = match letters.next() {
            Some('R') => RKSV.file.clone().into(),
            Some('I') => INSIKA.file.clone().into(),
            Some('K') => Till::default().keys().into(),
            Some('P') => [PICTURE, text].concat(),
            Some('X') => workbook(text),
            // An archive of all files so far.
            Some('Z') => {
                let members = std::mem::take(&mut files);
                seeds::zip(members.iter().map(|file| (&*file.name, &*file.content)))
            }
            _ => text.into(),
        };
        files.push(File { role, name: letters.collect(), content });
    }
    files
}

/// Stands in for the search of a picture: each line is a code, and `?` is one that cannot be read.
fn codes_in(bytes: &[u8]) -> Found {
    let text = String::from_utf8_lossy(bytes);
    let codes: Vec<String> = text.lines().filter(|line| *line != "?").map(Into::into).collect();
    Found { unread: text.lines().count() - codes.len(), codes }
}

fn picture(_: &str, file: &[u8]) -> Result<Found, PictureError> {
    let damaged = || PictureError::Undecodable(String::from_utf8_lossy(file).into());
    file.strip_prefix(PICTURE).map(codes_in).ok_or_else(damaged)
}

/// A form feed ends a page, and a tab ends its text and begins its codes.
fn pdf(file: &[u8], most: usize) -> Result<Option<Vec<PdfPage>>, PictureError> {
    let page = |bytes: &[u8]| {
        let (mut page, mut parts) = (PdfPage::default(), bytes.split(|byte| *byte == b'\t'));
        page.text = String::from_utf8_lossy(parts.next().unwrap_or_default()).into();
        page.found = codes_in(parts.next().unwrap_or_default());
        page.is_scan = parts.next().is_some();
        page
    };
    let pages: Vec<_> = file.split(|byte| *byte == 0x0c).map(page).collect();
    Ok((pages.len() <= most).then_some(pages))
}

pub(crate) fn plan(files: &[File]) -> Result<Plan, Error> {
    let mut settings = Settings::default();
    settings.review.now = NOW;
    let mut delivery = Delivery::new(settings)?;
    for File { role, name, content } in files {
        let mut readers = Readers::default();
        readers.pictures = Some(Box::new(picture));
        readers.pdf = Some(Box::new(pdf));
        delivery.add(SortedFile::read(name, *role, Cursor::new(content), readers)?)?;
    }
    delivery.plan()
}

/// The results of the tasks, and their ledger.
pub(crate) fn run(tasks: &[Task], files: &[File]) -> Result<(Vec<Checked>, Vec<u8>), Error> {
    let ledger = Mutex::new(Cursor::new(Vec::new()));
    let mut options = RunOptions::default();
    options.ledger = Some(&ledger);
    let run = |task: &Task| {
        let sent = Task::from_bytes(&task.to_bytes()).expect("a task is read again");
        sent.run(|file| Ok(Cursor::new(&files[file].content)), &options)
    };
    let results = tasks.iter().map(run).collect::<Result<_, _>>()?;
    Ok((results, ledger.into_inner().expect("no task has panicked").into_inner()))
}

fn audited(files: &[File]) -> Result<(ClientAudit, Vec<u8>), Error> {
    let plan = plan(files)?;
    let (results, ledger) = run(plan.tasks(), files)?;
    let sent = |checked: &Checked| {
        let bytes = checked.to_bytes();
        let read = Checked::from_bytes(&bytes, 0).expect("a result is read again");
        assert_eq!(read.to_bytes().len(), bytes.len());
        read
    };
    Ok((plan.finish(results.iter().map(sent).collect())?, ledger))
}

/// The key has signed one chain, so a valid part of it has one of these totals.
fn check_signed(report: &Report) {
    if (report.verdict, report.kind) == (Verdict::Valid, InputKind::RksvExport) {
        let totals = [0, 1037, 937, 937, 1007, 1007];
        let total = report.receipts.checked_sub(1).and_then(|last| totals.get(last as usize));
        assert_eq!(report.turnover_cents.as_ref(), total);
    }
}

/// The workbook takes longer than all the rest, so only some inputs ask for it.
fn client(input: &[u8], with_workbook: bool) {
    let files = files(input);
    let (audit, ledger) = match audited(&files) {
        Ok(done) => done,
        Err(error) => return wording::check_problem(&error.problem()),
    };
    assert!(audit.inputs.len() >= files.len());
    let mut ledger = Cursor::new(ledger);
    for (index, register) in audit.registers.iter().enumerate() {
        check_signed(&register.report);
        assert!(audit.verdict != Verdict::Valid || register.report.verdict == Verdict::Valid);
        let rows = audit.receipts(index, &mut ledger, Language::English, &mut |_| Ok(()));
        rows.expect("its own ledger");
    }
    wording::check_text(&audit.text(TextStyle::default()));
    wording::check_text(&audit.json(Language::English));
    assert!(!audit.html(Language::German).contains("<script"));
    if with_workbook {
        let mut workbook = Cursor::new(Vec::new());
        audit.write_xlsx(Language::German, &mut workbook, &mut ledger).expect("it is in memory");
        assert!(is_own_workbook(workbook));
    }
}

fn register(input: &[u8]) {
    let files = files(input);
    for file in &files {
        let _ = verify::unpack(&mut &file.content[..], Some(Box::new(picture)));
    }
    let mut table = CsvWriter::new(Vec::new(), CsvDialect::default()).expect("it is in memory");
    let mut options = AuditOptions::default();
    options.now = NOW;
    options.pictures = Some(Box::new(picture));
    options.scratch = Some(Box::new(Cursor::new(Vec::new())));
    options.on_records = Some(Box::new(|_| {}));
    options.on_row = Some(Box::new(|row| table.add(row.file(), row).expect("it is in memory")));
    let mut audit = Audit::new(&RKSV.keys, options).expect("it has no printed receipts");
    let added = files.iter().try_for_each(|File { role, name, content }| match role {
        Role::Printed => audit.add_printed(name, Cursor::new(content)),
        Role::Delivered => audit.add(name, Cursor::new(content)),
        _ => audit.add_stream(name, &mut &content[..]),
    });
    match added.and(audit.finish_each()) {
        Ok(each) => {
            check_signed(each.whole.report());
            wording::check_text(&each.whole.text(TextStyle::default()));
        }
        Err(error) => wording::check_problem(&error.problem()),
    }
}

pub(crate) fn file_seeds() -> Vec<Vec<u8>> {
    let till = till();
    let codes: Vec<_> = till.receipts.iter().map(|jws| qr_text(jws)).collect();
    let (sale, secret) = (&codes[1], &*SECRET);
    let hash = tillseal_testkit::BASE64URL_NOPAD.encode(&tillseal_testkit::sha256(sale)[..8]);
    let (front, back) = sale.split_at(60);
    let part = |range| export_of(Some(&till.device), &till.receipts[range]);
    let deliveries: [&[String]; 7] = [
        &["dRdep.json".into(), "kKkeys.json".into(), "b.b.csv\nMonat;Brutto\n5/2024;10,07".into()],
        &[
            format!("d.A/log.txt\n{}", codes[..4].join("\n")),
            format!("v.A/keys.csv\nKasse;Key\nKASSE-1;{secret}\nK2;"),
            "dITIM/export.xml".into(),
        ],
        &[format!("pPscan.png\n{sale}\n?\nhttps://a.test/b?h={hash}"), "dRdep.json".into()],
        &[format!("p.b.pdf\n%PDF Bon {front}\n{back} Danke\x0c\t{sale}\t"), "dRdep.json".into()],
        &[format!("pXbons.xlsx\nBons\nCode;#1\n{sale};{secret}"), "dRdep.json".into()],
        &[
            format!("d.2024/dep-1.json\n{}", part(0..2)),
            "d.2024/dep-2.json\n<html>404</html>".into(),
            "dZinner.zip".into(),
            format!("d.dep-3.json\n{}", part(2..3)),
            "d.__MACOSX/._dep.json\n\0".into(),
            "d.receipt-records.jsonl\n{\"JWS-Kompakt\":\"a\"}".into(),
            "dZall.zip".into(),
        ],
        &[
            "d.[Content_Types].xml\n<Types/>".into(),
            "d.docProps/core.xml\n<dc:creator>tillseal</dc:creator>".into(),
            format!("d.word/document.xml\n<p>{sale}</p>"),
            "dZletter.docx".into(),
            format!("d.one.txt\n{sale}"),
        ],
    ];
    deliveries.map(|files| seeds::join(files.iter().cloned().map(Into::into))).into()
}

/// One receipt, as a page or an app is given it.
fn pasted(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    for check in [verify::receipt, verify::pictured_receipt] {
        match check(&text, &RKSV.keys, AuditOptions::default()) {
            Ok(audited) => wording::check_text(&audited.text(TextStyle::default())),
            Err(error) => wording::check_problem(&error.problem()),
        }
    }
}

fn pasted_seeds() -> Vec<Vec<u8>> {
    let jws = till().receipts.remove(1);
    seeds::texts(&[&qr_text(&jws), &jws])
}
