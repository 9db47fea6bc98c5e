//! The items of a booking, from flags or from JSON.

use std::path::Path;

use serde::Deserialize;
use serde_json::value::RawValue;
use tillseal_core::insika::{Item, Moment, Price, VatClass};
use tillseal_core::rksv::parse_euros;

use super::input;
use crate::hex;
use crate::outcome::Failure;

/// Room for some 20,000 items.
const FILE_LIMIT: u64 = 2 << 20;

/// Each is a name, a price and a VAT rate.
pub(super) fn from_flags(words: &[String]) -> Result<Vec<Item>, Failure> {
    let item = |[name, euros, vat]: &[String; 3]| Ok(Item::new(name, price(euros, vat)?));
    words.as_chunks().0.iter().map(item).collect()
}

/// A string, or a number as it is written, so that no float touches it.
type Decimal = Box<RawValue>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an item")]
struct Line {
    name: Option<String>,
    quantity: Option<Decimal>,
    unit: Option<String>,
    price: Option<Decimal>,
    vat: Option<Decimal>,
    #[serde(default)]
    prices: Vec<Share>,
    #[serde(default)]
    discount: bool,
    #[serde(default)]
    third_party: bool,
    distance: Option<Decimal>,
    start: Option<Moment>,
    objects: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a price with its vat")]
struct Share {
    price: Decimal,
    vat: Decimal,
}

pub(super) fn from_file(path: &Path) -> Result<Vec<Item>, Failure> {
    let (text, name) =
        (tillseal_core::decode_text(&input::read(path, FILE_LIMIT)?), path.display());
    let lines: Vec<Line> = serde_json::from_str(&text).map_err(|error| {
        Failure::usage(
            format!("{name}: This is not a JSON array of items: {error}."),
            format!("{name}: Das ist kein JSON-Array von Positionen: {error}."),
        )
    })?;
    if lines.is_empty() {
        return Err(Failure::usage(
            format!("{name}: There is no item in it, so nothing was booked."),
            format!("{name}: Es steht keine Position darin; daher wurde nichts gebucht."),
        ));
    }
    let items = lines.into_iter().zip(1..).map(|(line, number)| {
        item(line).map_err(|failure| {
            let [english, german] = failure.wordings();
            Failure::usage(
                format!("{name}, item {number}: {english}"),
                format!("{name}, Position {number}: {german}"),
            )
        })
    });
    items.collect()
}

fn item(line: Line) -> Result<Item, Failure> {
    let first = match (line.price, line.vat) {
        (Some(price), Some(vat)) => Some(Share { price, vat }),
        (None, None) => None,
        _ => {
            return Err(Failure::usage(
                "price and vat must be given together.",
                "price und vat müssen zusammen angegeben werden.",
            ));
        }
    };
    let shares = first.iter().chain(&line.prices);
    let mut item = Item::default();
    item.prices = shares
        .map(|share| price(&text_of(&share.price), &text_of(&share.vat)))
        .collect::<Result<_, _>>()?;
    let quantity = line.quantity.map(|quantity| text_of(&quantity).trim().replace(',', "."));
    item.quantity = quantity.or(line.name.as_ref().map(|_| "1".into()));
    item.objects = line.objects.as_deref().map(objects).transpose()?;
    item.distance = line.distance.map(|text| distance(&text_of(&text))).transpose()?;
    item.unit = line.unit.filter(|unit| !unit.trim().is_empty());
    (item.name, item.discount) = (line.name, line.discount);
    (item.third_party, item.start) = (line.third_party, line.start);
    if item == Item::default() {
        return Err(Failure::usage("It is empty.", "Sie ist leer."));
    }
    Ok(item)
}

/// Programs that know only floats write `1200.0`. `1.000` could be a thousand.
fn distance(text: &str) -> Result<u32, Failure> {
    text.trim().trim_end_matches(".0").parse().map_err(|_| {
        Failure::usage(
            format!("The distance \"{text}\" is not a whole number from 0 to {}.", u32::MAX),
            format!("Die Strecke \"{text}\" ist keine ganze Zahl von 0 bis {}.", u32::MAX),
        )
    })
}

pub(super) fn objects(text: &str) -> Result<Vec<u8>, Failure> {
    hex::read(text).ok_or_else(|| {
        hex::slip(text).unwrap_or_else(|| {
            Failure::usage(
                "The objects must be bytes in hexadecimal, such as A1 02 31 32.",
                "Die Objekte müssen Bytes in Hexadezimalschreibweise sein, etwa A1 02 31 32.",
            )
        })
    })
}

fn text_of(decimal: &RawValue) -> String {
    serde_json::from_str(decimal.get()).unwrap_or_else(|_| decimal.get().into())
}

fn price(euros: &str, vat: &str) -> Result<Price, Failure> {
    let (class, rate) = class_and_rate(vat).ok_or_else(|| {
        Failure::usage(
            format!("\"{vat}\" is not a VAT rate of a known class. Give 19, 7 or 0, or a class from 1 to 6 with its percentage, such as 5:7.8."),
            format!("\"{vat}\" ist kein Steuersatz einer bekannten Klasse. Geben Sie 19, 7 oder 0 an oder eine Klasse von 1 bis 6 mit ihrem Prozentsatz, etwa 5:7,8."),
        )
    })?;
    Ok(Price::new(parse_euros(euros).map_err(Failure::Content)?, class, rate))
}

/// Only Germany's three lasting rates name their class (TIM table 6-1).
fn class_and_rate(vat: &str) -> Option<(VatClass, u16)> {
    let (class, percent) =
        vat.split_once(':').map_or((None, vat), |(class, rest)| (Some(class), rest));
    let rate = parse_euros(percent.trim().trim_end_matches('%')).ok()?.try_into().ok()?;
    let class = match (class, rate) {
        (Some(number), _) => {
            *VatClass::ALL.get(number.trim().parse::<usize>().ok()?.checked_sub(1)?)?
        }
        (None, 1900) => VatClass::Standard,
        (None, 700) => VatClass::Reduced1,
        (None, 0) => VatClass::Exempt,
        _ => return None,
    };
    Some((class, rate))
}
