//! INSIKA's sales, records and exports.

use tillseal_core::insika::{
    self, Booking, CardStatus, ClassSum, Command, Content, DailyReport, Item, Order, Price, Record,
    Sale, SideSum, Transaction, Turnover,
};
use tillseal_core::iso7816::Pin;
use wasm_bindgen::prelude::*;

use super::formats::certificate;
use super::tim::TimState;
use crate::arg::Arg;
use crate::failure::Result;
use crate::value::bytes;

fn sale_of(given: &Arg) -> Result<Sale> {
    let mut it = Sale::new(given.get("operator").text()?, given.get("items").each(item)?);
    fill!(it from given, besides ["operator", "items"];
        net: boolean, training: boolean, delivery_note: boolean, profile: Some(text));
    Ok(it)
}

fn item(given: &Arg) -> Result<Item> {
    let mut it = Item::default();
    fill!(it from given, besides ["prices"];
        quantity: Some(text), unit: Some(text), name: Some(text), discount: boolean,
        third_party: boolean, distance: Some(integer), start: Some(parse), objects: Some(bytes));
    it.prices = given.get("prices").each(|price| {
        let (cents, class) = (price.get("cents").integer()?, price.get("class").parse()?);
        Ok(Price::new(cents, class, price.get("rate").integer()?))
    })?;
    Ok(it)
}

pub(super) fn order(given: &Arg) -> Result<Order> {
    type Read = fn(&Arg) -> Result<Order>;
    fn data(given: &Arg) -> Result<Vec<u8>> {
        given.only(&["type", "data"])?.get("data").bytes()
    }
    let read = given.get("type").choice::<Read>(&[
        ("sale", |it| sale_of(&it.only(&["type", "sale"])?.get("sale")).map(Order::Sale)),
        ("data", |it| data(it).map(Order::Data)),
        ("tax-payer", |it| data(it).map(Order::TaxPayer)),
        ("time-stamp", |it| data(it).map(Order::TimeStamp)),
        ("report", |it| {
            let profile =
                it.only(&["type", "items", "profile"])?.get("profile").optional(Arg::text)?;
            let items = it.get("items").optional(Arg::bytes)?;
            Ok(items.map_or(Order::Report, |items| Order::ReportWith(items, profile)))
        }),
        ("activate", |it| Ok(Order::Activate(Pin::new(&it.get("pin").text()?)?))),
        ("deactivate", |_| Ok(Order::Deactivate)),
    ])?;
    read(given)
}

fn record_of(it: &Arg) -> Result<Record> {
    let is_report = it.get("type").choice(&[("transaction", false), ("report", true)])?;
    let read = if is_report { Record::report } else { Record::transaction };
    let record = read(&it.get("request").bytes()?, &it.get("response").bytes()?)?;
    Ok(match it.get("items").optional(Arg::bytes)? {
        Some(items) => record.with_items(items, it.get("profile").optional(Arg::text)?),
        None => record,
    })
}

exports! {
    encode_sale(sale, time, card) => {
        let (sale, time) = (sale_of(&sale)?, time.parse()?);
        let booking = sale.to_booking(time, card.get("mode").parse()?, card.get("currency").integer()?)?;
        let apdu = Command::Transaction(Transaction::Booking(booking.clone())).to_apdu(false)?;
        object! { items: sale.encode_items()?, booking: booking, apdu: bytes(&apdu.to_bytes()) }
    };
    read_record(record) => record_of(&record)?;
    record_is_signed_by(record, certificate) => record_of(&record)?.is_signed_by(&self::certificate(&certificate)?);
}

#[wasm_bindgen]
#[derive(Default)]
pub struct XmlWriter(insika::ExportWriter);

#[wasm_bindgen]
impl XmlWriter {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn begin_card(&mut self, state: &TimState) -> String {
        let state = state.0.borrow();
        self.0.begin_card(state.version(), state.tim(), state.certificate())
    }
}

exports! { impl XmlWriter as it;
    add(record) => it.0.add(&record_of(&record)?);
    finish() => std::mem::take(&mut it.0).finish();
}

objects! {
    Record => |it| object! {
        type: if it.is_report() { "report" } else { "transaction" },
        request: bytes(it.request()),
        response: bytes(it.response()),
        items: it.items().map(bytes),
        profile: it.profile(),
        sequence: it.sequence(),
        tim: it.tim(),
        time: it.time(),
        item_hash: it.item_hash().map(bytes),
        signature: bytes(it.signature()),
        signed_bytes: bytes(it.signed_bytes()),
        booking: match it.content() {
            Content::Transaction(Transaction::Booking(booking), _) => Some(booking),
            Content::Transaction(..) | Content::Report(..) => None,
        },
        report: match it.content() {
            Content::Report(.., report) => Some(report),
            Content::Transaction(..) => None,
        },
    };
    CardStatus => |it| object! {
        it.{life_cycle, version, tim, serial, currency, country, last_month, last_transaction, last_report,
            personalised, activated, deactivated},
        deactivation_cause: it.deactivation_cause.map(u16::from),
    };
}

structs! {
    Booking { time, operator, item_hash, currency, net, training, delivery_note, turnovers }
    Turnover { class, rate, turnover, negative, vat, third_party }
    DailyReport {
        life_cycle, tim, sequence, first_transaction, last_transaction, classes, third_party,
        delivery_notes, training; without signature
    }
    ClassSum { class, rate, turnover, negative, overflow, rate_changed }
    SideSum { turnover, count, overflow }
}
