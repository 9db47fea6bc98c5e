//! The folder with a client's report and workbook.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tillseal_core::report::Language;

use super::{ClientError, Files, Outcome};
use crate::{Error, Output, OutputKind};

/// `report.html` and `audit.xlsx`. They are opened before the audit, so that a wrong path does not cost
/// a long run, and put in place after it.
#[derive(Debug)]
pub struct ResultFiles {
    report: (PathBuf, Output),
    workbook: (PathBuf, Output),
}

impl ResultFiles {
    /// Makes the folder if it is missing. Fails if either name is taken by anything but an earlier
    /// result. Such an earlier result is taken out of `files`.
    pub fn open(folder: &Path, files: &mut Files) -> Result<Self, ClientError> {
        fs::create_dir_all(folder).map_err(Error::Write).map_err(ClientError::about(folder))?;
        let mut open = |name, kind| {
            let path = folder.join(name);
            let output = Output::open(&path, kind).map_err(ClientError::about(&path))?;
            files.leave_out(&path);
            Ok::<_, ClientError>((path, output))
        };
        Ok(Self {
            report: open("report.html", OutputKind::Html)?,
            workbook: open("audit.xlsx", OutputKind::Workbook)?,
        })
    }

    /// Writes both, and gives their paths. The outcome must have its ledger.
    pub fn write(
        self,
        outcome: &mut Outcome,
        language: Language,
    ) -> Result<[PathBuf; 2], ClientError> {
        let Self { report: (report_path, mut report), workbook: (workbook_path, mut workbook) } =
            self;
        let failed = |path| move |error| ClientError::about(path)(Error::Write(error));
        report.write_all(outcome.audit.html(language).as_bytes()).map_err(failed(&report_path))?;
        let ledger =
            outcome.ledger.as_mut().ok_or_else(|| io::Error::other("the receipts were not kept"));
        let written =
            ledger.and_then(|ledger| outcome.audit.write_xlsx(language, &mut workbook, ledger));
        written.map_err(failed(&workbook_path))?;
        report.commit().map_err(ClientError::about(&report_path))?;
        workbook.commit().map_err(ClientError::about(&workbook_path))?;
        Ok([report_path, workbook_path])
    }
}
