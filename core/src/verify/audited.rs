//! The result of an audit, for people and for programs.

use crate::report::render::{self, Document};
use crate::report::{Language, Outline, Part, Report, TextStyle};
use crate::rksv::{AuditState, LocalTime};
use crate::{insika, rksv};

/// What an audit gives: a [`Report`], and the summary of its standard.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum Audited {
    /// Of an RKSV export or of loose receipts.
    Rksv(Box<rksv::Audited>),
    /// Of an INSIKA export or message.
    Insika(Box<insika::Audited>),
}

impl From<rksv::Audited> for Audited {
    fn from(audited: rksv::Audited) -> Self {
        Self::Rksv(Box::new(audited))
    }
}

impl Audited {
    /// The verdict and the findings.
    pub fn report(&self) -> &Report {
        match self {
            Self::Rksv(audited) => &audited.report,
            Self::Insika(audited) => &audited.report,
        }
    }

    pub(super) fn report_mut(&mut self) -> &mut Report {
        match self {
            Self::Rksv(audited) => &mut audited.report,
            Self::Insika(audited) => &mut audited.report,
        }
    }

    /// What the audit of an RKSV export's next part needs.
    pub fn state(&self) -> Option<&AuditState> {
        match self {
            Self::Rksv(audited) => audited.state.as_ref(),
            Self::Insika(_) => None,
        }
    }

    /// The verdict, a summary and the findings, for a terminal.
    pub fn text(&self, style: TextStyle) -> String {
        render::text(&self.document(style.language), style)
    }

    /// What [`html`] says, for the page in the browser, which lays it out by itself.
    #[doc(hidden)]
    pub fn outline(&self, language: Language) -> Outline {
        Outline::of(&self.document(language))
    }

    /// One line of JSON, without its line feed. `docs/command.md` describes the members.
    pub fn json(&self, language: Language) -> String {
        let report = self.report();
        match self {
            Self::Rksv(audited) => {
                let summary = &audited.summary;
                let first = first_file(report, &summary.parts);
                render::json::json(report, &first, summary.rules.as_str(), summary, language)
            }
            Self::Insika(audited) => {
                let summary = &audited.summary;
                let first = first_file(report, &summary.parts);
                render::json::json(report, &first, "law", summary, language)
            }
        }
    }

    fn document(&self, language: Language) -> Document<'_> {
        match self {
            Self::Rksv(audited) => rksv::render::document(audited, language),
            Self::Insika(audited) => insika::render::document(audited, language),
        }
    }
}

/// The first part under the name that a script knows: that of the first file which was handed in and
/// gave receipts, even if it is an archive.
fn first_file(report: &Report, parts: &[Part]) -> [Part; 1] {
    let holds = |path: &&String| {
        let mut rests = parts.iter().filter_map(|part| part.name.strip_prefix(path.as_str()));
        rests.any(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    let paths = || report.inputs.iter().map(|input| &input.path);
    let part =
        parts.first().cloned().unwrap_or(Part { name: String::new(), first: 1, receipts: 0 });
    let name = paths().find(holds).or(paths().next().filter(|_| parts.is_empty()));
    [Part { name: name.unwrap_or(&part.name).clone(), ..part }]
}

/// A page with one section for each audit. It needs no other file, runs no script, and prints well.
/// `now` is the time of the check, in seconds since 1970.
pub fn html(audits: &[Audited], language: Language, now: Option<i64>) -> String {
    let documents: Vec<_> = audits.iter().map(|audited| audited.document(language)).collect();
    let date =
        now.and_then(LocalTime::from_unix_seconds).map(|time| time.civil().date().to_string());
    render::html(&documents, language, date)
}
