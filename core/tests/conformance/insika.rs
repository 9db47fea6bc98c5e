//! The kinds that begin with `insika.`.

use data_encoding::{BASE64, HEXLOWER};
use serde_json::{Value, json};
use tillseal_core::Error;
use tillseal_core::crypto::Certificate;
use tillseal_core::insika::{
    Client, Command, Content, EmulatedTim, Item, Order, Personalisation, Price, Record, Sale,
    TimId, Transaction, VatClass,
};
use tillseal_core::iso7816::{Card, Pin};

use crate::json::{base64, hex, list, optional_hex, plain, text};
use crate::script::Script;
use crate::{Outcome, audit};

pub(crate) fn run(kind: &str, input: &Value, expect: &Value) -> Outcome {
    match kind {
        "insika.sale" => book(input),
        "insika.record" => judge(input),
        "insika.audit" => audit::run(input, expect),
        "insika.emulator" => emulate(input, expect),
        "insika.client" => Script::play(&input["script"], |card| sign(card, input)),
        unknown => panic!("unknown kind {unknown}"),
    }
}

fn book(input: &Value) -> Outcome {
    let (sale, time) = (sale(&input["sale"])?, text(&input["time"]).parse()?);
    let booking = sale.to_booking(time, plain(&input["mode"]), plain(&input["currency"]))?;
    let apdu = Command::Transaction(Transaction::Booking(booking)).to_apdu(false)?;
    Ok(json!({
        "items": HEXLOWER.encode(&sale.encode_items()?),
        "command": HEXLOWER.encode(&apdu.to_bytes()),
    }))
}

fn sale(given: &Value) -> Result<Sale, Error> {
    let items = list(&given["items"]).iter().map(item).collect::<Result<_, _>>()?;
    let mut sale = Sale::new(text(&given["operator"]), items);
    sale.net = plain(&given["net"]);
    sale.training = plain(&given["training"]);
    sale.delivery_note = plain(&given["delivery_note"]);
    Ok(sale)
}

fn item(given: &Value) -> Result<Item, Error> {
    let price = |price: &Value| {
        let cents = text(&price["cents"]).parse().unwrap();
        Price::new(cents, plain(&price["class"]), plain(&price["rate"]))
    };
    let mut item = Item::default();
    item.quantity = plain(&given["quantity"]);
    item.unit = plain(&given["unit"]);
    item.name = plain(&given["name"]);
    item.discount = plain(&given["discount"]);
    item.third_party = plain(&given["third_party"]);
    item.distance = plain(&given["distance"]);
    item.start = given["start"].as_str().map(str::parse).transpose()?;
    item.prices = list(&given["prices"]).iter().map(price).collect();
    item.objects = optional_hex(&given["objects"]);
    Ok(item)
}

fn judge(input: &Value) -> Outcome {
    let read = if input["type"] == "report" { Record::report } else { Record::transaction };
    let mut record = read(&hex(&input["request"]), &hex(&input["response"]))?;
    if let Some(items) = optional_hex(&input["items"]) {
        record = record.with_items(items, None);
    }
    let entry = |class: VatClass, cents: i128| json!({"class": class, "cents": cents.to_string()});
    let turnovers: Vec<Value> = match record.content() {
        Content::Transaction(Transaction::Booking(booking), _) => {
            booking.turnovers.iter().map(|sold| entry(sold.class, sold.turnover.into())).collect()
        }
        Content::Report(.., report) => {
            report.classes.iter().map(|sum| entry(sum.class, sum.turnover)).collect()
        }
        _ => Vec::new(),
    };
    Ok(json!({
        "sequence": record.sequence(),
        "turnovers": turnovers,
        "signed": HEXLOWER.encode(record.signed_bytes()),
        "valid": record.is_signed_by(&Certificate::from_der(&base64(&input["certificate"]))?),
    }))
}

/// A response that fits its expected pattern is given as that pattern.
fn emulate(input: &Value, expect: &Value) -> Outcome {
    let given = &input["card"];
    let mut card = Personalisation::new(text(&given["date"]).parse()?);
    card.mode = plain(&given["mode"]);
    card.tim = TimId::new(text(&given["taxpayer"]), plain(&given["number"]));
    card.currency = plain(&given["currency"]);
    card.country = plain(&given["country"]);
    card.pin = Some(Pin::new(text(&given["pin"]))?);
    card.months = plain(&given["months"]);
    card.life_cycle = plain(&given["life_cycle"]);
    let mut card = EmulatedTim::new(&card, &[7; 32])?;
    card.begin().unwrap();
    let responses = list(&input["commands"]).iter().enumerate().map(|(index, command)| {
        let found = HEXLOWER.encode(&card.transmit(&hex(command)).unwrap());
        let pattern = expect["responses"][index].as_str().unwrap_or_default();
        let fits = pattern.split_once('*').is_some_and(|(head, tail)| {
            found.strip_prefix(head).is_some_and(|rest| rest.ends_with(tail))
        });
        if fits { pattern.to_owned() } else { found }
    });
    Ok(json!({"responses": responses.collect::<Value>()}))
}

fn sign(card: Script, input: &Value) -> Outcome {
    let mut client = Client::new(card);
    let mut state = client.connect()?;
    let mut records = Vec::new();
    for given in list(&input["orders"]) {
        state.prepare(&order(given)?, text(&given["time"]).parse()?)?;
        let record = client.sign(&mut state)?;
        records.push(json!({
            "request": HEXLOWER.encode(record.request()),
            "response": HEXLOWER.encode(record.response()),
        }));
    }
    Ok(json!({"certificate": BASE64.encode(state.certificate().der()), "records": records}))
}

fn order(given: &Value) -> Result<Order, Error> {
    Ok(match (text(&given["type"]), optional_hex(&given["data"])) {
        ("sale", None) => Order::Sale(sale(&given["sale"])?),
        ("data", Some(data)) => Order::Data(data),
        ("tax_payer", Some(data)) => Order::TaxPayer(data),
        ("time_stamp", Some(data)) => Order::TimeStamp(data),
        ("report", None) => Order::Report,
        ("report", Some(items)) => Order::ReportWith(items, None),
        ("activate", None) => Order::Activate(Pin::new(text(&given["pin"]))?),
        ("deactivate", None) => Order::Deactivate,
        _ => panic!("unknown order {given}"),
    })
}
