//! One register's pages.

use data_encoding::BASE64;
use maud::{Markup, html};

use super::parts::{austrian_dates, table};
use crate::client::render::{Renderer, is_missed};
use crate::report::printable;
use crate::review::calendar::austrian_time;
use crate::review::gather::closings::{Duty, Occasion};
use crate::rksv::{QrCode, Receipt};

impl Renderer<'_> {
    pub(super) fn register_part(&self, index: usize) -> Markup {
        let (register, place) = (&self.audit.registers[index], index + 1);
        let (outline, details) = (register.outline(self.language), register.details(self.language));
        let files: Vec<String> = register.parts.iter().map(|part| printable(&part.name)).collect();
        let dated = |row: &Vec<String>| Vec::from_iter(row.iter().map(|cell| austrian_dates(cell)));
        html! {
            article.register #{ "register-" (place) } {
                header { h2 { (printable(&register.name)) } (self.way_back()) }
                (self.verdict_box(register.report.verdict, &outline.conclusion, self.misses_duties(index)))
                dl {
                    @if !files.is_empty() { dt { (self.say("Files", "Dateien")) } dd { (files.join(", ")) } }
                    @for (label, value) in &details.facts {
                        dt { (label) }
                        dd { @for (number, line) in value.lines().enumerate() { @if number > 0 { br; } (austrian_dates(line)) } }
                    }
                }
                @if !outline.findings.is_empty() { h2 #{ "findings-" (place) } { (self.say("Findings", "Feststellungen")) } }
                @for ((weight, place, finding), affected) in outline.findings.iter().zip(&outline.affected) {
                    (self.finding(weight, place, finding, affected.as_ref()))
                }
                (self.indicator_part(Some(index)))
                (self.pictures(index))
                (self.kinds_part(index))
                // With one register the overview has the same table.
                @if self.indexes().len() > 1 && !self.figures(index).fields.is_empty() {
                    h2 { (self.say("Turnover and VAT in EUR", "Umsatz und Umsatzsteuer in EUR")) }
                    (self.vat_part([index]))
                }
                (self.null_receipt_part(index))
                @for list in &details.tables {
                    h2 { (list.title) }
                    (table(&list.head, &Vec::from_iter(list.rows.iter().map(dated)), list.foot.as_ref(), list.text_columns))
                }
                @if !details.limits.is_empty() {
                    section.limits {
                        h2 { (self.say("What this check cannot show", "Was diese Prüfung nicht zeigen kann")) }
                        ul { @for limit in &details.limits { li { (austrian_dates(limit)) } } }
                    }
                }
            }
        }
    }

    fn null_receipt_part(&self, index: usize) -> Markup {
        let duties = self.duties(index);
        let missed = duties.iter().filter(|duty| is_missed(duty));
        let missed: Vec<String> = missed
            .map(|duty| format!("{} ({})", self.duty_name(duty), self.standing(duty.standing).1))
            .collect();
        html! {
            @if !duties.is_empty() {
                h2 #{ "nulls-" (index + 1) } { (self.say("Start, monthly and yearly receipts", "Start-, Monats- und Jahresbelege")) }
                @if !missed.is_empty() { p.missed { b { (self.say("Missing or late: ", "Fehlend oder verspätet: ")) } (missed.join(", ")) } }
                div.codes { @for duty in &duties { (self.code(duty)) } }
            }
        }
    }

    fn duty_name(&self, duty: &Duty<'_>) -> String {
        let name = self.occasion(duty.occasion).1;
        match duty.occasion {
            Occasion::Start => name.into(),
            Occasion::Month(month) => format!("{name} {}", month.austrian()),
            Occasion::Year(year) => format!("{name} {year}"),
        }
    }

    fn code(&self, duty: &Duty<'_>) -> Markup {
        let receipt =
            duty.receipt.and_then(|receipt| receipt.jws.as_ref()?.parse::<Receipt>().ok());
        let picture = receipt
            .and_then(|receipt| QrCode::of(&receipt).ok())
            .map(|code| BASE64.encode(&code.to_png()));
        let standing = self.standing(duty.standing).1;
        html! {
            figure.missed[is_missed(duty)].yearly[!matches!(duty.occasion, Occasion::Month(_))] {
                @match (picture, duty.receipt) {
                    (Some(picture), _) => img src={ "data:image/png;base64," (picture) } alt={ "QR " (self.duty_name(duty)) };,
                    (None, Some(_)) => div { (self.say("faulty code", "Code fehlerhaft")) },
                    (None, None) => div { (standing) },
                }
                figcaption {
                    b { (self.duty_name(duty)) }
                    @if let Some(receipt) = duty.receipt {
                        br; (self.say("No. ", "Nr. ")) (printable(&receipt.number))
                        br; (austrian_time(receipt.time))
                        @if is_missed(duty) { br; b { (standing) } }
                    }
                }
            }
        }
    }
}
