//! The items of a booking, from flags or from JSON.

use std::fs::File;
use std::io::{self, Read};

use serde::Deserialize;
use serde_json::value::RawValue;
use tillseal_core::insika::{Item, Moment, Price, VatClass};
use tillseal_core::report::Text;
use tillseal_core::rksv::parse_euros;
use tillseal_host::{Error, Limit};

use crate::prelude::*;

/// Room for some 20,000 items.
const FILE_LIMIT: u64 = 2 << 20;

/// A file that goes into a record is read no further than its limit. `-` is standard input.
pub(super) fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut fill = |reader: &mut dyn Read| reader.take(limit + 1).read_to_end(&mut bytes);
    let length = match path == "-" {
        true => fill(&mut io::stdin()),
        false => File::open(path).and_then(|mut file| fill(&mut file)),
    };
    match length.map_err(Error::Read).map_err(in_file(path))? as u64 > limit {
        true => Err(in_file(path)(Error::Limit(Limit::mebibytes(limit >> 20)))),
        false => Ok(bytes),
    }
}

/// Each is a name, a price and a VAT rate.
pub(super) fn from_flags(words: &[String]) -> Result<Vec<Item>> {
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

pub(super) fn from_file(path: &Path) -> Result<Vec<Item>> {
    from_json(&read(path, FILE_LIMIT)?, path)
}

/// `path` names the file in errors.
pub(crate) fn from_json(json: &[u8], path: &Path) -> Result<Vec<Item>> {
    let text = tillseal_core::decode_text(json);
    let lines: Vec<Line> = serde_json::from_str(&text).map_err(|error| {
        let place =
            says::NOT_ITEMS.issue().show("line", error.line()).show("column", error.column());
        in_file(path)(usage(place.escape("reason", error)))
    })?;
    if lines.is_empty() {
        return Err(in_file(path)(usage(says::NO_ITEMS.issue())));
    }
    let items = lines.into_iter().zip(1..).map(|(line, number)| {
        item(line).map_err(|mut problem| {
            let place =
                |it: Language| format!("{}, {} {number}", shown(path), it.pick("item", "Position"));
            problem.message = Text::new(|it| format!("{}: {}", place(it), problem.message.get(it)));
            problem.position.file = Some(path.to_string_lossy().into());
            problem.position.entry = Some(number);
            problem
        })
    });
    items.collect()
}

fn item(line: Line) -> Result<Item> {
    let first = match (line.price, line.vat) {
        (Some(price), Some(vat)) => Some(Share { price, vat }),
        (None, None) => None,
        _ => {
            return Err(usage(says::HALF_PRICE.issue()));
        }
    };
    let shares = first.iter().chain(&line.prices);
    let mut item = Item::default();
    item.prices = shares
        .map(|share| price(&text_of(&share.price), &text_of(&share.vat)))
        .collect::<Result<_>>()?;
    let quantity = line.quantity.map(|quantity| text_of(&quantity).trim().replace(',', "."));
    item.quantity = quantity.or(line.name.as_ref().map(|_| "1".into()));
    item.objects = line.objects.as_deref().map(objects).transpose()?;
    item.distance = line.distance.map(|text| distance(&text_of(&text))).transpose()?;
    item.unit = line.unit.filter(|unit| !unit.trim().is_empty());
    (item.name, item.discount) = (line.name, line.discount);
    (item.third_party, item.start) = (line.third_party, line.start);
    if item == Item::default() {
        return Err(usage(says::EMPTY_ITEM.issue()));
    }
    Ok(item)
}

/// Programs that know only floats write `1200.0`. `1.000` could be a thousand.
fn distance(text: &str) -> Result<u32> {
    text.trim()
        .trim_end_matches(".0")
        .parse()
        .map_err(|_| usage(says::DISTANCE.issue().quote("found", text)))
}

pub(super) fn objects(text: &str) -> Result<Vec<u8>> {
    hex::read(text).ok_or_else(|| hex::slip(text).unwrap_or_else(|| usage(says::OBJECTS.issue())))
}

fn text_of(decimal: &RawValue) -> String {
    serde_json::from_str(decimal.get()).unwrap_or_else(|_| decimal.get().into())
}

fn price(euros: &str, vat: &str) -> Result<Price> {
    let (class, rate) =
        class_and_rate(vat).ok_or_else(|| usage(says::VAT.issue().quote("found", vat)))?;
    Ok(Price::new(parse_euros(euros)?, class, rate))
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
