//! From a plain list of items to a booking: character replacement (TIM 6.2), the item hash (9.1) and
//! the sums of each VAT class (2.6.18).

use alloc::string::String;
use alloc::vec::Vec;

use super::messages::{
    ITEM_OBJECTS, ITEM_PERCENT, ITEM_QUANTITY, ITEM_RATE, ITEM_TEXT, NO_OPERATOR, SALE, TOO_MUCH,
};
use super::objects::Writer;
use super::objects::table::{
    DISCOUNT, DISTANCE, NAME, PRICES, QUANTITY, START_DATE, START_TIME, THIRD_PARTY_ITEM, UNIT,
};
use super::{Booking, Mode, Moment, Turnover, VatClass, vat};
use crate::Error;
use crate::codec::simple_tlv;
use crate::report::Issue;

const TEXT_LIMIT: usize = 16;
/// Six bytes of signed BCD.
const CENTS_LIMIT: u128 = 99_999_999_999;

/// Text as it is signed, so that it can be read back from any printer's receipt: without blanks, in
/// small letters and digits, with `#` for every other character, and cut to 16. Cut it to its
/// printed length first, if that is shorter.
pub fn replace_characters(text: &str) -> String {
    let is_accent = |c: &char| matches!(c, '\u{300}'..='\u{36f}');
    let mut visible = text.chars().filter(|c| !matches!(c, '\0'..=' ' | '\x7f')).peekable();
    let replaced = core::iter::from_fn(|| {
        let c = visible.next()?;
        // macOS writes ü as u and an accent, which is still one character on the receipt.
        let accents = core::iter::from_fn(|| visible.next_if(is_accent)).count();
        Some(if c.is_ascii_alphanumeric() && accents == 0 { c.to_ascii_lowercase() } else { '#' })
    });
    replaced.take(TEXT_LIMIT).collect()
}

/// What an item costs in one VAT class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Price {
    /// For the whole quantity. A return or a discount is negative.
    pub cents: i64,
    /// The class.
    pub class: VatClass,
    /// The class's current rate, in hundredths of a percent: 700 for 7 %. From 1 to 99 it is refused.
    pub rate: u16,
}

impl Price {
    /// Joins the three.
    pub fn new(cents: i64, class: VatClass, rate: u16) -> Self {
        Self { cents, class, rate }
    }
}

/// One line of a sale (Buchungsposition), or one taxi trip. What is None is left out of its hash.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item {
    /// A decimal number, such as `0.08`.
    pub quantity: Option<String>,
    /// Such as `kg`.
    pub unit: Option<String>,
    /// As printed. Character replacement is applied to it and to the unit.
    pub name: Option<String>,
    /// Whether it is a discount or a surcharge.
    pub discount: bool,
    /// Whether it is sold for a third party (Agenturgeschäft).
    pub third_party: bool,
    /// A trip's distance with a passenger, presumably in metres.
    pub distance: Option<u32>,
    /// When a trip began.
    pub start: Option<Moment>,
    /// Usually one.
    pub prices: Vec<Price>,
    /// For another profile: the item's TLV objects, which are hashed in place of all the above. The
    /// prices and `third_party` still make the sums.
    pub objects: Option<Vec<u8>>,
}

impl Item {
    /// One piece of an article, in the cash-register profile.
    pub fn new(name: impl Into<String>, price: Price) -> Self {
        let (quantity, name) = (Some("1".into()), Some(name.into()));
        Self { quantity, name, prices: [price].into(), ..Self::default() }
    }

    /// A trip, in the taxi profile.
    pub fn trip(start: Moment, distance: u32, fares: Vec<Price>) -> Self {
        Self { start: Some(start), distance: Some(distance), prices: fares, ..Self::default() }
    }

    fn encode(&self, number: usize) -> Result<Vec<u8>, Issue> {
        let refusal = |cause| SALE.issue().and(cause).show("item", number);
        if let Some(objects) = &self.objects {
            return match simple_tlv::split(objects, 0) {
                Ok(_) => Ok(objects.clone()),
                Err((position, _)) => Err(refusal(ITEM_OBJECTS).show("byte", position)),
            };
        }
        let mut out = Writer::default();
        if let Some(quantity) = &self.quantity {
            if !is_decimal(quantity) {
                return Err(refusal(ITEM_QUANTITY).quote("found", quantity));
            }
            out.bytes(QUANTITY, quantity.as_bytes());
        }
        for (spec, text) in [(UNIT, &self.unit), (NAME, &self.name)] {
            match text.as_deref().map(replace_characters) {
                Some(text) if text.is_empty() => return Err(refusal(ITEM_TEXT)),
                Some(text) => _ = out.bytes(spec, text.as_bytes()),
                None => {}
            }
        }
        out.flag(DISCOUNT, self.discount).flag(THIRD_PARTY_ITEM, self.third_party);
        if let Some(distance) = self.distance {
            out.number(DISTANCE, distance);
        }
        for price in &self.prices {
            out.number(PRICES[price.class as usize], in_range(price.cents.into(), price.class)?);
        }
        if let Some(start) = self.start {
            out.date(START_DATE, start.date()).digits(START_TIME, start.time().digits(), 2);
        }
        out.finish()
    }
}

