//! What a TIM is asked to sign.

use std::ffi::{c_char, c_int, c_uint};

use tillseal_core::insika::{Command, Item, Mode, Order, Price, Sale, Transaction, VatClass};
use tillseal_core::iso7816::Pin;

use crate::boundary::args::{self, growable_after};
use crate::boundary::{Failure, Result, produce};
use crate::values::{tillseal_bytes, tillseal_int64};

/// ECDSA on P-192 with SHA-1.
pub const TILLSEAL_INSIKA_MODE_P192: c_int = 1;
/// ECDSA on P-256 with SHA-256.
pub const TILLSEAL_INSIKA_MODE_P256: c_int = 2;

/// The class of the standard VAT rate.
pub const TILLSEAL_INSIKA_VAT_STANDARD: c_int = 1;
/// Of the reduced rate.
pub const TILLSEAL_INSIKA_VAT_REDUCED_1: c_int = 2;
/// Of a second reduced rate.
pub const TILLSEAL_INSIKA_VAT_REDUCED_2: c_int = 3;
/// Free of VAT.
pub const TILLSEAL_INSIKA_VAT_EXEMPT: c_int = 4;
/// Of a special rate.
pub const TILLSEAL_INSIKA_VAT_SPECIAL_1: c_int = 5;
/// Of a second special rate.
pub const TILLSEAL_INSIKA_VAT_SPECIAL_2: c_int = 6;

/// A booking of `sale`.
pub const TILLSEAL_INSIKA_SALE: c_int = 0;
/// A daily report, which also signs `data` as its items if that is set.
pub const TILLSEAL_INSIKA_REPORT: c_int = 1;
/// TR Data over `data`.
pub const TILLSEAL_INSIKA_DATA: c_int = 2;
/// TR Tax Payer over `data`.
pub const TILLSEAL_INSIKA_TAX_PAYER: c_int = 3;
/// TR Time Stamp over `data`.
pub const TILLSEAL_INSIKA_TIME_STAMP: c_int = 4;
/// The activation, with `pin`.
pub const TILLSEAL_INSIKA_ACTIVATE: c_int = 5;
/// The deactivation, which is final.
pub const TILLSEAL_INSIKA_DEACTIVATE: c_int = 6;

pub(super) const MODES: &[(c_int, Mode)] =
    &[(TILLSEAL_INSIKA_MODE_P192, Mode::P192), (TILLSEAL_INSIKA_MODE_P256, Mode::P256)];
pub(super) const CLASSES: &[(c_int, VatClass)] = &[
    (TILLSEAL_INSIKA_VAT_STANDARD, VatClass::Standard),
    (TILLSEAL_INSIKA_VAT_REDUCED_1, VatClass::Reduced1),
    (TILLSEAL_INSIKA_VAT_REDUCED_2, VatClass::Reduced2),
    (TILLSEAL_INSIKA_VAT_EXEMPT, VatClass::Exempt),
    (TILLSEAL_INSIKA_VAT_SPECIAL_1, VatClass::Special1),
    (TILLSEAL_INSIKA_VAT_SPECIAL_2, VatClass::Special2),
];

/// What an item costs in one VAT class. It will not grow.
#[repr(C)]
pub struct tillseal_insika_price {
    /// For the whole quantity. A return or a discount is negative.
    pub cents: tillseal_int64,
    /// A TILLSEAL_INSIKA_VAT_ constant.
    pub vat_class: c_int,
    /// In hundredths of a percent: 1900 is 19 %. From 1 to 99 it is refused.
    pub rate: c_uint,
}

/// One line of a sale, or one taxi trip. What is NULL is left out of its hash.
#[repr(C)]
pub struct tillseal_insika_item {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// As printed.
    pub name: *const c_char,
    /// See "Text".
    pub name_size: usize,
    /// A decimal number, such as "1" or "0.08".
    pub quantity: *const c_char,
    /// See "Text".
    pub quantity_size: usize,
    /// Such as "kg".
    pub unit: *const c_char,
    /// See "Text".
    pub unit_size: usize,
    /// An array, usually of one.
    pub prices: *const tillseal_insika_price,
    /// How many those are.
    pub price_count: usize,
    /// When a trip began, such as "2026-12-25T09:30".
    pub start: *const c_char,
    /// A trip's distance with a passenger.
    pub distance: *const c_uint,
    /// For another profile: the item's TLV objects, which are hashed in place of the rest.
    pub objects: tillseal_bytes,
    /// Whether it is a discount or a surcharge.
    pub discount: c_int,
    /// Whether it is sold for a third party.
    pub third_party: c_int,
}

growable_after!(tillseal_insika_item.third_party);

impl tillseal_insika_item {
    unsafe fn read(&self) -> Result<Item> {
        let text = |text, size, name| {
            args::optional_sized_text(text, size, name).map(|text| text.map(String::from))
        };
        let mut item = Item::default();
        item.name = text(self.name, self.name_size, "item.name")?;
        item.quantity = text(self.quantity, self.quantity_size, "item.quantity")?;
        item.unit = text(self.unit, self.unit_size, "item.unit")?;
        for price in args::array(self.prices, self.price_count, "item.prices")? {
            let class = args::choice(CLASSES, price.vat_class, "price.vat_class")?;
            item.prices.push(Price::new(
                price.cents,
                class,
                args::narrow(price.rate, "price.rate")?,
            ));
        }
        item.start = args::optional_parsed(self.start, "item.start")?;
        item.distance = self.distance.as_ref().copied();
        item.objects = self.objects.optional("item.objects")?.map(Into::into);
        (item.discount, item.third_party) = (self.discount != 0, self.third_party != 0);
        Ok(item)
    }
}

