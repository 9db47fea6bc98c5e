//! What a till has its TIM sign.

use tillseal_core::insika::{Command, Transaction};

use super::status::TimMode;
use crate::prelude::*;

enums! {
    /// A VAT class (Umsatzsteuerklasse). The till knows its current rate.
    VatClass = insika::VatClass {
        /// Class 1, the standard rate.
        Standard,
        /// Class 2, the reduced rate.
        Reduced1,
        /// Class 3, a second reduced rate.
        Reduced2,
        /// Class 4, free of VAT.
        Exempt,
        /// Class 5, a special rate.
        Special1,
        /// Class 6, a second special rate.
        Special2,
    }
}

/// What an item costs in one VAT class.
#[derive(PartialEq, Eq, Hash, uniffi::Record)]
pub struct Price {
    /// For the whole quantity. A return or a discount is negative.
    pub cents: i64,
    /// The class.
    pub vat_class: VatClass,
    /// The class's current rate, in hundredths of a percent: 1900 is 19 %. From 1 to 99 it is
    /// refused.
    pub rate: i32,
}

arguments! {
    /// One line of a sale (Buchungsposition), or one taxi trip. What is null is left out of its hash.
    #[derive(PartialEq, Eq, Hash)]
    #[uniffi::export(Eq, Hash)]
    Item {
        /// As printed. A trip has none.
        name: Option<String>,
        /// Usually one.
        prices: Vec<Price>,
        /// A decimal number, such as `0.08`. For a trip, pass null.
        quantity: Option<String> = Some("1"),
        /// Such as `kg`.
        unit: Option<String> = None,
        /// Whether it is a discount or a surcharge.
        discount: bool = false,
        /// Whether it is sold for a third party (Agenturgeschäft).
        third_party: bool = false,
        /// A trip's distance with a passenger, presumably in metres.
        distance: Option<i64> = None,
        /// When a trip began.
        start: Option<WallTime> = None,
        /// For another profile: the item's TLV objects, which are hashed in place of all else.
        objects: Option<Vec<u8>> = None,
    }
}

impl Item {
    fn core(&self) -> Result<insika::Item> {
        let price =
            |it: &Price| Ok(insika::Price::new(it.cents, it.vat_class, narrow("rate", it.rate)?));
        let mut item = insika::Item::default();
        item.name.clone_from(&self.name);
        item.prices = self.prices.iter().map(price).collect::<Result<_>>()?;
        item.quantity.clone_from(&self.quantity);
        item.unit.clone_from(&self.unit);
        (item.discount, item.third_party) = (self.discount, self.third_party);
        item.distance = narrow_optional("distance", self.distance)?;
        item.start = parse_optional(self.start.as_ref().map(|time| &time.0))?;
        item.objects.clone_from(&self.objects);
        Ok(item)
    }
}

arguments! {
    /// A sale as an INSIKA till knows it.
    TimSale {
        /// Who books (Bediener).
        operator_name: String,
        /// In the order of the receipt.
        items: Vec<Item>,
        /// Whether the prices are without VAT.
        net: bool = false,
        /// Whether it is only practice.
        training: bool = false,
        /// Whether it is a delivery note, to be invoiced later.
        delivery_note: bool = false,
        /// The name under which an export lists the items. The default follows from them.
        profile: Option<String> = None,
    }
}

#[uniffi::export]
impl TimSale {
    /// The bytes whose hash is signed.
    pub fn encode_items(&self) -> Result<Vec<u8>> {
        Ok(self.core()?.encode_items()?)
    }

    /// The TRANSACTION command for a card in this mode, and in this currency of ISO 4217.
    pub fn to_apdu(&self, time: WallTime, mode: TimMode, currency: i32) -> Result<Vec<u8>> {
        let (sale, currency) = (self.core()?, narrow("currency", currency)?);
        let booking = sale.to_booking(time.0.parse()?, mode, currency)?;
        Ok(Command::Transaction(Transaction::Booking(booking)).to_apdu(false)?.to_bytes().to_vec())
    }
}

impl TimSale {
    fn core(&self) -> Result<insika::Sale> {
        let items = self.items.iter().map(Item::core).collect::<Result<_>>()?;
        let mut sale = insika::Sale::new(&self.operator_name, items);
        (sale.net, sale.training) = (self.net, self.training);
        sale.delivery_note = self.delivery_note;
        sale.profile.clone_from(&self.profile);
        Ok(sale)
    }
}

/// Something that a TIM is to sign. The data behind a hash have a limit of 1 MiB.
#[derive(uniffi::Enum)]
pub enum TimOrder {
    /// A booking.
    Sale {
        /// What was sold.
        sale: TimSale,
    },
    /// TR Data.
    Data {
        /// The bytes whose hash is signed.
        data: Vec<u8>,
    },
    /// TR Tax Payer, which also signs the card's id.
    TaxPayer {
        /// The bytes whose hash is signed.
        data: Vec<u8>,
    },
    /// TR Time Stamp, which also signs the card's id and the time.
    TimeStamp {
        /// The bytes whose hash is signed.
        data: Vec<u8>,
    },
    /// A daily report (Tagesabschluss).
    Report,
    /// A daily report that also signs items, such as those of a taxi's shift.
    ReportWith {
        /// The bytes whose hash is signed.
        items: Vec<u8>,
        /// The name of the profile that they follow.
        #[uniffi(default)]
        profile: Option<String>,
    },
    /// The activation.
    Activate {
        /// The transport PIN.
        pin: Arc<Pin>,
    },
    /// The deactivation, which is final.
    Deactivate,
}

impl TimOrder {
    pub(crate) fn core(self) -> Result<insika::Order> {
        Ok(match self {
            Self::Sale { sale } => insika::Order::Sale(sale.core()?),
            Self::Data { data } => insika::Order::Data(data),
            Self::TaxPayer { data } => insika::Order::TaxPayer(data),
            Self::TimeStamp { data } => insika::Order::TimeStamp(data),
            Self::Report => insika::Order::Report,
            Self::ReportWith { items, profile } => insika::Order::ReportWith(items, profile),
            Self::Activate { pin } => insika::Order::Activate(pin.0.clone()),
            Self::Deactivate => insika::Order::Deactivate,
        })
    }
}