fn is_decimal(text: &str) -> bool {
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    text.len() <= TEXT_LIMIT && unsigned.splitn(2, '.').all(digits)
}

fn in_range(cents: i128, class: VatClass) -> Result<i64, Issue> {
    let fitting = i64::try_from(cents).ok().filter(|_| cents.unsigned_abs() <= CENTS_LIMIT);
    fitting.ok_or_else(|| SALE.issue().and(TOO_MUCH).show("class", class.number()))
}

/// A sale as a till knows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sale {
    /// Who books. Character replacement is applied.
    pub operator: String,
    /// In the order of the receipt.
    pub items: Vec<Item>,
    /// Whether the prices are without VAT.
    pub net: bool,
    /// Whether it is only practice.
    pub training: bool,
    /// Whether it is a delivery note, to be invoiced later.
    pub delivery_note: bool,
    /// The name under which an export lists the items. By default it is `taxi` for trips, none for
    /// items with their own objects, and otherwise `cashRegister`.
    pub profile: Option<String>,
}

impl Sale {
    /// An ordinary sale at gross prices.
    pub fn new(operator: impl Into<String>, items: Vec<Item>) -> Self {
        let (net, training, delivery_note) = (false, false, false);
        Self { operator: operator.into(), items, net, training, delivery_note, profile: None }
    }

    pub(super) fn profile(&self) -> Option<String> {
        let any = |test: fn(&Item) -> bool| self.items.iter().any(test);
        let usual = if any(|item| item.distance.is_some()) { "taxi" } else { "cashRegister" };
        self.profile.clone().or((!any(|item| item.objects.is_some())).then(|| usual.into()))
    }

    /// The bytes whose hash is signed.
    pub fn encode_items(&self) -> Result<Vec<u8>, Error> {
        let items = self.items.iter().zip(1..).map(|(item, number)| item.encode(number));
        Ok(items.collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// The booking for a card in this mode and currency. VAT is rounded once for each class.
    pub fn to_booking(&self, time: Moment, mode: Mode, currency: u16) -> Result<Booking, Error> {
        let operator = replace_characters(&self.operator);
        if operator.is_empty() {
            return Err(SALE.issue().and(NO_OPERATOR).into());
        }
        let hash = mode.hash(&self.encode_items()?);
        let turnovers = VatClass::ALL.iter().filter_map(|class| self.sum(*class).transpose());
        let Self { net, training, delivery_note, .. } = *self;
        Ok(Booking {
            currency: Some(currency),
            turnovers: turnovers.collect::<Result<_, _>>()?,
            net,
            training,
            delivery_note,
            ..Booking::new(time, operator, hash)
        })
    }

    /// None where the card must get no container.
    fn sum(&self, class: VatClass) -> Result<Option<Turnover>, Issue> {
        let (mut rate, mut turnover, mut negative, mut third_party) = (None, 0, 0, 0);
        for (item, number) in self.items.iter().zip(1_usize..) {
            for price in item.prices.iter().filter(|price| price.class == class) {
                if *rate.get_or_insert(price.rate) != price.rate || price.rate > 9999 {
                    let issue = SALE.issue().and(ITEM_RATE).show("item", number);
                    return Err(issue.show("class", class.number()));
                }
                // No VAT is below 1 %, so this is a percentage where hundredths are meant.
                if (1..100).contains(&price.rate) {
                    let issue = SALE.issue().and(ITEM_PERCENT).show("item", number);
                    let issue = issue.show("found", format_args!("{:02}", price.rate));
                    return Err(issue.show("percent", price.rate));
                }
                let cents = i128::from(price.cents);
                turnover += cents;
                negative -= cents.min(0);
                third_party += if item.third_party { cents } else { 0 };
            }
        }
        let Some(rate) = rate.filter(|_| turnover != 0 || negative != 0) else { return Ok(None) };
        let turnover = in_range(turnover, class)?;
        Ok(Some(Turnover {
            class,
            rate,
            turnover,
            negative: in_range(negative, class)?,
            vat: in_range(vat(turnover, rate, self.net), class)?,
            third_party: in_range(third_party, class)?,
        }))
    }
}
