//! What a TIM and its journal answer, as the dataclasses in `tillseal.insika`.

use tillseal_core::insika::{
    self, Booking, CardStatus, ClassSum, DailyReport, Date, LifeCycle, Moment, Month, SideSum,
    State, TimId, Turnover, VatClass,
};
use tillseal_host::journal::{TimEntry, TimExport, TimRateSum, TimSigned, TimSum, TimTotals};

use super::client::TimState;
use super::record::Record;
use crate::prelude::*;

natives! {
    TimId => |it| it.to_string();
    LifeCycle => |it| it.as_str();
    insika::Record => |it| Record(it.clone());
    State => |it| TimState(it.clone());
}

values! {
    Moment => |it| object!(_values.naive { text: it.to_string() });
    Date, Month => |it| object!(_values.day { text: it.to_string() });
    VatClass => |it| object!(insika.VatClass { value: it.as_str() });
}

records! {
    Booking => insika.Booking { operator, net, training, delivery_note, turnovers }
        without time, item_hash, currency;
    Turnover => insika.Turnover {
        class as vat_class, rate: decimal, turnover: decimal, negative: decimal, vat: decimal,
        third_party: decimal,
    };
    ClassSum => insika.ClassSum {
        class as vat_class, rate: decimal, turnover: decimal, negative: decimal, overflow,
        rate_changed,
    };
    SideSum => insika.SideSum { turnover: decimal, count, overflow };
    DailyReport => insika.DailyReport {
        life_cycle, first_transaction, last_transaction, classes, third_party, delivery_notes,
        training,
    } without tim, sequence, signature;
    CardStatus => insika.CardStatus {
        life_cycle, version, tim, serial, currency, last_month, last_transaction, last_report,
        activated, deactivated,
    } without country, personalised, deactivation_cause;
    TimSigned => insika.Signed { record, repeated, recovered };
    TimExport => insika.Exported { transactions, reports, pending };
    TimEntry => insika.Entry { position, record, request_id };
    TimSum => insika.Sum { count, total_cents };
    TimRateSum => insika.RateSum {
        class as vat_class, rate: decimal, cents, negative_cents, vat_cents,
    };
    TimTotals => insika.Totals {
        transactions, reports, turnover, rates, third_party, delivery_notes, training, first_number,
        last_number, missing,
    };
}

/// A `Decimal` from cents, or from hundredths of a percent.
fn decimal<T: Copy + Into<i128>>(hundredths: &T) -> Call<'static> {
    object!(_values.from_hundredths { number: Into::<i128>::into(*hundredths) })
}
