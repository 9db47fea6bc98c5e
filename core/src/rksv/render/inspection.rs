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
    counter_steps: &'a [Field],
    #[serde(flatten)]
    forms: BTreeMap<&'a str, &'a str>,
    findings: Vec<FindingJson<'a>>,
}

impl Inspection {
    /// One line of JSON, without its line feed.
    pub fn json(&self, language: Language) -> String {
        line(&InspectionJson {
            form: self.form.as_str(),
            well_formed: self.receipt.is_some(),
            fields: &self.fields,
            counter_steps: &self.counter_steps,
            forms: self.forms.iter().map(|form| (form.name, form.value.as_str())).collect(),
            findings: findings(&self.findings, language),
        })
    }

    /// One receipt, field by field, in its other forms, and its faults.
    pub fn text(&self, style: TextStyle) -> String {
        let language = style.language;
        let mut page = Page::new(style);
        page.title(&self.title);
        page.facts(&facts(&self.fields));
        if !self.counter_steps.is_empty() {
            page.heading(
                language.pick("The counter, step by step", "Der Umsatzzähler in Schritten"),
            );
            page.facts(&facts(&self.counter_steps));
        }
        for form in &self.forms {
            page.heading(form.label);
            page.line(&printable(&form.value));
        }
        for finding in &self.findings {
            page.line("");
            page.finding(finding, "");
        }
        page.line("");
        let unchecked = language.pick(
            "The signature was not checked; an audit does that.",
            "Die Signatur wurde nicht geprüft; das macht eine Prüfung.",
        );
        page.paragraph("", unchecked);
        page.out
    }
}

fn facts(fields: &[Field]) -> Vec<(&'static str, String)> {
    let facts = fields.iter().map(|field| {
        let (value, meaning) = (printable(&field.value), printable(&field.meaning));
        let gap = if value.chars().count() + meaning.chars().count() > 56 { "\n" } else { "  " };
        (field.label, if meaning.is_empty() { value } else { format!("{value}{gap}({meaning})") })
    });
    facts.collect()
}
