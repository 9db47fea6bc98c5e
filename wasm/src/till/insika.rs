//! INSIKA's sales, records and exports.

use tillseal_core::insika::{
    self, Booking, CardStatus, ClassSum, Command, Content, DailyReport, Item, Order, Price, Record,
    Sale, SideSum, TimError, Transaction, Turnover,
};
use tillseal_core::iso7816::Pin;
use wasm_bindgen::prelude::*;

use super::formats::certificate;
use super::tim::TimState;
use crate::arg::{Arg, arg};
use crate::failure::{Failure, Result};
use crate::value::{ToJs, bytes};

impl From<TimError> for Failure {
    fn from(error: TimError) -> Self {
        Self::new(error.code(), None, &|language| (error.message(language), ""))
    }
}

fn sale(given: &Arg) -> Result<Sale> {
    given.only(&["operator", "items", "net", "training", "deliveryNote", "profile"])?;
    let mut sale = Sale::new(given.get("operator").text()?, given.get("items").each(item)?);
    sale.net = given.get("net").flag()?;
    sale.training = given.get("training").flag()?;
    sale.delivery_note = given.get("deliveryNote").flag()?;
    sale.profile = given.get("profile").optional(Arg::text)?;
    Ok(sale)
}

fn item(given: &Arg) -> Result<Item> {
    given.only(&[
        "quantity",
        "unit",
        "name",
        "discount",
        "thirdParty",
        "distance",
        "start",
        "prices",
        "objects",
    ])?;
    let mut item = Item::default();
    item.quantity = given.get("quantity").optional(Arg::text)?;
    item.unit = given.get("unit").optional(Arg::text)?;
    item.name = given.get("name").optional(Arg::text)?;
    item.discount = given.get("discount").flag()?;
    item.third_party = given.get("thirdParty").flag()?;
    item.distance = given.get("distance").optional(Arg::integer)?;
    item.start = given.get("start").optional(Arg::parse)?;
    item.objects = given.get("objects").optional(Arg::bytes)?;
    item.prices = given.get("prices").each(|it| {
        Ok(Price::new(
            it.get("cents").integer()?,
            it.get("class").parse()?,
            it.get("rate").integer()?,
        ))
    })?;
    Ok(item)
}

pub(super) fn order(given: &Arg) -> Result<Order> {
    type Read = fn(&Arg) -> Result<Order>;
    fn data(given: &Arg) -> Result<Vec<u8>> {
        given.only(&["type", "data"])?.get("data").bytes()
    }
    let read = given.get("type").choice::<Read>(&[
        ("sale", |it| sale(&it.only(&["type", "sale"])?.get("sale")).map(Order::Sale)),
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

fn record(given: JsValue) -> Result<Record> {
    let it = arg("record", given);
    let is_report = it.get("type").choice(&[("transaction", false), ("report", true)])?;
    let read = if is_report { Record::report } else { Record::transaction };
    let record = read(&it.get("request").bytes()?, &it.get("response").bytes()?)?;
    Ok(match it.get("items").optional(Arg::bytes)? {
        Some(items) => record.with_items(items, it.get("profile").optional(Arg::text)?),
        None => record,
    })
}

#[wasm_bindgen]
pub fn encode_sale(given: JsValue, time: JsValue, card: JsValue) -> Result {
    let (sale, card) = (sale(&arg("sale", given))?, arg("card", card));
    let time = arg("time", time).parse()?;
    let booking =
        sale.to_booking(time, card.get("mode").parse()?, card.get("currency").integer()?)?;
    let apdu = Command::Transaction(Transaction::Booking(booking.clone())).to_apdu(false)?;
    Ok(object! { items: sale.encode_items()?, booking: booking, apdu: bytes(&apdu.to_bytes()) })
}

#[wasm_bindgen]
pub fn read_record(given: JsValue) -> Result {
    Ok(record(given)?.to_js())
}

#[wasm_bindgen]
pub fn record_is_signed_by(given: JsValue, file: JsValue) -> Result<bool> {
    Ok(record(given)?.is_signed_by(&certificate(&arg("certificate", file))?))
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

    pub fn add(&mut self, given: JsValue) -> Result<String> {
        Ok(self.0.add(&record(given)?))
    }

    pub fn finish(&mut self) -> String {
        std::mem::take(&mut self.0).finish()
    }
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
            _ => None,
        },
        report: match it.content() {
            Content::Report(.., report) => Some(report),
            _ => None,
        },
    };
    Booking => |it| object! {
        it.{time, operator, item_hash, currency, net, training, delivery_note, turnovers}
    };
    Turnover => |it| object! { it.{class, rate, turnover, negative, vat, third_party} };
    DailyReport => |it| object! {
        it.{tim, sequence, first_transaction, last_transaction, classes, third_party, delivery_notes,
            training},
        life_cycle: it.life_cycle.as_str(),
    };
    ClassSum => |it| object! { it.{class, rate, turnover, negative, overflow, rate_changed} };
    SideSum => |it| object! { it.{turnover, count, overflow} };
    CardStatus => |it| object! {
        it.{version, tim, serial, currency, country, last_month, last_transaction, last_report,
            personalised, activated, deactivated},
        life_cycle: it.life_cycle.as_str(),
        deactivation_cause: it.deactivation_cause.map(u16::from),
    };
}
