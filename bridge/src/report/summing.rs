//! Each standard's summary, as the shared one.

use tillseal_core::{insika, report, rksv};

use super::*;

impl From<&rksv::Summary> for Summary {
    fn from(it: &rksv::Summary) -> Self {
        let last = |(id, at): &(String, _)| LastReceipt { id: id.clone(), time: time(Some(at)) };
        Self {
            rules: it.rules,
            parts: each(&it.parts),
            first_time: time(it.first_time),
            last_time: time(it.last_time),
            last_receipt: it.last_receipt.as_ref().map(last),
            counts: (&it.counts).into(),
            months: each(&it.months),
            keys: each(&it.keys),
            registers: it.registers.clone(),
            earlier_receipts: count(it.earlier_receipts),
            start: it.start,
            outages: each(&it.outages),
            outage_count: count(it.outage_count),
            aes_key_checksum: it.aes_key_checksum.clone(),
            printed: count(it.printed),
            printed_found: count(it.printed_found),
            ..Self::default()
        }
    }
}

impl From<&insika::Summary> for Summary {
    fn from(it: &insika::Summary) -> Self {
        let last = |(id, at): &(String, Option<_>)| LastReceipt { id: id.clone(), time: time(*at) };
        Self {
            parts: each(&it.parts),
            first_time: time(it.first_time),
            last_time: time(it.last_time),
            last_receipt: it.last_receipt.as_ref().map(last),
            counts: (&it.counts).into(),
            months: each(&it.months),
            keys: each(&it.keys),
            is_message: it.is_message,
            cards: each(&it.cards),
            gaps: each(&it.gaps),
            ..Self::default()
        }
    }
}

/// Copies the counts that a standard has. The pattern lets none be forgotten.
macro_rules! counts {
    ($standard:ident: $($name:ident),*) => {
        impl From<&$standard::Counts> for Counts {
            fn from(it: &$standard::Counts) -> Self {
                let $standard::Counts {
                    $($name,)* training, unreadable, duplicate,
                    good_signatures, bad_signatures, unchecked_signatures,
                } = *it;
                Self {
                    $($name: count($name),)*
                    training: count(training),
                    unreadable: count(unreadable),
                    duplicate: count(duplicate),
                    good_signatures: count(good_signatures),
                    bad_signatures: count(bad_signatures),
                    unchecked_signatures: count(unchecked_signatures),
                    ..Self::default()
                }
            }
        }
    };
}
counts!(rksv: standard, cancellation, null, unsigned);
counts!(insika: bookings, delivery_notes, data, reports);

impl From<&report::Part> for Part {
    fn from(report::Part { name, first, receipts }: &report::Part) -> Self {
        Self { name: name.clone(), first: count(*first), receipts: count(*receipts) }
    }
}

impl From<&rksv::MonthSum> for MonthSum {
    fn from(&rksv::MonthSum { year, month, receipts, cents }: &rksv::MonthSum) -> Self {
        let (month, cents) = (Month { year, month }, cents.map(Total).into());
        Self { month, receipts: count(receipts), cents, ..Self::default() }
    }
}

impl From<&insika::MonthSum> for MonthSum {
    fn from(it: &insika::MonthSum) -> Self {
        Self {
            month: Month { year: it.year, month: it.month },
            receipts: count(it.receipts),
            cents: it.cents.map(Total).into(),
            third_party_cents: Total(it.third_party_cents),
            delivery_note_cents: Total(it.delivery_note_cents),
            training_cents: Total(it.training_cents),
        }
    }
}

impl From<&rksv::KeyUse> for KeyUse {
    fn from(it: &rksv::KeyUse) -> Self {
        Self {
            name: it.serial.clone(),
            fingerprint: it.fingerprint.clone(),
            subject: it.subject.clone(),
            vouched: it.vouched,
            receipts: count(it.receipts),
            basis: Some(it.basis),
            holder: it.holder.clone(),
            provider: it.provider.map(Into::into),
            issuer: None,
        }
    }
}

impl From<&insika::KeyUse> for KeyUse {
    fn from(it: &insika::KeyUse) -> Self {
        Self {
            name: it.name.clone(),
            fingerprint: it.fingerprint.clone(),
            subject: Some(it.subject.clone()),
            vouched: it.vouched,
            receipts: count(it.receipts),
            issuer: Some(it.issuer.clone()),
            ..Self::default()
        }
    }
}

impl From<&rksv::Outage> for Outage {
    fn from(&rksv::Outage { first, receipts, cents, from, until, ended }: &rksv::Outage) -> Self {
        let (first, receipts, cents) = (count(first), count(receipts), Total(cents));
        Self { first, receipts, cents, from: time(from), until: time(until), ended }
    }
}

impl From<&insika::Gap> for Gap {
    fn from(&insika::Gap { position, first, last, transactions, cents }: &insika::Gap) -> Self {
        let [position, first, last, transactions] =
            [position, first, last, transactions].map(count);
        Self { position, first, last, transactions, cents: cents.map(Total) }
    }
}

impl From<&insika::CardUse> for CardUse {
    fn from(it: &insika::CardUse) -> Self {
        let name = |tim: &insika::TimId| CardName {
            taxpayer: tim.taxpayer.clone(),
            number: tim.number.into(),
        };
        Self {
            tim: it.tim.as_ref().map(name),
            version: it.version.clone(),
            transactions: it.transactions.map(Span::from),
            reports: it.reports.map(Span::from),
            reports_confirmed: count(it.reports_confirmed),
            reported_cents: it.reported_cents.map(Total),
            before_first_report: count(it.before_first_report),
            after_last_report: count(it.after_last_report),
            deactivated: it.deactivated,
        }
    }
}
