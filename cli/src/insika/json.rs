//! Bookings and reports, for programs.

use data_encoding::HEXUPPER;
use tillseal_core::insika::{Booking, Content, DailyReport, Record, SideSum, Transaction};

use crate::prelude::*;

/// What the customer pays.
pub(super) fn total(booking: &Booking) -> i64 {
    let gross =
        booking.turnovers.iter().map(|part| part.turnover + if booking.net { part.vat } else { 0 });
    gross.sum()
}

pub(super) fn paid(record: &Record) -> Option<i64> {
    match record.content() {
        Content::Transaction(Transaction::Booking(booking), _) => Some(total(booking)),
        Content::Transaction(..) | Content::Report(..) => None,
    }
}

pub(super) fn record(record: &Record) -> Value {
    let hex = |bytes| HEXUPPER.encode(bytes);
    let mut members = json!({
        "kind": "data",
        "number": record.sequence(),
        "tim": record.tim().map(ToString::to_string),
        "time": record.time(),
        "hash": record.item_hash().map(hex),
        "signature": hex(record.signature()),
        "items": record.items().map(hex),
        "request": hex(record.request()),
        "response": hex(record.response()),
    });
    match record.content() {
        Content::Transaction(Transaction::Booking(booking), _) => {
            let classes = booking.turnovers.iter().map(|part| {
                json!({
                    "class": part.class.number(), "rate": part.rate, "turnover_cents": part.turnover,
                    "negative_cents": part.negative, "vat_cents": part.vat,
                    "third_party_cents": part.third_party,
                })
            });
            (members["kind"], members["classes"]) = ("booking".into(), classes.collect());
            members["operator"] = booking.operator.as_str().into();
            (members["net"], members["training"]) = (booking.net.into(), booking.training.into());
            members["delivery_note"] = booking.delivery_note.into();
            members["total_cents"] = total(booking).into();
        }
        Content::Report(.., report) => {
            members["kind"] = "report".into();
            add_report(&mut members, report);
        }
        Content::Transaction(..) => {}
    }
    members
}

pub(super) fn sums(report: &DailyReport) -> Value {
    let mut members = json!({"kind": "sums", "tim": report.tim.to_string()});
    add_report(&mut members, report);
    members
}

fn add_report(members: &mut Value, report: &DailyReport) {
    let classes = report.classes.iter().map(|sum| {
        json!({
            "class": sum.class.number(), "rate": sum.rate, "turnover_cents": cents(sum.turnover),
            "negative_cents": cents(sum.negative), "overflow": sum.overflow,
            "rate_changed": sum.rate_changed,
        })
    });
    let side = |sum: Option<SideSum>| {
        json!(sum.map(|sum| {
            json!({"turnover_cents": cents(sum.turnover), "count": sum.count, "overflow": sum.overflow})
        }))
    };
    members["life_cycle"] = report.life_cycle.as_str().into();
    members["first_transaction"] = report.first_transaction.into();
    members["last_transaction"] = report.last_transaction.into();
    members["classes"] = classes.collect();
    members["third_party"] = side(report.third_party);
    members["delivery_notes"] = side(report.delivery_notes);
    members["training"] = side(report.training);
}
