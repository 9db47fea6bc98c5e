//! One receipt, explained.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::report::render::Page;
use crate::report::render::json::{FindingJson, findings, line};
use crate::report::{Language, TextStyle, printable};
use crate::rksv::{Field, Inspection};

#[derive(Serialize)]
struct InspectionJson<'a> {
    form: &'a str,
    well_formed: bool,
    fields: &'a [Field],
    #[serde(flatten)]
    forms: BTreeMap<&'a str, &'a str>,
    findings: Vec<FindingJson<'a>>,
}

/// One line, without its line feed.
pub fn inspection_json(inspection: &Inspection, language: Language) -> String {
    line(&InspectionJson {
        form: inspection.form.as_str(),
        well_formed: inspection.receipt.is_some(),
        fields: &inspection.fields,
        forms: inspection.forms.iter().map(|form| (form.name, form.value.as_str())).collect(),
        findings: findings(&inspection.findings, language),
    })
}

/// One receipt, field by field, in its other forms, and its faults.
pub fn inspection_text(inspection: &Inspection, style: TextStyle) -> String {
    let language = style.language;
    let mut page = Page::new(style);
    page.title(&inspection.title);
    let facts = inspection.fields.iter().map(|field| {
        let (value, meaning) = (printable(&field.value), printable(&field.meaning));
        let gap = if value.chars().count() + meaning.chars().count() > 56 { "\n" } else { "  " };
        (field.label, if meaning.is_empty() { value } else { format!("{value}{gap}({meaning})") })
    });
    page.facts(&facts.collect::<Vec<_>>());
    for form in &inspection.forms {
        page.heading(form.label);
        page.line(&printable(&form.value));
    }
    for finding in &inspection.findings {
        page.line("");
        page.finding(finding, "");
    }
    page.line("");
    let unchecked = language.pick(
        "The signature was not checked; tillseal verify does that.",
        "Die Signatur wurde nicht geprüft; das macht tillseal verify.",
    );
    page.paragraph("", unchecked);
    page.out
}