/// A sale as a till knows it.
#[repr(C)]
pub struct tillseal_insika_sale {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// Who books.
    pub operator_name: *const c_char,
    /// See "Text".
    pub operator_name_size: usize,
    /// An array, in the order of the receipt.
    pub items: *const tillseal_insika_item,
    /// How many those are.
    pub item_count: usize,
    /// The name under which an export lists the items. The default follows from them.
    pub profile: *const c_char,
    /// Whether the prices are without VAT.
    pub net: c_int,
    /// Whether it is only practice.
    pub training: c_int,
    /// Whether it is a delivery note, to be invoiced later.
    pub delivery_note: c_int,
}

growable_after!(tillseal_insika_sale.delivery_note);

impl tillseal_insika_sale {
    unsafe fn read(sale: *const Self) -> Result<Sale> {
        let given = args::growable(sale, "sale")?;
        let items = args::growables(given.items, given.item_count, "sale.items")?;
        let mut sale = Sale::new(
            args::sized_text(given.operator_name, given.operator_name_size, "sale.operator_name")?,
            items.iter().map(|item| item.read()).collect::<Result<_>>()?,
        );
        sale.profile = args::optional_text(given.profile, "sale.profile")?.map(Into::into);
        (sale.net, sale.training) = (given.net != 0, given.training != 0);
        sale.delivery_note = given.delivery_note != 0;
        Ok(sale)
    }
}

/// Something for a TIM to sign.
#[repr(C)]
pub struct tillseal_insika_order {
    /// Set by TILLSEAL_INIT.
    pub struct_size: usize,
    /// TILLSEAL_INSIKA_SALE or one of the six constants after it.
    pub r#type: c_int,
    /// For a sale.
    pub sale: *const tillseal_insika_sale,
    /// What is to be hashed, of at most 1 MiB.
    pub data: tillseal_bytes,
    /// For a report with `data`: the name of their profile.
    pub profile: *const c_char,
    /// For the activation: the transport PIN.
    pub pin: *const c_char,
    /// The till's time, such as "2026-12-25T09:30". With [host] the default is the present, in a
    /// journal's time zone or else the system's.
    pub time: *const c_char,
    /// Journal only: the till's name for this order. A repeat gets the record already made.
    pub request_id: *const c_char,
    /// Journal only: a TILLSEAL_RKSV_CLOCK_ constant, for an order without a `time`.
    pub clock: c_int,
    /// Journal only: after how many days without a record the clock counts as having jumped. The
    /// default is 45.
    pub clock_limit_days: c_uint,
}

growable_after!(tillseal_insika_order.request_id);

impl tillseal_insika_order {
    pub(super) unsafe fn read(&self) -> Result<Order> {
        if self.r#type != TILLSEAL_INSIKA_SALE && !self.sale.is_null() {
            return Err(Failure::value("order.sale must be NULL for this type."));
        }
        let given = self.data.optional("order.data")?.map(Vec::from);
        let data = || given.clone().ok_or_else(|| args::null("order.data"));
        let profile = args::optional_text(self.profile, "order.profile")?.map(Into::into);
        Ok(match self.r#type {
            TILLSEAL_INSIKA_SALE => Order::Sale(tillseal_insika_sale::read(self.sale)?),
            TILLSEAL_INSIKA_REPORT => {
                given.map_or(Order::Report, |items| Order::ReportWith(items, profile))
            }
            TILLSEAL_INSIKA_DATA => Order::Data(data()?),
            TILLSEAL_INSIKA_TAX_PAYER => Order::TaxPayer(data()?),
            TILLSEAL_INSIKA_TIME_STAMP => Order::TimeStamp(data()?),
            TILLSEAL_INSIKA_ACTIVATE => {
                Order::Activate(Pin::new(args::text(self.pin, "order.pin")?)?)
            }
            TILLSEAL_INSIKA_DEACTIVATE => Order::Deactivate,
            other => return Err(args::unknown(other, "order.type")),
        })
    }
}

/// A sale as a TIM gets it.
#[repr(C)]
pub struct tillseal_insika_command {
    /// The bytes whose hash is signed.
    pub items: tillseal_bytes,
    /// The TRANSACTION command.
    pub apdu: tillseal_bytes,
}

/// Works out a sale, for a till that talks to the card itself. `mode` is a TILLSEAL_INSIKA_MODE_
/// constant, and `currency` is as in ISO 4217: 978 is the euro.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tillseal_insika_sale_encode(
    sale: *const tillseal_insika_sale,
    time: *const c_char,
    mode: c_int,
    currency: c_uint,
    command: *mut *mut tillseal_insika_command,
) -> c_int {
    produce(command, |arena| {
        let (sale, time) = (tillseal_insika_sale::read(sale)?, args::parsed(time, "time")?);
        let mode = args::choice(MODES, mode, "mode")?;
        let booking = sale.to_booking(time, mode, args::narrow(currency, "currency")?)?;
        let apdu = Command::Transaction(Transaction::Booking(booking)).to_apdu(false)?;
        Ok(tillseal_insika_command {
            items: arena.bytes(&sale.encode_items()?),
            apdu: arena.bytes(&apdu.to_bytes()),
        })
    })
}
